//! What `--per-site` and `--per-pair` compute and print.

use serde_json::Value;

use crate::cli::findings::{pair_json, pair_name};
use crate::cli::shared::{estimate_json, extend_json};
use crate::error::{Result, refuse};
use crate::model::{Design, Network, Pair, Problem, Service, Target};
use crate::reliability::{Estimate, ReliabilityOptions, System, evaluate_each};
use crate::report::Table;
use crate::seed::Seed;

/// Each site as a pair with itself, or each pair that needs a path.
pub struct Each(Vec<(Pair, Estimate)>);

pub fn sites(problem: &Problem) -> Result<Service> {
    if problem.service.sources.is_empty() {
        refuse!("--per-site needs --sources, the nodes that serve the sites; without any, use --per-pair");
    }
    Ok(Service { target: Target::EachSite, ..problem.service.clone() })
}

/// Sources play no part in it.
pub fn pairs(problem: &Problem) -> Result<Service> {
    let target = Target::each_pair(&problem.requirements)?;
    Ok(Service { target, sources: Vec::new(), risks: problem.service.risks.clone() })
}

impl Each {
    pub fn new(
        problem: &Problem,
        design: &Design,
        service: &Service,
        options: &ReliabilityOptions,
        seed: Seed,
    ) -> Result<Self> {
        let system = System::serving(&problem.network.nodes, &problem.built_links(design), service);
        evaluate_each(&system, options, seed, &Default::default()).map(Self)
    }

    /// In the order of the file.
    pub fn to_json(&self, network: &Network) -> Value {
        let row = |(pair, estimate): &(Pair, Estimate)| {
            let mut object = pair_json(network, *pair);
            extend_json(&mut object, estimate_json(estimate));
            object
        };
        self.0.iter().map(row).collect()
    }

    /// The weakest first.
    pub fn to_text(&self, network: &Network, heading: &str) -> String {
        let mut rows = self.0.clone();
        rows.sort_by(|a, b| b.1.unreliability.total_cmp(&a.1.unreliability));
        let mut table = Table::new("", [heading, "Reliability", "Unreliability", "Minutes down a year", "Method"], 1);
        for (pair, own) in rows {
            let [low, high] = own.unreliability_interval();
            let range = if low < high { format!(", {low:.3e} to {high:.3e}") } else { String::new() };
            table.rows.push(vec![
                pair_name(network, pair),
                format!("{:.9}", own.reliability),
                format!("{:.4e}", own.unreliability),
                format!("{:.2}", own.minutes_down_a_year()),
                format!("{}{range}", own.method.name()),
            ]);
        }
        format!("\n{}", table.to_text())
    }
}
