//! The batch scripts on a real Slurm.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::*;

struct Cluster<'a> {
    folder: &'a Folder,
    daemons: Child,
}

impl<'a> Cluster<'a> {
    fn start(folder: &'a Folder) -> Self {
        let ports = [(); 2]
            .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
            .map(|listener| listener.local_addr().unwrap().port().to_string());
        let mut script = folder.command(format!("{PROJECT}/tests/local-slurm.sh"));
        let mut daemons =
            script.arg(folder.path("slurm")).args(ports).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let ready = BufReader::new(daemons.stdout.take().unwrap()).lines().next();
        let cluster = Self { folder, daemons };
        assert_eq!(ready.unwrap().unwrap(), "ready");
        cluster
    }

    fn command(&self, program: &str) -> Command {
        let mut command = self.folder.command(program);
        command
            .env("SLURM_CONF", self.folder.path("slurm/slurm.conf"))
            .env("SURVNET", SURVNET)
            .env("SURVNET_HOME", PROJECT);
        command
    }

    fn submit(&self, arguments: &[&str]) -> String {
        self.command(&format!("{PROJECT}/slurm/submit.sh")).args(arguments).run().ok().stdout.trim().to_owned()
    }

    /// What `scontrol` says of a job once it has completed.
    fn await_job(&self, job: &str) -> String {
        let mut shown = String::new();
        wait_until(|| {
            std::thread::sleep(Duration::from_millis(300));
            shown = self.command("scontrol").args(["show", "job", job]).run().ok().stdout;
            ["COMPLETED", "FAILED", "CANCELLED"].iter().any(|state| shown.contains(&format!("JobState={state}")))
        });
        let logs = self.folder.command("find").args([".", "-name", "*.log", "-exec", "tail", "{}", "+"]).run().stdout;
        assert!(shown.contains("JobState=COMPLETED"), "{shown}{logs}");
        shown
    }
}

impl Drop for Cluster<'_> {
    /// Waiting closes the script's input, which is its sign to stop.
    fn drop(&mut self) {
        self.daemons.wait().unwrap();
    }
}

#[test]
fn both_scripts_survive_a_signal_and_a_requeue_and_equal_a_local_run() {
    // SAFETY: it only reads the user's id.
    if unsafe { libc::geteuid() } != 0 || !std::path::Path::new("/usr/sbin/slurmctld").exists() {
        return skip_without("root, and slurmctld, slurmd, slurm-client and munge");
    }
    let config = long_config().replace("4000", "50000");
    let folder = Folder::with_config(&config);
    folder.run("run c.toml --output local.h5").ok();
    let cluster = Cluster::start(&folder);

    // The name must stay text on its way through the scripts.
    let output = "a b;$(touch hacked)%j.h5";
    let job = cluster.submit(&["c.toml", output]);
    folder.write("c.toml", SMALL);
    folder.await_journal(output, 30_000);
    cluster.command("scancel").args(["--batch", "--signal=USR1", &job]).run().ok();
    assert!(cluster.await_job(&job).contains("Restarts=1"));
    folder.assert_same("local.h5", output);
    assert_eq!(
        (folder.numbers(output, "run/starts/ranks"), folder.numbers(output, "run/starts/threads")),
        (vec![2.0; 2], vec![4.0; 2])
    );

    folder.write("c.toml", &config);
    let merge = cluster.submit(&["--shards", "3", "c.toml", "array.h5"]);
    folder.await_journal("array.shard-1-of-3.h5", 30_000);
    let array = merge.parse::<u32>().unwrap() - 1;
    cluster.command("scancel").args(["--batch", "--signal=USR1", &format!("{array}_1")]).run().ok();
    cluster.await_job(&merge);
    folder.assert_same("local.h5", "array.h5");
    assert_eq!(folder.numbers("array.h5", "run/starts/ranks").len(), 4);

    // Straight through sbatch, with a site's own launcher.
    folder.write("c.toml", SMALL);
    let mut sbatch = cluster.command("sbatch");
    sbatch.env("SURVNET_LAUNCHER", "mpirun --bind-to none --oversubscribe").args([
        "--parsable",
        &format!("{PROJECT}/slurm/run.sbatch"),
        "c.toml",
        "direct.h5",
    ]);
    cluster.await_job(sbatch.run().ok().stdout.trim());
    folder.run("run c.toml").ok();
    folder.assert_same("small.h5", "direct.h5");
    assert!(!folder.path("hacked").exists());
}
