//! `grasp-vnd` as users run it: the paper's method, and then a descent by any of our own moves that they list.

use super::auto::Annealing;
use super::baselines::grasp_vnd::GraspVnd;
use super::interface::{Found, Profile, Search, Setup};
use super::keys::{EffortUse, Keys};
use crate::control::Control;
use crate::error::Result;
use crate::seed::Seed;

/// Our moves add at most a quarter of the work of an iteration of `auto` to the running time of [`GraspVnd`].
#[derive(Debug)]
pub struct ExtendedVnd {
    paper: GraspVnd,
    extension: Option<Annealing>,
}

impl Search for ExtendedVnd {
    fn profile() -> Profile {
        let paper = GraspVnd::profile();
        Profile { keys: Keys { effort: EffortUse::WithAnnealingMoves, ..paper.keys }, ..paper }
    }

    fn new(setup: Setup) -> Self {
        let has_our_moves = setup.moves.iter().flatten().any(|kind| !kind.is_from_paper());
        Self { extension: has_our_moves.then(|| Annealing::new(setup.clone())), paper: GraspVnd::new(setup) }
    }

    fn iterate(&self, seed: Seed, control: &Control, _: bool) -> Result<Found> {
        let rng = &mut seed.rng();
        let mut found = self.paper.construct_and_descend(rng, control)?;
        if let Some(annealing) = self.extension.as_ref().filter(|_| !control.should_stop()) {
            annealing.descend(&self.paper.costs.graph, &mut found, control, rng);
        }
        Ok(found)
    }
}
