//! A scratch copy of the project, already built, in which every study is small.

use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::*;

/// Words of commands and configs, and what stands in for them.
const SMALLER: [(&str, &str); 14] = [
    ("nodes = 400", "nodes = 20"),
    ("[50, 100, 200, 400]", "[12, 16]"),
    ("time_budget = 3", "time_budget = 0.05"),
    ("instance_seed = [1, 2, 3, 4, 5]", ""),
    ("[0.5, 0.6, 0.7, 0.8, 0.9]", "0.5"),
    ("variants --seconds 1", "variants --seconds 30 --only ring_10_5 -- --iterations 1"),
    ("survnet solve", "survnet solve --iterations 1"),
    // The tests' Slurm has one node of 4 CPUs, and the machine may have one core.
    ("mpirun -n 2 --bind-to none", "scripts/mpirun.sh 2"),
    ("--nodes 2", "--nodes 1"),
    ("--ntasks 16", "--ntasks 2"),
    ("--cpus-per-task 8", "--cpus-per-task 1"),
    ("--shards 5000", "--shards 2"),
    ("srun -n 50", "srun -n 2"),
    ("PROCID/50", "PROCID/2"),
];

fn smaller(text: &str) -> String {
    let text = SMALLER.iter().fold(text.to_owned(), |text, (large, small)| text.replace(large, small));
    let line =
        |line: &str| if line.starts_with("iterations = ") { "iterations = 3".to_owned() } else { line.to_owned() };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

pub struct Stage {
    pub folder: Folder,
}

impl Stage {
    pub fn new() -> Self {
        let folder = Folder::new();
        let parts = ["Makefile", "benches", "configs", "examples", "jobs", "schema", "scripts", "slurm"];
        folder.command("cp").arg("-r").args(parts.map(|part| format!("{PROJECT}/{part}"))).arg(".").run().ok();
        for name in std::fs::read_dir(folder.path("configs")).unwrap().map(|entry| entry.unwrap().file_name()) {
            let config = format!("configs/{}", name.display());
            folder.write(&config, smaller(&folder.read(&config)));
        }
        folder.command("mkdir").args(["-p", "target/release", "data/tsplib"]).run().ok();
        folder.run("generate --nodes 20 --output data/tsplib/rd400.tsp").ok();
        symlink(reference(""), folder.path("reference")).unwrap();
        // Nothing is compiled or installed here.
        symlink(SURVNET, folder.path("target/release/survnet")).unwrap();
        symlink("/bin/true", folder.path("target/release/cargo")).unwrap();
        folder.write("scripts/setup.sh", "#!/bin/sh\n");
        Self { folder }
    }

    /// A hang ends as a failure.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.folder.command("timeout");
        let path = format!("{}:{}", self.folder.path("target/release").display(), std::env::var("PATH").unwrap());
        command.args(["300", "bash", "-eo", "pipefail", "-c", &smaller(line)]).env("PATH", path).env("RANKS", "2");
        for outer in ["SURVNET", "SURVNET_DATA", "CARGO_TARGET_DIR", "MAKEFLAGS"] {
            command.env_remove(outer);
        }
        command
    }

    pub fn run(&self, line: &str) {
        let ran = self.command(line).run();
        assert!(ran.status == Some(0), "`{line}` gave {:?}:\n{}{}", ran.status, ran.stdout, ran.stderr);
    }
}
