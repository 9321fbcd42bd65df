//! Sweep axes given as ranges.

use schemars::JsonSchema;
use serde::Deserialize;

use super::settings::from_value;
use crate::error::{Result, refuse};
use crate::limits;

/// A sweep from one value to another, both included. It has either a `step` or a number of `steps`.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Range {
    from: f64,
    to: f64,
    /// The distance between two values. On the log and nines scales it counts powers of ten
    step: Option<f64>,
    /// How many values
    #[serde(alias = "count")]
    steps: Option<usize>,
    #[serde(default)]
    scale: Scale,
}

/// What is evenly spaced.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Scale {
    /// The values
    #[default]
    Linear,
    /// Their logarithms: 1, 10, 100
    Log,
    /// The logarithms of their distances from 1: 0.9, 0.99, 0.999
    Nines,
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

impl Scale {
    fn place_of(self, value: f64) -> Result<f64> {
        Ok(match self {
            Self::Linear => value,
            Self::Log if value > 0.0 => libm::log10(value),
            Self::Nines if (0.0..1.0).contains(&value) => {
                // Without the rounding error of the subtraction, so that 0.99999 has five nines.
                -libm::log10(format!("{:.15}", 1.0 - value).parse().unwrap_or(1.0 - value).max(1e-16))
            }
            Self::Log => refuse!("a log scale needs ends above 0, and {value} is not"),
            Self::Nines => refuse!("a nines scale needs ends from 0 to below 1, and {value} is not"),
        })
    }

    /// Rounded, so that 0.9 + 5 * 0.01 is the same setting as 0.95.
    fn value_at(self, place: f64) -> f64 {
        match self {
            Self::Linear => rounded(place, 14),
            Self::Log => rounded(libm::exp10(place), 12),
            Self::Nines => rounded(1.0 - rounded(libm::exp10(-place), 12), 15),
        }
    }
}

impl Range {
    pub fn is_linear(self) -> bool {
        self.scale == Scale::Linear
    }

    pub fn values(self) -> Result<Vec<f64>> {
        let (from, to) = (self.scale.place_of(self.from)?, self.scale.place_of(self.to)?);
        let span = to - from;
        let (count, step) = match (self.step, self.steps) {
            (Some(step), None) if step != 0.0 => {
                ((span.abs() / step.abs() + 1e-9).floor() + 1.0, step.abs().copysign(span))
            }
            (None, Some(count @ 2..)) => (count as f64, span / (count - 1) as f64),
            _ => refuse!("a range needs `from`, `to`, and either a `step` other than 0 or 2 `steps` or more"),
        };
        limits::at_most(count as usize, limits::CASES, "values in a range")?;
        let value = |number: usize| {
            let place = from + step * number as f64;
            let is_at = |mark: f64| (place - mark).abs() <= 2e-9 * step.abs();
            let end = [(from, self.from), (to, self.to)].into_iter().find(|end| is_at(end.0));
            match end {
                Some((_, end)) if self.is_linear() => rounded(end, 14),
                Some((_, end)) => end,
                None => self.scale.value_at(if is_at(0.0) { 0.0 } else { place }),
            }
        };
        Ok((0..count as usize).map(value).collect())
    }
}

/// On the command line: values and `FROM:TO:STEPS` ranges, separated by commas. A range may end in its scale.
pub fn parse_axis(text: &str) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for part in text.split(',') {
        let mut words: Vec<&str> = part.split(':').map(str::trim).collect();
        let scale = if words.len() == 4 { from_value(words.remove(3).into())? } else { Scale::Linear };
        let numbers = words.iter().map(|number| number.parse().ok().filter(|value: &f64| value.is_finite()));
        match numbers.collect::<Vec<_>>()[..] {
            [Some(value)] => values.push(value),
            [Some(from), Some(to), Some(steps)] if steps.fract() == 0.0 => {
                values.extend(Range { from, to, step: None, steps: Some(steps as usize), scale }.values()?)
            }
            _ => refuse!("`{part}` is neither a number nor a range FROM:TO:STEPS, such as 0.9:0.99:10"),
        }
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stepped(from: f64, to: f64, step: f64, scale: Scale) -> Result<Vec<f64>> {
        Range { from, to, step: Some(step), steps: None, scale }.values()
    }

    #[test]
    fn ranges_hit_their_round_values() {
        assert_eq!(parse_axis("0.5,0.99:0.95:3").unwrap(), [0.5, 0.99, 0.97, 0.95]);
        assert_eq!(stepped(0.9, 0.93, 0.01, Scale::Linear).unwrap(), [0.9, 0.91, 0.92, 0.93]);
        assert_eq!(stepped(0.3, 0.0, 0.1, Scale::Linear).unwrap(), [0.3, 0.2, 0.1, 0.0]);
        assert_eq!(stepped(-0.3, 0.15, 0.1, Scale::Linear).unwrap(), [-0.3, -0.2, -0.1, 0.0, 0.1]);
        assert!(stepped(0.0, 1.0, 1e-12, Scale::Linear).is_err());
    }

    #[test]
    fn scales_space_the_logarithms() {
        assert_eq!(parse_axis("0.9:0.99999:5:nines").unwrap(), [0.9, 0.99, 0.999, 0.9999, 0.99999]);
        assert_eq!(parse_axis("1e-3:100:6:log").unwrap(), [0.001, 0.01, 0.1, 1.0, 10.0, 100.0]);
        assert_eq!(parse_axis("16:1:5:log").unwrap(), [16.0, 8.0, 4.0, 2.0, 1.0]);
        let nines = stepped(0.999999999995, 0.5, 1.0, Scale::Nines).unwrap();
        assert_eq!((nines.len(), nines[3], nines[10]), (12, 0.999999995, 0.95));
        assert!(["0:1:3:log", "0.9:1:3:nines", "1:2:3:cubic"].iter().all(|text| parse_axis(text).is_err()));
    }
}
