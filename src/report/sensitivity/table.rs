//! The margins of all examined designs, and their table.

use rayon::prelude::*;

use super::margin::Least;
use super::{Judge, Margins};
use crate::report::text::{fixed, number, setting, short};
use crate::report::{Digest, Table};

impl Least {
    fn text(self, is_exact: bool) -> String {
        match self {
            Self::At(p) => {
                let decimals = (2.0 - (1.0 - p).log10().floor()).clamp(4.0, 13.0) as usize;
                // Rounded up, so that the design meets the threshold at the printed value.
                let scale = 10f64.powi(decimals as i32);
                format!("{}{}", if is_exact { "" } else { "about " }, fixed((p * scale).ceil() / scale, decimals))
            }
            Self::AtMost(0.0) => "any".to_owned(),
            Self::Above(1.0) => "none".to_owned(),
            Self::AtMost(p) => format!("under {}", setting(p)),
            Self::Above(p) => format!("over {}", setting(p)),
            Self::Unknown => "-".to_owned(),
        }
    }
}

impl Digest<'_> {
    pub fn margins(&self) -> Vec<Margins> {
        let examined =
            self.details.par_iter().filter(|((problem, _), _)| self.wanted.examined.binary_search(problem).is_ok());
        examined
            .filter_map(|(&(problem, search), _)| Some(Judge::new(self, problem, search)?.margins(problem, search)))
            .collect()
    }

    pub fn margin_table(&self, margins: &[Margins]) -> Table {
        let header = [
            "Problem",
            "Search",
            "Cost",
            "Threshold",
            "Links",
            "Nodes",
            "Both",
            "dR/dp links",
            "dR/dp nodes",
            "Matter more",
        ];
        let row = |own: &Margins| {
            let [links, nodes] = own.slopes.unwrap_or([f64::NAN; 2]).map(|slope| short(slope, 3));
            let verdict = own.links_matter_more().map_or("-", |links| if links { "links" } else { "nodes" });
            let names = [self.study.problem_label(own.problem, &[]), self.study.searches[own.search].clone()];
            let numbers = [number(own.cost), setting(self.threshold(own.problem))];
            let least = [own.link, own.node, own.both].map(|least| least.text(own.is_exact));
            [&names[..], &numbers, &least, &[links, nodes, verdict.to_owned()]].concat()
        };
        let has_nodes = margins.iter().any(|own| own.has_nodes);
        let mut note = match has_nodes {
            true => "The least reliability at which each search's best design meets the threshold: of the links, with \
                     the Steiner nodes as in the case; of those nodes, with the links as in the case; and of both \
                     alike. The slopes are taken at that last point.",
            false => "The least link reliability at which each search's best design meets the threshold, and the slope there.",
        }
        .to_owned();
        if margins.iter().any(|own| !own.is_exact) {
            note += " Values with a word before them are read off the stored scenarios.";
        }
        let rows = margins.iter().map(row).collect();
        Table { note, rows, ..Table::new("Where the best designs just meet the threshold", header, 2) }
            .without_empty(&["Nodes", "Both", "dR/dp nodes", "Matter more"], |cell| !has_nodes || cell == "-")
            .without_empty(&["dR/dp links"], |cell| cell == "-")
    }
}
