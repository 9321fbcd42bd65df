//! KeyTree (Algorithm 5 of Laborde et al.): replace the key-paths that meet at a key-node by a cheaper tree.
//!
//! Of a pair's node-disjoint paths, only one passes the key-node, so any tree on the same ends will do.

use super::first_improvement::{Neighbourhood, Trial};
use super::key_path::ban_all_but;
use crate::graph::{Adjacency, Candidates, links_of};
use crate::model::Pair;
use crate::search::parts::TOLERANCE;
use crate::seed::Draw;

pub struct KeyTree<'a> {
    design: &'a mut Adjacency,
    used: Vec<usize>,
}

impl<'a> KeyTree<'a> {
    pub fn new(design: &'a mut Adjacency) -> Self {
        Self { design, used: Vec::new() }
    }
}

impl Neighbourhood for KeyTree<'_> {
    /// A key-node.
    type Neighbour = usize;
    type Change = Replacement;

    fn neighbours(&mut self, graph: &Candidates) -> Vec<usize> {
        self.used = graph.used_nodes(self.design);
        self.used.iter().copied().filter(|&v| !graph.terminal[v] && self.design.degree(v) > 2).collect()
    }

    fn evaluate(&self, trial: Trial, &centre: &usize) -> Option<(f64, Replacement)> {
        reconnect(trial, self.design, &self.used, centre)
    }

    fn apply(&mut self, (old, new): Replacement) {
        old.into_iter().for_each(|(u, v)| self.design.remove(u, v));
        new.into_iter().for_each(|(u, v)| self.design.push(u, v));
    }
}

/// The old links and the new.
type Replacement = (Vec<Pair>, Vec<Pair>);

/// GeneralRecConnect: regrows the tree from its centre, attaching its ends in random order.
fn reconnect(mut trial: Trial, design: &Adjacency, used: &[usize], centre: usize) -> Option<(f64, Replacement)> {
    let (graph, (router, free)) = (trial.rerouter.graph, trial.rerouter.blank());
    let branches: Vec<Vec<usize>> =
        design.neighbours(centre).iter().map(|&next| design.key_path(centre, next, &graph.terminal)).collect();
    let old_cost = graph.node_cost[centre] + branches.iter().map(|branch| graph.path_cost(branch)).sum::<f64>();
    let inner: Vec<usize> = branches.iter().flat_map(|branch| &branch[..branch.len() - 1]).copied().collect();
    let mut ends: Vec<usize> = branches.iter().map(|branch| branch[branch.len() - 1]).collect();
    ends.sort_unstable();
    ends.dedup();
    if ends.contains(&centre) {
        return None;
    }
    trial.rng.shuffle(&mut ends);

    let mut tree = Adjacency::new(graph.node_count());
    let mut kept = graph.terminal.clone();
    ban_all_but(router, used, &inner);
    for &end in &ends {
        router.allow_nodes(&[end]);
        router.route(free, centre, end, f64::INFINITY)?;
        router.ban_nodes(&[end]);
        links_of(&router.path).filter(|&(u, v)| tree.add(u, v)).for_each(|(u, v)| free.push(u, v));
        kept[end] = true;
    }
    tree.prune(&kept);
    let end_cost: f64 = ends.iter().filter(|&&end| tree.degree(end) > 0).map(|&end| graph.node_cost[end]).sum();
    let saving = old_cost - (graph.design_cost(&tree) - end_cost);
    let old_links = || branches.iter().flat_map(|branch| links_of(branch)).collect();
    (saving > TOLERANCE * (old_cost + end_cost)).then(|| (saving, (old_links(), tree.links().collect())))
}
