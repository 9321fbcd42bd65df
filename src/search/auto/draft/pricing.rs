//! The edits from which a move makes its pending change. Each adds its price to `delta`, and none is final.

use super::{Draft, Edit, Exposure};
use crate::graph::Adjacency;
use crate::model::pair;
use crate::seed::{Draw, Rng, scramble};

impl Draft<'_> {
    #[inline]
    pub(super) fn stage(&mut self, edit: Edit) {
        let Edit { u, v, added, upgraded } = edit;
        let mut cost = self.graph.cost(u, v);
        if upgraded {
            cost += self.problem.upgrade_price(self.graph.upgrade_base(u, v)).unwrap_or(0.0);
        }
        for end in [u, v] {
            if self.links.degree(end) == usize::from(!added) {
                cost += self.graph.node_cost[end];
            }
        }
        self.delta += if added { cost } else { -cost };
        self.toggle(edit, added);
        self.edits.push(edit);
    }

    #[inline]
    pub(super) fn toggle(&mut self, Edit { u, v, upgraded, .. }: Edit, add: bool) {
        let isolated = |links: &Adjacency| usize::from(links.degree(u) == 0) + usize::from(links.degree(v) == 0);
        if add {
            self.node_count += isolated(&self.links);
            self.links.push(u, v);
        } else {
            self.links.remove(u, v);
            self.node_count -= isolated(&self.links);
        }
        if upgraded {
            self.upgraded.retain(|&link| link != pair(u, v));
            self.upgraded.extend(add.then_some(pair(u, v)));
        }
    }

    /// Fails if the link is no candidate, or is there already.
    #[inline]
    pub fn link(&mut self, u: usize, v: usize) -> Option<()> {
        (self.graph.cost(u, v).is_finite() && !self.links.has(u, v))
            .then(|| self.stage(Edit { u, v, added: true, upgraded: false }))
    }

    #[inline]
    pub fn unlink(&mut self, u: usize, v: usize) {
        self.stage(Edit { u, v, added: false, upgraded: self.is_upgraded(u, v) });
    }

    pub fn flip_upgrade(&mut self, u: usize, v: usize) {
        let upgraded = !self.is_upgraded(u, v);
        self.unlink(u, v);
        self.stage(Edit { u, v, added: true, upgraded });
    }

    /// Removes the key-path that leaves `from` through `next`. Returns its far end.
    #[inline]
    pub fn cut(&mut self, from: usize, next: usize) -> usize {
        self.unlink(from, next);
        self.prune(next, from)
    }

    /// Removes Steiner leaves, starting at `node` and sparing `kept`. Returns where that ends.
    #[inline]
    pub fn prune(&mut self, mut node: usize, kept: usize) -> usize {
        while !self.graph.terminal[node] && self.links.degree(node) == 1 && node != kept {
            let next = self.links.neighbours(node)[0];
            self.unlink(node, next);
            node = next;
        }
        node
    }

    /// Joins two nodes by a link or, where that is cheaper, through spare Steiner nodes. `refund` is
    /// what the rest of the move may still save.
    #[inline]
    pub fn connect(&mut self, u: usize, v: usize, refund: f64, rng: &mut Rng) -> Option<()> {
        let bound = self.budget + refund - self.delta;
        if self.tables.is_metric || rng.chance(0.1) {
            return if self.graph.cost(u, v) < bound { self.link(u, v) } else { None };
        }
        self.detour(u, v, bound)
    }

    fn detour(&mut self, u: usize, v: usize, bound: f64) -> Option<()> {
        let (graph, links) = (self.graph, &self.links);
        let table = self.tables.detours(graph, u);
        if u == v || table.is_some_and(|table| f64::from(table.cost[v]) >= bound) {
            return None;
        }
        if let Some(table) = table {
            let before = |node: usize| table.previous[node] as usize;
            let mut inner =
                std::iter::successors(Some(before(v)), |&node| Some(before(node))).take_while(|&node| node != u);
            if inner.all(|node| graph.is_spare(links, node)) && !links.has(before(v), v) {
                let mut node = v;
                while node != u {
                    self.link(node, before(node))?;
                    node = before(node);
                }
                return Some(());
            }
        }
        self.route(u, v, bound, |_, _, _| true)
    }

    /// Joins two nodes for less than `bound` by the cheapest way through spare Steiner nodes, on links that are open.
    #[inline]
    pub fn route(
        &mut self,
        u: usize,
        v: usize,
        bound: f64,
        is_open: impl Fn(&Exposure, usize, usize) -> bool,
    ) -> Option<()> {
        let (graph, links, exposure) = (self.graph, &self.links, &self.exposure);
        let routed = &self.routed;
        let price = |from: usize, to: usize, cost: f64| match to == v {
            true if (from != u || !links.has(u, v)) && is_open(exposure, from, to) => cost,
            false if graph.is_spare(links, to) && is_open(exposure, from, to) => cost + graph.node_cost[to],
            _ => f64::INFINITY,
        };
        self.router.reset();
        self.router.add_source(u);
        let counted = |from: usize, to: usize, cost: f64| {
            routed.set(routed.get() + 1);
            price(from, to, cost)
        };
        self.router.settle(graph, bound.min(f64::MAX), counted, |node| node == v)?;
        self.router.path_back(v).windows(2).try_for_each(|ends| self.link(ends[0], ends[1]))
    }

    /// Prunes the Steiner leaves that the change left, and bypasses the Steiner nodes that it made useless.
    #[inline]
    pub fn tidy(&mut self) {
        let mut next = 0;
        while let Some(&Edit { u, v, added, .. }) = self.edits.get(next) {
            next += 1;
            for node in [u, v] {
                match *self.links.neighbours(node) {
                    _ if self.graph.terminal[node] => {}
                    [only] => self.unlink(node, only),
                    [a, b] if !added && self.is_detour(a, node, b) => {
                        self.unlink(a, node);
                        self.unlink(node, b);
                        self.link(a, b);
                    }
                    _ => {}
                }
            }
        }
    }

    fn is_detour(&self, a: usize, node: usize, b: usize) -> bool {
        let graph = self.graph;
        graph.cost(a, b) <= graph.cost(a, node) + graph.node_cost[node] + graph.cost(node, b)
            && !self.links.has(a, b)
            && self.link_odds(a, b) <= self.link_odds(a, node) + self.link_odds(node, b) + self.tables.node_odds[node]
            && (self.exposure.is_empty() || !self.goes_round_a_risk(a, node, b))
    }

    fn goes_round_a_risk(&self, a: usize, node: usize, b: usize) -> bool {
        let legs = [a, b].map(|end| self.exposure.of(end, node));
        self.exposure.of(a, b).iter().any(|risk| !legs.iter().any(|leg| leg.contains(risk)))
    }

    /// The quickest sign of a change that cannot be feasible.
    #[inline]
    pub fn degrees_fit(&self) -> bool {
        let most = self.problem.fixed_degree().unwrap_or(usize::MAX);
        let fits = |node: usize| (self.tables.least_degree[node]..=most).contains(&self.links.degree(node));
        self.edits.iter().all(|edit| fits(edit.u) && fits(edit.v))
    }

    /// A hash of the pending change. It is 0 if the edits cancel out.
    #[inline]
    pub fn change_key(&self) -> u64 {
        let key = |edit: &Edit| {
            scramble((edit.u.min(edit.v) as u64) << 33 | (edit.u.max(edit.v) as u64) << 1 | u64::from(edit.upgraded))
        };
        self.edits.iter().fold(0, |all, edit| all ^ key(edit))
    }
}
