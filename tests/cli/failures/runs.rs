//! The failure model through `run`, the results file, `evaluate`, `export` and `report`.

use super::{assert_near, with_inputs};
use crate::support::*;

const CONFIG: &str = r#"
[[instances]]
file = "square.csv"
links = "cables.csv"
[problem]
risks = ["square-risks.csv", "square-flood.csv"]
terminal_reliability = 0.9999
failures_per_1000km = 20
repair_hours = 12
each_pair = true
disjoint = "edge"
[search]
effort = 0.02
iterations = 1
[sensitivity]
failures_per_1000km = [5, 50]
repair_hours = [4, 48]
"#;

#[test]
fn a_results_file_holds_all_that_its_designs_are_judged_by() {
    let folder = with_inputs();
    folder.write("cables.csv", "id,from,to\nab,A,B\nn,B,C\ns,B,C\ncd,C,D\ndc,C,D\nda,D,A\nab2,A,B\n");
    folder.write("c.toml", CONFIG.replace("\"edge\"", "\"edge\"\nrequirement = 3"));
    folder.run("run c.toml").ok();
    folder.run("evaluate c.h5 --repair-hours 100 -o later.h5").ok();
    assert_eq!(folder.numbers("c.h5", "cases/node_count"), [4.0, 4.0]);
    assert_eq!(folder.numbers("c.h5", "evaluations/repair_hours"), [4.0, 48.0].repeat(4));
    let [own, swept, later] = [("c.h5", "designs"), ("c.h5", "evaluations"), ("later.h5", "evaluations")]
        .map(|(file, group)| folder.numbers(file, &format!("{group}/unreliability")));
    for (case, risks) in ["square-risks.csv", "square-flood.csv"].into_iter().enumerate() {
        folder.run(&format!("export c.h5 --case {case} -o {case}.json")).ok();
        assert!(folder.read(&format!("{case}.json")).contains("parallel_links"));
        for (stored, rate, hours) in [(own[case], 20, 12), (swept[4 * case + 1], 5, 48), (later[case], 20, 100)] {
            let command = format!(
                "reliability square.csv --links cables.csv --design {case}.json --risks {risks} --each-pair --json \
                 --terminal-reliability 0.9999 --failures-per-1000km {rate} --repair-hours {hours}"
            );
            assert_near(stored, number(&folder.run(&command).json()["unreliability"]), 1e-6, &command);
        }
    }
    folder.run("report c.h5 -o report.html").ok();
    assert!(folder.read("report.html").contains("by failure rate and repair time"));
    folder.write("square-flood.csv", folder.read("square-flood.csv").replace("0.99", "0.9"));
    folder.run("run c.toml").exits(2, "square-flood.csv changed");
}

#[test]
fn a_run_that_merged_parallel_links_goes_on_that_way() {
    let folder = with_inputs();
    let config = "[[instances]]\nfile = 'multi.graphml'\nrequirement = 1\n[search]\niterations = 1\n";
    folder.write("c.toml", config.replace("[search]", "merge_parallel = true\n[search]"));
    folder.run("run c.toml").ok();
    folder.write("c.toml", config.replace("iterations = 1", "iterations = 2"));
    folder.run("run c.toml").exits(0, "parallel links are merged");
    assert_eq!(folder.numbers("c.h5", "designs/cost"), [51.0, 51.0]);
    folder.run("run c.toml --output new.h5").ok();
    assert_eq!(folder.numbers("new.h5", "designs/cost"), [2.0, 2.0]);
}
