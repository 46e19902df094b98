//! `check --recheck`: what cvc5 makes of each proof.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use eventb_engine::{Diagnostic, FileReport, ObligationReport, Severity};
use eventb_prover::{Config, Opinion, Rechecker};
use rayon::prelude::*;
use serde::Serialize;

use super::note;

/// Counts of the obligations and premises that are proved.
#[derive(Default, Serialize)]
pub(super) struct Recheck {
    cvc5: String,
    confirmed: usize,
    evident: usize,
    undecided: usize,
    disputed: usize,
}

/// The JSON of `check`, with a field for the second opinion if there is one.
#[derive(Serialize)]
pub(super) struct WithRecheck<'a, T> {
    #[serde(flatten)]
    pub(super) check: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) recheck: Option<&'a Recheck>,
}

pub(super) struct SecondSolver {
    rechecker: Rechecker,
    timeout: Duration,
}

impl SecondSolver {
    pub(super) fn new(offline: bool, timeout: Duration) -> Result<SecondSolver, String> {
        let config =
            Config { offline, notify: Some(Arc::new(|news| note(news))), ..Config::default() };
        Ok(SecondSolver { rechecker: Rechecker::new(config)?, timeout })
    }

    /// Adds an error for each proof that is disputed.
    pub(super) fn recheck(&self, reports: &mut [FileReport]) -> Recheck {
        let mut counts =
            Recheck { cvc5: self.rechecker.cvc5.version.clone(), ..Recheck::default() };
        for FileReport { components, diagnostics, .. } in reports {
            let all: Vec<_> = components.iter().flat_map(|own| own.all_obligations()).collect();
            let opinions: Vec<_> = all.par_iter().map(|own| self.opinion(own)).collect();
            for (obligation, opinion) in all.into_iter().zip(opinions) {
                match opinion {
                    None => {}
                    Some(Opinion::Confirmed) => counts.confirmed += 1,
                    Some(Opinion::Evident) => counts.evident += 1,
                    Some(Opinion::Undecided) => counts.undecided += 1,
                    Some(Opinion::Disputed) => {
                        counts.disputed += 1;
                        diagnostics.push(dispute(obligation));
                    }
                }
            }
        }
        counts
    }

    fn opinion(&self, obligation: &ObligationReport) -> Option<Opinion> {
        let used = obligation.used()?;
        if !obligation.hint.as_ref().is_some_and(|hint| hint.is_proof()) {
            return Some(self.rechecker.recheck(&obligation.sequent, used, self.timeout));
        }
        // A proof by a hint is as good as its worst leaf.
        let all: Vec<Opinion> = obligation.leaves().filter_map(|leaf| self.opinion(leaf)).collect();
        let worst = [Opinion::Disputed, Opinion::Undecided, Opinion::Confirmed];
        Some(worst.into_iter().find(|own| all.contains(own)).unwrap_or(Opinion::Evident))
    }
}

fn dispute(ObligationReport { name, range, .. }: &ObligationReport) -> Diagnostic {
    let message = format!(
        "the second opinion disagrees with the proof of `{name}`: do not rely on it, or on what rests on it"
    );
    let diagnostic = Diagnostic::new(*range, Severity::Error, "proof-disputed", message);
    Diagnostic { is_about_proof: true, obligation: Some(name.clone()), ..diagnostic }
}

impl fmt::Display for Recheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Recheck { cvc5, confirmed, evident, undecided, disputed } = self;
        let asked = confirmed + undecided + disputed;
        writeln!(
            f,
            "cvc5 {cvc5} confirms {confirmed} of {asked} proofs ({undecided} undecided, \
             {disputed} disputed); {evident} more need no solver"
        )
    }
}
