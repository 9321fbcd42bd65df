//! Chained Lin-Kernighan for the travelling salesman problem (Martin, Otto and Felten, 1991).

use std::collections::VecDeque;

use crate::control::Control;
use crate::seed::{Draw, Rng};

pub const NEIGHBOURS: usize = 10;
/// How many first, second and third steps are tried. Deeper steps take only the best.
const BREADTH: [usize; 3] = [5, 3, 2];
const MAX_DEPTH: usize = 12;
/// In a longer tour, a kick stays within a stretch of `KICK_STRETCH` cities, so that its reversals are short.
const SHORT_TOUR: usize = 1000;
const KICK_STRETCH: usize = 100;

/// For each city, at most `NEIGHBOURS` others with their costs, nearest first.
pub type Near = Vec<Vec<(usize, f64)>>;

pub struct Tour<C> {
    cost: C,
    near: Near,
    pub order: Vec<usize>,
    place: Vec<usize>,
    pub length: f64,
    /// The reversals since the last accepted tour, as a first place and a count.
    reversals: Vec<(usize, usize)>,
    active: VecDeque<usize>,
    is_active: Vec<bool>,
    chain: Chain,
    least_gain: f64,
}

/// The steps that are being tried. They change the tour only if they gain, so a try costs nothing for its length.
///
/// Without the link from `base`, the tour is a path that ends there. Each step reverses the path's beginning.
#[derive(Default)]
struct Chain {
    base: usize,
    forward: bool,
    /// At each depth, the path as runs of the tour, each from one distance past `base` to another.
    runs: [[(u32, u32); MAX_DEPTH + 1]; MAX_DEPTH + 1],
    /// The steps that gain, the last one first: the path's first city, the one that it joins, and the new first one.
    steps: Vec<[usize; 3]>,
}

impl<C: Fn(usize, usize) -> f64> Tour<C> {
    /// Costs must be finite.
    pub fn new(order: Vec<usize>, near: Near, cost: C) -> Self {
        let (count, mut place) = (order.len(), vec![0; order.len()]);
        order.iter().enumerate().for_each(|(own, &city)| place[city] = own);
        let length: f64 = (0..count).map(|i| cost(order[i], order[(i + 1) % count])).sum();
        Self {
            cost,
            near,
            active: order.iter().copied().collect(),
            order,
            place,
            length,
            reversals: Vec::new(),
            is_active: vec![true; count],
            chain: Chain::default(),
            least_gain: 1e-12 * length,
        }
    }

    /// Descends, then kicks and descends `kicks` times. Ends on the best tour seen.
    pub fn optimise(&mut self, kicks: u64, rng: &mut Rng, control: &Control) {
        let count = self.order.len();
        self.descend(control);
        let mut best = (self.length, self.order.clone());
        for _ in (0..kicks).take_while(|kick| count >= 8 && (kick % 16 != 0 || !control.should_stop())) {
            control.reached(best.0);
            let before = self.length;
            self.reversals.clear();
            self.double_bridge(rng);
            self.descend(control);
            // A slightly longer tour is kept now and then, to get off a plateau.
            if self.length > before - 0.03 * best.0 / count as f64 * libm::log(1.0 - rng.unit()) {
                self.undo();
                self.length = before;
            } else if self.length < best.0 - self.least_gain {
                best.0 = self.length;
                best.1.clone_from(&self.order);
            }
        }
        (self.length, self.order) = best;
    }

    #[inline]
    fn step(&self, city: usize, forward: bool) -> usize {
        let (place, count) = (self.place[city], self.order.len());
        self.order[if forward {
            if place + 1 == count { 0 } else { place + 1 }
        } else if place == 0 {
            count - 1
        } else {
            place - 1
        }]
    }

    fn reverse(&mut self, first: usize, length: usize) {
        let count = self.order.len();
        let (mut a, mut b) = (first, (first + length + count - 1) % count);
        for _ in 0..length / 2 {
            self.order.swap(a, b);
            (self.place[self.order[a]], self.place[self.order[b]]) = (a, b);
            (a, b) = (if a + 1 == count { 0 } else { a + 1 }, if b == 0 { count - 1 } else { b - 1 });
        }
    }

    fn logged_reverse(&mut self, first: usize, length: usize) {
        self.reverse(first, length);
        self.reversals.push((first, length));
    }

    /// Reverses the stretch from one city forward to another, or the rest of the tour if that is shorter.
    fn flip(&mut self, from: usize, to: usize) {
        let count = self.order.len();
        let length = (self.place[to] + count - self.place[from]) % count + 1;
        if 2 * length <= count {
            self.logged_reverse(self.place[from], length)
        } else {
            self.logged_reverse((self.place[to] + 1) % count, count - length)
        }
    }

    fn undo(&mut self) {
        while let Some((first, length)) = self.reversals.pop() {
            self.reverse(first, length);
        }
    }

    fn activate(&mut self, city: usize) {
        if !std::mem::replace(&mut self.is_active[city], true) {
            self.active.push_back(city);
        }
    }

    fn descend(&mut self, control: &Control) {
        for turn in 1.. {
            let Some(base) = self.active.pop_front().filter(|_| turn % 256 != 0 || !control.should_stop()) else {
                break;
            };
            self.is_active[base] = false;
            for forward in [true, false] {
                let last = self.step(base, forward);
                (self.chain.base, self.chain.forward) = (base, forward);
                self.chain.runs[0][0] = (1, self.order.len() as u32);
                if let Some(gain) = self.extend(0, last, (self.cost)(base, last), self.least_gain) {
                    self.length -= gain;
                    self.apply_chain();
                    break;
                }
            }
        }
    }

    fn apply_chain(&mut self) {
        while let Some([last, joined, freed]) = self.chain.steps.pop() {
            if self.step(self.chain.base, true) == last {
                self.flip(last, freed)
            } else {
                self.flip(freed, last)
            }
            [last, joined, freed].into_iter().for_each(|city| self.activate(city));
        }
        self.activate(self.chain.base);
    }

    /// How far a city other than the chain's base lies past it.
    #[inline]
    fn distance_past_base(&self, city: usize) -> u32 {
        let (own, base) = (self.place[city], self.place[self.chain.base]);
        let (from, to) = if self.chain.forward { (base, own) } else { (own, base) };
        (if to > from { to - from } else { to + self.order.len() - from }) as u32
    }

    /// The path begins at `last`, with `gain` in hand. Returns a gain above `to_beat`, and leaves its steps in the chain.
    fn extend(&mut self, depth: usize, last: usize, gain: f64, to_beat: f64) -> Option<f64> {
        let (mut options, mut count, base) = ([(0.0, 0, 0, 0); NEIGHBOURS], 0, self.chain.base);
        for &(joined, cost) in self.near[last].iter().take_while(|near| gain - near.1 > 0.0) {
            let (at, runs) = (self.distance_past_base(joined), &self.chain.runs[depth][..=depth]);
            // The link before a run is one that the chain has added, which it may not drop again.
            let holds = |&(from, to): &(u32, u32)| from < at && at <= to || to <= at && at < from;
            let Some(run) = runs.iter().position(holds).filter(|_| joined != base) else { continue };
            let freed = self.step(joined, self.chain.forward == (at < runs[run].0));
            if freed != last {
                options[count] = (gain - cost + (self.cost)(joined, freed), joined, freed, run);
                count += 1;
            }
        }
        options[..count].sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        for &(open_gain, joined, freed, run) in options[..count].iter().take(BREADTH.get(depth).copied().unwrap_or(1)) {
            let (closed_gain, mut deeper) = (open_gain - (self.cost)(freed, base), None);
            if depth + 1 < MAX_DEPTH && self.near[freed].first().is_some_and(|near| near.1 < open_gain) {
                let (runs, at_freed, at_joined) =
                    (self.chain.runs[depth], self.distance_past_base(freed), self.distance_past_base(joined));
                let next = &mut self.chain.runs[depth + 1];
                (next[0], next[run + 1]) = ((at_freed, runs[run].0), (at_joined, runs[run].1));
                (0..run).for_each(|own| next[run - own] = (runs[own].1, runs[own].0));
                (run + 1..=depth).for_each(|own| next[own + 1] = runs[own]);
                deeper = self.extend(depth + 1, freed, open_gain, to_beat.max(closed_gain));
            }
            if let Some(gain) = deeper.or((closed_gain > to_beat).then_some(closed_gain)) {
                self.chain.steps.push([last, joined, freed]);
                return Some(gain);
            }
        }
        None
    }

    /// Four places: near each other, anywhere, or in one stretch.
    fn random_cuts(&self, rng: &mut Rng) -> Vec<usize> {
        let count = self.order.len();
        let (mut city, mut cuts) = (rng.below(count), Vec::with_capacity(4));
        let stretch = (count > SHORT_TOUR).then(|| rng.below(count - KICK_STRETCH));
        let anywhere = rng.chance(0.1);
        while cuts.len() < 4 {
            if let Some(first) = stretch {
                city = self.order[first + rng.below(KICK_STRETCH)];
            }
            for _ in (0..6).filter(|_| stretch.is_none()) {
                city = if anywhere || rng.chance(0.01) {
                    rng.below(count)
                } else {
                    rng.pick(&self.near[city]).map_or(city, |near| near.0)
                };
            }
            if !cuts.contains(&self.place[city]) {
                cuts.push(self.place[city]);
            }
        }
        cuts
    }

    /// Cuts four links, and puts the three stretches between them in reverse order.
    fn double_bridge(&mut self, rng: &mut Rng) {
        let (count, mut cuts) = (self.order.len(), self.random_cuts(rng));
        cuts.sort_unstable();
        let ends: Vec<(usize, usize)> =
            cuts.iter().map(|&cut| (self.order[cut], self.order[(cut + 1) % count])).collect();
        for (index, &(before, after)) in ends.iter().enumerate() {
            self.length += (self.cost)(before, ends[(index + 2) % 4].1) - (self.cost)(before, after);
            self.activate(before);
            self.activate(after);
        }
        cuts.windows(2).for_each(|stretch| self.logged_reverse(stretch[0] + 1, stretch[1] - stretch[0]));
        self.logged_reverse(cuts[0] + 1, cuts[3] - cuts[0]);
    }
}
