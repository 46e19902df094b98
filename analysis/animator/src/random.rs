//! Choices that look random and are the same on every run.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

#[derive(Default)]
pub struct Dice(u64);

impl Dice {
    /// Each seed has a sequence of its own.
    pub fn seeded(seed: u64) -> Dice {
        Dice(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    /// A number below `count`, or zero.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(1);
        (BuildHasherDefault::<DefaultHasher>::default().hash_one(self.0) % count.max(1) as u64)
            as usize
    }
}
