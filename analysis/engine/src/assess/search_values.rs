//! Warns of `search with` clauses for which there is no instance.

use std::sync::Arc;

use eventb_logic::{Machine, Property};
use eventb_search::{Limits, fault_in_values};
use eventb_syntax::Unit;
use eventb_syntax::items::ClauseKind;

use super::{Assessor, Located};
use crate::Severity;
use crate::questions::Conjecture;
use crate::task::{Question, Urgency, Worker};

/// What is wrong with the values that a property gives, if anything?
#[derive(Clone, PartialEq, Eq, Hash)]
struct ValuesCheck(Conjecture);

impl Question for ValuesCheck {
    type Input = ();
    type Answer = Option<String>;

    fn urgency(&self) -> Urgency {
        Urgency::Exploration
    }

    fn answer(&self, (): &(), Worker { engine, cancel, .. }: Worker<'_>) -> Option<String> {
        let Conjecture { machine, property } = &self.0;
        fault_in_values(&machine.0, property, engine.prover(), &Limits::default(), cancel)
    }

    fn undecided(&self) -> Option<String> {
        None
    }
}

impl Assessor<'_> {
    pub(super) fn check_search_values(
        &mut self,
        at: Located<'_>,
        index: usize,
        machine: &Arc<Machine>,
        property: &Property,
    ) {
        let mut clauses = at.written.items.properties[index].clauses.iter();
        let Some(clause) = clauses.find(|it| matches!(it.kind, ClauseKind::SearchWith(_))) else {
            return;
        };
        let range = at.written.range(Unit::Property(index), clause.id);
        let answer = self.ask(ValuesCheck(Conjecture::new(machine, property)), range, || ());
        if let Some(Some(fault)) = answer.as_deref() {
            self.add(range, Severity::Warning, "bad-search-values", fault.clone(), None);
        }
    }
}
