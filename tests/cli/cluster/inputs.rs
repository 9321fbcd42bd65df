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
