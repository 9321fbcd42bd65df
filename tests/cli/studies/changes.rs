//! Changing one's mind costs no finished work.

use super::{TWO, column};
use crate::support::*;

fn run(folder: &Folder, arguments: &str, message: &str) -> Ran {
    folder.run(&format!("run c.toml {arguments}")).exits(0, message)
}

/// A design that is searched again would have another time.
fn search_times(folder: &Folder, file: &str) -> Vec<f64> {
    let mut times = folder.numbers(file, "run/traces/seconds");
    times.sort_by(f64::total_cmp);
    times
}

#[test]
fn what_leaves_the_config_is_kept_until_it_is_pruned() {
    let folder = Folder::with_config(TWO);
    run(&folder, "", "");
    let (times, less) = (search_times(&folder, "s.h5"), "--set instances.generate.nodes=12 --set search.iterations=4");
    run(&folder, less, "12 iterations are done, and 0 are left").exits(0, "no longer asks for 8 of the designs");
    run(&folder, less, "up to date");
    assert_eq!(folder.numbers("s.h5", "cases/retired"), [0.0, 1.0]);
    assert_eq!(folder.run("status s.h5 --json").json()["state"], "finished");
    folder.run("report s.h5 --output s.md").ok();
    assert!(folder.read("s.md").contains("8 designs that the config no longer asks for"));

    run(&folder, "", "12 iterations are done, and 0 are left");
    assert_eq!(search_times(&folder, "s.h5"), times);
    run(&folder, "--output clean.h5", "");
    folder.assert_same("clean.h5", "s.h5");

    let preview = |flags: &str| run(&folder, &format!("{flags} --dry-run"), "").stdout;
    let shown = preview(&format!("{less} --prune"));
    let drops: Vec<&str> = shown.split_once("drops ").unwrap().1.lines().map(str::trim).collect();
    assert!(
        drops.len() == 2 && drops[0].starts_with("2 designs of ") && drops[1].starts_with("6 designs of "),
        "{shown}"
    );
    assert!(preview(less).contains("4 iterations (4 done already)") && !preview(less).contains("drops"));
    assert!(preview("--prune").ends_with("drops        nothing\n"));
    run(&folder, &format!("{less} --prune"), "4 iterations are done, and 0 are left");
    run(&folder, &format!("{less} --output clean.h5 --fresh"), "");
    folder.assert_same("clean.h5", "s.h5");
}

#[test]
fn seeds_and_searches_come_and_go() {
    let folder = Folder::with_config(TWO);
    run(&folder, "", "");
    run(&folder, "--set seeds.master=2,1", "12 iterations are done, and 12 are left");
    let both = folder.numbers("s.h5", "designs/construction_cost");
    run(&folder, "--set seeds.master=2 --set search.k=3,5", "24 iterations are done, and 12 are left");
    let labels: std::collections::BTreeSet<_> = column(&folder, "s.h5", "cases", "label").into_iter().collect();
    assert_eq!(labels.len(), 6);
    run(&folder, "--set seeds.master=2,1 --prune", "24 iterations are done, and 0 are left");
    assert_eq!(folder.numbers("s.h5", "designs/construction_cost"), both);
    run(&folder, "--set seeds.master=2,1 --fresh", "");
    assert_eq!(folder.numbers("s.h5", "designs/construction_cost"), both);
}

#[test]
fn new_scenarios_are_judged_without_a_search_by_any_method() {
    for method in ["", "[reliability]\nmethod = 'rvr'\nreplications = 300"] {
        let folder = Folder::with_config(&format!("{TWO}{method}"));
        run(&folder, "", "");
        let (times, wider) = (search_times(&folder, "s.h5"), "--set sensitivity.link_reliability=0.8,0.9,0.99");
        // With a case that is only kept, and a stop before the sampling.
        let stopped = folder.run(&format!("run c.toml {wider} --set instances.generate.nodes=9 --wall-time 0"));
        assert!(matches!(stopped.status, Some(0 | 75)));
        run(&folder, &format!("{wider} --set instances.generate.nodes=9"), "");
        run(&folder, wider, "12 iterations are done, and 0 are left");
        assert_eq!(search_times(&folder, "s.h5"), times);
        run(&folder, &format!("{wider} --output clean.h5"), "");
        folder.assert_same("clean.h5", "s.h5");

        run(&folder, "--set sensitivity.node_reliability=0.9,1", "no longer asks for 3 of the scenarios");
        assert_eq!(folder.numbers("s.h5", "evaluations/reliability").len(), 12 * 7);
        folder.run("report s.h5").ok();
        assert!(run(&folder, "--prune --dry-run", "").stdout.ends_with("drops        5 scenarios\n"));
        run(&folder, "--prune", "judged anew");
        assert_eq!(
            (folder.numbers("s.h5", "evaluations/reliability").len(), search_times(&folder, "s.h5")),
            (12 * 2, times)
        );
    }
}

#[test]
fn an_unfinished_run_can_be_cut_down_and_given_other_scenarios() {
    let folder = Folder::with_config(&format!("{TWO}[reliability]\nmethod = 'rvr'\nreplications = 300"));
    let child = folder.survnet("run c.toml --set search.iterations=1000000 --threads 1").start();
    folder.await_journal("s.h5", 60_000);
    signal(child.id(), libc::SIGTERM);
    finish(child).exits(75, "");
    let status = folder.run("status s.h5 --json").json();
    let found = (number(&status["done"]) + number(&status["sampling"])) as usize;
    let dropped = number(&status["done"]) as usize - 6;
    let shown = run(&folder, "--prune --dry-run", "").stdout;
    assert!(shown.contains("(6 done already)") && shown.contains(&format!("drops        {dropped} design")), "{shown}");
    let wider = "--set sensitivity.link_reliability=0.8,0.9,0.99";
    run(&folder, wider, "judged anew");
    let kept = folder.numbers("s.h5", "evaluations/reliability");
    assert!(found > 6 && kept.len() == 3 * (found + 6), "{found} {}", kept.len());
    run(
        &folder,
        &format!("{wider} --output clean.h5 --set search.iterations={found} --set instances.generate.nodes=9"),
        "",
    );
    assert_eq!(kept[..3 * found], folder.numbers("clean.h5", "evaluations/reliability"));
}

#[test]
fn shards_keep_their_surplus_through_a_merge() {
    let folder = Folder::with_config(TWO);
    for edit in ["", "--set instances.generate.nodes=12 --set search.iterations=1"] {
        (0..2).for_each(|shard| _ = run(&folder, &format!("{edit} --shard {shard}/2 --output {shard}.h5"), ""));
        folder.run("merge 0.h5 1.h5 --output merged.h5").ok();
        assert_eq!(folder.numbers("merged.h5", "designs/cost").len(), 12);
    }
}

#[test]
fn an_edited_input_is_replaced_only_on_request() {
    let folder = Folder::with_config(&TWO.replace("generate = { nodes = [9, 12], seed = 1 }", "file = '*.tsp'"));
    let generate =
        |name: &str, seed: u8| folder.run(&format!("generate --nodes 9 --seed {seed} --output {name}.tsp")).ok();
    [("a", 1), ("b", 2)].into_iter().for_each(|(name, seed)| drop(generate(name, seed)));
    run(&folder, "", "");
    generate("b", 3);
    folder.run("run c.toml").exits(2, "the input file b.tsp changed (--prune");
    run(&folder, "--prune", "6 iterations are done, and 6 are left");
    std::fs::remove_file(folder.path("a.tsp")).unwrap();
    run(&folder, "", "12 iterations are done, and 0 are left");
    folder.run("export s.h5 --case 1 --output a.svg").ok();
}

#[test]
fn a_comparison_is_of_the_study_that_the_config_now_asks_for() {
    let folder = Folder::with_config(TWO);
    let searches = |file: &str| {
        let answer = folder.run(&format!("compare {file} --json")).json();
        let own = |search: &serde_json::Value| (search["name"].clone(), search["mean_gap"].clone());
        answer["algorithms"].as_array().unwrap().iter().map(own).collect::<Vec<_>>()
    };
    let both = "--set search.algorithm=grasp-vnd,grasp-tree";
    run(&folder, both, "");
    for output in ["s.h5", "clean.h5"] {
        run(&folder, &format!("{both} --set instances.generate.nodes=12 --set search.iterations=2 -o {output}"), "");
    }
    assert_eq!(searches("s.h5").len(), 2);
    assert_eq!(searches("s.h5"), searches("clean.h5"));
}
