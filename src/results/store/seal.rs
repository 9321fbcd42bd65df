//! A checksum of the whole file, after the end of its HDF5 data.
//!
//! HDF5 has none for text or for the index of chunks, and can crash on damage there. Its readers ignore the seal, and
//! its writers drop it, so a file that a user has edited is not taken for a damaged one.

use std::fs::{File, OpenOptions};
use std::io::{Read, Result, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;

/// The CRC-32 and the length of all before the seal come first.
const MARK: &[u8; 12] = b"survnet seal";
const BYTES: u64 = 24;

#[derive(Debug, PartialEq)]
pub enum Seal {
    Absent,
    Intact,
    Broken,
}

fn seal_of(file: &File, length: u64) -> Result<Vec<u8>> {
    let (mut content, mut hasher, mut buffer) = (file.take(length), crc32fast::Hasher::new(), vec![0; 1 << 20]);
    while let read @ 1.. = content.read(&mut buffer)? {
        hasher.update(&buffer[..read]);
    }
    Ok([&hasher.finalize().to_le_bytes()[..], &length.to_le_bytes(), MARK].concat())
}

pub fn append(path: &Path) -> Result<()> {
    let mut file = OpenOptions::new().read(true).append(true).open(path)?;
    file.write_all(&seal_of(&file, file.metadata()?.len())?)
}

pub fn check(file: &File) -> Result<Seal> {
    let Some(length) = file.metadata()?.len().checked_sub(BYTES) else { return Ok(Seal::Absent) };
    let mut stored = [0; BYTES as usize];
    file.read_exact_at(&mut stored, length)?;
    Ok(if !stored.ends_with(MARK) {
        Seal::Absent
    } else if seal_of(file, length)? == stored {
        Seal::Intact
    } else {
        Seal::Broken
    })
}
