//! Whether the processes that a launcher started are one run, or a task farm of separate runs.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};

/// What a process was asked to do, as hashes.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Intent {
    /// Its command line cannot be parsed.
    Unusable,
    Run {
        /// The arguments that must agree within a run.
        arguments: u64,
        /// Those that decide which file is written.
        target: u64,
        /// The folder that relative paths start from. Absent on a host that does not see the config.
        folder: Option<u64>,
    },
}

#[derive(Debug, PartialEq)]
pub enum Grouping {
    OneRun,
    Farm,
    /// The first rank whose command line cannot be parsed.
    Unusable(usize),
}

pub fn digest(value: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Intent {
    pub fn new(arguments: impl Hash, target: impl Hash, folder: Option<impl Hash>) -> Self {
        Self::Run { arguments: digest(arguments), target: digest(target), folder: folder.map(digest) }
    }
}

/// `intents` has one for each rank.
pub fn group(intents: &[Intent]) -> Result<Grouping> {
    let mut runs = Vec::new();
    for (rank, &intent) in intents.iter().enumerate() {
        let Intent::Run { arguments, target, folder } = intent else { return Ok(Grouping::Unusable(rank)) };
        runs.push((arguments, target, folder));
    }
    let (arguments, _, folder) = runs[0];
    let Some(odd) = runs.iter().position(|run| run.0 != arguments || run.2.is_some() && run.2 != folder) else {
        return Ok(Grouping::OneRun);
    };
    let mut writers = FxHashMap::default();
    for (rank, &(_, target, folder)) in runs.iter().enumerate() {
        if let Some(first) = writers.insert((target, folder), rank) {
            refuse!(
                "rank {odd} has other arguments or another working folder than rank 0, so the ranks are not one run; \
                 nor are they a task farm, since ranks {first} and {rank} would write the same file. Give all the same \
                 arguments, or each its own --shard or --output"
            );
        }
    }
    Ok(Grouping::Farm)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_are_one_run_only_if_all_agree() {
        let run = |arguments: u8, target: u8, folder: Option<u8>| Intent::new(arguments, target, folder);
        let first = run(0, 0, Some(0));
        assert_eq!(group(&[first, first, run(0, 0, None)]), Ok(Grouping::OneRun));
        assert_eq!(group(&[first, run(1, 1, Some(0)), run(0, 0, Some(1))]), Ok(Grouping::Farm));
        assert_eq!(group(&[first, Intent::Unusable, Intent::Unusable]), Ok(Grouping::Unusable(1)));
        assert!(group(&[first, run(1, 0, Some(0))]).is_err());
        assert!(group(&[first, run(1, 1, Some(0)), first]).unwrap_err().to_string().contains("ranks 0 and 2"));
    }
}
