//! Numbers and lists as a reader sees them. A number that is not there is NaN, and shows as a dash.

use crate::console::one_line;

/// About six significant digits.
pub fn number(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "-".to_owned(),
        size if size > 0.0 && !(1e-3..1e12).contains(&size) => format!("{value:.2e}"),
        size => {
            let decimals = (5.0 - size.max(1e-3).log10().floor()).clamp(0.0, 6.0) as usize;
            format!("{value:.*}", if value.fract() == 0.0 { 0 } else { decimals })
        }
    }
}

pub fn fixed(value: f64, decimals: usize) -> String {
    if value.is_nan() { "-".to_owned() } else { format!("{value:.decimals$}") }
}

/// At most `digits` significant digits, though whole numbers keep all theirs.
pub fn short(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "-".to_owned();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    let rounded: f64 = scientific.parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        size if !(1e-4..1e12).contains(&size) => format!("{rounded:e}"),
        size if size >= 10f64.powi(digits as i32) => format!("{value:.0}"),
        _ => rounded.to_string(),
    }
}

/// Enough decimals to show two digits of what is missing from 1.
pub fn reliability(value: f64) -> String {
    fixed(value, if value < 1.0 { (1.0 - (1.0 - value).log10().floor()).clamp(4.0, 12.0) as usize } else { 4 })
}

/// A probability that someone chose, without the noise of its last bits.
pub fn setting(value: f64) -> String {
    ((value * 1e13).round() / 1e13).to_string()
}

pub fn percent(share: f64) -> String {
    format!("{}%", short(100.0 * share, 3))
}

/// "a, b and c", cut short if there are many.
pub fn enumeration(items: impl IntoIterator<Item = impl ToString>) -> String {
    const NAMED: usize = 5;
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > NAMED + 1 {
        let more = items.split_off(NAMED).len();
        items.push(format!("{more} more"));
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// Both ends of a long text, since labels often differ only in their last words.
pub fn clipped(text: &str, most: usize) -> String {
    let letters: Vec<char> = one_line(text).chars().collect();
    if letters.len() <= most {
        return letters.into_iter().collect();
    }
    letters[..most / 2 - 2].iter().chain(&['.'; 3]).chain(&letters[letters.len() - most / 2 + 1..]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_keep_their_size() {
        let shown = [0.000488281, 12.3456, 123456.7, -0.0, 3.2e-7, f64::NAN].map(|value| short(value, 3));
        assert_eq!(shown, ["0.000488", "12.3", "123457", "0", "3.2e-7", "-"]);
    }
}
