//! The one rule for the names of columns and attributes.

use super::roles::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unit {
    /// In kilometres.
    Length(f64),
    /// In hours.
    Time(f64),
    Percent,
    Money,
    Degrees,
    /// Anything per length, such as EUR/km.
    Rate,
}

const UNITS: [(&[&str], Unit); 11] = [
    (&["km", "kilometres", "kilometers", "kilometre", "kilometer"], Unit::Length(1.0)),
    (&["m", "metres", "meters", "metre", "meter"], Unit::Length(0.001)),
    (&["mi", "miles", "mile"], Unit::Length(1.609_344)),
    (&["ft", "feet", "foot"], Unit::Length(0.000_304_8)),
    (&["min", "minutes"], Unit::Time(1.0 / 60.0)),
    (&["h", "hr", "hrs", "hours"], Unit::Time(1.0)),
    (&["d", "days"], Unit::Time(24.0)),
    (&["yr", "yrs", "years"], Unit::Time(crate::model::HOURS_A_YEAR)),
    (&["pct", "percent", "percentage"], Unit::Percent),
    (&["eur", "usd", "gbp", "chf"], Unit::Money),
    (&["deg", "degrees", "dd", "wgs84"], Unit::Degrees),
];

impl Unit {
    fn suits(self, role: &Role) -> bool {
        let roles: &[&Role] = match self {
            Self::Length(_) => &[LENGTH, RADIUS, X, Y],
            Self::Time(_) => &[MTBF, MTTR],
            Self::Percent => &[RELIABILITY, UNAVAILABILITY],
            Self::Money => &[LINK_COST, NODE_COST],
            Self::Degrees => &[LONGITUDE, LATITUDE, X, Y, GEOMETRY],
            Self::Rate => &[],
        };
        roles.contains(&role)
    }
}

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
    stem: Option<String>,
    pub unit: Option<Unit>,
    pub is_percent: bool,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let text = PATHS.iter().find_map(|path| text.strip_prefix(path)).unwrap_or(text);
        let lower = text.to_lowercase();
        let words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let (last, before) = words.split_last().unwrap_or((&"", &[]));
        // In `Cost (+10%)` the sign is no unit.
        let sign = text.trim_end_matches([')', ']', ' ']).strip_suffix('%');
        let has_sign = sign.is_some_and(|rest| !rest.trim_end().ends_with(char::is_numeric));
        let is_divided = text.contains('/') || before.contains(&"per");
        let unit = match UNITS.iter().find(|(names, _)| names.contains(last)).map(|unit| unit.1) {
            _ if has_sign => Some(Unit::Percent),
            Some(Unit::Length(_)) if is_divided && !lower.starts_with("length") => Some(Unit::Rate),
            // A minimum, unless it stands in brackets.
            _ if *last == "min" && !text.contains(['(', '[']) => None,
            unit => unit,
        };
        let stem = (unit.is_some() && !has_sign && !is_divided)
            .then(|| before.strip_suffix(&["in"]).unwrap_or(before).concat());
        Self { name: normalise(text), stem, unit, is_percent: text.contains('%') || unit == Some(Unit::Percent) }
    }

    /// Whether it is a role's heading, with no unit that speaks against that, as in `Level (m)`.
    pub fn is(&self, name: &str, role: &Role) -> bool {
        // A cost may be a time or a distance, and `Cost (M)` is in millions.
        let is_cost = |unit| Unit::Money.suits(role) && !matches!(unit, Unit::Percent | Unit::Rate);
        self.name == name && self.unit.is_none_or(|unit| unit.suits(role) || is_cost(unit))
    }

    /// Whether it is a role's heading followed by a unit of that role. `r_pct` could be anything.
    pub fn is_with_unit(&self, name: &str, role: &Role) -> bool {
        let has_stem = self.name != name && self.stem.as_deref() == Some(name) && name != "r";
        has_stem && self.unit.is_some_and(|unit| unit.suits(role))
    }

    pub fn kilometres(&self) -> Option<f64> {
        if let Some(Unit::Length(kilometres)) = self.unit { Some(kilometres) } else { None }
    }

    pub fn hours(&self) -> f64 {
        if let Some(Unit::Time(hours)) = self.unit { hours } else { 1.0 }
    }
}
