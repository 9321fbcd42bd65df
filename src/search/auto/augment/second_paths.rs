//! Two paths, by covering the joints of the existing network's cut tree.

use super::cut_tree::CutTree;
use super::ground::{Addition, Ground};
use super::joints::{Rows, Witness, is_hub};
use super::offers::{Market, Offers, promising_far_links};
use crate::control::Control;
use crate::graph::Adjacency;
use crate::seed::{Draw, Rng};

/// Of the local search, over a covering problem that is one of many.
const ROUND_PASSES: u64 = 2;
/// Among more points, the first round takes only short links, so that it soon has a design.
const MANY_NODES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Round<'a> {
    /// New links that join all terminals to the existing network. They stay.
    pub joining: &'a Addition,
    /// A design whose links are on offer, wherever they lead.
    pub present: &'a Addition,
    /// Whether the search goes on from that design, rather than from the cheapest offers.
    pub continues: bool,
    /// Of the local search, if this round is the only one.
    pub passes: u64,
}

pub struct Covered {
    pub design: Addition,
    /// The design before the search.
    pub first_cost: f64,
    /// Whether another round would face the same covering problem.
    pub is_settled: bool,
}

impl Round<'_> {
    /// In O(m log n), and the passes. `None` if the offers do not suffice, or if a design is at hand and time is up.
    pub fn run(&self, ground: &Ground, rng: &mut Rng, control: &Control) -> Option<Covered> {
        let (graph, base) = (ground.graph, ground.with(&self.joining.links));
        let is_wanted = || (!self.continues || !control.should_stop()).then_some(());
        let tree = CutTree::new(ground, &base);
        let built = Adjacency::from_links(graph.node_count(), self.present.links.iter().copied());
        let is_narrow = graph.truncated && !self.continues && graph.node_count() > MANY_NODES;
        let market = Market { graph, tree: &tree, base: &base, built: &built, is_narrow };
        let far = if graph.truncated { promising_far_links(market) } else { Vec::new() };
        is_wanted()?;
        let offers = Offers::new(market, &far);
        is_wanted()?;
        let all = 0..offers.list.len();
        let mut first: Vec<usize> = all.clone().filter(|&own| self.continues && offers.list[own].is_built).collect();
        rng.shuffle(&mut first);
        let witness = Witness::new(&tree, &offers.list, first.into_iter().chain(all))?;
        // The offers that came last make many of the earlier ones needless.
        let witness = Witness::new(&tree, &offers.list, witness.offers.into_iter().rev())?;
        let with_offers = |chosen: &[usize]| {
            ground.addition(chosen.iter().flat_map(|&own| offers.links(own)).chain(self.joining.links.iter().copied()))
        };
        let mut design = with_offers(&witness.offers);
        let first_cost = design.cost;
        let is_settled = self.joining.links.is_empty() && !graph.truncated && !tree.places.iter().any(is_hub);
        if !control.should_stop() {
            let (cover, offer_of, start) = Rows::new(&tree, &witness, rng).cover(&offers.list);
            let columns = cover.solve(start, if is_settled { self.passes } else { ROUND_PASSES }, rng, control);
            let covered = with_offers(&Vec::from_iter(columns.into_iter().map(|column| offer_of[column as usize])));
            design = if covered.cost <= design.cost { covered } else { design };
        }
        Some(Covered { design, first_cost, is_settled })
    }
}
