//! Finds a listed link among those of its lower end alone.

use std::ops::Range;
use std::sync::OnceLock;

use super::Link;

/// Where each node's links start in a list that is ordered by ends. It is made when it is first needed.
#[derive(Debug, Clone, Default)]
pub struct LinkIndex(OnceLock<Vec<u32>>);

/// It says nothing that the list does not.
impl PartialEq for LinkIndex {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl LinkIndex {
    /// The places of the links whose lower end is this node.
    #[inline]
    pub fn range(&self, links: &[Link], node: usize) -> Range<usize> {
        match self.0.get_or_init(|| starts(links)).get(node..node + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }
}

fn starts(links: &[Link]) -> Vec<u32> {
    let mut starts = Vec::new();
    links.iter().enumerate().for_each(|(place, link)| starts.resize(link.u + 1, place as u32));
    starts.push(links.len() as u32);
    starts
}
