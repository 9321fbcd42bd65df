//! A set of small numbers that empties in constant time.

#[derive(Debug, Clone)]
pub struct Marks {
    stamps: Vec<u32>,
    current: u32,
}

impl Marks {
    pub fn new(size: usize) -> Self {
        Self { stamps: vec![0; size], current: 1 }
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
    }

    #[inline]
    pub fn contains(&self, item: usize) -> bool {
        self.stamps[item] == self.current
    }

    /// Returns whether the item is new.
    #[inline]
    pub fn insert(&mut self, item: usize) -> bool {
        std::mem::replace(&mut self.stamps[item], self.current) != self.current
    }
}
