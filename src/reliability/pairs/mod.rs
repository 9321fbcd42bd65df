//! The exact reliability of many pairs of nodes, from one diagram. A site and the sources are such a pair.

mod diagram;
mod passes;
mod skeleton;

use rayon::prelude::*;

use self::diagram::Layer;
use self::passes::Passes;
use self::skeleton::{Apart, Skeleton};
use super::chance::Chance;
use super::exact::Limit;
use super::kernel::Kernel;
use super::{Scenario, System};

/// A connected part of the network.
struct Part {
    skeleton: Skeleton,
    layers: Vec<Layer>,
}

pub struct Pairs {
    node_count: usize,
    /// Each as its root and its other node. Those with one root are together.
    wanted: Vec<(usize, usize)>,
    parts: Vec<Part>,
    /// For each root, its part.
    part_of: Vec<usize>,
}

impl Pairs {
    /// `None` if that does not fit the limit. It is valid for the given scenarios.
    pub fn build(system: &System, wanted: &[(usize, usize)], scenarios: &[Scenario], mut limit: Limit) -> Option<Self> {
        let (whole, count) = (Kernel::whole(system), system.node_count());
        let mut is_root = vec![false; count];
        wanted.iter().for_each(|&(root, _)| is_root[root] = true);
        let (mut parts, mut part_of) = (Vec::new(), vec![usize::MAX; count]);
        for root in (0..count).filter(|&v| is_root[v]) {
            if part_of[root] == usize::MAX {
                let nodes = whole.reached_from(root, |_| false);
                nodes.iter().for_each(|&v| part_of[v] = parts.len());
                let skeleton = Skeleton::new(&whole, &nodes, &is_root);
                let is_sure = |&component: &usize| system.never_fails(component, scenarios);
                let chains = skeleton.chains.iter().map(|chain| chain.components.iter().all(is_sure));
                let sure: Vec<bool> = skeleton.nodes.iter().map(is_sure).chain(chains).collect();
                parts.push(Part { layers: diagram::build(&skeleton, &sure, &mut limit)?, skeleton });
            }
        }
        Some(Self { node_count: count, wanted: wanted.to_vec(), parts, part_of })
    }

    pub fn wanted(&self) -> &[(usize, usize)] {
        &self.wanted
    }

    /// The work of one evaluation, in units of about one transition of the other diagrams.
    pub fn steps(&self) -> usize {
        let roots = self.wanted.chunk_by(|a, b| a.0 == b.0).count();
        let layers = self.parts.iter().flat_map(|part| &part.layers);
        layers.map(|layer| 8 * (layer.totals[1] + 2 * roots * layer.totals[0])).sum::<usize>()
            + 50 * roots * self.node_count
    }

    /// For each wanted pair, from the chances of the system's components.
    pub fn evaluate(&self, table: &[Chance<1>]) -> Vec<Chance<1>> {
        let passes: Vec<Passes> =
            self.parts.iter().map(|part| Passes::new(&part.layers, &part.skeleton.table(table))).collect();
        let of_root = |own: &[(usize, usize)]| {
            let (root, mut apart) = (own[0].0, vec![1.0; self.node_count]);
            let (part, passes) = (&self.parts[self.part_of[root]], &passes[self.part_of[root]]);
            part.skeleton.expand(table, root, &part.chains_apart(passes, root), &mut apart);
            // A sum of chances that is 1 but for rounding is a pair that cannot be connected.
            let chance = |fails: f64| {
                if fails > 1.0 - 1e-14 { Chance::IMPOSSIBLE } else { Chance { works: [1.0 - fails], fails: [fails] } }
            };
            own.iter().map(|&(_, v)| chance(apart[v])).collect::<Vec<_>>()
        };
        self.wanted.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(of_root).collect()
    }
}

impl Part {
    fn chains_apart(&self, passes: &Passes, root: usize) -> Vec<Apart> {
        let Skeleton { nodes, chains, .. } = &self.skeleton;
        let chain_of = |layer: &Layer| layer.value.checked_sub(nodes.len()).filter(|&index| index < chains.len());
        let side_of = |layer: &Layer| chains[chain_of(layer)?].ends.iter().position(|&end| nodes[end] == root);
        let mut found = vec![Apart::default(); chains.len()];
        if let Some((first, side)) = self.layers.iter().enumerate().find_map(|(at, own)| Some((at, side_of(own)?))) {
            for (layer, own) in self.layers.iter().zip(passes.for_root(first, side)) {
                chain_of(layer).into_iter().for_each(|index| found[index] = own);
            }
        }
        found
    }
}
