//! A node that a point does not touch fits on either side of a cut. Beside its nearest neighbour, it closes the cheap
//! ways around.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::columns::DesignColumns;

/// For each node, itself if the point touches it, and else the nearest one that it does. With `in_clusters`, a node
/// follows an untouched neighbour that is nearer, as in Prim's algorithm. O(m log n).
pub fn anchors(columns: &DesignColumns, point: &[f64], in_clusters: bool) -> Vec<usize> {
    let count = columns.incident.len();
    let mut is_placed: Vec<bool> = (0..count)
        .map(|v| columns.used[v].is_none() || columns.incident[v].iter().any(|&link| point[link] > 1e-9))
        .collect();
    let neighbours = |v: usize| {
        let links = columns.incident[v].iter().map(|&link| &columns.links[link]);
        links.map(move |link| (link.cost.to_bits(), link.u + link.v - v))
    };
    let nearest = |v: usize| if is_placed[v] { None } else { neighbours(v).filter(|own| is_placed[own.1]).min() };
    let mut best: Vec<(u64, usize)> = (0..count).map(|v| nearest(v).unwrap_or((u64::MAX, v))).collect();
    let waiting = (0..count).filter(|&v| in_clusters && best[v].1 != v);
    let mut waiting: BinaryHeap<_> = waiting.map(|v| Reverse((best[v], v))).collect();
    while let Some(Reverse(((_, anchor), v))) = waiting.pop() {
        if std::mem::replace(&mut is_placed[v], true) {
            continue;
        }
        for (cost, other) in neighbours(v) {
            if !is_placed[other] && (cost, anchor) < best[other] {
                best[other] = (cost, anchor);
                waiting.push(Reverse((best[other], other)));
            }
        }
    }
    best.into_iter().map(|own| own.1).collect()
}
