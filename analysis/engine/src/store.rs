//! Results that stay while something asks for them.

use std::hash::Hash;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

pub(crate) struct Store<K, V>(Mutex<Entries<K, V>>);

struct Entries<K, V> {
    /// With each value, the last round in which it was asked for.
    map: FxHashMap<K, (V, u64)>,
    round: u64,
    /// How many unused entries may stay, so that undoing an edit finds its results.
    spare: usize,
    limit: usize,
}

impl<K: Hash + Eq, V: Clone> Store<K, V> {
    pub(crate) fn new(spare: usize) -> Store<K, V> {
        Store(Mutex::new(Entries { map: FxHashMap::default(), round: 0, spare, limit: spare }))
    }

    pub(crate) fn get(&self, key: &K) -> Option<V> {
        let mut entries = self.0.lock();
        let round = entries.round;
        entries.map.get_mut(key).map(|(value, used)| {
            *used = round;
            value.clone()
        })
    }

    pub(crate) fn insert(&self, key: K, value: V) {
        let mut entries = self.0.lock();
        let round = entries.round;
        entries.map.insert(key, (value, round));
    }

    pub(crate) fn retain(&self, keep: impl Fn(&V) -> bool) {
        self.0.lock().map.retain(|_, (value, _)| keep(value));
    }

    /// Ends a round. If the store has outgrown its limit, what the last two did not use goes.
    pub(crate) fn sweep(&self) {
        let entries = &mut *self.0.lock();
        if entries.map.len() > entries.limit {
            entries.map.retain(|_, (_, used)| *used + 1 >= entries.round);
            entries.limit = entries.map.len() + entries.spare;
        }
        entries.round += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::Store;

    #[test]
    fn keeps_what_is_in_use_and_stays_level() {
        let store = Store::new(10);
        store.insert(0, "kept");
        for edit in 1..1000 {
            store.insert(edit, "stale soon");
            assert_eq!(store.get(&0), Some("kept"));
            store.sweep();
            assert!(store.0.lock().map.len() <= 14);
        }
    }
}
