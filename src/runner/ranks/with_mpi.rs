//! Messages between ranks. MPI appears in this file alone. No send or receive waits, since a peer may be frozen.

use std::collections::VecDeque;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use mpi::environment::Universe;
use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};

/// MPI counts are 32-bit, so a long message goes in pieces.
const PIECE_BYTES: usize = 1 << 24;
const LAST_PIECE: i32 = 0;
const MORE_PIECES: i32 = 1;
/// So that a poll takes no longer when many ranks are frozen.
const SENDS_TESTED_IN_A_POLL: usize = 8;

/// A request, and the buffer that MPI uses until it completes. An unfinished one is leaked, never freed.
struct Transfer<D: ?Sized + 'static, B>(ManuallyDrop<(Request<'static, D>, B)>);

impl<D: ?Sized, B> Transfer<D, B> {
    fn new(request: Request<'static, D>, buffer: B) -> Self {
        Self(ManuallyDrop::new((request, buffer)))
    }

    fn finish(self) -> std::result::Result<B, Self> {
        let (request, buffer) = ManuallyDrop::into_inner(self.0);
        match request.test() {
            Ok(_) => Ok(buffer),
            Err(request) => Err(Self::new(request, buffer)),
        }
    }
}

struct Piece {
    source: usize,
    is_last: bool,
    transfer: Transfer<[u8], Vec<u8>>,
}

pub struct Link {
    world: SimpleCommunicator,
    sending: VecDeque<Transfer<[u8], Arc<[u8]>>>,
    /// In the order of their arrival.
    receiving: Vec<Piece>,
    beginnings: FxHashMap<usize, Vec<u8>>,
    barrier: Option<Transfer<(), ()>>,
    /// Finalises MPI when dropped, which waits for the other ranks.
    _universe: Universe,
}

impl Link {
    pub fn open() -> Result<Option<Self>> {
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
            .ok_or_else(|| Error::Failed("MPI could not be initialised".to_owned()))?;
        Ok(Some(Self {
            world: universe.world(),
            sending: VecDeque::new(),
            receiving: Vec::new(),
            beginnings: FxHashMap::default(),
            barrier: None,
            _universe: universe,
        }))
    }

    /// The rank and the size.
    pub fn place(&self) -> (usize, usize) {
        (self.world.rank() as usize, self.world.size() as usize)
    }

    /// Waits for all ranks, which must each give as many bytes, and returns them end to end.
    pub fn share(&self, own: &[u8]) -> Vec<u8> {
        let mut all = vec![0u8; own.len() * self.place().1];
        self.world.all_gather_into(own, &mut all[..]);
        all
    }

    pub fn send(&mut self, to: usize, message: &Arc<[u8]>) {
        let last = message.len().saturating_sub(1) / PIECE_BYTES;
        for (number, piece) in message.chunks(PIECE_BYTES).enumerate() {
            // SAFETY: the transfer keeps the bytes alive until the request completes.
            let piece = unsafe { &*std::ptr::from_ref(piece) };
            let tag = if number == last { LAST_PIECE } else { MORE_PIECES };
            let request = self.world.process_at_rank(to as i32).immediate_send_with_tag(StaticScope, piece, tag);
            self.sending.extend(Transfer::new(request, Arc::clone(message)).finish().err());
        }
    }

    /// Whether a message is on its way, which moves only while its two ends poll.
    pub fn is_transferring(&self) -> bool {
        !self.sending.is_empty() || !self.receiving.is_empty()
    }

    /// A whole message and its sender. Those of one sender come in order.
    pub fn poll(&mut self) -> Option<(usize, Vec<u8>)> {
        for _ in 0..self.sending.len().min(SENDS_TESTED_IN_A_POLL) {
            let unfinished = self.sending.pop_front().and_then(|transfer| transfer.finish().err());
            self.sending.extend(unfinished);
        }
        loop {
            if let Some(message) = self.take_received() {
                return Some(message);
            }
            // Open MPI fetches a message in one probe, and reports it only in the next.
            let probe = || self.world.any_process().immediate_matched_probe();
            let (message, status) = probe().or_else(probe)?;
            let mut bytes = vec![0u8; status.count(u8::equivalent_datatype()) as usize];
            // SAFETY: the transfer keeps the bytes alive and untouched until the request completes.
            let buffer = unsafe { &mut *std::ptr::from_mut(&mut bytes[..]) };
            self.receiving.push(Piece {
                source: status.source_rank() as usize,
                is_last: status.tag() == LAST_PIECE,
                transfer: Transfer::new(message.immediate_matched_receive_into(StaticScope, buffer), bytes),
            });
        }
    }

    fn take_received(&mut self) -> Option<(usize, Vec<u8>)> {
        let mut whole = None;
        for piece in std::mem::take(&mut self.receiving) {
            if whole.is_some() || self.receiving.iter().any(|earlier| earlier.source == piece.source) {
                self.receiving.push(piece);
                continue;
            }
            match piece.transfer.finish() {
                Err(transfer) => self.receiving.push(Piece { transfer, ..piece }),
                Ok(mut bytes) => {
                    if let Some(mut beginning) = self.beginnings.remove(&piece.source) {
                        beginning.append(&mut bytes);
                        bytes = beginning;
                    }
                    if piece.is_last {
                        whole = Some((piece.source, bytes));
                    } else {
                        self.beginnings.insert(piece.source, bytes);
                    }
                }
            }
        }
        whole
    }

    /// Call it until it returns true, which it does once every rank has called it.
    pub fn have_all_arrived(&mut self) -> bool {
        let barrier = self.barrier.take().unwrap_or_else(|| Transfer::new(self.world.immediate_barrier(), ()));
        self.barrier = barrier.finish().err();
        self.barrier.is_none()
    }

    pub fn abort(&self, status: u8) {
        self.world.abort(i32::from(status));
    }
}
