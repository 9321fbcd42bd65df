//! A rank other than 0. It reports, and rank 0 answers at once. Neither ever sends out of turn, so
//! neither can block the other.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::frame::{decode, encode};
use super::pool::Pool;
use super::scheduler::Batch;
use super::tasks::Tasks;
use super::transport::World;
use crate::control::Control;
use crate::error::Result;

/// How often a rank with no free thread asks whether to stop.
const HEARTBEAT: Duration = Duration::from_millis(250);

/// The framed records follow it in the same message.
#[derive(Debug, Serialize, Deserialize)]
pub struct Report {
    pub free_threads: usize,
    pub is_idle: bool,
    /// Whether this rank got a signal.
    pub wants_to_stop: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Order {
    /// The work follows in a broadcast.
    Begin,
    Run(Vec<Batch>),
    /// Cancel the running tasks, and report again.
    Stop,
    Leave,
}

fn await_order(world: &World, longest_pause: Duration) -> Result<Order> {
    let mut pause = Duration::from_micros(20);
    loop {
        if let Some((_, bytes)) = world.poll() {
            return decode(&bytes);
        }
        std::thread::sleep(pause);
        pause = (pause * 3 / 2).min(longest_pause);
    }
}

pub fn work(world: &World, control: &Control) -> Result<()> {
    if !matches!(await_order(world, Duration::from_millis(5))?, Order::Begin) {
        return Ok(());
    }
    let mut bytes = Vec::new();
    world.broadcast(&mut bytes);
    let mut pool = Pool::new(Tasks::new(decode(&std::mem::take(&mut bytes))?, world.rank), control);
    // The more ranks, the less often each may ask in vain.
    let longest_wait = Duration::from_micros(200 * world.size as u64).clamp(Duration::from_millis(5), HEARTBEAT);
    let mut last_offer = Instant::now();
    loop {
        let report = Report { free_threads: pool.free(), is_idle: pool.busy == 0, wants_to_stop: control.cancelled() };
        world.send(0, &[encode(&report), bytes].concat());
        match await_order(world, Duration::from_millis(1))? {
            Order::Run(batches) if !batches.is_empty() => {
                last_offer = Instant::now();
                batches.into_iter().for_each(|batch| pool.start(batch));
            }
            Order::Stop => control.cancel.store(true, Relaxed),
            Order::Leave => return Ok(()),
            Order::Run(_) | Order::Begin => {}
        }
        let patience = if pool.free() > 0 {
            last_offer.elapsed().clamp(Duration::from_micros(500), longest_wait)
        } else {
            HEARTBEAT
        };
        bytes = pool.collect(patience).unwrap_or_default();
    }
}
