//! What a case's stored work depends on.

use super::TINY;
use crate::stored_files::with_stored_runs;
use crate::support::*;

#[test]
fn an_older_cpu_gives_the_same_bits() {
    let folder = with_stored_runs();
    for name in ["last-bit", "geographic", "algorithms"] {
        let on_older_cpu = |output: &str| {
            let mut command = folder.survnet(&format!("run {name}.toml --output {name}.{output}.h5"));
            command.env("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4").run()
        };
        folder.run(&format!("run {name}.toml --output {name}.here.h5")).ok();
        on_older_cpu("older").ok();
        folder.assert_same(&format!("{name}.here.h5"), &format!("{name}.older.h5"));
        on_older_cpu("here").exits(0, "up to date");
        on_older_cpu("whole").exits(0, "up to date");
    }
}

#[test]
fn a_key_that_makes_no_difference_costs_no_work() {
    let folder = Folder::with_config(TINY);
    folder.run("run c.toml").ok();
    let longer = TINY.replace("iterations = 8", "iterations = 10");
    folder.write("c.toml", format!("{longer}effort = 3\ntransitions = 'fixed'"));
    folder.run("run c.toml").exits(0, "8 iterations are done, and 2 are left");
    folder.run("run c.toml").exits(0, "up to date");
    // The case went on with the seeds that it had.
    folder.write("c.toml", &longer);
    folder.run("run c.toml --output clean.h5").ok();
    assert_eq!(folder.numbers("tiny.h5", "links/u"), folder.numbers("clean.h5", "links/u"));
    folder.write("c.toml", format!("{longer}k = 3"));
    folder.run("run c.toml").exits(2, "k changed from unset to 3");

    let folder = with_stored_runs();
    folder.write("rings.toml", folder.read("rings.toml").replace("[search]", "[search]\nk = 7"));
    folder.run("run rings.toml --output rings.whole.h5").exits(0, "9 iterations are done, and 0 are left");
}

#[test]
fn a_changed_distance_is_not_taken_for_a_last_bit() {
    let folder = with_stored_runs();
    folder.write("inputs/towns.csv", folder.read("inputs/towns.csv").replacen("\nS1,", "1\nS1,", 1));
    folder.run("run last-bit.toml --output last-bit.whole.h5").exits(2, "the input file inputs/towns.csv changed");
}
