//! The payloads of journal records, in postcard's encoding. Ranks send their results in this form too.
//!
//! A design is its build, and then a list of items: a part with its number of rows, then that part's columns.
//! A column at its default is left out, and an item with an unknown name is passed over.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::columns::Part;
use super::{Codes, Column, PARTS};
use crate::results::store::Kind;
use crate::results::{DesignRecord, Failure, Outcome};

#[derive(Serialize, Deserialize)]
enum Item<'a> {
    Part {
        rows: u32,
    },
    Same(f64),
    Floats(#[serde(serialize_with = "as_bytes")] &'a [u8]),
    Wholes(Vec<u64>),
    /// The names that occur, and each row's position among them. With one name there are no positions.
    Names(#[serde(borrow)] Vec<&'a str>, Vec<u32>),
}

fn as_bytes<S: Serializer>(bytes: &&[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

fn append(bytes: Vec<u8>, value: &impl Serialize) -> Vec<u8> {
    // Only maps and sequences of unknown length can fail, and no item has one.
    postcard::to_extend(value, bytes).unwrap_or_default()
}

fn item<'a>(column: &Column, values: &[f64], floats: &'a mut Vec<u8>) -> Option<Item<'a>> {
    let (names, first) = ((column.names)(), values[0].to_bits());
    let is_constant = values.iter().all(|value| value.to_bits() == first);
    Some(if !names.is_empty() {
        let mut used: Vec<usize> = Vec::new();
        let position = |&code: &f64| {
            used.iter().position(|&known| known == code as usize).unwrap_or_else(|| {
                used.push(code as usize);
                used.len() - 1
            }) as u32
        };
        let mut positions: Vec<u32> =
            values[..if is_constant { 1 } else { values.len() }].iter().map(position).collect();
        positions.retain(|_| !is_constant);
        Item::Names(used.into_iter().map(|code| names[code].as_str()).collect(), positions)
    } else if is_constant {
        (first != column.default.to_bits()).then_some(Item::Same(values[0]))?
    } else if column.kind == Kind::Float {
        floats.clear();
        floats.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        Item::Floats(floats)
    } else {
        Item::Wholes(values.iter().map(|&value| value as i64 as u64).collect())
    })
}

fn encode_design(record: &DesignRecord) -> Vec<u8> {
    let (mut bytes, mut values, mut floats) = (append(Vec::with_capacity(1024), &record.build), Vec::new(), Vec::new());
    for part in PARTS.iter().filter(|part| (part.len)(record) > 0) {
        bytes = append(bytes, &(part.name, Item::Part { rows: (part.len)(record) as u32 }));
        for column in part.columns {
            values.clear();
            (column.get)(record, &mut values);
            if let Some(item) = item(column, &values, &mut floats) {
                bytes = append(bytes, &(column.name, item));
            }
        }
    }
    bytes
}

fn values_of(column: &Column, item: Option<&Item>, rows: usize, values: &mut Vec<f64>) -> Option<()> {
    values.clear();
    match item {
        None | Some(Item::Part { .. }) => values.resize(rows, column.default),
        Some(Item::Same(value)) => values.resize(rows, *value),
        Some(Item::Floats(bytes)) => values.extend(bytes.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes))),
        Some(Item::Wholes(wholes)) => values.extend(wholes.iter().map(|&whole| whole as i64 as f64)),
        Some(Item::Names(names, positions)) => {
            values.extend(positions.iter().map(|&position| f64::from(position)));
            values.resize(rows, 0.0);
            Codes::new(column, names).translate(values)?;
        }
    }
    (values.len() == rows).then_some(())
}

fn decode_design(bytes: &[u8]) -> Option<DesignRecord> {
    let (build, mut bytes) = postcard::take_from_bytes::<String>(bytes).ok()?;
    let mut items: Vec<(&str, Item)> = Vec::with_capacity(32);
    while !bytes.is_empty() {
        let (item, rest) = postcard::take_from_bytes(bytes).ok()?;
        items.push(item);
        bytes = rest;
    }
    let (mut record, mut values) = (DesignRecord { build, ..DesignRecord::default() }, Vec::new());
    for items in items.chunk_by(|_, next| !matches!(next.1, Item::Part { .. })) {
        let (name, Item::Part { rows }) = items[0] else { return None };
        let Some(Part { allot, columns, .. }) = PARTS.iter().find(|part| part.name == name) else { continue };
        allot(&mut record, rows as usize);
        for column in *columns {
            let item = items[1..].iter().find(|item| item.0 == column.name).map(|item| &item.1);
            values_of(column, item, rows as usize, &mut values)?;
            (column.set)(&mut record, &values);
        }
    }
    Some(record)
}

impl Serialize for DesignRecord {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&encode_design(self))
    }
}

impl<'a> Deserialize<'a> for DesignRecord {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        decode_design(Deserialize::deserialize(deserializer)?).ok_or_else(|| serde::de::Error::custom("not a design"))
    }
}

impl Serialize for Failure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.outcome.name(), &self.message).serialize(serializer)
    }
}

impl<'a> Deserialize<'a> for Failure {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer)
            .map(|(outcome, message)| Self { outcome: Outcome::named(outcome), message })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Milestone;
    use crate::model::Link;
    use crate::reliability::{Confidence, Estimate, Method};
    use crate::results::stored::v2::Number;
    use crate::search::{Move, MoveRecord};

    fn example() -> DesignRecord {
        let confidence = Some(Confidence { interval: [0.2, 0.3], limits: [0.1, 0.4] });
        let exact = Estimate::exact(0.75, 0.25);
        let sampled = Estimate { variance: 1e-5, replications: 1 << 40, method: Method::RvrRare, confidence, ..exact };
        DesignRecord {
            cost: 7.5,
            links: vec![Link { strands: 2, existing: true, ..Link::new(0, 300, 0.0) }, Link::new(4, 5, 7.5)],
            upgraded: vec![(4, 5)],
            moves: [3.0, 1.0].map(|code| MoveRecord::new(Move::from_number(code))).to_vec(),
            lower_bound: Some(7.0),
            estimates: vec![sampled, exact, sampled],
            accepted: true,
            budget_seconds: Some(0.5),
            trace: vec![Milestone { seconds: 0.1, cost: 9.0 }, Milestone { seconds: 0.4, cost: 7.5 }],
            build: "9.9".to_owned(),
            ..DesignRecord::default()
        }
    }

    #[test]
    fn a_design_comes_back_whole() {
        for record in [example(), DesignRecord::default()] {
            assert_eq!(decode_design(&encode_design(&record)), Some(record));
        }
    }

    #[test]
    fn columns_and_parts_of_a_later_build_are_passed_over() {
        let later = [("later", Item::Same(3.0)), ("trace", Item::Part { rows: 2 }), ("cost", Item::Wholes(vec![1, 2]))];
        assert_eq!(decode_design(&later.iter().fold(encode_design(&example()), append)), Some(example()));
    }
}
