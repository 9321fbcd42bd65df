//! The computing process. Its standard input is a socket to its rank, which sends the plan and then batches.

use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::pool::Pool;
use super::wire;
use crate::error::{Error, Result};
use crate::runner::frame::decode;
use crate::runner::protocol::Report;
use crate::runner::stop::{STOP_SIGNALS, exit_now};
use crate::runner::tasks::Tasks;

/// The first argument of a computing process. Its rank and its threads follow.
pub const ROLE: &str = "--compute-for-rank";
const HEARTBEAT: Duration = Duration::from_secs(1);

/// Returns only if this process is no computing process.
pub fn serve_if_asked() {
    let mut words = crate::invocation::arguments().skip(1);
    if words.next().is_none_or(|word| word != ROLE) {
        return;
    }
    let mut number = || words.next()?.to_str()?.parse().ok();
    let (Some(rank), Some(threads), Ok(input)) = (number(), number(), std::io::stdin().as_fd().try_clone_to_owned())
    else {
        return;
    };
    let socket = UnixStream::from(input);
    let Ok(writer) = socket.local_addr().and_then(|_| socket.try_clone()).map(Mutex::new) else { return };
    defer_to_rank();
    let tell = Arc::new(move |report: Report| {
        if wire::send(&writer.lock().unwrap_or_else(PoisonError::into_inner), &report.to_bytes()).is_err() {
            exit_now(1);
        }
    });
    if let Err(error) = serve(&socket, rank, threads, tell.clone()) {
        tell(Report::Broken(error.to_string()));
    }
    exit_now(0)
}

/// The rank decides when to stop, and is the one to survive when the memory runs out.
fn defer_to_rank() {
    // SAFETY: these calls only set attributes of this process, and the name is a C string.
    unsafe {
        STOP_SIGNALS.into_iter().for_each(|signal| _ = libc::signal(signal, libc::SIG_IGN));
        #[cfg(target_os = "linux")]
        {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            libc::prctl(libc::PR_SET_NAME, c"survnet-compute".as_ptr());
        }
    }
    drop(std::fs::write("/proc/self/oom_score_adj", "1000"));
}

fn serve(socket: &UnixStream, rank: usize, threads: usize, tell: Arc<dyn Fn(Report) + Send + Sync>) -> Result<()> {
    let no_threads = |cause: &dyn std::error::Error| Error::Failed(format!("threads cannot be started: {cause}"));
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(16 << 20);
    builder.build_global().map_err(|cause| no_threads(&cause))?;
    let mut messages = wire::messages(socket);
    let Some(work) = messages.next().map(|bytes| decode(&bytes)) else { return Ok(()) };
    let pool = Pool::new(Tasks::new(work?, rank), Arc::clone(&tell));
    tell(Report::Alive);
    let beat = move || {
        loop {
            std::thread::sleep(HEARTBEAT);
            tell(Report::Alive);
        }
    };
    std::thread::Builder::new().stack_size(1 << 18).spawn(beat).map_err(|cause| no_threads(&cause))?;
    messages.try_for_each(|message| decode(&message).map(|assignment| pool.start(assignment)))?;
    pool.cancel();
    Ok(())
}
