//! One pass over a results file, keeping only what the report shows.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::experiment::{CaseInfo, Manifest, search_setting_names, show_setting};
use crate::results::{DesignRecord, Entry, ResultsFile, Summary};
use crate::search::{Move, MoveRecord};
use crate::solve::is_accepted;

/// A table shows at most this many values of an axis.
const TABLE_COLUMNS: usize = 8;

/// The scenario grid. Its rows are node reliabilities.
#[derive(Debug, Clone)]
pub struct Grid {
    pub nodes: Vec<Option<f64>>,
    pub links: Vec<Option<f64>>,
}

/// What the figures need of one case.
#[derive(Debug, Default)]
pub struct Detail {
    /// The cheapest accepted design or, failing that, the most reliable one.
    pub shown: Option<DesignRecord>,
    /// Each iteration that lowered the best accepted cost, with that cost.
    pub improvements: Vec<(f64, f64)>,
    /// Over all designs, in each scenario.
    pub unreliability_sums: Vec<f64>,
}

pub struct Digest<'a> {
    pub manifest: &'a Manifest,
    pub summary: Summary,
    pub threshold: f64,
    pub grid: Grid,
    /// The scenarios of the tables: along the links, along the nodes, and the one for comparing mixes.
    pub columns: [Vec<usize>; 3],
    /// For each case, how many designs reach the threshold in each of those scenarios, one after another.
    pub over_threshold: Vec<Vec<usize>>,
    /// For the cases that get figures.
    pub details: BTreeMap<usize, Detail>,
    pub moves: BTreeMap<(String, Move), MoveRecord>,
}

/// Up to `most` places out of `count`, evenly spread, with both ends.
pub fn spread(count: usize, most: usize) -> Vec<usize> {
    if count <= most {
        (0..count).collect()
    } else {
        (0..most).map(|place| place * (count - 1) / (most - 1).max(1)).collect()
    }
}

impl Grid {
    fn of(manifest: &Manifest) -> Self {
        let first = manifest.scenarios[0];
        let width = manifest.scenarios.iter().take_while(|scenario| scenario.node == first.node).count();
        Self {
            nodes: manifest.scenarios.chunks_exact(width).map(|row| row[0].node).collect(),
            links: manifest.scenarios[..width].iter().map(|scenario| scenario.link).collect(),
        }
    }

    /// As in the paper: one axis varies while the other is at its best, and mixes are compared near links of 0.97.
    fn table_columns(&self) -> [Vec<usize>; 3] {
        let nearest = |axis: &[Option<f64>], wanted: f64| {
            (0..axis.len()).min_by_key(|&place| (axis[place].unwrap_or(0.0) - wanted).abs().to_bits()).unwrap_or(0)
        };
        let (row, column, width) = (nearest(&self.nodes, 1.0), nearest(&self.links, 1.0), self.links.len());
        [
            spread(width, TABLE_COLUMNS).into_iter().map(|link| row * width + link).collect(),
            spread(self.nodes.len(), TABLE_COLUMNS).into_iter().map(|node| node * width + column).collect(),
            vec![row * width + nearest(&self.links, 0.97)],
        ]
    }
}

impl<'a> Digest<'a> {
    pub fn read(file: &'a ResultsFile, threshold: f64, figures: usize) -> Result<Self> {
        let (manifest, grid) = (&file.manifest, Grid::of(&file.manifest));
        let columns = grid.table_columns();
        let watched = columns.concat();
        let detail =
            |case| (case, Detail { unreliability_sums: vec![0.0; manifest.scenarios.len()], ..Detail::default() });
        let details = spread(manifest.cases.len(), figures).into_iter().map(detail).collect();
        let over_threshold = vec![vec![0; watched.len()]; manifest.cases.len()];
        let mut digest = Self {
            manifest,
            summary: Summary::new(manifest),
            threshold,
            grid,
            columns,
            over_threshold,
            details,
            moves: BTreeMap::new(),
        };
        let algorithms: Vec<String> = manifest.cases.iter().map(|case| case.algorithm.name()).collect();
        for entry in file.entries()? {
            let entry = entry?;
            digest.summary.add(manifest, &entry);
            let Entry { case, iteration, result: Ok(record) } = entry else { continue };
            for (count, &scenario) in digest.over_threshold[case].iter_mut().zip(&watched) {
                *count += usize::from(record.evaluations()[scenario].reliability >= threshold);
            }
            for own in &record.moves {
                digest.moves.entry((algorithms[case].clone(), own.kind)).or_insert(MoveRecord::new(own.kind)).add(own);
            }
            if let Some(detail) = digest.details.get_mut(&case) {
                detail.add(&manifest.cases[case], iteration, record);
            }
        }
        Ok(digest)
    }

    /// The cases in groups that pose the same problem, apart from the keys in `ignored`.
    pub fn groups(&self, ignored: &[&str]) -> Vec<Vec<usize>> {
        let search = search_setting_names();
        let (mut groups, mut numbers) = (Vec::<Vec<usize>>::new(), BTreeMap::new());
        for (number, case) in self.manifest.cases.iter().enumerate() {
            let problem =
                case.settings.iter().filter(|(key, _)| !search.contains(key) && !ignored.contains(&key.as_str()));
            let group = *numbers
                .entry(problem.map(|(key, value)| format!("{key}={value} ")).collect::<String>())
                .or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(number);
        }
        groups
    }

    /// A case's label without its search settings and the keys in `ignored`.
    pub fn problem_label(&self, case: usize, ignored: &[&str]) -> String {
        let (case, search) = (&self.manifest.cases[case], search_setting_names());
        let dropped = case.settings.iter().filter(|(key, _)| search.contains(key) || ignored.contains(&key.as_str()));
        dropped.fold(case.label.clone(), |label, (key, value)| {
            label.replace(&format!(" {key}={}", show_setting(value)), "")
        })
    }

    /// The algorithm, and the other search settings that the config sweeps.
    pub fn search_label(&self, case: usize) -> String {
        let (case, search) = (&self.manifest.cases[case], search_setting_names());
        let parts = case
            .settings
            .iter()
            .filter(|(key, _)| search.contains(key) && *key != "algorithm")
            .map(|(key, value)| format!(" {key}={}", show_setting(value)));
        case.algorithm.name() + &parts.filter(|part| case.label.contains(part)).collect::<String>()
    }
}

impl Detail {
    fn add(&mut self, case: &CaseInfo, iteration: usize, record: DesignRecord) {
        self.unreliability_sums
            .iter_mut()
            .zip(record.evaluations())
            .for_each(|(sum, value)| *sum += value.unreliability);
        let is_best = is_accepted(record.estimate(), case.p_min, case.algorithm)
            && self.improvements.last().is_none_or(|best| record.cost < best.1);
        let is_safest = self.improvements.is_empty()
            && self.shown.as_ref().is_none_or(|shown| record.estimate().unreliability < shown.estimate().unreliability);
        self.improvements.extend(is_best.then_some((iteration as f64 + 1.0, record.cost)));
        if is_best || is_safest {
            self.shown = Some(record);
        }
    }
}
