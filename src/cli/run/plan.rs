//! From the arguments of a run to its plan and its output.

use std::path::{Path, PathBuf};

use indicatif::HumanBytes;

use super::Arguments;
use crate::console::{counted, emit, say};
use crate::error::{Result, refuse};
use crate::experiment::{Plan, Shard, Surplus};
use crate::formats::check_place;
use crate::report::Table;
use crate::results::expected_bytes;
use crate::runner::{Preview, ensure_pinned_inputs, freeze, preview};

/// The plan and its output, or nothing after a dry run.
pub fn prepare(arguments: &Arguments) -> Result<Option<(Plan, PathBuf)>> {
    let data_folders: Vec<PathBuf> = arguments
        .data_dir
        .iter()
        .cloned()
        .chain(std::env::var_os("SURVNET_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from))
        .collect();
    let mut plan =
        Plan::read(&arguments.config, &data_folders, arguments.shard.unwrap_or(Shard::WHOLE), &arguments.set)?;
    plan.surplus = if arguments.prune { Surplus::Prune } else { Surplus::Keep };
    ensure_pinned_inputs(&arguments.config, &plan)?;
    plan.notes.iter().for_each(|note| say(format_args!("note: {note}")));
    let output = arguments.output.clone().unwrap_or_else(|| default_output(&plan, arguments.shard));
    check_place(&output, &plan.input_paths.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
    if output.exists() && !output.is_file() {
        refuse!("{}: results need an ordinary file", output.display());
    }
    if !arguments.dry_run && arguments.freeze.is_none() {
        return Ok(Some((plan, output)));
    }
    let stored = if arguments.fresh { Preview::default() } else { preview(&plan.manifest, plan.surplus, &output)? };
    let mut text = plan_text(&plan, &output, stored.done);
    if arguments.prune && !arguments.fresh {
        text += &dropped_text(&stored);
    }
    match &arguments.freeze {
        None => emit(&text)?,
        Some(folder) => {
            say(text.trim_end());
            emit(&format!("{}\n", freeze(&arguments.config, &plan, folder)?.display()))?;
        }
    }
    Ok(None)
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
        let counts = [nodes.len(), nodes.iter().filter(|node| node.terminal).count()];
        let iterations = manifest.iterations(number).len();
        let budget = case.time_budget.filter(|_| iterations > 0).map(|seconds| format!("for {seconds} s"));
        table.rows.push(
            [case.label.clone(), case.algorithm.name()]
                .into_iter()
                .chain(counts.map(|count| count.to_string()))
                .chain([budget.unwrap_or(iterations.to_string())])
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

fn dropped_text(stored: &Preview) -> String {
    let designs =
        stored.dropped_designs.iter().map(|(label, &count)| format!("{} of {label}", counted(count, "design")));
    let scenarios = (stored.dropped_scenarios > 0).then(|| counted(stored.dropped_scenarios, "scenario"));
    let lines: Vec<String> = designs.chain(scenarios).collect();
    format!("drops        {}\n", if lines.is_empty() { "nothing".to_owned() } else { lines.join("\n             ") })
}
