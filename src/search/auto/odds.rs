//! Failures as odds, q / (1 - q), in which the estimates of the risk are worked out.

/// So that what never works is merely very bad, and a product of such odds stays finite.
pub const MOST_ODDS: f64 = 1e3;

#[inline]
pub fn odds_of(failure: f64) -> f64 {
    (failure / (1.0 - failure)).min(MOST_ODDS)
}

/// The odds that at least one of two independent things fails.
#[inline]
pub fn in_series(a: f64, b: f64) -> f64 {
    a + b + a * b
}

#[inline]
pub fn probability(odds: f64) -> f64 {
    odds / (1.0 + odds)
}

/// Stretches of links in series, with terminals between them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Series {
    /// The odds that exactly one stretch fails, against none.
    pub single: f64,
    /// The odds that two or more do, which strands a terminal.
    pub multiple: f64,
}

impl Series {
    #[inline]
    pub fn add(&mut self, other: Self) {
        self.multiple += other.multiple + (self.single + self.multiple) * (other.single + other.multiple);
        self.single += other.single;
    }

    #[inline]
    pub fn add_stretch(&mut self, odds: f64) {
        self.add(Self { single: odds, multiple: 0.0 });
    }

    /// The odds that a terminal inside is stranded.
    #[inline]
    pub fn stranding(self) -> f64 {
        self.multiple / (1.0 + self.single)
    }
}
