//! How a program follows and cancels the library's work from another thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Control, Trace};
use crate::error::{Error, Result};

/// Follows and cancels the work on a problem from another thread; see [`crate::Problem::watched_by`]. Its clones are
/// the same watch.
#[derive(Debug, Clone, Default)]
pub struct Watch {
    cancel: Arc<AtomicBool>,
    search: Arc<Mutex<Search>>,
}

#[derive(Debug, Default)]
struct Search {
    iterations: usize,
    trace: Option<Arc<Trace>>,
}

/// How far a search has come.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Those that have ended.
    pub iterations: usize,
    /// Of the cheapest design so far, which the final check may still reject. Absent under a budget.
    pub cost: Option<f64>,
}

impl Watch {
    /// Makes the work under way, and all later work under this watch, fail with [`Error::Stopped`].
    pub fn cancel(&self) {
        self.cancel.store(true, Relaxed);
    }

    /// Of the search that began last.
    pub fn progress(&self) -> Progress {
        let search = self.search();
        Progress { iterations: search.iterations, cost: search.trace.as_ref().and_then(|trace| trace.least_cost()) }
    }

    fn search(&self) -> MutexGuard<'_, Search> {
        self.search.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn control(&self) -> Control {
        Control { cancel: Arc::clone(&self.cancel), ..Control::default() }
    }

    /// The control for a search that begins now.
    pub(crate) fn follow(&self, trace: Option<Trace>) -> Control {
        let trace = trace.map(Arc::new);
        *self.search() = Search { iterations: 0, trace: trace.clone() };
        self.control().recording(trace)
    }

    pub(crate) fn count_iteration(&self) {
        self.search().iterations += 1;
    }

    /// What cancelled work returns is not to be trusted, so it is dropped.
    pub(crate) fn unless_cancelled<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let is_wanted = || !self.cancel.load(Relaxed);
        let result = is_wanted().then(work).filter(|_| is_wanted());
        result.unwrap_or_else(|| Err(Error::Stopped("the work was cancelled".to_owned())))
    }
}
