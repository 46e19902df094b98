//! Heads for a state in which the property is in trouble, however many steps away it is.
//!
//! The solver gives such a state that satisfies the invariants, as the counterexample of a failed
//! premise does. Its constants are the instance, and the search goes on from the states that are
//! nearest to it. Nothing here is trusted: the result is replayed like any other run.

mod distance;
mod walk;

use std::sync::Arc;

use eventb_animator::{GraphBuilder, Run, Step, TransitionSystem, Width, find_model};
use eventb_logic::{
    Action, Assignment, Deadline, Event, Machine, Op, Role, Term, Valuation, Value, Var,
};
use eventb_prover::Satisfiability;
use indexmap::IndexSet;

use self::walk::{Destination, Walk};
use crate::Trace;
use crate::atom::Atom;
use crate::checker::{Finding, ModelChecker, wanted_calls};
use crate::formula::{Id, Node};
use crate::inquiry::Inquiry;
use crate::labels::Labels;
use crate::reader::Reader;

/// The most states in trouble that one walk tries to go on from.
const MAX_ARRIVALS: usize = 3;
/// The most states in which a loop is looked for, from one of those.
const ONWARD_STATES: usize = 500;
/// The most nodes of the violation that make up one predicate.
const MAX_NODES: usize = 256;

impl Inquiry<'_> {
    /// `known` is an instance to fall back on, where the solver finds none.
    pub(crate) fn steer(&self, known: &Valuation, deadline: &Deadline) -> Option<Trace> {
        let trouble = self.trouble(self.violation.root, &mut { MAX_NODES });
        let deadlock = self.deadlock();
        let stuck = match trouble.conjuncts().contains(&&deadlock) {
            true => trouble.clone(),
            false => Term::and([trouble.clone(), deadlock]),
        };
        let mut predicates = IndexSet::from([stuck, trouble]);
        predicates.retain(|predicate| !predicate.is(Op::Top));
        let count = predicates.len();
        predicates.iter().enumerate().find_map(|(done, predicate)| {
            let deadline = deadline.share(1.0 / (count - done) as f64);
            let (instance, state) = self.example(predicate, known, &deadline.share(0.5))?;
            [(false, 0.6), (true, 1.0)].into_iter().find_map(|(is_for_state, share)| {
                (!is_for_state || !state.is_empty()).then_some(())?;
                let (destination, deadline) =
                    (Destination { predicate, state: &state, is_for_state }, deadline.share(share));
                let mut walk = Walk::new(self.system, &instance, destination, &deadline);
                let arrivals = std::iter::from_fn(|| walk.next(self.limits.states, &deadline));
                arrivals.take(MAX_ARRIVALS).find_map(|it| self.finish(&instance, it, &deadline))
            })
        })
    }

    fn deadlock(&self) -> Term {
        Term::or(self.system.machine.events.iter().map(|event| event.enabled())).negated()
    }

    /// A predicate that some state is likely to satisfy, on a trace where a formula holds.
    fn trouble(&self, id: Id, nodes_left: &mut usize) -> Term {
        let Some(left) = nodes_left.checked_sub(1) else { return Term::top() };
        *nodes_left = left;
        let (violation, events) = (self.violation, &self.system.machine.events);
        let mut each =
            |parts: &[Id]| Vec::from_iter(parts.iter().map(|part| self.trouble(*part, nodes_left)));
        match &violation.nodes[id] {
            Node::Atom(atom, truth) => {
                let atom = &violation.atoms[*atom];
                let term = match atom {
                    Atom::Predicate(term) if !atom.is_about_a_step() => term.clone(),
                    Atom::Enabled(it) => it.used.guards(&events[it.event]),
                    Atom::Taken(it) if *truth => it.used.guards(&events[it.event]),
                    _ => return Term::top(),
                };
                match violation.bound.iter().any(|var| term.mentions(&var.name)) {
                    true => Term::top(),
                    false if *truth => term,
                    false => term.negated(),
                }
            }
            Node::Deadlock(true) => self.deadlock(),
            Node::And(parts) => {
                // What holds later need not hold together with what holds now.
                let is_later =
                    |id: &Id| matches!(violation.nodes[*id], Node::Until(..) | Node::Next(_));
                let (later, now): (Vec<Id>, Vec<Id>) = parts.iter().copied().partition(is_later);
                let now = Term::and(each(&now));
                if now.is(Op::Top) { Term::and(each(&later).pop()) } else { now }
            }
            Node::Or(parts) => Term::or(each(parts)),
            Node::Next(inner) | Node::Until(_, inner) | Node::Release(_, inner) => {
                Term::and(each(&[*inner]))
            }
            _ => Term::top(),
        }
    }

    /// An instance, and a state of it that satisfies the predicate and the invariants. The state is
    /// empty if the solver cannot tell, and there is nothing if it shows that there is none.
    fn example(
        &self,
        predicate: &Term,
        known: &Valuation,
        deadline: &Deadline,
    ) -> Option<(Valuation, Vec<Value>)> {
        let frame = &self.system.machine.frame;
        let (mut constraints, constants) = self.finder.constraints();
        let invariants =
            frame.hypotheses.to_vec().into_iter().filter(|it| it.role == Role::Invariant);
        constraints.extend(invariants.map(|it| it.term.clone()).chain([predicate.clone()]));
        let vars = [constants, &frame.variables].concat();
        match find_model(self.prover, &constraints, &vars, deadline) {
            Satisfiability::Sat(model) => {
                let state = frame.variables.iter().map(|var| model.get(&var.name).cloned());
                self.finder.instance_in(&model).zip(state.collect())
            }
            Satisfiability::Unknown => Some((known.clone(), Vec::new())),
            Satisfiability::Unsat => None,
        }
    }

    /// A trace that starts with these steps: they alone, they and a deadlock, or they and a loop.
    fn finish(&self, instance: &Valuation, steps: Vec<Step>, deadline: &Deadline) -> Option<Trace> {
        let mut run = Run { instance: instance.clone(), steps, loop_start: None };
        (!run.is_too_heavy()).then_some(())?;
        self.confirmed(run.clone(), &[]).or_else(|| {
            let last = run.steps.len() - 1;
            let (onward, hints) =
                self.violation_from(instance, &run.steps[last].state, deadline)?;
            run.loop_start = onward.loop_start.map(|start| last + start);
            run.steps.extend(onward.steps.into_iter().skip(1));
            self.confirmed(run, &hints)
        })
    }

    /// A run against the property, of a machine that starts in this state.
    fn violation_from(
        &self,
        instance: &Valuation,
        state: &[Value],
        deadline: &Deadline,
    ) -> Option<(Run, Vec<Value>)> {
        let (machine, fair) = (self.system.machine, &self.property.fair);
        let (mut instance, mut starts) = (instance.clone(), Vec::new());
        for (variable, value) in machine.frame.variables.iter().zip(state) {
            let start = Var::new(format!("{}@start", variable.name), variable.ty.clone());
            starts.push(start.term());
            instance.insert(start.name, value.clone());
        }
        let assignment = Assignment::Becomes(machine.frame.variables.clone(), starts);
        let actions = vec![Action { label: "start".into(), assignment }];
        let initialisation = Arc::new(Event { actions, ..Event::clone(&machine.initialisation) });
        let machine = Machine { initialisation, ..machine.clone() };
        // Reaching the state was the hard part, so this is worth a little more time.
        let deadline = deadline.another(self.limits.time / 50);
        let system = TransitionSystem::new(&machine, None);
        let wanted = wanted_calls(self.violation, fair, &machine, &instance);
        let mut builder = GraphBuilder::new(&system, &instance, &wanted, Width::Medium, &deadline);
        builder.spread(ONWARD_STATES, &deadline.share(0.6));
        let mut reader = Reader::new(&system, &instance, &builder.graph);
        let (labels, size) = (&mut Labels::default(), 256 * ONWARD_STATES);
        let checker = ModelChecker::new(self.violation, &mut reader, labels, size, &deadline)?;
        match checker.check(fair, &mut reader, &deadline) {
            Finding::Violation(run, hints) => Some((run, hints)),
            _ => None,
        }
    }
}
