//! Which cases a config has, and what they are called.

use super::{TWO, column, planned};
use crate::support::*;

fn with_instances(names: &[&str], config: &str) -> Folder {
    let folder = Folder::with_config(config);
    for (seed, name) in names.iter().enumerate() {
        std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.run(&format!("generate --nodes 8 --seed {seed} --output {name}")).ok();
    }
    folder
}

#[test]
fn a_glob_gives_its_files_in_order_and_a_frozen_copy_keeps_them() {
    let names = ["data/set/k2.tsp", "data/set/k10.tsp", "data/set/other.tsp", "data/set/.k3.tsp", "odd[1].tsp"];
    let folder =
        with_instances(&names, "[[instances]]\nfile = ['k*.tsp', 'odd[1].tsp']\n[search]\nalgorithm = 'grasp-vnd'");
    assert_eq!(planned(&folder, "c.toml --data-dir data"), ["k10", "k2", "odd[1]"]);
    assert_eq!(planned(&folder, "c.toml --set instances.file=data/**/k?.tsp"), ["k2"]);
    folder.run("run c.toml --set instances.file=none*.tsp").exits(2, "none*.tsp matches no file beside the config");
    folder.run("run c.toml --set instances.file=a[.tsp").exits(2, "nor a valid pattern");

    let set = format!("--set search.iterations=2 --set instances.file={}", folder.path("data/set/k*.tsp").display());
    let frozen = folder.run(&format!("run c.toml {set} --freeze job")).ok().stdout;
    folder.run(&format!("run c.toml {set} --output direct.h5")).ok();
    folder.run("generate --nodes 8 --output data/set/k1.tsp").ok();
    folder.run(&format!("run {frozen} {set} --output job.h5")).ok();
    folder.assert_same("direct.h5", "job.h5");
    folder.run(&format!("run {frozen} --output alone.h5")).ok();
    folder.assert_same("direct.h5", "alone.h5");
}

#[test]
fn each_master_seed_repeats_the_study_as_it_would_alone() {
    let folder = Folder::with_config(TWO);
    let costs = |seeds: &str| {
        folder.run(&format!("run c.toml --set seeds.master={seeds} --fresh")).ok();
        folder.numbers("s.h5", "designs/construction_cost")
    };
    let (first, second) = (costs("5"), costs("18446744073709551615"));
    assert_ne!(first, second);
    assert_eq!(costs("5,18446744073709551615"), [first, second].concat());
    assert_eq!(column(&folder, "s.h5", "cases", "label")[..2], ["points9-s1 seed=5", "points12-s1 seed=5"]);
    assert_eq!(column(&folder, "s.h5", "cases", "seed")[3], "18446744073709551615");
    folder.run("run c.toml --set seeds.master=1,1").exits(2, "a seed is repeated");
}

#[test]
fn named_searches_have_their_own_keys_and_may_skip_what_they_do_not_take() {
    let folder = Folder::with_config(
        "[[instances]]\ngenerate = { nodes = 8 }\ndisjoint = ['node', 'edge']
        [[search]]\nname = 'ours'\neffort = 0.01\niterations = 1
        [[search]]\nname = 'paper'\nalgorithm = 'grasp-vnd'\nk = [2, 3]\niterations = 2",
    );
    folder.run("run c.toml").exits(2, "grasp-vnd does not take edge-disjoint").exits(2, "skip_unsupported");
    let skipping = "run c.toml --set search.paper.skip_unsupported=true";
    folder.run(skipping).exits(0, "note: skipped points8-s0 disjoint=edge paper k=2");
    let labels = ["node ours", "node paper k=2", "node paper k=3", "edge ours"];
    assert_eq!(column(&folder, "c.h5", "cases", "label"), labels.map(|end| format!("points8-s0 disjoint={end}")));
    assert_eq!(folder.numbers("c.h5", "cases/iterations"), [1.0, 2.0, 2.0, 1.0]);
    let compared = folder.run("compare c.h5 --json").json();
    let mut names: Vec<_> =
        compared["algorithms"].as_array().unwrap().iter().map(|own| own["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    assert_eq!(names, ["ours", "paper k=2", "paper k=3"]);
    folder.run("run c.toml --set search.1.name=ours").exits(2, "two searches are named");
    folder.run(&format!("{skipping} --set search.algorithm=grasp-vnd --set search.skip_unsupported=true --set instances.disjoint=edge"))
        .exits(2, "every case is skipped");
}

#[test]
fn a_key_that_an_algorithm_ignores_makes_no_case() {
    let search = "[search]\nalgorithm = ['auto', 'grasp-vnd']\neffort = [0.5, 1]\nk = [3, 5]";
    let folder = Folder::with_config(&format!("[[instances]]\ngenerate = {{ nodes = 8 }}\n{search}"));
    let ends = ["auto effort=0.5", "auto effort=1", "grasp-vnd k=3", "grasp-vnd k=5"];
    assert_eq!(planned(&folder, "c.toml"), ends.map(|end| format!("points8-s0 algorithm={end}")));
}

#[test]
fn cases_that_would_share_a_label_show_what_tells_them_apart() {
    let folder = with_instances(&["a/sites.tsp", "b/sites.tsp"], "[[instances]]\nfile = '*/sites.tsp'");
    assert_eq!(planned(&folder, "c.toml"), ["sites file=a/sites.tsp", "sites file=b/sites.tsp"]);
    folder.write("c.toml", "[[instances]]\nfile = 'a/sites.tsp'\n".repeat(2));
    assert_eq!(planned(&folder, "c.toml"), ["sites", "sites #2"]);
}

#[test]
fn ranges_have_scales_and_axes_may_vary_together() {
    let folder = Folder::with_config(
        "[[instances]]\ngenerate = { nodes = 8 }\n[problem]\nnode_cost = { from = 0.3, to = 0, step = 0.1 }
        p_min = { from = 0.9, to = 0.9999, steps = 4, scale = 'nines' }\ntogether = ['node_cost', 'p_min', 'iterations']
        [search]\niterations = { from = 1, to = 10, steps = 4, scale = 'log' }",
    );
    let label = |(cost, p_min, count)| format!("points8-s0 node_cost={cost} p_min={p_min} iterations={count}");
    assert_eq!(
        planned(&folder, "c.toml"),
        [(0.3, 0.9, 1), (0.2, 0.99, 2), (0.1, 0.999, 5), (0.0, 0.9999, 10)].map(label)
    );
    assert_eq!(planned(&folder, "c.toml --set problem.together=").len(), 64);
    folder.run("run c.toml --set search.iterations=1,2").exits(2, "node_cost has 4 and iterations has 2");
    folder.run("run c.toml --set search.iterations=").exits(2, "names `iterations`, which is not set");
    folder.run("run c.toml --set problem.p_min.to=1").exits(2, "a nines scale needs ends from 0 to below 1");
}

#[test]
fn setting_a_key_is_editing_the_config() {
    let folder = Folder::with_config(TWO);
    folder
        .run("run c.toml --set problem.p_min=0.5 --set instances.0.generate.nodes=10 --set search.algorithm=grasp-tree")
        .ok();
    let edited =
        TWO.replace("[9, 12]", "10").replace("grasp-vnd", "grasp-tree").replace("[search]", "p_min = 0.5\n[search]");
    folder.write("edited.toml", edited);
    folder.run("run edited.toml").exits(0, "6 iterations are done, and 0 are left");
    folder
        .run("run c.toml --set instances.p_min=0.5 --set problem.p_min=0.6 --dry-run --fresh")
        .exits(0, "p_min=0.6 leaves out the instances");
    for (set, message) in [
        ("problem.pmin=0.9", "--set problem.pmin=0.9: unknown key `pmin` in [problem]; did you mean `p_min`"),
        ("p_min=0.9", "it belongs under [problem]"),
        ("problem.p_min=2 --set search.k=3", "--set problem.p_min=2: p_min"),
        ("instances.3.file=x", "there is no table 3"),
        ("name.first=x", "is a value"),
        ("search.time_budget=0", "time_budget is 0"),
        ("problem.p_min", "expected KEY=VALUE"),
    ] {
        folder.run(&format!("run c.toml --set {set}")).exits(2, message);
    }
}

#[test]
fn the_report_of_one_shard_says_that_it_is_partial() {
    let folder = Folder::with_config(TWO);
    folder.run("run c.toml --shard 0/2 --output half.h5").ok();
    folder.run("report half.h5 --output half.md").ok();
    assert!(folder.read("half.md").contains("partial: they hold 6 of 12"));
}
