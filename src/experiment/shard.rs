//! One of N disjoint parts of a plan.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
    const MOST: usize = 1_000_000;

    /// The shard's iterations of a case. They depend on the case's id and not on its place, so that a
    /// plan can grow without moving work between shards.
    pub fn iterations(self, case_id: u64, iterations: usize) -> std::iter::StepBy<std::ops::Range<usize>> {
        ((self.index + (case_id % self.count as u64) as usize) % self.count..iterations).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if index < count && count <= Self::MOST => Ok(Self { index, count }),
            _ => Err("expected I/N, where I counts from 0 and is less than N, such as 0/4".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}
