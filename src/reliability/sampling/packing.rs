//! An event that must happen before a terminal is cut off, whose chance is known and from which one can draw:
//! every one of some paths is broken.
//!
//! Paths may share a component. One that fails with chance q is then taken as parallel strands, one for each
//! path, that fail with chances q^s for shares s that sum to 1. So the paths break independently.

use rustc_hash::FxHashMap;

use crate::seed::{Draw, Rng};

#[derive(Debug, Clone, Copy)]
struct Strand {
    /// Its component, as a place in `Packing::components`.
    component: usize,
    failure: f64,
    /// The chance that this or an earlier strand of the path fails.
    broken_by_here: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Packing {
    /// Each one's place in the table.
    components: Vec<usize>,
    paths: Vec<Vec<Strand>>,
}

impl Packing {
    /// The paths come with their flows, which decide the shares. What is `working` cannot break them.
    pub fn new(flows: &[(f64, Vec<usize>)], working: &[usize], failure: &[f64]) -> Self {
        let can_fail = |place: &&usize| failure[**place] > 0.0 && !working.contains(place);
        let (mut packing, mut loads) = (Self::default(), FxHashMap::default());
        for (amount, places) in flows {
            for &place in places.iter().filter(can_fail) {
                let load = loads.entry(place).or_insert((packing.components.len(), 0.0));
                packing.components.extend((load.1 == 0.0).then_some(place));
                load.1 += amount;
            }
        }
        for (amount, places) in flows {
            let mut broken_by_here = 0.0;
            let strand = |place: &usize| {
                let (component, load) = loads[place];
                let failure = if *amount == load { failure[*place] } else { libm::pow(failure[*place], amount / load) };
                broken_by_here += (1.0 - broken_by_here) * failure;
                Strand { component, failure, broken_by_here }
            };
            packing.paths.push(places.iter().filter(can_fail).map(strand).collect());
        }
        packing
    }

    /// The chance that every path is broken.
    pub fn chance(&self) -> f64 {
        self.paths.iter().map(|path| path.last().map_or(0.0, |strand| strand.broken_by_here)).product()
    }

    /// Draws the first failed strand of each path, and tells `set` whether each component that this
    /// says something about works. The others keep their own chances.
    #[inline]
    pub fn draw(&self, failure: &[f64], rng: &mut Rng, known: &mut Vec<f64>, mut set: impl FnMut(usize, bool)) {
        // The product of the chances of a component's failed strands, or infinity if one works.
        const UNKNOWN: f64 = 2.0;
        known.clear();
        known.resize(self.components.len(), UNKNOWN);
        for path in &self.paths {
            let level = rng.unit() * path.last().map_or(0.0, |strand| strand.broken_by_here);
            for (index, strand) in path.iter().enumerate() {
                let own = &mut known[strand.component];
                if level < strand.broken_by_here || index + 1 == path.len() {
                    *own = if *own == UNKNOWN { strand.failure } else { *own * strand.failure };
                    break;
                }
                *own = f64::INFINITY;
            }
        }
        for (&place, &own) in self.components.iter().zip(known.iter()).filter(|(_, own)| **own != UNKNOWN) {
            set(place, !rng.chance(failure[place] / own));
        }
    }
}
