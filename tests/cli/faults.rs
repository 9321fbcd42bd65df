//! Full disks, unwritable folders and panics.

use crate::support::*;

/// A file size limit makes writes fail as a full disk does, and needs no privileges.
fn with_room(folder: &Folder, kilobytes: u64) -> Ran {
    folder.command("bash").args(["-c", &format!("ulimit -f {kilobytes}; exec \"$0\" run c.toml"), SURVNET]).run()
}

#[test]
fn a_full_disk_is_reported_and_loses_no_finished_work() {
    let folder = Folder::with_config(SMALL);
    with_room(&folder, 36).exits(1, "small.h5.journal: cannot be written: File too large");
    assert!(number(&folder.run("status small.h5 --json").json()["done"]) > 0.0);
    // Room for the journal, but not for the results file.
    with_room(&folder, 115)
        .exits(1, "small.h5: cannot be written")
        .exits(1, "The finished work is in small.h5.journal");
    assert_eq!(folder.names(), ["c.toml", "small.h5.journal"]);
    folder.run("run c.toml").exits(0, "24 iterations are done, and 0 are left");
    folder.run("run c.toml --output clean.h5").ok();
    folder.assert_same("clean.h5", "small.h5");
}

#[test]
fn an_unwritable_output_is_found_before_the_computing_starts() {
    let folder = Folder::with_config(&SMALL.replace("iterations = 6", "iterations = 1000000"));
    // Not even root can write in /proc.
    for output in ["/proc/r.h5", "missing/r.h5", "c.toml/r.h5"] {
        assert!(
            !folder
                .run(&format!("run c.toml --output {output}"))
                .exits(2, "cannot be written")
                .stderr
                .contains("progress")
        );
    }
    folder.run("run c.toml --output c.toml").exits(2, "would replace an input");
    folder.write("notes.h5", "not ours");
    folder.run("run c.toml --output notes.h5").exits(2, "not a results file");
    assert_eq!((folder.read("notes.h5").as_str(), folder.names().len()), ("not ours", 2));
}

#[cfg(debug_assertions)]
#[test]
fn a_panicking_task_is_recorded_reported_and_retried() {
    let folder = Folder::with_config(SMALL);
    folder.survnet("run c.toml").env("SURVNET_PANIC_AT", "2").run().exits(1, "4 of 24 iterations failed");
    assert_eq!(
        (folder.numbers("small.h5", "designs/cost").len(), folder.numbers("small.h5", "failures/iteration")),
        (20, vec![2.0; 4])
    );
    assert_eq!(folder.run("status small.h5 --json").json()["failed"], 4);
    folder.run("report small.h5").ok();
    assert!(folder.read("small.html").contains("<td>panic</td>"));
    folder.run("run c.toml").exits(0, "20 iterations are done, and 4 are left");
    folder.run("run c.toml --output clean.h5").ok();
    folder.assert_same("clean.h5", "small.h5");
}

#[test]
fn the_wrong_launcher_is_refused_but_a_batch_shell_is_not() {
    let folder = Folder::with_config(SMALL);
    for variable in ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"] {
        folder
            .survnet("run c.toml")
            .env(variable, "4")
            .run()
            .exits(2, &format!("{variable} says that 4 processes were started"));
    }
    folder.survnet("run c.toml --dry-run").env("SLURM_NTASKS", "4").run().ok();
    folder.run("run c.toml --dry-run --threads 999").exits(0, "warning: each rank has 999 threads");
}
