//! Finds the node that a user means by an id or a name.

use std::sync::OnceLock;

use compact_str::CompactString;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use unicode_normalization::UnicodeNormalization;

use super::Node;
use crate::console::excerpt;
use crate::error::{Result, refuse};

/// Short keys lie in the tables themselves, and in the order of their nodes, which makes large files much quicker to
/// read.
#[derive(Debug, Default)]
pub struct Names {
    ids: IndexMap<CompactString, usize, FxBuildHasher>,
    names: Vec<(CompactString, usize)>,
    /// Made at the first text that is no id, which most files never have.
    spellings: OnceLock<Spellings>,
}

/// But for an id that is its own spelling. `None` where several nodes share one.
type Spellings = FxHashMap<CompactString, Option<usize>>;

fn add_spelling(spellings: &mut Spellings, spelled: CompactString, number: usize) {
    spellings
        .entry(spelled)
        .and_modify(|known| *known = known.filter(|&known| known == number))
        .or_insert(Some(number));
}

/// Without letter case, with single spaces, and with accents composed, which macOS often stores apart from their
/// letters. pandas writes the id 1 as `1.0`, and NumPy as `1.000e+00`.
pub fn spelling(text: &str) -> String {
    compact_spelling(text).into_string()
}

pub fn compact_spelling(text: &str) -> CompactString {
    let has = |pair: &[u8; 2]| text.as_bytes().windows(2).any(|own| own == pair);
    let is_float = text.ends_with(".0") || has(b"e+") || has(b"E+");
    match is_float
        .then(|| text.parse::<f64>().ok())
        .flatten()
        .filter(|number| number.fract() == 0.0 && number.abs() < 9e15)
    {
        Some(whole) => whole.to_string().into(),
        None if text.is_ascii() && !has(b"  ") => {
            let mut own = CompactString::new(text);
            own.make_ascii_lowercase();
            own
        }
        None => text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfkc().collect(),
    }
}

impl Names {
    pub fn reserve(&mut self, nodes: usize) {
        self.ids.reserve(nodes);
    }

    fn spellings(&self) -> &Spellings {
        self.spellings.get_or_init(|| {
            let mut spellings = Spellings::default();
            for (text, &number) in self.ids.iter().chain(self.names.iter().map(|(name, number)| (name, number))) {
                let spelled = compact_spelling(text);
                if self.with_id(&spelled) != Some(number) {
                    add_spelling(&mut spellings, spelled, number);
                }
            }
            spellings
        })
    }

    /// `None` if no node is spelled so, and `Some(None)` if several are.
    fn spelled(&self, text: &str) -> Option<Option<usize>> {
        let spelled = compact_spelling(text);
        match (self.with_id(&spelled), self.spellings().get(&spelled)) {
            (Some(node), other) => Some(other.is_none_or(|&other| other == Some(node)).then_some(node)),
            (None, other) => other.copied(),
        }
    }

    pub fn insert(&mut self, node: &Node, number: usize) {
        self.ids.insert(CompactString::new(&node.id), number);
        self.names.extend(node.name.as_ref().map(|name| (CompactString::new(name), number)));
        if let Some(spellings) = self.spellings.get_mut() {
            let spelled = [Some(&node.id), node.name.as_ref()].into_iter().flatten().map(|text| compact_spelling(text));
            spelled.filter(|text| *text != node.id).for_each(|text| add_spelling(spellings, text, number));
        }
    }

    #[inline]
    pub fn with_id(&self, id: &str) -> Option<usize> {
        self.ids.get(id).copied()
    }

    /// The node with exactly this id, or else the only one whose id or name is spelled so.
    pub fn find(&self, text: &str) -> Option<usize> {
        self.with_id(text).or_else(|| self.spelled(text)?)
    }

    pub fn is_shared(&self, text: &str) -> bool {
        self.spelled(text) == Some(None)
    }

    /// Like `find`. `what` is the node's part in the message, such as "terminal".
    pub fn require(&self, text: &str, what: &str) -> Result<usize> {
        match self.find(text) {
            Some(node) => Ok(node),
            None if self.is_shared(text) => {
                refuse!("{what} `{}` is ambiguous: several nodes have this name, so give its id", excerpt(text))
            }
            None => refuse!("{what} `{}` is not a node of the network", excerpt(text)),
        }
    }
}
