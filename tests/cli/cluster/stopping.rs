//! Stop requests at awkward moments.

use super::plan;
use super::processes::*;
use crate::support::*;

#[test]
fn the_wall_time_ends_a_run_that_is_stuck_in_planning() {
    let folder = Folder::new();
    // A pipe without a writer is like a file on a server that is down.
    folder.command("mkfifo").arg("c.toml").run().ok();
    let commands = [
        folder.survnet("run c.toml --wall-time 0.1"),
        #[cfg(feature = "mpi")]
        folder.mpirun(2, "run c.toml --wall-time 0.1"),
    ];
    for mut command in commands {
        Watched::start(&folder, &mut command).finish().exits(75, "stopped");
    }
}

#[test]
fn a_stop_ends_a_task_that_does_not_listen_and_names_its_case() {
    let endless =
        "[[instances]]\nname = 'endless'\ngenerate = { nodes = 300 }\n[search]\neffort = 1000\niterations = 1";
    let folder = Folder::with_config(endless);
    let run = Watched::start(&folder, &mut folder.survnet("run c.toml --rank-timeout 1h --outcome outcome"));
    signal(computing_process(run.id), libc::SIGSTOP);
    signal(run.id, libc::SIGTERM);
    run.finish().exits(75, "no task finished in this start; under way: endless");
    assert_eq!(folder.read("outcome"), "75 0\n");
}

#[test]
fn a_plain_run_in_an_interactive_allocation_and_a_farm_without_mpi_are_not_refused() {
    let folder = Folder::with_config(&plan(4));
    let step = [("SLURM_STEP_NUM_TASKS", "4"), ("SLURM_PROCID", "0")];
    folder.survnet("run c.toml").envs(step).run().exits(2, "each is alone");
    folder.survnet("run c.toml").envs(step).env("SLURM_PTY_PORT", "1").env("PMIX_RANK", "0").run().ok();
    folder.survnet("run c.toml --shard 3/4").envs(step).env("SLURM_PROCID", "3").run().ok();
    assert_eq!(folder.names(), ["c.h5", "c.shard-3-of-4.h5", "c.toml"]);
    folder.survnet("run c.toml --shard 4/4").envs(step).env("SLURM_PROCID", "3").run().exits(2, "expected I/N");
}
