//! KeyPath (Algorithm 4 of Laborde et al.): replace a key-path by the shortest path between its ends
//! through its own nodes and the unused Steiner nodes.

use super::first_improvement::{Neighbourhood, Trial};
use crate::graph::{Adjacency, Candidates, DenseRouter};
use crate::model::pair;
use crate::search::parts::TOLERANCE;

pub struct KeyPath<'a> {
    design: &'a mut Adjacency,
    used: Vec<usize>,
}

impl<'a> KeyPath<'a> {
    pub fn new(design: &'a mut Adjacency) -> Self {
        Self { design, used: Vec::new() }
    }
}

impl Neighbourhood for KeyPath<'_> {
    type Neighbour = Vec<usize>;
    /// The old path and the new.
    type Change = [Vec<usize>; 2];

    fn neighbours(&mut self, graph: &Candidates) -> Vec<Vec<usize>> {
        self.used = graph.used_nodes(self.design);
        self.design.key_paths(&graph.terminal)
    }

    fn evaluate(&self, trial: Trial, path: &Vec<usize>) -> Option<(f64, Self::Change)> {
        let (graph, (router, nothing_free)) = (trial.rerouter.graph, trial.rerouter.blank());
        let (from, to, old_cost) = (path[0], path[path.len() - 1], graph.path_cost(path));
        ban_all_but(router, &self.used, path);
        // A direct link that the design already has is another path, and cannot count twice.
        if self.design.has(from, to) {
            router.banned_links.push(pair(from, to));
        }
        router.route(nothing_free, from, to, old_cost).filter(|_| from != to)?;
        let saving = old_cost - graph.path_cost(&router.path);
        (saving > TOLERANCE * old_cost).then(|| (saving, [path.clone(), router.path.clone()]))
    }

    fn apply(&mut self, [old, new]: Self::Change) {
        self.design.remove_path(&old);
        self.design.add_path(&new);
    }
}

pub(super) fn ban_all_but(router: &mut DenseRouter, used: &[usize], allowed: &[usize]) {
    router.clear_bans();
    router.ban_nodes(used);
    router.allow_nodes(allowed);
}
