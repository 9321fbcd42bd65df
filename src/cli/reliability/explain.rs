//! What `--explain` prints.

use serde_json::{Value, json};

use crate::cli::findings::{pair_json, pair_name};
use crate::cli::shared::extend_json;
use crate::console::one_line;
use crate::formats::{id_json, link_json};
use crate::model::{Link, Network, Problem, whole_link};
use crate::reliability::{Analysis, Basis, Component};
use crate::report::Table;

fn whole(network: &Network, u: usize, v: usize) -> Option<Link> {
    whole_link(&network.nodes, network.link(u, v)?)
}

/// Waypoints and their joints are not.
fn is_real(network: &Network, component: Component) -> bool {
    match component {
        Component::Node(v) => v < network.site_count(),
        Component::Link(u, v) => whole(network, u, v).is_some(),
        Component::Risk(_) => true,
    }
}

pub fn analysis_json(problem: &Problem, analysis: &Analysis) -> Value {
    let network = &problem.network;
    let component = |&component: &Component| match component {
        Component::Node(v) => json!({ "node": id_json(network.id(v)) }),
        Component::Link(u, v) => {
            let link = whole(network, u, v).unwrap_or(Link::new(u, v, 0.0));
            let mut object = json!({ "link": [id_json(network.id(link.u)), id_json(network.id(link.v))] });
            if link.parallel > 0 {
                object["parallel_link"] = link_json(&network.nodes, &network.details, &link);
            }
            object
        }
        Component::Risk(number) => json!({ "risk": problem.service.risks[number].name }),
    };
    let with_value = |(own, value): &(Component, f64)| {
        let mut object = component(own);
        object["importance"] = json!(value);
        object
    };
    let cut = |(members, chance): &(Vec<Component>, f64)| json!({ "probability": chance, "members": members.iter().map(component).collect::<Value>() });
    let mut object = json!({
        "importance": analysis.importance.iter().filter(|entry| is_real(network, entry.0)).map(with_value).collect::<Value>(),
        "importance_method": match analysis.basis {
            Basis::Exact => "exact",
            Basis::States => "states",
            Basis::Cuts => "cuts",
        },
        "cuts": analysis.cuts.iter().map(cut).collect::<Value>(),
        "link_sensitivity": analysis.link_sensitivity,
        "node_sensitivity": analysis.node_sensitivity,
    });
    if !problem.service.risks.is_empty() {
        let risks = analysis.risks.iter().map(|own| {
            let mut object = with_value(&(Component::Risk(own.risk), own.importance));
            extend_json(
                &mut object,
                json!({ "unavailability": problem.service.risks[own.risk].failure, "saving": own.saving }),
            );
            object
        });
        object["risks"] = risks.collect();
    }
    analysis.weakest.into_iter().for_each(|pair| object["weakest"] = pair_json(network, pair));
    object
}

pub fn analysis_text(problem: &Problem, analysis: &Analysis, top: usize) -> String {
    let (network, risks) = (&problem.network, &problem.service.risks);
    let name = |&component: &Component| match component {
        Component::Node(v) => format!("node {}", network.label(v)),
        Component::Link(u, v) => format!("link {}", network.link_name((u, v))),
        Component::Risk(number) => format!("risk {}", one_line(&risks[number].name)),
    };
    // That a terminal matters is no news.
    let is_news = |component: &Component| !matches!(*component, Component::Node(v) if network.nodes[v].terminal && network.nodes[v].reliability == 1.0);
    let slope = match analysis.basis {
        Basis::Exact => "dR/dp",
        Basis::States => "dR/dp, in the likeliest states of the risks",
        Basis::Cuts => "dR/dp, from the likeliest cuts",
    };
    let mut components = Table::new("", ["Most important", slope], 1);
    let shown = analysis.importance.iter().filter(|entry| is_news(&entry.0) && is_real(network, entry.0)).take(top);
    components.rows = shown.map(|(own, value)| vec![name(own), format!("{value:.4e}")]).collect();
    let mut ranked = Table::new("", ["Worst risks", "Unavailability", "Unreliability saved without it"], 1);
    for own in analysis.risks.iter().take(top) {
        let risk = &risks[own.risk];
        ranked.rows.push(vec![one_line(&risk.name), format!("{:.4e}", risk.failure), format!("{:.4e}", own.saving)]);
    }
    let mut cuts = Table::new("", ["Probability", "Likeliest cuts"], 2);
    for (members, chance) in &analysis.cuts {
        cuts.rows.push(vec![format!("{chance:.4e}"), members.iter().map(name).collect::<Vec<_>>().join(", ")]);
    }
    let tables = [components, ranked, cuts].into_iter().filter(|table| !table.rows.is_empty());
    format!(
        "{}dR/dp          {:.4e} for all links, {:.4e} for all Steiner nodes\n{}",
        analysis.weakest.map(|pair| format!("weakest        {}\n", pair_name(network, pair))).unwrap_or_default(),
        analysis.link_sensitivity,
        analysis.node_sensitivity,
        tables.map(|table| format!("\n{}", table.to_text())).collect::<String>()
    )
}
