use survnet::{InputOptions, Problem, ProblemOptions, SolveOptions};

fn main() -> survnet::Result<()> {
    let mut options = ProblemOptions::default();
    options.link_reliability = Some(0.98);
    options.p_min = Some(0.995);
    let sites = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/spain.csv");
    let problem = Problem::load(sites, &InputOptions::default(), &options)?;

    let solution = problem.solve(&SolveOptions::default())?;
    println!("{:.0} km of links, reliability {:.5}", solution.cost, solution.estimate.reliability);
    assert!(problem.check(&solution.design)?.is_empty());
    assert_eq!(problem.cost(&solution.design)?, solution.cost);

    let graph = problem.graph(&solution.design)?;
    println!("{} sites and {} links", graph.node_count(), graph.edge_count());
    Ok(())
}
