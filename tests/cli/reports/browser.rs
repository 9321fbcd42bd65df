//! The page, as a real browser lays it out.

use serde_json::{Value, json};

use crate::support::*;

/// 150 cases: two searches on 75 problems.
const SWEEP: &str = r#"name = "sweep"
[[instances]]
generate = { nodes = 20, seed = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] }
[problem]
terminal_percent = 50
p_min = [0.8, 0.9, 0.95, 0.97, 0.98]
node_reliability = 0.99
link_reliability = 0.97
[search]
algorithm = ["auto", "grasp-vnd"]
effort = 0.02
iterations = 3
[sensitivity]
node_reliability = [0.9, 0.99, 0.999]
link_reliability = [0.9, 0.97, 0.999]
"#;

#[test]
fn the_first_screen_has_the_findings_and_every_comparison_has_both_searches() {
    let folder = Folder::with_config(SWEEP);
    folder.run("run c.toml").ok();
    folder.run("report sweep.h5").ok();
    let Some(seen) = folder.measure_in_browser("tests/cli/reports/measure.html") else { return };

    let first_screen = seen["first_screen"].as_str().unwrap();
    for words in
        ["auto beats grasp-vnd", "The mean gap", "Raising p_min", "30 of the 75 problems are drawn", "Mean gap %"]
    {
        assert!(first_screen.contains(words), "{words} is not in: {first_screen}");
    }
    assert_eq!((&seen["too_wide"], &seen["clipped"], &seen["overlapping"]), (&json!([]), &json!([]), &json!([])));
    for section in ["comparison", "front", "threshold", "reliability", "design", "time", "iterations"] {
        let groups = seen["groups"][section].as_array().unwrap();
        let has_both = |group: &Value| ["auto", "grasp-vnd"].iter().all(|name| group.as_str().unwrap().contains(name));
        assert!(groups.len() >= 4 && groups.iter().all(has_both), "{section}: {groups:?}");
    }
    assert_eq!(seen["groups"]["design"].as_array().unwrap().len(), 30);
}
