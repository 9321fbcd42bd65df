//! The access network: trees that join the regular nodes to the backbone.
//!
//! For a given choice of Steiner nodes the best trees are a minimum spanning forest, so the tabu search
//! only switches Steiner nodes on and off.

use crate::control::Control;
use crate::graph::{Adjacency, Candidates, SparseRouter};
use crate::search::parts::{TreeBuilder, attach_terminals};
use crate::seed::{Draw, Rng};

const PATIENCE: usize = 8;
const SWITCHES_TRIED: usize = 60;

pub struct Access<'a> {
    builder: TreeBuilder<'a>,
    router: SparseRouter,
    /// The nodes of the best design so far.
    preferred: Vec<bool>,
}

impl<'a> Access<'a> {
    pub fn new(graph: &'a Candidates) -> Self {
        Self {
            builder: TreeBuilder::new(graph),
            router: SparseRouter::new(graph.node_count()),
            preferred: graph.terminal.clone(),
        }
    }

    fn nodes_of(&self, design: &Adjacency) -> Vec<bool> {
        (0..design.node_count()).map(|v| !self.builder.graph.is_spare(design, v)).collect()
    }

    pub fn prefer(&mut self, design: &Adjacency) {
        self.preferred = self.nodes_of(design);
    }

    /// The backbone with access trees over the preferred nodes, or by shortest paths where those do not do.
    pub fn complete(&mut self, core: &Adjacency) -> Option<Adjacency> {
        let graph = self.builder.graph;
        let chosen: Vec<bool> = (0..core.node_count()).map(|v| self.preferred[v] || core.degree(v) > 0).collect();
        self.builder.complete(core.clone(), &chosen).or_else(|| {
            let mut chosen: Vec<bool> = (0..core.node_count()).map(|v| core.degree(v) > 0).collect();
            chosen[graph.terminals[0]] |= core.links().next().is_none();
            attach_terminals(graph, &mut self.router, &mut chosen, |_, _, cost| cost);
            self.builder.complete(core.clone(), &chosen)
        })
    }

    pub fn tabu_search(&mut self, core: &Adjacency, rng: &mut Rng, control: &Control) -> Option<Adjacency> {
        let graph = self.builder.graph;
        let mut best = self.complete(core)?;
        let (mut chosen, mut best_cost) = (self.nodes_of(&best), graph.design_cost(&best));
        let mut optional: Vec<usize> = (0..graph.node_count()).filter(|&v| graph.is_spare(core, v)).collect();
        let (mut tabu_until, mut last_success) = (vec![0; graph.node_count()], 0);
        for step in 1.. {
            if step > last_success + PATIENCE || control.should_stop() {
                break;
            }
            rng.shuffle(&mut optional);
            let switched = |&node: &usize| {
                chosen[node] ^= true;
                let design = self
                    .builder
                    .complete(core.clone(), &chosen)
                    .filter(|design| !chosen[node] || design.degree(node) > 0);
                chosen[node] ^= true;
                design
                    .map(|design| (graph.design_cost(&design), node, design))
                    .filter(|&(cost, ..)| tabu_until[node] < step || cost < best_cost)
            };
            let options = optional.iter().take(SWITCHES_TRIED).take_while(|_| !control.should_stop());
            let Some((cost, node, design)) = options.filter_map(switched).min_by_key(|option| option.0.to_bits())
            else {
                break;
            };
            chosen = self.nodes_of(&design);
            tabu_until[node] = step + 3 + rng.below(4);
            if cost < best_cost {
                (best, best_cost, last_success) = (design, cost, step);
            }
        }
        Some(best)
    }
}
