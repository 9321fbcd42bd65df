//! Verdicts and reliabilities on networks where a false claim is easy to make.

use serde_json::Value;

use crate::support::*;

fn with_files(names: &[&str]) -> Folder {
    let folder = Folder::new();
    names.iter().for_each(|name| folder.copy_in(&format!("tests/claims/{name}")));
    folder
}

/// The answer of a `check` that does not accept the design.
#[track_caller]
fn rejection(folder: &Folder, arguments: &str) -> Value {
    let answer: Value =
        serde_json::from_str(&folder.run(&format!("check {arguments} --json")).exits(1, "").stdout).unwrap();
    assert_eq!(answer["feasible"], false);
    answer
}

#[test]
fn a_design_with_hundreds_of_equal_cuts_is_not_accepted_over_its_limit() {
    // Each of the 250 nodes is cut off with chance 1e-9.
    let folder = with_files(&["cubic250.csv"]);
    let check = "cubic250.csv cubic250.csv --link-reliability 0.999 --p-min";
    let answer = rejection(&folder, &format!("{check} 0.99999978"));
    assert_eq!(answer["verdict"], "infeasible");
    assert!((2.5e-7..2.6e-7).contains(&number(&answer["unreliability"])), "{answer}");
    assert_eq!(folder.run(&format!("check {check} 0.99999973 --json")).json()["verdict"], "feasible");
}

#[test]
fn the_error_of_plain_rvr_certifies_nothing() {
    // The unreliability is 2.6e-9.
    let folder = with_files(&["prism50.csv", "prism50.json"]);
    let check = "prism50.csv prism50.json --terminals a0,a25 --link-reliability 0.999 --p-min 0.9999999978";
    assert_eq!(rejection(&folder, &format!("{check} --method rvr"))["verdict"], "undecided");
    assert_eq!(rejection(&folder, check)["verdict"], "infeasible");
}

#[test]
fn too_few_replications_leave_the_verdict_undecided_and_without_a_count_sampling_goes_on() {
    // The reliability is 0.995814.
    let folder = Folder::new();
    folder.write("k4.csv", "from,to,cost\n1,2,1\n1,3,1\n1,4,1\n2,3,1\n2,4,1\n3,4,1\n");
    let check = "k4.csv k4.csv --link-reliability 0.9 --method crude --p-min";
    assert_eq!(rejection(&folder, &format!("{check} 0.9958 --replications 10000"))["verdict"], "undecided");
    let answer = folder.run(&format!("check {check} 0.9957 --json")).json();
    assert!(answer["verdict"] == "feasible" && number(&answer["replications"]) > 1e6, "{answer}");
}

#[test]
fn a_wide_network_in_which_nothing_fails_is_exact() {
    let folder = with_files(&["hubs30.csv", "hubs30.json"]);
    let answer = folder.run("check hubs30.csv hubs30.json --p-min 0.999999 --json").json();
    assert!(answer["feasible"] == true && answer["method"] == "exact", "{answer}");
}

#[test]
fn networks_of_small_treewidth_are_exact() {
    for (name, truth, tolerance) in [
        ("hubs24.csv", 2.4e-5, 5e-4),
        ("ktree3_1000.csv", 5.715596526762e-4, 1e-9),
        ("ktree4_500.csv", 2.907431710159e-6, 1e-9),
    ] {
        let answer = with_files(&[name]).run(&format!("reliability {name} --link-reliability 0.99 --json")).json();
        assert_eq!(answer["method"], "exact");
        assert!((number(&answer["unreliability"]) / truth - 1.0).abs() < tolerance, "{name}: {answer}");
    }
}

#[test]
fn common_failures_get_crude_sampling() {
    let answer = with_files(&["honey2000.csv"]).run("reliability honey2000.csv --link-reliability 0.965 --json").json();
    assert!(answer["method"] == "crude" && number(&answer["std_error"]) < 1e-3, "{answer}");
}

#[test]
fn an_existing_link_is_free_but_its_upgrade_is_not() {
    let folder = Folder::new();
    folder.write("l.csv", "from,to,cost,existing,reliability\na,b,100,yes,0.5\nb,c,90,yes,0.5\na,c,7,no,0.5\n");
    let algorithms = if cfg!(feature = "highs") { &["auto", "exact"][..] } else { &["auto"] };
    for algorithm in algorithms {
        let problem = "l.csv --disjoint edge --max-hops 2 --upgrade-factor 3 --p-min 1";
        let answer = folder.run(&format!("solve {problem} --algorithm {algorithm} --json")).json();
        assert_eq!(number(&answer["cost"]), 3.0 * 7.0 + 2.0 * 90.0, "{algorithm}");
    }
    folder.write("unpriced.csv", "from,to,cost,existing\na,b,,yes\nb,c,1,no\n");
    folder.run("solve unpriced.csv --disjoint edge --max-hops 2 --upgrade-factor 3").exits(2, "has no cost");
}

#[test]
fn existing_links_stay_and_the_nodes_on_them_are_paid_for_anyway() {
    // As s is paid for, the way through it replaces the link a-b, which is cheaper than s.
    let folder = Folder::new();
    folder.write("s.csv", "id,terminal,cost\na,yes,0\nb,yes,0\nc,yes,0\ns,no,5\n");
    folder.write("l.csv", "from,to,cost,existing\na,b,4,no\nb,c,4,no\na,c,4,no\na,s,1,yes\ns,b,1,yes\n");
    let searches = ["", "--algorithm grasp-vnd", "--algorithm exact", "--lower-bound"];
    for search in &searches[..if cfg!(feature = "highs") { 4 } else { 2 }] {
        let answer = folder.run(&format!("solve s.csv --links l.csv {search} --json")).json();
        assert_eq!(answer["links"], serde_json::json!([["a", "c"], ["a", "s"], ["b", "c"], ["b", "s"]]), "{search}");
        assert_eq!(number(&answer["cost"]), 13.0);
        assert!(answer["lower_bound"].as_f64().is_none_or(|bound| (bound - 13.0).abs() < 1e-6), "{answer}");
    }
}

#[test]
fn a_failed_search_says_whether_that_is_proven() {
    let folder = Folder::new();
    folder.copy_in("examples/spain.csv");
    folder.write("path.csv", "from,to,cost\na,b,1\nb,c,1\n");
    folder.run("solve path.csv").exits(1, "proven impossible");
    let filtered = "solve spain.csv --link-reliability 0.9 --p-min 0.9999 --algorithm grasp-vnd";
    folder.run(&format!("{filtered} --iterations 2")).exits(1, "none found");
    folder.run(&format!("{filtered} --time-limit 0.3")).exits(1, "out of time");
}

#[test]
fn check_counts_the_existing_links_that_a_design_leaves_out() {
    let folder = Folder::new();
    folder.write("l.csv", "from,to,cost,existing\na,b,4,no\nb,c,4,yes\na,c,4,yes\n");
    folder.write("new.csv", "from,to\na,b\n");
    folder.run("check l.csv new.csv").exits(0, "leaves out existing links");
}

#[cfg(feature = "highs")]
#[test]
fn a_sampler_does_not_undo_a_proof() {
    let folder = Folder::new();
    folder.write("k4.csv", "from,to,cost\n1,2,1\n1,3,1\n1,4,1\n2,3,1\n2,4,1\n3,4,1\n");
    let solve =
        "solve k4.csv --link-reliability 0.9 --p-min 0.9958 --algorithm exact --method crude --replications 10000";
    assert_eq!(folder.run(&format!("{solve} --json")).json()["optimal"], true);
}
