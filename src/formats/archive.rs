//! Zip archives, which hold workbooks and KMZ. Nothing is unpacked to the disk.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::error::{Error, Result, refuse};
use crate::limits;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    pub names: Vec<String>,
}

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(cause: impl Display) -> Error {
    Error::Input(format!("the archive cannot be unpacked: {cause}"))
}

impl<'a> Archive<'a> {
    /// Unpacks everything once and keeps nothing, since the sizes that an archive states may be false.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut room = limits::UNPACKED_BYTES;
        for index in 0..zip.len() {
            let entry = zip.by_index(index).map_err(damaged)?;
            let size = match entry.size() {
                stated if stated > room => stated,
                _ => std::io::copy(&mut entry.take(room + 1), &mut std::io::sink()).map_err(damaged)?,
            };
            if size > room {
                refuse!("the archive unpacks to more than the limit of {} MB", limits::UNPACKED_BYTES >> 20);
            }
            room -= size;
        }
        let names = zip.file_names().flatten().map(Into::into).collect();
        Ok(Self { zip, names })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    pub fn entry(&mut self, name: &str) -> Result<impl Read> {
        self.zip.by_name(name).map_err(damaged)
    }

    pub fn read(&mut self, name: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.entry(name)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}
