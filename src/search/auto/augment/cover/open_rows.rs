//! The rows that still want columns, so that a long span skips the others in near-constant time.

use super::Span;

pub struct OpenRows {
    wanted: Vec<u32>,
    /// Leads to the first open row from here on.
    next: Vec<u32>,
}

impl OpenRows {
    pub fn new(wanted: Vec<u32>) -> Self {
        let next = (0..=wanted.len()).map(|row| (row + usize::from(wanted.get(row) == Some(&0))) as u32).collect();
        Self { wanted, next }
    }

    /// Gives each open row of the span one column. Returns whether there was any.
    #[inline]
    pub fn serve(&mut self, (first, end): Span, mut visit: impl FnMut(usize)) -> bool {
        let mut row = self.first_from(first);
        let serves = row < end;
        while row < end {
            visit(row as usize);
            self.wanted[row as usize] -= 1;
            if self.wanted[row as usize] == 0 {
                self.next[row as usize] = row + 1;
            }
            row = self.first_from(row + 1);
        }
        serves
    }

    #[inline]
    fn first_from(&mut self, mut row: u32) -> u32 {
        while self.next[row as usize] != row {
            self.next[row as usize] = self.next[self.next[row as usize] as usize];
            row = self.next[row as usize];
        }
        row
    }
}
