//! Which links a map marks as critical.

use crate::formats::Built;

/// The few links whose repair would gain the most. None if all gain about the same.
pub fn critical_links(built: &Built, importance: &[f64]) -> Vec<usize> {
    let gain = |index: usize| importance[index] * built.links[index].failure();
    let mut ranked: Vec<usize> = (0..importance.len()).collect();
    ranked.sort_by(|&a, &b| gain(b).total_cmp(&gain(a)));
    let floor = ranked.get((ranked.len() / 8).clamp(3, 15)).map_or(0.0, |&next| gain(next));
    let least = ranked.last().map_or(0.0, |&last| gain(last));
    let above: Vec<usize> = ranked.iter().copied().filter(|&index| gain(index) > floor * 1.0001).collect();
    // Links in series tie, and are marked together.
    if above.is_empty() {
        ranked.into_iter().filter(|&index| gain(index) > floor * 0.9999 && gain(index) > least * 1.0001).collect()
    } else {
        above
    }
}
