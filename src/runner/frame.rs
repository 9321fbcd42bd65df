//! One record of the journal. Ranks send their results already framed, so rank 0 only appends them.
//!
//! All numbers are little-endian: a marker (4 bytes), the CRC-32 of the rest (4), the payload's length (4),
//! the kind plus 16 for each format version after the first (1), the case's id (8), the iteration (4), the block (4),
//! the rank (4), the seconds (4), and the payload. So one journal can hold records of several versions.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::results::stored::FORMAT_VERSION;

pub const MARKER: [u8; 4] = *b"\xf5SN\n";
pub const HEADER_BYTES: usize = 37;
/// The last byte of a `Searched` or `Block` payload. Raise it when a `SamplingPlan` or a `Tally` changes its
/// fields or its meaning: unfinished sampling of another version is then done again.
pub const SAMPLING_VERSION: u8 = 2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// The `Manifest`, as JSON. The last one counts. `block` is 1 if the run may replace whatever is at its output.
    Manifest,
    /// A `RunInfo`, as JSON. A later one with the same number in `block` replaces it.
    Start,
    /// A `DesignRecord` with its estimates.
    Finished,
    /// A `DesignRecord` and its `SamplingPlan`. `block` is the number of blocks.
    Searched,
    /// A `Tally` for each scenario.
    Block,
    /// A `Failure`.
    Failed,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Header {
    pub kind: Kind,
    pub version: u8,
    pub case_id: u64,
    pub iteration: u32,
    pub block: u32,
    pub rank: u32,
    pub seconds: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Frame {
    pub header: Header,
    pub payload: Vec<u8>,
}

impl Header {
    pub fn new(kind: Kind, case_id: u64, iteration: usize) -> Self {
        Self {
            kind,
            version: FORMAT_VERSION as u8,
            case_id,
            iteration: iteration as u32,
            block: 0,
            rank: 0,
            seconds: 0.0,
        }
    }

    pub fn frame(self, payload: &[u8]) -> Vec<u8> {
        let ending: &[u8] = if matches!(self.kind, Kind::Searched | Kind::Block) { &[SAMPLING_VERSION] } else { &[] };
        let fields: [&[u8]; 11] = [
            &MARKER,
            &[0; 4],
            &((payload.len() + ending.len()) as u32).to_le_bytes(),
            &[self.kind as u8 + 16 * (self.version - 1)],
            &self.case_id.to_le_bytes(),
            &self.iteration.to_le_bytes(),
            &self.block.to_le_bytes(),
            &self.rank.to_le_bytes(),
            &self.seconds.to_le_bytes(),
            payload,
            ending,
        ];
        let mut bytes = fields.concat();
        let checksum = crc32fast::hash(&bytes[8..]);
        bytes[4..8].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    pub fn frame_value(self, value: &impl Serialize) -> Vec<u8> {
        self.frame(&encode(value))
    }

    /// The header at the start of `bytes`, and the length of its whole frame.
    pub fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let size = frame_size(bytes)?;
        let version = Some(1 + bytes[12] / 16).filter(|&version| u32::from(version) <= FORMAT_VERSION)?;
        let word = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        let kind = *[Kind::Manifest, Kind::Start, Kind::Finished, Kind::Searched, Kind::Block, Kind::Failed]
            .get(usize::from(bytes[12] % 16))?;
        let case_id = u64::from(word(13)) | u64::from(word(17)) << 32;
        Some((
            Self {
                kind,
                version,
                case_id,
                iteration: word(21),
                block: word(25),
                rank: word(29),
                seconds: f32::from_bits(word(33)),
            },
            size,
        ))
    }
}

/// Of the frame that starts here, whatever its version.
pub fn frame_size(bytes: &[u8]) -> Option<usize> {
    let bytes = bytes.first_chunk::<HEADER_BYTES>().filter(|bytes| bytes.starts_with(&MARKER))?;
    Some(HEADER_BYTES + u32::from_le_bytes([bytes[8], bytes[9], bytes[10], bytes[11]]) as usize)
}

/// For a whole frame.
pub fn is_intact(bytes: &[u8]) -> bool {
    bytes[4..8] == crc32fast::hash(&bytes[8..]).to_le_bytes()
}

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    // Only maps and sequences of unknown length can fail, and no message has one.
    postcard::to_stdvec(value).unwrap_or_default()
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|cause| {
        Error::Failed(format!("a record cannot be decoded ({cause}); are all ranks the same version of survnet?"))
    })
}
