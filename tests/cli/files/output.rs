//! What the commands say about a file, and in whose words.

use serde_json::json;

use super::*;

#[test]
fn each_command_says_once_what_it_read() {
    let folder = with_exports();
    let said = "read gephi-value.gml: 3 nodes, 2 terminals, 3 links; costs from `value`; \
                link reliabilities from link_reliability = 0.9\n";
    for command in [
        "solve -o d.json gephi-value.gml",
        "check gephi-value.gml d.json",
        "reliability gephi-value.gml",
        "model gephi-value.gml",
    ] {
        assert_eq!(folder.run(&format!("{command} --terminals A,B --link-reliability 0.9")).ok().stderr, said);
    }
}

#[test]
fn a_design_is_given_in_names_with_its_new_links_apart() {
    let folder = Folder::new();
    folder.write("s.csv", "id,name,x,y\n1,Salem,0,0\n2,Salem,3,0\n3,Bend,0,4\n");
    folder.write("l.csv", "from,to,existing\n1,2,yes\n2,Bend,yes\n");
    let text = folder.run("solve s.csv --links l.csv -o d.json -o d.csv").ok().stdout;
    assert!(text.contains("new links      1: Salem (1)-Bend\nexisting links 2: Salem (1)-Salem (2), "), "{text}");
    let object: serde_json::Value = serde_json::from_str(&folder.read("d.json")).unwrap();
    assert_eq!((&object["new_links"], &object["names"]["3"]), (&json!([[1, 3]]), &json!("Bend")));
    assert_eq!(table(&folder.path("d.csv"))[1]["to_name"], "Bend");
}

#[test]
fn control_characters_in_a_name_never_reach_the_terminal() {
    let folder = Folder::new();
    let name = "a\u{1b}[2J\u{7}\u{9b}\u{202e}z";
    folder.write("l.csv", format!("from,to,cost,{name}\n{name},b,1,\nb,c,1,\n"));
    for arguments in
        ["solve --requirement 1", "solve", "reliability --explain --link-reliability 0.9", "model --requirement 1"]
    {
        let ran = folder.run(&format!("{arguments} l.csv"));
        let shown = ran.stdout + &ran.stderr;
        assert!(shown.contains("[2J") && !shown.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}']), "{shown:?}");
    }
    let ran = folder.run("solve l.csv --requirement 1 --json");
    assert!(!ran.stdout.contains(['\u{9b}', '\u{202e}']));
    assert_eq!(ran.json()["links"][0][0], name);
}

#[test]
fn a_run_takes_the_flags_as_keys_and_keeps_the_routes() {
    let folder = Folder::with_config(
        "[[instances]]\nfile = 'l.csv'\ncolumn = ['from=A', 'to=B']\ncrs = 'Degrees'\nundirected = true\nnode_key = 'id'\n\
         [problem]\nrequirement = 1\n[search]\niterations = 1\neffort = 0.01",
    );
    let route = "LINESTRING (179 0, 179.5 1, -179 0)";
    folder.write("l.csv", format!("id,A,B,WKT\nsea,a,b,\"{route}\"\n"));
    assert_eq!(folder.run("run c.toml").ok().stderr.matches("read l.csv: 2 nodes, 2 terminals, 1 link").count(), 1);
    folder.run("solve l.csv --column from=A --column to=B --crs degrees --requirement 1 -o solved.geojson").ok();
    for name in ["d.geojson", "d.csv", "d.json"] {
        folder.run(&format!("export c.h5 --case 0 -o {name}")).ok();
    }
    assert_eq!(folder.read("d.geojson"), folder.read("solved.geojson"));
    assert!(folder.read("d.json").contains("[179.5,1.0]") && folder.read("d.csv").contains(route));
    folder.run("export c.h5").ok();
    assert_eq!(table(&folder.path("c-tables/routes.csv"))[0]["wkt"], route);
}

#[test]
fn a_run_of_many_instances_names_only_the_first_few() {
    let files: Vec<String> = (0..40).map(|number| format!("{number}.csv")).collect();
    let folder = Folder::with_config(&format!("[[instances]]\nfile = {files:?}"));
    files.iter().for_each(|file| folder.write(file, "id,x,y,owner\na,0,0,\nb,1,0,\nc,0,1,\n"));
    let said =
        folder.run("run c.toml --dry-run").exits(0, "and read 35 more instances").exits(0, "10 more notes").stderr;
    assert_eq!(said.matches("3 terminals").count(), 5);
}
