//! The variables that describe a design, which every model starts with.

use super::linear::{LinearModel, Sense, ones};
use crate::model::{Disjoint, Link, Problem};
#[cfg(feature = "highs")]
use crate::{graph::Adjacency, model::Design};

/// Whether a model must keep paths apart at nodes. On a ring, the degrees see to that.
pub fn needs_node_rows(problem: &Problem) -> bool {
    problem.path_disjointness() == Disjoint::Node && !problem.is_ring()
}

/// Link `e` is column `e`.
#[derive(Debug, Clone)]
pub struct DesignColumns {
    pub links: Vec<Link>,
    /// For each node, its links.
    #[cfg_attr(not(feature = "highs"), expect(dead_code, reason = "only the solvers read it"))]
    pub incident: Vec<Vec<usize>>,
    /// The column that says whether a Steiner node is used.
    pub used: Vec<Option<usize>>,
    /// The column that says whether a link is upgraded.
    pub upgraded: Vec<Option<usize>>,
    /// The nodes as they appear in column names.
    pub names: Vec<String>,
}

impl DesignColumns {
    /// The terminals' own cost is left out.
    pub fn new(problem: &Problem) -> (Self, LinearModel) {
        let (nodes, links) = (&problem.network.nodes, problem.network.links().collect::<Vec<Link>>());
        // Solvers take only plain names, so other ids give way to the nodes' places in the file.
        let plain_ids =
            nodes.iter().all(|node| node.id.len() <= 30 && node.id.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        let names: Vec<String> = nodes
            .iter()
            .enumerate()
            .map(|(v, node)| if plain_ids { node.id.clone() } else { (v + 1).to_string() })
            .collect();
        let (mut model, mut incident) = (LinearModel::default(), vec![Vec::new(); nodes.len()]);
        for (index, link) in links.iter().enumerate() {
            model.add_column(format!("x_{}_{}", names[link.u], names[link.v]), link.cost, 1.0, true);
            [link.u, link.v].into_iter().for_each(|end| incident[end].push(index));
        }
        let mut upgrade = |(index, link): (usize, &Link)| {
            let price = problem.upgrade_price(link.upgrade_base()).filter(|_| !link.reliable)?;
            let column = model.add_column(format!("w_{}_{}", names[link.u], names[link.v]), price, 1.0, true);
            model.add_row([(index, 1.0), (column, -1.0)], Sense::AtLeast, 0.0);
            Some(column)
        };
        let upgraded = links.iter().enumerate().map(&mut upgrade).collect();
        let used: Vec<Option<usize>> = (0..nodes.len())
            .map(|v| {
                (!nodes[v].terminal).then(|| model.add_column(format!("y_{}", names[v]), nodes[v].cost, 1.0, true))
            })
            .collect();
        for (v, own) in incident.iter().enumerate() {
            let own = ones(own.iter().copied());
            match (used[v], problem.fixed_degree()) {
                (Some(column), Some(degree)) => {
                    model.add_row(own.chain([(column, -(degree as f64))]), Sense::Equal, 0.0)
                }
                (None, Some(degree)) => model.add_row(own, Sense::Equal, degree as f64),
                (Some(_), None) if problem.service.is_source(v) => {}
                // No cheapest design needs a Steiner leaf.
                (Some(column), None) => model.add_row(own.chain([(column, -2.0)]), Sense::AtLeast, 0.0),
                (None, None) => {}
            }
        }
        (Self { links, incident, used, upgraded, names }, model)
    }

    /// Each link with the column of a Steiner node that it needs.
    pub fn links_at_steiner_nodes(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.links.iter().enumerate().flat_map(move |(index, link)| {
            [link.u, link.v].into_iter().filter_map(move |end| Some((index, self.used[end]?)))
        })
    }

    /// How many of a pair's `paths` a link carries, as terms.
    pub fn capacity(&self, problem: &Problem, link: usize, paths: usize) -> Vec<(usize, f64)> {
        let own = (link, if problem.may_share(&self.links[link]) { paths as f64 } else { 1.0 });
        [own]
            .into_iter()
            .chain(self.upgraded[link].filter(|_| paths > 1).map(|column| (column, paths as f64 - 1.0)))
            .collect()
    }
}

#[cfg(feature = "highs")]
impl DesignColumns {
    /// Each node's `count` cheapest links. Some come twice.
    pub fn cheapest_links(&self, count: usize) -> Vec<usize> {
        let cheapest = |own: &Vec<usize>| {
            let mut own = own.clone();
            own.sort_by_key(|&link| self.links[link].cost.to_bits());
            own.into_iter().take(count)
        };
        self.incident.iter().flat_map(cheapest).collect()
    }

    /// The columns that are 1 for a design: its links, upgrades and Steiner nodes.
    pub fn encode(&self, design: &Design) -> Vec<usize> {
        let built = self.links.iter().enumerate().filter(|(_, link)| design.contains(link.ends()));
        let own = built
            .flat_map(|(index, link)| [Some(index), self.upgraded[index].filter(|_| design.is_upgraded(link.ends()))]);
        own.chain(design.nodes().into_iter().map(|v| self.used[v])).flatten().collect()
    }

    /// The design at a whole point.
    pub fn decode(&self, problem: &Problem, point: &[f64]) -> Design {
        let links = || self.links.iter().enumerate().filter(|&(index, _)| point[index] > 0.5);
        let upgraded = links().filter(|&(index, _)| self.upgraded[index].is_some_and(|column| point[column] > 0.5));
        let mut design =
            Design::new(links().map(|(_, link)| link.ends())).with_upgrades(upgraded.map(|(_, link)| link.ends()));
        // A second ring of Steiner nodes alone satisfies every cut, and serves nothing.
        if problem.is_ring() {
            let graph = Adjacency::from_links(problem.node_count(), design.links.iter().copied());
            let reached: Vec<Vec<usize>> =
                problem.network.terminals().into_iter().map(|terminal| graph.hops_from(terminal)).collect();
            design.links.retain(|link| reached.iter().any(|hops| hops[link.0] != usize::MAX));
        }
        design
    }
}
