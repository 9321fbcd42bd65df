//! What rank 0, the other ranks and their computing processes say to each other.

use serde::{Deserialize, Serialize};

use super::frame::encode;
use crate::error::{Error, Result};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Batch {
    Search {
        case: usize,
        iterations: Vec<usize>,
        /// The seconds that the case's searches have taken so far.
        spent: f64,
    },
    /// `searched` is the payload of the design's `Searched` record.
    Sample { case: usize, iteration: usize, searched: Vec<u8>, blocks: Vec<usize> },
}

impl Batch {
    pub fn case(&self) -> usize {
        let (Self::Search { case, .. } | Self::Sample { case, .. }) = *self;
        case
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Assignment {
    /// A batch keeps its id when it is handed out again, and only the first answer counts.
    pub id: u64,
    pub batch: Batch,
    /// Whether it is a case's second try, and so has the rank's memory to itself.
    pub is_trial: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Order {
    /// The encoded `Work` follows in the same message.
    Begin,
    Run(Assignment),
    /// The answer to a heartbeat.
    Alive,
    /// Cancel the running tasks, and answer with `Report::Stopped`.
    Stop,
    Leave,
    /// From a rank on another host, which does not hear rank 0 either.
    Doubt,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Report {
    Done {
        id: u64,
        /// Framed records. They follow the report as they are, since serde would copy them byte by byte.
        #[serde(skip)]
        frames: Vec<u8>,
    },
    /// The computing process died with these batches under way. `cause` continues "the process".
    Died {
        lost: Vec<u64>,
        cause: String,
    },
    /// The rank cannot compute at all.
    Broken(String),
    Alive,
    /// The rank got a signal, or its wall time is over.
    WantsToStop,
    Stopped,
}

impl Order {
    /// The order, and the bytes that follow it.
    pub fn parse(message: &[u8]) -> Result<(Self, &[u8])> {
        postcard::take_from_bytes(message).map_err(garbled)
    }
}

impl Report {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = encode(self);
        if let Self::Done { frames, .. } = self {
            bytes.extend_from_slice(frames);
        }
        bytes
    }

    /// A garbled message reads as `Broken`.
    pub fn parse(message: &[u8]) -> Self {
        match postcard::take_from_bytes(message) {
            Ok((Self::Done { id, .. }, frames)) => Self::Done { id, frames: frames.to_vec() },
            Ok((report, _)) => report,
            Err(cause) => Self::Broken(garbled(cause).to_string()),
        }
    }
}

fn garbled(cause: postcard::Error) -> Error {
    Error::Failed(format!("a message is garbled ({cause}); are all ranks the same version of survnet?"))
}
