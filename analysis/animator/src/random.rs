//! Choices that look random and are the same on every run.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

#[derive(Default)]
pub(crate) struct Dice(u64);

impl Dice {
    /// A number below `count`, or zero.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0 += 1;
        (BuildHasherDefault::<DefaultHasher>::default().hash_one(self.0) % count.max(1) as u64)
            as usize
    }
}
