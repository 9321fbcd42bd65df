//! Small files with the habits of Gephi, NetworkX, yEd, OSMnx, QGIS, TopoHub and pandas. Each answer is plain on paper.

use super::*;

/// That a triangle of links of 0.9 stays connected: all three work, or two.
const TRIANGLE: f64 = 0.9 * 0.9 * 0.9 + 3.0 * 0.9 * 0.9 * 0.1;

#[test]
fn reliabilities_are_right() {
    let folder = with_exports();
    for (arguments, right) in [
        ("gephi-black.graphml --link-reliability 0.9", TRIANGLE),
        ("case-links.csv", TRIANGLE),
        ("yed.graphml --undirected --link-reliability 0.9", TRIANGLE),
        ("topohub-pixels.gml --link-reliability 0.9", 0.9),
        ("avail.csv", 0.999 * 0.995),
    ] {
        assert_near(&folder.run(&format!("reliability {arguments} --json")).json()["reliability"], right, arguments);
    }
}

#[test]
fn costs_are_right() {
    let folder = with_exports();
    for (arguments, right) in [
        ("solve labels.gml --node-key label --terminals 1,2 --requirement 1", 1.0),
        ("check tri.gml tri-design.gml --terminals 1,2 --requirement 1", 10.0),
        ("solve gephi-value.gml --requirement 1", 2.0),
        ("solve gephi-weight1.csv --column cost=Length --requirement 1", 6.0),
        ("solve dist-pos.gml --requirement 1", 470.0),
        ("solve yed-undirected.graphml --terminals A,B --requirement 1", 30.0),
        ("solve nx-nan.graphml --requirement 1", 3.0),
        ("solve float-sites.csv --links float-links.csv", 3.5),
        ("solve matrix.csv --requirement 1", 3.1),
        ("solve no-header.csv --requirement 1", 10.0),
        ("solve entities.gml --terminals Zürich,Genève --requirement 1", 1.0),
        ("solve creator.gml --requirement 1", 1.0),
        ("solve osmnx-directed.graphml --undirected --terminals 1,2 --requirement 1", 55.597_541_861_6),
    ] {
        assert_near(&folder.run(&format!("{arguments} --json")).json()["cost"], right, arguments);
    }
}

#[test]
fn doubts_and_faults_are_named() {
    let folder = with_exports();
    for (arguments, status, words) in [
        ("solve labels.gml --terminals 1,2 --requirement 1", 0, "one node's id and another's label"),
        ("solve mixcols.csv --requirement 1", 0, "note: mixcols.csv: `cost (EUR)` is blank for 1 link"),
        ("solve gephi-weight1.csv --requirement 1", 0, "the costs are `Weight`, not `Length`"),
        ("solve qgis-xy.csv --requirement 1", 0, "look like degrees"),
        ("solve source-col.csv", 0, "3 nodes, 3 terminals, 3 links (all pairs); costs from great-circle km"),
        ("solve dup-names.csv --terminals Springfield,Salem", 2, "`Springfield` is ambiguous"),
        ("reliability directed1.graphml", 2, "the edge is directed"),
        ("solve req-sites.csv --requirements req-head.csv", 2, "req-head.csv: the table has no rows"),
    ] {
        folder.run(arguments).exits(status, words);
    }
}

#[test]
fn geography_survives_our_own_files() {
    let folder = with_exports();
    // The tree lacks one side of the four, which is a degree of a meridian.
    for name in ["tree.xml", "tree.graphml", "tree.geojson"] {
        folder.run(&format!("solve qgis-latlon.csv --requirement 1 -o {name}")).ok();
        let cost = &folder.run(&format!("solve {name} --augment --requirement 2 --json")).json()["cost"];
        assert_near(cost, 6371.0088 * 1f64.to_radians(), name);
    }
    assert!(!folder.run("solve fiji.csv -o fiji.geojson").ok().stderr.contains("warning"));
    let map: serde_json::Value = serde_json::from_str(&folder.read("fiji.geojson")).unwrap();
    let parts = &map["features"][3]["geometry"]["coordinates"];
    assert_eq!([&parts[0][1][0], &parts[1][0][0]], [180.0, -180.0]);
    let again = folder.run("reliability fiji.geojson --link-reliability 0.9 --json").json();
    assert_near(&again["reliability"], TRIANGLE, "fiji.geojson");
    folder.run("solve qgis-xy.csv -o plane.geojson").exits(0, "warning: plane.geojson: the coordinates are planar");
}

/// Our sample has the layouts of the standard's own examples, which are read too where `make data` has got them.
#[test]
fn the_open_fibre_data_standard_loads_in_each_of_its_formats() {
    // The one span's route runs along a meridian for two degrees.
    let sample = (std::path::Path::new(PROJECT).join("tests/samples/ofds"), "Bergen,Florø", 222.390);
    let examples = Some((data_folder().join("ofds"), "Accra,Kumasi", 244.035)).filter(|own| own.0.exists());
    for (files, terminals, km) in examples.into_iter().chain([sample]) {
        for (first, links) in [
            ("json/network-package.json", None),
            ("geojson/spans.geojson", None),
            ("geojson/nodes.geojson", Some("geojson/spans.geojson")),
            ("csv/nodes.csv", Some("csv/spans.csv")),
        ] {
            let folder = Folder::new();
            let mut command = folder.survnet(&format!("solve --terminals {terminals} --requirement 1 --json"));
            command.arg(files.join(first)).args(links.map(|links| format!("--links={}", files.join(links).display())));
            assert!((number(&command.run().json()["cost"]) - km).abs() < 1e-3, "{terminals}: {first}");
        }
    }
}
