use super::*;
use crate::generate::{Kind, Recipe};
use crate::seed::Seed;

#[test]
fn a_descent_in_batches_leaves_no_change_that_saves() {
    let recipe = Recipe { kind: Kind::Grid, nodes: 2500, terminal_percent: Some(15.0), paths: 1, seed: 0 };
    let graph = &Candidates::new(&recipe.generate().unwrap().network, false);
    let (builder, mut router) = (TreeBuilder::new(graph), SparseRouter::new(2500));
    let mut tree = builder.tree(vec![true; 2500]).unwrap();
    let first_cost = tree.cost;
    descend(&mut tree, &builder, &mut router, &mut Seed::new(0).rng(), &Control::default());
    assert!(tree.order.len() > 600 && tree.cost < 0.9 * first_cost, "{} from {first_cost}", tree.cost);
    assert!(tree.order.iter().all(|&node| reconnection::cheaper_around(&tree, graph, &mut router, node).is_none()));
}
