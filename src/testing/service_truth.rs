//! The truth about every design of a small problem with shared risks, sources and single targets, by enumeration.
//! Sets of links and of nodes are bits.

use super::enumerated_feasible;
use crate::model::{Design, Disjoint, Link, Problem, Requirements, Risk, Shape, Target};

pub struct Truth<'a> {
    problem: &'a Problem,
    links: Vec<Link>,
    /// For each set of links and each node, the nodes that it reaches.
    reach: Vec<Vec<usize>>,
    /// For each design, that of all terminals, or of the weakest site or pair.
    pub unreliability: Vec<f64>,
}

fn bits(items: impl IntoIterator<Item = usize>) -> usize {
    items.into_iter().fold(0, |all, item| all | 1 << item)
}

fn has(set: usize, item: usize) -> bool {
    set >> item & 1 == 1
}

impl<'a> Truth<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let links: Vec<Link> = problem.network.links().collect();
        let reach_within = |set: usize| {
            let mut reach: Vec<usize> = (0..problem.network.nodes.len()).map(|v| 1 << v).collect();
            for (_, link) in links.iter().enumerate().filter(|entry| has(set, entry.0)) {
                let joined = reach[link.u] | reach[link.v];
                reach.iter_mut().filter(|own| **own & joined != 0).for_each(|own| *own = joined);
            }
            reach
        };
        let reach = (0..1 << links.len()).map(reach_within).collect();
        let mut truth = Self { problem, unreliability: vec![0.0; 1 << links.len()], links, reach };
        for wanted in truth.targets() {
            let own = truth.unreliabilities(&wanted);
            truth.unreliability.iter_mut().zip(own).for_each(|(worst, own)| *worst = worst.max(own));
        }
        truth
    }

    fn sites(&self) -> impl Iterator<Item = usize> {
        let nodes = &self.problem.network.nodes;
        (0..nodes.len()).filter(|v| nodes[*v].terminal && !self.problem.service.sources.contains(v))
    }

    /// Each target as nodes, with the set of which each must reach one.
    fn targets(&self) -> Vec<Vec<(usize, usize)>> {
        let sources = &self.problem.service.sources;
        let goal = if sources.is_empty() { bits(self.sites().take(1)) } else { bits(sources.iter().copied()) };
        match &self.problem.service.target {
            Target::All => vec![self.sites().map(|site| (site, goal)).collect()],
            Target::EachSite => self.sites().map(|site| vec![(site, goal)]).collect(),
            Target::EachPair(pairs) => pairs.iter().map(|&(u, v)| vec![(u, 1 << v)]).collect(),
        }
    }

    fn links_where(&self, is_chosen: impl Fn(&Link) -> bool) -> usize {
        bits((0..self.links.len()).filter(|&index| is_chosen(&self.links[index])))
    }

    fn links_at(&self, nodes: usize) -> usize {
        self.links_where(|link| has(nodes, link.u) || has(nodes, link.v))
    }

    /// A link crosses a disc if one of many points along it is inside.
    fn takes(&self, risk: &Risk, link: &Link) -> bool {
        if let Some(waypoint) = self.problem.network.nodes[link.v].waypoint {
            return risk.parallel.contains(&waypoint);
        }
        let along = |step: u32, axis: usize| {
            let [a, b] = [link.u, link.v].map(|end| self.problem.network.nodes[end].position.unwrap()[axis]);
            a + (b - a) * f64::from(step) / 1e4
        };
        let is_inside = |step| {
            risk.discs
                .iter()
                .any(|disc| (along(step, 0) - disc.centre[0]).hypot(along(step, 1) - disc.centre[1]) <= disc.radius)
        };
        risk.links.contains(&(link.u, link.v)) || !risk.discs.is_empty() && (0..=10_000).any(is_inside)
    }

    fn unreliabilities(&self, wanted: &[(usize, usize)]) -> Vec<f64> {
        let nodes = self.problem.network.nodes.iter().enumerate().map(|(v, node)| (1.0 - node.reliability, 1 << v, 0));
        let risks = self.problem.service.risks.iter();
        let risks = risks
            .map(|own| (own.failure, bits(own.nodes.iter().copied()), self.links_where(|link| self.takes(own, link))));
        // Each state as its chance, and the nodes and the links that are down.
        let mut states = vec![(1.0, 0, 0)];
        for (fails, nodes, links) in nodes.chain(risks).filter(|own| own.0 > 0.0) {
            let split = |&(chance, a, b): &(f64, usize, usize)| {
                [(chance * (1.0 - fails), a, b), (chance * fails, a | nodes, b | links)]
            };
            states = states.iter().flat_map(split).collect();
        }
        let mut values = vec![0.0; self.reach.len()];
        for (chance, nodes, links) in states {
            let lost = links | self.links_at(nodes);
            for (up, value) in values.iter_mut().enumerate() {
                let is_served = |&(node, goal): &(usize, usize)| self.reach[up & !lost][node] & goal & !nodes != 0;
                *value += if wanted.iter().all(is_served) { 0.0 } else { chance };
            }
        }
        // So far a link in a set never fails. Now each in turn may.
        for (index, link) in self.links.iter().enumerate() {
            let works = if link.reliable { 1.0 } else { link.reliability };
            for set in (0..values.len()).filter(|&set| has(set, index)) {
                values[set] = works * values[set] + (1.0 - works) * values[set ^ 1 << index];
            }
        }
        values
    }

    pub fn set_of(&self, design: &Design) -> usize {
        self.links_where(|link| design.links.contains(&(link.u, link.v)))
    }

    pub fn design(&self, set: usize) -> Design {
        Design::new(self.links.iter().enumerate().filter(|entry| has(set, entry.0)).map(|(_, link)| (link.u, link.v)))
    }

    pub fn has_paths(&self, set: usize) -> bool {
        let problem = self.problem;
        match &problem.requirements {
            Requirements::Levels(levels) if !problem.service.sources.is_empty() && problem.shape != Shape::Ring => {
                self.sites().all(|site| self.survives(set, site, levels[site]))
            }
            _ => enumerated_feasible(problem, &self.design(set)),
        }
    }

    /// By Menger's theorem, a site has its paths if no fewer losses part it from the sources.
    fn survives(&self, set: usize, site: usize, paths: usize) -> bool {
        let sources = bits(self.problem.service.sources.iter().copied());
        let is_inner = |&v: &usize| self.problem.disjoint == Disjoint::Node && v != site && !has(sources, v);
        let nodes = (0..self.problem.network.nodes.len()).filter(is_inner).map(|v| self.links_at(1 << v));
        let mut losses = (0..self.links.len()).map(|index| 1 << index).chain(nodes);
        paths == 0
            || self.reach[set][site] & sources != 0 && losses.all(|lost| self.survives(set & !lost, site, paths - 1))
    }
}
