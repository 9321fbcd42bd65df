//! Computing without the GIL, while the calling thread answers Ctrl-C and reports progress.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;
use survnet::binding::on_own_threads;
use survnet::{Error, Progress, Watch};

use crate::errors::OrRaise;

const POLL: Duration = Duration::from_millis(50);
/// Work that takes longer to notice that it is cancelled is left to end by itself.
const GRACE: Duration = Duration::from_secs(1);

/// `report` is called with the iterations and the cost whenever they change.
pub fn compute<T: Send + 'static>(
    py: Python,
    threads: Option<usize>,
    report: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Watch) -> survnet::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (watch, (sender, mut receiver)) = (Watch::default(), channel());
    let own = watch.clone();
    let worker =
        std::thread::Builder::new().spawn(move || drop(sender.send(on_own_threads(threads, || work(&own)))))?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    let mut reported = Progress::default();
    let mut attend = || -> PyResult<()> {
        py.check_signals()?;
        if let Some(report) = report
            && std::mem::replace(&mut reported, watch.progress()) != reported
        {
            report.call1((reported.iterations, reported.cost))?;
        }
        Ok(())
    };
    let result = loop {
        let outcome = wait(POLL);
        if let Err(interruption) = attend() {
            watch.cancel();
            drop(wait(GRACE));
            return Err(interruption);
        }
        match outcome {
            Ok(result) => break result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break Err(Error::Failed("a bug in survnet ended the work".into())),
        }
    };
    // So that no thread is left when the caller forks.
    drop(worker.join());
    result.or_raise(py)
}
