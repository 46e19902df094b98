//! Results that stay while something asks for them.

use std::any::{Any, TypeId};
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{RwLock, RwLockReadGuard};
use rustc_hash::FxHashMap;

use crate::task::{Answered, Question};

/// A store for each kind of question, made when it is first needed.
#[derive(Default)]
pub(crate) struct Answers(RwLock<FxHashMap<TypeId, Arc<dyn AnyStore>>>);

pub(crate) type StoreOf<Q> = Store<Q, Answered<<Q as Question>::Answer>>;

trait AnyStore: Any + Send + Sync {
    fn end_round(&self);
}

impl<Q: Question> AnyStore for StoreOf<Q> {
    fn end_round(&self) {
        self.sweep();
    }
}

impl Answers {
    pub(crate) fn of<Q: Question>(&self) -> Arc<StoreOf<Q>> {
        let kind = TypeId::of::<Q>();
        let known = self.0.read().get(&kind).cloned();
        let store: Arc<dyn Any + Send + Sync> = known.unwrap_or_else(|| {
            let new = || Arc::new(StoreOf::<Q>::new(Q::SPARE)) as Arc<dyn AnyStore>;
            self.0.write().entry(kind).or_insert_with(new).clone()
        });
        store.downcast().expect("a store is filed under the type of its question")
    }

    pub(crate) fn sweep(&self) {
        // A sweep waits for the readers of its store, which may be waiting to add another.
        let stores: Vec<_> = self.0.read().values().cloned().collect();
        stores.iter().for_each(|store| store.end_round());
    }
}

pub(crate) struct Store<K, V>(RwLock<Entries<K, V>>);

/// The results at one moment. New ones wait until it is dropped.
pub(crate) struct Snapshot<'a, K, V>(RwLockReadGuard<'a, Entries<K, V>>);

struct Entries<K, V> {
    /// With each value, the last round in which it was asked for.
    map: FxHashMap<K, (V, AtomicU64)>,
    round: u64,
    /// How many unused entries may stay, so that undoing an edit finds its results.
    spare: usize,
    limit: usize,
}

impl<K: Hash + Eq, V: Clone> Store<K, V> {
    pub(crate) fn new(spare: usize) -> Store<K, V> {
        Store(RwLock::new(Entries { map: FxHashMap::default(), round: 0, spare, limit: spare }))
    }

    pub(crate) fn snapshot(&self) -> Snapshot<'_, K, V> {
        // Readers do not queue behind a writer, so one may wait for another in salsa.
        Snapshot(self.0.read_recursive())
    }

    pub(crate) fn get(&self, key: &K) -> Option<V> {
        self.snapshot().get(key).cloned()
    }

    pub(crate) fn insert(&self, key: K, value: V) {
        let mut entries = self.0.write();
        let round = entries.round;
        entries.map.insert(key, (value, round.into()));
    }

    /// Ends a round. If the store has outgrown its limit, what the last two did not use goes.
    pub(crate) fn sweep(&self) {
        let entries = &mut *self.0.write();
        if entries.map.len() > entries.limit {
            entries.map.retain(|_, (_, used)| *used.get_mut() + 1 >= entries.round);
            entries.limit = entries.map.len() + entries.spare;
        }
        entries.round += 1;
    }
}

impl<K: Hash + Eq, V> Snapshot<'_, K, V> {
    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        let (value, used) = self.0.map.get(key)?;
        used.store(self.0.round, Ordering::Relaxed);
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use super::Store;

    #[test]
    fn nothing_is_added_while_a_snapshot_is_read() {
        let store: Store<u8, u8> = Store::new(10);
        let snapshot = store.snapshot();
        assert!(store.0.try_write().is_none());
        drop(snapshot);
        store.insert(1, 2);
        assert_eq!(store.snapshot().get(&1), Some(&2));
    }

    #[test]
    fn keeps_what_is_in_use_and_stays_level() {
        let store = Store::new(10);
        store.insert(0, "kept");
        for edit in 1..1000 {
            store.insert(edit, "stale soon");
            assert_eq!(store.get(&0), Some("kept"));
            store.sweep();
            assert!(store.0.read().map.len() <= 14);
        }
    }
}
