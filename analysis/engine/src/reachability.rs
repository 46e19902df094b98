//! Whether an invariant that is not proved is false, or only not inductive.

use std::time::Duration;

use eventb_logic::{
    Event, Hypotheses, Hypothesis, Machine, Op, Role, Sequent, Term, Type, Var, holds,
    well_definedness,
};
use eventb_prover::{Budget, Verdict};
use eventb_search::{Exploration, Limits, explore_invariants};
use indexmap::IndexSet;

use crate::questions::{MachineKey, STOPPED_BY_BUG};
use crate::task::{Question, Urgency, Worker};

/// For all the invariants of a machine together.
const EXPLORATION_TIME: Duration = Duration::from_millis(500);
/// For each proof that a stronger invariant is kept. The first that stays open ends the search.
const PROOF_TIME: Duration = Duration::from_secs(1);
const MAX_GUESSES: usize = 24;

/// Does a run of the machine break each of these?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct InvariantCheck {
    pub(crate) machine: MachineKey,
    pub(crate) invariants: Vec<Term>,
}

impl Question for InvariantCheck {
    type Input = ();
    type Answer = Vec<Exploration>;

    fn urgency(&self) -> Urgency {
        Urgency::Glance
    }

    fn answer(&self, (): &(), worker: Worker<'_>) -> Vec<Exploration> {
        let limits = Limits { time: worker.settings.scaled(EXPLORATION_TIME), ..Limits::default() };
        let prover = worker.engine.prover();
        explore_invariants(&self.machine.0, &self.invariants, prover, &limits, worker.cancel)
    }

    fn undecided(&self) -> Vec<Exploration> {
        vec![Exploration::Unknown { stopped: STOPPED_BY_BUG.to_owned() }; self.invariants.len()]
    }
}

/// With which predicates is an invariant inductive, assuming the axioms and nothing else?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Induction {
    pub(crate) machine: MachineKey,
    pub(crate) invariant: Term,
    /// Other invariants that may help. They are proved along with it.
    pub(crate) beside: Vec<Term>,
}

impl Question for Induction {
    type Input = ();
    type Answer = Option<Vec<Term>>;

    fn urgency(&self) -> Urgency {
        Urgency::Exploration
    }

    fn answer(&self, (): &(), worker: Worker<'_>) -> Option<Vec<Term>> {
        let (machine, Worker { engine, settings, cancel }) = (&*self.machine.0, worker);
        let axioms = machine.frame.statics.axioms.to_vec().into_iter();
        // A theorem may be false, unless it is the standard library's and so has no fact.
        let axioms = axioms.filter(|own| own.role == Role::Axiom || own.fact.is_none()).cloned();
        let axioms = Hypotheses::default().with_all(axioms);
        let budget = Budget { timeout: settings.timeout.min(PROOF_TIME), counterexample: true };
        let mut guesses = guesses(machine, &self.invariant);
        guesses.retain(|guess| !self.beside.contains(guess) && *guess != self.invariant);
        let mut others = [&self.beside[..], &guesses].concat();
        // Each counterexample rules out the predicates that are false after it.
        'weaken: while others.iter().any(|other| guesses.contains(other)) {
            let all = Term::and(others.iter().chain([&self.invariant]).cloned());
            let all = Term::and([well_definedness(&all), all]);
            let may_break = |event: &Event| {
                event.is_initialisation() || event.assigned().any(|var| all.mentions(&var.name))
            };
            for event in machine.all_events().filter(|event| may_break(event)) {
                let values =
                    match engine.prover().prove(&keeps(event, &axioms, &all), &budget, cancel) {
                        Verdict::Proved { .. } => continue,
                        Verdict::Failed(found) => found.valuation,
                        Verdict::Open(_) => return None,
                    };
                let is_kept = |term: &Term| holds(&event.after().apply(term), &values) == Ok(true);
                let count = others.len();
                others.retain(is_kept);
                if others.len() == count || !is_kept(&self.invariant) {
                    return None;
                }
                continue 'weaken;
            }
            guesses.retain(|guess| others.contains(guess));
            return Some(guesses);
        }
        None
    }

    fn undecided(&self) -> Option<Vec<Term>> {
        None
    }
}

/// Signs, remainders and comparisons of the numbers that an invariant names. `fix` tries far more.
fn guesses(machine: &Machine, invariant: &Term) -> Vec<Term> {
    let numbers = || machine.frame.variables.iter().filter(|var| var.ty == Type::Int);
    let named = || numbers().filter(|var| invariant.mentions(&var.name));
    let mut all = IndexSet::new();
    for var in named() {
        all.extend([Op::Ge, Op::Le].map(|op| Term::binary(op, var.term(), Term::int(0))));
        for stride in strides(machine, var) {
            // `mod` is not defined below zero.
            let quotient = Term::binary(Op::Div, var.term(), stride.clone());
            let multiple =
                Term::binary(Op::Eq, var.term(), Term::binary(Op::Mul, stride, quotient));
            all.extend([multiple.negated(), multiple]);
        }
    }
    for var in named() {
        for other in numbers().filter(|other| *other != var) {
            all.extend([Op::Le, Op::Ge].map(|op| Term::binary(op, var.term(), other.term())));
        }
    }
    all.into_iter().take(MAX_GUESSES).collect()
}

/// The numbers above one in the actions that assign a variable.
fn strides(machine: &Machine, var: &Var) -> IndexSet<Term> {
    let actions = machine.events.iter().flat_map(|event| &event.actions);
    let own = actions.filter(|action| action.assignment.assigned().contains(var));
    let is_stride = |part: &&Term| part.as_int().is_some_and(|number| *number > 1.into());
    let mut all = IndexSet::new();
    for term in own.flat_map(|action| action.assignment.terms()) {
        term.walk(&mut |part| all.extend(Some(part).filter(is_stride).cloned()));
    }
    all
}

/// That an event establishes or preserves a predicate. This is trusted.
fn keeps(event: &Event, axioms: &Hypotheses, predicate: &Term) -> Sequent {
    let before = Some(predicate).filter(|_| !event.is_initialisation());
    let given = before.into_iter().chain(event.conditions());
    let given = given.map(|term| Hypothesis::new(Role::Assumption, term.clone()));
    Sequent::new(axioms.with_all(given.chain(event.before_after())), event.after().apply(predicate))
}
