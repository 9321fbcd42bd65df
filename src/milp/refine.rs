//! Where an optimum must buy something huge, small differences hide within its precision. So the huge part is held
//! at its cost, and the rest is solved again at its own scale. This only ever makes the design cheaper.

use super::columns::DesignColumns;
use super::linear::{LinearModel, Sense, ones};
use super::precision::has_whole_costs;
use super::{PRECISION, Proof};
use crate::error::Result;
use crate::model::Design;

/// A column is huge from this share of the design's cost on.
const HUGE: f64 = 1e-4;
/// Under this share, the differences between columns start to escape a proof.
const TINY: f64 = 1e-6;

/// `design` is already proven optimal, so a search that fails or is stopped takes nothing away.
pub fn refine(
    columns: &DesignColumns,
    mut model: LinearModel,
    mut design: Design,
    search: impl Fn(LinearModel, Option<Design>) -> Result<Proof>,
) -> Design {
    loop {
        let bought = columns.encode(&design);
        let cost_in = |model: &LinearModel| bought.iter().map(|&column| model.columns[column].cost).sum::<f64>();
        let total = cost_in(&model);
        let groups = huge_groups(&model, total);
        if total * PRECISION < 1.0 && has_whole_costs(&model, total) || !has_tiny_differences(&model, &groups, total) {
            return design;
        }
        // The members of a group may stand in for each other, and pay only what they cost over its cheapest.
        for members in groups {
            let count = members.iter().filter(|column| bought.contains(column)).count();
            let base = model.columns[members[0]].cost;
            members.iter().for_each(|&column| model.columns[column].cost -= base);
            match count {
                0 => members.into_iter().for_each(|column| model.columns[column].upper = 0.0),
                _ => model.add_row(ones(members), Sense::AtMost, count as f64),
            }
        }
        if cost_in(&model) > total / 2.0 {
            return design;
        }
        match search(model.clone(), Some(design.clone())) {
            Ok(Proof { design: Some(refined), .. }) => design = refined,
            _ => return design,
        }
    }
}

/// The open huge columns, in groups of nearly one cost, the cheapest first.
fn huge_groups(model: &LinearModel, total: f64) -> Vec<Vec<usize>> {
    let cost = |column: usize| model.columns[column].cost;
    let is_huge = |&column: &usize| model.columns[column].upper > 0.0 && cost(column) >= HUGE * total;
    let mut huge: Vec<usize> = (0..model.columns.len()).filter(is_huge).collect();
    huge.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for column in huge {
        match groups.last_mut().filter(|group| cost(column) - cost(group[0]) < TINY * total) {
            Some(group) => group.push(column),
            None => groups.push(vec![column]),
        }
    }
    groups
}

/// Whether a cost is tiny, or most huge ones are nearly alike. Among many costs, a few always are by chance.
fn has_tiny_differences(model: &LinearModel, groups: &[Vec<usize>], total: f64) -> bool {
    let steps = groups.iter().flat_map(|group| group.windows(2));
    let near_ties = steps.filter(|step| model.columns[step[0]].cost < model.columns[step[1]].cost).count();
    let is_tiny = |cost: f64| cost > 0.0 && cost < TINY * total;
    near_ties >= groups.len().max(1) || model.columns.iter().any(|column| column.upper > 0.0 && is_tiny(column.cost))
}
