//! What is to be built, and what it costs.

use minijinja::{Value, context};

use super::Plan;
use super::wording::{amounts, grouped};
use crate::console::counted;
use crate::formats::Built;
use crate::model::Link;
use crate::report::Table;
use crate::report::text::{enumeration, short};

/// One link to pay for, with its length.
type Item<'a> = (&'a Link, Option<f64>, f64);

pub fn cost(plan: &Plan) -> Value {
    let iteration = &plan.best.iteration;
    let amount = amounts(&[iteration.cost]);
    let has_budget = plan.problem.budget.is_some();
    let certainty = match iteration.lower_bound {
        _ if has_budget && iteration.optimal => "proven: no plan within the budget is more reliable".to_owned(),
        Some(bound) if has_budget => format!(
            "the most reliable found within the budget; no plan as reliable costs less than {}",
            amounts(&[bound])(bound)
        ),
        None if has_budget => "the most reliable found within the budget".to_owned(),
        _ if iteration.optimal || iteration.cost == 0.0 => "proven: no plan costs less".to_owned(),
        Some(bound) => format!("the cheapest found; no plan costs less than {}", amounts(&[bound])(bound)),
        None => "the cheapest found; not proven to be the cheapest".to_owned(),
    };
    context! { amount => amount(iteration.cost), certainty }
}

/// The unit of all lengths, and whether the coordinates give lengths in it.
fn unit(plan: &Plan, built: &Built) -> (&'static str, bool) {
    let unit = built.map_unit();
    (unit.filter(|_| plan.options.cost_per_km.is_none()).unwrap_or("km"), unit.is_some())
}

/// The length that costs and failures were worked out from, which takes in the detour.
fn length(plan: &Plan, built: &Built, link: &Link, is_to_scale: bool) -> Option<f64> {
    let detail = built.details.of(link);
    let is_straight = detail.is_none_or(|detail| detail.route().is_empty());
    let detour = plan.options.detour.filter(|_| is_straight).unwrap_or(1.0);
    let drawn = || Some(built.drawn_length(link).filter(|_| is_to_scale)? * detour);
    detail.and_then(|detail| detail.given_length()).or(Some(link.km).filter(|&km| km > 0.0)).or_else(drawn)
}

/// The new links at their plain price, and the upgrades at what they add. The dearest come first.
fn items<'a>(plan: &Plan, built: &'a Built) -> [Vec<Item<'a>>; 2] {
    let (mut new, mut upgrades, is_to_scale) = (Vec::new(), Vec::new(), unit(plan, built).1);
    for link in &built.links {
        let length = length(plan, built, link, is_to_scale);
        let plain = plan.problem.network.link(link.u, link.v).filter(|_| plan.design().is_upgraded(link.ends()));
        upgrades.extend(plain.map(|plain| (link, length, link.cost - plain.cost)));
        new.extend((!link.existing).then_some((link, length, plain.unwrap_or(*link).cost)));
    }
    new.sort_by(|a, b| b.2.total_cmp(&a.2));
    upgrades.sort_by(|a, b| b.2.total_cmp(&a.2));
    [new, upgrades]
}

fn total_length(items: &[Item]) -> Option<f64> {
    items.iter().map(|item| item.1).sum::<Option<f64>>().filter(|&total| total > 0.0)
}

pub fn summary(plan: &Plan, built: &Built) -> String {
    let [new, upgrades] = items(plan, built);
    let length = total_length(&new).map(|total| format!(" ({} {})", grouped(&short(total, 3)), unit(plan, built).0));
    let existing = built.links.len() - new.len();
    let steps = [
        (!new.is_empty()).then(|| format!("build {}{}", counted(new.len(), "link"), length.unwrap_or_default())),
        (!upgrades.is_empty()).then(|| format!("upgrade {}", counted(upgrades.len(), "link"))),
        (existing > 0).then(|| format!("keep {}", counted(existing, "existing link"))),
    ];
    if new.is_empty() && upgrades.is_empty() {
        return "No link needs to be built: the existing ones are enough.".to_owned();
    }
    format!("The plan is to {}.", enumeration(steps.into_iter().flatten()))
}

/// Their totals, each a table's last row, add up to the plan's cost.
pub fn tables(plan: &Plan, built: &Built) -> Vec<Table> {
    let [new, upgrades] = items(plan, built);
    let upgrades_note =
        "An upgraded link is protected: it is taken never to fail by itself. The cost is that of the upgrade alone.";
    let tables = [
        link_table(plan, built, "Links to build", &new),
        Table { note: upgrades_note.to_owned(), ..link_table(plan, built, "Links to upgrade", &upgrades) },
        site_table(plan, built),
    ];
    tables.into_iter().filter(|table| table.rows.len() > 1).collect()
}

fn link_table(plan: &Plan, built: &Built, title: &str, items: &[Item]) -> Table {
    let (network, length_heading) = (&plan.problem.network, format!("Length, {}", unit(plan, built).0));
    let mut table = Table::new(title, ["From", "To", "Id", &length_heading, "Cost"], 3);
    let costs: Vec<f64> = items.iter().map(|item| item.2).collect();
    let amount = amounts(&costs);
    let decimals = if items.iter().any(|item| item.1.is_some_and(|length| length >= 10.0)) { 1 } else { 3 };
    let length = |length: Option<f64>| length.map(|own| grouped(&format!("{own:.decimals$}"))).unwrap_or_default();
    for &(link, own_length, cost) in items {
        let id = built.details.of(link).and_then(|detail| detail.id()).map(str::to_owned);
        let id = id.or((link.parallel > 0).then(|| format!("parallel link {}", link.parallel))).unwrap_or_default();
        table.rows.push(vec![network.label(link.u), network.label(link.v), id, length(own_length), amount(cost)]);
    }
    let total =
        ["Total".to_owned(), String::new(), String::new(), length(total_length(items)), amount(costs.iter().sum())];
    table.rows.push(total.to_vec());
    table.without_empty(&["Id", &length_heading], str::is_empty)
}

fn site_table(plan: &Plan, built: &Built) -> Table {
    let used = plan.design().nodes();
    let is_paid = |&v: &usize| built.nodes[v].cost > 0.0 && (built.nodes[v].terminal || used.binary_search(&v).is_ok());
    let (names, costs): (Vec<String>, Vec<f64>) =
        (0..built.nodes.len()).filter(is_paid).map(|v| (plan.problem.network.label(v), built.nodes[v].cost)).unzip();
    let (mut table, amount) = (Table::new("Sites and relay points to pay for", ["Place", "Cost"], 1), amounts(&costs));
    table.rows = names.into_iter().zip(&costs).map(|(name, &cost)| vec![name, amount(cost)]).collect();
    table.rows.push(vec!["Total".to_owned(), amount(costs.iter().sum())]);
    table
}
