//! Which sheet of a workbook holds which table. Each is read as CSV is.

use std::rc::Rc;

use super::sheets::HIDDEN;
use super::spreadsheet;
use super::table::roles::{KINDS, LINKS, PATHS, REQUIREMENTS, RISKS, SITES};
use super::table::{Choices, Kind, Table, Tables, normalise};
use super::text::quoted_list;
use crate::console::excerpt;
use crate::error::{Error, Result};

#[derive(Debug)]
struct Sheet {
    name: String,
    /// Each row on the line of its number.
    text: Rc<String>,
}

/// The sheets that are not empty.
#[derive(Debug)]
pub struct Workbook(Vec<Sheet>);

impl Workbook {
    /// From each sheet's name and text.
    pub fn new(sheets: Vec<(String, String)>) -> Self {
        Self(sheets.into_iter().map(|(name, text)| Sheet { name, text: Rc::new(text) }).collect())
    }

    fn named(&self, kind: &Kind) -> Option<&Sheet> {
        self.0.iter().find(|sheet| sheet.is_named_for(kind))
    }

    /// The sheet that is named for a kind of table, or else the first that has its columns.
    pub fn table(&self, kind: &'static Kind, choices: &Choices) -> Result<Option<Table>> {
        let read =
            |sheet: &Sheet| sheet.read(|text| spreadsheet::read_as(text, kind, choices).map(|table| sheet.own(table)));
        match self.named(kind) {
            Some(sheet) => read(sheet).map(Some),
            None => Ok(self.0.iter().filter(|sheet| !sheet.is_named()).find_map(|sheet| read(sheet).ok())),
        }
    }

    /// Sheets are known by their names, and the others by their columns.
    pub fn tables(&self, choices: &Choices) -> Result<Tables> {
        let mut all = Tables { offers_pairs: true, ..Tables::default() };
        let (mut unused, mut first_fault) = (Vec::new(), None);
        let (named, others): (Vec<&Sheet>, Vec<&Sheet>) =
            self.0.iter().partition(|sheet| sheet.is_named() && !sheet.name.ends_with(HIDDEN));
        for sheet in named.into_iter().chain(others) {
            let mut own = match sheet.read(|text| sheet.tables(text, choices)) {
                Ok(own) => own,
                Err(fault) if sheet.is_named() => return Err(fault),
                Err(fault) => {
                    first_fault.get_or_insert(fault);
                    Tables::default()
                }
            };
            let mut is_used = sheet.is_named_for(RISKS);
            let places = [&mut all.links, &mut all.sites, &mut all.requirements];
            for (place, table) in places.into_iter().zip([own.links.take(), own.sites.take(), own.requirements.take()])
            {
                if place.is_none() && table.is_some() {
                    (*place, is_used) = (table.map(|table| sheet.own(table)), true);
                }
            }
            match is_used {
                true => all.notes.extend(own.notes.iter().map(|note| format!("{}: {note}", sheet.place()))),
                false => unused.push(sheet.name.as_str()),
            }
        }
        if all.sites.is_none() && all.links.is_none() {
            return Err(first_fault.unwrap_or(Error::Input("no sheet lists sites or links".to_owned())));
        }
        all.notes.extend((!unused.is_empty()).then(|| format!("these sheets are not used: {}", quoted_list(&unused))));
        Ok(all)
    }
}

impl Sheet {
    fn is_named_for(&self, kind: &Kind) -> bool {
        let name = normalise(&self.name);
        kind.sheets.iter().any(|plural| *plural == name || plural.strip_suffix('s') == Some(&name))
    }

    fn is_named(&self) -> bool {
        KINDS.iter().any(|kind| self.is_named_for(kind))
    }

    fn place(&self) -> String {
        format!("sheet `{}`", excerpt(&self.name))
    }

    fn own(&self, mut table: Table) -> Table {
        (table.place, table.unit) = (self.place(), "row");
        table
    }

    fn read<T>(&self, read: impl FnOnce(&Rc<String>) -> Result<T>) -> Result<T> {
        read(&self.text).map_err(|error| error.at(self.place()))
    }

    fn tables(&self, text: &Rc<String>, choices: &Choices) -> Result<Tables> {
        if self.is_named_for(SITES) {
            return Ok(Tables { sites: Some(spreadsheet::read_as(text, SITES, choices)?), ..Tables::default() });
        }
        if self.is_named_for(RISKS) {
            let notes = vec!["it counts only where --risks names this file".to_owned()];
            return Ok(Tables { notes, ..Tables::default() });
        }
        if self.is_named_for(LINKS) {
            return spreadsheet::read_links(text, choices);
        }
        let pairs = spreadsheet::read_as(text, REQUIREMENTS, choices);
        // `value` and `r` could be a link's as well.
        let is_plain = |table: &Table| {
            let rows = table.glance(REQUIREMENTS, choices);
            rows.first_header(PATHS).is_some_and(|header| !["value", "r"].contains(&normalise(header).as_str()))
        };
        if self.is_named_for(REQUIREMENTS) || pairs.as_ref().is_ok_and(is_plain) {
            return Ok(Tables { requirements: Some(pairs?), ..Tables::default() });
        }
        spreadsheet::read(text, choices)
    }
}
