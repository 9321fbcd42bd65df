//! Reports, exports, and the docs' example.

use crate::support::*;

#[test]
fn a_report_has_every_part_and_needs_only_the_results_file() {
    let config = SMALL
        .replace("terminal_percent = [30, 50]", "terminal_percent = 30\nrequirement_mix = ['100-0-0', '65-25-10']")
        + "node_reliability = [0.99, 0.95]";
    let folder = Folder::with_config(&config);
    folder.run("run c.toml").ok();
    std::fs::remove_file(folder.path("c.toml")).unwrap();
    assert_eq!(folder.run("report small.h5").ok().stdout, "small.html\n");
    let page = folder.read("small.html");
    let parts = [
        "Effectiveness",
        "by link reliability",
        "by node reliability",
        "by connectivity mix",
        "Algorithms compared",
        "critical link",
        "Cost against reliability",
        "Sensitivity",
        "Best cost against iterations",
        "Provenance",
    ];
    assert!(parts.iter().all(|part| page.contains(part)) && !page.contains("src=") && !page.contains("<script"));
    assert_eq!(page.matches("<svg").count(), 4 + 2 + 4 + 2);

    folder.run("report small.h5 --output t.md --threshold 0.99").ok();
    let over = folder
        .numbers("small.h5", "evaluations/reliability")
        .iter()
        .step_by(4)
        .take(6)
        .filter(|&&value| value >= 0.99)
        .count();
    assert!(
        folder.read("t.md").contains(&format!("algorithm=grasp-vnd | {:.0} | 0 |", 100.0 * over as f64 / 6.0)),
        "{}",
        folder.read("t.md")
    );
    folder.run("report small.h5 --output t.tex").ok();
    assert!(folder.read("t.tex").contains("\\%IVND"));
}

#[test]
fn hostile_names_stay_text_and_a_network_without_coordinates_is_drawn() {
    let folder = Folder::with_config(
        "name = '<script>x</script>'\noutput = 'r.h5'\n[[instances]]\nfile = 'l.csv'\nname = '=cmd|<img>'\n[search]\nalgorithm = ['auto', 'grasp-vnd']\niterations = 2",
    );
    folder.write("l.csv", "from,to,cost,reliability\n<script>,=1+1,1,0.9\n=1+1,@c,2,0.9\n@c,<script>,3,0.9\n");
    folder.run("run c.toml").ok();
    folder.run("report r.h5").ok();
    let page = folder.read("r.html");
    assert!(
        !page.contains("<script") && !page.contains("<img") && page.contains("&lt;script&gt;") && !page.contains("NaN")
    );
    folder.run("export r.h5").ok();
    let links = table(&folder.path("r-tables/links.csv"));
    assert_eq!((links.len(), &links[11]["design"][..], &links[0]["v"][..]), (12, "3", "'=1+1"));
    assert_eq!(table(&folder.path("r-tables/cases.csv"))[0]["instance"], "'=cmd|<img>");
}

#[test]
fn the_h5py_and_pandas_example_in_the_docs_runs() {
    let Some(python) = python_with("h5py, pandas") else { return };
    let docs = std::fs::read_to_string(format!("{PROJECT}/docs/results.md")).unwrap();
    let example = docs.split("```python\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml --output demo.h5").ok();
    let printed = folder.command(python).args(["-c", example]).run().ok().stdout;
    assert!(printed.contains(&format!("{:.1}", folder.numbers("demo.h5", "cases/best_cost")[1])), "{printed}");
}
