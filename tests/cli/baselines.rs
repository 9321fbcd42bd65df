//! The baselines give the designs that they gave in the first release, so that a paper can cite them.
//!
//! That release wrote `tests/golden/designs`. To record a new case, run these tests with `SURVNET_RECORD_WITH`
//! naming a build of commit ad6b180.

use std::path::Path;

use crate::support::{Folder, PROJECT, Ran, Run, SURVNET, number};

/// Each instance with its problem flags. `x.xml` is generated as the words before the colon say.
const SURVIVABLE: &[&str] = &[
    "points --nodes 30 --seed 1: x.xml",
    "points --nodes 110 --terminal-percent 20 --seed 2: x.xml --threads 2",
    "points --nodes 24 --seed 3: x.xml --terminal-percent 50 --requirement-mix 50-30-20 --instance-seed 4",
    "points --nodes 40 --terminal-percent 30 --seed 4: x.xml --requirement 1 --node-cost 15",
    "points --nodes 20 --terminal-percent 50 --seed 5: x.xml --link-reliability 0.95 --node-reliability 0.99 --p-min 0.9",
    "grid --nodes 64 --terminal-percent 25 --seed 6: x.xml",
    "levels --nodes 40 --paths 3 --seed 7: x.xml",
    "hops --nodes 18 --seed 8: x.xml",
    "uneven.csv --links uneven-links.csv",
    "spain.csv",
    "spain.csv --links spain-existing.csv --terminals all",
    "matrix.tsp",
    "tree.stp",
];
const RINGS: &[&str] = &[
    "ring --nodes 30 --seed 1: x.xml --problem ring",
    "ring --nodes 60 --terminal-percent 30 --seed 2: x.xml --problem ring --node-cost 3",
    "points --nodes 45 --seed 3: x.xml --problem ring",
    "points --nodes 40 --terminal-percent 40 --seed 4: x.xml --problem ring --disjoint edge",
    "points --nodes 12 --seed 5: x.xml --problem ring --terminals 1,2",
    "uneven.csv --links uneven-links.csv --problem ring",
    "spain.csv --problem ring",
    "matrix.tsp --problem ring",
];
const INPUTS: [&str; 6] = [
    "tests/golden/uneven.csv",
    "tests/golden/uneven-links.csv",
    "examples/spain.csv",
    "examples/spain-existing.csv",
    "tests/samples/matrix.tsp",
    "tests/samples/tree.stp",
];

struct Golden {
    folder: Folder,
    recorder: Option<String>,
    /// A line for each design.
    lines: Vec<String>,
}

impl Golden {
    fn new() -> Self {
        let folder = Folder::new();
        INPUTS.into_iter().for_each(|input| folder.copy_in(input));
        Self { folder, recorder: std::env::var("SURVNET_RECORD_WITH").ok(), lines: Vec::new() }
    }

    fn survnet(&self, arguments: &str) -> Ran {
        self.folder.command(self.recorder.as_deref().unwrap_or(SURVNET)).args(arguments.split_whitespace()).run().ok()
    }

    /// Costs have four decimals, since the last bit of a great-circle length is no part of the promise.
    fn solve(&mut self, case: &str, search: &str) {
        let (recipe, problem) = case.split_once(':').unwrap_or(("", case));
        let instance = format!("{}.xml", self.lines.len());
        if !recipe.is_empty() {
            self.survnet(&format!("generate {recipe} --output {instance}"));
        }
        let found = self.survnet(&format!("solve {} {search} --json", problem.replace("x.xml", &instance))).json();
        let links = found["links"].as_array().unwrap().iter().map(|ends| format!("{}-{}", ends[0], ends[1]));
        let links = links.collect::<Vec<_>>().join(" ").replace('"', "");
        self.lines.push(format!("{case} {search} => {:.4}: {links}", number(&found["cost"])));
    }

    fn run(&mut self, config: &str) {
        self.folder.copy_in(&format!("tests/golden/{config}"));
        self.survnet(&format!("run {config} --output out.h5"));
        let [case, iteration, first_cost, cost, offset, count] =
            ["case", "iteration", "construction_cost", "cost", "link_offset", "link_count"]
                .map(|column| self.folder.numbers("out.h5", &format!("designs/{column}")));
        let [u, v] = ["links/u_row", "links/v_row"].map(|column| self.folder.numbers("out.h5", column));
        for row in 0..case.len() {
            let links =
                (offset[row] as usize..).take(count[row] as usize).map(|link| format!("{}-{}", u[link], v[link]));
            let (name, links) = (format!("case {} iteration {}", case[row], iteration[row]), Vec::from_iter(links));
            self.lines.push(format!("{name} => {:.4} from {:.4}: {}", cost[row], first_cost[row], links.join(" ")));
        }
    }

    fn compare(self, name: &str) {
        let path = Path::new(PROJECT).join("tests/golden/designs").join(name).with_extension("txt");
        if self.recorder.is_some() {
            std::fs::write(&path, self.lines.join("\n") + "\n").unwrap();
        }
        let released = std::fs::read_to_string(path).unwrap();
        self.lines.iter().zip(released.lines()).for_each(|(own, released)| assert_eq!(own, released));
        assert_eq!(self.lines.len(), released.lines().count());
    }
}

fn solves_as_released(algorithm: &str, cases: &[&str], keys: &[&str]) {
    let mut golden = Golden::new();
    for (seed, case) in cases.iter().enumerate() {
        for keys in keys {
            golden.solve(case, &format!("--algorithm {algorithm} --seed {seed} {keys}"));
        }
    }
    golden.compare(algorithm);
}

fn runs_as_released(study: &str) {
    let mut golden = Golden::new();
    golden.run(&format!("{study}.toml"));
    golden.compare(study);
}

#[test]
fn grasp_vnd_solves_as_released() {
    let others = ["--iterations 2 -k 2 --transitions probabilistic", "--iterations 2 --moves key-tree,key-path"];
    solves_as_released("grasp-vnd", SURVIVABLE, &["--iterations 5", others[0], others[1]]);
}

#[test]
fn grasp_tree_solves_as_released() {
    solves_as_released("grasp-tree", SURVIVABLE, &["--iterations 5", "--iterations 2 -k 3"]);
}

#[test]
fn the_ring_heuristics_solve_as_released() {
    for algorithm in ["ring-basic", "ring-modified-1", "ring-modified-2"] {
        solves_as_released(algorithm, RINGS, &["--iterations 1", "--iterations 4"]);
    }
}

#[test]
fn a_study_of_the_grasps_keeps_its_seeds_and_designs() {
    runs_as_released("grasp-study");
}

#[test]
fn a_study_of_the_rings_keeps_its_seeds_and_designs() {
    runs_as_released("ring-study");
}
