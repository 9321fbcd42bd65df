//! Published instances against published values, and against an independent checker.

use std::path::Path;

use serde_json::json;

use crate::support::*;

const HOSTILE: &str = "--node-reliability 0.99 --link-reliability 0.95";

fn files(folder: &Path, extension: &str) -> Vec<std::path::PathBuf> {
    std::fs::read_dir(folder)
        .unwrap()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect()
}

/// The counts of nodes, links and terminals.
fn counts(folder: &Folder, path: &Path) -> [String; 3] {
    let answer = folder.survnet("reliability --json --method crude --replications 2").arg(path).run().json();
    ["node_count", "link_count", "terminal_count"].map(|key| answer[key].to_string())
}

#[test]
fn tsplib_tours_have_their_published_lengths() {
    let Some(tsplib) = data("tsplib") else { return };
    let folder = Folder::new();
    for (name, nodes, length) in [("gr666", 666, 423_710), ("att532", 532, 309_636), ("pcb442", 442, 221_440)] {
        folder.write(
            "tour.json",
            json!({ "links": (1..=nodes).map(|v| [v, v % nodes + 1]).collect::<Vec<_>>() }).to_string(),
        );
        assert_eq!(
            folder
                .survnet("check --problem ring --json")
                .arg(tsplib.join(format!("{name}.tsp")))
                .arg("tour.json")
                .run()
                .json()["cost"],
            f64::from(length)
        );
    }
    // One for each matrix layout and each remaining kind of distance.
    let optima = std::fs::read_to_string(tsplib.join("optimal-tours.txt")).unwrap();
    for name in ["gr17", "bays29", "bayg29", "dantzig42", "brazil58", "burma14", "ulysses16", "att48", "berlin52"] {
        let cost = number(
            &folder.survnet("solve --problem ring --json").arg(tsplib.join(format!("{name}.tsp"))).run().json()["cost"],
        );
        assert!(optima.lines().any(|line| line.trim() == format!("{name} : {cost}")), "{name}: {cost}");
    }
}

#[test]
fn every_tsplib_and_network_design_file_loads_or_is_refused_for_its_reason() {
    let Some((tsplib, authors)) = data("tsplib").zip(data("networkdesign/instances")) else { return };
    let folder = Folder::new();
    folder.write("link.json", r#"{"links": [[1, 2]]}"#);
    for path in files(&tsplib, "tsp").into_iter().chain(files(&authors, "xml")) {
        let ran = folder.survnet("reliability --json --design link.json").arg(&path).run();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "linhp318" {
            ran.exits(2, "fixed edges are not supported");
        } else {
            assert_eq!(
                ran.json()["node_count"].to_string(),
                name.split('_').next().unwrap().trim_start_matches(char::is_alphabetic)
            );
        }
    }
}

#[test]
fn steiner_and_zoo_files_load_with_their_counts() {
    let Some(root) = data("") else { return };
    let folder = Folder::new();
    for set in ["steinlib", "pace2018"] {
        for row in table(&root.join(set).join("optima.csv")) {
            assert_eq!(
                counts(&folder, &root.join(set).join(&row["file"])),
                ["nodes", "edges", "terminals"].map(|key| row[key].clone()),
                "{row:?}"
            );
        }
    }
    for row in table(&root.join("topology-zoo/counts.csv")) {
        let links = row["edges"].parse::<usize>().unwrap() - row["self_loops"].parse::<usize>().unwrap();
        for extension in ["gml", "graphml"] {
            assert_eq!(
                counts(&folder, &root.join(format!("topology-zoo/{}.{extension}", row["name"])))[..2],
                [row["nodes"].clone(), links.to_string()],
                "{row:?}"
            );
        }
    }
}

#[test]
fn exact_unreliability_agrees_with_exhaustive_counts() {
    let Some(source) = data("reliability") else { return };
    let folder = Folder::new();
    for row in table(&source.join("exact_unreliability.csv")) {
        let size: usize = row["graph"].chars().last().unwrap().to_digit(10).unwrap_or(0) as usize;
        let (count, is_grid) = if row["graph"].starts_with("grid") { (size * size, true) } else { (size, false) };
        let is_link = |u: usize, v: usize| !is_grid || v == u + size || v == u + 1 && !v.is_multiple_of(size);
        let links = (0..count).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|&(u, v)| is_link(u, v));
        folder.write("g.csv", links.fold("from,to\n".to_owned(), |text, (u, v)| text + &format!("{u},{v}\n")));
        let (path, terminals) = if count == 0 {
            (source.join("dodecahedron.graphml"), row["terminals"].replace(' ', ","))
        } else {
            (folder.path("g.csv"), format!("0,{}", count - 1))
        };
        let [failure, truth] =
            ["edge_failure_probability", "unreliability"].map(|key| row[key].parse::<f64>().unwrap());
        let answer = folder
            .survnet(&format!(
                "reliability --json --method exact --terminals {terminals} --link-reliability {}",
                1.0 - failure
            ))
            .arg(path)
            .run()
            .json();
        assert!((number(&answer["unreliability"]) / truth - 1.0).abs() < 1e-9, "{row:?}: {answer}");
    }
}

#[test]
fn the_authors_designs_have_their_published_costs_and_reliabilities() {
    let Some(instances) = data("networkdesign/instances") else { return };
    for row in table(&reference("equal-reliability.csv")) {
        let paths = [
            instances.join(format!("{}.xml", row["instance"])),
            reference(&format!("designs/{}.published.json", row["instance"])),
        ];
        let answer = Folder::new().survnet(&format!("check --json {HOSTILE}")).args(paths).run().json();
        let [cost, reliability] = ["published_cost", "p_min"].map(|key| row[key].parse::<f64>().unwrap());
        assert!(
            (number(&answer["cost"]) - cost).abs() < 1e-3
                && (number(&answer["reliability"]) - reliability).abs() < 2e-9,
            "{row:?}: {answer}"
        );
    }
}

#[test]
fn grasp_vnd_has_the_authors_mean_cost() {
    let Some(instances) = data("networkdesign/instances") else { return };
    let mut rows = table(&reference("published-runs.csv"));
    rows.retain(|row| {
        ["att48_T", "berlin52_T", "brazil58_T", "kroA100_T20"].iter().any(|start| row["instance"].starts_with(start))
            && !row["instance"].contains('(')
    });
    let files: Vec<String> = rows.iter().map(|row| format!("{}.xml", row["instance"])).collect();
    let folder = Folder::with_config(&format!(
        "[[instances]]\nfile = {files:?}\n[search]\nalgorithm = 'grasp-vnd'\niterations = 100"
    ));
    folder.survnet("run c.toml --data-dir").arg(instances).run().ok();
    for (row, costs) in rows.iter().zip(folder.numbers("c.h5", "designs/cost").chunks(100)) {
        let ratio = costs.iter().sum::<f64>() / 100.0 / row["mean_vnd_cost"].parse::<f64>().unwrap();
        assert!((0.95..1.05).contains(&ratio), "{}: {ratio}", row["instance"]);
    }
}

#[test]
fn designs_pass_the_independent_oracle() {
    let Some((instances, python)) = data("networkdesign/instances").zip(python_with("json")) else { return };
    let (folder, oracle) = (Folder::new(), Path::new(PROJECT).join("benches/oracle.py"));
    for (name, flags) in [
        ("berlin52_T35", "--algorithm grasp-vnd"),
        ("eil51_T50(65-25-10)", "--algorithm grasp-vnd"),
        ("att48_T50", "--algorithm grasp-tree"),
        ("brazil58_T50", "--p-min 0.98 --effort 0.2"),
    ] {
        let instance = instances.join(format!("{name}.xml"));
        let ours = folder
            .survnet(&format!("solve --json --iterations 2 -o d.xml {HOSTILE} {flags}"))
            .arg(&instance)
            .run()
            .json();
        let theirs = folder
            .command(python)
            .args([&oracle, &instance])
            .args(["d.xml", "--node", "0.99", "--link", "0.95"])
            .run()
            .json();
        assert!(
            ["cost", "reliability"].iter().all(|key| (number(&ours[key]) / number(&theirs[key]) - 1.0).abs() < 1e-9),
            "{ours} {theirs}"
        );
    }
}

#[test]
fn the_scorer_passes_a_true_answer_and_catches_a_false_one() {
    let Some(python) = python_with("json") else { return };
    let folder = Folder::new();
    let score = |binary: &Path| {
        let arguments = "variants --only ring_10_5 --seconds 30 -- --iterations 1".split(' ');
        folder.command(python).arg(format!("{PROJECT}/benches/score.py")).args(arguments).env("SURVNET", binary).run()
    };
    assert!(score(Path::new(SURVNET)).ok().stdout.ends_with("mean 1.0000, worst 1.0000, 0 invalid of 1\n"));
    // Python runs `solve` as a script.
    folder.write("solve", r#"print('{"cost": 1, "links": [[0, 1], [1, 2]]}')"#);
    assert!(score(Path::new(python)).exits(1, "").stdout.contains("INVALID not one ring"));
}

#[test]
fn the_data_is_fetched_from_git_and_converted() {
    let Some(python) = python_with("json") else { return };
    Folder::new().command(python).arg(format!("{PROJECT}/tests/cli/get_data.py")).run().exits(0, "\nOK");
}

#[test]
fn a_config_names_a_data_folder_which_the_users_own_come_before() {
    let folder = Folder::new();
    for (own, nodes) in [("data", 11), ("other", 12)] {
        std::fs::create_dir_all(folder.path(&format!("{own}/set"))).unwrap();
        folder.run(&format!("generate --nodes {nodes} --output {own}/set/p.tsp")).ok();
    }
    std::fs::create_dir(folder.path("configs")).unwrap();
    folder.write("configs/c.toml", "data_dir = '../data'\n[[instances]]\nfile = 'p.tsp'");
    let plan = |flags: &str| folder.survnet(&format!("run configs/c.toml {flags}")).env_remove("SURVNET_DATA").run();
    assert!(plan("--dry-run").ok().stdout.contains(" 11 "));
    assert!(plan("--dry-run --data-dir other").ok().stdout.contains(" 12 "));
    let frozen = plan("--freeze job").ok().stdout;
    std::fs::remove_dir_all(folder.path("data")).unwrap();
    plan("--dry-run").exits(2, "nor under configs/../data (no such folder)");
    assert!(folder.run(&format!("run --dry-run {frozen}")).ok().stdout.contains(" 11 "));
}
