//! Figures in the words of a plan.

use crate::model::MINUTES_A_YEAR;
use crate::reliability::{Estimate, Method};
use crate::report::text::{number, short};

/// With commas between the thousands.
pub fn grouped(number: &str) -> String {
    let (whole, rest) = number.split_at(number.find(|c: char| !c.is_ascii_digit()).unwrap_or(number.len()));
    let groups = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",") + rest
}

/// The same decimals for all amounts of a column, so that they line up.
pub fn amounts(values: &[f64]) -> impl Fn(f64) -> String + use<> {
    let largest = values.iter().copied().fold(0.0, f64::max);
    let decimals = if largest >= 1e5 || values.iter().all(|value| value.fract() == 0.0) { 0 } else { 2 };
    move |value| match largest {
        0.0 | 1.0..1e15 => grouped(&format!("{:.decimals$}", value + 0.0)),
        _ => number(value),
    }
}

/// Of downtime in a year.
pub fn minutes(unreliability: f64) -> String {
    match unreliability * MINUTES_A_YEAR {
        minutes if minutes > 0.0 && minutes < 0.001 => "under 0.001".to_owned(),
        0.0 => "0".to_owned(),
        minutes => grouped(&format!("{minutes:.*}", (2.0 - libm::log10(minutes).floor()).clamp(0.0, 4.0) as usize)),
    }
}

/// The same in a unit that is easier to picture, if there is one.
pub fn duration(unreliability: f64) -> Option<String> {
    let (value, unit) = match unreliability * MINUTES_A_YEAR {
        minutes @ 4320.0.. => (minutes / 1440.0, "days"),
        minutes @ 120.0.. => (minutes / 60.0, "hours"),
        minutes @ 0.001..0.9 => (minutes * 60.0, "seconds"),
        _ => return None,
    };
    Some(format!("about {} {unit}", short(value, 2)))
}

/// With two digits of what is missing, so that it never rounds to 100%.
pub fn availability(unreliability: f64) -> String {
    match unreliability {
        0.0 => "100%".to_owned(),
        1.0 => "0%".to_owned(),
        ..1e-11 => "over 99.999999999%".to_owned(),
        _ => format!(
            "{:.*}%",
            (-1.0 - libm::log10(unreliability).floor()).max(2.0) as usize,
            100.0 - 100.0 * unreliability
        ),
    }
}

/// A probability that someone chose, in full.
pub fn chosen(probability: f64) -> String {
    format!("{}%", (probability * 1e15).round() / 1e13)
}

/// A sample in which nothing failed does not show that nothing can.
pub fn availability_and_minutes(estimate: &Estimate) -> [String; 2] {
    match (estimate.unreliability, estimate.unreliability_interval()[1]) {
        (0.0, most) if most > 1e-8 => [format!("over {}", availability(most)), format!("under {}", minutes(most))],
        (value, _) => [availability(value), minutes(value)],
    }
}

/// Whether it is exact, bounded or sampled.
pub fn certainty(estimate: &Estimate) -> String {
    let range = match estimate.unreliability_interval().map(minutes) {
        [low, high] if low == high => low,
        [low, high] => format!("{low} to {high}"),
    };
    match estimate.method {
        Method::Exact => "exact".to_owned(),
        Method::Bounds => format!("bounded: surely {range} minutes"),
        _ => format!("sampled: {range} minutes, with 95% confidence"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_cannot_fail_is_always_available() {
        let shown = [0.0, 1e-15, 1.3e-5, 0.004, 0.5, 1.0].map(availability);
        assert_eq!(shown, ["100%", "over 99.999999999%", "99.9987%", "99.60%", "50.00%", "0%"]);
        assert_eq!([0.0, 1e-12, 1e-5, 0.01].map(minutes), ["0", "under 0.001", "5.26", "5,256"]);
        assert_eq!([0.99999, 0.995].map(chosen), ["99.999%", "99.5%"]);
    }
}
