//! A test of the required paths that looks only around a change, where every pair needs the same three or more.
//!
//! The design had its paths before, so a cut that is now too small parts the ends of a dropped link. Where an end is a
//! Steiner node, it parts two of the terminals around the Steiner nodes joined to it.

use crate::graph::DisjointPaths;
use crate::model::Requirements;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;

/// With fewer, remembering each pair's paths is as quick.
const MANY_TERMINALS: usize = 100;

#[derive(Debug, Clone, Copy)]
pub struct LocalPaths {
    paths: usize,
}

impl LocalPaths {
    pub fn of(SearchSpace { problem, graph, tables }: SearchSpace) -> Option<Self> {
        let paths = tables.least_degree[graph.terminals[0]];
        let is_uniform = matches!(problem.requirements, Requirements::Levels(_))
            && graph.terminals.iter().all(|&v| tables.least_degree[v] == paths);
        let is_plain = problem.max_hops.is_none() && problem.service.sources.is_empty();
        let has_few_steiner_nodes = tables.is_metric || graph.terminals.len() == graph.node_count();
        (paths > 2 && is_uniform && is_plain && has_few_steiner_nodes && graph.terminals.len() > MANY_TERMINALS)
            .then_some(Self { paths })
    }

    /// For the pending change. Adds the paths that it searched for to `searches`.
    pub fn hold(self, draft: &Draft, flow: &mut DisjointPaths, searches: &mut u64) -> bool {
        let dropped = draft.edits.iter().filter(|edit| !edit.added && !draft.links.has(edit.u, edit.v));
        let dropped: Vec<[usize; 2]> = dropped.map(|edit| [edit.u, edit.v]).collect();
        dropped.iter().all(|ends| {
            let terminals = terminals_around(draft, ends, &dropped);
            let mut pairs =
                terminals.iter().enumerate().flat_map(|(place, &u)| terminals[..place].iter().map(move |&v| (u, v)));
            pairs.all(|(u, v)| {
                *searches += self.paths as u64;
                flow.reset(u, v);
                flow.grow(&draft.links, self.paths) == self.paths
            })
        })
    }
}

fn terminals_around(draft: &Draft, ends: &[usize; 2], dropped: &[[usize; 2]]) -> Vec<usize> {
    let (mut nodes, mut next) = (ends.to_vec(), 0);
    while let Some(&node) = nodes.get(next) {
        next += 1;
        let former = dropped.iter().filter(|link| link.contains(&node)).map(|[u, v]| u ^ v ^ node);
        for other in draft.links.neighbours(node).iter().copied().chain(former).filter(|_| !draft.graph.terminal[node])
        {
            if !nodes.contains(&other) {
                nodes.push(other);
            }
        }
    }
    nodes.retain(|&node| draft.graph.terminal[node]);
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;
    use crate::graph::Candidates;
    use crate::model::{Disjoint, Problem};
    use crate::search::auto::move_tables::MoveTables;
    use crate::search::auto::start::by_flows;
    use crate::seed::{Draw, Seed};
    use crate::testing::{plain_problem, random_network};
    use crate::verify::faults;

    #[test]
    fn agrees_with_the_checker() {
        let mut verdicts = [0, 0];
        for seed in 0..60 {
            let (rng, paths) = (&mut Seed::new(seed).rng(), 3 + seed as usize % 2);
            let disjoint = if seed % 4 < 2 { Disjoint::Node } else { Disjoint::Edge };
            let problem = &Problem { disjoint, ..plain_problem(random_network(rng, 14, 91), paths) };
            let graph = &Candidates::new(&problem.network, false);
            let space = SearchSpace { problem, graph, tables: &MoveTables::new(problem, graph) };
            let mut draft = Draft::new(space, &by_flows(problem, graph, &Control::default(), rng).unwrap().design);
            for _ in 0..60 {
                for _ in 0..1 + rng.below(6) {
                    let (u, v) = (rng.below(14), rng.below(14));
                    if draft.links.has(u, v) {
                        draft.unlink(u, v)
                    } else {
                        _ = rng.chance(0.3) && draft.link(u, v).is_some()
                    }
                }
                let holds = LocalPaths { paths }.hold(&draft, &mut DisjointPaths::new(14, disjoint), &mut 0);
                assert_eq!(holds, faults(problem, &draft.design()).unwrap().is_empty(), "seed {seed}");
                verdicts[usize::from(holds)] += 1;
                if holds { draft.commit() } else { draft.undo() }
            }
        }
        assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
    }
}
