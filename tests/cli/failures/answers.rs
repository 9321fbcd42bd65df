//! Answers that can be worked out on paper, warnings, and refusals.

use serde_json::json;

use super::{assert_near, with_inputs};
use crate::support::*;

const RING: &str = "square.csv --links square-ring.csv";

#[test]
fn small_networks_have_their_known_values() {
    let folder = with_inputs();
    folder.copy_in("tests/samples/exports/osmnx-directed.graphml");
    folder.write("own.csv", "from,to,length,mtbf,mttr\nA,B,100,,438\nB,C,100,108,\n");
    let default = "solve square.csv --links square-existing.csv --default-link-reliability 0.9";
    let by_length = "--failures-per-1000km 2 --repair-hours 12";
    for (command, field, wanted) in [
        (default, "cost", 100.0),
        (default, "reliability", 0.9967617),
        ("reliability square-repairs.csv", "reliability", 0.99940797),
        (&format!("reliability {RING} {by_length}"), "unreliability", 4.4995485e-7),
        (&format!("solve square.csv {by_length} --iterations 1"), "unreliability", 4.4995485e-7),
        (
            "solve square.csv --failures-per-1000km 1 --repair-hours 12 --detour 2 --iterations 1",
            "unreliability",
            4.4995485e-7,
        ),
        (&format!("reliability own.csv {by_length}"), "reliability", 0.9 * 43_800.0 / 44_238.0),
        ("solve square.csv --cost-per-km 3 --detour 1.5 --iterations 1", "cost", 1800.0),
        ("check square.csv square-ring.csv --links square-ring.csv --cost-per-km 3 --detour 1.5", "cost", 1800.0),
        (&format!("reliability {RING} --terminal-reliability 0.9"), "reliability", 0.6561),
        ("reliability square-repairs.csv --risks square-risks.csv", "reliability", 0.99840856203),
        (&format!("reliability {RING} --risks square-flood.csv"), "reliability", 0.99),
        ("solve two-centres.csv --sources D1,D2 --iterations 1", "cost", 300.99751242),
        ("solve multi.graphml --requirement 1", "cost", 2.0),
        ("solve osmnx-directed.graphml --undirected --terminals 1,4 --requirement 1", "cost", 166.79262558),
        ("solve existing-parallel.gml --requirement 1", "cost", 5.0),
        ("solve two-cables.graphml --disjoint edge --iterations 1", "cost", 3.0),
        ("reliability two-cables.csv", "reliability", 0.99),
        ("solve parallel.csv --requirement 1 --p-min 0.999 --iterations 1", "cost", 230.0),
        ("solve parallel.csv --requirement 1 --p-min 0.999 --iterations 1", "reliability", 0.9998),
        ("solve multi.graphml --requirement 1 --merge-parallel", "cost", 51.0),
    ] {
        assert_near(number(&folder.run(&format!("{command} --json")).json()[field]), wanted, 1e-7, command);
    }
}

#[test]
fn an_empty_answer_comes_with_a_warning() {
    let folder = with_inputs();
    folder.write("row.csv", "name,x,y\nA,0,0\nB,50,0.2\nC,100,0\n");
    folder.write("far.csv", "risk,reliability,x,y,radius\nstorm,0.9,900,900,5\n");
    for (command, warning) in [
        ("solve square.csv --p-min 0.999", "nothing can fail"),
        ("solve square.csv --links square-existing.csv --p-min 0.99999", "links on offer never fail"),
        (&format!("reliability {RING} --link-reliability 0.999 --node-reliability 0.9"), "--terminal-reliability"),
        ("reliability square-repairs.csv --default-link-reliability 0.5", "default_link_reliability touches nothing"),
        ("reliability two-cables.csv --cost-per-km 5", "cost_per_km touches nothing"),
        (&format!("reliability {RING} --risks far.csv"), "`storm` touches no site and no link"),
        ("solve row.csv --iterations 1", "A-B and A-C lie side by side"),
        ("reliability square-repairs.csv --risks square-risks.csv", "risk `duct` alone separates A and B"),
        ("solve pairs-sites.csv --requirements pairs.csv --link-reliability 0.999", "not connected even when"),
        ("solve multi.graphml --requirement 1 --max-hops 2", "under a hop limit, parallel links are merged"),
    ] {
        folder.run(command).exits(0, warning);
    }
    let sound =
        folder.run("solve square.csv --failures-per-1000km 2 --repair-hours 12 --p-min 0.9 --iterations 1").ok();
    assert!(!sound.stderr.contains("warning"), "{}", sound.stderr);
}

#[test]
fn bad_risks_and_flags_are_refused_by_name() {
    let folder = with_inputs();
    for (table, fault) in [
        ("risk,reliability,link\nd,0.9,L9\n", "line 2: no link has the id `L9`"),
        ("risk,reliability,from,to\nd,0.9,A,C\n", "there is no link A-C"),
        ("risk,reliability,site\nd,0.9,A\nd,0.8,B\n", "line 3: risk `d` has another chance"),
        ("risk,site\nd,A\n", "neither a `reliability` nor"),
        ("risk,reliability,x,y\nd,0.9,1,1\n", "needs both a centre and a `radius`"),
        ("risk,reliability,latitude,longitude,radius_km\nd,0.9,1,1,5\n", "the sites are planar"),
    ] {
        folder.write("risks.csv", table);
        folder.run(&format!("reliability {RING} --risks risks.csv")).exits(2, fault);
    }
    for (flags, fault) in [
        ("--each-site", "needs sources"),
        ("--sources Z", "source `Z` is not a node"),
        ("--sources A,B,C,D", "no site to serve"),
        ("--failures-per-1000km 2", "repair"),
        ("--detour 0.5", "detour is 0.5"),
    ] {
        folder.run(&format!("reliability {RING} {flags}")).exits(2, fault);
    }
}

#[test]
fn a_disc_takes_a_link_by_its_route() {
    let folder = with_inputs();
    let cables = "id,from,to,WKT\nbent,A,B,\"LINESTRING (0 0, 50 -40, 100 0)\"\nstraight,A,B,\n";
    folder.write("cables.csv", cables);
    folder.write("risks.csv", "risk,unavailability,x,y,radius\nroad,0.1,50,0,5\nriver,0.2,50,-40,5\n");
    let command = "reliability square.csv --links cables.csv --terminals A,B --risks risks.csv --explain --json";
    let answer = folder.run(command).json();
    assert_near(number(&answer["unreliability"]), 0.02, 1e-12, "both at once");
    assert_eq!((&answer["node_count"], &answer["link_count"]), (&json!(4), &json!(2)));
    assert_eq!(answer["importance"].as_array().unwrap().iter().filter(|own| own["link"].is_array()).count(), 2);
}

#[test]
fn every_design_format_says_which_parallel_link_is_built() {
    let folder = with_inputs();
    folder.write("three.csv", "from,to,cost,reliability\nA,B,9,0.5\nA,B,4,0.7\nA,B,4,0.8\nB,C,1,1\n");
    let (problem, outputs) = ("three.csv --requirement 1", ["d.json", "d.csv", "d.graphml", "d.geojson", "d.xml"]);
    let command = format!("solve {problem} --p-min 0.75 --iterations 1 --json -o d.svg -o {}", outputs.join(" -o "));
    assert_eq!(folder.run(&command).json()["parallel_links"], json!([{ "from": "A", "to": "B", "number": 3 }]));
    let check = |design: &str| {
        let answer = folder.run(&format!("check three.csv {design} --requirement 1 --json")).json();
        (number(&answer["cost"]), (100.0 * number(&answer["reliability"])).round())
    };
    outputs.iter().for_each(|output| assert_eq!(check(output), (5.0, 80.0), "{output}"));
    folder.write("ends.json", r#"{"links": [["A", "B"], ["B", "C"]]}"#);
    assert_eq!(check("ends.json"), (18.0, 97.0));
}

#[test]
fn all_sites_that_lack_paths_are_named_and_get_what_they_can() {
    let folder = with_inputs();
    let spurs: String = (0..12).map(|spur| format!("A,s{spur},1\n")).collect();
    folder.write("spurs.csv", format!("from,to,cost\nA,B,1\nB,C,1\nC,A,1\nA,D,5\nD,B,5\nD,C,7\n{spurs}"));
    for sources in ["", "--sources B"] {
        let refusal = folder.run(&format!("solve spurs.csv {sources}")).exits(1, "--best-effort").stderr;
        assert!((0..12).all(|spur| refusal.contains(&format!("s{spur} (1 of 2)"))), "{refusal}");
        assert_eq!(refusal.matches("(1 of 2)").count(), 12, "{refusal}");
        folder.run(&format!("check spurs.csv spurs.csv {sources} --best-effort")).exits(0, "lowered");
    }
    assert_eq!(folder.run("solve spurs.csv --best-effort --iterations 1 --json").json()["cost"], 24.0);
}

#[test]
fn earthquakes_in_italy_give_the_reference_values() {
    let Some(data) = data("italy-earthquakes") else { return };
    let [sites, links, risks] = ["sites", "links", "risks"].map(|name| format!("{}/{name}.csv", data.display()));
    for (terminals, wanted) in [("all", 2.67361e-4), ("Rome,Milan", 1.34238e-5)] {
        let command = format!("reliability {sites} --links {links} --risks {risks} --terminals {terminals} --json");
        assert_near(number(&Folder::new().run(&command).json()["unreliability"]), wanted, 1e-3, terminals);
    }
}
