//! File systems that are slow, or whose locks stay on one node.

use std::process::Command;

use super::plan;
use super::processes::*;
use crate::support::*;

/// With `clean.h5`, and the library that makes the disk odd.
fn folder_with_odd_disk(config: &str) -> Folder {
    let folder = Folder::with_config(config);
    let source = format!("{PROJECT}/tests/cli/cluster/odd_disk.c");
    folder.command("cc").args(["-shared", "-fPIC", "-o", "odd_disk.so", &source, "-ldl"]).run().ok();
    folder.run("run c.toml --output clean.h5").ok();
    folder
}

fn odd(folder: &Folder, setting: &str, arguments: &str) -> Command {
    let mut command = folder.survnet(arguments);
    command
        .env("LD_PRELOAD", folder.path("odd_disk.so"))
        .envs(setting.split(' ').filter_map(|own| own.split_once('=')));
    command
}

/// A run that is under way, and cannot finish while the file `stall` exists.
fn stalled<'a>(folder: &'a Folder, setting: &str) -> Watched<'a> {
    let run =
        Watched::start(folder, &mut odd(folder, &format!("ODD_STALL=.journal {setting}"), "run c.toml --threads 1"));
    folder.await_journal("c.h5", 20_000);
    folder.write("stall", "");
    wait_until(|| folder.path("stalled").exists());
    run
}

fn release(folder: &Folder) {
    std::fs::remove_file(folder.path("stall")).unwrap();
}

#[test]
fn all_tasks_are_computed_while_the_disk_stands_still() {
    let folder = folder_with_odd_disk(&plan(600));
    let run = stalled(&folder, "");
    let size = folder.size("c.h5.journal");
    // The computing process ends when no task is left.
    wait_until(|| all_processes().all(|process| status_field(process, "PPid") != Some(run.id)));
    assert_eq!(folder.size("c.h5.journal"), size);
    release(&folder);
    run.finish().ok();
    folder.assert_same("clean.h5", "c.h5");
}

#[test]
fn a_stop_ends_a_final_write_that_hangs_and_loses_nothing() {
    let folder = folder_with_odd_disk(&plan(20));
    folder.write("stall", "");
    let run = Watched::start(&folder, &mut odd(&folder, "ODD_STALL=.partial", "run c.toml"));
    wait_until(|| folder.path("stalled").exists());
    signal(run.id, libc::SIGUSR1);
    run.finish().exits(75, "while the results file was being written");
    folder.run("run c.toml").exits(0, "20 iterations are done, and 0 are left");
    folder.assert_same("clean.h5", "c.h5");
    assert_eq!(folder.names(), ["c.h5", "c.toml", "clean.h5", "odd_disk.so", "stall", "stalled", "watched.log"]);
}

#[test]
fn a_run_on_another_node_is_turned_away_though_no_kernel_lock_reaches_it() {
    let folder = folder_with_odd_disk(&plan(600));
    let first = stalled(&folder, "ODD_HOST=node1");
    for (host, arguments) in [("node2", "run c.toml --fresh"), ("node1", "run c.toml")] {
        let refusal = format!("another run is using this output (process {} on node1)", first.id);
        odd(&folder, &format!("ODD_HOST={host}"), arguments).run().exits(1, &refusal);
    }
    assert_eq!(odd(&folder, "ODD_HOST=node2", "status c.h5 --json").run().json()["state"], "running");

    // Its node dies, and the job starts again on the other.
    signal(first.id, libc::SIGKILL);
    first.finish();
    odd(&folder, "ODD_HOST=node2", "run c.toml").run().exits(0, "passing a stale lock").exits(0, "resuming");
    folder.assert_same("clean.h5", "c.h5");
    assert!(!folder.path("c.h5.lock").exists());
}

#[test]
fn a_frozen_holder_is_passed_on_request_and_touches_nothing_when_it_thaws() {
    let folder = folder_with_odd_disk(&plan(600));
    let first = stalled(&folder, "");
    signal(first.id, libc::SIGSTOP);
    folder.run("run c.toml").exits(1, "pass --no-lock");
    folder.write("other.toml", plan(1_000_000).replace("seed = 1", "seed = 2"));
    let second = folder.survnet("run other.toml --output c.h5 --no-lock --fresh --threads 1").start();
    computing_process(second.id());
    folder.await_journal("c.h5", 20_000);
    signal(second.id(), libc::SIGUSR1);
    finish(second).exits(75, "passing a stale lock");

    let journal = std::fs::read(folder.path("c.h5.journal")).unwrap();
    release(&folder);
    signal(first.id, libc::SIGCONT);
    first.finish().exits(1, "another run has taken this output over");
    assert!(std::fs::read(folder.path("c.h5.journal")).unwrap() == journal && !folder.path("c.h5").exists());
}

#[test]
fn an_fcntl_lock_from_another_node_is_respected() {
    let Some(python) = python_with("fcntl") else { return };
    let folder = Folder::with_config(&plan(2));
    let script = "import fcntl, sys; f = open('c.h5.journal', 'w'); fcntl.lockf(f, fcntl.LOCK_EX)\n\
                  print('ready', flush=True); sys.stdin.read()";
    let _holder = Fixture::start(folder.command(python).args(["-c", script]));
    folder.run("run c.toml").exits(1, "another run is using this output");
    folder.run("run c.toml --no-lock").ok();
}

#[test]
fn a_reader_that_has_the_results_open_neither_blocks_a_run_nor_loses_its_data() {
    let Some(python) = python_with("h5py") else { return };
    let folder = Folder::with_config(&plan(2));
    folder.run("run c.toml").ok();
    folder.write("c.toml", plan(5));
    let script = "import h5py, subprocess, sys; f = h5py.File('c.h5')\n\
                  subprocess.run([sys.argv[1], 'run', 'c.toml'], check=True, stdout=sys.stderr)\n\
                  print(len(f['designs/cost'][:]), len(h5py.File('c.h5')['designs/cost'][:]))";
    assert_eq!(folder.command(python).args(["-c", script, SURVNET]).run().ok().stdout, "2 5\n");
}
