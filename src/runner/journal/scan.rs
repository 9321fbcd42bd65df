//! Finds the intact records of a journal, wherever the damage lies.

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read, Result, Seek, SeekFrom};

use crate::runner::frame::{HEADER_BYTES, Header, MARKER, frame_size, is_intact};

#[derive(Debug, Default)]
pub struct Scan {
    pub records: usize,
    /// Those that only a later version understands.
    pub unknown: usize,
    /// Where the last intact record ends.
    pub end: u64,
    /// Where each stretch that holds no intact record begins, and its length. A torn last record is none.
    pub damage: Vec<(u64, u64)>,
}

/// Visits each intact record from `start` on, with its offset.
pub fn scan(file: &File, start: u64, mut visit: impl FnMut(Header, u64)) -> Result<Scan> {
    let length = file.metadata()?.len();
    let (mut reader, mut bytes) = (BufReader::with_capacity(1 << 20, file), Vec::new());
    let (mut found, mut offset, mut tail_is_torn) = (Scan { end: start.min(length), ..Scan::default() }, start, true);
    let mut walk = || -> Result<()> {
        reader.seek(SeekFrom::Start(offset))?;
        while offset + HEADER_BYTES as u64 <= length {
            bytes.resize(HEADER_BYTES, 0);
            reader.read_exact(&mut bytes)?;
            let size = frame_size(&bytes);
            let whole = size.filter(|&size| offset + size as u64 <= length);
            if let Some(size) = whole {
                bytes.resize(size, 0);
                reader.read_exact(&mut bytes[HEADER_BYTES..])?;
                if is_intact(&bytes) {
                    match Header::parse(&bytes) {
                        Some((header, _)) => visit(header, offset),
                        None => found.unknown += 1,
                    }
                    found.damage.extend((offset > found.end).then_some((found.end, offset - found.end)));
                    offset += size as u64;
                    (found.records, found.end, tail_is_torn) = (found.records + 1, offset, true);
                    continue;
                }
            }
            if offset == found.end {
                tail_is_torn = size.is_some() && whole.is_none();
            }
            reader.seek_relative(1 - bytes.len() as i64)?;
            offset += reader.skip_until(MARKER[0])?.max(1) as u64;
            reader.seek_relative(-1)?;
        }
        Ok(())
    };
    // A run that starts over may shorten the file under a reader.
    walk().or_else(|cause| if cause.kind() == ErrorKind::UnexpectedEof { Ok(()) } else { Err(cause) })?;
    found.damage.extend((!tail_is_torn).then_some((found.end, length - found.end)));
    Ok(found)
}
