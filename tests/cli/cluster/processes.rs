//! Finding and watching the processes that a test started.
#![cfg_attr(not(feature = "mpi"), allow(dead_code))]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::support::*;

pub fn all_processes() -> impl Iterator<Item = u32> {
    std::fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok())
}

fn read(process: u32, name: &str) -> String {
    String::from_utf8_lossy(&std::fs::read(format!("/proc/{process}/{name}")).unwrap_or_default()).into_owned()
}

/// A number from the process's status, such as `PPid`.
pub fn status_field(process: u32, name: &str) -> Option<u32> {
    let status = read(process, "status");
    status.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().nth(1)?.parse().ok())
}

/// Waits until there is one.
fn descendant(ancestor: u32, is_it: impl Fn(u32) -> bool) -> u32 {
    let descends = |process| {
        std::iter::successors(Some(process), |&own| status_field(own, "PPid")).skip(1).any(|own| own == ancestor)
    };
    let mut found = None;
    wait_until(|| {
        found = all_processes().find(|&process| descends(process) && is_it(process));
        found.is_some()
    });
    found.unwrap()
}

pub fn process_of_rank(launcher: u32, rank: usize) -> u32 {
    let variables = ["OMPI_COMM_WORLD_RANK", "PMI_RANK"].map(|name| format!("{name}={rank}"));
    descendant(launcher, |process| {
        read(process, "comm") == "survnet\n"
            && read(process, "environ").split('\0').any(|own| variables.iter().any(|variable| variable == own))
    })
}

pub fn computing_process(rank: u32) -> u32 {
    descendant(rank, |process| read(process, "comm") == "survnet-compute\n")
}

pub fn is_root() -> bool {
    // SAFETY: it only reads the user's id.
    unsafe { libc::geteuid() == 0 }
}

/// Whether survnet is built with Open MPI. If not, the test is said to be skipped.
pub fn has_open_mpi() -> bool {
    let is_linked = Command::new("ldd").arg(SURVNET).run().stdout.contains("libopen-pal");
    if !is_linked {
        skip_without("a build with Open MPI");
    }
    is_linked
}

/// A command whose standard error goes to a file, so that a test can wait for a message.
pub struct Watched<'a> {
    folder: &'a Folder,
    child: Option<Child>,
    pub id: u32,
}

impl<'a> Watched<'a> {
    pub fn start(folder: &'a Folder, command: &mut Command) -> Self {
        let log = std::fs::File::create(folder.path("watched.log")).unwrap();
        let child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(log).spawn().unwrap();
        Self { folder, id: child.id(), child: Some(child) }
    }

    fn has_ended(&mut self) -> bool {
        self.child.as_mut().unwrap().try_wait().unwrap().is_some()
    }

    #[track_caller]
    pub fn await_message(&mut self, message: &str) {
        wait_until(|| self.has_ended() || self.folder.read("watched.log").contains(message));
        let log = self.folder.read("watched.log");
        assert!(log.contains(message), "no `{message}` in:\n{log}");
    }

    /// A hang ends as a failure.
    #[track_caller]
    pub fn finish(mut self) -> Ran {
        wait_until(|| self.has_ended());
        Ran { stderr: self.folder.read("watched.log"), ..finish(self.child.take().unwrap()) }
    }
}

impl Drop for Watched<'_> {
    fn drop(&mut self) {
        if self.child.is_some() && !self.has_ended() {
            signal(self.id, libc::SIGTERM);
        }
    }
}

/// A script of the tests' folder that sets something up, says "ready", and takes it down when its input closes.
pub struct Fixture(Child);

impl Fixture {
    pub fn start(command: &mut Command) -> Self {
        let mut fixture = Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let ready = BufReader::new(fixture.0.stdout.take().unwrap()).lines().next();
        assert_eq!(ready.unwrap().unwrap(), "ready");
        fixture
    }
}

impl Drop for Fixture {
    /// Waiting closes the script's input.
    fn drop(&mut self) {
        self.0.wait().unwrap();
    }
}
