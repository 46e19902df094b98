//! Verdicts by content.
//!
//! A proof is filed under its goal, and stands while the hypotheses that it used are there. A
//! counterexample is confirmed again each time. A failure to find either holds for one budget and
//! one solver.

mod store;
mod values;

use std::cell::LazyCell;
use std::path::Path;

use eventb_logic::{Digest, Sequent, Valuation};
use rustc_hash::FxHashMap;

use self::store::{Key, Store, hex, key, unhex};
use crate::model::is_counterexample;
use crate::normal::NormalSequent;
use crate::{Arbiter, Budget};

/// A digest of the sources of the prover and the evaluator, which build.rs takes. It is part of
/// every key, so that no build believes the verdicts of another.
const REVISION: &str = env!("PROVER_REVISION");

pub(crate) struct Cache(Store);

fn key_of(kind: &str, digest: Digest) -> Key {
    key(blake3::Hasher::new()
        .update(REVISION.as_bytes())
        .update(&digest.0)
        .update(kind.as_bytes())
        .finalize()
        .as_bytes())
}

fn proof_key(normal: &NormalSequent) -> Key {
    key_of("proof", Digest::of(&normal.sequent.goal).then(normal.heading))
}

fn failure_key(sequent: &Sequent, budget: &Budget) -> Key {
    key_of(&format!("open {budget:?}"), sequent.digest())
}

/// The files hold no path.
fn disguised(solvers: &str) -> String {
    hex(&key(blake3::hash(solvers.as_bytes()).as_bytes()))
}

impl Cache {
    pub(crate) fn new(folder: Option<&Path>) -> Cache {
        Cache(Store::new(folder.map(|folder| folder.join("verdicts"))))
    }

    pub(crate) fn proof(&self, normal: &NormalSequent) -> Option<Vec<usize>> {
        let hypotheses = &normal.sequent.hypotheses;
        let digest_at = hypotheses.digests();
        let key_at = |index: usize| Some(key(&digest_at(index)?.0));
        let places: LazyCell<FxHashMap<Key, usize>, _> = LazyCell::new(|| {
            (0..hypotheses.len()).filter_map(|index| Some((key_at(index)?, index))).collect()
        });
        // A hypothesis is mostly where it was, and then the others need no digest.
        let locate = |entry: &str| {
            let (was_at, name) = entry.split_once(':')?;
            let (was_at, wanted) = (was_at.parse().ok()?, unhex(name)?);
            if key_at(was_at) == Some(wanted) { Some(was_at) } else { places.get(&wanted).copied() }
        };
        let mut used: Vec<usize> = self
            .0
            .find(&proof_key(normal), |text| text.split_whitespace().map(locate).collect())?;
        used.sort_unstable();
        used.dedup();
        Some(used)
    }

    pub(crate) fn add_proof(&self, normal: &NormalSequent, used: &[usize]) {
        let digest_at = normal.sequent.hypotheses.digests();
        let entry = |&index: &usize| Some(format!("{index}:{}", hex(&key(&digest_at(index)?.0))));
        if let Some(entries) = used.iter().map(entry).collect::<Option<Vec<String>>>() {
            self.0.add(proof_key(normal), &entries.join(" "));
        }
    }

    pub(crate) fn counterexample(
        &self,
        sequent: &Sequent,
        arbiter: &Arbiter<'_>,
    ) -> Option<Valuation> {
        let valuation =
            self.0.find(&key_of("values", sequent.digest()), |text| values::read(text, sequent))?;
        is_counterexample(sequent, &valuation, Some(arbiter)).then_some(valuation)
    }

    pub(crate) fn add_counterexample(&self, sequent: &Sequent, valuation: &Valuation) {
        if let Some(text) = values::write(valuation, sequent) {
            self.0.add(key_of("values", sequent.digest()), &text);
        }
    }

    /// Naming the `solvers` searches the disk, so it is done only if there is a failure on file.
    pub(crate) fn has_failure(
        &self,
        sequent: &Sequent,
        budget: &Budget,
        solvers: impl FnOnce() -> String,
    ) -> bool {
        let theirs = LazyCell::new(|| disguised(&solvers()));
        let is_theirs = |text: &str| (text == *theirs).then_some(());
        self.0.find(&failure_key(sequent, budget), is_theirs).is_some()
    }

    pub(crate) fn add_failure(&self, sequent: &Sequent, budget: &Budget, solvers: &str) {
        self.0.add(failure_key(sequent, budget), &disguised(solvers));
    }
}
