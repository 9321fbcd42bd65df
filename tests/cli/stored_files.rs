//! Files that released versions wrote. Every later version must open them, so they are never rewritten.

use crate::support::*;

fn with_version_1() -> Folder {
    let folder = Folder::new();
    ["v1.toml", "v1-results.h5", "v1-stopped.h5.journal", "v1-design.json"]
        .iter()
        .for_each(|name| folder.copy_in(&format!("tests/fixtures/{name}")));
    folder.copy_in("tests/samples/sites.csv");
    folder
}

#[test]
fn a_version_1_results_file_opens_whole() {
    let folder = with_version_1();
    folder.run("status v1-results.h5 --snapshot copy.h5").ok();
    let (stored, copy) = (folder.content("v1-results.h5"), folder.content("copy.h5"));
    assert!(stored.len() > 50 && stored.iter().all(|(name, bits)| name == "/manifest" || copy.get(name) == Some(bits)));
    folder.run("report v1-results.h5").ok();
    folder.run("export v1-results.h5").ok();
    assert_eq!(table(&folder.path("v1-results-tables/designs.csv")).len(), 8);
    folder.run("run v1.toml --output v1-results.h5 --dry-run").ok();
}

#[test]
#[ignore = "unfinished sampling of version 1 needs its migration"]
fn a_version_1_journal_resumes_to_the_version_1_results() {
    let folder = with_version_1();
    let status = folder.run("status v1-stopped.h5 --json").json();
    assert!(number(&status["done"]) > 0.0 && number(&status["sampling"]) > 0.0, "{status}");
    folder.run("run v1.toml --output v1-stopped.h5").exits(0, "resuming");
    for column in ["designs/cost", "designs/accepted", "links/u_row", "evaluations/reliability", "evaluations/variance"]
    {
        assert_eq!(folder.numbers("v1-stopped.h5", column), folder.numbers("v1-results.h5", column), "{column}");
    }
}

#[test]
fn a_version_1_design_passes_the_check() {
    let folder = with_version_1();
    let stored: serde_json::Value = serde_json::from_str(&folder.read("v1-design.json")).unwrap();
    assert_eq!(folder.run("check sites.csv v1-design.json --json").json()["cost"], stored["cost"]);
}
