//! What is known of a file at one moment. Ranges are offsets into its [`Source`].

use std::path::PathBuf;
use std::sync::Arc;

use eventb_database::{ComponentModel, Goal, Purpose};
use eventb_logic::{Fairness, Name, Sequent};
use eventb_prover::{Counterexample, Verdict};
use eventb_rules::{Derivation, Node, Standing};
use eventb_search::{Exploration, Trace};
use eventb_syntax::items::ComponentKind;
use eventb_syntax::{Fix, TextRange, Unit};
use serde::Serialize;

use crate::task::Task;
use crate::{
    Grounds, HintReport, ObligationStatus, PropertyStatus, Source, TailHomogeneity, Untried,
};

#[derive(Clone)]
pub struct FileReport {
    pub path: PathBuf,
    pub source: Arc<Source>,
    pub diagnostics: Vec<Diagnostic>,
    pub components: Vec<ComponentReport>,
    /// What to run before asking again. Several places may ask for one [`TaskKey`](crate::TaskKey).
    pub tasks: Vec<Task>,
}

impl FileReport {
    /// Whether no status is pending. Searches for fixes may remain.
    pub fn is_done(&self) -> bool {
        !self.tasks.iter().any(Task::decides_status)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Whether every obligation of the model is proved, and every property proved or checked.
    pub fn is_settled(&self) -> bool {
        self.components.iter().all(|component| {
            (component.obligations.iter().chain(&component.hinted))
                .all(|obligation| obligation.status == ObligationStatus::Proved)
                && component.properties.iter().all(|property| property.status.holds())
        })
    }

    /// Its components but for the `hints of` and a theory path, which have no obligation of their own.
    pub fn without_hints(&self) -> impl Iterator<Item = &ComponentReport> + Clone {
        self.components
            .iter()
            .filter(|own| own.model.kind != ComponentKind::Hints && !own.model.is_theory_path())
    }

    pub fn properties(&self) -> impl Iterator<Item = &PropertyReport> {
        self.components.iter().flat_map(|component| &component.properties)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// A fault in the text.
    Error,
    Warning,
    Info,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub range: TextRange,
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub related: Vec<Related>,
    /// The parser's fix, if it has one.
    pub fix: Option<Fix>,
    /// Whether it comes from a proof or a search, and not from the text alone.
    pub is_about_proof: bool,
    /// The obligation or premise whose verdict it reports.
    pub obligation: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub path: PathBuf,
    pub range: TextRange,
    pub message: String,
}

#[derive(Clone)]
pub struct ComponentReport {
    pub model: Arc<ComponentModel>,
    /// Of its name.
    pub range: TextRange,
    /// Event-B's own. Those of a property are its `premises`.
    pub obligations: Vec<ObligationReport>,
    pub properties: Vec<PropertyReport>,
    /// Its own invariants that some event is not proved to keep.
    pub invariants: Vec<InvariantReport>,
    /// Edits that are known to prove some of `obligations`.
    pub fixes: Vec<ProofFix>,
    /// For a `hints of`, the obligations and premises that its hints apply to.
    pub hinted: Vec<ObligationReport>,
}

impl ComponentReport {
    /// Its own, then the premises of its properties.
    pub fn all_obligations(&self) -> impl Iterator<Item = &ObligationReport> {
        let premises = self.properties.iter().flat_map(|property| &property.premises);
        self.obligations.iter().chain(premises.map(|premise| &premise.1))
    }
}

#[derive(Clone)]
pub struct InvariantReport {
    pub label: Name,
    /// Of its label.
    pub range: TextRange,
    pub reachability: Reachability,
}

/// Whether a state that breaks an invariant can be reached. Each reason is a clause in lower case.
#[derive(Clone)]
pub enum Reachability {
    Violated(Trace),
    /// It holds in all reachable states.
    Holds(String),
    Unknown(String),
}

/// A verdict, and how long it took.
#[derive(Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    pub milliseconds: u64,
    /// Whether it had more time than the settings give.
    pub is_retry: bool,
}

#[derive(Clone)]
pub struct ObligationReport {
    pub name: Name,
    pub status: ObligationStatus,
    pub sequent: Sequent,
    /// The label or name that it is shown on.
    pub range: TextRange,
    /// The unit of its component that it comes from; for a premise, the property.
    pub unit: Unit,
    pub event: Option<Name>,
    /// `None` for a premise.
    pub purpose: Option<Purpose>,
    /// Why it is open whatever the prover says.
    pub caveat: Option<&'static str>,
    /// Why a premise is open without having gone to the prover.
    pub untried: Option<Untried>,
    /// The prover's, on the whole sequent. There is none where a hint proves it.
    pub outcome: Option<Arc<Outcome>>,
    pub hint: Option<Arc<HintReport>>,
    /// These two repeat the outcome, which is slow to fetch again for each of thousands of reports.
    pub(crate) own_milliseconds: Option<u64>,
    pub(crate) is_retry: bool,
}

impl ObligationReport {
    pub(crate) fn new(
        name: &Name,
        goal: &Goal,
        status: ObligationStatus,
        (unit, range): (Unit, TextRange),
    ) -> ObligationReport {
        ObligationReport {
            name: name.clone(),
            status,
            sequent: goal.sequent().clone(),
            range,
            unit,
            event: None,
            purpose: None,
            caveat: None,
            untried: None,
            outcome: None,
            hint: None,
            own_milliseconds: None,
            is_retry: false,
        }
    }

    pub(crate) fn with_outcome(self, outcome: Option<Arc<Outcome>>) -> ObligationReport {
        let own_milliseconds = outcome.as_ref().map(|own| own.milliseconds);
        let is_retry = outcome.as_ref().is_some_and(|own| own.is_retry);
        ObligationReport { outcome, own_milliseconds, is_retry, ..self }
    }

    /// The sequents that its hint leaves, each as an obligation.
    pub fn leaves(&self) -> impl Iterator<Item = &ObligationReport> {
        self.hint.iter().flat_map(|hint| &hint.leaves).map(|leaf| &leaf.report)
    }

    /// Whether it is open, and its hint proves all of it that is not reviewed.
    pub fn is_reviewed(&self) -> bool {
        self.status == ObligationStatus::Open
            && self.hint.as_ref().is_some_and(|hint| hint.own == eventb_kernel::Verdict::Reviewed)
    }

    /// The prover's time, on it and on its leaves.
    pub fn milliseconds(&self) -> Option<u64> {
        let times = self.leaves().chain([self]).filter_map(|own| own.own_milliseconds);
        times.reduce(u64::saturating_add)
    }

    /// The axiom or invariant that it states or preserves.
    pub fn statement(&self) -> Option<&Name> {
        match &self.purpose {
            Some(Purpose::States(label) | Purpose::Preserves(label)) => Some(label),
            _ => None,
        }
    }

    pub fn counterexample(&self) -> Option<&Counterexample> {
        match &self.outcome.as_ref().filter(|_| self.status == ObligationStatus::Failed)?.verdict {
            Verdict::Failed(counterexample) => Some(counterexample),
            _ => None,
        }
    }

    /// Why it is open.
    pub fn reason(&self) -> Option<String> {
        let hint = self.hint.as_ref().filter(|_| self.status == ObligationStatus::Open);
        match (self.caveat, self.outcome.as_deref()) {
            (Some(caveat), _) => Some(caveat.to_owned()),
            _ if let Some(why) = hint.and_then(|hint| hint.shortfall()) => Some(why),
            (_, Some(Outcome { verdict: Verdict::Open(reason), .. })) => Some(reason.to_string()),
            _ => self.untried.map(|why| why.reason().to_owned()),
        }
    }

    /// The indices of the hypotheses that its proof used.
    pub fn used(&self) -> Option<&[usize]> {
        match (self.hint.as_ref().map(|hint| &hint.own), self.outcome.as_deref()) {
            _ if self.status != ObligationStatus::Proved => None,
            (Some(eventb_kernel::Verdict::Proved(used)), _)
            | (_, Some(Outcome { verdict: Verdict::Proved { used }, .. })) => Some(used),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct PropertyReport {
    pub label: Name,
    /// Among the properties of its component.
    pub index: usize,
    pub status: PropertyStatus,
    /// Of its label.
    pub range: TextRange,
    pub derivation: Option<Derivation>,
    /// The premises of `derivation`, each with the index by which its nodes name it.
    pub premises: Vec<(usize, ObligationReport)>,
    /// Its unproved premises, or what a complete derivation still rests on.
    pub missing: Vec<String>,
    /// The unproved obligations that keep an exploration which found no trace from counting.
    pub ill_defined: Vec<String>,
    /// For a property that is proved, conditional or checked.
    pub rests_on: Option<Grounds>,
    pub exploration: Option<Arc<Exploration>>,
    /// For a progress property that is open.
    pub homogeneity: Option<Arc<TailHomogeneity>>,
    /// For a refuted property, the weakest assumptions under which no trace was found.
    pub fairness: Option<Arc<Vec<Fairness>>>,
    /// The clauses that are known to complete its derivation.
    pub fix: Option<ProofFix>,
    /// The best clauses found, when none completes it, and where they fail, in several lines.
    pub near_miss: Option<String>,
    /// The edit that writes those.
    pub candidate: Option<Fix>,
}

impl PropertyReport {
    /// That of a node of its derivation: no better than the statuses of the premises below it,
    /// which also heed the axioms.
    pub fn standing(&self, node: &Node) -> Standing {
        let mut worst = node.standing;
        node.walk(&mut |below| {
            for premise in below.premises.iter().filter_map(|&index| self.premise(index)) {
                worst = worst.max(match premise.status {
                    ObligationStatus::Proved => Standing::Proved,
                    ObligationStatus::Pending => Standing::Pending,
                    ObligationStatus::Failed | ObligationStatus::Open => Standing::Unproved,
                });
            }
        });
        worst
    }

    /// Why some of its premises were not tried.
    pub fn untried(&self) -> Option<Untried> {
        self.premises.iter().find_map(|(_, premise)| premise.untried)
    }

    pub fn trace(&self) -> Option<&Trace> {
        match self.exploration.as_deref()? {
            Exploration::Refuted(trace) => Some(trace),
            _ => None,
        }
    }

    /// Where and why exploration ended without an answer.
    pub fn exploration_stopped(&self) -> Option<&str> {
        match self.exploration.as_deref()? {
            Exploration::Unknown { stopped } => Some(stopped),
            _ => None,
        }
    }

    pub fn premise(&self, index: usize) -> Option<&ObligationReport> {
        let position = self.premises.binary_search_by_key(&index, |premise| premise.0).ok()?;
        Some(&self.premises[position].1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProofFix {
    pub fix: Fix,
    /// Where it is offered.
    pub ranges: Vec<TextRange>,
}
