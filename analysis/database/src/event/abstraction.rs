//! What an event takes from the events it refines, extends or merges.

use std::sync::Arc;

use eventb_logic::{Assignment, Convergence, INITIALISATION, Term};
use eventb_syntax::items;

use super::{CheckedEvent, Checker, checked_event};
use crate::db::Db;
use crate::links::links;
use crate::problem::Findings;
use crate::scope::SymbolKind;
use crate::units::{EventUnit, events};

/// The events that this one refines.
pub(super) fn resolve<'db>(
    db: &'db dyn Db,
    unit: EventUnit<'db>,
    findings: &mut Findings,
) -> Vec<Arc<CheckedEvent>> {
    let (item, machine) = (unit.item(db), unit.machine(db));
    let initialises = item.name.text == INITIALISATION;
    let Some(abstraction) = links(db, machine).machine else {
        let refines = !machine.header(db).parents.is_empty();
        findings.fail_if(refines);
        // Rodin lets a machine that refines nothing keep an extended initialisation.
        if let Some(word) = item.refines.first().filter(|_| !refines && !initialises) {
            let message =
                format!("`{}` refines no machine, so its events refine none", machine.name(db));
            findings.error(word.id, "unknown-event", message);
        }
        return Vec::new();
    };
    let known = events(db, abstraction);
    let mut found = Vec::new();
    if initialises {
        found.extend(known.named(INITIALISATION));
    }
    for word in &item.refines {
        match known.named(&word.text) {
            _ if initialises != (word.text == INITIALISATION) => {
                let message = "the initialisation alone refines the abstract initialisation";
                findings.error(word.id, "illegal-initialisation", message.to_owned());
            }
            Some(event) if found.contains(&event) => {}
            Some(event) => found.push(event),
            None => {
                let message = format!("`{}` has no event `{}`", abstraction.name(db), word.text);
                findings.error(word.id, "unknown-event", message);
                findings.suggest(&word.text, known.names());
            }
        }
    }
    found.into_iter().map(|event| checked_event(db, event).clone()).collect()
}

pub(crate) fn same_assignment(a: &Assignment, b: &Assignment) -> bool {
    std::mem::discriminant(a) == std::mem::discriminant(b)
        && a.assigned() == b.assigned()
        && a.terms().iter().zip(b.terms()).all(|(a, b)| a.alpha_eq(b))
}

impl Checker<'_> {
    pub(super) fn relate_to(&mut self, abstracts: &[Arc<CheckedEvent>]) {
        self.findings.fail_if(abstracts.iter().any(|checked| !checked.findings.is_whole()));
        self.scope.incomplete |= self.item.extended && !self.findings.is_whole();
        self.check_convergence(abstracts);
        self.check_abstract_parameters(abstracts);
        match abstracts {
            [only] if self.item.extended => self.inherit(only),
            [first, others @ ..] if !others.is_empty() => self.check_merge(first, others),
            _ => {}
        }
    }

    fn error_on_link(&mut self, code: &'static str, message: String) {
        let node = self.item.refines.first().unwrap_or(&self.item.name).id;
        self.findings.error(node, code, message);
    }

    fn check_convergence(&mut self, abstracts: &[Arc<CheckedEvent>]) {
        let any_is = |status| abstracts.iter().any(|checked| checked.event.convergence == status);
        let written = match self.item.convergence {
            items::Convergence::Ordinary => Convergence::Ordinary,
            items::Convergence::Convergent => Convergence::Convergent,
            items::Convergence::Anticipated => Convergence::Anticipated,
        };
        let settled_above = !abstracts.is_empty() && !any_is(Convergence::Anticipated);
        let has_variant = !self.header.variants.is_empty() || !self.header.findings.is_whole();
        let (code, message) = match written {
            Convergence::Ordinary if any_is(Convergence::Anticipated) && !any_is(written) => (
                "faulty-convergence",
                "it refines an anticipated event, so it should be anticipated or convergent",
            ),
            Convergence::Ordinary => return,
            _ if self.is_initialisation() => {
                ("faulty-convergence", "the initialisation is always ordinary")
            }
            _ if any_is(Convergence::Ordinary) => {
                ("faulty-convergence", "it refines an ordinary event, so it counts as ordinary")
            }
            Convergence::Convergent if !has_variant && !settled_above => {
                ("missing-variant", "the machine has no variant, so this event counts as ordinary")
            }
            _ => return self.event.convergence = written,
        };
        self.findings.warning(self.item.name.id, code, message.to_owned());
    }

    /// Abstract parameters share sequents with this machine's names, and with one another.
    fn check_abstract_parameters(&mut self, abstracts: &[Arc<CheckedEvent>]) {
        let all = || abstracts.iter().flat_map(|checked| &checked.event.parameters);
        for var in all() {
            let name = &var.name;
            if let Some(symbol) = self.header.symbols.get(name) {
                let (noun, owner) = (symbol.kind.noun(), &symbol.owner);
                let message =
                    format!("the abstract parameter `{name}` clashes with the {noun} of `{owner}`");
                return self.error_on_link("duplicate-name", message);
            }
            if all().any(|other| other.name == *name && other.ty != var.ty) {
                let message =
                    format!("the merged events give the parameter `{name}` different types");
                return self.error_on_link("illegal-merge", message);
            }
        }
    }

    fn check_merge(&mut self, first: &CheckedEvent, others: &[Arc<CheckedEvent>]) {
        let covers = |a: &CheckedEvent, b: &CheckedEvent| {
            b.event.actions.iter().all(|wanted| {
                a.event
                    .actions
                    .iter()
                    .any(|own| same_assignment(&own.assignment, &wanted.assignment))
            })
        };
        if self.item.extended {
            self.error_on_link("illegal-merge", "an event extends at most one event".to_owned());
        } else if self.findings.is_whole()
            && let Some(other) =
                others.iter().find(|other| !covers(first, other) || !covers(other, first))
        {
            let (a, b) = (&first.event.name, &other.event.name);
            let message = format!("`{a}` and `{b}` cannot be merged: their actions differ");
            self.error_on_link("illegal-merge", message);
        }
    }

    fn inherit(&mut self, from: &CheckedEvent) {
        for parameter in &from.event.parameters {
            self.scope.declare_var(parameter, SymbolKind::Parameter);
        }
        for guard in &from.event.guards {
            self.labels.reserve(&guard.fact.label);
            if !guard.theorem {
                self.require_kept(&guard.fact.label, [guard.term.clone()]);
            }
            self.event.guards.push(guard.clone());
            self.guard_nodes.push(None);
        }
        for action in &from.event.actions[..from.written_actions] {
            self.labels.reserve(&action.label);
            let assigned = action.assignment.assigned().iter().map(|var| var.term());
            self.require_kept(&action.label, assigned.chain(action.assignment.terms().to_vec()));
            self.event.actions.push(action.clone());
            self.action_nodes.push(None);
        }
    }

    fn require_kept(&mut self, label: &str, terms: impl IntoIterator<Item = Term>) {
        let dropped = &self.header.frame.dropped;
        let named = |term: Term| dropped.iter().find(|var| term.mentions(&var.name));
        if let Some(var) = terms.into_iter().find_map(named) {
            let message = format!(
                "the inherited `{label}` names `{}`, which this machine does not keep; write \
                 `refines` instead of `extends`",
                var.name
            );
            self.error_on_link("dropped-variable", message);
        }
    }
}
