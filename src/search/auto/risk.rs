//! An estimate of -log R in about linear time. It guides the search, and is never reported.
//!
//! Paths through nodes of degree 2 become chains. Each chain gets the XOR of random labels on the
//! fundamental cycles through it, so a set of chains is a cut exactly when its labels cancel
//! (Pritchard and Thurimella, 2011). The first cycle that meets a cut of two or three chains holds
//! exactly two of them, so such cuts are found among the pairs of one ear. Cuts of one and two chains
//! are counted exactly, those of three to first order, and larger ones only around one or two nodes.

use crate::graph::{Blocks, Marks};
use crate::search::auto::draft::Draft;
use crate::search::auto::odds::{Series, in_series, probability};
use crate::seed::scramble;

#[derive(Debug, Clone, Copy)]
struct Chain {
    /// Numbers of junctions.
    ends: [usize; 2],
    series: Series,
    failure: f64,
}

/// A node whose degree is not 2, or the root.
#[derive(Debug, Clone, Copy, Default)]
struct Junction {
    node: usize,
    parent: usize,
    /// The chain to its parent.
    chain: usize,
    /// The nearest ancestor whose chain is in no ear yet, or itself.
    above: usize,
    label: u64,
    /// The chance that all its chains fail.
    star: f64,
    /// The chance that the stretches next to it all fail. For a Steiner node, that alone parts no terminals.
    harmless: f64,
}

#[derive(Debug, Clone, Copy)]
struct Class {
    label: u64,
    series: Series,
}

#[derive(Debug)]
pub struct RiskEstimator {
    seen: Marks,
    number: Vec<usize>,
    junctions: Vec<Junction>,
    chains: Vec<Chain>,
    chords: Vec<usize>,
    classes: Vec<Class>,
    ear_ends: Vec<usize>,
    /// Open addressing from a class's label to its chance of failing.
    table: Vec<(u64, f64)>,
}

impl RiskEstimator {
    pub fn new(node_count: usize) -> Self {
        let (seen, number) = (Marks::new(node_count), vec![0; node_count]);
        Self {
            seen,
            number,
            junctions: Vec::new(),
            chains: Vec::new(),
            chords: Vec::new(),
            classes: Vec::new(),
            ear_ends: Vec::new(),
            table: Vec::new(),
        }
    }

    /// For a connected design that `blocks` has explored.
    pub fn estimate(&mut self, draft: &Draft, blocks: &Blocks) -> f64 {
        self.find_chains(draft);
        self.find_classes();
        let mut odds = self.classes.iter().fold(0.0, |odds, class| in_series(odds, class.series.stranding()));
        for junction in self.junctions[1..].iter().filter(|junction| junction.label == 0) {
            let series = self.chains[junction.chain].series;
            let ends: f64 = [junction.node, self.junctions[junction.parent].node]
                .iter()
                .map(|&end| draft.tables.node_odds[end])
                .sum();
            odds = in_series(odds, (series.single + series.multiple - ends).max(0.0));
        }
        self.seen.clear();
        for cut_node in blocks.order[1..].iter().filter(|&&v| blocks.starts_block(v)).map(|&v| blocks.parent[v]) {
            if draft.links.degree(cut_node) > 2 && self.seen.insert(cut_node) {
                odds = in_series(odds, draft.tables.node_odds[cut_node]);
            }
        }
        libm::log1p(odds.min(f64::MAX)) + (self.triple_cuts() + self.local_cuts(draft)).max(0.0)
    }

    fn find_chains(&mut self, draft: &Draft) {
        let (links, root) = (&draft.links, draft.graph.terminals[0]);
        self.seen.clear();
        self.junctions.clear();
        self.chains.clear();
        self.chords.clear();
        self.reach(root, 0);
        let mut here = 0;
        while let Some(&Junction { node, .. }) = self.junctions.get(here) {
            for &first in links.neighbours(node) {
                // A chain is walked from the end that is reached first, and its nodes are then marked.
                if self.seen.contains(first)
                    && self.number[first] < here + usize::from(links.degree(first) == 2 && first != root)
                {
                    continue;
                }
                // A Steiner junction's failure cuts each of its chains, so it counts as part of each.
                let (mut before, mut end, mut series, mut first_stretch) = (node, first, Series::default(), None);
                let mut stretch = in_series(draft.tables.node_odds[node], draft.link_odds(node, first));
                while links.degree(end) == 2 && end != root {
                    self.seen.insert(end);
                    self.number[end] = 0;
                    if draft.graph.terminal[end] {
                        first_stretch.get_or_insert(stretch);
                        series.add_stretch(std::mem::take(&mut stretch));
                    }
                    (before, end) = (end, links.beyond(end, before));
                    stretch =
                        in_series(in_series(stretch, draft.tables.node_odds[before]), draft.link_odds(before, end));
                }
                stretch = in_series(stretch, draft.tables.node_odds[end]);
                series.add_stretch(stretch);
                if self.seen.contains(end) {
                    self.chords.push(self.chains.len());
                } else {
                    self.reach(end, here);
                }
                let chain = Chain { ends: [here, self.number[end]], series, failure: probability(series.single) };
                for (junction, next_to_it) in chain.ends.into_iter().zip([first_stretch.unwrap_or(stretch), stretch]) {
                    let junction = &mut self.junctions[junction];
                    junction.star *= chain.failure;
                    if junction.harmless > 0.0 && !draft.graph.terminal[junction.node] {
                        junction.harmless *= probability(next_to_it);
                    }
                }
                self.chains.push(chain);
            }
            here += 1;
        }
    }

    #[inline]
    fn reach(&mut self, node: usize, parent: usize) {
        self.seen.insert(node);
        self.number[node] = self.junctions.len();
        self.junctions.push(Junction {
            node,
            parent,
            chain: self.chains.len(),
            above: self.junctions.len(),
            label: 0,
            star: 1.0,
            harmless: 1.0,
        });
    }

    /// Chains with one label cut in pairs, and act as one series.
    fn find_classes(&mut self) {
        for &chord in &self.chords {
            self.chains[chord].ends.into_iter().for_each(|end| self.junctions[end].label ^= scramble(chord as u64));
        }
        for child in (1..self.junctions.len()).rev() {
            let Junction { parent, label, .. } = self.junctions[child];
            self.junctions[parent].label ^= label;
        }
        self.classes.clear();
        self.ear_ends.clear();
        for place in 0..self.chords.len() {
            let (chord, start) = (self.chords[place], self.classes.len());
            self.classes.push(Class { label: scramble(chord as u64), series: self.chains[chord].series });
            let [mut a, mut b] = self.chains[chord].ends.map(|end| self.uncovered(end));
            while a != b {
                // Junctions are numbered breadth-first, so the higher number is no ancestor of the lower.
                (a, b) = (a.max(b), a.min(b));
                let Junction { parent, chain, label, .. } = self.junctions[a];
                let series = self.chains[chain].series;
                match self.classes[start..].iter_mut().find(|class| class.label == label) {
                    Some(class) => class.series.add(series),
                    None => self.classes.push(Class { label, series }),
                }
                self.junctions[a].above = parent;
                a = self.uncovered(parent);
            }
            self.ear_ends.push(self.classes.len());
        }
    }

    #[inline]
    fn uncovered(&mut self, mut junction: usize) -> usize {
        while self.junctions[junction].above != junction {
            let above = self.junctions[junction].above;
            self.junctions[junction].above = self.junctions[above].above;
            junction = above;
        }
        junction
    }

    fn triple_cuts(&mut self) -> f64 {
        let mask = (4 * self.classes.len()).next_power_of_two() - 1;
        self.table.clear();
        self.table.resize(mask + 1, (0, 0.0));
        let slot = |table: &[(u64, f64)], label: u64| {
            let mut place = label as usize & mask;
            while table[place].0 != label && table[place].0 != 0 {
                place = (place + 1) & mask;
            }
            place
        };
        for class in &mut self.classes {
            class.series.single = probability(class.series.single);
            let place = slot(&self.table, class.label);
            self.table[place] = (class.label, class.series.single);
        }
        let (mut total, mut start) = (0.0, 0);
        for &end in &self.ear_ends {
            for (place, a) in self.classes[start..end].iter().enumerate() {
                for b in &self.classes[start + place + 1..end] {
                    total += a.series.single * b.series.single * self.table[slot(&self.table, a.label ^ b.label)].1;
                }
            }
            start = end;
        }
        total
    }

    /// The cuts of four or more chains around one junction or two adjacent ones.
    fn local_cuts(&self, draft: &Draft) -> f64 {
        let degree = |junction: &Junction| draft.links.degree(junction.node);
        let mut total = 0.0;
        for junction in self.junctions.iter().filter(|junction| degree(junction) > 2) {
            total += if degree(junction) > 3 { junction.star } else { 0.0 };
            total -= if draft.graph.terminal[junction.node] { 0.0 } else { junction.harmless };
        }
        for chain in self.chains.iter().filter(|chain| chain.failure > 0.0 && chain.ends[0] != chain.ends[1]) {
            let [a, b] = chain.ends.map(|end| &self.junctions[end]);
            if degree(a) > 2 && degree(b) > 2 {
                total += a.star * b.star / (chain.failure * chain.failure);
            }
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Candidates;
    use crate::model::Problem;
    use crate::reliability::{System, evaluate_one};
    use crate::search::auto::move_tables::{MoveTables, SearchSpace};
    use crate::seed::Seed;
    use crate::testing::{plain_problem, random_network};

    #[test]
    fn is_close_to_the_exact_risk() {
        let mut errors = Vec::new();
        for seed in 0..400 {
            let mut network = random_network(&mut Seed::new(seed).rng(), 24, 34 + seed as usize % 12);
            network.set_link_reliability(0.97);
            network.nodes.iter_mut().enumerate().for_each(|(v, node)| {
                (node.terminal, node.reliability) = if v % 8 < 7 { (true, 1.0) } else { (false, 0.995) }
            });
            let problem = Problem { p_min: Some(0.5), ..plain_problem(network, 1) };
            let graph = Candidates::new(&problem.network, false);
            let tables = MoveTables::new(&problem, &graph);
            let mut links = crate::graph::Adjacency::from_links(24, problem.everything().links);
            links.prune(&graph.terminal);
            let draft = Draft::new(SearchSpace { problem: &problem, graph: &graph, tables: &tables }, &links.design());
            let mut blocks = Blocks::new(24);
            blocks.explore(&draft.links, 0);
            let exact = -evaluate_one(&System::of(&problem, &draft.design()), &Default::default(), Seed::new(0))
                .unwrap()
                .reliability
                .ln();
            if exact.is_finite() && blocks.order.len() == draft.node_count {
                errors.push((RiskEstimator::new(24).estimate(&draft, &blocks) / exact - 1.0).abs());
            }
        }
        errors.sort_by(f64::total_cmp);
        assert!(
            errors.len() > 100 && errors[errors.len() / 2] < 0.005 && errors[errors.len() * 9 / 10] < 0.05,
            "{errors:?}"
        );
    }
}
