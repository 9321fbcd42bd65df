//! Cases that occur twice: the same search on the same problem, with the same seed.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Found, Source};
use crate::console::counted;
use crate::error::Result;

/// Repeats with the same results count once. Where the results differ, as between two builds, each
/// file's search is a search of its own. Returns a note if cases were dropped.
pub fn resolve_repeats(sources: &[Source], found: &mut Vec<Found>) -> Result<Option<String>> {
    let identity = |own: &Found| (own.search.clone(), own.problem, sources[own.source].case(own.case).master_seed());
    let mut groups: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    found.iter().enumerate().for_each(|(place, own)| groups.entry(identity(own)).or_default().push(place));
    let (mut fingerprints, mut ambiguous) = (FxHashMap::default(), FxHashSet::default());
    let mut copies = Vec::new();
    for group in groups.values().filter(|group| group.len() > 1) {
        let mut seen: Vec<(u64, usize)> = Vec::new();
        for &place in group {
            let Found { source, case, ref search, .. } = found[place];
            if let Entry::Vacant(vacant) = fingerprints.entry(source) {
                vacant.insert(sources[source].fingerprints()?);
            }
            let print = fingerprints[&source][case];
            match seen.iter().find(|earlier| earlier.0 == print) {
                Some(&(_, earlier)) => copies.push((place, earlier == source)),
                None if seen.iter().any(|earlier| earlier.1 != source) => drop(ambiguous.insert(search.clone())),
                None => {}
            }
            seen.push((print, source));
        }
    }
    // A search that is told apart by its file needs all of that file's cases.
    let copies = copies.into_iter().filter(|&(place, is_local)| is_local || !ambiguous.contains(&found[place].search));
    let dropped: FxHashSet<usize> = copies.map(|copy| copy.0).collect();
    *found = found.drain(..).enumerate().filter(|(place, _)| !dropped.contains(place)).map(|kept| kept.1).collect();
    for own in found.iter_mut().filter(|own| ambiguous.contains(&own.search)) {
        own.search = format!("{} ({})", own.search, sources[own.source].name);
    }
    Ok((!dropped.is_empty()).then(|| {
        format!(
            "Repeats count once: {} with the search, problem, seed and results of another.",
            counted(dropped.len(), "case")
        )
    }))
}
