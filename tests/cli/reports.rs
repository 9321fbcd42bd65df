//! Reports, exports, and the docs' example.

mod browser;
mod latex;
mod sensitivity;

use crate::support::*;

#[test]
fn a_report_has_every_part_and_needs_only_the_results_file() {
    let config = SMALL
        .replace("terminal_percent = [30, 50]", "terminal_percent = 30\nrequirement_mix = ['100-0-0', '65-25-10']")
        + "node_reliability = [0.99, 0.6]";
    let folder = Folder::with_config(&config);
    folder.run("run c.toml").ok();
    std::fs::remove_file(folder.path("c.toml")).unwrap();
    assert_eq!(folder.run("report small.h5 --figure-dir figures").ok().stdout, "small.html\n");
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
        "Cost surfaces",
        "Threshold lines",
        "Best cost against iterations",
        "Provenance",
    ];
    parts.iter().for_each(|part| assert!(page.contains(part), "{part}"));
    assert!(!page.contains("src=") && !page.contains("<script"));
    assert!(page.find("Findings") < page.find("<table") && !page.contains("partial") && !page.contains("Cut to fit"));
    let files: Vec<_> = std::fs::read_dir(folder.path("figures")).unwrap().flatten().collect();
    assert_eq!(files.len(), page.matches("<svg").count());
    for file in files {
        let svg = std::fs::read_to_string(file.path()).unwrap();
        let mut reader = quick_xml::Reader::from_str(&svg);
        while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
        assert!(svg.starts_with("<svg") && svg.contains("xmlns=\"http://www.w3.org/2000/svg\""));
    }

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
fn every_form_of_report_says_when_results_are_partial_or_decided_by_the_clock() {
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml --shard 0/2 --output s.h5").ok();
    folder.write(
        "c.toml",
        SMALL.replace("effort = 0.02\niterations = 6", "effort = 1000\niterations = 1\ntime_limit = 0.05"),
    );
    folder.run("run c.toml --output t.h5");
    for (file, notice) in [("s", "partial: they hold 12 of 24 planned iterations"), ("t", "The clock decided")] {
        for form in ["html", "md", "tex"] {
            folder.run(&format!("report {file}.h5 --output r.{form}")).ok();
            assert!(folder.read(&format!("r.{form}")).contains(notice), "{file} as {form}");
        }
    }
}

#[test]
fn what_says_nothing_is_left_out() {
    let folder = Folder::with_config(
        "[[instances]]\ngenerate = { nodes = 8 }\n[search]\nalgorithm = 'grasp-vnd'\niterations = 1",
    );
    folder.run("run c.toml --output r.h5").ok();
    folder.run("report r.h5").ok();
    let page = folder.read("r.html");
    assert!(page.contains(&format!("costs {} for points8-s0", folder.numbers("r.h5", "designs/cost")[0])));
    // Whether one iteration has a trace worth drawing depends on the clock.
    assert_eq!(page.matches("<svg").count(), 1 + usize::from(page.contains("<h2>Best cost against time")));
    for part in ["Algorithms compared", "over the threshold", "Mean R", "Mean variance", "Failed tasks", "Sensitivity"]
    {
        assert!(!page.contains(part), "{part}");
    }
}

#[test]
fn a_long_table_keeps_all_searches_of_its_problems_and_says_that_it_is_cut() {
    let folder = Folder::with_config(
        "[[instances]]\ngenerate = { nodes = 4 }\nnode_cost = { from = 1, to = 120, step = 1 }\n\
         [search]\nalgorithm = 'grasp-vnd'\nk = [1, 2, 3]\niterations = 1",
    );
    folder.run("run c.toml --output r.h5").ok();
    folder.run("report r.h5 --figures 2").ok();
    let page = folder.read("r.html");
    assert!(page.contains("tables list 100 of the 120 problems") && page.contains("1 of the 120 problems"));
    for k in 1..=3 {
        assert_eq!(page.matches(&format!("<figcaption>grasp-vnd k={k}: ")).count(), 1);
        let table = page.split("<h3>Searches on each problem").nth(1).unwrap().split("</table>").next().unwrap();
        assert_eq!(table.matches(&format!(">grasp-vnd k={k}<")).count(), 100);
    }
}

#[test]
fn a_file_of_the_first_release_joins_a_new_one_and_the_mixed_builds_are_named() {
    let folder = Folder::new();
    folder.copy_in("tests/fixtures/v1-results.h5");
    folder.write("c.toml", SMALL);
    folder.run("run c.toml").ok();
    for form in ["html", "md", "tex", "html", "md", "tex"] {
        folder.run(&format!("report v1-results.h5 small.h5 --figure-dir figures --output r.{form}")).ok();
        assert!(folder.read(&format!("r.{form}")).contains("mixed from different builds"), "{form}");
    }
    assert!(!folder.run("compare small.h5").ok().stdout.contains("builds"));
}

#[test]
fn exports_have_the_times_and_their_cases_are_a_reference() {
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml").ok();
    folder.run("export small.h5 --output t").ok();
    let seconds = |name: &str| -> Vec<f64> {
        table(&folder.path(&format!("t/{name}.csv"))).iter().map(|row| row["seconds"].parse().unwrap()).collect()
    };
    let stored = folder.numbers("small.h5", "run/designs/seconds");
    assert_eq!(seconds("designs"), stored);
    assert_eq!(seconds("cases"), stored.chunks(6).map(|own| own.iter().sum()).collect::<Vec<f64>>());
    let mean_gap = |flags: &str| {
        folder.run(&format!("compare small.h5 --json {flags}")).json()["algorithms"][1]["mean_gap"].clone()
    };
    assert_eq!(mean_gap("--reference t/cases.csv"), mean_gap(""));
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
