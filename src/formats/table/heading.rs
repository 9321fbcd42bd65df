//! The one rule for the names of columns and attributes.

const KILOMETRES: [(&[&str], f64); 4] = [
    (&["km", "kilometres", "kilometers"], 1.0),
    (&["m", "metres", "meters"], 0.001),
    (&["mi", "miles"], 1.609_344),
    (&["ft", "feet"], 0.000_304_8),
];
const PERCENT: [&str; 3] = ["pct", "percent", "percentage"];
const OTHER_UNITS: [&str; 10] = ["eur", "usd", "gbp", "chf", "deg", "degrees", "dd", "h", "hours", "wgs84"];

/// `Cost (EUR)`, `COST` and `cost` are one name.
pub fn normalise(name: &str) -> String {
    name.chars()
        .take_while(|&c| c != '(' && c != '[')
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The Open Fibre Data Standard's tables spell out the path to each field.
const PATHS: [&str; 2] = ["nodes/0/", "spans/0/"];

pub fn is_open_fibre(header: &[String]) -> bool {
    header.iter().any(|text| PATHS.iter().any(|path| text.starts_with(path)))
}

#[derive(Debug, Clone)]
pub struct Heading {
    pub name: String,
    /// The name without a unit at its end, as in `length_km`.
    pub stem: Option<String>,
    /// Kilometres in its unit, if it names one of length.
    pub kilometres: Option<f64>,
    pub is_percent: bool,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let text = PATHS.iter().find_map(|path| text.strip_prefix(path)).unwrap_or(text);
        let lower = text.to_lowercase();
        let words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let (last, before) = words.split_last().unwrap_or((&"", &[]));
        let kilometres = KILOMETRES.iter().find(|(names, _)| names.contains(last)).map(|unit| unit.1);
        let has_unit = kilometres.is_some() || PERCENT.contains(last) || OTHER_UNITS.contains(last);
        // `cost/km` is a rate, not a cost.
        let stem = (has_unit && !text.contains('/') && (kilometres.is_none() || !before.contains(&"cost")))
            .then(|| before.strip_suffix(&["in"]).unwrap_or(before).concat());
        Self { name: normalise(text), stem, kilometres, is_percent: text.contains('%') || PERCENT.contains(last) }
    }
}
