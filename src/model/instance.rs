//! What a file says, and how the problem flags complete or override it.

use serde::{Deserialize, Serialize};

use super::{Demand, Link, Network, Pair, Problem, ProblemOptions, Requirements, Risk, Service, Shape, Target};
use crate::console::counted;
use crate::error::{Result, refuse};
use crate::limits;
use crate::seed::{Draw, Seed};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Instance {
    /// Of the links between two nodes, it has the first.
    pub network: Network,
    /// The others, ordered by their ends and numbers.
    pub parallel: Vec<Link>,
    /// Whether they are rows of a table, where those with the same values are merged into a single strand.
    pub is_table: bool,
    pub risks: Vec<Risk>,
    pub requirements: Option<Requirements>,
    /// The requirement where both the file and the flags are silent.
    pub default_paths: usize,
    /// Whether the file says which nodes are terminals. If not, all are.
    pub marks_terminals: bool,
    /// In a file that holds a design, its upgraded links.
    pub upgraded: Vec<Pair>,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub origins: Origins,
}

/// Where a file's values came from, in words that follow "from".
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Origins {
    pub costs: Option<String>,
    pub link_reliabilities: Option<String>,
    pub node_reliabilities: Option<String>,
}

impl Origins {
    pub fn of_costs(origin: &str) -> Self {
        Self { costs: Some(origin.to_owned()), ..Self::default() }
    }
}

impl Instance {
    pub fn new(network: Network) -> Self {
        let marks_terminals = network.nodes.iter().any(|node| node.terminal);
        let (parallel, is_table, risks, upgraded, notes, origins) = Default::default();
        let (requirements, default_paths) = (None, 2);
        Self {
            network,
            parallel,
            is_table,
            risks,
            requirements,
            default_paths,
            marks_terminals,
            upgraded,
            notes,
            origins,
        }
    }

    /// The listed links with the parallel ones, ordered by their ends and numbers.
    pub fn all_links(&self) -> Vec<Link> {
        let mut links = [self.network.listed(), &self.parallel].concat();
        links.sort_by_key(Link::ends);
        links
    }

    /// In one line, what was read, and where the costs and reliabilities of its problem come from.
    pub fn summary(&self, problem: &Problem, options: &ProblemOptions) -> String {
        let network = &problem.network;
        let strands = |link: &Link| link.strands as usize;
        let whole = || network.listed().iter().filter_map(|&link| super::whole_link(&network.nodes, link));
        let listed: usize = whole().map(|link| strands(&link)).sum();
        let links = counted(network.link_count() - network.listed().len() + listed, "link");
        let existing: usize = whole().filter(|link| link.existing).map(|link| strands(&link)).sum();
        let remarks = [
            network.metric.as_ref().map(|_| "all pairs".to_owned()),
            (existing > 0).then(|| format!("{existing} existing")),
        ];
        let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let key = |value: Option<f64>, key: &str| value.map(|value| format!("{key} = {value}"));
        let lacks_costs = self.network.listed().iter().any(|link| link.cost.is_nan());
        let costs =
            [self.origins.costs.clone(), key(options.missing_link_cost.filter(|_| lacks_costs), "missing_link_cost")];
        let costs = all_of(costs);
        let costs = costs.map(|origin| {
            let scales = [key(options.detour, "detour"), key(options.cost_per_km, "cost_per_km")];
            all_of(scales).map_or(origin.clone(), |scales| format!("{origin}, with {scales}"))
        });
        let of_links = key(options.link_reliability, "link_reliability").or(all_of([
            self.origins.link_reliabilities.clone(),
            key(options.failures_per_1000km, "failures_per_1000km"),
            key(options.default_link_reliability, "default_link_reliability"),
        ]));
        let of_nodes = all_of([
            key(options.node_reliability, "node_reliability").or(self.origins.node_reliabilities.clone()),
            key(options.terminal_reliability, "terminal_reliability"),
        ]);
        let counts = [(problem.service.sources.len(), "source"), (self.risks.len(), "shared risk")];
        let service = counts.iter().filter(|own| own.0 > 0).map(|&(count, noun)| format!("; {}", counted(count, noun)));
        format!(
            "{}, {}, {links}{}; {}; {}{}{}",
            counted(network.site_count(), "node"),
            counted(network.terminals().len(), "terminal"),
            if remarks.is_empty() { remarks } else { format!(" ({remarks})") },
            costs.map_or("no costs".to_owned(), |origin| format!("costs from {origin}")),
            of_links.map_or("no link reliabilities".to_owned(), |origin| format!("link reliabilities from {origin}")),
            of_nodes.map_or(String::new(), |origin| format!("; node reliabilities from {origin}")),
            service.collect::<String>(),
        )
    }

    /// A terminals file must have been read into `options.terminals` before, and a file of risks into the instance.
    pub fn problem(&self, options: &ProblemOptions) -> Result<Problem> {
        options.validate()?;
        let seed = Seed::new(options.instance_seed.unwrap_or(0));
        let terminals = self.choose_terminals(options, seed)?;
        if terminals.len() < 2 && options.sources.is_none() {
            refuse!("a network needs at least 2 terminals, and this one has {}", terminals.len());
        }
        let mut network = self.network.clone();
        for (v, node) in network.nodes.iter_mut().enumerate() {
            node.terminal = terminals.binary_search(&v).is_ok();
            if node.terminal {
                node.reliability = options.terminal_reliability.unwrap_or(node.reliability);
            } else {
                node.reliability = options.node_reliability.unwrap_or(node.reliability);
                node.cost = options.node_cost.unwrap_or(node.cost);
            }
        }
        self.complete_links(&mut network, options)?;
        if let Some(reliability) = options.link_reliability {
            network.set_link_reliability(reliability);
        }
        if let Some(cost) = options.missing_link_cost {
            for link in network.listed_mut() {
                for missing in [&mut link.cost, &mut link.former_cost].into_iter().filter(|own| own.is_nan()) {
                    *missing = cost * f64::from(link.strands);
                }
            }
        }
        let mut service = Service::new(&network, &self.risks, options)?;
        let mut requirements = self.choose_requirements(options, &terminals, seed)?;
        if options.sources.is_some() && matches!(requirements, Requirements::Pairs(_)) {
            requirements = Requirements::Levels(requirements.levels(network.site_count()));
        }
        if let Requirements::Levels(levels) = &mut requirements {
            levels.resize(network.nodes.len(), 0);
        }
        if options.each_pair {
            service.target = Target::each_pair(&requirements)?;
        }
        Ok(Problem {
            requirements,
            network,
            disjoint: options.disjoint.unwrap_or_default(),
            shape: options.problem.unwrap_or_default(),
            p_min: options.p_min.filter(|&p_min| p_min > 0.0),
            budget: options.budget,
            max_hops: options.max_hops,
            upgrade_factor: options.upgrade_factor,
            service,
        })
    }

    /// Fills in what comes from lengths and defaults, and adds the parallel links.
    fn complete_links(&self, network: &mut Network, options: &ProblemOptions) -> Result<()> {
        network.metric_rates = self.metric_rates(options)?;
        if let Some(reliability) = options.default_link_reliability.filter(|_| options.cut_rate().is_none()) {
            network.metric_reliability = reliability;
        }
        let takes_rates = self.takes_rates(options);
        if self.parallel.is_empty() && !takes_rates {
            return Ok(());
        }
        let mut links = self.all_links();
        if takes_rates {
            links = links.into_iter().map(|link| self.rated(link, options)).collect::<Result<_>>()?;
        }
        if options.merges_parallel() && self.is_table {
            links.dedup_by(|later, kept| later.ends() == kept.ends() && later.agrees_with(kept));
        }
        if let Some(link) = links.iter().find(|link| link.upgrade_base() > limits::COST) {
            refuse!("link {} would cost more than the limit of {:e}", network.link_name(link.ends()), limits::COST);
        }
        if options.merges_parallel() {
            network.list_merged(links.into_iter().map(|link| Link { parallel: 0, ..link }).collect());
        } else {
            network.list_apart(links);
        }
        Ok(())
    }

    fn choose_terminals(&self, options: &ProblemOptions, seed: Seed) -> Result<Vec<usize>> {
        let mut chosen: Vec<usize> = (0..self.network.nodes.len()).collect();
        match (&options.terminals, options.terminal_percent) {
            (Some(ids), _) if matches!(&ids[..], [only] if only.eq_ignore_ascii_case("all")) => {}
            (Some(ids), _) => {
                let names = self.network.names();
                chosen = ids.iter().map(|id| names.require(id.trim(), "terminal")).collect::<Result<_>>()?;
            }
            (None, Some(percent)) => {
                // One order for every percentage, so that a larger set contains a smaller one.
                seed.derive("terminals", 0).rng().shuffle(&mut chosen);
                chosen.truncate((chosen.len() as f64 * percent / 100.0).round() as usize);
            }
            (None, None) if self.marks_terminals => chosen = self.network.terminals(),
            (None, None) => {}
        }
        chosen.sort_unstable();
        chosen.dedup();
        Ok(chosen)
    }

    fn choose_requirements(&self, options: &ProblemOptions, terminals: &[usize], seed: Seed) -> Result<Requirements> {
        let nodes = &self.network.nodes;
        let by_level = |level: &dyn Fn(usize) -> usize| {
            let mut levels = vec![0; nodes.len()];
            terminals.iter().for_each(|&v| levels[v] = level(v));
            Requirements::Levels(levels)
        };
        let all_pairs = || -> Result<Vec<Demand>> {
            let uniform = by_level(&|_| self.default_paths);
            limits::at_most(uniform.demand_count(), limits::PAIRS, "pairs with a requirement of their own")?;
            Ok(uniform.demands())
        };
        if let Some(paths) = options.requirement.or((options.problem == Some(Shape::Ring)).then_some(2)) {
            return Ok(by_level(&|_| paths));
        }
        if let Some(shares) = options.mix()? {
            return Ok(Requirements::from_pairs(draw_mix(all_pairs()?, &shares, seed), nodes.len()));
        }
        Ok(match &self.requirements {
            None => by_level(&|_| self.default_paths),
            Some(Requirements::Levels(levels)) => {
                by_level(&|v| if nodes[v].terminal { levels[v] } else { self.default_paths })
            }
            Some(given) if terminals == self.network.terminals() => given.clone(),
            Some(given) => {
                let mut demands = all_pairs()?;
                for demand in demands.iter_mut().filter(|d| nodes[d.u].terminal && nodes[d.v].terminal) {
                    demand.paths = given.between(demand.u, demand.v);
                }
                Requirements::from_pairs(demands, nodes.len())
            }
        })
    }
}

fn all_of<const N: usize>(parts: [Option<String>; N]) -> Option<String> {
    parts.into_iter().flatten().reduce(|first, second| format!("{first} and {second}"))
}

/// Gives each requirement its exact share of the pairs, rounded.
fn draw_mix(mut demands: Vec<Demand>, shares: &[f64], seed: Seed) -> Vec<Demand> {
    seed.derive("mix", 0).rng().shuffle(&mut demands);
    let (count, mut start, mut covered) = (demands.len(), 0, 0.0);
    for (extra, share) in shares.iter().enumerate() {
        covered += share;
        let end = ((count as f64 * covered / 100.0).round() as usize).min(count);
        demands[start..end].iter_mut().for_each(|demand| demand.paths = 2 + extra);
        start = end;
    }
    demands
}
