//! `survnet solve`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use serde_json::{Value, json};

use super::findings::{PathList, target_json, target_text, warn_of};
use super::shared::{ProblemArguments, estimate_json, estimate_text, extend_json, start_threads};
use crate::console::{emit, say};
use crate::error::{Error, Result};
use crate::formats::{
    Built, Content, DesignFormat, check_replaces, check_writable, design_extras, extension_of, pairs_json, write_text,
};
use crate::model::{Link, Pair, Problem};
use crate::reliability::ReliabilityOptions;
use crate::report::{Plan, number};
use crate::search::{MoveRecord, SearchSettings};
use crate::seed::Seed;
use crate::solve::{Best, SearchLimits, best_by, design_text, in_time, ready_solver, relative_gap};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A table, workbook, map or graph file, or a TSPLIB, STP or NetworkDesign XML instance
    instance: PathBuf,
    /// The same seed and iterations give the same design
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Threads (default: the usable CPUs)
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Write the design as .json, .csv, .graphml, .geojson, .svg or .xml, or as a page, .html. May be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Also list the disjoint paths of each pair, or of each site
    #[arg(long)]
    paths: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArguments,
    #[command(flatten)]
    search: SearchSettings,
    #[command(flatten)]
    effort: SearchLimits,
    #[command(flatten)]
    reliability: ReliabilityOptions,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let started = Instant::now();
    let format_of = |path: &PathBuf| {
        check_writable(path, &arguments.problem.files(&arguments.instance)).and_then(|()| format_unless_page(path))
    };
    let formats: Vec<Option<DesignFormat>> = arguments.output.iter().map(format_of).collect::<Result<_>>()?;
    start_threads(arguments.threads)?;
    let (problem, best) = search(arguments, started)?;
    let mut object = to_json(&problem, &best);
    extend_json(&mut object, json!({ "algorithm": arguments.search.algorithm, "seed": arguments.seed }));
    let built = Built::new(&problem, &best.iteration.design);
    extend_json(&mut object, design_extras(&built));
    warn_of(&problem, &best.iteration.design);
    let paths = PathList::new(&problem, &best.iteration.design, arguments.paths);
    paths.iter().for_each(|paths| extend_json(&mut object, paths.to_json()));
    let text = || to_text(&problem, &best) + &paths.as_ref().map(PathList::to_text).unwrap_or_default();
    // Printed first, so that a file that cannot be written does not lose the design.
    let printed = emit(&if arguments.json { format!("{object}\n") } else { text() });
    let write = |(path, format): (&PathBuf, Option<DesignFormat>)| {
        let Some(format) = format else { return write_text(path, &page(arguments, &problem, &best)?) };
        format
            .warning(&built)
            .into_iter()
            .for_each(|warning| say(format_args!("warning: {}: {warning}", path.display())));
        write_text(path, &design_text(format, &built, &object))
    };
    arguments.output.iter().zip(formats).try_for_each(write).and(printed).and(paths.map(drop))
}

fn search(arguments: &Arguments, started: Instant) -> Result<(Arc<Problem>, Best)> {
    let &Arguments { ref instance, seed, effort, reliability, .. } = arguments;
    effort.validate()?;
    let (input, path) = (arguments.problem.clone(), instance.clone());
    let reading = format!("reading {}", instance.display());
    let problem = Arc::new(in_time(effort.time_limit, started, &reading, move || input.load(&path))?);
    let (shared, settings) = (Arc::clone(&problem), arguments.search.clone());
    let prepare = move || ready_solver(shared, &settings, &effort, &reliability);
    let best = in_time(effort.time_limit, started, "preparing the search", prepare)
        .and_then(|solver| best_by(solver, &arguments.search, &effort, &reliability, Seed::new(seed), started, None));
    Ok((problem, best.map_err(|error| error.at(instance.display()))?))
}

fn format_unless_page(path: &Path) -> Result<Option<DesignFormat>> {
    if extension_of(path) == "html" {
        // The name also suits a study's report.
        return check_replaces(path, |old| (old != Content::Plan).then(|| old.to_string())).map(|()| None);
    }
    DesignFormat::of(path).map(Some).map_err(|error| Error::Input(format!("{error}, or in .html for a page")))
}

fn page(arguments: &Arguments, problem: &Problem, best: &Best) -> Result<String> {
    let file = &arguments.instance.file_name().unwrap_or_default().to_string_lossy();
    let (options, reliability) = (&arguments.problem.options, &arguments.reliability);
    Plan { file, problem, options, reliability, seed: arguments.seed, best }.to_html()
}

fn gap(best: &Best) -> Option<f64> {
    best.iteration.lower_bound.map(|bound| relative_gap(best.iteration.cost, bound))
}

fn to_json(problem: &Problem, best: &Best) -> Value {
    let (iteration, pairs) =
        (&best.iteration, |links: &[Pair]| pairs_json(&problem.network.nodes, links.iter().copied()));
    let links: Vec<Pair> = problem.whole_links(&iteration.design).iter().map(Link::ends).collect();
    let mut object = json!({ "cost": iteration.cost, "links": pairs(&links) });
    extend_json(&mut object, target_json(problem));
    if problem.upgrade_factor.is_some() {
        object["upgraded"] = pairs(&iteration.design.upgraded);
    }
    extend_json(&mut object, estimate_json(&best.estimate));
    if let Some(bound) = iteration.lower_bound {
        extend_json(&mut object, json!({ "lower_bound": bound, "gap": gap(best), "optimal": iteration.optimal }));
    }
    let record = |own: &MoveRecord| json!({ "move": own.kind, "tries": own.tries, "improvements": own.improvements, "gain": own.gain });
    let moves: Value = iteration.moves.iter().map(record).collect();
    extend_json(
        &mut object,
        json!({ "iterations": best.iterations, "stopped_by_clock": best.stopped_by_clock, "moves": moves }),
    );
    object
}

fn to_text(problem: &Problem, best: &Best) -> String {
    const AS_RELIABLE: &str = " for a design as reliable";
    let (network, iteration) = (&problem.network, &best.iteration);
    let (proof, bounded) = match (problem.budget, iteration.optimal) {
        (Some(_), true) => (" (the most reliable within the budget)", AS_RELIABLE),
        (Some(_), false) => (" (not proven the most reliable within the budget)", AS_RELIABLE),
        (None, true) => (" (optimal)", ""),
        (None, false) => ("", ""),
    };
    let mut text = format!("cost           {}{proof}\n", number(iteration.cost));
    if let Some((bound, gap)) = iteration.lower_bound.zip(gap(best)) {
        text += &format!("lower bound    {}{bounded}, a gap of {:.2}%\n", number(bound), 100.0 * gap);
    }
    text += &(target_text(problem) + &estimate_text(&best.estimate));
    text += &format!("iterations     {}\n", best.iterations);
    let links = problem.whole_links(&iteration.design);
    let (existing, new): (Vec<&Link>, Vec<&Link>) = links.iter().partition(|link| link.existing);
    let upgraded: Vec<&Link> = links.iter().filter(|link| iteration.design.is_upgraded(link.ends())).collect();
    let lists = [
        (if existing.is_empty() { "links" } else { "new links" }, &new),
        ("existing links", &existing),
        ("upgraded", &upgraded),
    ];
    for (title, links) in lists.into_iter().filter(|(title, links)| !links.is_empty() || *title == "new links") {
        text += &format!(
            "{title:15}{}{}{}\n",
            links.len(),
            if links.is_empty() { "" } else { ": " },
            links.iter().map(|link| network.whole_link_name(link)).collect::<Vec<_>>().join(", ")
        );
    }
    text
}
