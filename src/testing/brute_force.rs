//! Cost, paths, reliability and the optimum by enumeration. This reads the model's fields and looks its links up,
//! and calls nothing of the product that prices, checks or evaluates.

use crate::model::{Design, Disjoint, Link, Node, Pair, Problem, Requirements, Shape};

/// The design's links, with their upgrades applied.
fn built(problem: &Problem, design: &Design) -> Vec<Link> {
    let build = |ends: &Pair| {
        let link = problem.network.link(ends.0, ends.1).unwrap();
        match design.upgraded.contains(ends) {
            true => {
                let extra = (problem.upgrade_factor.unwrap() - 1.0) * (link.cost + link.former_cost);
                Link { cost: link.cost + extra, reliable: true, ..link }
            }
            false => link,
        }
    };
    design.links.iter().map(build).collect()
}

fn degree(design: &Design, node: usize) -> usize {
    design.links.iter().filter(|link| link.0 == node || link.1 == node).count()
}

pub fn enumerated_cost(problem: &Problem, design: &Design) -> f64 {
    let nodes = problem.network.nodes.iter().enumerate().filter(|(v, node)| node.terminal || degree(design, *v) > 0);
    built(problem, design).iter().map(|link| link.cost).chain(nodes.map(|(_, node)| node.cost)).sum()
}

/// Whether all terminals are up and joined. `up` lists the nodes, and then the links.
fn works(nodes: &[Node], links: &[Link], up: &[bool]) -> bool {
    let Some(first) = nodes.iter().position(|node| node.terminal) else { return true };
    let mut reached: Vec<bool> = (0..nodes.len()).map(|v| v == first).collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (link, &is_up) in links.iter().zip(&up[nodes.len()..]) {
            if is_up && up[link.u] && up[link.v] && reached[link.u] != reached[link.v] {
                (reached[link.u], reached[link.v], grew) = (true, true, true);
            }
        }
    }
    (0..nodes.len()).all(|v| !nodes[v].terminal || up[v] && reached[v])
}

/// Sums over the states of all components, leaving out only those that follow from a state that has failed.
pub fn enumerated_unreliability(nodes: &[Node], links: &[Link]) -> f64 {
    // The components from `next` on are still up, and the network works.
    fn decide(nodes: &[Node], links: &[Link], failure: &[f64], up: &mut [bool], next: usize) -> f64 {
        let Some(&fails) = failure.get(next) else { return 0.0 };
        let mut total = 0.0;
        if fails > 0.0 {
            up[next] = false;
            total += fails * if works(nodes, links, up) { decide(nodes, links, failure, up, next + 1) } else { 1.0 };
            up[next] = true;
        }
        total + if fails < 1.0 { (1.0 - fails) * decide(nodes, links, failure, up, next + 1) } else { 0.0 }
    }
    let link_fails =
        |link: &Link| if link.reliable { 0.0 } else { (0..link.strands).map(|_| 1.0 - link.reliability).product() };
    let failure: Vec<f64> =
        nodes.iter().map(|node| 1.0 - node.reliability).chain(links.iter().map(link_fails)).collect();
    let mut up = vec![true; failure.len()];
    if works(nodes, links, &up) { decide(nodes, links, &failure, &mut up, 0) } else { 1.0 }
}

pub fn enumerated_design_unreliability(problem: &Problem, design: &Design) -> f64 {
    enumerated_unreliability(&problem.network.nodes, &built(problem, design))
}

/// Every simple path, by nodes.
pub fn all_paths(links: &[Pair], path: Vec<usize>, to: usize) -> Vec<Vec<usize>> {
    let here = path[path.len() - 1];
    if here == to {
        return vec![path];
    }
    let next = links.iter().filter(|&&(u, v)| u == here || v == here).map(|&(u, v)| u + v - here);
    next.filter(|v| !path.contains(v)).flat_map(|v| all_paths(links, [&path[..], &[v]].concat(), to)).collect()
}

/// Whether the design is a ring where one is asked for, and otherwise whether every pair has its paths.
pub fn enumerated_feasible(problem: &Problem, design: &Design) -> bool {
    let nodes = &problem.network.nodes;
    if problem.shape == Shape::Ring {
        let on_ring: Vec<usize> = (0..nodes.len()).filter(|&v| nodes[v].terminal || degree(design, v) > 0).collect();
        return on_ring.iter().all(|&v| degree(design, v) == 2)
            && on_ring.iter().all(|&v| !all_paths(&design.links, vec![on_ring[0]], v).is_empty());
    }
    let wanted = |u: usize, v: usize| match &problem.requirements {
        Requirements::Levels(levels) => levels[u].min(levels[v]),
        Requirements::Pairs(listed) => listed.iter().find(|own| (own.u, own.v) == (u, v)).map_or(0, |own| own.paths),
    };
    (0..nodes.len()).all(|v| (0..v).all(|u| wanted(u, v) == 0 || has_paths(problem, design, (u, v), wanted(u, v))))
}

/// Tries every choice of paths.
fn has_paths(problem: &Problem, design: &Design, (from, to): Pair, wanted: usize) -> bool {
    fn can_choose(uses: &[Vec<Pair>], taken: &[Pair], wanted: usize) -> bool {
        let fits = |i: usize| {
            !uses[i].iter().any(|item| taken.contains(item))
                && can_choose(&uses[i..], &[taken, &uses[i]].concat(), wanted - 1)
        };
        wanted == 0 || (0..uses.len()).any(fits)
    }
    let may_share = problem.max_hops.is_some() && problem.disjoint == Disjoint::Edge;
    let shared: Vec<Pair> =
        built(problem, design).iter().filter(|link| may_share && link.reliable).map(|link| (link.u, link.v)).collect();
    let used = |path: &Vec<usize>| -> Vec<Pair> {
        let links = path.windows(2).map(|ends| (ends[0].min(ends[1]), ends[0].max(ends[1])));
        let inner = path[1..path.len() - 1].iter().filter(|_| problem.disjoint == Disjoint::Node).map(|&v| (v, v));
        links.filter(|link| !shared.contains(link)).chain(inner).collect()
    };
    let paths = all_paths(&design.links, vec![from], to);
    let uses: Vec<Vec<Pair>> =
        paths.iter().filter(|path| path.len() - 1 <= problem.max_hops.unwrap_or(usize::MAX)).map(used).collect();
    can_choose(&uses, &[], wanted)
}

/// The paths and the threshold together.
pub fn enumerated_acceptable(problem: &Problem, design: &Design) -> bool {
    let reaches =
        |p_min: f64| enumerated_design_unreliability(problem, design) <= (1.0 - p_min) * (1.0 + 1e-13) + 1e-16;
    enumerated_feasible(problem, design) && problem.p_min.is_none_or(reaches)
}

/// Whether the design has the existing links that it must keep. A ring need keep none.
pub fn keeps_existing_links(problem: &Problem, design: &Design) -> bool {
    let is_kept = |link: &Link| !link.existing || design.links.contains(&(link.u, link.v));
    problem.shape == Shape::Ring || problem.network.listed().iter().all(is_kept)
}

/// The least cost over all sets of links and upgrades, if any is feasible.
pub fn enumerated_optimum(problem: &Problem) -> Option<f64> {
    let mut least = None;
    for_each_design(problem, &mut |design| {
        let is_acceptable = enumerated_acceptable(problem, design);
        if is_acceptable {
            least = Some(least.unwrap_or(f64::INFINITY).min(enumerated_cost(problem, design)));
        }
        // Only a ring can be mended by taking a link away.
        is_acceptable || problem.shape == Shape::Ring
    });
    least
}

/// The least unreliability of the designs that have their paths and cost at most `budget`.
pub fn enumerated_safest(problem: &Problem, budget: f64) -> Option<f64> {
    let mut least = None;
    for_each_design(problem, &mut |design| {
        let is_feasible = enumerated_feasible(problem, design);
        let is_candidate = is_feasible && enumerated_cost(problem, design) <= budget;
        if is_candidate {
            least = Some(enumerated_design_unreliability(problem, design).min(least.unwrap_or(1.0)));
        }
        // Taking a link away never makes a design safer.
        !is_candidate && (is_feasible || problem.shape == Shape::Ring)
    });
    least
}

/// From every link downward. `visit` says whether the design's subsets are of interest.
fn for_each_design(problem: &Problem, visit: &mut dyn FnMut(&Design) -> bool) {
    let links: Vec<Pair> = problem.network.links().map(|link| (link.u, link.v)).collect();
    let upgraded = if problem.upgrade_factor.is_some() { links.clone() } else { Vec::new() };
    thin_out(problem, &Design { links: links.clone(), upgraded }, &links, visit);
}

/// Tries each open link as it is, without its upgrade, and left out.
fn thin_out(problem: &Problem, design: &Design, open: &[Pair], visit: &mut dyn FnMut(&Design) -> bool) {
    if !keeps_existing_links(problem, design) || !visit(design) {
        return;
    }
    for (place, link) in open.iter().enumerate() {
        let mut thinner = design.clone();
        if design.upgraded.contains(link) {
            thinner.upgraded.retain(|own| own != link);
            thin_out(problem, &thinner, &open[place + 1..], visit);
        }
        thinner.links.retain(|own| own != link);
        thin_out(problem, &thinner, &open[place + 1..], visit);
    }
}
