//! Files that released versions wrote. Every later version must open them, so they are never rewritten.

use std::collections::BTreeMap;

use crate::support::*;

type Rows = Vec<BTreeMap<String, String>>;

/// The columns in which two files may differ for the same design.
const OF_THE_FILE: [&str; 5] = ["link_offset", "seconds", "sampling_ranks", "build", "trace_count"];

/// The configs of `tests/fixtures/v1`, their inputs, and what the first release made of them.
pub fn with_stored_runs() -> Folder {
    let (folder, fixtures) = (Folder::new(), format!("{PROJECT}/tests/fixtures/v1"));
    folder.command("cp").args(["-r", &format!("{fixtures}/."), "."]).run().ok();
    zip::ZipArchive::new(std::fs::File::open(folder.path("stored.zip")).unwrap())
        .unwrap()
        .extract(folder.path(""))
        .unwrap();
    folder
}

fn exported(folder: &Folder, file: &str, name: &str) -> Rows {
    folder.run(&format!("export {file} --table {name} --output {file}-tables")).ok();
    table(&folder.path(&format!("{file}-tables/{name}.csv")))
}

/// By case and iteration: the design's row, and its links.
fn designs(folder: &Folder, file: &str) -> BTreeMap<(String, String), Rows> {
    let links = exported(folder, file, "links");
    let whole = |mut row: BTreeMap<String, String>| {
        let number = row.remove("design");
        row.retain(|name, value| !OF_THE_FILE.contains(&name.as_str()) && !value.is_empty());
        let own = links.iter().filter(|link| link.get("design") == number.as_ref()).cloned();
        let own = own.map(|link| link.into_iter().filter(|cell| cell.0 != "design").collect());
        ((row["case"].clone(), row["iteration"].clone()), [row].into_iter().chain(own).collect())
    };
    exported(folder, file, "designs").into_iter().map(whole).collect()
}

/// How many designs the first release made.
fn kept(folder: &Folder, file: &str) -> usize {
    folder.run(&format!("status {file} --json")).json()["builds"]["0.1.0"].as_u64().unwrap_or(0) as usize
}

fn check_stored_run(name: &str) {
    let folder = with_stored_runs();
    let (config, whole) = (format!("{name}.toml"), format!("{name}.whole.h5"));
    let status = i32::from(name == "unreachable");
    let run = |arguments: &str, message: &str| folder.run(arguments).exits(status, message);
    let stored = designs(&folder, &whole);
    let assert_holds = |file: &str, part: &BTreeMap<_, Rows>| {
        let all = designs(&folder, file);
        part.iter().for_each(|(key, design)| assert_eq!(all.get(key), Some(design), "{file}"));
    };

    // Every column survives, but for the codes, whose names are compared.
    folder.run(&format!("report {whole}")).ok();
    folder.run(&format!("export {whole} --design 0 --output design.svg")).ok();
    folder.run(&format!("status {whole} --snapshot copy.h5")).ok();
    let copy = folder.content("copy.h5");
    for (column, bits) in folder.content(&whole) {
        assert!(
            ["/manifest", "/moves/move"].contains(&column.as_str()) || copy.get(&column) == Some(&bits),
            "{column}"
        );
    }
    assert_eq!(exported(&folder, "copy.h5", "moves"), exported(&folder, &whole, "moves"));
    run(&format!("merge {name}.1.h5 {name}.0.h5 --output merged.h5"), "");
    folder.assert_same("merged.h5", "copy.h5");

    // The journal gives the release's own verdicts and values.
    let stopped = format!("{name}.stopped.h5");
    let before = folder.run(&format!("status {stopped} --json --snapshot so-far.h5")).json();
    let so_far = designs(&folder, "so-far.h5");
    assert!(!so_far.is_empty() && number(&before["remaining"]) > 0.0, "{before}");
    assert_holds(&whole, &so_far);
    if name == "exact" && !cfg!(feature = "highs") {
        return;
    }
    run(&format!("run {config} --output {stopped}"), "resuming");
    assert_holds(&stopped, &so_far);
    assert_eq!(kept(&folder, &stopped), so_far.len() + number(&before["sampling"]) as usize);
    assert_eq!(designs(&folder, &stopped).len(), stored.len());

    // Today's build deals the same iterations to a shard, and the papers' methods find the same designs from them.
    if name != "last-bit" {
        folder.run(&format!("run {config} --shard 1/2 --output new.1.h5")).exits(status, "");
        run(&format!("merge {name}.0.h5 new.1.h5 --output mixed.h5"), "different builds");
        let algorithms = exported(&folder, &whole, "cases");
        for (key, design) in designs(&folder, "mixed.h5") {
            let algorithm = &algorithms[key.0.parse::<usize>().unwrap()]["algorithm"];
            let ends = |rows: &Rows| {
                rows[1..].iter().map(|link| [&link["u"], &link["v"]].map(String::clone)).collect::<Vec<_>>()
            };
            if algorithm.starts_with("grasp") || algorithm.starts_with("ring") {
                assert_eq!(ends(&design), ends(&stored[&key]), "{algorithm}");
            }
        }
    }

    run(&format!("run {config} --output {whole}"), if status == 0 { "up to date" } else { "resuming" });
    folder.write(&config, folder.read(&config).replace("iterations = 3", "iterations = 4"));
    run(&format!("run {config} --output {whole}"), "different builds");
    assert_holds(&whole, &stored);
    assert_eq!(kept(&folder, &whole), stored.len());
    run(&format!("run {config} --output {whole}"), if status == 0 { "up to date" } else { "resuming" });
}

macro_rules! stored_runs {
    ($($test:ident: $name:literal,)*) => {$(
        #[test]
        fn $test() {
            check_stored_run($name);
        }
    )*};
}

stored_runs! {
    version_1_runs_of_the_heuristics_go_on: "algorithms",
    version_1_runs_of_rings_go_on: "rings",
    version_1_runs_of_exact_methods_go_on: "exact",
    version_1_runs_on_every_format_go_on: "formats",
    version_1_runs_on_the_globe_go_on: "geographic",
    version_1_runs_whose_ids_depend_on_the_systems_sine_go_on: "last-bit",
    version_1_runs_with_failures_go_on: "unreachable",
}

fn with_version_1() -> Folder {
    let folder = Folder::new();
    ["v1.toml", "v1-results.h5", "v1-stopped.h5.journal", "v1-design.json", "v1/inputs/sites.csv"]
        .iter()
        .for_each(|name| folder.copy_in(&format!("tests/fixtures/{name}")));
    folder
}

#[test]
fn a_version_1_journal_keeps_its_designs_and_samples_the_unfinished_ones_anew() {
    let folder = with_version_1();
    let status = folder.run("status v1-stopped.h5 --json").json();
    let (done, sampling) = (number(&status["done"]) as usize, number(&status["sampling"]) as usize);
    assert!(done > 0 && sampling > 0, "{status}");
    folder.run("run v1.toml --output v1-stopped.h5").exits(0, "resuming");
    for column in ["designs/cost", "designs/accepted", "links/u_row", "links/v_row"] {
        assert_eq!(folder.numbers("v1-stopped.h5", column), folder.numbers("v1-results.h5", column), "{column}");
    }
    folder.run("run v1.toml --output new.h5").ok();
    let [resumed, old, new] =
        ["v1-stopped.h5", "v1-results.h5", "new.h5"].map(|file| folder.numbers(file, "evaluations/reliability"));
    assert_eq!(resumed, [&old[..2 * done], &new[2 * done..]].concat());
    assert_eq!(kept(&folder, "v1-stopped.h5"), done + sampling);
}

#[test]
fn a_version_1_design_passes_the_check() {
    let folder = with_version_1();
    let stored: serde_json::Value = serde_json::from_str(&folder.read("v1-design.json")).unwrap();
    assert_eq!(folder.run("check sites.csv v1-design.json --json").json()["cost"], stored["cost"]);
}
