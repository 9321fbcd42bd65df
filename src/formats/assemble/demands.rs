//! The requirements: the sites' levels, and the pairs of a table.

use rustc_hash::FxHashMap;

use super::sites::Sites;
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::formats::table::Columns;
use crate::formats::table::roles::{FROM, PATHS, TO};
use crate::limits;
use crate::model::{Demand, Node, Pair, Requirements, pair};

/// With `fill_pairs`, marked terminals keep their level or the default for the pairs not listed.
pub fn read_demands(rows: Option<&Columns>, sites: &mut Sites, fill_pairs: bool) -> Result<Option<Requirements>> {
    let level = |(node, level): (&Node, &Option<usize>)| level.unwrap_or(if node.terminal { 2 } else { 0 });
    let levels = Requirements::Levels(sites.nodes.iter().zip(&sites.levels).map(level).collect());
    let Some(rows) = rows.filter(|rows| rows.row_count > 0) else {
        return Ok(sites.levels.iter().any(Option::is_some).then_some(levels));
    };
    let listed = listed_pairs(rows, sites, !fill_pairs)?;
    let mut demands: Vec<Demand> = listed.iter().map(|(&(u, v), &paths)| Demand::new(u, v, paths)).collect();
    for demand in demands.iter().filter(|demand| demand.paths > 0) {
        (sites.nodes[demand.u].terminal, sites.nodes[demand.v].terminal) = (true, true);
    }
    if fill_pairs {
        limits::at_most(levels.demand_count(), limits::PAIRS, "pairs with a requirement of their own")
            .map_err(|error| rows.table.at(error))?;
        demands.extend(levels.demands().into_iter().filter(|demand| !listed.contains_key(&demand.ends())));
    }
    Ok(Some(Requirements::from_pairs(demands, sites.nodes.len())))
}

fn listed_pairs(rows: &Columns, sites: &Sites, is_own_file: bool) -> Result<FxHashMap<Pair, usize>> {
    let mut listed = FxHashMap::default();
    rows.for_each(|row| {
        let end = |role| sites.find(row, row.required(role)?, is_own_file);
        let (u, v) = pair(end(FROM)?, end(TO)?);
        let Some(paths) = row.count(PATHS)? else { refuse!("`paths` is missing") };
        limits::at_most(paths, limits::PATHS_PER_PAIR, "paths")?;
        if paths > 0 && u == v {
            refuse!("node `{}` needs paths to itself", excerpt(&sites.nodes[u].id));
        }
        if let Some(&end) = [u, v].iter().find(|&&end| paths > 0 && sites.marks_terminals && !sites.nodes[end].terminal)
        {
            refuse!("node `{}` has a requirement, but is not a terminal", excerpt(&sites.nodes[end].id));
        }
        if listed.insert((u, v), paths).is_some_and(|earlier| earlier != paths) {
            refuse!("this pair is listed before, with another requirement");
        }
        Ok(())
    })?;
    Ok(listed)
}
