//! Flows in which each node and link has a capacity of -ln(its failure probability), so that the lightest cut
//! is the likeliest. A run touches only the part of the network that it searches.

use super::kernel::Kernel;
use crate::graph::Marks;

/// No cut this heavy has a probability above zero in floating point.
pub const UNBREAKABLE: f64 = 750.0;
const NO_PLACE: usize = usize::MAX;

/// Some places of the table, taken as failed or as working.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decided {
    pub failed: Vec<usize>,
    pub working: Vec<usize>,
}

#[derive(Debug, Clone, Copy)]
struct Arc {
    head: usize,
    /// `NO_PLACE` on a reverse arc.
    place: usize,
    residual: f64,
}

/// Node `v` is left from state `v`. If it can fail, it is entered at a state of its own.
#[derive(Debug, Clone)]
pub struct Flow {
    weight: Vec<f64>,
    /// Arc `a ^ 1` is the reverse of arc `a`, and its residual is the flow.
    arcs: Vec<Arc>,
    leaving: Vec<Vec<usize>>,
    arcs_of: Vec<Vec<usize>>,
    changed: Vec<usize>,
    seen: Marks,
    via: Vec<usize>,
    queue: Vec<usize>,
    /// Arcs visited so far.
    pub work: usize,
}

impl Flow {
    pub fn new(kernel: &Kernel, failure: &[f64]) -> Self {
        let weight: Vec<f64> = failure.iter().map(|&q| (-libm::log(q)).clamp(1e-6, 2.0 * UNBREAKABLE)).collect();
        let mut flow = Self {
            weight,
            arcs: Vec::new(),
            leaving: vec![Vec::new(); 2 * kernel.len()],
            arcs_of: vec![Vec::new(); failure.len()],
            changed: Vec::new(),
            seen: Marks::new(2 * kernel.len()),
            via: vec![0; 2 * kernel.len()],
            queue: Vec::new(),
            work: 0,
        };
        let fallible = |v: usize| kernel.steiner[v].filter(|&place| failure[place] > 0.0);
        let entrance = |v: usize| fallible(v).map_or(v, |_| kernel.len() + v);
        for v in 0..kernel.len() {
            fallible(v).into_iter().for_each(|place| flow.add(entrance(v), v, place));
            kernel.arcs[v].iter().for_each(|arc| flow.add(v, entrance(arc.to), arc.value));
        }
        flow
    }

    fn add(&mut self, from: usize, to: usize, place: usize) {
        self.leaving[from].push(self.arcs.len());
        self.leaving[to].push(self.arcs.len() + 1);
        self.arcs_of[place].push(self.arcs.len());
        self.arcs.push(Arc { head: to, place, residual: self.weight[place] });
        self.arcs.push(Arc { head: from, place: NO_PLACE, residual: 0.0 });
    }

    pub fn weight(&self, place: usize) -> f64 {
        self.weight[place]
    }

    /// Sends flow from `source` to the nodes of lower rank, in amounts of at least `finest`. Returns the members
    /// of the lightest cut that are not failed already, or `None` if more than `enough` fits.
    pub fn run(
        &mut self,
        source: usize,
        rank: &[usize],
        decided: &Decided,
        finest: f64,
        enough: f64,
    ) -> Option<Vec<usize>> {
        for arc in self.changed.drain(..) {
            (self.arcs[arc].residual, self.arcs[arc + 1].residual) = (self.weight[self.arcs[arc].place], 0.0);
        }
        for (places, capacity) in [(&decided.failed, 0.0), (&decided.working, 2.0 * UNBREAKABLE)] {
            for &arc in places.iter().flat_map(|&place| &self.arcs_of[place]) {
                self.arcs[arc].residual = capacity;
                self.changed.push(arc);
            }
        }
        // Wide paths first, so that the flow has few of them.
        let (mut total, mut least) = (0.0, f64::INFINITY);
        while total <= enough {
            match self.search(source, rank, |arcs, arc| arcs[arc].residual, least) {
                Ok(sink) => total += self.augment(source, sink),
                Err(widest) if widest >= finest => least = (widest / 2.0).max(finest),
                Err(_) => {
                    let outwards = self.queue.iter().flat_map(|&state| &self.leaving[state]).map(|&arc| self.arcs[arc]);
                    let cut = outwards.filter(|arc| arc.place != NO_PLACE && !self.seen.contains(arc.head));
                    let mut cut: Vec<usize> =
                        cut.map(|arc| arc.place).filter(|place| !decided.failed.contains(place)).collect();
                    // Both arcs of a link can cross, where its ends can fail.
                    cut.sort_unstable();
                    cut.dedup();
                    return Some(cut);
                }
            }
        }
        None
    }

    /// Takes the last run's flow apart into paths, each with its amount and its places.
    pub fn paths(&mut self, source: usize, rank: &[usize], finest: f64) -> Vec<(f64, Vec<usize>)> {
        let carried = |arcs: &[Arc], arc: usize| if arcs[arc].place == NO_PLACE { 0.0 } else { arcs[arc + 1].residual };
        let (mut paths, mut least) = (Vec::new(), f64::INFINITY);
        loop {
            match self.search(source, rank, carried, least) {
                Ok(sink) => {
                    let arcs = self.trace(source, sink);
                    let amount = arcs.iter().map(|&arc| carried(&self.arcs, arc)).fold(f64::INFINITY, f64::min);
                    arcs.iter().for_each(|&arc| self.arcs[arc + 1].residual -= amount);
                    paths.push((amount, arcs.iter().map(|&arc| self.arcs[arc].place).collect()));
                }
                Err(widest) if widest >= finest => least = (widest / 2.0).max(finest),
                Err(_) => return paths,
            }
        }
    }

    fn trace(&self, source: usize, sink: usize) -> Vec<usize> {
        let before =
            |&arc: &usize| Some(self.arcs[arc ^ 1].head).filter(|&tail| tail != source).map(|tail| self.via[tail]);
        std::iter::successors(Some(self.via[sink]), before).collect()
    }

    fn augment(&mut self, source: usize, sink: usize) -> f64 {
        let arcs = self.trace(source, sink);
        let amount = arcs.iter().map(|&arc| self.arcs[arc].residual).fold(f64::INFINITY, f64::min);
        for arc in arcs {
            self.arcs[arc].residual -= amount;
            self.arcs[arc ^ 1].residual += amount;
            self.changed.push(arc & !1);
        }
        amount
    }

    /// The nearest sink along arcs with at least `least` room, or else the most room of an arc that was passed over.
    #[inline]
    fn search(
        &mut self,
        source: usize,
        rank: &[usize],
        room: impl Fn(&[Arc], usize) -> f64,
        least: f64,
    ) -> Result<usize, f64> {
        self.seen.clear();
        self.seen.insert(source);
        self.queue.clear();
        self.queue.push(source);
        let (mut next, mut widest) = (0, 0f64);
        while let Some(&state) = self.queue.get(next) {
            next += 1;
            self.work += self.leaving[state].len();
            for &arc in &self.leaving[state] {
                let (head, room) = (self.arcs[arc].head, room(&self.arcs, arc));
                if room < least {
                    widest = if room > widest && !self.seen.contains(head) { room } else { widest };
                } else if self.seen.insert(head) {
                    self.via[head] = arc;
                    if rank.get(head).is_some_and(|&own| own < rank[source]) {
                        return Ok(head);
                    }
                    self.queue.push(head);
                }
            }
        }
        Err(widest)
    }
}

/// Each of these nodes' place in the list. The others come after all.
pub fn ranks(kernel: &Kernel, terminals: &[usize]) -> Vec<usize> {
    let mut rank = vec![usize::MAX; kernel.len()];
    terminals.iter().enumerate().for_each(|(place, &v)| rank[v] = place);
    rank
}

impl Decided {
    /// The cases in which some member of `cut` works, by the first that does (Lawler's partition).
    pub fn branches<'a>(&'a self, cut: &'a [usize]) -> impl Iterator<Item = Self> + 'a {
        (0..cut.len()).map(|first| Self {
            failed: [&self.failed, &cut[..first]].concat(),
            working: [&self.working, &cut[first..=first]].concat(),
        })
    }
}
