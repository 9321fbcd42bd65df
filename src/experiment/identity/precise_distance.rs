//! The great-circle distance with a correctly rounded sine, cosine and arcsine. It is slow, and only names cases.

/// A number as the sum of two, which carries about 100 bits (Dekker, 1971).
#[derive(Clone, Copy)]
struct Wide(f64, f64);

impl Wide {
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self(high, (a - (high - from_b)) + (b - from_b))
    }

    fn plus(self, other: Self) -> Self {
        let Self(high, low) = Self::sum(self.0, other.0);
        Self::sum(high, low + self.1 + other.1)
    }

    fn times(self, factor: f64) -> Self {
        let high = self.0 * factor;
        Self::sum(high, libm::fma(self.0, factor, -high) + self.1 * factor)
    }

    fn over(self, divisor: f64) -> Self {
        let high = self.0 / divisor;
        Self::sum(high, (libm::fma(-high, divisor, self.0) + self.1) / divisor)
    }
}

/// Taylor's series from its term of this power: 1 for the sine, 0 for the cosine. For angles within a turn.
fn series(angle: f64, first_power: u32) -> Wide {
    let mut term = Wide(if first_power == 1 { angle } else { 1.0 }, 0.0);
    let mut total = term;
    for power in (first_power + 2..80).step_by(2) {
        term = term.times(angle).times(angle).over(-f64::from(power * (power - 1)));
        total = total.plus(term);
        if term.0.abs() <= 1e-26 * total.0.abs() {
            break;
        }
    }
    total
}

/// One step of Newton's method mends the last bit.
fn arcsine(value: f64) -> f64 {
    let guess = libm::asin(value);
    if value == 1.0 { guess } else { guess - series(guess, 1).plus(Wide(-value, 0.0)).0 / libm::cos(guess) }
}

pub fn great_circle(a: [f64; 3], b: [f64; 3]) -> f64 {
    crate::model::Distance::great_circle_by(a, b, |angle| series(angle, 1).0, |angle| series(angle, 0).0, arcsine)
}
