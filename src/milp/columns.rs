//! The variables that describe a design, which every model starts with.

use super::linear::{LinearModel, Sense, ones};
use crate::model::{Link, Problem, Shape};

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
            let factor = problem.upgrade_factor.filter(|_| !link.reliable)?;
            let column = model.add_column(
                format!("w_{}_{}", names[link.u], names[link.v]),
                (factor - 1.0) * link.upgrade_base(),
                1.0,
                true,
            );
            model.add_row([(index, 1.0), (column, -1.0)], Sense::AtLeast, 0.0);
            Some(column)
        };
        let upgraded = links.iter().enumerate().map(&mut upgrade).collect();
        let used: Vec<Option<usize>> = (0..nodes.len())
            .map(|v| {
                (!nodes[v].terminal).then(|| model.add_column(format!("y_{}", names[v]), nodes[v].cost, 1.0, true))
            })
            .collect();
        let sense = if problem.shape == Shape::Ring { Sense::Equal } else { Sense::AtLeast };
        for (v, own) in incident.iter().enumerate() {
            // No cheapest design has a Steiner leaf.
            match used[v] {
                Some(column) => model.add_row(ones(own.iter().copied()).chain([(column, -2.0)]), sense, 0.0),
                None if sense == Sense::Equal => model.add_row(ones(own.iter().copied()), sense, 2.0),
                None => {}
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
        let is_shared =
            self.links[link].reliable && problem.max_hops.is_some() && problem.disjoint == crate::model::Disjoint::Edge;
        let own = (link, if is_shared { paths as f64 } else { 1.0 });
        [own]
            .into_iter()
            .chain(self.upgraded[link].filter(|_| paths > 1).map(|column| (column, paths as f64 - 1.0)))
            .collect()
    }
}
