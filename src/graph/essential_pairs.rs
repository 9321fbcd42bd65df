//! A few pairs whose requirements imply all the others.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use crate::model::{Demand, Disjoint, Problem, Requirements};

/// The demands to check, highest requirement first.
///
/// Edge-connectivity is transitive, so a maximum spanning forest is enough. Node-connectivity is not:
/// a pair with requirement r is only implied by r other nodes that each have r paths to both ends,
/// since a cut of fewer than r members misses one of them. Under a hop limit nothing is implied.
pub fn essential_demands(problem: &Problem) -> Vec<Demand> {
    let mut demands = match &problem.requirements {
        Requirements::Levels(levels) if problem.max_hops.is_none() => return from_levels(levels, problem.disjoint),
        requirements => requirements.demands(),
    };
    demands.sort_by_key(|demand| Reverse(demand.paths));
    if problem.max_hops.is_some() {
        return demands;
    }
    let mut joined = UnionFind::new(problem.node_count());
    let mut known = KnownPairs::new(&problem.levels());
    demands.retain(|demand| {
        let joins = joined.union(demand.u, demand.v);
        if problem.disjoint == Disjoint::Edge || demand.paths == 1 {
            joins
        } else {
            known.insert(demand) < demand.paths
        }
    });
    demands
}

fn from_levels(levels: &[usize], disjoint: Disjoint) -> Vec<Demand> {
    let mut nodes: Vec<usize> = (0..levels.len()).filter(|&v| levels[v] > 0).collect();
    nodes.sort_by_key(|&v| Reverse(levels[v]));
    let mut demands = Vec::new();
    for (place, &v) in nodes.iter().enumerate() {
        let roots = if disjoint == Disjoint::Node { levels[v] } else { 1 };
        demands.extend(nodes[..roots.min(place)].iter().map(|&root| Demand::new(root, v, levels[v])));
    }
    demands
}

/// A bit matrix over the nodes that need two paths or more.
struct KnownPairs {
    index: Vec<usize>,
    rows: Vec<Vec<u64>>,
}

impl KnownPairs {
    fn new(levels: &[usize]) -> Self {
        let mut count = 0;
        let mut number = |level: &usize| {
            count += usize::from(*level > 1);
            count
        };
        let index = levels.iter().map(&mut number).collect();
        Self { index, rows: vec![Vec::new(); levels.len()] }
    }

    /// Returns how many nodes were already paired with both ends.
    fn insert(&mut self, demand: &Demand) -> usize {
        let shared =
            self.rows[demand.u].iter().zip(&self.rows[demand.v]).map(|(a, b)| (a & b).count_ones() as usize).sum();
        for (node, other) in [(demand.u, self.index[demand.v]), (demand.v, self.index[demand.u])] {
            let row = &mut self.rows[node];
            row.resize(row.len().max(other / 64 + 1), 0);
            row[other / 64] |= 1 << (other % 64);
        }
        shared
    }
}
