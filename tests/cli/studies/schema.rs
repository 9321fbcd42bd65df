//! The JSON Schema of a config.

use crate::support::*;

/// Prints the name of each config that is not valid.
const VALIDATE: &str = "import json, sys, tomllib, jsonschema
schema = json.load(open(sys.argv[1]))
jsonschema.Draft7Validator.check_schema(schema)
for name in sys.argv[2:]:
    if not jsonschema.Draft7Validator(schema).is_valid(tomllib.load(open(name, 'rb'))):
        print(name)";

fn shipped() -> String {
    format!("{PROJECT}/schema/config.schema.json")
}

#[test]
fn the_shipped_schema_is_current() {
    let is_current = Folder::new().run("schema").ok().stdout == std::fs::read_to_string(shipped()).unwrap();
    assert!(is_current, "run `survnet schema > schema/config.schema.json`");
}

#[test]
fn the_schema_takes_the_shipped_configs_and_no_faulty_one() {
    let Some(python) = python_with("jsonschema, tomllib") else { return };
    let folder = Folder::new();
    let faults = [
        "p_mn = 0.9",
        "p_min = 'high'",
        "disjoint = ['node', 'link']",
        "requirement = 1.5",
        "p_min = { from = 0.9, to = 0.99, steps = 2, scale = 'cubic' }",
        "[[search]]\nalgorithm = 'best'",
        "[search]\nmoves = ['leap']",
        "[reliability]\nreplications = [10, 20]",
        "[seeds]\nmaster = -1",
    ];
    let sound = "terminals = [[1, 2], ['3', '4']]\np_min = [0.5, { from = 0.9, to = 0.99, steps = 2, scale = 'nines' }]
        [seeds]\nmaster = [1, 2]\n[[search]]\nname = 'a'\ntime_budget = [1, 2]\nk = [3, 4]\ntogether = ['k', 'time_budget']";
    let mut names = Vec::new();
    for (number, lines) in faults.into_iter().chain([sound]).enumerate() {
        names.push(format!("{number}.toml"));
        folder.write(&names[number], format!("[[instances]]\ngenerate = {{ nodes = 8 }}\n{lines}"));
        folder.run(&format!("run {number}.toml --dry-run")).exits(if lines == sound { 0 } else { 2 }, "");
    }
    let configs = std::fs::read_dir(format!("{PROJECT}/configs")).unwrap().flatten().map(|entry| entry.path());
    let invalid =
        folder.command(python).args(["-c", VALIDATE, &shipped()]).args(&names).args(configs).run().ok().stdout;
    assert_eq!(invalid.lines().collect::<Vec<_>>(), names[..faults.len()]);
}
