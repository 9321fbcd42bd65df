//! A walk over a JSON object that holds only one item of its long lists in memory at a time.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::error::{Error, Result};

/// Lists whose items are handed out.
const LISTS: [&str; 6] = ["features", "nodes", "links", "edges", "spans", ADJACENCY];
/// NetworkX's list of each node's neighbours.
pub const ADJACENCY: &str = "adjacency";
/// The Open Fibre Data Standard's list of objects that each have such lists.
const NETWORKS: &str = "networks";
/// What an outermost list is called.
pub const RECORDS: &str = "records";
/// The other members that are kept.
const KEPT: [&str; 7] = ["type", "crs", "planar", "directed", "graph", "geometry", "properties"];

#[derive(Debug)]
pub struct Item {
    pub list: &'static str,
    /// Counted from 1, as is `network`, which is 0 outside any.
    pub number: usize,
    pub network: usize,
    pub value: Value,
}

struct Walk<'a> {
    take: &'a mut dyn FnMut(Item) -> Result<()>,
    network: usize,
    kept: Map<String, Value>,
    fault: Option<Error>,
}

/// An object, or the value of one of its lists.
struct Part<'a, 'b>(&'a mut Walk<'b>, Option<&'static str>);

/// Returns the outermost object's other members, under their names in lower case.
pub fn walk(text: &str, take: &mut dyn FnMut(Item) -> Result<()>) -> Result<Map<String, Value>> {
    let mut walk = Walk { take, network: 0, kept: Map::new(), fault: None };
    let mut reader = serde_json::Deserializer::from_str(text);
    match Part(&mut walk, None).deserialize(&mut reader).and_then(|()| reader.end()) {
        Ok(()) => Ok(walk.kept),
        Err(cause) => Err(walk.fault.unwrap_or_else(|| Error::Input(format!("malformed JSON: {cause}")))),
    }
}

/// Python writes `NaN` and `Infinity`, which JSON does not have. The first becomes `null`, and the second text,
/// so that an endless cost is not taken for a missing one.
pub fn without_python_numbers(text: String) -> String {
    const WORDS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
    if !text.contains(WORDS[0]) && !text.contains(WORDS[1]) {
        return text;
    }
    let (mut mended, mut copied, mut in_string, mut is_escaped) = (String::new(), 0, false, false);
    for (place, byte) in text.bytes().enumerate() {
        in_string ^= byte == b'"' && !is_escaped;
        is_escaped = in_string && byte == b'\\' && !is_escaped;
        let starts = |word: &&&str| text.as_bytes()[place..].starts_with(word.as_bytes());
        if let Some(word) = WORDS.iter().filter(|_| !in_string && place >= copied).find(starts) {
            mended.extend([&text[copied..place], if *word == "NaN" { "null" } else { "\"inf\"" }]);
            copied = place + word.len();
        }
    }
    mended + &text[copied..]
}

impl<'de> DeserializeSeed<'de> for Part<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> std::result::Result<(), D::Error> {
        reader.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Part<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.1.is_some() { "a list" } else { "an object" })
    }

    fn visit_unit<E>(self) -> std::result::Result<(), E> {
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> std::result::Result<(), A::Error> {
        let Self(walk, list) = self;
        while let Some(key) = members.next_key::<String>()?.map(|key| key.to_lowercase()) {
            // Where `links` is an object, it points to further pages.
            match LISTS.into_iter().chain([NETWORKS]).find(|own| *own == key && list.is_none()) {
                Some(own) => members.next_value_seed(Part(walk, Some(own)))?,
                None if list.is_none() && KEPT.contains(&key.as_str()) => {
                    let value = members.next_value()?;
                    walk.kept.insert(key, value);
                }
                None => members.next_value::<IgnoredAny>().map(drop)?,
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        let Self(walk, list) = self;
        for number in 1.. {
            let is_more = match list {
                Some(NETWORKS) => {
                    walk.kept.insert(NETWORKS.to_owned(), Value::Null);
                    walk.network = number;
                    items.next_element_seed(Part(walk, None))?.is_some()
                }
                list => {
                    let list = list.unwrap_or(RECORDS);
                    let Some(value) = items.next_element()? else { break };
                    walk.fault = (walk.take)(Item { list, number, network: walk.network, value }).err();
                    walk.fault.is_none() || return Err(A::Error::custom("stopped"))
                }
            };
            if !is_more {
                break;
            }
        }
        Ok(())
    }
}
