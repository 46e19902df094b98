//! Keeps the values of terms for as long as the names in them keep theirs.
//!
//! So a term that is constant for an instance is evaluated once, and one that does not mention a
//! bound name once for all its values. Only exploration asks for this; the replay of a trace does not.

use rustc_hash::FxHashMap;

use super::{Answer, Evaluator, Value};
use crate::term::name_bit;
use crate::{Name, Term};

/// Beyond this many terms, or this weight of one value, recalling would take too much memory.
const MAX_TERMS: usize = 1024;
const MAX_WEIGHT: usize = 1 << 16;

pub(super) struct Recall {
    /// Counts the changes to names.
    now: u64,
    /// When a name with each bit last changed. Names that share a bit only make a value last less long.
    changed: [u64; 64],
    values: FxHashMap<Term, (u64, Value)>,
}

impl Recall {
    fn get(&self, term: &Term) -> Option<&Value> {
        let ((time, value), mut bits) = (self.values.get(term)?, term.name_bits());
        while bits != 0 && self.changed[bits.trailing_zeros() as usize] <= *time {
            bits &= bits - 1;
        }
        (bits == 0).then_some(value)
    }

    pub(super) fn forget(&mut self, name: &Name) {
        self.now += 1;
        self.changed[name_bit(name).trailing_zeros() as usize] = self.now;
    }
}

impl<'v> Evaluator<'v> {
    /// Makes it recall values. Its answers are the same, but that fewer may be unknown.
    pub fn recalling(mut self) -> Evaluator<'v> {
        let recall = Recall { now: 0, changed: [0; 64], values: FxHashMap::default() };
        self.recall = Some(Box::new(recall));
        self
    }

    /// What `evaluate` gives for a term, unless that is known.
    pub(super) fn recalled(
        &mut self,
        term: &Term,
        evaluate: impl FnOnce(&mut Self) -> Answer<Value>,
    ) -> Answer<Value> {
        let Some(recall) = &self.recall else { return evaluate(self) };
        if let Some(value) = recall.get(term) {
            return Ok(value.clone());
        }
        let value = evaluate(self)?;
        // Each name that was bound meanwhile has its old value again. What was taken to be well
        // defined, or stayed symbolic for want of fuel, would not do for another time.
        if let Some(recall) = &mut self.recall
            && !self.known_defined
            && self.fuel > 0
            && value.weight() <= MAX_WEIGHT
        {
            if recall.values.len() == MAX_TERMS {
                recall.values.clear();
            }
            match recall.values.get_mut(term) {
                Some(known) => *known = (recall.now, value.clone()),
                None => _ = recall.values.insert(term.clone(), (recall.now, value.clone())),
            }
        }
        Ok(value)
    }
}
