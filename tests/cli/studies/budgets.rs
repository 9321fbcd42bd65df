//! `time_budget`, and the record of when each cost was reached. They go by the stored seconds, and set no upper limit.

use super::TWO;
use crate::support::*;

const TIMED: &str = "name = 's'
[[instances]]
generate = { nodes = 14, seed = 1 }
terminal_percent = 60
node_cost = 3
[problem]
link_reliability = 0.95
p_min = [0.5, 0.95]
[[search]]
name = 'ours'
time_budget = 0.5
effort = 0.01
[[search]]
name = 'paper'
algorithm = 'grasp-vnd'
time_budget = 0.5
";

/// Each case has spent its budget, and began no iteration after that.
#[track_caller]
fn assert_spent(folder: &Folder, file: &str, budget: f64) {
    let (cases, seconds) = (folder.numbers(file, "designs/case"), folder.numbers(file, "run/designs/budget_seconds"));
    for (case, iterations) in folder.numbers(file, "cases/iterations").into_iter().enumerate() {
        let own: Vec<f64> = cases.iter().zip(&seconds).filter(|row| *row.0 == case as f64).map(|row| *row.1).collect();
        let (spent, last) = (own.iter().sum::<f64>(), own[own.len() - 1]);
        assert!(spent >= 0.989 * budget && spent - last < budget && own.len() as f64 == iterations, "{case}: {own:?}");
    }
    assert!(folder.numbers(file, "designs/stopped_by_clock").iter().all(|&flag| flag == 1.0));
}

#[test]
fn every_search_gets_its_time_and_comparisons_say_that_the_clock_decided() {
    let folder = Folder::with_config(TIMED);
    folder.run("run c.toml").ok();
    assert_spent(&folder, "s.h5", 0.5);
    folder.run("run c.toml").exits(0, "up to date");
    let ran = folder.run("compare s.h5").ok();
    let shown = ran.stdout + &ran.stderr;
    assert!(
        shown.contains("The clock decided 4 of 4") && !shown.contains("partial") && !shown.contains("iterations="),
        "{shown}"
    );
    folder.write("c.toml", format!("{TIMED}iterations = 3"));
    folder.run("run c.toml").exits(2, "either `iterations` or `time_budget`");
}

#[test]
fn a_killed_run_goes_on_with_the_time_that_is_left() {
    let folder = Folder::with_config(&format!("{TWO}[reliability]\nmethod = 'rvr'\nreplications = 100"));
    let run = "run c.toml --set search.time_budget=2 --set instances.generate.nodes=9";
    let mut child = folder.survnet(run).start();
    folder.await_journal("s.h5", 15_000);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.run("status s.h5 --json --snapshot early.h5").json()["state"], "stopped");
    folder.run(run).exits(0, "resuming");
    assert_spent(&folder, "s.h5", 2.0);
    let [early, all] = ["early.h5", "s.h5"].map(|file| folder.numbers(file, "run/designs/budget_seconds"));
    assert!(!early.is_empty() && all.starts_with(&early) && all.len() <= 200);
    folder.run(&format!("{run} --set sensitivity.link_reliability=0.5,0.9,0.99")).exits(0, "judged anew");
    assert_eq!(folder.numbers("s.h5", "run/designs/budget_seconds"), all);
}

#[test]
fn shards_take_whole_cases_and_merge() {
    let folder = Folder::with_config(TWO);
    for shard in 0..3 {
        folder.run(&format!("run c.toml --set search.time_budget=0.2 --shard {shard}/3 --output {shard}.h5")).ok();
    }
    folder.run("merge 0.h5 1.h5 2.h5 --output s.h5").ok();
    assert_spent(&folder, "s.h5", 0.2);
    folder.run("run c.toml --set search.time_budget=0.2").exits(0, "up to date");
    folder.run("report 0.h5 1.h5 2.h5 --output s.md").ok();
    assert!(!folder.read("s.md").contains("partial"));
}

#[cfg(feature = "mpi")]
#[test]
fn ranks_share_the_cases() {
    let folder = Folder::with_config(TWO);
    folder.mpirun(2, "run c.toml --set search.time_budget=0.3 --threads 1").run().ok();
    assert_spent(&folder, "s.h5", 0.3);
}

#[test]
fn a_trace_falls_to_its_designs_cost() {
    let folder = Folder::with_config(
        "[[instances]]\ngenerate = { nodes = 60 }\nterminal_percent = 50\nlink_reliability = 0.95\np_min = 0.5
        [[instances]]\ngenerate = { nodes = 60 }\nterminal_percent = 50\nrequirement = [1, 2]
        [[instances]]\ngenerate = { nodes = 60 }\nproblem = 'ring'
        [[instances]]\ngenerate = { kind = 'hops', nodes = 12 }\nmax_hops = 3
        [search]\nalgorithm = ['auto', 'grasp-vnd']\nskip_unsupported = true\neffort = 0.05\niterations = 1",
    );
    folder.run("run c.toml").ok();
    let column = |name: &str| folder.numbers("c.h5", name);
    let (designs, seconds, costs) =
        (column("run/traces/design"), column("run/traces/seconds"), column("run/traces/cost"));
    for (design, (cost, time)) in column("designs/cost").into_iter().zip(column("run/designs/seconds")).enumerate() {
        let own =
            designs.partition_point(|&own| own < design as f64)..designs.partition_point(|&own| own <= design as f64);
        let (seconds, costs) = (&seconds[own.clone()], &costs[own]);
        assert!(seconds.is_sorted() && seconds.last() <= Some(&time), "{design}: {seconds:?}");
        assert!(costs.is_sorted_by(|a, b| a > b) && costs.last() == Some(&cost), "{design}: {costs:?}");
    }
    assert!(costs.len() >= column("designs/cost").len() + 4);
    assert_eq!(super::rows(&folder, "c.h5", "traces").len(), costs.len());
    let compared = folder.run("compare c.h5 --where search=auto --where p_min=0.5 --json").json();
    let times = compared["algorithms"][0]["gap_against_time"].as_array().unwrap().iter().map(|point| number(&point[0]));
    assert_eq!(times.collect::<Vec<_>>(), seconds[..designs.partition_point(|&design| design == 0.0)]);
}
