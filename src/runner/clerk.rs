//! Journals results on a thread of its own, so that a slow disk does not stall the dispatch.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use super::deaths::Note;
use super::ledger::Ledger;
use super::progress::Progress;
use super::ranks::Errand;
use crate::error::Result;

/// What a dead node can lose. A killed process loses only what the disk had not yet taken.
const SYNC_EVERY: Duration = Duration::from_secs(5);
/// With more than this waiting for the disk, no new tasks go out.
const MOST_WAITING_BYTES: usize = 256 << 20;
const MOST_IN_A_WRITE: usize = 16 << 20;

enum Item {
    Frames(Vec<u8>),
    Note(Note),
}

pub struct Clerk {
    results: Sender<Item>,
    waiting_bytes: Arc<AtomicUsize>,
    errand: Errand<Ledger>,
}

impl Clerk {
    pub fn start(ledger: Ledger, threads: usize) -> Result<Self> {
        let ((results, inbox), waiting_bytes) = (channel(), Arc::<AtomicUsize>::default());
        let counter = Arc::clone(&waiting_bytes);
        let errand = Errand::start(move || keep_journal(ledger, threads, &inbox, &counter))?;
        Ok(Self { results, waiting_bytes, errand })
    }

    pub fn record(&self, frames: Vec<u8>) {
        self.waiting_bytes.fetch_add(frames.len(), Relaxed);
        drop(self.results.send(Item::Frames(frames)));
    }

    pub fn note(&self, note: Option<Note>) {
        note.into_iter().for_each(|note| drop(self.results.send(Item::Note(note))));
    }

    pub fn is_overloaded(&self) -> bool {
        self.waiting_bytes.load(Relaxed) > MOST_WAITING_BYTES
    }

    /// Whether the thread has ended, and so dropped its counter. `finish` then gives the cause.
    pub fn has_failed(&self) -> bool {
        Arc::strong_count(&self.waiting_bytes) == 1
    }

    /// The errand ends once everything is written.
    pub fn finish(self) -> Errand<Ledger> {
        self.errand
    }
}

fn keep_journal(mut ledger: Ledger, threads: usize, inbox: &Receiver<Item>, waiting: &AtomicUsize) -> Result<Ledger> {
    let (mut progress, mut synced) = (Progress::new(&ledger, threads), Instant::now());
    loop {
        progress.update(&ledger);
        let first = match inbox.recv_timeout(Duration::from_millis(100)) {
            Err(RecvTimeoutError::Disconnected) => return Ok(ledger),
            first => first.ok(),
        };
        // All that has piled up goes in one write, so the slower the disk, the fewer writes.
        let (mut frames, mut note) = (Vec::new(), None);
        for item in first.into_iter().chain(inbox.try_iter()) {
            match item {
                Item::Frames(more) => frames.extend(more),
                Item::Note(latest) => note = Some(latest),
            }
            if frames.len() > MOST_IN_A_WRITE {
                break;
            }
        }
        note.iter().for_each(Note::write);
        if !frames.is_empty() {
            ledger.record(&frames)?;
            waiting.fetch_sub(frames.len(), Relaxed);
        }
        if synced.elapsed() > SYNC_EVERY {
            ledger.journal.sync()?;
            synced = Instant::now();
        }
    }
}
