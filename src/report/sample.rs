//! Choosing what to show when there is too much.

use super::Study;

/// Up to `most` places out of `count`, evenly spread, with both ends.
pub fn spread(count: usize, most: usize) -> Vec<usize> {
    if count <= most {
        (0..count).collect()
    } else {
        (0..most).map(|place| place * (count - 1) / (most - 1).max(1)).collect()
    }
}

/// Up to `most` items, evenly spread, with both ends.
pub fn thinned<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    spread(items.len(), most).into_iter().map(|place| items[place]).collect()
}

impl Study {
    /// Whole problems, so that each has all its searches, whose sizes add up to at most `most`.
    /// One problem is the least, unless `most` is 0.
    pub fn sample(&self, most: usize, size: impl Fn(usize) -> usize) -> Vec<usize> {
        let count = self.problems.len();
        if (0..count).map(&size).sum::<usize>() <= most {
            return (0..count).collect();
        }
        let wanted = (most / (0..count).map(size).max().unwrap_or(1)).max(most.min(1));
        // One from each stretch. A fixed stride could meet the same value of a swept key every time.
        let pick = |stretch: usize| {
            let (first, end) = (stretch * count / wanted, (stretch + 1) * count / wanted);
            first + ((stretch as f64 * std::f64::consts::GOLDEN_RATIO).fract() * (end - first) as f64) as usize
        };
        (0..wanted).map(pick).collect()
    }
}
