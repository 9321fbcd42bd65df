//! Writes the tables that grow with a run.

use super::store::{ColumnWriter, Kind, Store, TableWriter};
use super::stored::v1;
use super::stored::v2::{Column, Number, PARTS, Part, Rows};
use super::{DesignRecord, Entry, schema};
use crate::error::{Result, refuse};
use crate::experiment::{CaseInfo, Manifest};

pub struct DesignWriter<'a> {
    store: &'a Store,
    manifest: &'a Manifest,
    places: TableWriter<'a, 2>,
    stored: Vec<(&'static Column, ColumnWriter<'a>)>,
    /// For the parts with many rows to a design: the column that counts them.
    counts: Vec<(&'static Part, ColumnWriter<'a>)>,
    builds: Vec<String>,
    build: ColumnWriter<'a>,
    joins: Joins<'a>,
    failures: TableWriter<'a, 2>,
    failure_texts: [ColumnWriter<'a>; 2],
}

pub fn push_id(column: &mut ColumnWriter, kind: Kind, id: &str) -> Result<()> {
    if kind == Kind::Text { column.push_text(id) } else { column.push(id.parse::<i64>().unwrap_or_default() as f64) }
}

impl<'a> DesignWriter<'a> {
    pub fn new(store: &'a Store, manifest: &'a Manifest, id_kind: Kind) -> Result<Self> {
        let (mut stored, mut counts) = (Vec::new(), Vec::new());
        for part in &PARTS {
            for column in part.columns {
                let writer = store.column(part.group, column.name, column.kind)?;
                let is_optional = !v1::has_column(part.group, column.name) && (column.names)().is_empty();
                stored.push((column, if is_optional { writer.unless_all(column.default) } else { writer }));
            }
            if let Rows::Counted(name) = part.rows {
                counts.push((part, store.column(part.count_group(), name, Kind::Index)?));
            }
        }
        let text = |name| store.column("failures", name, Kind::Text);
        Ok(Self {
            store,
            manifest,
            places: store.table(&schema::PLACES)?,
            stored,
            counts,
            builds: Vec::new(),
            build: store.column("run/designs", "build", Kind::Index)?,
            joins: Joins::new(store, id_kind)?,
            failures: store.table(&schema::FAILURES)?,
            failure_texts: [text("outcome")?, text("message")?],
        })
    }

    pub fn push(&mut self, entry: &Entry) -> Result<()> {
        let place = [entry.case as f64, entry.iteration as f64];
        let record = match &entry.result {
            Ok(record) => record,
            Err(failure) => {
                self.failure_texts[0].push_text(failure.outcome.name())?;
                self.failure_texts[1].push_text(&failure.message)?;
                return self.failures.push(place);
            }
        };
        if record.estimates.len() != 1 + self.manifest.scenarios.len() {
            refuse!(
                "a stored design was judged in other scenarios than this config's; undo the change, or pass --fresh"
            );
        }
        self.places.push(place)?;
        self.stored.iter_mut().try_for_each(|(column, writer)| writer.fill(|values| (column.get)(record, values)))?;
        self.counts.iter_mut().try_for_each(|(part, writer)| writer.push((part.len)(record) as f64))?;
        let build = self.builds.iter().position(|build| *build == record.build).unwrap_or_else(|| {
            self.builds.push(record.build.clone());
            self.builds.len() - 1
        });
        self.build.push(build as f64)?;
        self.joins.push(self.manifest, &self.manifest.cases[entry.case], record)
    }

    pub fn finish(self) -> Result<()> {
        let writers = (self.stored.into_iter().map(|stored| stored.1))
            .chain(self.counts.into_iter().map(|count| count.1))
            .chain([self.build])
            .chain(self.joins.columns)
            .chain(self.failure_texts);
        writers.into_iter().try_for_each(ColumnWriter::finish)?;
        self.places.finish().and(self.failures.finish())?;
        for part in &PARTS {
            for column in part.columns.iter().filter(|column| !(column.names)().is_empty()) {
                self.store.set_attribute(
                    &format!("{}/{}", part.group, column.name),
                    "names",
                    &(column.names)().join(","),
                )?;
            }
        }
        self.store.set_attribute("run/designs/build", "names", &self.builds.join(","))
    }
}

/// The columns that spare users a look-up. They are never read back.
struct Joins<'a> {
    columns: [ColumnWriter<'a>; 10],
    id_kind: Kind,
    designs: usize,
    links: usize,
}

impl<'a> Joins<'a> {
    fn new(store: &'a Store, id_kind: Kind) -> Result<Self> {
        let columns = [
            store.column("designs", "link_offset", Kind::Large)?,
            store.column("links", "u", id_kind)?,
            store.column("links", "v", id_kind)?,
            store.column("evaluations", "design", Kind::Index)?,
            store.column("evaluations", "node_reliability", Kind::Float)?,
            store.column("evaluations", "link_reliability", Kind::Float)?,
            store.column("evaluations", "failures_per_1000km", Kind::Float)?.unless_all(f64::NAN),
            store.column("evaluations", "repair_hours", Kind::Float)?.unless_all(f64::NAN),
            store.column("moves", "design", Kind::Index)?,
            store.column("run/traces", "design", Kind::Index)?,
        ];
        Ok(Self { columns, id_kind, designs: 0, links: 0 })
    }

    fn push(&mut self, manifest: &Manifest, case: &CaseInfo, record: &DesignRecord) -> Result<()> {
        let [link_offset, u, v, evaluated, node, link, rate, repair, moved, traced] = &mut self.columns;
        link_offset.push(self.links as f64)?;
        let nodes = &manifest.node_tables[case.node_table];
        for link in &record.links {
            push_id(u, self.id_kind, &nodes[link.u].id)?;
            push_id(v, self.id_kind, &nodes[link.v].id)?;
        }
        let (design, scenarios) = (self.designs as f64, manifest.scenarios.iter().map(|own| own.or(case.base)));
        evaluated.fill(|values| values.extend(std::iter::repeat_n(design, scenarios.len())))?;
        node.fill(|values| values.extend(scenarios.clone().map(|scenario| scenario.node.to_number())))?;
        rate.fill(|values| values.extend(scenarios.clone().map(|scenario| scenario.failures_per_1000km.to_number())))?;
        repair.fill(|values| values.extend(scenarios.clone().map(|scenario| scenario.repair_hours.to_number())))?;
        link.fill(|values| values.extend(scenarios.map(|scenario| scenario.link.to_number())))?;
        moved.fill(|values| values.extend(std::iter::repeat_n(design, record.moves.len())))?;
        traced.fill(|values| values.extend(std::iter::repeat_n(design, record.trace.len())))?;
        (self.designs, self.links) = (self.designs + 1, self.links + record.links.len());
        Ok(())
    }
}
