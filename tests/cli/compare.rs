//! `survnet compare`.

use serde_json::{Value, json};

use crate::support::*;

/// Six instances and two searches, so that design 2i + s is that of search s on instance i.
const PAIRED: &str = r#"name = "paired"
[seeds]
master = 1
[[instances]]
generate = { nodes = 8, seed = [1, 2, 3, 4, 5, 6] }
[search]
algorithm = ["grasp-vnd", "grasp-tree"]
iterations = 1
"#;

fn run_config(folder: &Folder, config: &str, arguments: &str) {
    folder.write("c.toml", config);
    folder.run(&format!("run c.toml {arguments}")).ok();
}

fn overwrite(folder: &Folder, file: &str, column: &str, values: &[f64]) {
    let script = format!("import h5py\nwith h5py.File('{file}', 'r+') as file: file['{column}'][:] = {values:?}");
    folder.command(python_with("h5py").unwrap()).args(["-c", &script]).run().ok();
}

fn search<'a>(answer: &'a Value, name: &str) -> &'a Value {
    answer["algorithms"].as_array().unwrap().iter().find(|own| own["name"] == name).unwrap()
}

fn gaps(answer: &Value, name: &str) -> Vec<Value> {
    search(answer, name)["by_instance"].as_array().unwrap().iter().map(|own| own["gap"].clone()).collect()
}

#[test]
fn tests_and_intervals_agree_with_scipy() {
    let Some(python) = python_with("h5py, scipy") else { return };
    let script = format!("{PROJECT}/tests/cli/compare_scipy.py");
    assert_eq!(Folder::new().command(python).args([&script, SURVNET]).run().ok().stdout, "147 p-values agree\n");
}

#[test]
fn seeds_and_thresholds_of_one_instance_are_not_more_instances() {
    let folder = Folder::new();
    let config = "[[instances]]\ngenerate = { nodes = 25, seed = 1 }\n[problem]\nlink_reliability = 0.99\n\
                  p_min = [0.1, 0.2, 0.3, 0.4]\n[search]\nalgorithm = ['auto', 'grasp-tree']\neffort = 0.02\niterations = 1";
    for seed in 1..=2 {
        run_config(&folder, &format!("[seeds]\nmaster = {seed}\n{config}"), &format!("-o {seed}.h5"));
    }
    let answer = folder.run("compare 1.h5 2.h5 --json").json();
    let (auto, test) = (search(&answer, "auto"), &answer["tests"][0]);
    assert_eq!([&auto["runs"], &auto["instances"], &auto["interval"]], [&json!(8), &json!(1), &Value::Null]);
    assert_eq!([&test["wins"], &test["p_value"], &test["better"]], [&json!(1), &json!(1.0), &Value::Null]);
    assert!(folder.run("compare 1.h5 2.h5").ok().stdout.contains("too few to be sure"));
    assert_eq!(
        folder.run("compare 1.h5 2.h5 --where seed=2 --where p_min!=0.1 --json").json()["algorithms"][0]["runs"],
        3
    );
}

#[test]
fn files_are_joined_by_content_and_repeats_count_once() {
    let folder = Folder::new();
    let config = PAIRED.replace("iterations = 1", "iterations = 4");
    run_config(&folder, &config, "-o whole.h5");
    (0..2).for_each(|shard| run_config(&folder, &config, &format!("--shard {shard}/2 -o {shard}.h5")));
    run_config(&folder, &config.replace(", \"grasp-tree\"", ""), "-o vnd.h5");
    let respelled = config
        .replace("\"grasp-vnd\", ", "")
        .replace("[search]", "name = 'x'\nrequirement = 2\ndisjoint = 'node'\n[search]");
    run_config(&folder, &respelled, "-o tree.h5");
    let compare = |files: &str| folder.run(&format!("compare {files} --json")).json();
    let whole = compare("whole.h5");
    for files in ["1.h5 0.h5", "vnd.h5 tree.h5", "whole.h5 whole.h5", "0.h5 whole.h5", "0.h5 1.h5 vnd.h5 0.h5"] {
        let answer = compare(files);
        assert_eq!((&answer["tests"], &answer["partial"]), (&whole["tests"], &json!(false)), "{files}");
        assert_eq!(
            (gaps(&answer, "grasp-tree"), &answer["algorithms"][0]["runs"]),
            (gaps(&whole, "grasp-tree"), &json!(6))
        );
    }
    assert_eq!(compare("0.h5")["partial"], true);
    assert!(folder.run("compare 0.h5").ok().stdout.contains("partial: they hold 24 of 48 planned iterations"));

    run_config(&folder, &config.replace("nodes = 8", "nodes = 9").replace("\"grasp-vnd\", ", ""), "-o other.h5");
    folder.run("compare vnd.h5 other.h5").exits(2, "12 problems that no two searches have run");
}

#[test]
fn one_search_with_other_results_in_another_file_is_named_by_its_file() {
    let Some(_) = python_with("h5py") else { return };
    let folder = Folder::new();
    for name in ["old", "new"] {
        run_config(&folder, &PAIRED.replace(", \"grasp-tree\"", ""), &format!("-o {name}.h5"));
    }
    let cheaper: Vec<f64> = folder.numbers("new.h5", "designs/cost").iter().map(|cost| cost - 1.0).collect();
    overwrite(&folder, "new.h5", "designs/cost", &cheaper);
    let test = folder.run("compare old.h5 new.h5 --json").json()["tests"][0].clone();
    assert_eq!(
        [&test["better"], &test["b"], &test["p_value"]],
        [&json!("grasp-vnd (new)"), &json!("grasp-vnd (old)"), &json!(2.0 / 64.0)]
    );
}

#[test]
fn a_search_without_an_accepted_design_loses_and_has_no_gap() {
    let folder = Folder::new();
    let config = PAIRED.replace("\"grasp-tree\"]", "\"auto\"]\neffort = 0.02");
    run_config(&folder, &config.replace("[search]", "link_reliability = 0.9\np_min = 0.995\n[search]"), "");
    let answer = folder.run("compare paired.h5 --json").json();
    let vnd = search(&answer, "grasp-vnd");
    assert_eq!(
        [&vnd["solved"], &vnd["mean_gap"], &answer["tests"][0]["better"]],
        [&json!(0), &Value::Null, &json!("auto")]
    );
    folder.run("compare paired.h5 --figure-dir figures").ok();
    assert!(folder.read("figures/comparison-time-to-target.svg").contains("grasp-vnd (never)"));
}

#[test]
fn curves_follow_the_times_of_the_iterations() {
    let Some(_) = python_with("h5py") else { return };
    let folder = Folder::new();
    let config = PAIRED.replace(", 3, 4, 5, 6]", "]").replace(", \"grasp-tree\"", "");
    run_config(&folder, &config.replace("iterations = 1", "iterations = 3"), "");
    overwrite(&folder, "paired.h5", "designs/cost", &[150.0, 160.0, 100.0, 300.0, 250.0, 250.0]);
    overwrite(&folder, "paired.h5", "run/designs/seconds", &[1.0, 1.0, 2.0, 2.0, 1.0, 5.0]);
    folder.write("best.csv", "points8-s1,100\npoints8-s2,200\n");
    let answer = folder.run("compare paired.h5 --reference best.csv --json").json();
    let own = &answer["algorithms"][0];
    assert_eq!(own["gap_against_time"], json!([[2.0, 0.5], [3.0, 0.375], [4.0, 0.125]]));
    assert_eq!((&own["time_to_target"], &own["mean_seconds"]), (&json!([[4.0, 0.5]]), &json!(6.0)));
    let wider = folder.run("compare paired.h5 --reference best.csv --target-gap 0.25 --json").json();
    assert_eq!(wider["algorithms"][0]["time_to_target"], json!([[3.0, 0.5], [4.0, 1.0]]));
}

#[test]
fn a_reference_is_matched_by_instance_and_settings() {
    let folder = Folder::new();
    folder.write("tri.csv", "from,to,cost\na,b,10\nb,c,20\nc,a,30\n");
    run_config(
        &folder,
        "[[instances]]\nfile = 'tri.csv'\np_min = [0.5, 0.9]\n[search]\nalgorithm = 'grasp-vnd'\niterations = 1",
        "-o t.h5",
    );
    let compare = |reference: &str| {
        folder.write("best.csv", reference);
        folder.run("compare t.h5 --reference best.csv --json")
    };
    let cases = [
        ("instance,p_min,published_cost,best_known_cost\ntri,0.5,1,60\ntri,0.90,1,40\nother,0.5,1,1\n", 0.25, "[]"),
        ("\u{feff}File;P min;Optimum\r\ndata/tri.csv;0,9;48,0\r\ntri.csv;;40\r\n", 0.375, "[]"),
        ("tri p_min=0.9,30\n", 0.5, "no cost for tri p_min=0.5"),
        ("# a comment\ntri : 120\n", -0.5, "2 problems share a row"),
        ("name,best\ntri,48\ntri,30\ntri,\n", 1.0, "several costs"),
    ];
    for (reference, gap, note) in cases {
        let answer = compare(reference).json();
        assert!(
            answer["algorithms"][0]["mean_gap"] == gap && answer["notes"].to_string().contains(note),
            "{reference}: {answer}"
        );
    }
    compare("instance,cost\nsquare,4\n").exits(2, "no row is for any of the problems, which are tri p_min=0.5 and");
    compare("instance,cost\ntri,cheap\n").exits(2, "best.csv: line 2: the cost `cheap` is not a number");
    compare("instance,cost\ntri,1,200\n").exits(2, "line 2: there are more cells than columns");
    compare("instance,cost\ntri,-1\n").exits(2, "line 2: the cost is -1");
    compare("instance,cost\ntri,0\n").exits(2, "a gap to a cost of 0 has no meaning");
    compare("a,b,c\ntri,1,2\n").exits(2, "a reference needs a column `instance`");
}

#[test]
fn conditions_choose_cases_and_mistakes_are_named() {
    let folder = Folder::new();
    run_config(&folder, PAIRED, "");
    let answer = folder.run("compare paired.h5 --where instance=*-s[1-3] --where instance=points8-s6 --json").json();
    assert_eq!(
        (&answer["instances"], &answer["notes"][0]),
        (&json!(4), &json!("Only cases with instance=*-s[1-3] and instance=points8-s6 count: 8 of 12."))
    );
    folder.run("compare paired.h5 --where algoritm=auto").exits(2, "did you mean `algorithm`?");
    folder.run("compare paired.h5 --where search=auto").exits(2, "the files have search grasp-tree and grasp-vnd");
    folder.run("compare paired.h5 --where auto").exits(2, "expected KEY=VALUE");
    folder.run("compare paired.h5 missing.h5").exits(2, "missing.h5: cannot be read");
    folder.run("compare paired.h5 --json --output paired.h5").exits(2, "paired.h5");
    folder.run("compare paired.h5 --output t.md").ok();
    assert!(folder.read("t.md").contains("| Search | Mean gap % | 95% interval |"));
}
