//! Turns a claim about the past into one about a machine that remembers it.
//!
//! Each past formula gets a flag, which says what it was at the position before. The ordinary
//! searches then see the flags as variables, and what they find is put back in the claim's terms.

use std::sync::Arc;

use eventb_logic::{
    Action, Assignment, Claim, Clauses, Event, EventUse, Fact, Frame, Guard, Helpful, Machine,
    Modal, Op, Property, Substitution, Temporal, Term, Type, Var, fresh_name,
};
use eventb_rules::Plan;

use crate::invariants::assignments;

struct Flag {
    var: Var,
    /// The formula whose truth it records.
    recorded: Term,
    /// The same in terms of the flags.
    update: Term,
    /// How a past formula follows from the flag, unless it just is the flag.
    recurrence: Option<Term>,
}

pub(crate) struct History {
    /// With the flags, and with `ext` as an event, since that changes them too.
    pub(crate) machine: Machine,
    pub(crate) property: Property,
    flags: Vec<Flag>,
}

fn is_past(modal: Modal) -> bool {
    matches!(modal, Modal::Previously | Modal::Once | Modal::Historically | Modal::Since)
}

fn is_set(flag: &Var) -> Term {
    Term::binary(Op::Eq, flag.term(), Term::op(Op::True, []))
}

impl History {
    /// `None` if the claim has no past formula, or one that the state and the step cannot update.
    pub(crate) fn of(machine: &Machine, property: &Property, plan: &Plan) -> Option<History> {
        let Claim::Temporal(formula) = &property.claim else { return None };
        // The normal form of `□(P ⇒ next F)` says `previously P`.
        let forms = [formula.to_term(), formula.normal_form(&machine.frame.variables).to_term()];
        let claim = forms.into_iter().find(|claim| claim.has_modal(&is_past))?;
        let clauses = Clauses { using: property.clauses.using.clone(), ..Clauses::default() };
        let property = Property { clauses, ..property.clone() };
        let mut history = History { machine: machine.clone(), property, flags: Vec::new() };
        let claim = history.without_past(&claim.with_guards(&machine.events)?);
        history.property.claim = Claim::Temporal(Temporal::of(&claim));

        let flags = history.flags.iter().map(|flag| flag.var.clone());
        let variables = machine.frame.variables.iter().cloned().chain(flags.clone()).collect();
        let mut initialisation = Event::clone(&machine.initialisation);
        initialisation.actions.extend(flags.map(|flag| action(flag, Term::op(Op::False, []))));
        let events = machine.events.iter().map(|event| plan.apart(event).into_owned());
        let events = events.chain([ext(machine)]).map(|event| history.recording(event, machine));
        history.machine = Machine {
            events: events.collect::<Option<_>>()?,
            frame: Arc::new(Frame { variables, ..Frame::clone(&machine.frame) }),
            initialisation: Arc::new(initialisation),
        };
        Some(history)
    }

    fn without_past(&mut self, term: &Term) -> Term {
        if !term.has_modal(&is_past) {
            return term.clone();
        }
        let inner = term.map_children(|child| self.without_past(child));
        let Some((modal, operands)) = inner.as_modal().filter(|own| is_past(own.0)) else {
            return inner;
        };
        let recorded = match modal {
            Modal::Previously => term.children().next().unwrap_or(term).clone(),
            Modal::Historically => term.negated(),
            _ => term.clone(),
        };
        let known = self.flags.iter().position(|flag| flag.recorded == recorded);
        let index = known.unwrap_or(self.flags.len());
        // No name of a model has a space.
        let var = Var::new(format!("past {index}"), Type::Bool);
        let (before, last) = (is_set(&var), operands[operands.len() - 1].clone());
        let now = match (modal, operands) {
            (Modal::Previously, _) => before,
            (Modal::Historically, _) => Term::and([last.clone(), before.negated()]),
            (_, [hold, _]) => Term::or([last.clone(), Term::and([hold.clone(), before])]),
            _ => Term::or([last.clone(), before]),
        };
        if known.is_none() {
            let recurrence = Term::binary(Op::Equiv, term.clone(), now.clone());
            let (update, recurrence) = match modal {
                Modal::Previously => (last, None),
                Modal::Historically => (now.negated(), Some(recurrence)),
                _ => (now.clone(), Some(recurrence)),
            };
            self.flags.push(Flag { var, recorded, update, recurrence });
        }
        now
    }

    /// The event, with an action for each flag that it may change.
    fn recording(&self, mut event: Event, machine: &Machine) -> Option<Arc<Event>> {
        let mut after = Substitution::default();
        for var in machine.frame.variables.iter().filter(|&var| event.assigned().all(|v| v != var))
        {
            after.insert(var.primed().name, var.term());
        }
        assignments(&event).for_each(|(var, value)| after.insert(var.primed().name, value.clone()));
        let is_known = |var: &Var| {
            let mut names = self.property.parameters.iter().chain(&event.parameters);
            machine.frame.declares(&var.name)
                || names.any(|own| own == var)
                || self.flags.iter().any(|flag| flag.var == *var)
        };
        let mut actions = Vec::new();
        for Flag { var, update, .. } in &self.flags {
            let update = in_step(&after.apply(update), &event);
            (!update.is_modal() && update.free_vars().iter().all(is_known)).then_some(())?;
            if update != is_set(var) {
                actions.push(action(var.clone(), Term::unary(Op::Bool, update)));
            }
        }
        event.actions.extend(actions);
        Some(Arc::new(event))
    }

    /// Ways to say the same clauses of the claim as it is written, the most readable first. Only the
    /// last is sure to serve as well.
    pub(crate) fn restored(&self, clauses: &Clauses) -> [Clauses; 3] {
        let exact = |term: &Term| self.without_flags(term, true);
        let plain = mapped(clauses, &exact);
        let recurrences = self.flags.iter().flat_map(|flag| &flag.recurrence).map(exact);
        let invariants = recurrences.chain(plain.invariants.iter().cloned()).collect();
        let linked = Clauses { invariants, ..plain.clone() };
        [mapped(clauses, &|term| self.without_flags(term, false)), plain, linked]
    }

    /// Unless it `is_exact`, says `once F` for `previously once F`.
    fn without_flags(&self, term: &Term, is_exact: bool) -> Term {
        let meaning = |own: &Term| {
            let flag = self.flags.iter().find(|flag| own.as_var() == Some(&flag.var))?;
            Some(match is_exact || flag.recurrence.is_none() {
                true => Term::modal(Modal::Previously, [flag.recorded.clone()]),
                false => flag.recorded.clone(),
            })
        };
        if let Some((op @ (Op::Eq | Op::Ne), [flag, value])) = term.as_op()
            && let Some(meaning) =
                meaning(flag).filter(|_| value.is(Op::True) || value.is(Op::False))
        {
            return if value.is(Op::True) == (op == Op::Eq) { meaning } else { meaning.negated() };
        }
        match meaning(term) {
            Some(meaning) => Term::unary(Op::Bool, meaning),
            None => term.map_children(|child| self.without_flags(child, is_exact)),
        }
    }
}

fn mapped(clauses: &Clauses, map: &dyn Fn(&Term) -> Term) -> Clauses {
    let helpful = |own: &Helpful| Helpful {
        group: own.group.map_terms(map),
        when: own.when.as_ref().map(map),
    };
    Clauses {
        variant: clauses.variant.iter().map(map).collect(),
        via: clauses.via.as_ref().map(map),
        invariants: clauses.invariants.iter().map(map).collect(),
        helpful: clauses.helpful.iter().map(helpful).collect(),
        ..clauses.clone()
    }
}

/// What a predicate with `[e]` says of a step of this event.
fn in_step(term: &Term, event: &Event) -> Term {
    let parts = || term.children().map(|child| in_step(child, event));
    match (EventUse::of(term), term.as_op()) {
        _ if !term.is_modal() => term.clone(),
        (Some(used), _) => used.matches(event),
        (_, Some((Op::And, _))) => Term::and(parts()),
        (_, Some((Op::Or, _))) => Term::or(parts()),
        (_, Some((Op::Not, [inner]))) => in_step(inner, event).negated(),
        _ => term.map_children(|child| in_step(child, event)),
    }
}

fn action(flag: Var, value: Term) -> Action {
    Action { label: flag.name.clone(), assignment: Assignment::Becomes(vec![flag], vec![value]) }
}

fn ext(machine: &Machine) -> Event {
    let name = fresh_name("ext", |name| machine.event(name).is_some());
    let (component, owner) = (machine.frame.name.clone(), Some(name.clone()));
    let term = Term::or(machine.events.iter().map(|event| event.enabled())).negated();
    let guard =
        Guard { fact: Fact { component, owner, label: name.clone() }, term, theorem: false };
    Event { name, guards: vec![guard], ..Event::default() }
}
