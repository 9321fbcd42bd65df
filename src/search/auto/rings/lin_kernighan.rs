//! Chained Lin-Kernighan for the travelling salesman problem (Martin, Otto and Felten, 1991).

use crate::control::Control;
use crate::seed::{Draw, Rng};

const NEIGHBOURS: usize = 10;
/// How many first, second and third steps are tried. Deeper steps take only the best.
const BREADTH: [usize; 3] = [5, 3, 2];
const MAX_DEPTH: usize = 12;

pub struct Tour<C> {
    cost: C,
    near: Vec<Vec<(usize, f64)>>,
    pub order: Vec<usize>,
    place: Vec<usize>,
    pub length: f64,
    /// The reversals since the last accepted tour, as a first place and a count.
    reversals: Vec<(usize, usize)>,
    active: Vec<usize>,
    is_active: Vec<bool>,
    /// The links that the current chain has added, which it may not drop again.
    added: Vec<(usize, usize)>,
    least_gain: f64,
}

impl<C: Fn(usize, usize) -> f64> Tour<C> {
    /// A nearest-neighbour tour of cities `0..count`, from a random one. Costs must be finite.
    pub fn new(count: usize, cost: C, rng: &mut Rng) -> Self {
        let nearest = |u: usize| {
            let mut others: Vec<(usize, f64)> = (0..count).filter(|&v| v != u).map(|v| (v, cost(u, v))).collect();
            let key = |&(v, cost): &(usize, f64)| (cost.to_bits(), v);
            if others.len() > NEIGHBOURS {
                others.select_nth_unstable_by_key(NEIGHBOURS, key);
            }
            let mut kept = others[..others.len().min(NEIGHBOURS)].to_vec();
            kept.sort_unstable_by_key(key);
            kept
        };
        let near: Vec<Vec<(usize, f64)>> = (0..count).map(nearest).collect();
        let (mut order, mut place) = (Vec::with_capacity(count), vec![usize::MAX; count]);
        let mut next = Some(rng.below(count));
        while let Some(city) = next {
            place[city] = order.len();
            order.push(city);
            let is_open = |&v: &usize| place[v] == usize::MAX;
            next = near[city]
                .iter()
                .map(|near| near.0)
                .find(is_open)
                .or_else(|| (0..count).filter(is_open).min_by_key(|&v| cost(city, v).to_bits()));
        }
        let length: f64 = (0..count).map(|i| cost(order[i], order[(i + 1) % count])).sum();
        let (active, is_active) = (order.clone(), vec![true; count]);
        Self {
            cost,
            near,
            order,
            place,
            length,
            reversals: Vec::new(),
            active,
            is_active,
            added: Vec::new(),
            least_gain: 1e-12 * length,
        }
    }

    /// Descends, then kicks and descends `kicks` times. Ends on the best tour seen.
    pub fn optimise(&mut self, kicks: u64, rng: &mut Rng, control: &Control) {
        let count = self.order.len();
        self.descend();
        let mut best = (self.length, self.order.clone());
        for _ in (0..kicks).take_while(|kick| count >= 8 && (kick % 16 != 0 || !control.should_stop())) {
            control.reached(best.0);
            let before = self.length;
            self.reversals.clear();
            self.double_bridge(rng);
            self.descend();
            // A slightly longer tour is kept now and then, to get off a plateau.
            if self.length > before - 0.03 * best.0 / count as f64 * libm::log(1.0 - rng.unit()) {
                self.undo_to(0);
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

    fn undo_to(&mut self, kept: usize) {
        while self.reversals.len() > kept
            && let Some((first, length)) = self.reversals.pop()
        {
            self.reverse(first, length);
        }
    }

    fn activate(&mut self, city: usize) {
        if !std::mem::replace(&mut self.is_active[city], true) {
            self.active.push(city);
        }
    }

    fn descend(&mut self) {
        while let Some(base) = self.active.pop() {
            self.is_active[base] = false;
            for forward in [true, false] {
                let last = self.step(base, forward);
                self.added.clear();
                if let Some(gain) = self.extend(base, last, (self.cost)(base, last), self.least_gain) {
                    self.length -= gain;
                    self.activate(base);
                    break;
                }
            }
        }
    }

    /// The tour's link from `base` to `last` counts as dropped, with `gain` in hand. Returns a gain
    /// above `to_beat`, with the tour changed, or else leaves the tour as it was.
    fn extend(&mut self, base: usize, last: usize, gain: f64, to_beat: f64) -> Option<f64> {
        let forward = self.step(base, true) == last;
        let (mut options, mut count) = ([(0.0, 0, 0); NEIGHBOURS], 0);
        for &(joined, cost) in self.near[last].iter().take_while(|near| gain - near.1 > 0.0) {
            let freed = self.step(joined, !forward);
            if joined != base
                && freed != last
                && !self.added.iter().any(|&link| link == (joined, freed) || link == (freed, joined))
            {
                options[count] = (gain - cost + (self.cost)(joined, freed), joined, freed);
                count += 1;
            }
        }
        options[..count].sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let depth = self.added.len();
        for &(open_gain, joined, freed) in options[..count].iter().take(BREADTH.get(depth).copied().unwrap_or(1)) {
            let (kept, closed_gain) = (self.reversals.len(), open_gain - (self.cost)(freed, base));
            let can_go_on = depth + 1 < MAX_DEPTH && self.near[freed][0].1 < open_gain;
            if !can_go_on && closed_gain <= to_beat {
                continue;
            }
            if forward {
                self.flip(last, freed)
            } else {
                self.flip(freed, last)
            }
            self.added.push((last, joined));
            let deeper = if can_go_on { self.extend(base, freed, open_gain, to_beat.max(closed_gain)) } else { None };
            self.added.pop();
            if let Some(gain) = deeper.or((closed_gain > to_beat).then_some(closed_gain)) {
                [last, joined, freed].into_iter().for_each(|city| self.activate(city));
                return Some(gain);
            }
            self.undo_to(kept);
        }
        None
    }

    /// Cuts four links, near each other or anywhere, and puts the three stretches between them in reverse order.
    fn double_bridge(&mut self, rng: &mut Rng) {
        let count = self.order.len();
        let (mut city, mut cuts) = (rng.below(count), Vec::with_capacity(4));
        let anywhere = rng.chance(0.1);
        while cuts.len() < 4 {
            for _ in 0..6 {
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
