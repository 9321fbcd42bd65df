//! A planner's tables: sites, and optionally links and pair requirements.

use std::path::Path;

use super::Built;
use super::builder::{Builder, Repeats, offer_all_pairs};
use super::csv_table::{Table, text_cell};
use super::number::DecimalMark;
use super::record::*;
use crate::error::{Error, Result, refuse};
use crate::model::Instance;

#[derive(Debug, Clone, Copy)]
pub struct Sheet<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

/// The first sheet lists sites, or else links, whose ends are then the sites.
pub fn read(
    first: Sheet,
    links: Option<Sheet>,
    requirements: Option<Sheet>,
    mark: Option<DecimalMark>,
) -> Result<Instance> {
    let mut builder = Builder::default();
    let mut notes = Vec::new();
    let mut each =
        |sheet: Sheet, fields: &[Field], required: &[&[Field]], take: &mut dyn FnMut(&Record) -> Result<()>| {
            let in_file = |error: Error| error.at(sheet.path.display());
            let Some(table) = Table::find(sheet.text, fields, required) else {
                let names: Vec<String> = required
                    .iter()
                    .map(|group| group.iter().map(|field| format!("`{}`", field[0])).collect::<Vec<_>>().join(" or "))
                    .collect();
                return Err(in_file(Error::Input(format!(
                    "found no header row with a column {}",
                    names.join(" and a column ")
                ))));
            };
            let unused = table.unused_columns(fields);
            if !unused.is_empty() {
                notes.push(format!("{}: these columns are not used: {}", sheet.path.display(), unused.join(", ")));
            }
            table.for_each(fields, mark, take).map_err(in_file)
        };
    let link_ends: [&[Field]; 2] = [&[FROM], &[TO]];
    let only_links = links.is_none() && Table::find(first.text, LINK_FIELDS, &link_ends).is_some();
    if !only_links {
        each(first, NODE_FIELDS, &[&[ID, NAME]], &mut |record| builder.add_node(record))?;
    }
    if let Some(sheet) = links.or(only_links.then_some(first)) {
        each(sheet, LINK_FIELDS, &link_ends, &mut |record| {
            if only_links {
                builder.add_ends(record)?;
            }
            builder.add_link(record, Repeats::Same)
        })?;
    }
    if let Some(sheet) = requirements {
        each(sheet, DEMAND_FIELDS, &[&[FROM], &[TO], &[PATHS]], &mut |record| builder.add_demand(record))?;
    }
    let finish = || {
        let mut instance = builder.finish(true)?;
        let listed = instance.network.listed();
        if links.is_some() && listed.is_empty() {
            refuse!("its table of links has no rows");
        }
        if !only_links
            && listed.iter().all(|link| link.existing)
            && (links.is_none() || instance.network.nodes.iter().all(|node| node.position.is_some()))
        {
            offer_all_pairs(&mut instance.network)?;
        }
        Ok(instance)
    };
    let instance = finish().map_err(|error| error.at(first.path.display()))?;
    notes.extend(instance.notes.iter().map(|note| format!("{}: {note}", first.path.display())));
    Ok(Instance { notes, ..instance })
}

pub fn write(built: &Built) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let yes_no = |flag: bool| if flag { "yes" } else { "no" };
    let header =
        ["from", "to", "cost", "reliability", "strands", "existing", "reliable", "upgraded"].map(str::to_owned);
    let rows = built.links.iter().map(|link| {
        let [from, to] = [link.u, link.v].map(|end| text_cell(&built.nodes[end].id).into_owned());
        let [existing, reliable, upgraded] =
            [link.existing, link.reliable, built.is_upgraded(link)].map(|flag| yes_no(flag).to_owned());
        [
            from,
            to,
            link.cost.to_string(),
            link.reliability.to_string(),
            link.strands.to_string(),
            existing,
            reliable,
            upgraded,
        ]
    });
    // Writing to memory cannot fail.
    std::iter::once(header).chain(rows).for_each(|row| drop(writer.write_record(row)));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
