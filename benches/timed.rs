//! Times one reliability computation inside the process, where starting up and reading files do not count.
//!
//! Each line of standard input names an instance and a design, with a tab between them. Each line of
//! output holds the median seconds and the reliability. `benches/exact.py` drives it.

use std::io::IsTerminal;
use std::time::Instant;

use survnet::{InputOptions, Method, Problem, ProblemOptions, ReliabilityOptions};

const REPEATS: usize = 15;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Some(node_reliability) = std::env::var("NODE_RELIABILITY").ok().filter(|_| !std::io::stdin().is_terminal())
    else {
        eprintln!("run benches/exact.py, which feeds this program");
        return Ok(());
    };
    let (mut options, mut exact) = (ProblemOptions::default(), ReliabilityOptions::default());
    (options.node_reliability, options.link_reliability, exact.method) =
        (Some(node_reliability.parse()?), Some(0.95), Method::Exact);
    for line in std::io::stdin().lines() {
        let line = line?;
        let (instance, design) = line.split_once('\t').ok_or("expected an instance, a tab and a design")?;
        let problem = Problem::load(instance, &InputOptions::default(), &options)?;
        let design = problem.load_design(design)?;
        let time = |_| {
            let started = Instant::now();
            problem.reliability(&design, &exact, 0).map(|estimate| (started.elapsed(), estimate.reliability))
        };
        let mut runs = (0..REPEATS).map(time).collect::<Result<Vec<_>, _>>()?;
        runs.sort_by_key(|run| run.0);
        println!("{} {}", runs[REPEATS / 2].0.as_secs_f64(), runs[REPEATS / 2].1);
    }
    Ok(())
}
