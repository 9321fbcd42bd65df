//! One network, written by the real NetworkX, igraph, pandas and openpyxl.

use super::*;

#[test]
fn every_tool_s_file_gives_the_same_answer() {
    let Some(python) = python_with("networkx, igraph, pandas, openpyxl, odf") else { return };
    let folder = Folder::new();
    let script = format!("{PROJECT}/tests/cli/files/write_network.py");
    let written = folder.command(python).arg(script).run().json();
    for (list, reliabilities) in [("with_reliabilities", ""), ("costs_only", "--link-reliability 0.9")] {
        for file in written[list].as_array().unwrap().iter().map(|file| file.as_str().unwrap()) {
            let tree = folder.run(&format!("solve {file} --requirement 1 --iterations 1 --json")).json();
            assert_near(&tree["cost"], number(&written["spanning_tree"]), file);
            let arguments = format!("reliability {file} {reliabilities} --terminals Zürich,Genève,Chur --json");
            assert_near(&folder.run(&arguments).json()["reliability"], number(&written["reliability"][list]), file);
        }
    }
}
