//! The shared risks that cost the most downtime.

use super::wording::minutes;
use super::{Plan, SHOWN};
use crate::console::counted;
use crate::error::Result;
use crate::formats::Built;
use crate::model::{Pair, Risk, Service, Target};
use crate::reliability::{Basis, System, analyse};
use crate::report::Table;
use crate::report::text::enumeration;

/// Where each site or pair is judged by itself, the risks are ranked for the `weakest`.
pub fn table(plan: &Plan, built: &Built, weakest: Option<Pair>) -> Result<Option<Table>> {
    let (network, service) = (&plan.problem.network, &plan.problem.service);
    if service.risks.is_empty() {
        return Ok(None);
    }
    let (mut nodes, mut whose) = (network.nodes.clone(), "the network's downtime".to_owned());
    if let Some((u, v)) = weakest.filter(|_| service.target != Target::All) {
        nodes.iter_mut().enumerate().for_each(|(own, node)| node.terminal = own == u || own == v);
        let between = if u == v { "of".to_owned() } else { format!("between {} and", network.label(u)) };
        whose = format!("the downtime {between} {}", network.label(v));
    }
    let together = Service { target: Target::All, ..service.clone() };
    let (options, seed) = plan.engine();
    let system = System::serving(&nodes, &plan.problem.built_links(plan.design()), &together);
    let analysis = analyse(&system, 1, &options, seed)?;
    let header = ["Risk", "Takes down", "Minutes a year that it lasts", "Minutes a year saved without it"];
    let mut table = Table::new("Worst shared risks", header, 2);
    for own in analysis.risks.iter().filter(|own| own.saving > 0.0).take(SHOWN) {
        let risk = &service.risks[own.risk];
        table.rows.push(vec![
            risk.name.clone(),
            members(plan, built, risk),
            minutes(risk.failure),
            minutes(own.saving),
        ]);
    }
    table.note = format!(
        "Of {}, this plan is exposed to {}. {}",
        counted(service.risks.len(), "shared risk"),
        analysis.risks.len(),
        match analysis.basis {
            _ if table.rows.is_empty() => format!("None was found to add to {whose}."),
            Basis::Exact => format!("The savings in {whose} are exact."),
            Basis::States =>
                format!("The savings in {whose} are approximate, from the likeliest combinations of risks."),
            Basis::Cuts => format!("The savings in {whose} are approximate, and may be sampled."),
        }
    );
    Ok(Some(table))
}

fn members(plan: &Plan, built: &Built, risk: &Risk) -> String {
    let (network, used) = (&plan.problem.network, plan.design().nodes());
    let sites = risk.nodes.iter().filter(|node| used.binary_search(node).is_ok()).map(|&node| network.label(node));
    let links = built
        .links
        .iter()
        .filter(|link| risk.lists(link) || link.parallel <= 1 && risk.takes_link(&network.nodes, link.ends()));
    let kinds: [(&str, Vec<String>); 2] =
        [("site", sites.collect()), ("link", links.map(|link| network.whole_link_name(link)).collect())];
    let list = |(noun, names): &(&str, Vec<String>)| format!("{}: {}", counted(names.len(), noun), enumeration(names));
    kinds.iter().filter(|kind| !kind.1.is_empty()).map(list).collect::<Vec<_>>().join("; ")
}
