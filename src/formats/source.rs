//! One input file, opened as far as its format, and then read into tables.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::archive::{Archive, is_archive};
use super::detect::{Format, UNKNOWN, detect};
use super::memory::Memory;
use super::table::roles::{LINKS, SITES};
use super::table::{Choices, Kind, Table, Tables};
use super::text::{decode, open, read_bytes};
use super::workbook::Workbook;
use super::{
    InputOptions, census, extension_of, gexf, gml, graphml, json_network, kml, network_design, sheets, spreadsheet,
};
use crate::error::{Result, refuse};
use crate::limits;

#[derive(Debug)]
pub enum Content {
    Text(Format, String),
    Workbook(Workbook),
    Memory(Arc<Memory>),
}

#[derive(Debug)]
pub struct Source {
    /// As messages name it.
    pub file: String,
    pub content: Content,
    pub notes: Vec<String>,
}

impl Source {
    pub fn open(path: &Path, input: &InputOptions) -> Result<Self> {
        if let Some(memory) = input.memory.at(path) {
            return Ok(Self { file: path.display().to_string(), content: Content::Memory(memory), notes: Vec::new() });
        }
        let read = || {
            let large = census::SMALL_BYTES..=limits::FILE_BYTES;
            if std::fs::metadata(path).is_ok_and(|file| file.is_file() && large.contains(&file.len())) {
                census::check(path, open(path)?)?;
            }
            read_bytes(path, limits::FILE_BYTES)
        };
        Self::of(path, read().map_err(|error| error.at(path.display()))?, input)
    }

    pub fn of(path: &Path, bytes: Vec<u8>, input: &InputOptions) -> Result<Self> {
        let file = path.display().to_string();
        let (content, note) = content(path, bytes, input).map_err(|error| error.at(&file))?;
        Ok(Self { notes: note.map(|note| format!("{file}: {note}")).into_iter().collect(), file, content })
    }

    /// With `only`, a table in text is taken for one of that kind. Other formats say themselves what they hold.
    pub fn tables(self, only: Option<&'static Kind>, choices: &Choices) -> Result<Tables> {
        let mut tables = match self.content {
            Content::Workbook(book) => book.tables(choices),
            Content::Memory(memory) => Ok(memory.tables()),
            Content::Text(Format::Table, text) => match only {
                None => spreadsheet::read(&Rc::new(text), choices),
                Some(kind) if kind == LINKS => spreadsheet::read_links(&Rc::new(text), choices),
                Some(_) => spreadsheet::read_as(&Rc::new(text), SITES, choices).map(|sites| Tables {
                    sites: Some(sites),
                    offers_pairs: true,
                    ..Tables::default()
                }),
            },
            Content::Text(Format::NetworkDesign, text) => network_design::read(&text),
            Content::Text(Format::GraphMl, text) => graphml::read(&text),
            Content::Text(Format::Gexf, text) => gexf::read(&text),
            Content::Text(Format::Gml, text) => gml::read(&text),
            Content::Text(Format::Kml, text) => kml::read(&text),
            Content::Text(Format::Json, text) => json_network::read(text),
            Content::Text(Format::Tsplib | Format::Stp, _) => {
                refuse!("{}: a TSPLIB or STP file is a whole instance, and takes no other table", self.file)
            }
        }
        .map_err(|error| error.at(&self.file))?;
        tables.each().for_each(|table| place(table, &self.file));
        tables.notes = tables.notes.iter().map(|note| format!("{}: {note}", self.file)).chain(self.notes).collect();
        Ok(tables)
    }

    /// A table of any kind, from CSV or from a workbook's sheet, and the notes on its file.
    pub fn table(self, kind: &'static Kind, choices: &Choices) -> Result<(Table, Vec<String>)> {
        let found = match self.content {
            Content::Workbook(book) => book.table(kind, choices),
            Content::Memory(memory) => Ok(memory.table(kind)),
            Content::Text(Format::Table, text) => spreadsheet::read_as(&Rc::new(text), kind, choices).map(Some),
            Content::Text(..) => refuse!("{}: {} must be CSV, or a sheet of a workbook", self.file, kind.name),
        };
        let Some(mut table) = found.map_err(|error| error.at(&self.file))? else {
            refuse!("{}: no sheet lists {}, which need {}", self.file, kind.name, kind.needed())
        };
        place(&mut table, &self.file);
        Ok((table, self.notes))
    }
}

fn place(table: &mut Table, file: &str) {
    table.place = if table.place.is_empty() { file.to_owned() } else { format!("{file}: {}", table.place) };
}

fn content(path: &Path, mut bytes: Vec<u8>, input: &InputOptions) -> Result<(Content, Option<String>)> {
    let mut notes = Vec::new();
    if is_archive(&bytes) {
        let mut archive = Archive::open(&bytes)?;
        if let Some(sheets) = sheets::read(&bytes, &mut archive, input.decimal_mark)? {
            return Ok((Content::Workbook(Workbook::new(sheets)), None));
        }
        let maps: Vec<String> =
            archive.names.iter().filter(|name| extension_of(name.as_ref()) == "kml").cloned().collect();
        let Some(map) = maps.iter().find(|name| *name == "doc.kml").or(maps.first()) else {
            refuse!("{UNKNOWN}, but this is an archive that is neither a workbook nor KMZ")
        };
        notes.extend((maps.len() > 1).then(|| format!("of its {} KML files, only `{map}` is read", maps.len())));
        census::check(map.as_ref(), archive.entry(map)?)?;
        let unpacked = archive.read(map)?;
        bytes = unpacked;
    }
    let text = decode(bytes, input.encoding.as_deref())?;
    notes.extend(text.note);
    Ok((Content::Text(detect(path, &text.content)?, text.content), (!notes.is_empty()).then(|| notes.join("; "))))
}
