//! Which threshold to try next: false position on the cost, against the logarithm of the risk.

/// On most networks, the cost grows about as the risk to this negative power.
const ELASTICITY: f64 = 0.13;

#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub level: f64,
    /// Infinite where no design reached the level.
    pub cost: f64,
}

pub struct Bracket {
    pub budget: f64,
    pub within: Point,
    pub beyond: Option<Point>,
}

impl Bracket {
    pub fn aim(&self) -> f64 {
        let Point { level, cost } = self.within;
        match self.beyond.filter(|beyond| beyond.level < level) {
            Some(beyond) if beyond.cost.is_finite() => {
                level + (beyond.level - level) * ((self.budget - cost) / (beyond.cost - cost)).clamp(0.05, 0.9)
            }
            Some(beyond) => (level + beyond.level) / 2.0,
            None if cost > 0.0 => level - (libm::log(self.budget / cost) / ELASTICITY).clamp(0.005, 6.0),
            None => level - 1.0,
        }
    }

    pub fn record(&mut self, point: Point) {
        if point.cost > self.budget {
            self.beyond = Some(point);
        } else if point.level < self.within.level {
            self.within = point;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_closes_in_on_the_budget_whatever_the_slope() {
        for power in [0.04, 0.13, 0.4] {
            let at = |level: f64| Point { level, cost: 100.0 * libm::exp(-power * level) };
            let mut bracket = Bracket { budget: 150.0, within: at(0.0), beyond: None };
            (0..7).for_each(|_| bracket.record(at(bracket.aim())));
            assert!((144.0..=150.0).contains(&bracket.within.cost), "{power}: {:?}", bracket.within);
        }
    }
}
