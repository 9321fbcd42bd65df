//! Tells early that a key-path has no cheaper substitute. Most have none, and rerouting their pairs one by one can
//! take hundreds of searches to show it.
//!
//! In a complete graph a short pair keeps its other paths. So whatever the order of the pairs, the substitute must
//! buy at least the cheapest path that avoids those. If that is too dear for one pair, the attempt will fail.

use rustc_hash::FxHashMap;

use super::Rerouter;
use super::routes::Routes;
use crate::model::{Pair, pair};

const REMEMBERED: usize = 4;

/// The pairs that had to buy links in the last attempts, by the key-path's first two nodes. They change no result.
#[derive(Debug, Default)]
pub struct Obstacles(FxHashMap<Pair, [Option<Pair>; REMEMBERED]>);

impl Obstacles {
    pub fn remember(&mut self, key_path: &[usize], ends: Pair) {
        let known = self.0.entry((key_path[0], key_path[1])).or_default();
        let place = known.iter().position(|&own| own == Some(ends)).unwrap_or(REMEMBERED - 1);
        known[..=place].rotate_right(1);
        known[0] = Some(ends);
    }

    /// The remembered pairs, and the key-path's own ends.
    fn likely(&self, key_path: &[usize]) -> impl Iterator<Item = Pair> + use<> {
        let known = self.0.get(&(key_path[0], key_path[1])).copied().unwrap_or_default();
        let ends = Some(pair(key_path[0], key_path[key_path.len() - 1])).filter(|ends| !known.contains(&Some(*ends)));
        known.into_iter().flatten().chain(ends)
    }
}

/// Before the broken paths are taken away: whether a likely pair shows that a substitute costs `old_cost` or more.
pub fn is_hopeless_at_first(rerouter: &mut Rerouter, routes: &Routes, key_path: &[usize], old_cost: f64) -> bool {
    let dropped = pair(key_path[0], key_path[1]);
    rerouter.obstacles.likely(key_path).any(|ends| {
        let mut is_short = false;
        rerouter.router.clear_bans();
        for slot in rerouter.pairs.find(ends).map_or(0..0, |own| rerouter.pairs.slots(own)) {
            let path = &routes.arena[routes.slots[slot].places()];
            if path.windows(2).any(|link| pair(link[0].into(), link[1].into()) == dropped) {
                is_short = true;
            } else {
                rerouter.router.ban_path(path);
            }
        }
        is_short && is_too_dear(rerouter, key_path, ends, old_cost)
    })
}

/// The same, once some pairs have been rerouted.
pub fn is_hopeless_by_now(rerouter: &mut Rerouter, routes: &Routes, key_path: &[usize], old_cost: f64) -> bool {
    rerouter.obstacles.likely(key_path).any(|(u, v)| {
        rerouter.short.is_short.row(u)(v) && {
            rerouter.ban_own_paths(routes, rerouter.short.between(u, v));
            is_too_dear(rerouter, key_path, (u, v), old_cost)
        }
    })
}

/// A substitute must save a little, which leaves room for rounding here.
fn is_too_dear(rerouter: &mut Rerouter, key_path: &[usize], (from, to): Pair, old_cost: f64) -> bool {
    rerouter.router.ban_path(key_path);
    rerouter.router.route(&mut rerouter.design, from, to, old_cost - rerouter.spent).is_none()
}
