use std::time::Duration;

use crate::{
    Algorithm, Design, Error, InputOptions, Method, Problem, ProblemOptions, ReliabilityOptions, SolveOptions, Tables,
    Verdict, Watch,
};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");

fn each_row(file: &str, mut add: impl FnMut(Vec<(&str, &str)>)) {
    let mut reader = csv::Reader::from_path(format!("{EXAMPLES}/{file}")).unwrap();
    let header = reader.headers().unwrap().clone();
    reader.records().for_each(|row| add(header.iter().zip(&row.unwrap()).collect()));
}

/// A square of links that cost 1 to 4, and a diagonal that costs 5.
fn square(mut tables: Tables, options: &ProblemOptions) -> Problem {
    for (from, to, cost) in [(1, 2, 1), (2, 3, 2), (3, 4, 3), (4, 1, 4), (1, 3, 5), (1, 2, 1)] {
        tables.add_link([("from", from), ("to", to), ("cost", cost)]).unwrap();
    }
    Problem::from_tables(&tables, &InputOptions::default(), options).unwrap()
}

fn design(links: &[(u8, u8)]) -> Design {
    Design { links: links.iter().map(|(u, v)| (u.to_string(), v.to_string())).collect(), ..Design::default() }
}

#[test]
fn tables_in_memory_give_the_problem_of_their_files() {
    let mut tables = Tables::default();
    each_row("spain.csv", |row| tables.add_site(row).unwrap());
    each_row("spain-existing.csv", |row| tables.add_link(row).unwrap());
    each_row("spain-ducts.csv", |row| tables.add_risk(row).unwrap());
    let options = ProblemOptions { failures_per_1000km: Some(2.0), repair_hours: Some(12.0), ..Default::default() };
    let in_memory = Problem::from_tables(&tables, &InputOptions::default(), &options).unwrap();

    let input = InputOptions { links: Some(format!("{EXAMPLES}/spain-existing.csv").into()), ..Default::default() };
    let options = ProblemOptions { risks: Some(format!("{EXAMPLES}/spain-ducts.csv").into()), ..options };
    let from_files = Problem::load(format!("{EXAMPLES}/spain.csv"), &input, &options).unwrap();
    let json = |problem: &Problem| serde_json::to_value(&*problem.model).unwrap();
    assert_eq!(in_memory.model.network.listed(), from_files.model.network.listed());
    assert_eq!(json(&in_memory)["service"], json(&from_files)["service"]);
    assert_eq!(in_memory.model.network.nodes, from_files.model.network.nodes);
    assert_eq!(in_memory.model.network.link_count(), from_files.model.network.link_count());
    let error = Problem::from_tables(&tables, &input, &options).unwrap_err();
    assert_eq!(error.to_string(), "the links are given both in memory and as a file");
}

#[test]
fn a_repeated_row_is_one_link_in_a_table_and_two_in_a_graph() {
    let table = square(Tables::default(), &ProblemOptions::default());
    assert_eq!(table.notes(), ["<tables>: links: counted once: 1 link listed again, or in both directions"]);
    assert_eq!(table.cost(&design(&[(1, 2)])), Ok(1.0));
    let graph = square(Tables::graph([("directed", false)]), &ProblemOptions::default());
    assert_eq!(graph.cost(&design(&[(1, 2)])), Ok(2.0));
}

#[test]
fn bad_tables_are_refused_by_row() {
    let refusal = |tables: &Tables| {
        Problem::from_tables(tables, &InputOptions::default(), &ProblemOptions::default()).unwrap_err().to_string()
    };
    let mut tables = Tables::default();
    assert!(refusal(&tables).ends_with("has no nodes"));
    tables.add_link([("from", "a"), ("to", "b"), ("cost", "1")]).unwrap();
    tables.add_link([("from", "b"), ("to", "c"), ("cost", "-1")]).unwrap();
    assert!(refusal(&tables).starts_with("<tables>: links: row 2: cost is -1"));
}

#[test]
fn a_given_design_is_priced_and_judged() {
    let options = ProblemOptions { link_reliability: Some(0.9), p_min: Some(0.95), ..Default::default() };
    let (problem, ring) = (square(Tables::default(), &options), design(&[(1, 2), (2, 3), (3, 4), (4, 1)]));
    assert_eq!(problem.cost(&ring), Ok(10.0));
    assert!(matches!(problem.cost(&design(&[(2, 4)])), Err(Error::Input(_))));
    let found = problem.assess(&ring, &ReliabilityOptions::default(), 0).unwrap();
    assert_eq!(found.verdict, Verdict::Infeasible);
    assert!((found.estimate.reliability - (0.9f64.powi(4) + 0.4 * 0.9f64.powi(3))).abs() < 1e-12);
}

#[test]
fn every_search_key_is_an_option() {
    let options = serde_json::to_value(SolveOptions::default()).unwrap();
    let mut missing = crate::experiment::search_setting_names();
    missing.retain(|key| options.get(key).is_none());
    assert_eq!(missing, ["search", "time_budget"], "only these belong to studies");

    let problem = square(Tables::default(), &ProblemOptions::default());
    let solve = |name: &str| {
        let (moves, transitions) = (Some(vec![name.to_owned()]), Some("fixed".to_owned()));
        let algorithm = Algorithm::GraspVnd;
        problem.solve(&SolveOptions { algorithm, k: Some(2), moves, transitions, ..Default::default() })
    };
    assert_eq!(solve("key-path").unwrap().iterations, 100);
    assert_eq!(solve("keypath").unwrap_err().to_string(), "unknown move `keypath`; did you mean `key-path`?");
}

#[test]
fn a_watch_changes_no_design() {
    let options = ProblemOptions { link_reliability: Some(0.9), p_min: Some(0.96), ..Default::default() };
    let (problem, watch) = (square(Tables::default(), &options), Watch::default());
    let solution = problem.watched_by(&watch).solve(&SolveOptions::default()).unwrap();
    assert_eq!(solution, problem.solve(&SolveOptions::default()).unwrap());
    assert_eq!((watch.progress().iterations, watch.progress().cost), (4, Some(15.0)));
}

#[test]
fn a_watch_cancels_endless_work() {
    let options = ProblemOptions { link_reliability: Some(0.9), ..Default::default() };
    let problem = Problem::load(format!("{EXAMPLES}/spain.csv"), &InputOptions::default(), &options).unwrap();
    let cancel_during = |has_begun: &dyn Fn(&Watch) -> bool, work: &(dyn Fn(Problem) -> Option<Error> + Sync)| {
        let watch = Watch::default();
        let error = std::thread::scope(|scope| {
            let worker =
                scope.spawn(|| super::binding::on_own_threads(Some(1), || Ok(work(problem.watched_by(&watch)))));
            std::thread::sleep(Duration::from_millis(50));
            while !has_begun(&watch) {
                std::thread::sleep(Duration::from_millis(10));
            }
            watch.cancel();
            worker.join().unwrap().unwrap()
        });
        assert!(matches!(error, Some(Error::Stopped(_))), "{error:?}");
    };
    let endless = SolveOptions { time_limit: Some(1e9), ..Default::default() };
    cancel_during(&|watch| watch.progress().cost.is_some(), &|problem| problem.solve(&endless).err());
    let all = super::binding::whole_network(&problem).unwrap();
    let endless = ReliabilityOptions { method: Method::Rvr, replications: Some(10_000_000_000), ..Default::default() };
    cancel_during(&|_| true, &|problem| problem.reliability(&all, &endless, 0).err());
}
