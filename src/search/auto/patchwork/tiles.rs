//! One pass over a large design, whose tiles are searched at the same time.
//!
//! Each tile sees the others as they were, and has a generator of its own, so the result is the same on any number of
//! threads. A tile is cut from a region at most `FAN` times its size, which makes a pass take O(n log n).

use rayon::prelude::*;

use super::region::{Changes, Region};
use super::worker::{Pass, Worker};
use crate::control::Control;
use crate::graph::Adjacency;
use crate::model::Disjoint;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::MoveRecord;
use crate::seed::{Draw, Rng, quick_rng};

const TILE_SITES: usize = 200;
const FAN: usize = 16;
const HALO: usize = 48;

#[derive(Debug)]
pub struct TileResult {
    pub changes: Changes,
    pub added_risk: f64,
    pub work: u64,
    pub records: Vec<MoveRecord>,
}

pub struct Tiling<'a> {
    pub space: SearchSpace<'a>,
    pub design: &'a Adjacency,
    pub control: &'a Control,
}

impl Tiling<'_> {
    pub fn search(&self, region: &Region, pass: Pass, rng: &mut Rng) -> Vec<TileResult> {
        let sites = region.sites();
        // A multiple of 4, so that two or four threads end together.
        let tiles = sites.len().div_ceil(TILE_SITES).next_multiple_of(4);
        let (total, is_last) = (sites.len() as f64, tiles <= FAN);
        let count =
            if is_last { tiles } else { sites.len().div_ceil(TILE_SITES * FAN).clamp(2, FAN).next_multiple_of(2) };
        let (parts, base) = (self.split(region, sites, count, rng), rng.bits());
        let by_node = self.space.problem.path_disjointness() == Disjoint::Node;
        let search = |(number, sites): (usize, &Vec<usize>)| {
            if self.control.should_stop() {
                return Vec::new();
            }
            let (part, rng) = (region.around(sites, HALO, by_node), &mut quick_rng(base, number));
            let pass = Pass { price: pass.price.shared(sites.len() as f64 / total), ..pass };
            if is_last { vec![self.cover(part, pass, rng)] } else { self.search(&part, pass, rng) }
        };
        if self.control.threads_per_task() > 1 {
            parts.par_iter().with_max_len(1).enumerate().flat_map_iter(search).collect()
        } else {
            parts.iter().enumerate().flat_map(search).collect()
        }
    }

    fn cover(&self, mut tile: Region, pass: Pass, rng: &mut Rng) -> TileResult {
        let (before, mut worker, mut added_risk) = (tile.links(), Worker::new(self.space), 0.0);
        while !self.control.should_stop() {
            let (changes, added) =
                worker.improve(&tile, self.design, Pass { price: pass.price.after(added_risk), ..pass }, rng);
            if !changes.is_empty() {
                tile.apply(self.space, &changes);
                added_risk += added;
            }
            if worker.has_covered() {
                break;
            }
        }
        let (work, records) = (worker.patch.work, worker.patch.records.to_vec());
        TileResult { changes: Changes::between(before, tile.links()), added_risk, work, records }
    }

    /// Compact parts of equal size, with other borders each time.
    fn split(&self, region: &Region, mut sites: Vec<usize>, count: usize, rng: &mut Rng) -> Vec<Vec<usize>> {
        let Some(start) = rng.pick(&sites).filter(|_| count > 1) else { return vec![sites] };
        let (from_start, far) = self.hops(region, &sites, start);
        let (from_far, _) = self.hops(region, &sites, far);
        sites.sort_by_key(|&site| from_start[site] - from_far[site]);
        let first = (count / 4 + rng.below(count / 2 + 1)).clamp(1, count - 1);
        let rest = sites.split_off(sites.len() * first / count);
        let mut parts = self.split(region, sites, first, rng);
        parts.extend(self.split(region, rest, count - first, rng));
        parts
    }

    /// The steps to each of `sites` from one of them, and the one that is reached last.
    fn hops(&self, region: &Region, sites: &[usize], start: usize) -> (Vec<i64>, usize) {
        const UNREACHED: i64 = i32::MAX as i64;
        let (mut hops, mut queue, mut next) = (vec![0; region.vertices.len()], vec![start], 0);
        sites.iter().for_each(|&site| hops[site] = if site == start { 0 } else { UNREACHED });
        while let Some(&site) = queue.get(next) {
            next += 1;
            for near in region.sites_near(self.space, site, 4) {
                if hops[near] == UNREACHED {
                    hops[near] = hops[site] + 1;
                    queue.push(near);
                }
            }
        }
        (hops, queue[next - 1])
    }
}
