//! The library's public functions. Nodes are named by the ids of their file.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use petgraph::graph::{NodeIndex, UnGraph};

use crate::error::{Result, refuse};
use crate::formats::{InputOptions, load_problem, read_design};
use crate::model::{self, Pair, ProblemOptions};
use crate::reliability::{Estimate, ReliabilityOptions, System, evaluate_one};
use crate::search::{Algorithm, SearchSettings};
use crate::seed::Seed;
use crate::solve::{SearchLimits, assess, best_of};
use crate::verify;

/// A network of candidate links, with its terminals and all that a design must meet.
#[derive(Debug, Clone)]
pub struct Problem(Arc<model::Problem>);

/// The links to build, each as the ids of its two ends.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    /// Every link.
    pub links: Vec<(String, String)>,
    /// Those of them that are made reliable at a price.
    pub upgraded: Vec<(String, String)>,
    /// Where two nodes have several links, the numbers of those that are built, from 1 in the order of their file.
    /// Ends that are in `links` but not here stand for all their links.
    pub parallel: Vec<(String, String, usize)>,
}

/// How to search. The defaults are those of `survnet solve`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// Independent iterations, of which the best counts.
    pub iterations: Option<usize>,
    /// In seconds. Without `iterations`, the search uses all of it.
    pub time_limit: Option<f64>,
    /// The same seed and iterations give the same design, on any number of threads.
    pub seed: u64,
    /// Whether to compute a lower bound. It needs the `highs` feature.
    pub lower_bound: bool,
    /// How the designs' reliability is computed.
    pub reliability: ReliabilityOptions,
}

/// A design that the checker and the reliability engine have confirmed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The design.
    pub design: Design,
    /// Of its links and nodes.
    pub cost: f64,
    /// Its reliability.
    pub estimate: Estimate,
    /// No feasible design costs less.
    pub lower_bound: Option<f64>,
    /// Whether the design is proven to be a cheapest one.
    pub optimal: bool,
}

impl Problem {
    /// Reads an instance in any supported format.
    pub fn load(path: impl AsRef<Path>, input: &InputOptions, options: &ProblemOptions) -> Result<Self> {
        Ok(Self(Arc::new(load_problem(path.as_ref(), input, options)?.0)))
    }

    /// Reads a design for this problem.
    pub fn load_design(&self, path: impl AsRef<Path>) -> Result<Design> {
        Ok(self.named(&read_design(path.as_ref(), &self.0.network, &InputOptions::default())?))
    }

    /// Searches on rayon's current pool. Fails with [`crate::Error::Infeasible`] if no design meets the problem.
    pub fn solve(&self, options: &SolveOptions) -> Result<Solution> {
        let settings = SearchSettings { algorithm: options.algorithm, ..Default::default() };
        let effort = SearchLimits {
            iterations: options.iterations,
            time_limit: options.time_limit,
            lower_bound: options.lower_bound,
        };
        let best = best_of(
            Arc::clone(&self.0),
            &settings,
            &effort,
            &options.reliability,
            Seed::new(options.seed),
            Instant::now(),
        )?;
        let found = best.iteration;
        Ok(Solution {
            design: self.named(&found.design),
            cost: found.cost,
            estimate: best.estimate,
            lower_bound: found.lower_bound,
            optimal: found.optimal,
        })
    }

    /// What keeps a design from meeting the requirements and the threshold. Empty if nothing does.
    pub fn check(&self, design: &Design) -> Result<Vec<String>> {
        Ok(assess(&self.0, &self.0.with_existing_links(self.numbered(design)?), &ReliabilityOptions::default(), 0)?
            .faults)
    }

    /// The probability that a design keeps all terminals connected. `seed` matters only to a sampler.
    pub fn reliability(&self, design: &Design, options: &ReliabilityOptions, seed: u64) -> Result<Estimate> {
        options.validate()?;
        evaluate_one(&System::of(&self.0, &self.buildable(design)?), options, Seed::new(seed))
    }

    /// A design as a graph whose nodes hold their ids, and whose edges hold their costs.
    pub fn graph(&self, design: &Design) -> Result<UnGraph<String, f64>> {
        let (design, mut graph) = (self.buildable(design)?, UnGraph::default());
        let mut nodes = design.nodes();
        nodes.retain(|&node| node < self.0.network.site_count());
        for &node in &nodes {
            graph.add_node(self.0.network.id(node).to_owned());
        }
        let index = |node: usize| NodeIndex::new(nodes.partition_point(|&other| other < node));
        graph.extend_with_edges(
            self.0.whole_links(&design).iter().map(|link| (index(link.u), index(link.v), link.cost)),
        );
        Ok(graph)
    }

    fn named(&self, design: &model::Design) -> Design {
        let id = |node: usize| self.0.network.id(node).to_owned();
        let ids = |(u, v): Pair| (id(u), id(v));
        let whole = |&(u, v): &Pair| self.0.network.link(u, v).unwrap_or(model::Link::new(u, v, 0.0));
        let links = self.0.network.whole_links(design.links.iter().map(whole));
        let parallel = links.iter().filter(|link| link.parallel > 0);
        Design {
            links: links.iter().map(|link| ids(link.ends())).collect(),
            upgraded: design.upgraded.iter().copied().map(ids).collect(),
            parallel: parallel.map(|link| (id(link.u), id(link.v), link.parallel.into())).collect(),
        }
    }

    fn numbered(&self, design: &Design) -> Result<model::Design> {
        self.0.network.design_by_ids(&design.links, &design.upgraded, &design.parallel)
    }

    fn buildable(&self, design: &Design) -> Result<model::Design> {
        let design = self.numbered(design)?;
        match verify::unknown_links(&self.0, &design).first() {
            Some(fault) => refuse!("{fault}"),
            None => Ok(design),
        }
    }
}
