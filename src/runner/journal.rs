//! The append-only file of finished tasks. A kill can tear its last record, and nothing before it.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::frame::{Frame, HEADER_BYTES, Header, MARKER, is_intact};
use crate::error::{Error, Result, refuse};
use crate::formats::{folder_of, write_failure};

const MAGIC: &[u8] = b"survnet journal ";
/// The magic and the format's version.
const PREAMBLE: &[u8] = b"survnet journal 1\n";

#[derive(Debug)]
pub struct Journal {
    file: File,
    pub path: PathBuf,
    /// Where the last intact record ends.
    end: u64,
}

pub fn journal_path(output: &Path) -> PathBuf {
    let mut name = output.as_os_str().to_owned();
    name.push(".journal");
    name.into()
}

impl Journal {
    /// Opens or creates the journal, and holds its lock until it is dropped or the process dies.
    pub fn lock(path: PathBuf, needs_lock: bool) -> Result<Self> {
        // `status` takes the lock for an instant, and a run that has just ended may still hold it.
        for _ in 0..20 {
            let opened = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path);
            let file =
                opened.map_err(|cause| Error::Input(format!("{}: cannot be written: {cause}", path.display())))?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(50)),
                Err(TryLockError::Error(cause)) if needs_lock => {
                    refuse!(
                        "{}: this file system cannot lock files ({cause}); if no other run uses this output, pass --no-lock",
                        path.display()
                    )
                }
                // The run that held the lock may have finished and removed the file.
                _ if fs::metadata(&path).ok().map(|named| named.ino())
                    != file.metadata().ok().map(|held| held.ino()) => {}
                _ => return Ok(Self { file, path, end: 0 }),
            }
        }
        Err(Error::Failed(format!(
            "{}: another run is using this output; wait for it, or choose another --output",
            path.display()
        )))
    }

    /// A journal that vanishes with the process.
    pub fn scratch(beside: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(folder_of(beside)).map_err(|cause| write_failure(beside, cause))?;
        let mut journal = Self { file, path: beside.to_owned(), end: 0 };
        journal.clear()?;
        Ok(journal)
    }

    /// For reading only. Also tells whether a run holds the lock.
    pub fn inspect(path: PathBuf) -> Result<(Self, bool)> {
        let file =
            File::open(&path).map_err(|cause| Error::Input(format!("{}: cannot be read: {cause}", path.display())))?;
        let is_held = matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
        drop(file.unlock());
        Ok((Self { file, path, end: 0 }, is_held))
    }

    /// A second handle, for scanning while this one is borrowed.
    pub fn reader(&self) -> Result<Self> {
        Ok(Self {
            file: self.file.try_clone().map_err(|cause| self.unreadable(cause))?,
            path: self.path.clone(),
            end: 0,
        })
    }

    /// Appends after the last record that `reader` scanned.
    pub fn continue_from(&mut self, reader: &Self) {
        self.end = reader.end;
    }

    fn unreadable(&self, cause: impl std::fmt::Display) -> Error {
        Error::Failed(format!("{}: cannot be read: {cause}", self.path.display()))
    }

    pub fn len(&self) -> u64 {
        self.file.metadata().map_or(0, |metadata| metadata.len())
    }

    /// Visits each intact record with its offset. Damaged ones are passed over.
    pub fn scan(&mut self, mut visit: impl FnMut(Header, u64)) -> Result<()> {
        let mut start = [0; PREAMBLE.len()];
        let read = self.file.read_at(&mut start, 0).map_err(|cause| self.unreadable(cause))?;
        if start[..read] != PREAMBLE[..read] {
            let cause = if start.starts_with(MAGIC) {
                "a newer survnet wrote this journal; install that one"
            } else {
                "this is not a survnet journal; move it away"
            };
            refuse!("{}: {cause}", self.path.display());
        }
        let (length, mut reader, mut bytes) = (self.len(), BufReader::with_capacity(1 << 20, &self.file), Vec::new());
        let (mut offset, mut end) = (read as u64, read as u64);
        let mut scan = || -> std::io::Result<()> {
            reader.seek(SeekFrom::Start(offset))?;
            while offset + HEADER_BYTES as u64 <= length {
                bytes.resize(HEADER_BYTES, 0);
                reader.read_exact(&mut bytes)?;
                if let Some((header, size)) = Header::parse(&bytes).filter(|&(_, size)| offset + size as u64 <= length)
                {
                    bytes.resize(size, 0);
                    reader.read_exact(&mut bytes[HEADER_BYTES..])?;
                    if is_intact(&bytes) {
                        visit(header, offset);
                        offset += size as u64;
                        end = offset;
                        continue;
                    }
                }
                reader.seek_relative(1 - bytes.len() as i64)?;
                offset += reader.skip_until(MARKER[0])?.max(1) as u64;
                reader.seek_relative(-1)?;
            }
            Ok(())
        };
        // A run that starts over may shorten the file under a reader.
        scan().or_else(|cause| {
            if cause.kind() == std::io::ErrorKind::UnexpectedEof { Ok(()) } else { Err(self.unreadable(cause)) }
        })?;
        self.end = end;
        Ok(())
    }

    pub fn read(&self, offset: u64) -> Result<Frame> {
        let mut bytes = [0; HEADER_BYTES];
        self.file.read_exact_at(&mut bytes, offset).map_err(|cause| self.unreadable(cause))?;
        let (header, size) = Header::parse(&bytes).ok_or_else(|| self.unreadable("it changed while in use"))?;
        let mut payload = vec![0; size - HEADER_BYTES];
        self.file.read_exact_at(&mut payload, offset + HEADER_BYTES as u64).map_err(|cause| self.unreadable(cause))?;
        Ok(Frame { header, payload })
    }

    /// After `scan`: cuts off a torn record.
    pub fn trim(&mut self) -> Result<()> {
        self.file.set_len(self.end).map_err(|cause| write_failure(&self.path, cause))
    }

    pub fn clear(&mut self) -> Result<()> {
        self.end = 0;
        self.trim()?;
        self.append(PREAMBLE).map(drop)
    }

    /// Returns the offset at which the bytes start.
    pub fn append(&mut self, bytes: &[u8]) -> Result<u64> {
        self.file.write_all_at(bytes, self.end).map_err(|cause| write_failure(&self.path, cause))?;
        self.end += bytes.len() as u64;
        Ok(self.end - bytes.len() as u64)
    }

    /// A killed process loses nothing that it appended. This also guards against a dead node.
    pub fn sync(&self) -> Result<()> {
        self.file.sync_data().map_err(|cause| write_failure(&self.path, cause))
    }

    pub fn remove(self) {
        // A journal that stays only repeats what the results file holds.
        drop(fs::remove_file(&self.path));
    }
}
