//! The clauses under a property.

use eventb_logic::{EventUse, Fairness, Helpful, INITIALISATION, Property, Term};
use eventb_syntax::items::{self, Clause, ClauseKind, Formula, Word};

use super::{Checker, checked_property};
use crate::declare::check_variant;
use crate::event::checked_event;
use crate::infer::{Expect, check};
use crate::scope::Reads;
use crate::units::events;

impl Checker<'_> {
    pub(super) fn check_clauses(&mut self, clauses: &[Clause], property: &mut Property) {
        for clause in clauses {
            let checked = self.check_clause(clause, property);
            self.out.findings.fail_if(checked.is_none());
        }
    }

    fn check_clause(&mut self, clause: &Clause, property: &mut Property) -> Option<()> {
        let all = &mut property.clauses;
        match &clause.kind {
            ClauseKind::Variant(_) if !all.variant.is_empty() => self.repeated(clause, "variant"),
            ClauseKind::Via(_) if all.via.is_some() => self.repeated(clause, "via"),
            ClauseKind::By(_) if all.by.is_some() => self.repeated(clause, "by"),
            ClauseKind::Variant(formulas) => {
                for formula in formulas {
                    let term = check_variant(&mut self.scope, formula, &mut self.out.findings)?;
                    all.variant.push(self.renaming.apply(&term));
                }
            }
            ClauseKind::Via(formula) => all.via = Some(self.predicate(formula)?),
            ClauseKind::Invariant(formula) => all.invariants.push(self.predicate(formula)?),
            ClauseKind::By(rule) => all.by = Some(rule.text.clone()),
            ClauseKind::Using(labels) => {
                for label in labels {
                    self.add_lemma(label)?;
                    all.using.push(label.text.clone().into());
                }
            }
            ClauseKind::Fair(uses) => {
                for written in uses {
                    property.fair.push(Fairness::weak(self.event_use(written)?));
                }
            }
            ClauseKind::Helpful { event, when } => {
                let event = self.event_use(event)?;
                let when = match when {
                    Some(formula) => Some(self.predicate(formula)?),
                    None => None,
                };
                all.helpful.push(Helpful { group: event.into(), when });
            }
        }
        Some(())
    }

    fn repeated(&mut self, clause: &Clause, keyword: &str) {
        let message = format!("a property takes one `{keyword}` clause");
        self.out.findings.error(clause.id, "duplicate-clause", message);
    }

    fn term(&mut self, formula: &Formula, expect: Expect<'_>, reads: Reads) -> Option<Term> {
        let term = check(&mut self.scope, reads, formula, expect, &mut self.out.findings)?;
        Some(self.renaming.apply(&term))
    }

    fn predicate(&mut self, formula: &Formula) -> Option<Term> {
        self.term(formula, Expect::Predicate, Reads::State)
    }

    fn add_lemma(&mut self, label: &Word) -> Option<()> {
        let db = self.db;
        let Some(&unit) = self.earlier.iter().find(|unit| *unit.label(db) == label.text) else {
            let message = format!("no property `{}` comes before this one", label.text);
            self.out.findings.error(label.id, "unknown-property", message);
            self.out.findings.suggest(&label.text, self.earlier.iter().map(|unit| unit.label(db)));
            return None;
        };
        self.out.lemmas.push(checked_property(db, unit).property.clone()?);
        Some(())
    }

    fn event_use(&mut self, written: &items::EventUse) -> Option<EventUse> {
        let (word, known) = (&written.event, events(self.db, self.machine));
        let Some(unit) = known.named(&word.text).filter(|_| word.text != INITIALISATION) else {
            let message = format!(
                "`{}` has no event `{}` that can recur",
                self.machine.name(self.db),
                word.text
            );
            self.out.findings.error(word.id, "unknown-event", message);
            self.out
                .findings
                .suggest(&word.text, known.names().filter(|name| *name != INITIALISATION));
            return None;
        };
        let checked = checked_event(self.db, unit);
        let event = checked.findings.is_whole().then_some(&checked.event)?;
        if !self.out.named_events.iter().any(|named| named.name == event.name) {
            self.out.named_events.push(event.clone());
        }
        let argument = match (&written.argument, event.parameters.first()) {
            (None, _) => None,
            (Some(formula), Some(first)) => {
                let fixed = Reads::NoVariable("an event's fixed parameter");
                Some(self.term(formula, Expect::Of(&first.ty), fixed)?)
            }
            (Some(formula), None) => {
                let message = format!("`{}` has no parameter to fix", word.text);
                self.out.findings.error(formula.id, "type-mismatch", message);
                return None;
            }
        };
        Some(EventUse::new(word.text.clone(), [argument]))
    }
}
