//! What is true of each timer on every trace. Trusted: obligations assume all of it.

use eventb_logic::{Arrow, EventUse, Modal, Op, Substitution, Term, Var};

use super::matching::match_canonical;
use super::{Lowering, compare, is_primitive};
use crate::schema::Reading;

fn equivalent(a: Term, b: Term) -> Term {
    Term::binary(Op::Equiv, a, b)
}

impl Lowering<'_> {
    pub(super) fn add_axioms(&mut self, index: usize) {
        let timer = self.timers[index].clone();
        let outer = std::mem::replace(&mut self.bound, timer.parameters.clone());
        let (now, formula) = (timer.value(), &timer.formula);
        let then = self.primed(&now);
        let (holds, will_hold) =
            (compare(Op::Eq, now.clone(), 0), compare(Op::Eq, then.clone(), 0));
        let one_less = Term::binary(Op::Sub, now.clone(), Term::int(1));
        let mut everywhere = vec![compare(Op::Ge, now.clone(), -1)];
        let mut of_steps = vec![
            Term::implies(
                compare(Op::Gt, now.clone(), 0),
                Term::binary(Op::Eq, then.clone(), one_less),
            ),
            Term::implies(compare(Op::Eq, now.clone(), -1), compare(Op::Eq, then, -1)),
        ];
        let mut initially = Vec::new();
        let mut at_position = |term: &Term| self.within(term, Reading::Position);
        match formula.as_modal() {
            Some((Modal::Previously, [f])) => {
                of_steps.push(equivalent(will_hold, at_position(f)));
                initially.push(holds.negated());
            }
            // `once G` is `⊤ since G`.
            Some((Modal::Once | Modal::Since, [meanwhile @ .., g])) => {
                let (f, g) = (Term::and(meanwhile.iter().map(&mut at_position)), at_position(g));
                let goes_on = Term::and([holds.clone(), self.primed(&f)]);
                of_steps.push(equivalent(will_hold, Term::or([self.primed(&g), goes_on])));
                everywhere.push(Term::implies(g.clone(), holds.clone()));
                everywhere.push(Term::implies(holds.clone(), Term::or([f, g.clone()])));
                initially.push(equivalent(holds, g));
            }
            Some((Modal::Historically, [f])) => {
                let f = at_position(f);
                of_steps.push(equivalent(will_hold, Term::and([holds.clone(), self.primed(&f)])));
                everywhere.push(Term::implies(holds.clone(), f.clone()));
                initially.push(equivalent(holds, f));
            }
            _ if is_primitive(formula) => {
                of_steps.push(equivalent(holds.clone(), self.within(formula, Reading::Step)));
                if let Some(used) = EventUse::of(formula) {
                    everywhere.extend(self.of_event(&used, &holds));
                }
            }
            _ => everywhere.push(equivalent(holds, at_position(formula))),
        }
        self.bound = outer;

        let closed = |axioms: Vec<Term>| {
            axioms.into_iter().map(|axiom| Term::forall(&timer.parameters, axiom))
        };
        let is_total = timer.var.ty.as_relation().map(|(source, target)| {
            let arrow = Op::Arrow(Arrow::FUNCTION.total());
            let functions = Term::binary(arrow, Term::universe(source), Term::universe(target));
            Term::binary(Op::In, timer.var.term(), functions)
        });
        let own = &mut self.timers[index];
        own.everywhere = is_total.into_iter().chain(closed(everywhere)).collect();
        own.of_steps = closed(of_steps).collect();
        own.initially = closed(initially).collect();
    }

    /// An event is taken only if it is enabled, and surely if no other event is.
    fn of_event(&mut self, used: &EventUse, is_taken: &Term) -> Vec<Term> {
        let enabled = self.lower(&used.enabled(), Reading::Position);
        let mut axioms = vec![Term::implies(is_taken.clone(), enabled.clone())];
        if self.has_every_event && used.arguments.is_empty() {
            let others = self.events.iter().filter(|event| event.name != used.event);
            let alone = Term::or(others.map(|event| event.enabled())).negated();
            axioms.push(Term::implies(Term::and([enabled, alone]), is_taken.clone()));
        }
        axioms
    }

    /// Where one timer's formula is another's with values put in for the bound names, the first is
    /// the second at those values. The values must not change along the trace.
    pub(super) fn link_instances(&mut self) {
        let changing: Vec<Var> = [&self.frame.variables[..], &self.frame.dropped[..]].concat();
        let general: Vec<_> = self.timers.iter().cloned().enumerate().collect();
        for (index, pattern) in general.iter().filter(|own| !own.1.parameters.is_empty()) {
            for (_, own) in self.timers.iter_mut().enumerate().filter(|own| own.0 != *index) {
                let values = match_canonical(&pattern.parameters, &pattern.formula, &own.formula);
                let Some(values) = values.filter(|all| all.iter().all(|v| v.1.is_rigid(&changing)))
                else {
                    continue;
                };
                // A name that the pattern has free must not be one that the instance has bound.
                let is_confused = own.parameters.iter().any(|var| {
                    pattern.formula.mentions(&var.name)
                        && !pattern.parameters.iter().any(|other| other.name == var.name)
                });
                if !is_confused {
                    let choice = Substitution::from_iter(values);
                    let link = Term::binary(Op::Eq, own.value(), choice.apply(&pattern.value()));
                    own.everywhere.push(Term::forall(&own.parameters, link));
                }
            }
        }
    }
}
