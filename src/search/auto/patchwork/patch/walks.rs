//! All promising link exchanges along alternating walks from one site (Lin and Kernighan, 1973).
//!
//! A walk drops and adds links by turns, and may start and end with either. It goes on while it has nearly paid for
//! itself, with each link priced at its cost and its risk to first order.

use super::change::{Change, Shortlist};
use super::labels::{Labelled, VERTICES};
use super::stubs::{Arc, Stub, Stubs};
use super::tables::Tables;
use crate::search::moves::Move;

const MOST_DROPS: usize = 3;
/// How many links are tried after each number of drops.
const BREADTH: [usize; MOST_DROPS + 1] = [6, 5, 3, 2];
/// How far a walk may be from paying for itself, in mean links. A first link has had no drop to pay for it.
const SLACK: f32 = 0.1;
const FIRST_SLACK: f32 = 0.3;

struct Walks<'a> {
    tables: &'a Tables,
    graph: &'a Labelled,
    stubs: &'a Stubs,
    shortlist: &'a mut Shortlist,
    origin: usize,
    /// The stub that the first drop left at the origin. `None` for a walk that starts by adding.
    loose: Option<Stub>,
    /// What it costs if the walk does not come back to the origin, which then stays as it is or is `rejoined` to a site.
    open_price: f32,
    rejoined: Option<usize>,
    /// The share of a weakness that even the most reliable link takes away.
    cover: f32,
    /// The links dropped so far: each with the site from which the walk took it.
    drops: [(usize, Arc); MOST_DROPS],
    steps: u64,
}

/// The end of a walk so far, at which a link is missing.
#[derive(Clone, Copy)]
struct Tip {
    site: usize,
    stub: Stub,
    gain: f32,
    /// What joining other chains adds. It holds only while each chain is cut once, so `trust` is 0 after that.
    joints: f32,
    trust: f32,
    chains: u64,
}

impl Tip {
    #[inline]
    fn with_joints(&self, more: f32) -> f32 {
        self.trust * (self.joints + more)
    }
}

/// Returns the number of steps taken.
pub fn shortlist(tables: &Tables, graph: &Labelled, stubs: &Stubs, origin: usize, shortlist: &mut Shortlist) -> u64 {
    let cover = (1.0 / (1.0 + tables.least_odds)) as f32;
    let drops = [(0, Arc::default()); MOST_DROPS];
    let mut walks = Walks {
        tables,
        graph,
        stubs,
        shortlist,
        origin,
        loose: None,
        open_price: 0.0,
        cover,
        drops,
        steps: 0,
        rejoined: None,
    };
    let weakness = stubs.isolation[origin];
    let stub = Stub { weakness, behind: 0.0, exposure: weakness };
    let start = Tip { site: origin, stub, gain: cover * weakness, joints: 0.0, trust: 1.0, chains: 0 };
    walks.extend(start, 0);
    for arc in stubs.at(origin) {
        let (leaving, (rejoining, site)) = (walks.price_of_leaving(origin, arc.near), walks.cheapest_ending(arc.near));
        (walks.loose, walks.open_price) = (Some(arc.near), leaving.min(rejoining));
        walks.rejoined = (rejoining < leaving).then_some(site);
        walks.drop_and_extend(Tip { gain: 0.0, ..start }, origin, arc, 0);
    }
    walks.steps
}

impl Walks<'_> {
    #[inline]
    fn price_of_leaving(&self, site: usize, stub: Stub) -> f32 {
        let has_spare = self.graph.degree[site] > self.tables.least_degree[site];
        std::hint::select_unpredictable(has_spare, self.cover * stub.weakness, f32::INFINITY)
    }

    /// The price and the far end of the best new link for a stub at the origin.
    fn cheapest_ending(&self, stub: Stub) -> (f32, usize) {
        let (tables, open) = (self.tables, self.graph.attached & !self.stubs.linked[self.origin]);
        let sites = tables.near[self.origin].iter().map(|near| near.site as usize).filter(|site| open >> site & 1 == 1);
        let price = |site: usize| {
            let odds = tables.extra_odds[self.origin][site];
            (
                tables.cost[self.origin][site] + odds * stub.weakness
                    - (self.cover - odds) * self.stubs.isolation[site],
                site,
            )
        };
        sites.take(BREADTH[MOST_DROPS]).map(price).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f32::INFINITY, 0))
    }

    /// `tip` has paid for its link to `from`, which now loses `arc`.
    #[inline(always)]
    fn drop_and_extend(&mut self, tip: Tip, from: usize, arc: &Arc, dropped: usize) {
        self.steps += 1;
        let (site, chain) = (usize::from(arc.to) % VERTICES, 1 << arc.chain);
        let trust = tip.trust * f32::from(u8::from(tip.chains & chain == 0));
        let (gain, joints) = (tip.gain + arc.value, tip.joints - arc.joint);
        let tip = Tip { site, stub: arc.far, gain, joints, trust, chains: tip.chains | chain };
        self.drops[dropped] = (from, *arc);
        let open = self.open_price + self.price_of_leaving(site, tip.stub) - gain + tip.with_joints(0.0);
        if open < self.shortlist.bound && (site != self.origin || self.may_lose_two(site)) {
            self.offer(open, dropped + 1, None);
        }
        if let Some(loose) = self.loose {
            let (cost, odds) = (self.tables.cost[site][self.origin], self.tables.extra_odds[site][self.origin]);
            let link = cost + odds * (loose.weakness + tip.stub.weakness);
            let closed = link - gain + tip.with_joints(tip.stub.joined_to(loose));
            if (closed < self.shortlist.bound) & (self.stubs.linked[site] >> self.origin & 1 == 0) {
                self.offer(closed, dropped + 1, Some(self.origin));
            }
        }
        if gain + SLACK > self.tables.near[site][0].cost {
            self.extend(tip, dropped + 1);
        }
    }

    fn may_lose_two(&self, site: usize) -> bool {
        self.loose.is_some() && self.rejoined.is_none() && self.graph.degree[site] > self.tables.least_degree[site] + 1
    }

    /// Adds a link at the tip.
    fn extend(&mut self, tip: Tip, dropped: usize) {
        let (tables, stubs) = (self.tables, self.stubs);
        let open = self.graph.attached & !stubs.linked[tip.site];
        // A single link gains at both ends, and is found from the end that gains more.
        let reach = tip.gain + SLACK + if dropped == 0 { tip.gain } else { 0.0 };
        let mut left = BREADTH[dropped];
        for near in &tables.near[tip.site] {
            let site = near.site as usize % VERTICES;
            if near.cost >= reach {
                break;
            } else if open >> site & 1 == 0 || site == self.origin && self.loose.is_some() {
                continue;
            }
            self.steps += 1;
            let odds = tables.extra_odds[tip.site][site];
            let gain = tip.gain - tables.cost[tip.site][site] - odds * tip.stub.weakness;
            let ending = self.open_price - gain - (self.cover - odds) * stubs.isolation[site] + tip.with_joints(0.0);
            if ending < self.shortlist.bound {
                self.offer(ending, dropped, Some(site));
            }
            if dropped < MOST_DROPS && gain + if dropped == 0 { FIRST_SLACK } else { SLACK } > 0.0 {
                for arc in stubs.at(site) {
                    if self.drops[..dropped].iter().all(|earlier| earlier.1.edge != arc.edge) {
                        let (gain, joints) =
                            (gain - odds * arc.near.weakness, tip.joints + tip.stub.joined_to(arc.near));
                        self.drop_and_extend(Tip { gain, joints, ..tip }, site, arc, dropped);
                    }
                }
            }
            left -= 1;
            if left == 0 {
                break;
            }
        }
    }

    /// The walk through the first `dropped` drops, and then a link to `last`.
    #[inline(never)]
    fn offer(&mut self, expected: f32, dropped: usize, last: Option<usize>) {
        let is_closed = self.loose.is_some() && last == Some(self.origin);
        let rejoined = self.rejoined.filter(|_| !is_closed);
        let added = dropped + last.iter().chain(&rejoined).count() - usize::from(self.loose.is_some());
        let mut change = Change::new(match (dropped, added) {
            (0, _) => Move::AddLink,
            (_, 0) => Move::DropLink,
            (1, 1) => Move::MoveEnd,
            (2, _) if is_closed => Move::TwoOpt,
            _ if is_closed => Move::ThreeOpt,
            _ => Move::LinkChain,
        });
        let mut tip = self.origin;
        for (place, &(from, arc)) in self.drops[..dropped].iter().enumerate() {
            if place > 0 || self.loose.is_none() {
                change.add(tip, from);
            }
            tip = usize::from(arc.to);
            change.drop(arc.edge, from, tip);
        }
        last.into_iter().for_each(|last| change.add(tip, last));
        rejoined.into_iter().for_each(|site| change.add(self.origin, site));
        self.shortlist.offer(expected, change);
    }
}
