//! The list of algorithms.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::interface::{Profile, Search, Setup, Threshold};
use super::{auto, baselines, exact, extended_vnd};

macro_rules! algorithms {
    ($($(#[$mark:ident])? $variant:ident $name:tt $search:ty: $summary:tt,)*) => {
        /// A way to design a network.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(
                #[doc = $summary]
                #[serde(rename = $name)]
                #[value(name = $name)]
                $(#[$mark])?
                $variant,
            )*
        }

        impl Algorithm {
            /// The name in flags, configs and results.
            pub fn name(self) -> String {
                match self { $(Self::$variant => $name,)* }.to_owned()
            }

            pub(super) fn profile(self) -> Profile {
                match self { $(Self::$variant => <$search>::profile(),)* }
            }

            pub(super) fn start(self, setup: Setup) -> Box<dyn Search> {
                match self { $(Self::$variant => Box::new(<$search>::new(setup)),)* }
            }
        }
    };
}

// The variant, its name, the type that implements `Search`, and its line in `--help`. New ones go last.
algorithms! {
    #[default]
    Auto "auto" auto::Auto: "Our own search, for every problem. It is steered by the reliability threshold",
    GraspVnd "grasp-vnd" extended_vnd::ExtendedVnd:
        "Laborde, Robledo, Romero and Viera: GRASP with a variable neighbourhood descent",
    GraspTree "grasp-tree" baselines::grasp_tree::GraspTree:
        "Cancela, Robledo and Rubino: GRASP that replaces key-paths by trees",
    Hierarchical "hierarchical" baselines::hierarchical::Hierarchical:
        "Balakrishnan et al.: tabu search on the backbone and on the access trees",
    RingBasic "ring-basic" baselines::lee_rhee::Basic: "Lee and Rhee: a ring of terminals, then Steiner nodes",
    RingModified1 "ring-modified-1" baselines::lee_rhee::Modified1:
        "Lee and Rhee: a first ring through all kinds of node",
    RingModified2 "ring-modified-2" baselines::lee_rhee::Modified2:
        "Lee and Rhee: also shortest routes between terminals",
    Exact "exact" exact::Direct: "A proven optimum, by cut generation or the layered model (needs the `highs` feature)",
    Benders "benders" exact::Benders:
        "A proven optimum under a hop limit, by Benders decomposition (needs the `highs` feature)",
}

impl Algorithm {
    pub(crate) fn is_exact(self) -> bool {
        self.profile().is_exact
    }

    pub(crate) fn default_iterations(self) -> usize {
        self.profile().iterations
    }

    /// The papers' methods ignore the threshold, and are only filtered by it afterwards.
    pub(crate) fn aims_at_threshold(self) -> bool {
        self.profile().threshold == Threshold::Steers
    }

    /// Whether RVR's point estimate decides on a design, with no confidence bound.
    pub(crate) fn accepts_rvr_estimate(self) -> bool {
        self.profile().threshold == Threshold::FiltersByRvrEstimate
    }
}
