//! A frozen config runs on the files that were checked.

use crate::support::*;

fn generate(folder: &Folder, path: &str, seed: u32) {
    std::fs::create_dir_all(folder.path(path).parent().unwrap()).unwrap();
    drop(std::fs::remove_file(folder.path(path)));
    folder.run(&format!("generate --nodes 12 --seed {seed} --output {path}")).ok();
}

#[test]
fn a_frozen_config_keeps_its_inputs_wherever_they_were_found() {
    let folder = Folder::new();
    let paths = ["study/beside.tsp", "above.tsp", "study/sub/below.tsp", "data/set/far.tsp", "absolute.tsp"];
    paths.into_iter().zip(1..).for_each(|(path, seed)| generate(&folder, path, seed));
    let absolute = folder.path("absolute.tsp").display().to_string();
    let names = ["beside.tsp", "../above.tsp", "sub/below.tsp", "far.tsp", &absolute];
    let instances = names.map(|name| format!("[[instances]]\nfile = '{name}'\n")).concat();
    folder.write("study/c.toml", instances + "[search]\nalgorithm = 'grasp-vnd'\niterations = 2");
    folder.run("run study/c.toml --data-dir data --output clean.h5").ok();
    let frozen = folder.run("run study/c.toml --data-dir data --freeze copy").ok().stdout;
    assert_eq!(frozen, "copy/study/c.toml\n");
    folder.run("run study/c.toml --data-dir data --freeze copy").exits(2, "must be new or empty");

    paths[..4].iter().for_each(|path| generate(&folder, path, 9));
    folder.run(&format!("run {frozen} --data-dir data")).ok();
    folder.assert_same("clean.h5", "c.h5");
    generate(&folder, "absolute.tsp", 9);
    folder.run(&format!("run {frozen} --fresh")).exits(2, "absolute.tsp is not the file that was checked");
}

#[test]
fn a_name_that_fits_different_files_is_refused() {
    let config = "[[instances]]\nfile = 'p.tsp'\n[search]\nalgorithm = 'grasp-vnd'\niterations = 1";
    let folder = Folder::with_config(config);
    ["data/a/p.tsp", "data/b/instances/p.tsp"].into_iter().for_each(|path| generate(&folder, path, 1));
    folder.run("run c.toml --data-dir data --dry-run").ok();
    generate(&folder, "data/b/instances/p.tsp", 2);
    for options in ["", "--dry-run", "--freeze copy"] {
        let refusal = "p.tsp is ambiguous, since data/a/p.tsp and data/b/instances/p.tsp differ";
        folder.run(&format!("run c.toml --data-dir data {options}")).exits(2, refusal);
    }
    folder.write("c.toml", config.replace("p.tsp", "a/p.tsp"));
    folder.run("run c.toml --data-dir data").ok();
}
