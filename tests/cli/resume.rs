//! Stopping, killing and resuming one process.

use crate::support::*;

#[test]
fn a_run_killed_again_and_again_ends_with_the_same_file() {
    let folder = Folder::with_config(&long_config());
    folder.run("run c.toml --output clean.h5").ok();
    for round in 1..=6 {
        let mut child = folder.survnet("run c.toml").start();
        folder.await_journal("small.h5", round * 61_003);
        child.kill().unwrap();
        child.wait().unwrap();
        // A torn last record, and once a damaged one in the middle.
        let mut journal = std::fs::read(folder.path("small.h5.journal")).unwrap();
        journal.truncate(journal.len() - 7 * round as usize);
        journal[50_000] ^= u8::from(round == 3);
        folder.write("small.h5.journal", journal);
    }
    folder.run("run c.toml --threads 1").exits(0, "resuming");
    folder.assert_same("clean.h5", "small.h5");
    assert_eq!(folder.names(), ["c.toml", "clean.h5", "small.h5"]);
}

#[test]
fn a_kill_during_the_final_write_leaves_the_old_file_and_loses_nothing() {
    let wide = "[[instances]]\ngenerate = { nodes = 12 }\n[search]\nalgorithm = 'grasp-vnd'\niterations = 2\n[sensitivity]\nlink_reliability = { from = 0.5, to = 1, steps = 3000 }";
    let folder = Folder::with_config(wide);
    folder.run("run c.toml").ok();
    let old = std::fs::read(folder.path("c.h5")).unwrap();
    folder.write("c.toml", wide.replace("iterations = 2", "iterations = 800"));
    let mut child = folder.survnet("run c.toml").start();
    wait_until(|| folder.names().iter().any(|name| name.ends_with(".partial") && folder.size(name) > 0));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(std::fs::read(folder.path("c.h5")).unwrap() == old);
    folder.run("run c.toml").exits(0, "800 iterations are done, and 0 are left");
    folder.run("run c.toml --output clean.h5").ok();
    folder.assert_same("clean.h5", "c.h5");
    assert_eq!(folder.names(), ["c.h5", "c.toml", "clean.h5"]);
}

#[test]
fn signals_and_the_wall_time_stop_a_run_that_can_be_watched_meanwhile() {
    let folder = Folder::with_config(&SMALL.replace("iterations = 6", "iterations = 100000"));
    let mut done = 0.0;
    for stop in [libc::SIGUSR1, libc::SIGTERM, libc::SIGINT] {
        let before = folder.size("small.h5.journal");
        let child = folder.survnet("run c.toml").start();
        folder.await_journal("small.h5", before + 40_000);
        assert_eq!(folder.run("status small.h5 --json").json()["state"], "running");
        signal(child.id(), stop);
        finish(child).exits(75, "repeat the command to resume");
        let status = folder.run("status small.h5 --json").json();
        assert!(
            status["state"] == "stopped" && number(&status["done"]) > done && number(&status["seconds_left"]) > 0.0,
            "{status}"
        );
        done = number(&status["done"]);
        assert_eq!(done + number(&status["remaining"]), 400_000.0);
    }
    folder.run("status small.h5 --snapshot so-far.h5").ok();
    assert_eq!(folder.numbers("so-far.h5", "designs/cost").len() as f64, done);
    folder.run("run c.toml --wall-time 0.5").exits(75, "stopped");
}

#[test]
fn a_second_run_on_the_same_output_is_turned_away() {
    let folder = Folder::with_config(&SMALL.replace("iterations = 6", "iterations = 100000"));
    let child = folder.survnet("run c.toml --threads 1").start();
    folder.await_journal("small.h5", 20_000);
    folder.run("run c.toml --fresh").exits(1, "another run is using this output");
    signal(child.id(), libc::SIGUSR1);
    finish(child).exits(75, "");
    assert!(number(&folder.run("status small.h5 --json").json()["done"]) > 0.0);
}

#[test]
fn more_iterations_and_cases_compute_only_what_is_new() {
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml").ok();
    folder.run("run c.toml").exits(0, "up to date");
    folder.write("c.toml", SMALL.replace("iterations = 6", "iterations = 7").replace("[30, 50]", "[20, 30, 50]"));
    folder.run("run c.toml").exits(0, "24 iterations are done, and 18 are left");
    folder.run("run c.toml --output clean.h5").ok();
    folder.assert_same("clean.h5", "small.h5");
}

#[test]
fn a_changed_experiment_is_never_mixed_with_old_results() {
    let config = SMALL.replace("generate = { nodes = 40, seed = 1 }", "file = 'p.tsp'");
    let folder = Folder::with_config(&config);
    folder.run("generate --nodes 30 --output p.tsp").ok();
    folder.run("run c.toml").ok();
    folder.run("run c.toml --output stopped.h5 --wall-time 0").exits(75, "");
    let stored = || ["small.h5", "stopped.h5.journal"].map(|name| std::fs::read(folder.path(name)).unwrap());
    let before = stored();
    let assert_refused = |message: &str| {
        ["small.h5", "stopped.h5"]
            .map(|output| folder.run(&format!("run c.toml --output {output}")).exits(2, message).exits(2, "--fresh"))
    };
    for (old, new, message) in [
        ("p_min = 0.9", "p_min = 0.8", "p_min changed from 0.9 to 0.8"),
        ("master = 7", "per_rank = [7]", "seeds changed from master = 7 to per_rank = [7]"),
        ("4000", "5000", "replications changed from 4000 to 5000"),
        ("master = 7", "master = [8, 9]", "seeds changed from master = 7 to master = [8, 9]"),
    ] {
        folder.write("c.toml", config.replace(old, new));
        assert_refused(message);
    }
    folder.write("c.toml", &config);
    folder.run("generate --nodes 30 --seed 9 --output p.tsp").ok();
    assert_refused("the input file p.tsp changed");
    assert!(stored() == before && folder.names() == ["c.toml", "p.tsp", "small.h5", "stopped.h5.journal"]);
    folder.run("run c.toml --fresh").ok();
}
