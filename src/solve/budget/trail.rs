//! A random small change to a design: a trail whose links are bought and dropped in turn, so that the nodes along it
//! keep their degrees.

use crate::graph::{Adjacency, Candidates};
use crate::model::{Design, Problem};
use crate::seed::{Draw, Rng};

const LONGEST: usize = 6;
/// A link that is bought is one of its node's cheapest.
const NEAR_LINKS: usize = 12;
/// The chance that a trail goes on somewhere else after a link.
const JUMP: f64 = 0.2;

/// The result may lack paths. O(n + m) for a design of m links.
pub fn changed(problem: &Problem, graph: &Candidates, design: &Design, rng: &mut Rng) -> Design {
    let mut links = Adjacency::from_links(graph.node_count(), design.links.iter().copied());
    let anywhere = |rng: &mut Rng| {
        let node = rng.pick(&design.links).map_or(0, |(u, v)| if rng.chance(0.5) { u } else { v });
        (node, rng.chance(0.5))
    };
    let (first, mut buys) = anywhere(rng);
    let mut at = first;
    for steps_left in (0..rng.below(LONGEST + 1)).rev() {
        let next = if !buys {
            rng.pick(links.neighbours(at))
        } else if steps_left == 0 && at != first && graph.cost(at, first).is_finite() && rng.chance(0.5) {
            Some(first)
        } else {
            let unbought = graph.arcs(at).iter().map(|arc| arc.0).filter(|&v| !links.has(at, v));
            let among = 1 + rng.below(NEAR_LINKS);
            rng.pick(&unbought.take(among).collect::<Vec<usize>>())
        };
        match next {
            Some(next) if buys => _ = links.add(at, next),
            Some(next) => links.remove(at, next),
            None => {}
        }
        (at, buys) = match next {
            // A Steiner node is of no use with one link.
            Some(next) if !graph.terminal[next] && links.degree(next) == 1 => (next, buys || rng.chance(0.5)),
            Some(next) if !rng.chance(JUMP) => (next, !buys),
            _ => anywhere(rng),
        };
    }
    links.prune(&graph.terminal);
    let own = problem.with_existing_links(links.design());
    let flips = if problem.upgrade_factor.is_some() { rng.below(3) } else { 0 };
    let flipped: Vec<_> = (0..flips).filter_map(|_| rng.pick(&own.links)).collect();
    let upgraded = own.links.iter().copied().filter(|link| design.is_upgraded(*link) != flipped.contains(link));
    Design { upgraded: upgraded.collect(), ..own }
}
