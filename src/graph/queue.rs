//! A queue by least cost, with ties broken by the item.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Costs are not negative, so their bits sort as they do.
#[derive(Debug, Clone)]
pub struct Queue<T>(BinaryHeap<Reverse<(u64, T)>>);

impl<T: Ord> Default for Queue<T> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<T: Ord> Queue<T> {
    #[inline]
    pub fn push(&mut self, cost: f64, item: T) {
        self.0.push(Reverse((cost.to_bits(), item)));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f64, T)> {
        self.0.pop().map(|Reverse((bits, item))| (f64::from_bits(bits), item))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
