//! The backbone GRASP of Cancela, Robledo and Rubino. It minimises cost alone.
//!
//! The paper does not spell out its tree algorithm. Ours grows the tree as Takahashi and Matsuyama do:
//! each pair that used the key-path is attached by a shortest path, on which the design and the tree
//! so far are free.

use super::stored_paths::{CandidateList, Rerouter, construct, find_substitute};
use super::{Found, Searcher};
use crate::control::Control;
use crate::error::Result;
use crate::seed::Rng;

pub fn iterate(searcher: &Searcher, rng: &mut Rng, control: &Control) -> Result<Found> {
    let graph = &searcher.graph;
    let mut rerouter = Rerouter::new(graph, searcher.pairs());
    let mut routes =
        construct(&mut rerouter, CandidateList::Disjoint(searcher.settings.k.unwrap_or(10)), rng, control)?;
    let construction_cost = graph.design_cost(&routes.design);
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for key_path in routes.design.key_paths(&graph.terminal).into_iter().take_while(|_| !control.should_stop()) {
            // An earlier replacement in this pass may have branched off it.
            let is_intact = routes.design.has(key_path[0], key_path[1])
                && routes.design.key_path(key_path[0], key_path[1], &graph.terminal).starts_with(&key_path);
            if is_intact
                && let Some((_, tree)) = find_substitute(&mut rerouter, &routes, &key_path, false, rng, &|| false)
            {
                routes.apply(&tree);
                improved = true;
            }
        }
    }
    Ok(Found { design: routes.design.design(), construction_cost, moves: Vec::new() })
}
