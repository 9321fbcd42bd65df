//! Digests of values by name.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

/// The values should be numbers, text, or tuples and lists of them. The bytes of a struct would change with its fields.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct NamedValues(BTreeMap<&'static str, String>);

impl NamedValues {
    /// Leaves out a value that is its type's default: `None`, zero, false or empty.
    pub fn add<T: Serialize + Default + PartialEq>(&mut self, name: &'static str, value: T) {
        if value != T::default() {
            self.0.insert(name, digest(&value));
        }
    }

    /// One field of many items. It is left out if it is the default in all of them.
    pub fn add_each<'a, Item, T: Serialize + Default + PartialEq>(
        &mut self,
        name: &'static str,
        items: &'a [Item],
        field: impl Fn(&'a Item) -> T,
    ) {
        if items.iter().any(|item| field(item) != T::default()) {
            self.0.insert(name, digest(&items.iter().map(field).collect::<Vec<T>>()));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

pub fn digest(value: &impl Serialize) -> String {
    blake3::hash(&postcard::to_stdvec(value).unwrap_or_default()).to_hex().to_string()
}

pub fn hash(value: &Value) -> u64 {
    let bytes = blake3::hash(value.to_string().as_bytes());
    u64::from_le_bytes(std::array::from_fn(|place| bytes.as_bytes()[place]))
}
