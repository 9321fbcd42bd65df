//! Finds the node that a user means by an id or a name.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Node;

#[derive(Debug, Default)]
pub struct Names {
    ids: FxHashMap<String, usize>,
    /// `None` where several nodes share the spelling.
    spellings: FxHashMap<String, Option<usize>>,
}

/// Without letter case, and with accents composed, which macOS often stores apart from their letters.
fn spelling(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.to_lowercase().nfc().collect() }
}

impl Names {
    pub fn insert(&mut self, node: &Node, number: usize) {
        self.ids.insert(node.id.clone(), number);
        for text in [Some(&node.id), node.name.as_ref()].into_iter().flatten() {
            self.spellings
                .entry(spelling(text))
                .and_modify(|known| *known = known.filter(|&known| known == number))
                .or_insert(Some(number));
        }
    }

    pub fn has_id(&self, id: &str) -> bool {
        self.ids.contains_key(id)
    }

    /// The node with exactly this id, or else the only one whose id or name is spelled so.
    pub fn find(&self, text: &str) -> Option<usize> {
        self.ids.get(text).copied().or_else(|| *self.spellings.get(&spelling(text))?)
    }
}
