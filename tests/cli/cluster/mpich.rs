//! A second build, with MPICH.

use std::path::Path;

use super::plan;
use super::processes::*;
use crate::support::*;

#[test]
fn an_mpich_build_gives_the_same_file_and_bears_the_same_faults() {
    if !Path::new("/usr/bin/mpicc.mpich").exists() {
        return skip_without("mpich and libmpich-dev");
    }
    if !has_open_mpi() {
        return;
    }
    let folder = Folder::with_config(SMALL);
    let mut build = folder.command(format!("{PROJECT}/tests/build-with-mpich.sh"));
    build.arg(Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
    let program = build.args(cfg!(feature = "highs").then_some("--features=highs")).run().ok().stdout.trim().to_owned();
    let libraries = folder.command("ldd").arg(&program).run().stdout;
    assert!(libraries.contains("libmpich.so") && !libraries.contains("libmpi.so"), "{libraries}");
    let launch = |options: &str, program: &str, arguments: &str| {
        let mut command = folder.command(format!("{PROJECT}/scripts/mpirun.sh"));
        command.env("MPIRUN", "mpirun.mpich").env("MPIEXEC_TIMEOUT", "300").arg("3").args(options.split_whitespace());
        command.arg(program).args(arguments.split_whitespace());
        command
    };

    folder.mpirun(2, "run c.toml --output open-mpi.h5").run().ok();
    launch("", &program, "run c.toml --output mpich.h5").run().exits(0, "on 3 ranks");
    folder.assert_same("open-mpi.h5", "mpich.h5");
    launch("", SURVNET, "run c.toml").run().exits(2, "each is alone");

    folder.write("c.toml", plan(100));
    folder.run("run c.toml --output clean.h5").ok();
    let mut by_port = folder.command("mpirun.mpich");
    by_port
        .args(["-pmi-port", "-n", "2", &program, "run", "c.toml", "--output", "port.h5"])
        .run()
        .exits(0, "on 2 ranks");
    folder.assert_same("clean.h5", "port.h5");

    let run = Watched::start(&folder, &mut launch("", &program, "run c.toml --threads 1 --rank-timeout 2"));
    folder.await_journal("c.h5", 10_000);
    signal(process_of_rank(run.id, 1), libc::SIGSTOP);
    let log = run.finish().stderr;
    assert!(log.contains("no answer from rank 1 on "), "{log}");
    folder.assert_same("clean.h5", "c.h5");
}

#[test]
fn set_up_accepts_a_cray_which_has_no_mpirun() {
    let folder = Folder::with_config(&plan(2));
    std::fs::create_dir(folder.path("bin")).unwrap();
    // Nothing else is on the path, so nothing can be installed.
    for (name, program) in [("bash", "/bin/bash"), ("cargo", "/bin/true")] {
        std::os::unix::fs::symlink(program, folder.path(&format!("bin/{name}"))).unwrap();
    }
    let script = |name: &str| {
        let mut command = folder.command(format!("{PROJECT}/scripts/{name}"));
        command.env_clear().env("PATH", folder.path("bin")).env("HDF5_DIR", "hdf5").env("LIBCLANG_PATH", "llvm");
        command
    };
    script("setup.sh").run().exits(1, "install or load MPI");
    script("setup.sh").env("CRAY_MPICH_DIR", "cray-mpich").run().ok();
    script("mpirun.sh").args(["2", SURVNET, "run", "c.toml"]).run().exits(0, "runs as one process");
}
