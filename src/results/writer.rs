//! Writes the results file from a stream of entries.

use std::path::Path;

use clap::ValueEnum;
use serde_json::Value;

use super::schema::{self, FORMAT_VERSION};
use super::store::{ColumnWriter, Kind, Store, TableWriter};
use super::{DesignRecord, Entry, RunInfo, Summary};
use crate::error::Result;
use crate::experiment::{Manifest, Seeds, setting_names, show_setting};
use crate::formats::{integer_id, replace_file, write_failure};
use crate::model::Node;
use crate::reliability::Method;
use crate::search::Move;

fn flag(value: bool) -> f64 {
    f64::from(u8::from(value))
}

fn or_nan(value: Option<f64>) -> f64 {
    value.unwrap_or(f64::NAN)
}

/// About the size of the results file, taking a design to have half as many links again as terminals.
pub fn expected_bytes(manifest: &Manifest) -> u64 {
    let design = |case: usize| {
        400 + 45 * manifest.scenarios.len()
            + 70 * manifest.node_tables[manifest.cases[case].node_table].iter().filter(|node| node.terminal).count()
    };
    let designs: usize = (0..manifest.cases.len()).map(|case| manifest.iterations(case).len() * design(case)).sum();
    (100_000 + 2_000 * manifest.cases.len() + 220 * manifest.node_tables.iter().map(Vec::len).sum::<usize>() + designs)
        as u64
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
        let mut tables = Tables::new(&store, id_kind)?;
        for entry in entries {
            let entry = entry?;
            let (design, accepted) = (summary.designs as f64, summary.add(manifest, &entry));
            tables.push(manifest, &entry, design, accepted)?;
        }
        tables.finish()?;
        write_cases(&store, manifest, &summary)?;
        write_nodes(&store, manifest, id_kind)?;
        write_provenance(
            &store,
            manifest,
            runs,
            &serde_json::to_string(manifest).map_err(|cause| write_failure(path, cause))?,
        )?;
        store.close()
    })?;
    Ok(summary)
}

/// The tables that grow with the run.
struct Tables<'a> {
    designs: TableWriter<'a, 16>,
    times: TableWriter<'a, 2>,
    links: TableWriter<'a, 8>,
    ends: [ColumnWriter<'a>; 2],
    id_kind: Kind,
    link_rows: usize,
    evaluations: TableWriter<'a, 8>,
    moves: TableWriter<'a, 5>,
    failures: TableWriter<'a, 2>,
    failure_texts: [ColumnWriter<'a>; 2],
}

fn push_id(column: &mut ColumnWriter, kind: Kind, id: &str) -> Result<()> {
    if kind == Kind::Text { column.push_text(id) } else { column.push(id.parse::<i64>().unwrap_or_default() as f64) }
}

impl<'a> Tables<'a> {
    fn new(store: &'a Store, id_kind: Kind) -> Result<Self> {
        Ok(Self {
            designs: store.table(&schema::DESIGNS)?,
            times: store.table(&schema::TIMES)?,
            links: store.table(&schema::LINKS)?,
            ends: [store.column("links", "u", id_kind)?, store.column("links", "v", id_kind)?],
            id_kind,
            link_rows: 0,
            evaluations: store.table(&schema::EVALUATIONS)?,
            moves: store.table(&schema::MOVES)?,
            failures: store.table(&schema::FAILURES)?,
            failure_texts: [
                store.column("failures", "outcome", Kind::Text)?,
                store.column("failures", "message", Kind::Text)?,
            ],
        })
    }

    fn push(&mut self, manifest: &Manifest, entry: &Entry, design: f64, accepted: bool) -> Result<()> {
        let (case, place) = (&manifest.cases[entry.case], [entry.case as f64, entry.iteration as f64]);
        let record = match &entry.result {
            Ok(record) => record,
            Err(failure) => {
                self.failure_texts[0].push_text(failure.outcome.name())?;
                self.failure_texts[1].push_text(&failure.message)?;
                return self.failures.push(place);
            }
        };
        let own = record.estimate();
        self.designs.push([
            place[0],
            place[1],
            record.construction_cost,
            record.cost,
            own.reliability,
            own.unreliability,
            own.variance,
            own.replications as f64,
            f64::from(own.method as u8),
            flag(accepted),
            self.link_rows as f64,
            record.links.len() as f64,
            record.moves.len() as f64,
            or_nan(record.lower_bound),
            flag(record.optimal),
            flag(record.stopped_by_clock),
        ])?;
        self.times.push([record.seconds, f64::from(record.sampling_ranks)])?;
        self.push_links(record, &manifest.node_tables[case.node_table])?;
        for (scenario, value) in
            manifest.scenarios.iter().map(|scenario| scenario.or(case.base)).zip(record.evaluations())
        {
            let (node, link, method) = (or_nan(scenario.node), or_nan(scenario.link), f64::from(value.method as u8));
            self.evaluations.push([
                design,
                node,
                link,
                value.reliability,
                value.unreliability,
                value.variance,
                value.replications as f64,
                method,
            ])?;
        }
        record.moves.iter().try_for_each(|own| {
            self.moves.push([design, f64::from(own.kind as u8), own.tries as f64, own.improvements as f64, own.gain])
        })
    }

    fn push_links(&mut self, record: &DesignRecord, nodes: &[Node]) -> Result<()> {
        self.link_rows += record.links.len();
        for link in &record.links {
            let upgraded = flag(record.upgraded.contains(&link.ends()));
            self.links.push([
                link.u as f64,
                link.v as f64,
                link.cost,
                link.reliability,
                f64::from(link.strands),
                flag(link.reliable),
                flag(link.existing),
                upgraded,
            ])?;
            push_id(&mut self.ends[0], self.id_kind, &nodes[link.u].id)?;
            push_id(&mut self.ends[1], self.id_kind, &nodes[link.v].id)?;
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        self.ends.into_iter().chain(self.failure_texts).try_for_each(ColumnWriter::finish)?;
        [
            self.designs.finish(),
            self.times.finish(),
            self.links.finish(),
            self.evaluations.finish(),
            self.moves.finish(),
            self.failures.finish(),
        ]
        .into_iter()
        .collect()
    }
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
        ]
    });
    store.put_rows(&schema::CASES, rows)?;
    store.put_texts("cases", "instance", manifest.cases.iter().map(|case| &case.instance))?;
    store.put_texts("cases", "label", manifest.cases.iter().map(|case| &case.label))?;
    store.put_texts("cases", "algorithm", manifest.cases.iter().map(|case| case.algorithm.name()))?;
    for name in
        setting_names().iter().filter(|name| !["algorithm", "iterations", "lower_bound"].contains(&name.as_str()))
    {
        let values = || manifest.cases.iter().map(|case| case.settings.get(name));
        if schema::TEXT_SETTINGS.contains(&name.as_str()) {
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

fn write_provenance(store: &Store, manifest: &Manifest, runs: &[RunInfo], manifest_json: &str) -> Result<()> {
    store.set_version(FORMAT_VERSION)?;
    store.set_attribute("/", "program_version", &manifest.program)?;
    store.put_text("config", &manifest.config)?;
    store.put_text("manifest", manifest_json)?;
    // As text, since R loses integers above 2^53.
    store.put_texts("seeds", "seed", manifest.seeds.values().iter().map(u64::to_string))?;
    store.set_attribute(
        "seeds",
        "scheme",
        if matches!(manifest.seeds, Seeds::Master(_)) { "master" } else { "per_rank" },
    )?;
    store.put_texts("inputs", "file", manifest.inputs.iter().map(|input| &input.file))?;
    store.put_texts("inputs", "blake3", manifest.inputs.iter().map(|input| &input.hash))?;
    let methods = Method::ALL.map(Method::name).join(",");
    ["designs/method", "evaluations/method"]
        .into_iter()
        .try_for_each(|column| store.set_attribute(column, "names", &methods))?;
    store.set_attribute(
        "moves/move",
        "names",
        &Move::value_variants().iter().map(|kind| kind.name()).collect::<Vec<_>>().join(","),
    )?;
    store.put_rows(&schema::STARTS, runs.iter().map(|run| [run.seconds, run.ranks as f64, run.threads as f64]))?;
    store.put_texts(schema::STARTS.group, "started", runs.iter().map(|run| &run.started))?;
    store.put_texts(schema::STARTS.group, "command", runs.iter().map(|run| &run.command))?;
    store.put_texts(schema::STARTS.group, "hosts", runs.iter().map(|run| &run.hosts))
}
