//! Which column has which role, and what the user should hear about that.

use std::cell::Cell;

use super::heading::{Heading, Unit, is_open_fibre, normalise};
use super::roles::{
    GEOMETRY, ID, KINDS, LENGTH, LINK_COST, LINK_ID, NAME, NETWORK, RELIABILITY, RISKS, UNAVAILABILITY,
};
use super::{Body, Kind, Role, Row, Style, Table, UNSAVED};
use crate::console::{counted, excerpt};
use crate::error::{Error, Result, refuse, suggestion};
use crate::formats::InputOptions;
use crate::formats::number::{DecimalMark, Notation};
use crate::formats::text::quoted_list;

#[derive(Debug)]
struct Choice {
    kind: Option<&'static Kind>,
    role: String,
    /// Empty if no column is to have the role.
    header: String,
    applied: Cell<bool>,
}

impl Choice {
    /// They are in a file of their own, which is read after the instance.
    fn is_for_risks(&self) -> bool {
        let takes = |kind: &&&Kind| kind.roles.iter().any(|role| role.name == self.role);
        self.kind == Some(RISKS) || KINDS.iter().filter(takes).all(|kind| *kind == RISKS)
    }
}

/// What the user has said about tables.
#[derive(Debug, Default)]
pub struct Choices {
    columns: Vec<Choice>,
    pub decimal_mark: Option<DecimalMark>,
    pub undirected: bool,
    /// A design need not have its instance's columns, and its instance knows which spellings are one site.
    pub is_design: bool,
}

impl Choices {
    pub fn new(input: &InputOptions) -> Result<Self> {
        let choice = |text: &String| {
            let Some((role, header)) = text.split_once('=') else {
                refuse!("column is `{}`, but must be ROLE=HEADER, such as cost=Price", excerpt(text))
            };
            let role = role.trim().to_lowercase();
            let (kinds, role) = role.split_once('.').unwrap_or(("", &role));
            let kind = KINDS.iter().copied().find(|kind| !kinds.is_empty() && kind.name.starts_with(kinds));
            if kind.is_none() && !kinds.is_empty() {
                refuse!("`{kinds}` is no kind of table; {}", suggestion(kinds, KINDS.iter().map(|kind| kind.name)));
            }
            let roles = || KINDS.iter().filter(|own| kind.is_none_or(|kind| kind == **own)).flat_map(|own| own.roles);
            let named = roles().find(|own| own.name == role);
            let Some(role) = named.or_else(|| roles().find(|own| own.headings.contains(&role))) else {
                let mut names: Vec<&str> = roles().filter(|own| !own.headings.is_empty()).map(|own| own.name).collect();
                names.sort_unstable();
                names.dedup();
                refuse!("`{}` is no role of a column; {}", excerpt(role), suggestion(role, names))
            };
            let header = header.trim().to_owned();
            Ok(Choice { kind, role: role.name.to_owned(), applied: Cell::new(header.is_empty()), header })
        };
        let columns = input.column.iter().map(choice).collect::<Result<_>>()?;
        Ok(Self { columns, decimal_mark: input.decimal_mark, undirected: input.undirected, is_design: false })
    }

    pub fn names(&self, role: &Role) -> bool {
        self.columns.iter().any(|choice| choice.role == role.name)
    }

    /// Fails if a column was named that none of the tables has.
    pub fn check_applied<'a>(&self, tables: impl Iterator<Item = &'a Table>) -> Result<()> {
        let Some(Choice { role, header, .. }) =
            self.columns.iter().find(|choice| !choice.applied.get() && !self.is_design && !choice.is_for_risks())
        else {
            return Ok(());
        };
        let headers = tables.flat_map(|table| &table.header).map(String::as_str).filter(|name| !name.is_empty());
        refuse!("column {role}={header}: no table that takes `{role}` has `{header}`; {}", suggestion(header, headers))
    }

    /// The user's choice for a role, and the column that it names, if the table has it.
    fn chosen(&self, kind: &Kind, role: &Role, header: &[String]) -> Option<(&Choice, Option<usize>)> {
        let own = |choice: &&Choice| choice.role == role.name && choice.kind.is_none_or(|own| own == kind);
        self.columns.iter().rev().filter(own).find_map(|choice| {
            if choice.header.is_empty() {
                return Some((choice, None));
            }
            let letters = |text: &str| normalise(&text.replace(['(', '['], ""));
            let plain = Some(letters(&choice.header)).filter(|plain| !plain.is_empty());
            let column = (header.iter().position(|name| *name == choice.header))
                .or_else(|| header.iter().position(|name| Some(letters(name)) == plain))
                .or_else(|| header.iter().position(|name| Some(normalise(name)) == plain))?;
            Some((choice, Some(column)))
        })
    }
}

/// For each role of a kind, its columns, best first. A row takes the first of them that is not blank.
#[derive(Debug)]
pub(super) struct Matching {
    kind: &'static Kind,
    pub headings: Vec<Heading>,
    by_role: Vec<Vec<usize>>,
    /// The keys and the places of the few roles that have a column.
    present: Vec<(u128, usize)>,
}

impl Matching {
    pub fn new(kind: &'static Kind, header: &[String], style: &Style, choices: &Choices) -> Self {
        let headings: Vec<Heading> = header.iter().map(|text| Heading::new(text)).collect();
        let has = |name: &str| headings.iter().any(|heading| heading.name == name);
        let is_coloured = has("g") && has("b");
        // In the Open Fibre Data Standard's tables, the bare `id` is the network's.
        let is_nested = is_open_fibre(header);
        let named = |name: &str| header.iter().position(|text| text == name);
        let settled = |role: &&Role| match choices.chosen(kind, role, header) {
            Some((_, column)) => Some(column),
            None if is_nested && *role == NETWORK => Some(named("id")),
            None => style.fixed.iter().find(|fixed| fixed.0 == *role).and_then(|fixed| named(fixed.1)).map(Some),
        };
        let settled: Vec<Option<Option<usize>>> = kind.roles.iter().map(settled).collect();
        // A length that is chosen as the cost is still the length, and a name that is the id still a name.
        let is_free = |role: &Role, column: usize| {
            let shares = |other: &Role| (role == LENGTH && other == LINK_COST) || (role == NAME && other == ID);
            kind.roles.iter().zip(&settled).all(|(other, taken)| *taken != Some(Some(column)) || shares(other))
        };
        let by_name = |role: &Role| -> Vec<usize> {
            // Gephi saves an edge's weight as `value` in GML.
            let names = role.headings.iter().chain((role == LINK_COST && style.is_graph).then_some(&"value"));
            let names = names.filter(|&&name| !(name == "r" && role == RELIABILITY && is_coloured));
            let columns = || (0..header.len()).filter(|&column| is_free(role, column));
            let headings = &headings;
            let exact = names.clone().flat_map(|name| columns().filter(move |&own| headings[own].is(name, role)));
            let with_unit =
                names.flat_map(|&name| columns().filter(move |&own| headings[own].is_with_unit(name, role)));
            exact.chain(with_unit).collect()
        };
        let columns = |(role, settled): (&&Role, &Option<Option<usize>>)| {
            settled.map_or_else(|| by_name(role), |column| column.into_iter().collect())
        };
        let by_role: Vec<Vec<usize>> = kind.roles.iter().zip(&settled).map(columns).collect();
        let present =
            kind.roles.iter().map(|role| role.key).zip(0..).filter(|own| !by_role[own.1].is_empty()).collect();
        Self { kind, headings, by_role, present }
    }

    #[inline]
    pub fn of(&self, role: &Role) -> &[usize] {
        // No kind has two roles of one name.
        self.present.iter().find(|own| own.0 == role.key).map_or(&[], |own| &self.by_role[own.1])
    }

    /// How many roles have a column, if the needed ones have.
    pub fn score(&self) -> Option<usize> {
        let is_met = |roles: &&[&Role]| roles.iter().all(|role| !self.of(role).is_empty());
        self.kind.needs.iter().any(is_met).then(|| self.by_role.iter().filter(|own| !own.is_empty()).count())
    }
}

/// A table, read as one of a kind.
#[derive(Debug)]
pub struct Columns<'a> {
    pub table: &'a Table,
    pub(super) matching: Matching,
    pub(super) notation: Notation,
    /// For each column, whether its plain numbers are hundredths.
    pub(super) in_percent: Vec<bool>,
    /// For each column, in how many rows its value was taken.
    pub(super) taken: Vec<Cell<usize>>,
    pub row_count: usize,
}

impl Table {
    /// A view whose numbers are not yet fit to read, to tell what the table is.
    pub fn glance(&self, kind: &'static Kind, choices: &Choices) -> Columns<'_> {
        Columns {
            table: self,
            matching: Matching::new(kind, &self.header, &self.style, choices),
            notation: Notation::Plain,
            in_percent: vec![false; self.header.len()],
            taken: vec![Cell::new(0); self.header.len()],
            row_count: 0,
        }
    }

    /// Goes through the rows once, so that too many are refused before any is kept.
    pub fn columns(&self, kind: &'static Kind, choices: &Choices) -> Result<Columns<'_>> {
        let mut columns = self.glance(kind, choices);
        let chosen = kind.roles.iter().filter_map(|role| choices.chosen(kind, role, &self.header));
        chosen.for_each(|(choice, _)| choice.applied.set(true));
        if let Body::Text(text) = &self.body {
            columns.refuse_twins().map_err(|error| self.at(error))?;
            let roles = kind.roles.iter().filter(|role| role.is_decimal);
            let decimal: Vec<usize> = roles.flat_map(|role| columns.matching.of(role)).copied().collect();
            columns.row_count = text.count_rows(&self.header, kind).map_err(|error| self.at(error))?;
            if text.has_unsaved_formulas() {
                columns.refuse_unsaved_formulas()?;
            }
            columns.notation = Notation::Sheet(choices.decimal_mark.or_else(|| text.decimal_mark(&decimal)));
        } else {
            self.scan(&mut |_| {
                columns.row_count += 1;
                Ok(())
            })?;
        }
        // Under such a heading a spreadsheet's percent cells are fractions still, and then none is above 1.
        for column in (0..self.header.len()).filter(|&column| columns.matching.headings[column].is_percent) {
            self.scan(&mut |cells| {
                columns.in_percent[column] |=
                    columns.notation.number(cells.texts[column], "").is_ok_and(|value| value > 1.0);
                Ok(())
            })?;
        }
        Ok(columns)
    }
}

impl Columns<'_> {
    fn refuse_twins(&self) -> Result<()> {
        for role in self.matching.kind.roles.iter().filter(|role| ![LINK_ID, GEOMETRY].contains(role)) {
            let name = |column: usize| &self.matching.headings[column].name;
            if let Some(twins) = self.matching.of(role).windows(2).find(|pair| name(pair[0]) == name(pair[1])) {
                refuse!(
                    "the header has two columns named `{}`; choose one with --column '{}={}'",
                    name(twins[0]),
                    role.name,
                    excerpt(&self.table.header[twins[0]])
                );
            }
        }
        Ok(())
    }

    fn refuse_unsaved_formulas(&self) -> Result<()> {
        self.table.scan(&mut |cells| {
            for role in self.matching.kind.roles {
                if let Some(&column) = self.matching.of(role).iter().find(|&&column| cells.texts[column] == UNSAVED) {
                    refuse!(
                        "`{}` is a formula with no saved value; open and save the workbook in a spreadsheet program",
                        excerpt(&self.table.header[column])
                    );
                }
            }
            Ok(())
        })
    }

    /// Takes a role from the columns that only have its name.
    pub fn release(&mut self, role: &Role) {
        let roles = self.matching.kind.roles.iter().zip(&mut self.matching.by_role);
        roles.filter(|own| own.0.name == role.name).for_each(|own| own.1.clear());
    }

    /// The column of lengths, unless its header or its format names their unit.
    fn bare_lengths(&self) -> Option<usize> {
        let is_bare = |&column: &usize| self.matching.headings[column].unit.is_none();
        self.matching.of(LENGTH).first().copied().filter(is_bare).filter(|_| self.table.style.length_unit.is_none())
    }

    pub fn lacks_length_unit(&self) -> bool {
        self.bare_lengths().is_some()
    }

    pub fn assume_length_unit(&mut self, kilometres: f64) {
        if let Some(column) = self.bare_lengths() {
            self.matching.headings[column].unit = Some(Unit::Length(kilometres));
        }
    }

    /// Adds to a fault in a column's value how to say that the column means something else.
    pub(super) fn with_way_out(&self, fault: Error, role: &Role, column: usize) -> Error {
        let (header, kind, role) = (excerpt(&self.table.header[column]), self.matching.kind.name, role.name);
        Error::Input(format!(
            "{fault}; if `{header}` means something else, set --column {kind}.{role}= to leave it out, or name \
             another header after the ="
        ))
    }

    pub fn has(&self, role: &Role) -> bool {
        !self.matching.of(role).is_empty()
    }

    /// Whether its rows are features of a map, or it has a column for WKT.
    pub fn has_geometry(&self) -> bool {
        self.has(GEOMETRY) || matches!(&self.table.body, Body::Stored(stored) if stored.has_shapes())
    }

    pub fn is_spreadsheet(&self) -> bool {
        self.notation != Notation::Plain
    }

    /// The header of the first column from which values of a role were taken.
    pub fn source(&self, role: &Role) -> Option<&str> {
        let column = self.matching.of(role).iter().find(|&&column| self.taken[column].get() > 0)?;
        Some(&self.table.header[*column])
    }

    pub fn first_header(&self, role: &Role) -> Option<&str> {
        self.matching.of(role).first().map(|&column| self.table.header[column].as_str())
    }

    /// Kilometres in one unit of a role's values.
    pub fn unit(&self, role: &Role) -> f64 {
        self.matching.of(role).first().map_or(1.0, |&column| self.unit_of(column))
    }

    pub(super) fn unit_of(&self, column: usize) -> f64 {
        self.matching.headings[column].kilometres().or(self.table.style.length_unit).unwrap_or(1.0)
    }

    pub fn for_each(&self, mut take: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut numbers = 0..;
        self.table.scan(&mut |cells| take(&Row { columns: self, cells, number: numbers.next().unwrap_or(0) }))
    }

    /// Counts afresh which values are taken, after a pass that only looked.
    pub fn forget(&self) {
        self.taken.iter().for_each(|count| count.set(0));
    }

    /// After the rows are read: the columns that were left out, or that only filled gaps.
    pub fn notes(&self) -> Vec<String> {
        let (header, mut notes) = (&self.table.header, Vec::new());
        let mut accounted: Vec<bool> = self.taken.iter().map(|count| count.get() > 0).collect();
        for (role, columns) in self.matching.kind.roles.iter().zip(&self.matching.by_role) {
            let mut used = columns.iter().filter(|&&column| self.taken[column].get() > 0);
            let Some(&first) = used.next() else {
                columns.iter().for_each(|&column| accounted[column] |= *role != GEOMETRY);
                continue;
            };
            columns.iter().take_while(|&&column| column != first).for_each(|&column| accounted[column] = true);
            // A link's name is as good as its id.
            notes.extend(used.filter(|_| *role != LINK_ID).map(|&other| {
                let rows = counted(self.taken[other].get(), "row");
                let [first, other] = [first, other].map(|column| excerpt(&header[column]));
                format!("the {} is `{first}`, but `{other}` in {rows} where that is blank", role.name)
            }));
            if [RELIABILITY, UNAVAILABILITY].contains(role)
                && self.matching.headings[first].is_percent
                && !self.in_percent[first]
            {
                let name = excerpt(&header[first]);
                notes.push(format!("no value of `{name}` is above 1, so a plain number there is read as a fraction"));
            }
        }
        let is_rate = |&column: &usize| {
            let heading = &self.matching.headings[column];
            !accounted[column] && heading.unit == Some(Unit::Rate) && heading.name.contains("cost")
        };
        if let Some(rate) = (0..header.len()).find(is_rate).filter(|_| self.source(LINK_COST).is_none()) {
            let rate = excerpt(&header[rate]);
            notes.push(format!("`{rate}` is a rate, and no cost comes from it; give the totals as `cost`"));
        }
        let is_unused = |&column: &usize| !accounted[column] && !header[column].is_empty();
        let unused: Vec<&str> = (0..header.len()).filter(is_unused).map(|column| header[column].as_str()).collect();
        if !unused.is_empty() {
            let what = if matches!(self.table.body, Body::Text(_)) { "columns" } else { "attributes" };
            notes.push(format!(
                "these {what} of the {} are not used: {}",
                self.matching.kind.name,
                quoted_list(&unused)
            ));
        }
        notes.iter().map(|note| self.table.note(note)).collect()
    }
}
