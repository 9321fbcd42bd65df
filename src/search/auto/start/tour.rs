//! Designs from short tours, where every two terminals have a link.

use crate::control::Control;
use crate::model::Design;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::auto::rings::short_tour;
use crate::seed::Rng;

/// `None` unless there are three nodes, and the tour finds a link from each to the next.
pub fn through(space: SearchSpace, nodes: &[usize], control: &Control, rng: &mut Rng) -> Option<Vec<usize>> {
    let network = &space.graph.network;
    (nodes.len() > 2 && (network.metric.is_some() || network.is_complete()))
        .then(|| short_tour(space.graph, nodes, control, rng))
}

/// For each level r, the Harary graph on a tour of the nodes that need r paths or more: each is linked to the next
/// r / 2, rounded up. That is r-connected, so it needs no test. It takes O(t log t + r t) for each level.
pub fn powers(space: SearchSpace, control: &Control, rng: &mut Rng) -> Option<Design> {
    let (graph, mut levels) = (space.graph, space.problem.levels());
    // Paths to one source are paths to all.
    let highest = levels.iter().copied().max()?;
    space.problem.service.sources.iter().take(1).for_each(|&source| levels[source] = highest);
    let mut ranked: Vec<usize> = (0..graph.network.site_count()).collect();
    ranked.sort_by_key(|&v| (std::cmp::Reverse(levels[v]), !graph.terminal[v]));
    let reach_of = |v: usize| levels[v].div_ceil(2).max(1);
    let mut reaches: Vec<usize> = graph.terminals.iter().map(|&v| reach_of(v)).collect();
    reaches.sort_unstable();
    reaches.dedup();
    let mut links = Vec::new();
    for reach in reaches {
        let count = graph.terminals.iter().filter(|&&v| reach_of(v) >= reach).count().max(2 * reach + 1);
        let order = through(space, ranked.get(..count)?, control, rng)?;
        links.extend(
            (0..count)
                .flat_map(|place| (1..=reach).map(move |step| (place, (place + step) % count)))
                .map(|(a, b)| (order[a], order[b])),
        );
    }
    links.iter().all(|&(u, v)| graph.cost(u, v).is_finite()).then(|| Design::new(links))
}
