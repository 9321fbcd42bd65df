//! The draw of RVR for rare failures. It joins the approximate zero-variance and the balanced versions
//! of Cancela, El Khadiri, Rubino and Tuffin (2015).
//!
//! Each member of the cut fails in proportion to the unreliability that would follow, approximated by
//! the listed cuts that are still possible. Every choice also keeps a probability that does not shrink
//! with the failure probabilities, which bounds the relative error whatever the list misses.

use super::cuts::cut_probability;
use super::rvr::{Chooser, First, Member};
use crate::seed::{Draw, Rng};

/// What the unlisted cuts are taken to weigh, relative to the listed ones. It caps the weights.
const UNLISTED_SHARE: f64 = 0.3;

pub struct Tilted {
    /// For each place in the table, the listed cuts that hold it.
    cuts_with: Vec<Vec<usize>>,
    initial: Vec<(f64, usize)>,
    /// For each cut: the chance that its undecided members fail, and how many they are.
    remaining: Vec<(f64, usize)>,
    listed: f64,
    /// The largest that `listed` has been since it was last summed afresh.
    peak: f64,
    unlisted: f64,
    least_chance: f64,
    rest_fails: Vec<f64>,
}

impl Tilted {
    pub fn new(cuts: &[Vec<usize>], failure: &[f64], decisions: usize) -> Self {
        let mut cuts_with = vec![Vec::new(); failure.len()];
        for (index, cut) in cuts.iter().enumerate() {
            cut.iter().for_each(|&place| cuts_with[place].push(index));
        }
        let initial: Vec<(f64, usize)> = cuts.iter().map(|cut| (cut_probability(cut, failure), cut.len())).collect();
        let listed: f64 = initial.iter().map(|cut| cut.0).sum();
        Self {
            cuts_with,
            remaining: initial.clone(),
            initial,
            listed,
            peak: listed,
            unlisted: if listed > 0.0 { UNLISTED_SHARE * listed } else { 1.0 },
            least_chance: 0.5 / decisions.max(4) as f64,
            rest_fails: Vec::new(),
        }
    }

    fn sum_afresh(&mut self) {
        self.listed = self.remaining.iter().map(|cut| cut.0).sum();
        self.peak = self.listed;
    }

    /// Returns whether that completes a listed cut.
    fn fail(&mut self, member: &Member) -> bool {
        let mut complete = false;
        for &index in &self.cuts_with[member.value as usize] {
            let (chance, undecided) = &mut self.remaining[index];
            self.listed += *chance / member.failure - *chance;
            *chance /= member.failure;
            *undecided -= 1;
            complete |= *undecided == 0 && *chance > 0.0;
        }
        self.peak = self.peak.max(self.listed);
        complete
    }

    fn work(&mut self, member: &Member, at_stake: f64) {
        self.cuts_with[member.value as usize].iter().for_each(|&index| self.remaining[index].0 = 0.0);
        self.listed -= at_stake;
        if self.listed + self.unlisted < 1e-9 * self.peak {
            self.sum_afresh();
        }
    }
}

impl Chooser for Tilted {
    fn restart(&mut self) {
        self.remaining.copy_from_slice(&self.initial);
        self.sum_afresh();
    }

    fn choose(&mut self, cut: &[Member], _: f64, rng: &mut Rng) -> First {
        self.rest_fails.clear();
        self.rest_fails.resize(cut.len() + 1, 1.0);
        for (place, member) in cut.iter().enumerate().rev() {
            self.rest_fails[place] = member.failure * self.rest_fails[place + 1];
        }
        let mut ratio = 1.0;
        for (place, member) in cut.iter().enumerate() {
            // Given that this member or a later one works.
            let natural = member.failure * (1.0 - self.rest_fails[place + 1]) / (1.0 - self.rest_fails[place]);
            let at_stake: f64 =
                self.cuts_with[member.value as usize].iter().map(|&index| self.remaining[index].0).sum();
            let mut drawn = natural;
            if natural > 0.0 && natural < 1.0 {
                let otherwise = (self.listed - at_stake).max(0.0) + self.unlisted;
                let after_failure = natural * (otherwise + at_stake / member.failure);
                drawn = (after_failure / (after_failure + (1.0 - natural) * otherwise))
                    .clamp(self.least_chance, 1.0 - self.least_chance);
            }
            if !rng.chance(drawn) {
                self.work(member, at_stake);
                return First::Works(place, ratio * (1.0 - natural) / (1.0 - drawn));
            }
            ratio *= natural / drawn;
            if self.fail(member) {
                return First::Doomed(ratio);
            }
        }
        First::Doomed(ratio)
    }
}
