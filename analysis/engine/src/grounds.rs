//! What a status rests on, by name.

use std::fmt;

use eventb_kernel::Support;
use eventb_logic::{Fact, Role};
use serde::Serialize;

use crate::ObligationReport;
use crate::explain::some_of;

/// A name from another component reads `COMPONENT:NAME`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Grounds {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub axioms: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub invariants: Vec<String>,
    /// One among an event's guards reads `EVENT/LABEL`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub theorems: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lemmas: Vec<String>,
    /// The machines whose refinement it relies on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub abstractions: Vec<String>,
    /// The events whose convergence it relies on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub convergent: Vec<String>,
}

fn texts<T: ToString>(items: &[T]) -> Vec<String> {
    items.iter().map(T::to_string).collect()
}

impl Grounds {
    /// Those of a property of the machine `home`.
    pub(crate) fn of_support(support: &Support, home: &str) -> Grounds {
        let mut grounds = Grounds {
            lemmas: texts(&support.lemmas),
            abstractions: texts(&support.abstractions),
            convergent: texts(&support.convergent),
            ..Grounds::default()
        };
        support.facts.iter().for_each(|(role, fact)| grounds.add(*role, fact, home));
        grounds
    }

    /// The facts that the proof of an obligation of `home` used; `None` unless it is proved.
    pub(crate) fn of_obligation(report: &ObligationReport, home: &str) -> Option<Grounds> {
        let (used, mut grounds) = (report.used()?, Grounds::default());
        let all = if used.is_empty() { Vec::new() } else { report.sequent.hypotheses.to_vec() };
        for known in used.iter().filter_map(|&index| all.get(index)) {
            known.fact.iter().for_each(|fact| grounds.add(known.role, fact, home));
        }
        Some(grounds)
    }

    fn add(&mut self, role: Role, Fact { component, owner, label }: &Fact, home: &str) {
        let list = match role {
            Role::Axiom | Role::Postulate => &mut self.axioms,
            Role::Invariant => &mut self.invariants,
            Role::Theorem | Role::GuardTheorem | Role::Law => &mut self.theorems,
            Role::Helper | Role::Guard | Role::Witness | Role::Action | Role::Assumption => return,
        };
        let component = if component == home { String::new() } else { format!("{component}:") };
        let event = owner.as_ref().map(|event| format!("{event}/")).unwrap_or_default();
        list.push(format!("{component}{event}{label}"));
    }

    pub fn is_empty(&self) -> bool {
        *self == Grounds::default()
    }
}

impl fmt::Display for Grounds {
    /// `the axiom C:a; the invariants i, j`. Long lists are cut short, unless the format is `{:#}`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = [
            ("the axiom", "the axioms", &self.axioms),
            ("the invariant", "the invariants", &self.invariants),
            ("the theorem", "the theorems", &self.theorems),
            ("the lemma", "the lemmas", &self.lemmas),
            ("the refinement of", "the refinement of", &self.abstractions),
            ("the convergence of", "the convergence of", &self.convergent),
        ];
        let parts = kinds.iter().filter(|kind| !kind.2.is_empty()).map(|(one, several, names)| {
            let noun = if names.len() == 1 { one } else { several };
            format!("{noun} {}", if f.alternate() { names.join(", ") } else { some_of(names) })
        });
        let text = parts.collect::<Vec<_>>().join("; ");
        f.write_str(if text.is_empty() { "no axiom, invariant or lemma" } else { &text })
    }
}
