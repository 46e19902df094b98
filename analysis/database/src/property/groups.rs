//! The events that a property names, and the groups after `fair` and `helpful`.

use std::sync::Arc;

use eventb_logic::{
    Event, EventGroup, EventUse, Fairness, INITIALISATION, Strength, Term, Var, fresh_name,
};
use eventb_syntax::items::{self, Bound, Formula, FormulaKind, Op, Word};

use super::Checker;
use super::words::{free_names, settled};
use crate::event::checked_event;
use crate::infer::Expect;
use crate::scope::{Reads, SymbolKind};
use crate::units::events;

impl Checker<'_> {
    /// Looks an event up, and adds it to those that the property names.
    pub(super) fn event(&mut self, word: &Word) -> Option<Arc<Event>> {
        let known = events(self.db, self.machine);
        let Some(unit) = known.named(&word.text).filter(|_| word.text != INITIALISATION) else {
            let machine = self.machine.name(self.db);
            let message = format!("`{machine}` has no event `{}` that can recur", word.text);
            self.out.findings.error(word.id, "unknown-event", message);
            let recurring = known.names().filter(|name| *name != INITIALISATION);
            self.out.findings.suggest(&word.text, recurring);
            return None;
        };
        let checked = checked_event(self.db, unit);
        let event = checked.findings.is_whole().then_some(&checked.event)?;
        if !self.out.named_events.iter().any(|named| named.name == event.name) {
            self.out.named_events.push(event.clone());
        }
        Some(event.clone())
    }

    pub(super) fn fairness(
        &mut self,
        strength: Strength,
        written: &items::EventGroup,
    ) -> Option<Vec<Fairness>> {
        if !written.members.is_empty() {
            return Some(vec![Fairness { strength, group: self.group(&[], written, None)?.0 }]);
        }
        let names = events(self.db, self.machine).all.iter().map(|event| event.name(self.db));
        let each =
            |name: &_| Fairness { strength, group: EventUse::whole(Clone::clone(name)).into() };
        Some(names.filter(|name| *name != INITIALISATION).map(each).collect())
    }

    /// `∀family·written when condition`. The family is in scope only here.
    pub(super) fn group(
        &mut self,
        family: &[Bound],
        written: &items::EventGroup,
        when: Option<&Formula>,
    ) -> Option<(EventGroup, Option<Term>)> {
        let outer = (self.scope.clone(), self.renaming.clone(), self.out.respellings.len());
        let group = self.group_in_scope(family, written, when);
        (self.scope, self.renaming) = (outer.0, outer.1);
        self.out.respellings.truncate(outer.2);
        group
    }

    fn group_in_scope(
        &mut self,
        family: &[Bound],
        written: &items::EventGroup,
        when: Option<&Formula>,
    ) -> Option<(EventGroup, Option<Term>)> {
        let bound: Vec<&Bound> = family.iter().collect();
        let annotations = self.declare(&bound)?;
        let (members, starred) = self.with_stars_named(written, when)?;
        let members = members.into_iter().map(|used| {
            let event = Formula { id: used.event.id, kind: FormulaKind::Event(Box::new(used)) };
            Formula { id: event.id, kind: FormulaKind::Op(Op::Occurs, vec![event]) }
        });
        let parts: Vec<Formula> =
            members.chain(when.cloned()).map(|part| settled(&part, &self.scope)).collect();
        let skipped = annotations.len();
        let typed = parts.iter().map(|part| (part, Expect::Predicate, Reads::TraceAndTimers));
        let terms = self.check(&annotations.into_iter().chain(typed).collect::<Vec<_>>())?;
        let mut family = self.settle(&bound)?;
        family.extend(starred);
        let mut terms: Vec<Term> = terms[skipped..]
            .iter()
            .map(|term| self.apart(&self.renaming.apply(term), &family))
            .collect();
        let when = when.and_then(|_| terms.pop());
        let members = terms.iter().map(EventUse::of).collect::<Option<_>>()?;
        Some((EventGroup { family, members }, when))
    }

    /// The members with a new name for each `∗`, and those names, which are now in scope.
    fn with_stars_named(
        &mut self,
        written: &items::EventGroup,
        when: Option<&Formula>,
    ) -> Option<(Vec<items::EventUse>, Vec<Var>)> {
        // A name that is used but not declared must stay an error.
        let arguments = written.members.iter().flat_map(|member| &member.arguments);
        let in_use: Vec<_> = arguments.chain(when).flat_map(free_names).collect();
        let (mut members, mut family) = (written.members.clone(), Vec::<Var>::new());
        for member in &mut members {
            let event = self.event(&member.event)?;
            let pairs = member.arguments.iter_mut().zip(&event.parameters);
            let stars = pairs.filter(|(own, _)| matches!(own.kind, FormulaKind::Op(Op::Each, _)));
            for (index, (star, parameter)) in stars.enumerate() {
                if index == family.len() {
                    let name = fresh_name(&parameter.name, |name| {
                        name == "_" || self.is_taken(name) || in_use.iter().any(|own| *own == name)
                    });
                    family.push(Var::new(name, parameter.ty.clone()));
                    self.scope.declare_var(&family[index], SymbolKind::Parameter);
                } else if family[index].ty != parameter.ty {
                    let message = format!(
                        "this `∗` has type {}, and the same `∗` of an earlier member has type {}",
                        parameter.ty, family[index].ty
                    );
                    self.out.findings.error(star.id, "type-mismatch", message);
                    return None;
                }
                star.kind = FormulaKind::Name(family[index].name.clone());
            }
        }
        Some((members, family))
    }
}
