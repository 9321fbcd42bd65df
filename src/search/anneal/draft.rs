//! The design under search, with a pending change that is priced as it is made and can be undone.

use super::Landscape;
use crate::graph::{Adjacency, Candidates, SparseRouter};
use crate::model::{Design, Link, Pair, Problem, pair};
use crate::seed::{Draw, Rng, scramble};

#[derive(Debug, Clone, Copy)]
pub struct Edit {
    pub u: usize,
    pub v: usize,
    pub added: bool,
    upgraded: bool,
}

pub struct Draft<'a> {
    pub problem: &'a Problem,
    pub graph: &'a Candidates,
    pub land: &'a Landscape,
    pub links: Adjacency,
    pub upgraded: Vec<Pair>,
    /// The cost before the pending change.
    pub cost: f64,
    pub edits: Vec<Edit>,
    /// What the pending change adds to the cost.
    pub delta: f64,
    /// The most that the pending change could add and still be accepted.
    pub budget: f64,
    /// The nodes with a link, before the pending change.
    pub members: Vec<usize>,
    place: Vec<Option<usize>>,
    /// Where moves start. Empty for anywhere.
    pub focus: Vec<usize>,
    /// What has been committed since the focus was set.
    history: Vec<Edit>,
    /// How many nodes have a link now.
    pub node_count: usize,
    /// A hash of the links before the pending change.
    pub key: u64,
    router: SparseRouter,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem, graph: &'a Candidates, land: &'a Landscape, design: &Design) -> Self {
        let count = graph.node_count();
        let mut draft = Self {
            problem,
            graph,
            land,
            links: Adjacency::new(count),
            upgraded: Vec::new(),
            cost: 0.0,
            edits: Vec::new(),
            delta: 0.0,
            budget: f64::INFINITY,
            members: Vec::new(),
            focus: Vec::new(),
            history: Vec::new(),
            place: vec![None; count],
            node_count: 0,
            key: 0,
            router: SparseRouter::new(count),
        };
        design
            .links
            .iter()
            .for_each(|&(u, v)| draft.apply(Edit { u, v, added: true, upgraded: design.is_upgraded((u, v)) }));
        draft.commit();
        draft
    }

    pub fn design(&self) -> Design {
        self.links.design().with_upgrades(self.upgraded.iter().copied())
    }

    #[inline]
    pub fn is_upgraded(&self, u: usize, v: usize) -> bool {
        !self.upgraded.is_empty() && self.upgraded.contains(&pair(u, v))
    }

    /// Whether all paths of a pair may share a link of the design.
    pub fn may_share(&self, (u, v): Pair) -> bool {
        let built = |link: Link| Link { reliable: link.reliable || self.is_upgraded(u, v), ..link };
        self.problem.network.link(u, v).is_some_and(|link| self.problem.may_share(&built(link)))
    }

    #[inline]
    pub fn link_odds(&self, u: usize, v: usize) -> f64 {
        if self.is_upgraded(u, v) { 0.0 } else { self.land.link_odds(self.graph, u, v) }
    }

    #[inline]
    pub fn is_spare(&self, node: usize) -> bool {
        self.graph.is_spare(&self.links, node)
    }

    /// Whether the last edit dropped this link, so that adding it would only undo that.
    #[inline]
    pub fn was_dropped(&self, u: usize, v: usize) -> bool {
        self.edits.last().is_some_and(|edit| !edit.added && pair(edit.u, edit.v) == pair(u, v))
    }

    #[inline]
    fn apply(&mut self, edit: Edit) {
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
    fn toggle(&mut self, Edit { u, v, upgraded, .. }: Edit, add: bool) {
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
            .then(|| self.apply(Edit { u, v, added: true, upgraded: false }))
    }

    #[inline]
    pub fn unlink(&mut self, u: usize, v: usize) {
        self.apply(Edit { u, v, added: false, upgraded: self.is_upgraded(u, v) });
    }

    pub fn flip_upgrade(&mut self, u: usize, v: usize) {
        let upgraded = !self.is_upgraded(u, v);
        self.unlink(u, v);
        self.apply(Edit { u, v, added: true, upgraded });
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
        if self.land.is_metric || rng.chance(0.1) {
            return if self.graph.cost(u, v) < bound { self.link(u, v) } else { None };
        }
        self.detour(u, v, bound)
    }

    fn detour(&mut self, u: usize, v: usize, bound: f64) -> Option<()> {
        let (graph, links) = (self.graph, &self.links);
        let table = self.land.detours(graph, u);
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
        let price = |from: usize, to: usize, cost: f64| match to == v {
            true if from != u || !links.has(u, v) => cost,
            false if graph.is_spare(links, to) => cost + graph.node_cost[to],
            _ => f64::INFINITY,
        };
        self.router.reset();
        self.router.add_source(u);
        self.router.settle(graph, bound.min(f64::MAX), price, |node| node == v)?;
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
            && self.link_odds(a, b) <= self.link_odds(a, node) + self.link_odds(node, b) + self.land.node_odds[node]
    }

    /// The quickest sign of a change that cannot be feasible.
    #[inline]
    pub fn degrees_fit(&self) -> bool {
        let most = self.problem.fixed_degree().unwrap_or(usize::MAX);
        let fits = |node: usize| (self.land.least_degree[node]..=most).contains(&self.links.degree(node));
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

    #[inline]
    pub fn undo(&mut self) {
        while let Some(edit) = self.edits.pop() {
            self.toggle(edit, !edit.added);
        }
        self.delta = 0.0;
    }

    pub fn commit(&mut self) {
        self.key ^= self.change_key();
        if !self.focus.is_empty() {
            self.history.extend_from_slice(&self.edits);
        }
        self.cost += std::mem::take(&mut self.delta);
        for node in self.edits.drain(..).flat_map(|edit| [edit.u, edit.v]) {
            match (self.links.degree(node), self.place[node]) {
                (0, Some(place)) => {
                    self.members.swap_remove(place);
                    self.members.get(place).into_iter().for_each(|&moved| self.place[moved] = Some(place));
                    self.place[node] = None;
                }
                (1.., None) => {
                    self.place[node] = Some(self.members.len());
                    self.members.push(node);
                }
                _ => {}
            }
        }
    }

    /// Sets the focus on about `size` terminals around a random node, with the Steiner nodes among them.
    pub fn focus_on(&mut self, size: usize, rng: &mut Rng) {
        self.history.clear();
        self.focus.clear();
        self.focus.extend(rng.pick(&self.members));
        let (mut next, mut terminals) = (0, 0);
        while terminals < size
            && let Some(&node) = self.focus.get(next)
        {
            next += 1;
            for &near in self.land.near_terminals[node].iter().take(4).chain(self.links.neighbours(node)) {
                if !self.focus.contains(&near) {
                    self.focus.push(near);
                    terminals += usize::from(self.graph.terminal[near]);
                }
            }
        }
    }

    /// Returns to the design as it was when the focus was set.
    pub fn rewind(&mut self) {
        while let Some(edit) = self.history.pop() {
            self.apply(Edit { added: !edit.added, ..edit });
        }
        self.commit();
    }

    #[inline]
    pub fn random_node(&self, rng: &mut Rng) -> Option<usize> {
        let node = rng.pick(if self.focus.is_empty() { &self.members } else { &self.focus })?;
        // A Steiner node in the focus may have left the design since.
        if self.links.degree(node) > 0 {
            Some(node)
        } else {
            rng.pick(&self.land.near_steiner[node]).filter(|&near| self.links.degree(near) > 0)
        }
    }

    /// What a mean key-path in the focus costs. Where links are free, the cheapest one that is not stands in.
    pub fn unit_cost(&self) -> f64 {
        let (graph, nodes) = (self.graph, if self.focus.is_empty() { &self.members } else { &self.focus });
        let cost: f64 = nodes
            .iter()
            .map(|&u| {
                2.0 * graph.node_cost[u] + self.links.neighbours(u).iter().map(|&v| graph.cost(u, v)).sum::<f64>()
            })
            .sum();
        let ends: usize = nodes
            .iter()
            .filter(|&&v| graph.terminal[v] || self.links.degree(v) != 2)
            .map(|&v| self.links.degree(v))
            .sum();
        let cheapest = || {
            nodes
                .iter()
                .filter_map(|&v| graph.arcs(v).iter().map(|arc| arc.1).find(|&cost| cost > 0.0))
                .reduce(f64::min)
                .unwrap_or(1.0)
        };
        if cost > 0.0 { cost / ends.max(2) as f64 } else { cheapest() }
    }

    /// The cost summed afresh, free of the rounding that the running total gathers.
    pub fn fresh_cost(&self) -> f64 {
        let upgrades: f64 = self.upgraded.iter().map(|&(u, v)| self.graph.upgrade_base(u, v)).sum();
        self.graph.design_cost(&self.links) + self.problem.upgrade_price(upgrades).unwrap_or(0.0)
    }
}
