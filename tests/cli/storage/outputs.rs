//! The one rule for what an output may replace.

use super::TINY;
use crate::support::*;

const SQUARE: &str = "id,name,x,y\n1,A,0,0\n2,B,0,9\n3,C,9,9\n4,D,9,0\n";

fn bytes(folder: &Folder, name: &str) -> Vec<u8> {
    std::fs::read(folder.path(name)).unwrap()
}

/// A finished run, its shards, and an instance.
fn with_work() -> Folder {
    let folder = Folder::with_config(TINY);
    folder.write("square.csv", SQUARE);
    for shard in ["", "--shard 0/2 -o 0.h5", "--shard 1/2 -o 1.h5"] {
        folder.run(&format!("run c.toml {shard}")).ok();
    }
    folder
}

const WRITERS: [(&str, &[&str]); 9] = [
    ("solve square.csv --effort 0.01 -o", &["json", "csv", "graphml", "geojson", "svg", "xml"]),
    ("export tiny.h5 --case 0 -o", &["json", "csv", "xml", "svg"]),
    ("report tiny.h5 -o", &["html", "md", "tex"]),
    ("model square.csv -o", &["lp", "mps"]),
    ("generate --nodes 5 -o", &["tsp", "xml"]),
    ("run c.toml -o", &["h5"]),
    ("merge 0.h5 1.h5 -o", &["h5", "toml"]),
    ("status tiny.h5 --snapshot", &["h5", "csv"]),
    ("evaluate tiny.h5 -o", &["h5"]),
];

#[test]
fn every_command_writes_its_own_kind_again_and_replaces_no_other_unless_forced() {
    let folder = with_work();
    let strangers = [
        TINY.as_bytes(),
        SQUARE.as_bytes(),
        b"### Notes\n\n| a |\n|---:|\n",
        b"<svg width=\"9\"></svg>",
        &bytes(&folder, "0.h5"),
    ]
    .map(<[u8]>::to_vec);
    for (number, (command, extensions)) in WRITERS.iter().enumerate() {
        for extension in *extensions {
            let name = format!("out{number}.{extension}");
            let command = format!("{command} {name}");
            for stranger in &strangers {
                folder.write(&name, stranger);
                let refused = folder.run(&command).exits(2, &name).stderr;
                assert!(refused.contains("--force") || refused.contains("--fresh"), "{refused}");
                assert!(bytes(&folder, &name) == *stranger, "{command}");
            }
            folder.run(&format!("{command} --force")).ok();
            assert!(!strangers.contains(&bytes(&folder, &name)), "{command}");
            folder.run(&command).exits(if command.starts_with("evaluate") { 2 } else { 0 }, "");
        }
    }
    folder.run("solve square.csv -o out4.xml").exits(2, "would replace an instance");
    folder.run("generate --nodes 5 -o out0.xml").exits(2, "would replace a design");
    folder.run("solve square.csv -o ./square.csv --force").exits(2, "an input of this command");
    folder.run("merge 0.h5 1.h5 -o c.toml").exits(2, "would replace a config");
}

#[test]
fn an_export_spares_the_runs_inputs_and_writes_nothing_if_it_refuses() {
    let folder = Folder::with_config("[[instances]]\nfile = 'nodes.csv'\n[search]\niterations = 1\neffort = 0.01");
    folder.write("nodes.csv", SQUARE);
    folder.run("run c.toml").ok();
    folder.run("export c.h5 -o .").exits(2, "nodes.csv: the output would replace an input of the run");
    folder.write("nodes.csv", format!("{SQUARE}5,E,4,4\n"));
    folder.run("export c.h5 -o .").exits(2, "nodes.csv: the output would replace a file of another kind");
    assert_eq!(folder.names(), ["c.h5", "c.toml", "nodes.csv"]);
    folder.run("export c.h5 -o . --force").ok();
    folder.run("export c.h5 -o .").ok();
}

#[test]
fn a_stopped_run_and_finished_results_do_not_replace_each_other() {
    let folder = with_work();
    folder.run("run c.toml -o late.h5 --wall-time 0").exits(75, "");
    folder.run("status late.h5 --snapshot tiny.h5").exits(2, "more results of this experiment");
    folder.run("status late.h5 --snapshot late.h5.journal").exits(2, "an input of this command");
    std::fs::copy(folder.path("0.h5"), folder.path("late.h5")).unwrap();
    folder.run("run c.toml -o late.h5").exits(2, "results of another experiment");
    // Agreeing once is enough.
    folder.run("run c.toml -o late.h5 --fresh --wall-time 0").exits(75, "");
    folder.run("run c.toml -o late.h5").ok();
    folder.assert_same("late.h5", "tiny.h5");
}

#[test]
fn an_xml_design_of_every_link_is_no_instance() {
    let folder = Folder::new();
    folder.write("square.csv", SQUARE);
    folder.run("generate points --nodes 8 --terminal-percent 50 -o instance.xml").ok();
    folder.run("solve square.csv --requirement 3 -o instance.xml").exits(2, "an instance");
    for paths in [2, 3, 2] {
        folder.run(&format!("solve square.csv --requirement {paths} -o design.xml")).ok();
    }
}

#[test]
fn the_place_of_an_unfinished_run_is_left_alone() {
    let folder = with_work();
    folder.write("next.h5.journal", "survnet journal 2\n");
    for command in ["merge 0.h5 1.h5 -o", "evaluate tiny.h5 -o", "status tiny.h5 --snapshot"] {
        folder.run(&format!("{command} next.h5")).exits(2, "not finished");
    }
    folder.run("status next.h5 --snapshot next.h5.journal --force").exits(2, "an input of this command");
}
