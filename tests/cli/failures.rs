//! Failures by length, shared risks, parallel links and sources.

mod answers;
mod enumeration;
mod runs;

use crate::support::*;

fn with_inputs() -> Folder {
    let folder = Folder::new();
    folder.command("cp").args(["-r", &format!("{PROJECT}/tests/failures/."), "."]).run().ok();
    folder
}

#[track_caller]
fn assert_near(value: f64, wanted: f64, share: f64, what: &str) {
    assert!((value - wanted).abs() <= share * wanted + 1e-15, "{what}: {value}, and not {wanted}");
}

#[test]
fn cables_that_differ_only_in_length_stay_two_whichever_way_they_are_listed() {
    let folder = Folder::new();
    let down = |km: f64| 12.0 / (12.0 + 8_760_000.0 / (3.0 * km));
    for (second, flag) in [("B,A", ""), ("A,B", ""), ("A,B", "--merge-parallel")] {
        folder.write("l.csv", format!("id,from,to,length,existing\nnorth,A,B,100,yes\nsouth,{second},400,yes\n"));
        let rates = "--failures-per-1000km 3 --repair-hours 12";
        let answer = folder.run(&format!("reliability l.csv {rates} {flag} --json")).json();
        assert!((number(&answer["unreliability"]) / (down(100.0) * down(400.0)) - 1.0).abs() < 1e-9, "{second} {flag}");
    }
}

#[test]
fn a_merged_link_in_a_design_stands_for_all_its_strands() {
    let folder = Folder::new();
    folder.write("l.csv", "id,from,to,cost\nx,A,B,5\ny,A,B,7\n");
    folder.run("solve l.csv --requirement 1 --merge-parallel -o d.csv").ok();
    assert_eq!(folder.run("check l.csv d.csv --requirement 1 --json").json()["cost"], 12.0);
}
