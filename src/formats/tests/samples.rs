//! The readers on clean and resaved samples.

use super::*;

#[test]
fn samples_saved_in_other_ways_read_the_same() {
    for (name, text) in SAMPLES {
        // Neither JSON nor a bare list can have a title.
        let title = if name.ends_with("json") || name.ends_with(".txt") { "" } else { "Our network" };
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
            format!("{title}\n\n{text}"),
            text.trim_end().to_owned(),
        ];
        for copy in copies.into_iter().chain(edited.map(String::into_bytes)) {
            let (again, clean) = (read(name, &copy).unwrap(), read(name, text.as_bytes()).unwrap());
            // As text, since a missing cost is NaN.
            let model = |own: &Instance| format!("{:?} {:?}", own.network, own.requirements);
            assert_eq!(model(&again), model(&clean), "{name}");
        }
    }
}

#[test]
fn keywords_may_have_any_letter_case() {
    for (name, text) in SAMPLES {
        let costs = |text: &str| {
            problem_of(name, text).network.links().map(|link| (link.cost.to_bits(), link.failure())).collect::<Vec<_>>()
        };
        assert_eq!(costs(&text.to_lowercase().replace(": nan", ": null")), costs(text), "{name}");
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
fn parallel_links_stay_apart_and_are_reported() {
    for (name, text) in &SAMPLES[4..6] {
        let instance = read(name, text.as_bytes()).unwrap();
        let links = problem_of(name, text).network.links_between((0, 1));
        assert_eq!(Vec::from_iter(links.iter().map(|link| (link.parallel, link.reliability))), [(1, 0.9), (2, 0.9)]);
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
