//! `survnet run`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::HumanBytes;
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1};

use super::shared::{conclude, report_error, start_threads, usable_cpus};
use super::wall_time::parse_wall_time;
use crate::console::{emit, say};
use crate::control::Control;
use crate::error::{Error, Result, refuse};
use crate::experiment::{Plan, Shard};
use crate::formats::check_place;
use crate::report::Table;
use crate::results::{RunInfo, expected_bytes};
use crate::runner::{RunSettings, World, coordinate, dismiss_workers, launched_rank, preview, work};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The experiment
    config: PathBuf,
    /// The results file (default: the config's `output`, else its `name` with .h5)
    #[arg(short, long, value_name = "FILE.h5")]
    output: Option<PathBuf>,
    /// Threads in each rank (default: its share of the usable CPUs)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Check everything and show the plan, but compute nothing
    #[arg(long)]
    dry_run: bool,
    /// Compute only this part of the plan, counting from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Stop after this long, ready to resume: seconds, 90m, 2h30m, or Slurm's D-HH:MM:SS
    #[arg(long, value_name = "T", value_parser = parse_wall_time)]
    wall_time: Option<Duration>,
    /// Where to look for inputs that are not beside the config, before $SURVNET_DATA
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// Start over: drop the journal, and replace the results file once the new one is complete
    #[arg(long)]
    fresh: bool,
    /// Go on where the file system cannot lock files
    #[arg(long)]
    no_lock: bool,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let (started, control) = (Instant::now(), Control::default());
    listen_for_signals(&control).map_err(|cause| Error::Failed(format!("signals cannot be handled: {cause}")))?;
    let world = match World::join() {
        Err(_) if launched_rank() > 0 => return Ok(0),
        joined => joined?,
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| play_part(&world, arguments, started, &control)));
    let status = outcome
        .unwrap_or_else(|_| {
            Err(Error::Failed("a bug in survnet stopped this rank; the finished work is in the journal".to_owned()))
        })
        .unwrap_or_else(|fatal| {
            let status = report_error(&fatal);
            world.abort(status);
            status
        });
    // A launcher kills the other ranks when one fails, and would then report their status, not this one.
    let has_company = world.size > 1;
    world.leave();
    if status != 0 && has_company {
        std::thread::sleep(Duration::from_millis(200));
    }
    Ok(status)
}

/// A second Ctrl-C ends the process at once.
fn listen_for_signals(control: &Control) -> std::io::Result<()> {
    signal_hook::flag::register_conditional_shutdown(SIGINT, 75, Arc::clone(&control.cancel))?;
    [SIGUSR1, SIGTERM, SIGINT]
        .into_iter()
        .try_for_each(|signal| signal_hook::flag::register(signal, Arc::clone(&control.cancel)).map(drop))
}

/// Returns the exit status. An error is one that the other ranks know nothing of.
fn play_part(world: &World, arguments: &Arguments, started: Instant, control: &Control) -> Result<u8> {
    let placement = world.placement();
    let share = (usable_cpus() / placement.sharing).max(1);
    let from_environment = |name: &str| std::env::var(name).ok()?.parse().ok().filter(|&count| count > 0);
    let threads = arguments
        .threads
        .map(usize::from)
        .or_else(|| from_environment("RAYON_NUM_THREADS"))
        .unwrap_or(from_environment("SLURM_CPUS_PER_TASK").map_or(share, |cpus: usize| cpus.min(share)));
    let all_threads = world.sum(threads);
    start_threads(Some(threads))?;
    if world.rank > 0 {
        return work(world, control).map(|()| 0);
    }
    if threads > 1 && threads > share {
        say(format_args!(
            "warning: each rank has {threads} threads, but only {share} usable CPUs; with mpirun, pass --bind-to none or --map-by slot:PE={threads}"
        ));
    }
    let result = match prepare(arguments) {
        Ok(Some((plan, output))) => {
            let info = RunInfo::now(placement.hosts.join(","), world.size, all_threads);
            say(format_args!(
                "{}: {} iterations in {} cases, on {} ranks with {all_threads} threads in all",
                plan.manifest.name,
                plan.manifest.design_count(),
                plan.manifest.cases.len(),
                world.size
            ));
            let stop_at = arguments.wall_time.and_then(|time| started.checked_add(time));
            let settings = RunSettings {
                output: output.clone(),
                fresh: arguments.fresh,
                needs_lock: !arguments.no_lock,
                stop_at,
                info,
            };
            coordinate(world, plan, settings, control)
                .and_then(|finished| conclude(&finished.manifest, &finished.summary, &output))
        }
        other => {
            dismiss_workers(world);
            other.map(drop)
        }
    };
    Ok(result.map_or_else(|error| report_error(&error), |()| 0))
}

/// The plan and its output, or nothing after a dry run.
fn prepare(arguments: &Arguments) -> Result<Option<(Plan, PathBuf)>> {
    let data_folders: Vec<PathBuf> = arguments
        .data_dir
        .iter()
        .cloned()
        .chain(std::env::var_os("SURVNET_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from))
        .collect();
    let plan = Plan::read(&arguments.config, &data_folders, arguments.shard.unwrap_or(Shard::WHOLE))?;
    plan.notes.iter().for_each(|note| say(format_args!("note: {note}")));
    let output = arguments.output.clone().unwrap_or_else(|| default_output(&plan, arguments.shard));
    check_place(&output, &plan.input_paths.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
    if output.exists() && !output.is_file() {
        refuse!("{}: results need an ordinary file", output.display());
    }
    if arguments.dry_run {
        let done = if arguments.fresh { 0 } else { preview(&plan.manifest, &output)? };
        return emit(&plan_text(&plan, &output, done)).map(|()| None);
    }
    Ok(Some((plan, output)))
}

fn default_output(plan: &Plan, shard: Option<Shard>) -> PathBuf {
    let safe_name = plan.manifest.name.replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
    let whole = plan.output.clone().unwrap_or_else(|| format!("{safe_name}.h5").into());
    shard.map_or(whole.clone(), |shard| whole.with_extension(format!("shard-{}-of-{}.h5", shard.index, shard.count)))
}

fn plan_text(plan: &Plan, output: &Path, done: usize) -> String {
    let manifest = &plan.manifest;
    let mut table = Table::new("", ["Case", "Algorithm", "Nodes", "Terminals", "Iterations"], 2);
    for (number, case) in manifest.cases.iter().enumerate() {
        let nodes = &manifest.node_tables[case.node_table];
        let counts =
            [nodes.len(), nodes.iter().filter(|node| node.terminal).count(), manifest.iterations(number).len()];
        table.rows.push(
            [case.label.clone(), case.algorithm.name()]
                .into_iter()
                .chain(counts.map(|count| count.to_string()))
                .collect(),
        );
    }
    let (designs, options) = (manifest.design_count(), manifest.reliability);
    let blocks = match options.fixed_blocks() {
        Some(blocks) => format!("{} blocks of replications", designs * blocks),
        None => "blocks of replications only where a design is sampled".to_owned(),
    };
    format!(
        "{}\ncases        {}\ntasks        {designs} iterations ({done} done already), and {blocks}\nevaluations  {}, in {} scenarios\noutput       {}, about {}, and as much again for the journal while it runs\n",
        table.to_text(),
        manifest.cases.len(),
        designs * manifest.scenarios.len(),
        manifest.scenarios.len(),
        output.display(),
        HumanBytes(expected_bytes(manifest))
    )
}
