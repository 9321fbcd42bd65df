//! A square table of costs, whole or as one triangle, read as its links.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::roles::{LINK_COST, SITES};
use super::{Body, Cells, Choices, Delimited, Stored, Table, Tables};
use crate::console::{counted, excerpt};
use crate::error::{Result, refuse};
use crate::formats::number::{Notation, is_missing};
use crate::limits;
use crate::model::{check_cost, spelling};

const TITLE_ROWS: usize = 10;

#[derive(Debug)]
pub struct Matrix {
    labels: Vec<String>,
    lines: Vec<usize>,
    /// The strict lower triangle, row by row. NaN where there is no link.
    costs: Vec<f64>,
}

struct Layout {
    labels: Vec<String>,
    /// The rows above the first of numbers.
    skipped: usize,
    /// Whether each row starts with its label.
    is_labelled: bool,
}

fn is_blank(cell: &str) -> bool {
    is_missing(cell) || ["", "-", "x", "inf", "infinity", "∞"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn place(u: usize, v: usize) -> usize {
    u.max(v) * (u.max(v) - 1) / 2 + u.min(v)
}

impl Layout {
    /// Rows that start with the labels of a row above, or else bare numbers with zeros on the diagonal.
    fn find(rows: &[Vec<String>]) -> Option<Self> {
        let is_cost = |cell: &String| is_blank(cell) || Notation::could_be_number(cell);
        let filled = |row: &[String]| row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let width = filled(rows.first()?);
        let has_zero = |(place, row): (usize, &Vec<String>)| {
            filled(row) == width
                && row.iter().all(is_cost)
                && row.get(place).is_some_and(|cell| cell.parse() == Ok(0.0))
        };
        if width >= 3 && rows.len() >= width.min(8) && rows.iter().enumerate().all(has_zero) {
            let labels = (1..=width).map(|number| number.to_string()).collect();
            return Some(Self { labels, skipped: 0, is_labelled: false });
        }
        (0..rows.len().min(TITLE_ROWS)).find_map(|above| {
            let (header, body) = (&rows[above][..filled(&rows[above])], &rows[above + 1..]);
            // R leaves out the corner cell.
            let layouts = [header, header.get(1..)?].map(|labels| {
                let known: FxHashSet<String> = labels.iter().map(|label| spelling(label)).collect();
                let is_numeric = |row: &&Vec<String>| {
                    row.get(1).is_some_and(is_cost)
                        && 2 * row.iter().filter(|cell| is_cost(cell)).count() >= row.len() - 1
                };
                let fitting = body.iter().filter(|row| known.contains(&spelling(&row[0]))).filter(is_numeric);
                (fitting.map(|row| &row[0]).collect::<FxHashSet<_>>().len(), labels)
            });
            // Most rows must fit. The others are faults that the reading names.
            let (fitting, labels) = layouts.into_iter().max_by_key(|layout| layout.0)?;
            let has_only_titles = rows[..above].iter().all(|row| filled(row) < header.len());
            let is_headed = has_only_titles && (header[0].is_empty() || !is_cost(&header[0]));
            (fitting >= 2 && 2 * fitting > body.len() && 2 * fitting > labels.len().min(8) && is_headed).then(|| Self {
                labels: labels.to_vec(),
                skipped: above + 1,
                is_labelled: true,
            })
        })
    }
}

impl Matrix {
    /// Nothing if the text is no matrix. With `--undirected`, the larger of two mirrored entries counts.
    pub fn read(text: &Rc<String>, choices: &Choices) -> Result<Option<Tables>> {
        let mut readings = Delimited::readings(text).into_iter();
        let Some((layout, reading)) = readings.find_map(|own| Some((Layout::find(&own.first_rows())?, own))) else {
            return Ok(None);
        };
        let count = layout.labels.len();
        limits::at_most(count * (count - 1) / 2, limits::LINKS, "links")?;
        let Body::Text(body) = reading.under(Vec::new(), layout.skipped).body else { return Ok(None) };
        let mut matrix = Self { labels: layout.labels, lines: vec![0; count], costs: vec![f64::NAN; place(count, 0)] };
        let mut notes = matrix.fill(&body, layout.is_labelled, choices)?;
        notes.extend(matrix.settle_zeros());
        notes.extend(
            (!layout.is_labelled).then(|| "read as a matrix with no labels, whose nodes count from 1".to_owned()),
        );
        let mut sites = Stored::new(SITES);
        for (label, &line) in matrix.labels.iter().zip(&matrix.lines) {
            if line == 0 {
                refuse!("the matrix has a column for `{}`, but no row", excerpt(label));
            }
            sites.push("id", label);
            sites.end_row(line, None)?;
        }
        let header = ["from", "to", "matrix"].map(str::to_owned).to_vec();
        let mut links = Table::new(header, Body::Matrix(Rc::new(matrix)));
        links.style.fixed = vec![(LINK_COST, "matrix")];
        Ok(Some(Tables { sites: Some(sites.into()), links: Some(links), notes, ..Tables::default() }))
    }

    fn fill(&mut self, body: &Delimited, is_labelled: bool, choices: &Choices) -> Result<Vec<String>> {
        let (count, first) = (self.labels.len(), usize::from(is_labelled));
        let columns: Vec<usize> = (first..first + count).collect();
        let notation = Notation::Sheet(choices.decimal_mark.or_else(|| body.decimal_mark(&columns)));
        let spellings: Vec<String> = self.labels.iter().map(|label| spelling(label)).collect();
        let (mut rows, mut uneven) = (0, 0);
        let mut row = |line: usize, cells: &[&str]| {
            let by_label = || {
                let own = spelling(cells[0]);
                (self.labels.iter().position(|label| label == cells[0]))
                    .or_else(|| spellings.iter().position(|label| *label == own))
            };
            let u = if is_labelled { by_label() } else { Some(rows) };
            let Some(u) = u.filter(|&u| self.lines.get(u) == Some(&0)) else {
                refuse!("the row `{}` is a second one, or has no column in the matrix", excerpt(cells[0]))
            };
            (self.lines[u], rows) = (line, rows + 1);
            for (v, cell) in cells[first..].iter().enumerate().filter(|&(v, cell)| v != u && !is_blank(cell)) {
                if v >= count {
                    refuse!("`{}` lies beyond the last column", excerpt(cell));
                }
                let (cost, known) = (check_cost(notation.number(cell, "cost")?, "cost")?, &mut self.costs[place(u, v)]);
                // A triangle may be padded with zeros, and a computed distance may differ in its last digits.
                if cost.min(*known) > 0.0 && (cost - *known).abs() > 1e-9 * cost {
                    uneven += 1;
                    if !choices.undirected {
                        let [u, v] = [u, v].map(|end| excerpt(&self.labels[end]));
                        refuse!("`{u}` to `{v}` is {cost}, but {known} the other way; --undirected takes the larger");
                    }
                }
                *known = cost.max(*known);
            }
            Ok(())
        };
        body.try_rows(|line, cells| row(line, cells).map_err(|error| error.at(format_args!("line {line}"))))?;
        let note = format!("the two ways differ for {}, and the larger counts", counted(uneven, "pair"));
        Ok((uneven > 0).then_some(note).into_iter().collect())
    }

    /// In a table of distances, 0 joins sites at one place, whose other distances then agree. In an adjacency
    /// matrix it means no link.
    fn settle_zeros(&mut self) -> Option<String> {
        let count = self.labels.len();
        let zeros = self.costs.iter().filter(|&&cost| cost == 0.0).count();
        let cost = |u: usize, v: usize| self.costs[place(u, v)];
        let agree = |u: usize, v: usize| (0..count).all(|w| w == u || w == v || cost(u, w) == cost(v, w));
        let first_twin = |u: usize| (0..u).find(|&v| cost(u, v) == 0.0);
        if zeros == 0 {
            None
        } else if self.costs.iter().any(|&cost| cost != 0.0 && cost != 1.0)
            && (0..count).all(|u| first_twin(u).is_none_or(|v| agree(u, v)))
        {
            Some(format!("0 is read as a free link, for {}; leave a cell blank for no link", counted(zeros, "pair")))
        } else {
            self.costs.iter_mut().filter(|cost| **cost == 0.0).for_each(|cost| *cost = f64::NAN);
            Some(format!("0 is read as no link, for {}", counted(zeros, "pair")))
        }
    }

    pub(super) fn scan(&self, take: &mut dyn FnMut(Cells) -> Result<()>) -> Result<()> {
        for (u, from) in self.labels.iter().enumerate() {
            for (v, to) in
                self.labels.iter().enumerate().skip(u + 1).filter(|&(v, _)| !self.costs[place(u, v)].is_nan())
            {
                let cost = self.costs[place(u, v)].to_string();
                take(Cells { line: self.lines[u], texts: &[from, to, &cost], shape: None })?;
            }
        }
        Ok(())
    }
}
