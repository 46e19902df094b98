//! Asks the prover about values where the evaluator cannot tell. This is trusted, as the replay of
//! a trace and the check of a counterexample take its word.
//!
//! Each question is closed first: every name gives way to its value, and each carrier set is listed.
//! Nothing else is assumed, so a proof is about those very values.

use std::time::Duration;

use eventb_logic::{
    Cancel, Evaluator, Hypotheses, Hypothesis, Op, Role, Sequent, Substitution, Term, Type,
    Undecided, Valuation, Value, Var, evaluate, well_definedness, work,
};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::{Budget, Prover, Verdict};

/// The largest carrier set, and the largest formula, that the prover is asked about.
const MAX_ELEMENTS: usize = 64;
const MAX_SIZE: usize = 20_000;

pub struct Arbiter<'a> {
    prover: &'a Prover,
    cancel: Cancel,
    /// For all questions together.
    time_left: Mutex<Duration>,
    verdicts: Mutex<FxHashMap<Query, Verdict>>,
}

/// The listings, the goal, and whether a counterexample is wanted.
type Query = (Vec<Term>, Term, bool);

/// What is known of the values that satisfy a predicate.
pub enum Witness {
    Found(Vec<Value>),
    /// The predicate is defined and false for all values.
    Absent,
    Unknown,
}

impl<'a> Arbiter<'a> {
    pub fn new(prover: &'a Prover, time: Duration, cancel: &Cancel) -> Arbiter<'a> {
        let (time_left, verdicts) = (Mutex::new(time), Mutex::default());
        Arbiter { prover, cancel: cancel.clone(), time_left, verdicts }
    }

    /// Whether a predicate is certainly well defined and true, with the evaluator's values.
    pub fn confirms(&self, evaluator: &mut Evaluator, term: &Term) -> bool {
        match evaluator.holds(term) {
            Err(Undecided::Unknown) if term.is_modal() => false,
            Err(Undecided::Unknown) if term.is(Op::And) => {
                term.children().all(|part| self.confirms(evaluator, part))
            }
            Err(Undecided::Unknown) => {
                self.is_defined(evaluator, term) && self.confirms_defined(evaluator, term)
            }
            answer => answer == Ok(true),
        }
    }

    /// The truth of a predicate, if it is well defined and that is known.
    pub fn truth(&self, evaluator: &mut Evaluator, term: &Term) -> Option<bool> {
        match evaluator.holds(term) {
            Err(Undecided::Unknown) if self.confirms(evaluator, term) => Some(true),
            Err(Undecided::Unknown) => self.confirms(evaluator, &term.negated()).then_some(false),
            answer => answer.ok(),
        }
    }

    /// The value of an expression, even if it takes a proof to show that it has one.
    pub fn evaluate(&self, evaluator: &mut Evaluator, term: &Term) -> Result<Value, Undecided> {
        match evaluator.evaluate(term) {
            Err(Undecided::Unknown) if self.is_defined(evaluator, term) => {
                evaluator.assuming_defined(|evaluator| evaluator.evaluate(term))
            }
            answer => answer,
        }
    }

    /// Values of `vars` under which a predicate holds, with the evaluator's for the other names.
    pub fn solve(&self, evaluator: &mut Evaluator, vars: &[Var], term: &Term) -> Witness {
        if vars.is_empty() {
            return match self.truth(evaluator, term) {
                Some(true) => Witness::Found(Vec::new()),
                Some(false) => Witness::Absent,
                None => Witness::Unknown,
            };
        }
        let Some(closed) = Closed::new(&term.negated(), vars, evaluator) else {
            return Witness::Unknown;
        };
        match self.ask(&closed, true) {
            Some(Verdict::Failed(counterexample)) => closed
                .read(&counterexample.valuation, vars)
                .map_or(Witness::Unknown, Witness::Found),
            Some(Verdict::Proved { .. })
                if self.is_defined(evaluator, &Term::exists(vars, term.clone())) =>
            {
                Witness::Absent
            }
            _ => Witness::Unknown,
        }
    }

    /// A condition of well-definedness is itself well defined, conjunct after conjunct.
    fn is_defined(&self, evaluator: &mut Evaluator, term: &Term) -> bool {
        let condition = well_definedness(term);
        !term.is_modal()
            && condition.conjuncts().into_iter().all(|part| self.confirms_defined(evaluator, part))
    }

    /// For a predicate that is known to be well defined.
    fn confirms_defined(&self, evaluator: &mut Evaluator, term: &Term) -> bool {
        match evaluator.assuming_defined(|evaluator| evaluator.holds(term)) {
            Err(Undecided::Unknown) => Closed::new(term, &[], evaluator).is_some_and(|closed| {
                matches!(self.ask(&closed, false), Some(Verdict::Proved { .. }))
            }),
            answer => answer == Ok(true),
        }
    }

    /// `None` if there is no time left.
    fn ask(&self, closed: &Closed, counterexample: bool) -> Option<Verdict> {
        let key = (closed.listings.clone(), closed.term.clone(), counterexample);
        if let Some(known) = self.verdicts.lock().get(&key) {
            return Some(known.clone());
        }
        let timeout = (*self.time_left.lock() / 2).min(Budget::default().timeout);
        if timeout < Duration::from_millis(5) || self.cancel.is_cancelled() {
            return None;
        }
        let listings = closed.listings.iter().map(|it| Hypothesis::new(Role::Axiom, it.clone()));
        let sequent = Sequent::new(Hypotheses::default().with_all(listings), closed.term.clone());
        let start = work::done();
        let verdict =
            self.prover.prove(&sequent, &Budget { timeout, counterexample }, &self.cancel);
        let mut left = self.time_left.lock();
        *left = left.saturating_sub(work::done().saturating_sub(start));
        self.verdicts.lock().insert(key, verdict.clone());
        Some(verdict)
    }
}

/// A predicate with values in place of its names.
struct Closed {
    term: Term,
    /// For each carrier set, that it consists of the elements that have names here.
    listings: Vec<Term>,
    /// The carrier sets, and a name for each element. No name of a model has an `@`.
    elements: Valuation,
}

impl Closed {
    /// The names in `open` stay. `None` if a value has no spelling, or it is all too large.
    fn new(term: &Term, open: &[Var], evaluator: &mut Evaluator) -> Option<Closed> {
        let (mut listings, mut elements) = (Vec::new(), Valuation::default());
        for set in term.carrier_sets() {
            let ty = Type::Given(set.clone());
            let whole = Term::universe(&ty);
            let members = evaluator.evaluate(&whole).ok()?;
            let members = members.as_set().filter(|all| all.len() <= MAX_ELEMENTS)?;
            elements.set_size(set.clone(), members.len() as u32);
            let mut parts = vec![whole];
            for (index, member) in members.iter().enumerate() {
                let name = Var::new(format!("{set}@{index}"), ty.clone());
                parts.push(Term::unary(Op::Listed, name.term()));
                elements.insert(name.name, member.clone());
            }
            listings.push(Term::op(Op::Partition, parts));
        }
        let mut values = Substitution::default();
        for var in term.free_vars().into_iter().filter(|var| !open.contains(var)) {
            let value = evaluator.evaluate(&var.term()).ok()?;
            (value.weight() <= MAX_SIZE && elements.is_of_type(&value, &var.ty)).then_some(())?;
            values.insert(var.name, elements.to_term(&value, &var.ty)?);
        }
        let term = values.apply(term);
        (term.size() <= MAX_SIZE).then_some(Closed { term, listings, elements })
    }

    /// The values of `vars` in a model, which numbers the elements in its own way.
    fn read(&self, model: &Valuation, vars: &[Var]) -> Option<Vec<Value>> {
        let mut names = Valuation::default();
        for (name, _) in self.elements.values() {
            names.insert(name.clone(), model.get(name)?.clone());
        }
        let value = |var: &Var| {
            evaluate(&names.to_term(model.get(&var.name)?, &var.ty)?, &self.elements).ok()
        };
        vars.iter().map(value).collect()
    }
}
