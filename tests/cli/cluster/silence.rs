//! Ranks that freeze, and that thaw again.

use super::plan;
use super::processes::*;
use crate::support::*;

/// A run of three ranks that is under way, and the process of the rank that has just been frozen.
fn freeze<'a>(folder: &'a Folder, rank: usize, options: &str) -> (Watched<'a>, u32) {
    let run = Watched::start(folder, &mut folder.mpirun(3, &format!("run c.toml --threads 1 {options}")));
    folder.await_journal("c.h5", 20_000);
    let frozen = process_of_rank(run.id, rank);
    signal(frozen, libc::SIGSTOP);
    (run, frozen)
}

#[test]
fn a_frozen_rank_is_named_and_the_others_complete_the_run() {
    let folder = Folder::with_config(&plan(600));
    folder.run("run c.toml --output clean.h5").ok();
    freeze(&folder, 1, "--rank-timeout 2").0.finish().exits(0, "no answer from rank 1 on ");
    folder.assert_same("clean.h5", "c.h5");
}

#[test]
fn a_late_answer_does_no_harm() {
    let folder = Folder::with_config(&plan(600));
    folder.run("run c.toml --output clean.h5").ok();
    let (mut run, frozen) = freeze(&folder, 2, "--rank-timeout 2");
    // Paused, the others cannot finish before the frozen rank is missed.
    let others = [0, 1].map(|rank| computing_process(process_of_rank(run.id, rank)));
    others.into_iter().for_each(|process| signal(process, libc::SIGSTOP));
    run.await_message("rank 2 on ");
    signal(frozen, libc::SIGCONT);
    run.await_message("answers again");
    others.into_iter().for_each(|process| signal(process, libc::SIGCONT));
    run.finish().exits(0, "its tasks go to the others");
    folder.assert_same("clean.h5", "c.h5");
}

#[test]
fn a_stop_request_ends_a_job_with_a_frozen_rank() {
    for (rank, message) in [(1, "no answer from rank 1 on "), (0, "rank 0 on ")] {
        let folder = Folder::with_config(&plan(1_000_000));
        let (run, _) = freeze(&folder, rank, "--rank-timeout 1h");
        signal(process_of_rank(run.id, 2), libc::SIGUSR1);
        run.finish().exits(75, message);
        assert!(number(&folder.run("status c.h5 --json").json()["done"]) > 0.0);
    }
}

#[test]
fn the_wall_time_ends_a_job_whose_rank_froze_before_it_began() {
    let folder = Folder::with_config(&plan(10));
    let line = "[ ${OMPI_COMM_WORLD_RANK:-$PMI_RANK} = 0 ] || kill -STOP $$; exec \"$0\" run c.toml --wall-time 1";
    let mut command = folder.command(format!("{PROJECT}/scripts/mpirun.sh"));
    let ran = Watched::start(&folder, command.args(["2", "sh", "-c", line, SURVNET])).finish();
    assert!(ran.status != Some(0) && ran.stderr.contains("rank 1 did not finish starting"), "{}", ran.stderr);
}

#[test]
fn the_others_end_the_job_when_rank_0_freezes() {
    let folder = Folder::with_config(&plan(1_000_000));
    freeze(&folder, 0, "--rank-timeout 1").0.finish().exits(75, "ends the job; repeat the command to resume");
}
