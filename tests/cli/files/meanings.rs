//! Columns, sheets and shapes that look like one thing and mean another. Each answer is plain on paper.

use serde_json::{Value, json};

use super::*;

/// A degree of the equator or of a meridian, in km.
const DEGREE: f64 = 6371.0088 * std::f64::consts::PI / 180.0;
const TREE: &str = "--requirement 1 --iterations 1 --json";

#[track_caller]
fn assert_tree(name: &str, text: &str, flags: &str, cost: f64, note: &str) {
    let folder = Folder::new();
    folder.write(name, text);
    let found = number(&folder.run(&format!("solve {name} {flags} {TREE}")).exits(0, note).json()["cost"]);
    assert!((found - cost).abs() <= 2e-4 * cost, "{text}: {found}, not {cost}");
}

#[track_caller]
fn assert_refused(name: &str, text: &str, words: &str) {
    let folder = Folder::new();
    folder.write(name, text);
    folder.run(&format!("solve {name} {TREE}")).exits(2, words);
}

/// Three lines of one degree in a row along the equator, with or without sites at their ends.
fn chain(properties: impl Fn(usize) -> Value, has_sites: bool) -> String {
    let feature = |kind: &str, coordinates: Value, properties: Value| {
        let geometry = json!({ "type": kind, "coordinates": coordinates });
        json!({ "type": "Feature", "properties": properties, "geometry": geometry })
    };
    let sites = (0..4).map(|x| feature("Point", json!([x, 0]), json!({ "name": format!("s{x}") })));
    let lines = (0..3).map(|x| feature("LineString", json!([[x, 0], [x + 1, 0]]), properties(x)));
    json!({ "type": "FeatureCollection", "features": sites.filter(|_| has_sites).chain(lines).collect::<Value>() })
        .to_string()
}

fn kml(placemarks: &[&str]) -> String {
    let site = |x: u8| format!("<name>s{x}</name><Point><coordinates>{x},0</coordinates></Point>");
    let all = [site(0), site(1)].into_iter().chain(placemarks.iter().map(|&own| own.to_owned()));
    format!("<kml>{}</kml>", all.flat_map(|own| ["<Placemark>".into(), own, "</Placemark>".into()]).collect::<String>())
}

#[test]
fn a_unit_must_suit_the_role() {
    for header in ["r_km", "level_m", "Level (m)", "cost_pct", "Cost (%)", "terminal_km", "mtbf_km", "mttr_eur"] {
        let sites = format!("id,x,y,{header}\na,0,0,650\nb,3,4,0.5\n");
        assert_tree("a.csv", &sites, "", 5.0, &format!("not used: `{header}`"));
    }
    for header in ["r_pct", "existing_km", "built_pct", "Built (%)", "strands_m"] {
        assert_tree("a.csv", &format!("from,to,cost,{header}\na,b,7,1\n"), "", 7.0, &format!("not used: `{header}`"));
    }
    for header in ["Cost (EUR/km)", "Cost (per km)", "Cost [$ per mile]"] {
        assert_tree("a.csv", &format!("from,to,km,{header}\na,b,7,50\n"), "", 7.0, "is a rate");
    }
    for header in ["Cost (M)", "Cost (EUR/year)", "Cost (+10%)", "cost_usd"] {
        assert_tree("a.csv", &format!("from,to,km,{header}\na,b,7,50\n"), "", 50.0, "");
    }
    let folder = Folder::new();
    folder.write("a.csv", "from,to,MTBF (days),mttr_h\na,b,3,8\n");
    assert_near(&folder.run("reliability a.csv --json").json()["reliability"], 0.9, "days and hours");
}

#[test]
fn edges_name_a_graph_s_own_ids() {
    let nodes = json!([{ "ID": 1, "id": 0, "pos": [0, 0] }, { "ID": 2, "id": 1, "pos": [1, 0] }, { "ID": 0, "id": 2, "pos": [9, 0] }]);
    let links = json!([{ "source": 0, "target": 1 }, { "source": 1, "target": 2 }]);
    assert_tree("a.json", &json!({ "nodes": nodes, "links": links }).to_string(), "", 9.0, "not used: `ID`");
}

#[test]
fn adjacency_data_lists_each_link_twice() {
    let graph = r#"{"adjacency": [[{"id": "b", "weight": 3}], [{"id": "a", "weight": 3}, {"id": "c", "weight": 4}],
        [{"id": "b", "weight": 4}]], "directed": false, "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}]}"#;
    assert_tree("a.json", graph, "", 7.0, "2 links");
    assert_refused("a.lgl", "# a\nb 3\n# b\nc 4\n", "LGL");
}

#[test]
fn workbooks_give_what_their_readers_see() {
    let Some(python) = python_with("openpyxl") else { return };
    let folder = Folder::new();
    let script = "import openpyxl
def save(name, *sheets):
    book = openpyxl.Workbook()
    for title, state, row in sheets:
        sheet = book.create_sheet(title)
        sheet.sheet_state = state
        sheet.append(['From', 'To', 'km', 'Cost', 'Remark'])
        sheet.append(['a', 'b', 2, *row])
    book.save(name)
save('used.xlsx', ('Links', 'visible', ['=C2*9']))
save('unused.xlsx', ('Links', 'visible', [5, '=C2*9', '=C2']))
save('hidden.xlsx', ('Old', 'hidden', [1]), ('New', 'visible', [5]))";
    folder.command(python).args(["-c", script]).run().ok();
    folder.run("solve used.xlsx").exits(2, "row 2: `Cost` is a formula with no saved value");
    for (name, note) in [("unused.xlsx", "not used: `Remark`"), ("hidden.xlsx", "not used: `Old (hidden)`")] {
        assert_near(&folder.run(&format!("solve {name} {TREE}")).exits(0, note).json()["cost"], 5.0, name);
    }
}

#[test]
fn a_line_s_properties_are_its_ends_only_if_the_map_agrees() {
    let others: [fn(usize) -> Value; 4] = [
        |_| json!({ "source": "survey" }),
        |x| if x == 1 { json!({ "destination": "Madrid" }) } else { json!({}) },
        |x| json!({ "start": 2020 + x, "end": 2030 }),
        |x| json!({ "start": 2020 + x, "end": 2030 + x }),
    ];
    for has_sites in [false, true] {
        for properties in others {
            assert_tree("a.geojson", &chain(properties, has_sites), "", 3.0 * DEGREE, "end where they are drawn");
        }
    }
    let named = chain(|x| json!({ "start": format!("s{x}"), "end": format!("s{}", x + 1) }), false);
    assert_tree("a.geojson", &named, "--terminals s1,s3", 2.0 * DEGREE, "");
}

#[test]
fn links_that_are_left_out_do_not_make_every_pair_a_candidate() {
    assert_refused(
        "a.kml",
        &kml(&["<LineString><coordinates>0,0 1,0 1,1 0,0</coordinates></LineString>"]),
        "split a line",
    );
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y\na,0,0\nb,1,0\nc,0,1\n");
    folder.write("off.csv", "from,to,enabled\na,b,no\n");
    folder.run("solve a.csv --links off.csv").exits(2, "no link is left");
    folder.write("some.csv", "from,to,enabled,existing\na,b,no,no\na,c,yes,yes\nb,c,yes,yes\n");
    assert!(!folder.run(&format!("solve a.csv --links some.csv {TREE}")).ok().stderr.contains("all pairs"));
}

#[test]
fn lengths_that_the_map_shows_to_be_metres_are_metres() {
    // The last line has no length, so it is measured in the unit of the others.
    let map = |header: &str| chain(|x| json!({ header: (x < 2).then_some(120_000) }), true);
    assert_tree("a.geojson", &map("length"), "", 240_000.0 + 1000.0 * DEGREE, "read as metres");
    assert_tree("a.geojson", &map("length_km"), "", 240_000.0 + DEGREE, "");
    assert_tree("a.geojson", &chain(|_| json!({ "length": 4e5 }), true), "", 12e5, "check its unit");
}

#[test]
fn sites_take_the_coordinates_that_their_routes_have() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,lon,lat\na,440000,4470000,-3.7,40.4\nb,440300,4470400,-3.69,40.41\n");
    folder.write("b.csv", "wkt\n\"LINESTRING (440000 4470000, 440300 4470000, 440300 4470400)\"\n");
    assert_near(&folder.run(&format!("solve a.csv --links b.csv {TREE}")).json()["cost"], 700.0, "projected");
    let route = "\"LINESTRING (0 0, 1 1)\"";
    assert_tree("a.csv", &format!("id,x,y,route\na,0,0,{route}\nb,3,4,{route}\n"), "", 5.0, "not used: `route`");
}

#[test]
fn curves_areas_and_described_attributes_are_what_they_show() {
    let half_circle = std::f64::consts::PI;
    for (curve, length) in [
        ("MULTICURVE (COMPOUNDCURVE ((0 0,3 0,3 4)))", 7.0),
        ("COMPOUNDCURVE Z ((0 0 9,3 0 9),CIRCULARSTRING Z (3 0 9,4 1 9,5 0 9))", 3.0 + half_circle),
        ("CIRCULARSTRING (1 0,-1 0,0 -1)", 1.5 * half_circle * 0.9998),
    ] {
        assert_tree("a.csv", &format!("WKT,from,to\n\"{curve}\",a,b\n"), "", length, "along the routes");
    }
    assert_refused("a.csv", "WKT,from,to\n\"MULTICURVE ((0 0,3 0)\",a,b\n", "not valid WKT");
    let area = "<MultiGeometry><Point><coordinates>5,5</coordinates></Point><Polygon/></MultiGeometry>";
    let line = "<description><![CDATA[<table><tr><th>Span</th></tr><TR><TD><b>Cost</b></TD><TD>5</TD></TR></table>]]>\
                </description><LineString><coordinates>0,0 1,0</coordinates></LineString>";
    assert_tree("a.kml", &kml(&[area, line]), "", 5.0, "left out: 1 feature");
}

#[test]
fn a_refusal_of_a_column_names_a_flag_that_works() {
    for (text, header, flag) in [
        ("name,code,x,y\na,ES,0,0\nb,ES,3,4\n", "code", "--column sites.id="),
        ("id,level,x,y\na,core,0,0\nb,edge,3,4\n", "level", "--column sites.level="),
        ("from,to,cost,built\na,b,5,1998\n", "built", "--column links.existing="),
        ("from,to,cost,r\na,b,5,470\n", "r", "--column links.reliability="),
    ] {
        assert_refused("a.csv", text, &format!("if `{header}` means something else, set {flag} "));
        assert_tree("a.csv", text, flag, 5.0, "");
    }
}
