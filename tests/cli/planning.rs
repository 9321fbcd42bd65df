//! `solve`, `check` and `reliability` on a planner's files.

use crate::support::*;

const SPAIN: &str = "spain.csv --link-reliability 0.98 --p-min 0.995";

fn with_spain() -> Folder {
    let folder = Folder::new();
    folder.copy_in("examples/spain.csv");
    folder.copy_in("examples/spain-existing.csv");
    folder
}

#[test]
fn a_design_passes_the_check_in_every_readable_format_and_a_weakened_one_fails() {
    let folder = with_spain();
    let mut solved = folder
        .run(&format!("solve {SPAIN} --json -o d.json -o d.csv -o d.graphml -o d.xml -o d.svg -o d.geojson"))
        .json();
    for name in ["d.json", "d.csv", "d.graphml", "d.xml"] {
        let checked = folder.run(&format!("check {SPAIN} {name} --json")).json();
        assert_eq!((&checked["cost"], &checked["reliability"]), (&solved["cost"], &solved["reliability"]), "{name}");
    }
    assert!(
        number(&solved["reliability"]) >= 0.995
            && solved["method"] == "exact"
            && folder.read("d.svg").contains("Málaga")
    );
    assert_eq!(
        folder.run("reliability d.graphml --json").json()["link_count"],
        solved["links"].as_array().unwrap().len()
    );
    solved["links"].as_array_mut().unwrap().truncate(12);
    folder.write("weak.json", solved.to_string());
    folder
        .run(&format!("check {SPAIN} weak.json"))
        .exits(1, "need 2 node-disjoint paths")
        .exits(1, "is below p_min 0.995");
}

#[test]
fn the_same_seed_gives_the_same_answer_on_any_threads() {
    let folder = with_spain();
    for algorithm in ["auto", "grasp-vnd", "hierarchical"] {
        let on = |threads| {
            folder.run(&format!("solve spain.csv --link-reliability 0.98 --p-min 0.9 --algorithm {algorithm} --iterations 5 --seed 3 --json --threads {threads}")).json()
        };
        assert_eq!(on(1), on(3), "{algorithm}");
    }
}

#[test]
fn a_thousand_terminals_get_one_start_unless_more_are_asked_for() {
    let folder = Folder::new();
    for (nodes, flags, starts) in [(999, "", 4), (1000, "", 1), (1000, "--iterations 2", 2)] {
        folder.run(&format!("generate --nodes {nodes} --output points.tsp --force")).ok();
        assert_eq!(folder.run(&format!("solve points.tsp --effort 0.01 --json {flags}")).json()["iterations"], starts);
    }
}

#[test]
fn the_sites_that_lack_a_third_path_are_named_in_a_long_design() {
    let (folder, count) = (Folder::new(), 20_000);
    let ring = (0..count).flat_map(|v| [1, 2].map(|step| format!("{v},{},1\n", (v + step) % count)));
    folder.write("ring.csv", format!("from,to,cost\n{}a,0,1\na,9,1\nb,a,1\nb,70,1\n", String::from_iter(ring)));
    let check = "check ring.csv ring.csv --requirement 3";
    folder.run(check).exits(1, "or the rest: b (2 of 3)\n");
    let tail = (3..count).map(|v| format!("{v},{},1\n", v + 1));
    folder.write(
        "ring.csv",
        format!("from,to,cost\n0,1,1\n0,2,1\n0,3,1\n1,2,1\n1,3,1\n2,3,1\n{}", String::from_iter(tail)),
    );
    folder.run(check).exits(1, "or the rest: 4 (1 of 3), 5 (1 of 3), ");
}

#[test]
fn existing_links_are_free_and_stay() {
    let folder = with_spain();
    let (from_nothing, augmented) = (
        folder.run(&format!("solve {SPAIN} --json")).json(),
        folder.run(&format!("solve {SPAIN} --links spain-existing.csv --json -o d.csv")).json(),
    );
    assert!(number(&augmented["cost"]) < 0.8 * number(&from_nothing["cost"]));
    let existing: Vec<_> = table(&folder.path("d.csv")).into_iter().filter(|link| link["existing"] == "yes").collect();
    assert!(existing.len() == 7 && existing.iter().all(|link| link["cost"] == "0"));
}

#[test]
fn tables_of_links_and_requirements_define_the_problem() {
    let folder = Folder::new();
    folder.write("sites.csv", "name\nA\nB\nC\nD\n");
    folder.write("links.csv", "from,to,cost\nA,B,1\nB,C,1\nC,A,5\nC,D,1\nD,A,2\n");
    folder.write("needs.csv", "from,to,paths\na,c,2\n");
    let solve = "solve sites.csv --links links.csv --requirements needs.csv --json";
    assert_eq!(folder.run(solve).json()["cost"], 5.0);
    folder.write("needs.csv", "from,to,paths\nA,B,3\n");
    folder.run(solve).exits(1, "A and B need 3 node-disjoint paths but have 2: the cut of");
}

#[test]
fn an_unreachable_threshold_is_reported_with_the_best_reliability() {
    let folder = with_spain();
    folder.copy_in("tests/samples/bridge.xml");
    folder
        .run("solve bridge.xml --p-min 0.95")
        .exits(1, "p_min 0.95 is unreachable: the best possible reliability, with every candidate link, is 0.938368");
    folder.run("solve spain.csv --link-reliability 0.9 --p-min 1").exits(1, "unreachable");
    folder
        .run("solve spain.csv --link-reliability 0.9 --p-min 0.9 --problem ring")
        .exits(1, "of a ring through these terminals is 0.450");
    folder
        .run("solve spain.csv --link-reliability 0.9 --p-min 0.999 --algorithm grasp-vnd")
        .exits(1, "the best reliability found is 0.");
    folder.write("c.toml", "[[instances]]\nfile = 'bridge.xml'\np_min = [0.9, 0.95]");
    folder.run("run c.toml").exits(1, "p_min 0.95 is unreachable");
    assert_eq!(folder.numbers("c.h5", "designs/accepted"), [1.0; 4]);
}

#[test]
fn reliability_explains_a_network_without_costs() {
    let folder = Folder::new();
    folder.copy_in("tests/samples/zoo.graphml");
    let answer = folder.run("reliability zoo.graphml --explain --json").json();
    // A triangle with one doubled side, and a bridge.
    let triangle = 0.99 * (1.0 - 0.1 * 0.1) + 0.01 * 0.81;
    assert!((number(&answer["reliability"]) - 0.9 * triangle).abs() < 1e-12);
    assert_eq!(answer["cuts"][0]["members"], serde_json::json!([{ "link": [2, 3] }]));
    assert!(folder.run("reliability zoo.graphml").ok().stdout.contains("bridges        Genève-Bern (3)"));
    folder.run("solve zoo.graphml").exits(2, "link Genève-Bern (3) has no cost");
    folder.run("solve zoo.graphml --missing-link-cost 1").exits(1, "bridges: Genève-Bern (3)");
}

#[test]
fn completions_name_the_subcommands() {
    assert!(Folder::new().run("completions bash").ok().stdout.contains("reliability"));
}
