//! The paper's tables, and that of the moves.

use super::statistics::mean;
use super::text::{fixed, number, reliability, setting};
use super::{Digest, Table};
use crate::experiment::{CaseInfo, Manifest};
use crate::results::{CaseSummary, Summary};

pub fn effectiveness(manifest: &Manifest, summary: &Summary) -> Table {
    effectiveness_of(manifest.cases.iter().map(|case| &case.label).zip(&summary.cases))
}

fn effectiveness_of<'a>(cases: impl Iterator<Item = (&'a String, &'a CaseSummary)> + Clone) -> Table {
    let has_bounds = cases.clone().any(|(_, case)| case.lower_bound.is_some());
    let header = [
        "Case",
        "%IC",
        "%IVND",
        "Seconds",
        "Mean R",
        "Mean variance",
        "Accepted",
        "Mean cost",
        "Best cost",
        "Lower bound",
        "Gap %",
    ];
    let columns = header.len() - if has_bounds { 0 } else { 2 };
    let row = |(label, own): (&String, &CaseSummary)| {
        let cells = [
            label.clone(),
            fixed(own.construction_saving(), 2),
            fixed(own.descent_saving(), 2),
            fixed(own.seconds(), 3),
            reliability(own.reliability()),
            number(own.variance()),
            format!("{}/{}", own.accepted, own.designs + own.failed),
            number(own.cost()),
            number(own.best.map_or(f64::NAN, |best| best.cost)),
            number(own.lower_bound.unwrap_or(f64::NAN)),
            fixed(100.0 * own.gap().unwrap_or(f64::NAN), 2),
        ];
        cells[..columns].to_vec()
    };
    Table {
        note: "%IC is the construction's saving over the whole graph, and %IVND the local search's over the construction, which is negative where it buys reliability. Seconds are per iteration. The best cost is that of an accepted design.".to_owned(),
        rows: cases.map(row).collect(),
        ..Table::new("Effectiveness", &header[..columns], 1)
    }
}

/// As the paper writes it: the percentages of pairs that need 2, 3 and 4 paths.
fn mix(case: &CaseInfo) -> String {
    let (counts, total) = (&case.pairs_by_paths, case.pairs_by_paths.iter().sum::<usize>().max(1));
    let share =
        |paths: usize| format!("{:.0}", 100.0 * counts.get(paths - 1).copied().unwrap_or(0) as f64 / total as f64);
    let from_two = (2..=counts.len().max(4)).map(share).collect::<Vec<_>>().join("-");
    if counts.first().is_some_and(|&single| single > 0) {
        format!("{from_two}, {}% single", share(1))
    } else {
        from_two
    }
}

impl Digest<'_> {
    /// Those that say something, with a row for each run of the `listed` problems.
    pub fn paper_tables(&self, listed: &[usize]) -> Vec<Table> {
        let mut runs: Vec<usize> = listed.iter().flat_map(|&problem| self.study.runs_of(problem)).collect();
        runs.sort_unstable();
        let is_flawless =
            (0..self.progress.len()).all(|run| self.summary(run).least_unreliability.is_none_or(|least| least == 0.0));
        let mut tables = vec![
            effectiveness_of(runs.iter().map(|&run| (&self.study.runs[run].label, self.summary(run))))
                .without_empty(&["Mean variance"], |cell| ["0", "-"].contains(&cell))
                .without_empty(&["Mean R"], |cell| is_flawless && ["1.0000", "-"].contains(&cell)),
        ];
        for (number, grid) in self.grids.iter().enumerate() {
            let own: Vec<usize> = runs.iter().copied().filter(|&run| self.grid_of(run) == number).collect();
            let mixes: Vec<String> = own.iter().map(|&run| mix(self.study.case(run).info)).collect();
            let is_shown = [
                grid.links.len() > 1
                    || !grid.is_sweep() && (grid.links[0].is_some() || self.wanted.threshold.is_some()),
                grid.nodes.len() > 1,
                mixes.iter().any(|mix| *mix != mixes[0]) && (grid.is_sweep() || !is_flawless),
            ];
            tables.extend(
                (0..3).filter(|&which| is_shown[which]).filter_map(|which| self.shares(number, which, &own, &mixes)),
            );
        }
        tables
    }

    /// `which` is 0 for links, 1 for nodes and 2 for mixes. An axis has no table if all designs stay on one side along it.
    fn shares(&self, grid_number: usize, which: usize, runs: &[usize], mixes: &[String]) -> Option<Table> {
        let grid = &self.grids[grid_number];
        let scenarios: Vec<_> = grid.columns[which].iter().map(|&place| grid.scenarios[place]).collect();
        let first: usize = grid.columns[..which].iter().map(Vec::len).sum();
        let share = |run: usize, column: usize| {
            100.0 * f64::from(self.progress[run].over_threshold[first + column]) / self.summary(run).designs as f64
        };
        let filled =
            (0..self.progress.len()).filter(|&run| self.grid_of(run) == grid_number && self.summary(run).designs > 0);
        let averages: Vec<f64> =
            (0..scenarios.len()).map(|column| mean(filled.clone().map(|run| share(run, column)))).collect();
        let is_one_sided = [0.0, 100.0].iter().any(|&end| averages.iter().all(|&own| own == end || own.is_nan()));
        if runs.is_empty() || is_one_sided && which < 2 {
            return None;
        }
        let shown = |value: Option<f64>| value.map_or_else(|| "as in the case".to_owned(), setting);
        let node = format!("node reliability {}", shown(scenarios[0].node));
        let link = format!("link reliability {}", shown(scenarios[0].link));
        let both = format!("{node} and {link}");
        let (axis, held) =
            [("link reliability", &node), ("node reliability", &link), ("connectivity mix", &both)][which];
        let names = scenarios.iter().map(|own| [shown(own.link), shown(own.node), "%".to_owned()][which].clone());
        let words = 1 + usize::from(which == 2);
        let header = ["Case", "Mix"][..words].iter().map(|&name| name.to_owned()).chain(names);
        let row = |(&run, mix): (&usize, &String)| {
            let names = [&self.study.runs[run].label, mix].into_iter().take(words).cloned();
            names.chain((0..scenarios.len()).map(|column| fixed(share(run, column), 0))).collect()
        };
        let mut rows: Vec<Vec<String>> = runs.iter().zip(mixes).map(row).collect();
        if which < 2 && filled.count() > 1 {
            rows.push(["Average".to_owned()].into_iter().chain(averages.iter().map(|&own| fixed(own, 1))).collect());
        }
        let note = format!("The percentage of designs with R ≥ {}, at {held}.", self.table_threshold());
        Some(Table { note, rows, ..Table::new(&format!("Designs over the threshold, by {axis}"), header, words) })
    }

    pub fn move_table(&self) -> Table {
        let mut table = Table::new("Moves", ["Search", "Move", "Tries", "Improvements", "Share of gain %"], 2);
        table.note = "Over all iterations. A gain is a saving in cost, with reliability at its price.".to_owned();
        let mut totals = vec![0.0; self.study.searches.len()];
        self.moves.iter().for_each(|(&(search, _), record)| totals[search] += record.gain);
        for (&(search, kind), record) in self.moves.iter().filter(|(_, record)| record.tries > 0) {
            table.rows.push(vec![
                self.study.searches[search].clone(),
                kind.name(),
                record.tries.to_string(),
                record.improvements.to_string(),
                fixed(100.0 * record.gain / totals[search], 1),
            ]);
        }
        table
    }
}
