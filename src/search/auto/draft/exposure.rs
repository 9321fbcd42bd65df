//! Which shared risks take a link down. Candidates are too many to list, so each is worked out when first met.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::model::{Node, Pair, Problem, Risk, distance_between, pair};

pub struct Exposure<'a> {
    nodes: &'a [Node],
    risks: Vec<&'a Risk>,
    known: RefCell<FxHashMap<Pair, Rc<[usize]>>>,
    /// For each node and risk, how far the nearest disc is.
    clearance: Vec<OnceCell<Vec<f64>>>,
    geographic: bool,
}

impl<'a> Exposure<'a> {
    /// The risks are numbered by their places in `chosen`.
    pub fn new(problem: &'a Problem, chosen: &[usize]) -> Self {
        let risks: Vec<&Risk> = chosen.iter().map(|&number| &problem.service.risks[number]).collect();
        Self {
            nodes: &problem.network.nodes,
            known: RefCell::default(),
            clearance: vec![OnceCell::new(); if risks.is_empty() { 0 } else { problem.node_count() }],
            geographic: risks.iter().flat_map(|risk| &risk.discs).any(|disc| disc.geographic),
            risks,
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.risks.is_empty()
    }

    /// The risks that hold the link or one of its ends, sorted.
    #[inline]
    pub fn of(&self, u: usize, v: usize) -> Rc<[usize]> {
        Rc::clone(self.known.borrow_mut().entry(pair(u, v)).or_insert_with(|| self.work_out(pair(u, v))))
    }

    pub fn holds_node(&self, risk: usize, node: usize) -> bool {
        self.risks[risk].nodes.binary_search(&node).is_ok()
    }

    #[cold]
    fn work_out(&self, (u, v): Pair) -> Rc<[usize]> {
        if self.is_empty() {
            return Rc::default();
        }
        let ends = self.nodes[u].position.zip(self.nodes[v].position);
        let length = ends.map_or(0.0, |(a, b)| distance_between(a, b, self.geographic));
        let (from_u, from_v) = (self.clearance(u), self.clearance(v));
        let takes = |&number: &usize| {
            let risk = self.risks[number];
            // The way from one end to a disc and on to the other is no longer than a link that crosses it.
            let may_take = from_u[number] + from_v[number] <= 1.001 * length
                || risk.links.binary_search(&(u, v)).is_ok()
                || self.nodes[v].waypoint.is_some();
            may_take && risk.takes_link(self.nodes, (u, v)) || self.holds_node(number, u) || self.holds_node(number, v)
        };
        (0..self.risks.len()).filter(takes).collect()
    }

    fn clearance(&self, node: usize) -> &[f64] {
        let to_risk = |risk: &&Risk| {
            let discs = risk.discs.iter().zip(self.nodes[node].position.into_iter().cycle());
            let gaps = discs.map(|(disc, point)| distance_between(disc.centre, point, disc.geographic) - disc.radius);
            gaps.fold(f64::INFINITY, f64::min)
        };
        self.clearance[node].get_or_init(|| self.risks.iter().map(to_risk).collect())
    }
}
