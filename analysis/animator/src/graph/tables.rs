//! Values and states as numbers, so that comparing, hashing and copying them is cheap.

use std::hash::BuildHasher;

use eventb_logic::{Value, work};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use indexmap::IndexSet;
use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

/// Two values of a graph have the same id exactly when they are `==`. Which id that is may depend
/// on the timing of threads, so nothing may be ordered by it.
pub type ValueId = u32;

#[derive(Debug, Default)]
pub(super) struct Pool {
    known: IndexSet<Value, FxBuildHasher>,
    /// Those met since the last commit. Only these need a lock.
    fresh: Mutex<IndexSet<Value, FxBuildHasher>>,
}

impl Pool {
    pub(super) fn id(&self, value: &Value) -> ValueId {
        work::spend(2 + value.weight() as u64 / 16);
        let fresh = || self.known.len() + self.fresh.lock().insert_full(value.clone()).0;
        self.known.get_index_of(value).unwrap_or_else(fresh) as ValueId
    }

    /// Makes the value of each id so far readable, and gives the weight of the new ones.
    pub(super) fn commit(&mut self) -> usize {
        let fresh = self.fresh.get_mut();
        let weight = fresh.iter().map(Value::weight).fold(0, usize::saturating_add);
        self.known.extend(fresh.drain(..));
        weight
    }

    pub(super) fn value(&self, id: ValueId) -> &Value {
        &self.known[id as usize]
    }
}

/// Distinct lists of ids, all of one length, numbered in the order they came.
#[derive(Debug, Default)]
pub(super) struct Rows {
    width: usize,
    ids: Vec<ValueId>,
    /// Each number comes with some of its row's hash, which spares reading the row.
    numbers: HashTable<(u32, u32)>,
}

/// The table reads both ends of a hash.
fn spread(short: u32) -> u64 {
    u64::from(short).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26)
}

fn short_hash(row: &[ValueId]) -> u32 {
    let hash = FxBuildHasher.hash_one(row);
    (hash ^ (hash >> 32)) as u32
}

impl Rows {
    pub(super) fn new(width: usize) -> Rows {
        Rows { width, ..Rows::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    pub(super) fn row(&self, number: u32) -> &[ValueId] {
        &self.ids[number as usize * self.width..][..self.width]
    }

    pub(super) fn find(&self, row: &[ValueId]) -> Option<u32> {
        let short = short_hash(row);
        let is_it = |own: &(u32, u32)| own.1 == short && self.row(own.0).iter().eq(row);
        self.numbers.find(spread(short), is_it).map(|own| own.0)
    }

    pub(super) fn insert(&mut self, row: &[ValueId]) -> u32 {
        let (short, next) = (short_hash(row), self.len() as u32);
        let is_it = |own: &(u32, u32)| {
            own.1 == short && self.ids[own.0 as usize * self.width..][..self.width] == *row
        };
        match self.numbers.entry(spread(short), is_it, |own| spread(own.1)) {
            Entry::Occupied(entry) => entry.get().0,
            Entry::Vacant(entry) => {
                entry.insert((next, short));
                self.ids.extend_from_slice(row);
                next
            }
        }
    }
}
