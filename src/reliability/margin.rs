//! What a search must allow for, so that the final sampling accepts its design too.

use super::{Estimate, Method, ReliabilityOptions, System};

/// Standard errors to keep in hand: 3.09 for the verdict's bound, and 3.5 for the final sample's own error.
const MARGIN: f64 = 6.59;

fn with_unreliability(unreliability: f64) -> Estimate {
    Estimate::exact(1.0 - unreliability.min(1.0), unreliability.min(1.0))
}

impl Estimate {
    /// The highest bound that another sample like this one is likely to give.
    pub(crate) fn with_margin(&self) -> Self {
        let bound = self.confidence().limits[1] - self.unreliability;
        with_unreliability(self.unreliability + (MARGIN * self.std_error()).max(1.5 * bound))
    }

    /// The highest bound that `options` is likely to give for a network with this exact value.
    pub(crate) fn as_judged_by(&self, options: &ReliabilityOptions, system: &System) -> Self {
        if self.method != Method::Exact {
            return self.with_margin();
        }
        if options.tries_exact() || self.unreliability == 0.0 {
            return *self;
        }
        let (value, mut count) = (self.unreliability, options.replications_for(options.method) as f64);
        if options.method == Method::RvrRare {
            // As if one draw in 16 were a hit.
            return with_unreliability(value * (1.0 + MARGIN / (4.0 * count).sqrt()));
        }
        if value * count < 50.0 {
            count = count.max(options.replications_for_verdict(system) as f64);
        }
        // Plain RVR's bound is no better than that of crude sampling, which needs some failures to bound their chance.
        with_unreliability(value + MARGIN * (value.max(3.0 / count) * self.reliability / count).sqrt())
    }
}
