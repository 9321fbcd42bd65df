//! The page, as a real browser lays it out.

use serde_json::json;

use crate::support::*;

#[test]
fn the_first_screen_has_the_figures_and_the_legend_matches_the_map() {
    let folder = Folder::new();
    ["examples/spain.csv", "examples/spain-existing.csv"].iter().for_each(|file| folder.copy_in(file));
    let problem = "spain.csv --links spain-existing.csv --augment --link-reliability 0.999";
    let design = folder.run(&format!("solve {problem} --effort 0.01 --iterations 1 --json -o plan.html")).json();
    let Some(seen) = folder.measure_in_browser("tests/cli/plan_page/measure.html") else { return };

    let first_screen = seen["first_screen"].as_str().unwrap();
    for words in ["Network plan: spain", "Cost", "No path to the rest for 10 of 18 sites", "minutes down a year"] {
        assert!(first_screen.contains(words), "{words} is not in: {first_screen}");
    }
    assert_eq!(json!([seen["outside_files"], seen["too_wide"], seen["unreadable"]]), json!([0, 0, []]));
    for name in ["Madrid", "A Coruña", "Málaga", "200 km at latitude 41°"] {
        assert!(seen["labels"].as_array().unwrap().contains(&json!(name)), "{name} is not in {}", seen["labels"]);
    }
    let (new, existing) = (&seen["link_kinds"][0], &seen["link_kinds"][1]);
    let built = design["links"].as_array().unwrap().len() - 7;
    assert_eq!(json!([new["name"], new["drawn"], existing["drawn"]]), json!(["new link", built, 7]));
    assert!(number(&new["width"]) > 2.0 * number(&existing["width"]));
}
