//! Whether a guard or choice is well defined for the values that solving it did not try.
//!
//! In `10 ÷ p > 1 ∧ p ∈ 1‥2` the second conjunct leaves two values to try, but the first is read
//! for every integer.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use eventb_logic::{
    Constraints, Deadline, Effort, Evaluator, Hypotheses, Hypothesis, Machine, Op, Role, Sequent,
    Term, Type, Undecided, Var, well_definedness,
};
use eventb_prover::Witness;
use eventb_prover::{Budget, Prover, Verdict};
use parking_lot::Mutex;

use crate::Arbiter;

/// After so many questions about one predicate that got no answer, no more are asked.
const MAX_FAILURES: usize = 2;

/// Proves conditions that range over more values than the evaluator can try.
pub struct Referee<'a> {
    prover: &'a Prover,
    /// That the carrier sets are finite, as in every instance that is explored. Nothing else is
    /// assumed: states may break invariants, and the valuations of a cover may break axioms.
    assumed: Hypotheses,
    deadline: Deadline,
    /// For all proofs together, so that the search for a trace keeps most of the time.
    time_left: Mutex<Duration>,
    /// For questions about one state.
    pub(crate) arbiter: Arbiter<'a>,
}

impl<'a> Referee<'a> {
    pub fn new(machine: &Machine, prover: &'a Prover, deadline: Deadline) -> Referee<'a> {
        let finite = machine.frame.statics.sets.iter().map(|set| {
            assumption(Term::unary(Op::Finite, Term::universe(&Type::Given(set.clone()))))
        });
        let time_left = Mutex::new(deadline.remaining() / 5);
        let arbiter = Arbiter::new(prover, deadline.remaining() / 5, &deadline.cancel);
        let assumed = Hypotheses::default().with_all(finite);
        Referee { prover, assumed, deadline, time_left, arbiter }
    }

    fn proves(&self, condition: &Condition) -> bool {
        let premises = condition.premises.iter().cloned().map(assumption);
        let sequent = Sequent::new(self.assumed.with_all(premises), condition.goal.clone());
        let timeout = (*self.time_left.lock() / 2).min(Budget::default().timeout);
        let (budget, start) = (Budget { timeout, counterexample: false }, Instant::now());
        if self.deadline.cancel.is_cancelled() || timeout.is_zero() {
            return false;
        }
        let verdict = self.prover.prove(&sequent, &budget, &self.deadline.cancel);
        let mut left = self.time_left.lock();
        *left = left.saturating_sub(start.elapsed());
        matches!(verdict, Verdict::Proved { .. })
    }
}

fn assumption(term: Term) -> Hypothesis {
    Hypothesis::new(Role::Assumption, term)
}

/// That a predicate is well defined for all values of some names.
pub(crate) struct Definedness {
    vars: Vec<Var>,
    predicate: Term,
    /// Few predicates ever need them.
    conditions: OnceLock<Vec<Condition>>,
    failures: AtomicUsize,
}

/// Where the conditions before it hold, its premises and its goal are well defined.
struct Condition {
    premises: Vec<Term>,
    goal: Term,
    violations: Constraints,
    /// Set once the prover has been asked. A proof holds in every state of every instance.
    is_proved: OnceLock<bool>,
}

impl Definedness {
    pub(crate) fn new(vars: &[Var], predicate: Term) -> Definedness {
        let (conditions, failures) = Default::default();
        Definedness { vars: vars.to_vec(), predicate, conditions, failures }
    }

    /// Asks the solver for values that satisfy the predicate, where a sample has none.
    pub(crate) fn solve(&self, evaluator: &mut Evaluator, referee: &Referee) -> Witness {
        if self.failures.load(Ordering::Relaxed) >= MAX_FAILURES {
            return Witness::Unknown;
        }
        let witness = referee.arbiter.solve(evaluator, &self.vars, &self.predicate);
        self.failures.fetch_add(matches!(witness, Witness::Unknown).into(), Ordering::Relaxed);
        witness
    }

    pub(crate) fn vars(&self) -> &[Var] {
        &self.vars
    }

    pub(crate) fn predicate(&self) -> &Term {
        &self.predicate
    }

    /// In the evaluator's state.
    pub(crate) fn confirm(
        &self,
        evaluator: &mut Evaluator,
        effort: &Effort,
        referee: Option<&Referee>,
    ) -> Result<(), Undecided> {
        let conditions = self.conditions.get_or_init(|| {
            let mut conditions = Vec::new();
            self.split(&[], &well_definedness(&self.predicate), &mut conditions);
            conditions
        });
        let one = Effort { solutions: 1, ..*effort };
        for condition in conditions.iter().filter(|own| own.is_proved.get() != Some(&true)) {
            let violations = evaluator.solve(&condition.violations, &one);
            if !violations.found.is_empty() {
                return Err(Undecided::Undefined);
            }
            let prove = || referee.is_some_and(|referee| referee.proves(condition));
            if !violations.complete && !condition.is_proved.get_or_init(prove) {
                return Err(Undecided::Unknown);
            }
        }
        Ok(())
    }

    /// Apart, one condition may follow from the state and another from arithmetic.
    fn split(&self, premises: &[Term], condition: &Term, conditions: &mut Vec<Condition>) {
        for goal in condition.conjuncts() {
            let with = |last: Term| [premises, &[last]].concat();
            match goal.as_op() {
                Some((Op::Implies, [premise, rest])) => {
                    self.split(&with(premise.clone()), rest, conditions);
                }
                _ => conditions.push(Condition {
                    premises: premises.to_vec(),
                    goal: goal.clone(),
                    violations: Constraints::new(&self.vars, &with(goal.negated())),
                    is_proved: OnceLock::new(),
                }),
            }
        }
    }
}
