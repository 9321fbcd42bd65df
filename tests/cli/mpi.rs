//! Runs under a real `mpirun`.

use crate::cluster::processes::process_of_rank;
use crate::support::*;

#[test]
fn results_are_bit_identical_on_any_ranks_and_threads() {
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml --output alone.h5").ok();
    for (ranks, threads) in [(1, 1), (1, 2), (2, 1), (2, 2), (3, 1), (3, 2)] {
        let output = format!("{ranks}-{threads}.h5");
        folder.mpirun(ranks, &format!("run c.toml --threads {threads} --output {output}")).run().ok();
        folder.assert_same("alone.h5", &output);
        assert_eq!(
            (folder.numbers(&output, "run/starts/ranks"), folder.numbers(&output, "run/starts/threads")),
            (vec![ranks as f64], vec![(ranks * threads) as f64])
        );
    }
}

#[test]
fn one_designs_replications_are_spread_over_the_ranks() {
    let config = SMALL
        .replace("[30, 50]", "100")
        .replace("[\"grasp-vnd\", \"auto\"]", "'grasp-vnd'")
        .replace("iterations = 6", "iterations = 1")
        .replace("4000", "2e6");
    let folder = Folder::with_config(&config);
    folder.mpirun(3, "run c.toml --threads 1").run().ok();
    assert_eq!(
        (folder.numbers("small.h5", "run/designs/sampling_ranks"), folder.numbers("small.h5", "designs/replications")),
        (vec![3.0], vec![2e6])
    );
}

#[test]
fn killed_ranks_and_a_forwarded_signal_lose_nothing() {
    let folder = Folder::with_config(&long_config().replace("4000", "20000"));
    folder.run("run c.toml --output clean.h5").ok();
    for victim in [Some(2), Some(0), None] {
        let before = folder.size("small.h5.journal");
        let mpirun = folder.mpirun(3, "run c.toml --threads 1").start();
        folder.await_journal("small.h5", before + 30_000);
        match victim {
            Some(rank) => signal(process_of_rank(mpirun.id(), rank), libc::SIGKILL),
            None => signal(mpirun.id(), libc::SIGUSR1),
        }
        // Open MPI reports a signal as a shell does, and MPICH by its number.
        let expected: &[i32] = if victim.is_some() { &[128 + libc::SIGKILL, libc::SIGKILL] } else { &[75] };
        let ran = finish(mpirun);
        assert!(ran.status.is_some_and(|status| expected.contains(&status)), "{:?}: {}", ran.status, ran.stderr);
    }
    folder.mpirun(2, "run c.toml").run().exits(0, "resuming");
    folder.assert_same("clean.h5", "small.h5");
}

#[test]
fn an_error_prints_once_and_hangs_no_rank() {
    let folder = Folder::with_config(&SMALL.replace("p_min", "pmin"));
    assert_eq!(folder.mpirun(3, "run c.toml").run().exits(2, "").stderr.matches("did you mean `p_min`").count(), 1);
    assert_eq!(
        folder.mpirun(3, "run c.toml --thread 2").run().exits(2, "").stderr.matches("unexpected argument").count(),
        1
    );
    folder.write("c.toml", SMALL);
    folder.mpirun(3, "run c.toml --output /proc/r.h5").run().exits(2, "cannot be written");
    if cfg!(debug_assertions) {
        folder.mpirun(3, "run c.toml").env("SURVNET_PANIC_AT", "1").run().exits(1, "4 of 24 iterations failed");
    }
}

#[test]
fn a_journal_that_cannot_grow_stops_every_rank() {
    let folder = Folder::with_config(&SMALL.replace("iterations = 6", "iterations = 100000"));
    let mpirun = folder.mpirun(3, "run c.toml --threads 1").start();
    folder.await_journal("small.h5", 20_000);
    // Only now, since MPI's own shared memory files would not fit.
    let limit = libc::rlimit { rlim_cur: 100_000, rlim_max: 100_000 };
    // SAFETY: the limit is a valid struct, and the old one is not asked for.
    assert_eq!(
        unsafe {
            libc::prlimit(process_of_rank(mpirun.id(), 0) as i32, libc::RLIMIT_FSIZE, &limit, std::ptr::null_mut())
        },
        0
    );
    finish(mpirun).exits(1, "The finished work is in small.h5.journal");
    assert!(number(&folder.run("status small.h5 --json").json()["done"]) > 0.0);
}

#[test]
fn the_papers_instances_run_and_h5py_reads_the_results() {
    let Some((_, python)) = data("networkdesign").zip(python_with("h5py")) else { return };
    let instances = "file = 'berlin52_T35.xml'\n[[instances]]\nfile = 'rd400.tsp'\nterminal_percent = 20";
    let config = SMALL
        .replace("generate = { nodes = 40, seed = 1 }\nterminal_percent = [30, 50]", instances)
        .replace("[\"grasp-vnd\", \"auto\"]", "'grasp-vnd'");
    let folder = Folder::with_config(&config);
    folder.mpirun(2, "run c.toml").env("SURVNET_DATA", data("").unwrap()).run().ok();
    let script = "import h5py; f = h5py.File('small.h5'); print(f.attrs['format_version'], *f['cases/instance'].asstr(), *f['cases/terminal_count'], len(f['designs/cost']))";
    assert_eq!(folder.command(python).args(["-c", script]).run().ok().stdout, "2 berlin52_T35 rd400 16 80 12\n");
}

#[test]
fn a_job_script_reports_also_when_a_threshold_is_missed() {
    let missed = crate::cluster::MISSED;
    for (config, status, message) in [(SMALL, 0, ""), (missed, 1, "p_min was not reached")] {
        let folder = Folder::with_config(config);
        let mut script = folder.command(format!("{PROJECT}/jobs/launch.sh"));
        let ran = script.arg("c.toml").env("SURVNET", SURVNET).env("RANKS", "2").run().exits(status, message);
        assert!(ran.stdout.ends_with("out/c.html\n") && folder.size("out/c.html") > 0);
    }
}
