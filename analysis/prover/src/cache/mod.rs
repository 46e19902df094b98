//! Verdicts by content.
//!
//! A proof is filed under its goal, and stands while the hypotheses that it used are there. A
//! counterexample is confirmed again each time. A failure to find either holds for one budget and
//! one solver.

mod store;
mod values;

use std::path::Path;

use eventb_logic::{Digest, Role, Sequent, Valuation};
use rustc_hash::FxHashMap;

use self::store::{Key, Store, hex, key, unhex};
use crate::Budget;
use crate::model::is_counterexample;

/// Raise it whenever the simplifier, the encoding or the portfolio changes.
const REVISION: &str = concat!(env!("CARGO_PKG_VERSION"), " 5");

pub(crate) struct Cache(Store);

fn key_of(kind: &str, digest: Digest) -> Key {
    key(blake3::Hasher::new()
        .update(REVISION.as_bytes())
        .update(&digest.0)
        .update(kind.as_bytes())
        .finalize()
        .as_bytes())
}

/// Many events share a goal, so their actions on its names spread the proofs over more keys.
fn proof_key(sequent: &Sequent) -> Key {
    let local = sequent.hypotheses.newest_first().take_while(|known| known.role != Role::Axiom);
    let actions = local.filter(|known| known.role == Role::Action).filter(|action| {
        let assigned = action.term.children().next().and_then(|side| side.as_var());
        assigned.is_some_and(|var| sequent.goal.mentions(&var.name))
    });
    key_of(
        "proof",
        actions.fold(Digest::of(&sequent.goal), |all, action| all.then(Digest::of(&action.term))),
    )
}

fn failure_key(sequent: &Sequent, budget: &Budget, solvers: &str) -> Key {
    key_of(&format!("open {budget:?} {solvers}"), sequent.digest())
}

impl Cache {
    pub(crate) fn new(folder: Option<&Path>) -> Cache {
        Cache(Store::new(folder.map(|folder| folder.join("verdicts"))))
    }

    pub(crate) fn proof(&self, sequent: &Sequent) -> Option<Vec<usize>> {
        let mut present: Option<FxHashMap<Key, usize>> = None;
        let index =
            || sequent.hypotheses.digests().iter().map(|digest| key(&digest.0)).zip(0..).collect();
        let mut used: Vec<usize> = self.0.find(&proof_key(sequent), |text| {
            let present = present.get_or_insert_with(index);
            text.split_whitespace().map(|name| present.get(&unhex(name)?).copied()).collect()
        })?;
        used.sort_unstable();
        used.dedup();
        Some(used)
    }

    pub(crate) fn add_proof(&self, sequent: &Sequent, used: &[usize]) {
        let digests = sequent.hypotheses.digests();
        let names: Vec<String> = used.iter().map(|&index| hex(&key(&digests[index].0))).collect();
        self.0.add(proof_key(sequent), &names.join(" "));
    }

    pub(crate) fn counterexample(&self, sequent: &Sequent) -> Option<Valuation> {
        let valuation =
            self.0.find(&key_of("values", sequent.digest()), |text| values::read(text, sequent))?;
        is_counterexample(sequent, &valuation).then_some(valuation)
    }

    pub(crate) fn add_counterexample(&self, sequent: &Sequent, valuation: &Valuation) {
        if let Some(text) = values::write(valuation, sequent) {
            self.0.add(key_of("values", sequent.digest()), &text);
        }
    }

    pub(crate) fn has_failure(&self, sequent: &Sequent, budget: &Budget, solvers: &str) -> bool {
        self.0.find(&failure_key(sequent, budget, solvers), |_| Some(())).is_some()
    }

    pub(crate) fn add_failure(&self, sequent: &Sequent, budget: &Budget, solvers: &str) {
        self.0.add(failure_key(sequent, budget, solvers), "");
    }
}
