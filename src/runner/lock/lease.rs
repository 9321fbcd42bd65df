//! A file beside the journal that names the run which holds it, and which that run keeps rewriting. It needs nothing
//! of a file system but exclusive creation, so it holds across nodes where the kernel's locks do not.

use std::fs::{self, File, OpenOptions};
use std::io::{ErrorKind, Read, Write};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::console::say;
use crate::runner::ranks::host_name;

const RENEWAL: Duration = Duration::from_secs(2);
/// A holder that does not renew for this long is taken to be gone. If it was only frozen, it finds the journal
/// replaced, and stops.
const EXPIRY: Duration = Duration::from_secs(15);
/// With `--no-lock`.
const SHORT_EXPIRY: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Holder {
    host: String,
    process: u32,
    /// Tells the process from a later one with its number.
    started: Option<String>,
    /// The boot and the namespace in which its number counts.
    system: Option<String>,
    /// Of this file, so that a copy of a running job's folder is not locked.
    inode: u64,
}

impl Holder {
    fn this_process(inode: u64) -> Self {
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok();
        let system = boot.zip(fs::read_link("/proc/self/ns/pid").ok());
        Self {
            host: host_name(),
            process: std::process::id(),
            started: start_of(std::process::id()),
            system: system.map(|(boot, namespace)| format!("{} {}", boot.trim(), namespace.display())),
            inode,
        }
    }

    fn of(text: &[u8]) -> Option<Self> {
        serde_json::from_slice(text.split(|&byte| byte == b'\n').next()?).ok()
    }

    /// `None` if it cannot be seen from here.
    fn holds(&self, path: &Path) -> Option<bool> {
        let own = Self::this_process(fs::metadata(path).ok()?.ino());
        (own.system.is_some() && (&own.host, &own.system) == (&self.host, &self.system))
            .then(|| own.inode == self.inode && start_of(self.process).is_some_and(|at| Some(at) == self.started))
    }
}

/// `None` for a process that has ended.
fn start_of(process: u32) -> Option<String> {
    let status = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = status.rsplit_once(')')?.1.split_whitespace();
    fields.next().filter(|&state| state != "Z").and(fields.nth(18)).map(str::to_owned)
}

#[derive(Debug)]
pub struct Lease {
    path: PathBuf,
    /// The file's first line. A count of renewals follows it.
    line: Vec<u8>,
    _keeps_renewing: Sender<()>,
}

pub enum Claim {
    /// No other run can be writing.
    Sole(Lease),
    /// From a run that may only be frozen.
    TakenOver(Lease),
    Held,
    /// The holder has just finished.
    Released,
}

fn lease_path(journal: &Path) -> PathBuf {
    journal.with_extension("lock")
}

/// Such as "process 12 on node3".
pub fn holder_name(journal: &Path) -> Option<String> {
    Holder::of(&fs::read(lease_path(journal)).ok()?).map(|own| format!("process {} on {}", own.process, own.host))
}

/// Without waiting, and so for another host by the file's age.
pub fn seems_held(journal: &Path) -> bool {
    let path = lease_path(journal);
    let is_fresh = || Some(fs::metadata(&path).ok()?.modified().ok()?.elapsed().unwrap_or_default() < EXPIRY);
    fs::read(&path).ok().and_then(|text| Holder::of(&text)?.holds(&path).or_else(is_fresh)).unwrap_or(false)
}

impl Lease {
    /// With `is_pushy`, it takes the lease from a frozen process of this host too, and waits less.
    pub fn claim(journal: &Path, is_pushy: bool) -> std::io::Result<Claim> {
        let path = lease_path(journal);
        match File::create_new(&path) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
            created => {
                let lease = Self::sign(&created?, &path);
                return lease.map(Claim::Sole).inspect_err(|_| drop(fs::remove_file(&path)));
            }
        }
        let first = match fs::read(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Claim::Released),
            text => text?,
        };
        let holder = Holder::of(&first);
        if holder.is_none() && !first.is_empty() && !first.starts_with(b"{\"host\"") {
            return Err(std::io::Error::other(format!("{} is in the way of its lock", path.display())));
        }
        match holder.and_then(|holder| holder.holds(&path)) {
            Some(false) => return Self::replace(&path).map(Claim::Sole),
            Some(true) if !is_pushy => return Ok(Claim::Held),
            _ => {}
        }
        let (since, expiry) = (Instant::now(), if is_pushy { SHORT_EXPIRY } else { EXPIRY });
        let name = holder_name(journal).unwrap_or_else(|| "another run".to_owned());
        say(format_args!("note: {name} locked this output; waiting up to {} s for a sign of life", expiry.as_secs()));
        while since.elapsed() < expiry {
            std::thread::sleep(Duration::from_millis(200));
            // The file's content and not its time, since the clocks of two hosts may differ.
            match fs::read(&path) {
                Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Claim::Released),
                Ok(text) if text != first => return Ok(Claim::Held),
                _ => {}
            }
        }
        Self::replace(&path).map(Claim::TakenOver)
    }

    /// By a rename, so that there is no moment at which a third run finds no lease.
    fn replace(path: &Path) -> std::io::Result<Self> {
        let file = super::file_beside(path)?;
        let lease = Self::sign(file.as_file(), path)?;
        file.persist(path)?;
        Ok(lease)
    }

    fn sign(mut file: &File, path: &Path) -> std::io::Result<Self> {
        let line = format!("{}\n", serde_json::json!(Holder::this_process(file.metadata()?.ino()))).into_bytes();
        file.write_all(&line)?;
        let (sender, ended) = channel();
        let lease = Self { path: path.to_owned(), line: line.clone(), _keeps_renewing: sender };
        let path = path.to_owned();
        std::thread::Builder::new().stack_size(1 << 18).spawn(move || {
            for count in (1u64..).take_while(|_| ended.recv_timeout(RENEWAL) == Err(RecvTimeoutError::Timeout)) {
                // Opened anew each time, since NFS shows other hosts a write only after the close.
                if let Some(file) = open_if_signed(&path, &line) {
                    drop(file.write_all_at(format!("{count}\n").as_bytes(), line.len() as u64));
                }
            }
        })?;
        Ok(lease)
    }
}

fn open_if_signed(path: &Path, line: &[u8]) -> Option<File> {
    let (mut file, mut start) = (OpenOptions::new().read(true).write(true).open(path).ok()?, vec![0; line.len()]);
    (file.read_exact(&mut start).is_ok() && start == line).then_some(file)
}

impl Drop for Lease {
    fn drop(&mut self) {
        if open_if_signed(&self.path, &self.line).is_some() {
            drop(fs::remove_file(&self.path));
        }
    }
}
