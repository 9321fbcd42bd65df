//! The paper's tables, and ours.

use super::digest::Digest;
use super::{Table, number};
use crate::experiment::{CaseInfo, Manifest};
use crate::results::{CaseSummary, Summary};

fn fixed(value: f64, decimals: usize) -> String {
    if value.is_nan() { "-".to_owned() } else { format!("{value:.decimals$}") }
}

/// Enough decimals to show two digits of what is missing from 1.
pub fn reliability(value: f64) -> String {
    fixed(value, if value < 1.0 { (1.0 - (1.0 - value).log10().floor()).clamp(4.0, 12.0) as usize } else { 4 })
}

pub fn effectiveness(manifest: &Manifest, summary: &Summary) -> Table {
    let has_bounds = summary.cases.iter().any(|case| case.lower_bound.is_some());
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
    let row = |(case, own): (&CaseInfo, &CaseSummary)| {
        let cells = [
            case.label.clone(),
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
        note: "%IC is the construction's saving over the whole graph, and %IVND the local search's over the construction. Seconds are per iteration. The best cost is that of an accepted design.".to_owned(),
        rows: manifest.cases.iter().zip(&summary.cases).map(row).collect(),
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
    pub fn tables(&self) -> Vec<Table> {
        let mut tables = vec![effectiveness(self.manifest, &self.summary)];
        let mixes: Vec<String> = self.manifest.cases.iter().map(mix).collect();
        let is_shown = [
            self.grid.links.len() > 1 || self.grid.nodes.len() == 1,
            self.grid.nodes.len() > 1,
            mixes.iter().any(|mix| *mix != mixes[0]),
        ];
        tables.extend((0..3).filter(|&which| is_shown[which]).map(|which| self.shares(which, &mixes)));
        tables.extend([self.comparison(), self.move_table()].into_iter().filter(|table| !table.rows.is_empty()));
        tables
    }

    /// `which` is 0 for links, 1 for nodes and 2 for mixes.
    fn shares(&self, which: usize, mixes: &[String]) -> Table {
        let scenarios: Vec<_> = self.columns[which].iter().map(|&place| self.manifest.scenarios[place]).collect();
        let first: usize = self.columns[..which].iter().map(Vec::len).sum();
        let shown = |value: Option<f64>| {
            value.map_or_else(|| "as in the case".to_owned(), |value| format!("{}", (value * 1e9).round() / 1e9))
        };
        let (node, link) = (
            format!("node reliability {}", shown(scenarios[0].node)),
            format!("link reliability {}", shown(scenarios[0].link)),
        );
        let (axis, held) = [
            ("link reliability", node.clone()),
            ("node reliability", link.clone()),
            ("connectivity mix", format!("{node} and {link}")),
        ][which]
            .clone();
        let names = scenarios.iter().map(|scenario| {
            if which == 2 { "%".to_owned() } else { shown(if which == 0 { scenario.link } else { scenario.node }) }
        });
        let words = 1 + usize::from(which == 2);
        let header = ["Case", "Mix"][..words].iter().map(|&name| name.to_owned()).chain(names);
        let share = |case: usize, column: usize| {
            100.0 * self.over_threshold[case][first + column] as f64 / self.summary.cases[case].designs as f64
        };
        let row = |case: usize| {
            [&self.manifest.cases[case].label, &mixes[case]][..words]
                .iter()
                .map(|&text| text.clone())
                .chain((0..scenarios.len()).map(|column| fixed(share(case, column), 0)))
                .collect()
        };
        let mut rows: Vec<Vec<String>> = (0..mixes.len()).map(row).collect();
        let filled: Vec<usize> = (0..mixes.len()).filter(|&case| self.summary.cases[case].designs > 0).collect();
        if which < 2 && filled.len() > 1 {
            let mean =
                |column| fixed(filled.iter().map(|&case| share(case, column)).sum::<f64>() / filled.len() as f64, 1);
            rows.push(["Average".to_owned()].into_iter().chain((0..scenarios.len()).map(mean)).collect());
        }
        let note = format!("The percentage of designs with R ≥ {}, at {held}.", self.threshold);
        Table { note, rows, ..Table::new(&format!("Designs over the threshold, by {axis}"), header, words) }
    }

    fn comparison(&self) -> Table {
        let mut table = Table::new(
            "Algorithms compared",
            ["Problem", "Algorithm", "Best cost", "Over the best %", "Its R", "Accepted", "Seconds in all"],
            2,
        );
        table.note = "Each algorithm's cheapest accepted design, on the problems that several solved.".to_owned();
        for group in self.groups(&[]).into_iter().filter(|group| group.len() > 1) {
            let least = group
                .iter()
                .filter_map(|&case| self.summary.cases[case].best)
                .map(|best| best.cost)
                .fold(f64::INFINITY, f64::min);
            table.rows.extend(group.iter().map(|&case| {
                let own = &self.summary.cases[case];
                let (cost, unreliability) =
                    own.best.map_or((f64::NAN, f64::NAN), |best| (best.cost, best.unreliability));
                let (accepted, seconds) =
                    (format!("{}/{}", own.accepted, own.designs + own.failed), own.seconds() * own.designs as f64);
                vec![
                    self.problem_label(case, &[]),
                    self.search_label(case),
                    number(cost),
                    fixed(100.0 * (cost / least - 1.0), 2),
                    reliability(1.0 - unreliability),
                    accepted,
                    fixed(seconds, 2),
                ]
            }));
        }
        table
    }

    fn move_table(&self) -> Table {
        let mut table = Table::new("Moves", ["Algorithm", "Move", "Tries", "Improvements", "Share of gain %"], 2);
        table.note = "Over all iterations. A gain is a saving in cost, with reliability at its price.".to_owned();
        for ((algorithm, kind), record) in &self.moves {
            let total: f64 =
                self.moves.iter().filter(|(key, _)| key.0 == *algorithm).map(|(_, record)| record.gain).sum();
            table.rows.push(vec![
                algorithm.clone(),
                kind.name(),
                record.tries.to_string(),
                record.improvements.to_string(),
                fixed(100.0 * record.gain / total, 1),
            ]);
        }
        table
    }
}
