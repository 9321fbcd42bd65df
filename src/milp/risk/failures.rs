//! The failures as the rows see them. Whatever is changed here makes every design more reliable, so a design that
//! meets the threshold still does. Shared risks are left out, and sources never fail.

use petgraph::unionfind::UnionFind;

use crate::milp::columns::DesignColumns;
use crate::milp::connectivity::demands_to_cut;
use crate::model::{Demand, Link, Problem, Target};

/// The rows' arguments need no link to fail more often than this.
const HIGHEST_FAILURE: f64 = 0.25;
/// A Steiner node with more candidate links than this would add next to nothing to each, and counts as perfect.
const SHARING_LINKS: usize = 8;
/// A design is mostly made of each node's cheapest links. Their failures set the cap on all others.
const USUAL_LINKS: usize = 5;
/// Links whose failures are within this ratio count as alike.
const NEARLY_ALIKE: f64 = 0.95;

pub struct Failures {
    /// The risk that the links may add.
    pub allowed: f64,
    /// For each link, the chance that it fails, up to `cap`.
    pub links: Vec<f64>,
    pub cap: f64,
    /// Whether all links fail with the chance `cap`.
    pub are_alike: bool,
    /// Every cut between the terminals has at least this many links.
    pub fewest_links: usize,
    /// The sources, or else one terminal. A cut is named by its side without them.
    pub is_root: Vec<bool>,
    /// The other terminals.
    pub is_site: Vec<bool>,
    pub has_sources: bool,
}

impl Failures {
    pub fn new(problem: &Problem, columns: &DesignColumns) -> Option<Self> {
        let (nodes, service) = (&problem.network.nodes, &problem.service);
        if service.target != Target::All || problem.is_ring() {
            return None;
        }
        let allowed = allowed_risk(problem)?;
        let mut links: Vec<f64> = columns.links.iter().map(|link| with_its_ends(problem, columns, link)).collect();
        let least = links.iter().copied().fold(1.0, f64::min);
        let usual = columns.cheapest_links(USUAL_LINKS).into_iter().map(|link| links[link]).fold(0.0, f64::max);
        let cap = HIGHEST_FAILURE.min(if least >= NEARLY_ALIKE * usual { least } else { usual });
        links.iter_mut().for_each(|failure| *failure = failure.min(cap));
        let can_upgrade = columns.upgraded.iter().any(Option::is_some);
        let by_threshold = if can_upgrade { 1 } else { links_to_reach(least, allowed) };
        let (first, has_sources) = (likeliest_hub(problem, columns)?, !service.sources.is_empty());
        let is_root: Vec<bool> =
            (0..nodes.len()).map(|v| if has_sources { service.is_source(v) } else { v == first }).collect();
        (cap > 1e-12).then(|| Self {
            allowed,
            links,
            cap,
            are_alike: least >= cap && !can_upgrade,
            fewest_links: by_threshold.max(required_links(problem)),
            is_site: nodes.iter().zip(&is_root).map(|(node, is_root)| node.terminal && !is_root).collect(),
            is_root,
            has_sources,
        })
    }

    pub fn sites(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.is_site.len()).filter(|&v| self.is_site[v])
    }
}

/// The terminal whose fourth link to another is cheapest. Few cuts lie close around it, which suits a root: their
/// other sides are large, and so get low factors.
fn likeliest_hub(problem: &Problem, columns: &DesignColumns) -> Option<usize> {
    let (nodes, levels) = (&problem.network.nodes, problem.levels());
    let fourth_link = |v: usize| {
        let links = columns.incident[v].iter().map(|&link| &columns.links[link]);
        let mut costs: Vec<u64> =
            links.filter(|link| nodes[link.u + link.v - v].terminal).map(|link| link.cost.to_bits()).collect();
        costs.sort_unstable();
        costs.get(3).copied().unwrap_or(u64::MAX)
    };
    problem.network.terminals().into_iter().min_by_key(|&v| (std::cmp::Reverse(levels[v]), fourth_link(v)))
}

/// -log `p_min`, less the risk of the terminals where all must work, with room for the engine's rounding.
pub fn allowed_risk(problem: &Problem) -> Option<f64> {
    let must_work = |&v: &usize| problem.service.target == Target::All && !problem.service.is_source(v);
    let terminals = problem.network.terminals().into_iter().filter(must_work);
    let of_terminals: f64 = terminals.map(|v| -libm::log(problem.network.nodes[v].reliability)).sum();
    let whole = -libm::log(problem.p_min?) * (1.0 + 1e-9) + 4.0 * f64::EPSILON;
    Some((whole - of_terminals).max(f64::EPSILON)).filter(|allowed| allowed.is_finite())
}

/// The fewest links of this failure in a cut whose own risk is allowed.
pub fn links_to_reach(failure: f64, allowed: f64) -> usize {
    let needed = libm::log(-libm::expm1(-allowed)) / libm::log(failure.min(1.0 - 1e-9));
    ((needed - 1e-6).ceil() as usize).max(1)
}

/// A Steiner node that works with chance r, and has at most d links, does no better if it is perfect and each link
/// works r^(1/d) times as often: all then escape with chance r or more, and losing some is no worse than losing it.
fn with_its_ends(problem: &Problem, columns: &DesignColumns, link: &Link) -> f64 {
    let share = |v: usize| {
        let (node, degree) = (&problem.network.nodes[v], columns.incident[v].len());
        let is_perfect = node.terminal || problem.service.is_source(v) || degree > SHARING_LINKS;
        if is_perfect { 0.0 } else { -libm::log(node.reliability) / degree as f64 }
    };
    link.failure() - (1.0 - link.failure()) * libm::expm1(-share(link.u) - share(link.v))
}

/// The most links that the required paths put in every cut between the terminals.
pub fn required_links(problem: &Problem) -> usize {
    if problem.may_share_some_link() {
        return 0;
    }
    let sites = problem.network.terminals().into_iter().filter(|&v| !problem.service.is_source(v)).count();
    let mut parts = sites + usize::from(!problem.service.sources.is_empty());
    let (mut joined, mut demands) = (UnionFind::new(problem.node_count()), demands_to_cut(problem));
    demands.sort_by_key(|demand| std::cmp::Reverse(demand.paths));
    let joins_the_last = |demand: &Demand| {
        parts -= usize::from(joined.union(demand.u, demand.v));
        parts == 1
    };
    demands.into_iter().find(joins_the_last).map_or(0, |demand| demand.paths)
}
