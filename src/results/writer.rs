//! Writes the results file from a stream of entries.

use std::path::Path;

use serde_json::Value;

use super::design_writer::{DesignWriter, push_id};
use super::store::{Kind, Store};
use super::stored::{FORMAT_VERSION, manifest_json};
use super::{Entry, ResultsFile, RunInfo, Summary, schema};
use crate::error::Result;
use crate::experiment::{CaseInfo, Manifest, Seeds, ensure_extends, setting_names, show_setting};
use crate::formats::{Content, check_replaces, integer_id, replace_file};
use crate::model::Node;

fn flag(value: bool) -> f64 {
    f64::from(u8::from(value))
}

fn or_nan(value: Option<f64>) -> f64 {
    value.unwrap_or(f64::NAN)
}

/// About the size of the results file, taking a design to have half as many links again as terminals.
pub fn expected_bytes(manifest: &Manifest) -> u64 {
    let design = |case: usize| {
        60 + 15 * manifest.scenarios.len()
            + 12 * manifest.node_tables[manifest.cases[case].node_table].iter().filter(|node| node.terminal).count()
    };
    let designs: usize = (0..manifest.cases.len()).map(|case| manifest.iterations(case).len() * design(case)).sum();
    (100_000 + 2_000 * manifest.cases.len() + 220 * manifest.node_tables.iter().map(Vec::len).sum::<usize>() + designs)
        as u64
}

/// Refuses to replace anything but results of the same experiment that have no more than `designs`.
pub fn check_results_output(path: &Path, manifest: &Manifest, designs: usize) -> Result<()> {
    check_replaces(path, |content| match ResultsFile::open(path) {
        Err(_) if content == Content::Results => Some("an HDF5 file that is damaged, or not survnet's".to_owned()),
        Err(_) => Some(content.to_string()),
        Ok(old) => match ensure_extends(manifest, &old.manifest) {
            Err(change) => Some(format!("results of another experiment: {change}")),
            Ok(()) => old
                .design_count()
                .is_ok_and(|count| count > designs)
                .then(|| "more results of this experiment".to_owned()),
        },
    })
}

/// `entries` must be ordered by case and iteration. An old file at `path` gives way only to a whole new one.
pub fn write_results(
    path: &Path,
    manifest: &Manifest,
    runs: &[RunInfo],
    entries: impl Iterator<Item = Result<Entry>>,
) -> Result<Summary> {
    let mut summary = Summary::new(manifest);
    replace_file(path, |temporary| {
        let store = Store::create(temporary, path)?;
        let ids_are_numbers = manifest.node_tables.iter().flatten().all(|node| integer_id(&node.id).is_some());
        let id_kind = if ids_are_numbers { Kind::Large } else { Kind::Text };
        let mut designs = DesignWriter::new(&store, manifest, id_kind)?;
        for entry in entries {
            let entry = entry?;
            summary.add(manifest, &entry);
            designs.push(&entry)?;
        }
        designs.finish()?;
        write_cases(&store, manifest, &summary)?;
        write_nodes(&store, manifest, id_kind)?;
        super::routes::write_routes(&store, manifest)?;
        write_provenance(&store, manifest, runs)?;
        store.close().and_then(|()| Store::seal(temporary, path))
    })?;
    Ok(summary)
}

fn write_cases(store: &Store, manifest: &Manifest, summary: &Summary) -> Result<()> {
    let offsets: Vec<usize> =
        manifest.node_tables.iter().scan(0, |next, table| Some(std::mem::replace(next, *next + table.len()))).collect();
    let rows = manifest.cases.iter().zip(&summary.cases).zip(&summary.families).map(|((case, own), &family)| {
        let nodes = &manifest.node_tables[case.node_table];
        [
            case.iterations as f64,
            family as f64,
            nodes.iter().filter(|node| node.terminal).count() as f64,
            offsets[case.node_table] as f64,
            nodes.len() as f64,
            flag(case.geographic),
            case.whole_cost,
            own.accepted as f64,
            own.best.map_or(-1.0, |best| best.design as f64),
            or_nan(own.best.map(|best| best.cost)),
            or_nan(own.lower_bound),
            or_nan(own.gap()),
            flag(case.is_retired()),
        ]
    });
    store.put_rows(&schema::CASES, rows)?;
    store.put_texts("cases", "instance", manifest.cases.iter().map(|case| &case.instance))?;
    store.put_texts("cases", "label", manifest.cases.iter().map(|case| &case.label))?;
    let seed = |case: &CaseInfo| case.master_seed.map(|seed| seed.to_string()).unwrap_or_default();
    store.put_texts("cases", "seed", manifest.cases.iter().map(seed))?;
    store.put_texts("cases", "algorithm", manifest.cases.iter().map(|case| case.algorithm.name()))?;
    for name in
        setting_names().iter().filter(|name| !["algorithm", "iterations", "lower_bound"].contains(&name.as_str()))
    {
        let values = || manifest.cases.iter().map(|case| case.settings.get(name));
        if schema::TEXT_SETTINGS.contains(&name.as_str()) || values().flatten().any(|value| !value.is_number()) {
            store.put_texts("cases", name, values().map(|value| value.map(show_setting).unwrap_or_default()))?;
        } else {
            let mut column = store.column("cases", name, Kind::Float)?;
            values().try_for_each(|value| column.push(or_nan(value.and_then(Value::as_f64))))?;
            column.finish()?;
        }
    }
    let points =
        summary.fronts.iter().enumerate().flat_map(|(family, front)| front.iter().map(move |point| (family, point)));
    store.put_rows(
        &schema::FRONT,
        points.map(|(family, point)| {
            [family as f64, point.case as f64, point.design as f64, point.cost, 1.0 - point.unreliability]
        }),
    )
}

fn write_nodes(store: &Store, manifest: &Manifest, id_kind: Kind) -> Result<()> {
    let nodes = || manifest.node_tables.iter().flatten();
    let row = |node: &Node| {
        [
            or_nan(node.position.map(|at| at[0])),
            or_nan(node.position.map(|at| at[1])),
            flag(node.terminal),
            node.cost,
            node.reliability,
        ]
    };
    store.put_rows(&schema::NODES, nodes().map(row))?;
    store.put_texts("nodes", "name", nodes().map(Node::label))?;
    let mut ids = store.column("nodes", "id", id_kind)?;
    nodes().try_for_each(|node| push_id(&mut ids, id_kind, &node.id))?;
    ids.finish()
}

fn write_provenance(store: &Store, manifest: &Manifest, runs: &[RunInfo]) -> Result<()> {
    store.set_version(FORMAT_VERSION)?;
    store.set_attribute("/", "program_version", &manifest.program)?;
    store.put_text("config", &manifest.config)?;
    store.put_text("manifest", &manifest_json(manifest))?;
    // As text, since R loses integers above 2^53.
    store.put_texts("seeds", "seed", manifest.seeds.values().iter().map(u64::to_string))?;
    store.set_attribute(
        "seeds",
        "scheme",
        if matches!(manifest.seeds, Seeds::PerRank(_)) { "per_rank" } else { "master" },
    )?;
    store.put_texts("inputs", "file", manifest.inputs.iter().map(|input| &input.file))?;
    store.put_texts("inputs", "blake3", manifest.inputs.iter().map(|input| &input.hash))?;
    store.put_rows(&schema::STARTS, runs.iter().map(|run| [run.seconds, run.ranks as f64, run.threads as f64]))?;
    store.put_texts(schema::STARTS.group, "started", runs.iter().map(|run| &run.started))?;
    store.put_texts(schema::STARTS.group, "command", runs.iter().map(|run| &run.command))?;
    store.put_texts(schema::STARTS.group, "hosts", runs.iter().map(|run| &run.hosts))
}
