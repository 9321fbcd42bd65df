//! A patch's verdicts against the checker, and its risk against the reliability engine.

use super::*;
use crate::control::Control;
use crate::graph::{Adjacency, Candidates};
use crate::model::{Design, Disjoint, Problem, Requirements};
use crate::reliability::{System, evaluate_one};
use crate::search::auto::move_tables::MoveTables;
use crate::search::auto::start::by_flows;
use crate::seed::{Draw, Rng, Seed};
use crate::testing::{plain_problem, random_network};
use crate::verify::faults;

const LINEAR: Price = Price { slope: 1.0, ..Price::FREE };

fn complete(rng: &mut Rng, count: usize, terminal_share: f64) -> Problem {
    let mut network = random_network(rng, count, count * count);
    for node in &mut network.nodes {
        node.terminal = rng.chance(terminal_share);
        node.reliability = if node.terminal { 1.0 } else { 0.998 };
    }
    network.listed_mut().iter_mut().for_each(|link| link.reliability = 0.98 + 0.019 * rng.unit());
    Problem { p_min: Some(0.5), ..plain_problem(network, 2) }
}

/// Calls `compare` with the design before and after each of many random changes, and what the patch makes of it.
fn try_changes(
    problem: &Problem,
    size: usize,
    halo: usize,
    rng: &mut Rng,
    mut compare: impl FnMut([&Design; 2], Option<f64>),
) {
    let graph = &Candidates::new(&problem.network, false);
    let space = SearchSpace { problem, graph, tables: &MoveTables::new(problem, graph) };
    let design = by_flows(problem, graph, &Control::default(), rng).unwrap().design;
    let whole = Region::whole(space, &Adjacency::from_links(graph.node_count(), design.links.clone()), &design.nodes());
    let (mut sites, by_node) = (whole.sites(), problem.disjoint == Disjoint::Node);
    rng.shuffle(&mut sites);
    // Cut twice, as a tile's patch is.
    let tile = whole.around(&sites[..sites.len().min(2 * size)], halo, by_node);
    let region = tile.around(&Vec::from_iter(0..size.min(sites.len())), halo, by_node);
    let mut patch = Patch::new();
    patch.load(space, &region, &[], LINEAR).unwrap();
    let (nodes, state) = (patch.tables.nodes.clone(), patch.state.clone());
    for _ in 0..40 {
        let (mut change, mut links) = (Change::new(Move::LinkChain), design.links.clone());
        let mut free = Vec::from_iter(patch.tables.fixed..state.graph.count);
        rng.shuffle(&mut free);
        for edge in free.into_iter().take(1 + rng.below(2)) {
            let [a, b] = state.graph.ends_of(edge);
            change.drop(edge as u8, a, b);
            links.retain(|&link| link != pair(nodes[a], nodes[b]));
        }
        for (a, b) in [(); 3].map(|()| (rng.below(nodes.len()), rng.below(nodes.len()))) {
            let link = pair(nodes[a], nodes[b]);
            if a != b && !design.contains(link) && !links.contains(&link) {
                change.add(a, b);
                links.push(link);
            }
        }
        let added_risk = patch.judge(&change, f64::INFINITY).map(|_| patch.trial.risk);
        compare([&design, &Design::new(links)], added_risk);
    }
}

#[test]
fn a_change_keeps_the_paths_in_a_patch_exactly_if_it_does_in_the_design() {
    let mut verdicts = [0, 0];
    for seed in 0..240 {
        let (rng, has_steiner_nodes) = (&mut Seed::new(seed).rng(), seed % 4 == 3);
        let mut problem = complete(rng, 32, if has_steiner_nodes { 0.7 } else { 1.0 });
        let core_share = [1.0, 0.6, 0.2][seed as usize / 8 % 3];
        let level = |level: usize| level.min(1 + usize::from(rng.chance(core_share)));
        problem.requirements = Requirements::Levels(problem.levels().into_iter().map(level).collect());
        problem.disjoint = if seed % 8 < 4 { Disjoint::Node } else { Disjoint::Edge };
        try_changes(&problem, 12, seed as usize % 3, rng, |[_, changed], verdict| {
            let is_feasible = faults(&problem, changed).unwrap().is_empty();
            // A patch also turns away Steiner nodes that lead nowhere.
            assert!(verdict.is_some() == is_feasible || has_steiner_nodes && is_feasible, "seed {seed}: {changed:?}");
            verdicts[usize::from(is_feasible)] += 1;
        });
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}

#[test]
fn the_change_of_risk_is_close_to_the_exact_one() {
    let mut errors = Vec::new();
    for seed in 0..20 {
        let rng = &mut Seed::new(seed).rng();
        let problem = complete(rng, 20, 1.0 - 0.15 * (seed % 2) as f64);
        let risk = |design: &Design| {
            -evaluate_one(&System::of(&problem, design), &Default::default(), Seed::new(0)).unwrap().reliability.ln()
        };
        try_changes(&problem, 14, 20, rng, |[before, after], added| {
            errors
                .extend(added.map(|added| (added + risk(before) - risk(after)).abs() / risk(before).max(risk(after))));
        });
    }
    errors.sort_by(f64::total_cmp);
    assert!(
        errors.len() > 200 && errors[errors.len() / 2] < 0.005 && errors[errors.len() * 9 / 10] < 0.05,
        "{errors:?}"
    );
}
