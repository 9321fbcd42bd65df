//! `survnet check`.

use std::path::PathBuf;

use serde_json::json;

use super::findings::{PathList, target_json, target_text, warn};
use super::shared::{ProblemArguments, estimate_json, estimate_text, extend_json};
use crate::console::{emit, say};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::DesignFile;
use crate::model::{Design, Problem};
use crate::reliability::ReliabilityOptions;
use crate::report::number;
use crate::solve::{Assessment, assess, no_thread, reader_thread};
use crate::verify;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A table, workbook, map or graph file, or a TSPLIB, STP or NetworkDesign XML instance
    instance: PathBuf,
    /// The design, as JSON or as any file that lists links
    design: PathBuf,
    /// The seed of the sampling
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Also list the disjoint paths of each pair, or of each site
    #[arg(long)]
    paths: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArguments,
    #[command(flatten)]
    reliability: ReliabilityOptions,
}

/// Both files at once, since reading is most of the work on a large design. A fault of the instance comes first.
fn read_both(arguments: &Arguments) -> Result<(Problem, Design)> {
    std::thread::scope(|scope| {
        let loading = reader_thread().spawn_scoped(scope, || arguments.problem.load(&arguments.instance));
        let loading = loading.map_err(no_thread)?;
        let file = DesignFile::open(&arguments.design, &arguments.problem.input);
        let problem = loading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        let design = file?.design_in(&problem.network)?;
        Ok((problem, design))
    })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (problem, listed) = read_both(arguments)?;
    let (assessment, cautions) = rayon::join(
        || assess(&problem, &listed, &arguments.reliability, arguments.seed, &Control::default()),
        || verify::cautions(&problem, &problem.with_existing_links(listed.clone())),
    );
    let Assessment { verdict, faults, estimate, design } = assessment?;
    if design != listed {
        say("note: the design leaves out existing links, which count all the same");
    }
    let verdict = verdict.name();
    let cost = problem.cost(&design);
    let paths = PathList::new(&problem, &design, arguments.paths)?;
    warn(&cautions);
    emit(&if arguments.json {
        let mut object = json!({ "feasible": faults.is_empty(), "verdict": verdict, "faults": faults, "cost": cost });
        for more in [estimate_json(&estimate), target_json(&problem), paths.to_json()] {
            extend_json(&mut object, more);
        }
        format!("{object}\n")
    } else {
        let judged = target_text(&problem) + &estimate_text(&estimate);
        format!("{verdict}\ncost           {}\n{judged}{}", number(cost), paths.to_text())
    })?;
    if faults.is_empty() {
        return Ok(());
    }
    let lines: Vec<String> = faults.into_iter().chain(verify::shortfall(&problem, &design)).collect();
    Err(Error::Infeasible(format!("{} is {verdict}:\n  {}", arguments.design.display(), lines.join("\n  "))))
}
