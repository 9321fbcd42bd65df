//! Sweep axes given as ranges.

use serde::Deserialize;

use crate::error::{Result, refuse};
use crate::limits;

/// Both ends are included. It has either a `step` or a number of `steps`, which counts the values.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Range {
    from: f64,
    to: f64,
    step: Option<f64>,
    #[serde(alias = "count")]
    steps: Option<usize>,
}

impl Range {
    pub fn values(self) -> Result<Vec<f64>> {
        let span = self.to - self.from;
        let (count, step) = match (self.step, self.steps) {
            (Some(step), None) if step != 0.0 => {
                ((span.abs() / step.abs() + 1e-9).floor() + 1.0, step.abs().copysign(span))
            }
            (None, Some(count @ 2..)) => (count as f64, span / (count - 1) as f64),
            _ => refuse!("a range needs `from`, `to`, and either a `step` other than 0 or 2 `steps` or more"),
        };
        limits::at_most(count as usize, limits::CASES, "values in a range")?;
        // Rounded, so that 0.9 + 5 * 0.01 is the same setting as 0.95.
        let tidy = |value: f64| format!("{value:.13e}").parse().unwrap_or(value);
        Ok((0..count as usize).map(|place| tidy(self.from + step * place as f64)).collect())
    }
}

/// On the command line: values and `FROM:TO:STEPS` ranges, separated by commas.
pub fn parse_axis(text: &str) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for part in text.split(',') {
        match part
            .split(':')
            .map(|number| number.trim().parse().ok().filter(|value: &f64| value.is_finite()))
            .collect::<Vec<_>>()[..]
        {
            [Some(value)] => values.push(value),
            [Some(from), Some(to), Some(steps)] if steps.fract() == 0.0 => {
                values.extend(Range { from, to, step: None, steps: Some(steps as usize) }.values()?)
            }
            _ => refuse!("`{part}` is neither a number nor a range FROM:TO:STEPS, such as 0.9:0.99:10"),
        }
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_hit_their_round_values() {
        assert_eq!(parse_axis("0.5,0.99:0.95:3").unwrap(), [0.5, 0.99, 0.97, 0.95]);
        assert_eq!(
            Range { from: 0.9, to: 0.93, step: Some(0.01), steps: None }.values().unwrap(),
            [0.9, 0.91, 0.92, 0.93]
        );
        assert!(Range { from: 0.0, to: 1.0, step: Some(1e-12), steps: None }.values().is_err());
    }
}
