//! The readers on clean, resaved and damaged samples, and the writers read back.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::design_file::parse_design;
use super::load::parse_instance;
use super::source::Source;
use super::table::Choices;
use super::*;
use crate::Result;
use crate::model::{Design, Instance, Problem, ProblemOptions};
use crate::testing::random_variant;

const SAMPLES: [(&str, &str); 7] = [
    ("a.tsp", include_str!("../../tests/samples/points.tsp")),
    ("b.tsp", include_str!("../../tests/samples/matrix.tsp")),
    ("c.stp", include_str!("../../tests/samples/tree.stp")),
    ("d.xml", include_str!("../../tests/samples/bridge.xml")),
    ("e.gml", include_str!("../../tests/samples/zoo.gml")),
    ("f.graphml", include_str!("../../tests/samples/zoo.graphml")),
    ("g.csv", include_str!("../../tests/samples/sites.csv")),
];

fn read(name: &str, bytes: &[u8]) -> Result<Instance> {
    let input = InputOptions::default();
    Ok(parse_instance(Source::of(Path::new(name), bytes.to_vec(), &input)?, &Choices::new(&input)?, &input)?.0)
}

fn design_in(name: &str, text: &str, problem: &Problem) -> Result<Design> {
    let input = InputOptions::default();
    parse_design(Source::of(Path::new(name), text.into(), &input)?, &problem.network, &input)
}

fn problem_of(name: &str, text: &str) -> Problem {
    read(name, text.as_bytes()).unwrap().problem(&ProblemOptions::default()).unwrap()
}

fn refusal(name: &str, text: &str) -> String {
    read(name, text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn samples_saved_in_other_ways_read_the_same() {
    for (name, text) in SAMPLES {
        let utf16 =
            |bytes: fn(u16) -> [u8; 2], mark: &str| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
        let mut copies: Vec<Vec<u8>> =
            vec![utf16(u16::to_le_bytes, "\u{feff}"), utf16(u16::to_be_bytes, "\u{feff}"), utf16(u16::to_le_bytes, "")];
        copies.push(encoding_rs::WINDOWS_1252.encode(text).0.into_owned());
        let edited = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n"),
            format!("Our network\n\n{text}"),
            text.trim_end().to_owned(),
        ];
        for copy in copies.into_iter().chain(edited.map(String::into_bytes)) {
            assert_eq!(
                read(name, &copy).unwrap().problem(&ProblemOptions::default()).unwrap().fingerprint(),
                problem_of(name, text).fingerprint(),
                "{name}"
            );
        }
    }
}

#[test]
fn keywords_may_have_any_letter_case() {
    for (name, text) in SAMPLES {
        let costs = |text: &str| {
            problem_of(name, text).network.links().map(|link| (link.cost.to_bits(), link.failure())).collect::<Vec<_>>()
        };
        assert_eq!(costs(&text.to_lowercase()), costs(text), "{name}");
    }
}

#[test]
fn a_node_is_found_in_any_letter_case_and_either_form_of_its_accents() {
    let design = |sites: &str, links: &str| {
        let text = format!(r#"{{"links": {links}}}"#);
        design_in("d.json", &text, &problem_of("a.csv", sites))
    };
    assert_eq!(design(SAMPLES[6].1, "[[\"Ko\u{308}ln\", \"DÜREN\"]]"), Ok(Design::new(vec![(0, 2)])));
    let twins = "id,x,y\nab,0,0\nAB,1,0\nc,0,1\n";
    assert_eq!(design(twins, r#"[["AB", "C"]]"#), Ok(Design::new(vec![(1, 2)])));
    assert!(design(twins, r#"[["Ab", "c"]]"#).is_err());
}

#[test]
fn spreadsheets_with_decimal_commas_read_the_same_or_say_why_not() {
    let (name, text) = SAMPLES[6];
    let german = format!("Standorte;;;\n;;;\n{}", text.replace(',', ";").replace('.', ",").replace("0,99", "99 %"));
    assert_eq!(problem_of(name, &german), problem_of(name, text));
    assert_eq!(problem_of(name, "id;x;y\na;1.234,5;0\nb;0;0\n").whole_cost(), 1234.5);
    assert!(refusal(name, "id;x;y\na;1.234;0\nb;0;0\n").contains("line 2: x `1.234` could be 1.234 or 1234"));
    assert!(refusal(name, "id,x,y\n\n\na,1,5,2,5\n").contains("line 4: `2` lies beyond the last column"));
    assert!(refusal(name, "id,x,y\na,1,2\nTotal,1,2\n").contains("line 3: `Total` looks like a row of totals"));
    assert!(refusal(name, "name,lat,lon\nA,95,3\n").contains("not on Earth"));
}

#[test]
fn every_matrix_layout_gives_the_same_costs() {
    let layouts = [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ];
    for (layout, weights) in layouts {
        let text = format!(
            "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"
        );
        assert_eq!(
            problem_of("m.tsp", &text).network.links().map(|link| link.cost).collect::<Vec<_>>(),
            [1.0, 2.0, 3.0, 4.0, 5.0, 6.0],
            "{layout}"
        );
    }
}

#[test]
fn every_weight_type_measures_as_tsplib_defines() {
    let flat = [("EUC_2D", 5.0), ("CEIL_2D", 6.0), ("MAN_2D", 7.0), ("MAX_2D", 4.0), ("ATT", 2.0)]
        .map(|(kind, cost)| (kind, "0 0", "3 4.2", cost));
    let solid = [("EUC_3D", 13.0), ("MAN_3D", 19.0), ("MAX_3D", 12.0), ("XRAY1", 1200.0), ("XRAY2", 1043.0)]
        .map(|(kind, cost)| (kind, "0 0 0", "3 4 12", cost));
    // One degree of the equator is 111.3 km on TSPLIB's sphere.
    for (kind, a, b, cost) in flat.into_iter().chain(solid).chain([("GEO", "0 0", "0 1.00", 112.0)]) {
        assert_eq!(
            problem_of("p.tsp", &format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {a}\n2 {b}\n"))
                .whole_cost(),
            cost,
            "{kind}"
        );
    }
    // A quarter of a meridian.
    assert!((problem_of("p.csv", "id,lat,lon\na,0,20\nb,90,0\n").whole_cost() - 10_007.6).abs() < 0.1);
}

#[test]
fn parallel_links_add_reliability_and_are_reported() {
    for (name, text) in &SAMPLES[4..6] {
        let instance = read(name, text.as_bytes()).unwrap();
        assert_eq!(
            instance.network.link(0, 1).map(|link| (link.strands, (link.failure() * 1e6).round())),
            Some((2, 10_000.0)),
            "{name}"
        );
        assert!(instance.notes[0].contains("1 parallel link") && instance.notes[1].contains("itself"), "{name}");
        assert_eq!(instance.network.nodes[1].label(), "Zürich [main] & more");
        assert!(problem_of(name, text).require_costs().unwrap_err().to_string().contains("has no cost"));
    }
}

#[test]
fn oversized_and_unsupported_input_is_refused_by_name() {
    let cases = [
        ("a.tsp", "DIMENSION: 4000000000\n".to_owned(), "line 1: 4000000000 nodes are more than the limit"),
        ("a.tsp", "TYPE: ATSP\n".to_owned(), "ATSP is not supported"),
        ("a.tsp", SAMPLES[0].1.replace("DIMENSION : 6", "DIMENSION : 7"), "lists 6 nodes"),
        ("a.stp", "SECTION Graph\nNodes 4000000000\n".to_owned(), "line 2: 4000000000 nodes"),
        ("a.stp", "SECTION Graph\nNodes 2\nA 1 2 3\n".to_owned(), "arcs are not supported"),
        ("a.stp", "SECTION Terminals\nTP 1 5\n".to_owned(), "prizes are not supported"),
        ("a.xml", format!("<Graph>{}", "<a>".repeat(100_000)), "levels of nesting"),
        ("a.xml", "<!DOCTYPE g [<!ENTITY e \"x\">]><Graph>&e;</Graph>".to_owned(), "unknown entity"),
        ("a.xml", SAMPLES[3].1[..600].to_owned(), "line "),
        ("a.gml", format!("graph [ {}", "a [ ".repeat(100_000)), "levels of nesting"),
        ("a.gml", "graph [ directed 1 node [ id 1 ] edge [ source 1 target 1 ] ]".to_owned(), "directed"),
        ("a.csv", "from,to,cost\na,b,1\nb,a,2\n".to_owned(), "line 3: this link is also on line 2"),
    ];
    for (name, text, expected) in cases {
        assert!(refusal(name, &text).contains(expected), "{}", refusal(name, &text));
    }
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

const SPLINTERS: [&str; 16] =
    ["", "\n", "\"", "<", "[", "]", ",", ";", "-1", "0", "1e308", "nan", "99999999999999999999", "é", "&#x0;", "\u{0}"];

proptest! {
    #![proptest_config(seeded(6000))]
    #[test]
    fn damaged_input_never_panics(sample in 0..SAMPLES.len(), edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, 0..SPLINTERS.len()), 1..4)) {
        let (name, mut bytes) = (SAMPLES[sample].0, SAMPLES[sample].1.as_bytes().to_vec());
        for (place, length, splinter) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), SPLINTERS[splinter].bytes());
        }
        match read(name, &bytes).and_then(|instance| instance.problem(&ProblemOptions::default())) {
            Ok(problem) => prop_assert!(problem.network.links().take(100).all(|link| link.cost.is_nan() || link.cost >= 0.0 && (0.0..=1.0).contains(&link.failure()))),
            Err(error) => prop_assert_eq!(error.exit_status(), 2),
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn writers_read_back_equal_and_names_stay_text(seed in 0..1000u64, ids in prop::collection::btree_set("[-=+@'<>&\",;é#a-c0-9]([ <'\"a-c]{0,3}[a-c>])?", 7)) {
        let mut problem = random_variant(seed, 7, 14);
        problem.network.nodes.iter_mut().zip(&ids).enumerate().for_each(|(v, (node, id))| (node.id, node.position) = (id.clone(), Some([v as f64 / 3.0, (v * v) as f64])));
        let all = problem.everything();
        let design = Design::new(all.links.into_iter().step_by(2)).with_upgrades(all.upgraded.into_iter().step_by(4));
        let built = Built::new(&problem, &design);
        let object = serde_json::json!({ "links": pairs_json(built.nodes, design.links.clone()), "upgraded": pairs_json(built.nodes, design.upgraded.clone()) });
        let written = |name: &str| DesignFormat::of(Path::new(name)).unwrap().write(&built, &object, &vec![0.0; built.links.len()]);
        for name in ["d.json", "d.csv", "d.graphml", "d.xml"] {
            prop_assert_eq!(design_in(name, &written(name), &problem), Ok(design.clone()), "{}", written(name));
        }
        let again = problem_of("i.xml", &network_design_xml(&problem));
        prop_assert_eq!((&again.network.nodes, again.network.listed(), again.requirements.demands()), (&problem.network.nodes, problem.network.listed(), problem.requirements.demands()));

        let csv = written("d.csv");
        let cells: Vec<String> = csv::Reader::from_reader(csv.as_bytes()).records().flat_map(|row| row.unwrap().iter().map(str::to_owned).collect::<Vec<_>>()).collect();
        prop_assert!(cells.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{}", csv);
        let mut elements = Vec::new();
        super::xml::walk(&written("d.svg"), |element, _| {
            elements.push(element.name);
            Ok(())
        }).unwrap();
        prop_assert!(elements.iter().all(|name| ["svg", "rect", "path", "circle", "title", "text", "g"].contains(&name.as_str())));
        let features = serde_json::from_str::<serde_json::Value>(&written("d.geojson")).unwrap()["features"].as_array().unwrap().len();
        prop_assert_eq!(features, design.links.len() + built.used_nodes().iter().filter(|&&used| used).count());
    }
}
