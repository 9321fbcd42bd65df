//! The classic 3-opt (Lin, 1965): try every exchange of three links until none improves.

use crate::control::Control;
use crate::search::parts::TOLERANCE;

/// The clock is read once for so many choices of the second link.
const CLOCK_STEPS: usize = 16;

pub fn three_opt(ring: &mut [usize], cost: &impl Fn(usize, usize) -> f64, control: &Control) {
    let count = ring.len();
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for i in 0..count {
            for j in i + 1..count {
                if (j - i) % CLOCK_STEPS == 1 && control.should_stop() {
                    return;
                }
                for k in j + 1..count {
                    improved |= exchange(ring, [i, j, k], cost);
                }
            }
        }
    }
}

/// Drops the links after three places, and reconnects the two stretches between them in the best way.
#[inline]
fn exchange(ring: &mut [usize], [i, j, k]: [usize; 3], cost: &impl Fn(usize, usize) -> f64) -> bool {
    let (a, b, c, d, e, f) = (ring[i], ring[i + 1], ring[j], ring[j + 1], ring[k], ring[(k + 1) % ring.len()]);
    let mut best = ((cost(a, b) + cost(c, d) + cost(e, f)) * (1.0 - TOLERANCE), 0);
    for way in 1..8 {
        let first = if way & 1 == 0 { (b, c) } else { (c, b) };
        let second = if way & 2 == 0 { (d, e) } else { (e, d) };
        let (near, far) = if way & 4 == 0 { (first, second) } else { (second, first) };
        let length = cost(a, near.0) + cost(near.1, far.0) + cost(far.1, f);
        if length < best.0 {
            best = (length, way);
        }
    }
    let way = best.1;
    if way & 1 != 0 {
        ring[i + 1..=j].reverse();
    }
    if way & 2 != 0 {
        ring[j + 1..=k].reverse();
    }
    if way & 4 != 0 {
        ring[i + 1..=k].rotate_left(j - i);
    }
    way != 0
}
