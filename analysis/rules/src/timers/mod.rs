//! Timers, which turn any temporal formula into a predicate on one position.
//!
//! `steps_to(F)` is the number of steps until F next holds, or −1 if it never does. Each timer is an
//! integer name, or a function of the names bound around it. Its axioms hold at every position of
//! every trace, so any obligation may assume them. For example `□(x > 0)` becomes
//! `steps_to(x ≤ 0) = −1`, and the axioms say that this timer is 0 exactly when `x ≤ 0`, and that
//! it stays −1 once it is.

mod axioms;
mod matching;
mod step;

use std::sync::Arc;

use eventb_logic::{Event, Frame, Kind, Modal, Op, Substitution, Term, Type, Var, fresh_name};

pub(crate) use self::matching::match_terms;
pub(crate) use self::step::in_step;
use crate::schema::Reading;

const PREFIX: &str = "steps_to(";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Timer {
    pub(crate) var: Var,
    /// The names that its formula has free and that were bound around it.
    parameters: Vec<Var>,
    formula: Term,
    /// What holds at each position.
    pub(crate) everywhere: Vec<Term>,
    /// What holds of each step, in the form that [`in_step`] completes.
    pub(crate) of_steps: Vec<Term>,
    /// What holds at the first position.
    pub(crate) initially: Vec<Term>,
}

impl Timer {
    fn at(&self, arguments: impl IntoIterator<Item = Term>) -> Term {
        match Term::tuple(arguments) {
            Some(tuple) => Term::binary(Op::Apply, self.var.term(), tuple),
            None => self.var.term(),
        }
    }

    fn value(&self) -> Term {
        self.at(self.parameters.iter().map(Var::term))
    }
}

/// Replaces temporal operators by timers, and collects the timers.
pub(crate) struct Lowering<'a> {
    frame: &'a Frame,
    events: &'a [Arc<Event>],
    /// Whether `events` are all those of the machine.
    has_every_event: bool,
    /// The names that the plan has free and that keep their values along a trace.
    rigid: &'a [Var],
    bound: Vec<Var>,
    timers: Vec<Timer>,
    /// Whether a term could not be lowered, as when it names an event that is not at hand.
    pub(crate) has_failed: bool,
}

impl<'a> Lowering<'a> {
    pub(crate) fn new(
        frame: &'a Frame,
        events: &'a [Arc<Event>],
        has_every_event: bool,
        rigid: &'a [Var],
    ) -> Lowering<'a> {
        let (bound, timers) = (Vec::new(), Vec::new());
        Lowering { frame, events, has_every_event, rigid, bound, timers, has_failed: false }
    }

    /// The timers that the lowered terms name, and those that their axioms do.
    pub(crate) fn finish(mut self) -> Vec<Timer> {
        self.link_instances();
        self.timers
    }

    /// The value of `term` as a term over the state and the timers. Read in a step, it may also
    /// have primed names, `[e]` and `deadlock`, which [`in_step`] replaces.
    pub(crate) fn lower(&mut self, term: &Term, reading: Reading) -> Term {
        let is_taken = |name: &str| self.frame.declares(name) || name.starts_with(PREFIX);
        self.within(&term.with_binders_apart(&is_taken), reading)
    }

    fn within(&mut self, term: &Term, reading: Reading) -> Term {
        if reading == Reading::Position && is_primitive(term) {
            return compare(Op::Eq, self.timer(term), 0);
        } else if !term.is_modal() && (reading == Reading::Step || !term.has_primes()) {
            return term.clone();
        }
        match term.as_modal() {
            Some((Modal::StepsTo, [f])) => self.timer(f),
            Some((Modal::Eventually, [f])) => compare(Op::Ge, self.timer(f), 0),
            Some((Modal::Always, [f])) => compare(Op::Eq, self.timer(&f.negated()), -1),
            Some((modal @ (Modal::Until | Modal::Unless), [f, g])) => {
                let (broken, reached) = (self.timer(&f.negated()), self.timer(g));
                let arrives = compare(Op::Ge, reached.clone(), 0);
                let lasts = compare(Op::Eq, broken.clone(), -1);
                let in_time = Term::binary(Op::Ge, broken, reached);
                match modal {
                    Modal::Until => Term::and([arrives, Term::or([lasts, in_time])]),
                    _ => Term::or([lasts, Term::and([arrives, in_time])]),
                }
            }
            Some((Modal::Next, [f])) => {
                let then = self.within(f, Reading::Position);
                self.primed(&then)
            }
            Some((Modal::Previously | Modal::Once | Modal::Historically | Modal::Since, _)) => {
                compare(Op::Eq, self.timer(term), 0)
            }
            Some((Modal::Deadlock, _)) if reading == Reading::Step => term.clone(),
            Some((Modal::Enabled | Modal::Deadlock, _)) => match self.guards(term) {
                Some(guards) => self.lower(&guards, reading),
                None => {
                    self.has_failed = true;
                    Term::bottom()
                }
            },
            _ => {
                let depth = self.bound.len();
                self.bound.extend(term.as_binding().iter().flat_map(|own| own.vars.clone()));
                let lowered = term.map_children(|child| self.within(child, reading));
                self.bound.truncate(depth);
                lowered
            }
        }
    }

    fn guards(&self, term: &Term) -> Option<Term> {
        let needs_all = term.has_modal(&|modal| modal == Modal::Deadlock);
        if needs_all && !self.has_every_event { None } else { term.with_guards(self.events) }
    }

    /// A lowered term, read at the next position.
    fn primed(&self, term: &Term) -> Term {
        let changes = |var: &&Var| {
            let timers = self.timers.iter().map(|timer| &timer.var);
            let mut all = self.frame.variables.iter().chain(&self.frame.dropped).chain(timers);
            all.any(|own| own.name == var.name)
        };
        Substitution::priming(term.free_vars().iter().filter(changes)).apply(term)
    }

    /// The value of `steps_to(formula)`. Formulas that differ only in the order of `∧` and `∨`, or in
    /// where `¬` stands, share a timer.
    fn timer(&mut self, written: &Term) -> Term {
        let formula = matching::canonical(written);
        let mut parameters = formula.free_vars();
        parameters.retain(|var| self.bound.iter().any(|own| own.name == var.name));
        // Such a name would be primed with the variables, and the axioms would be false.
        self.has_failed |=
            parameters.iter().any(|var| var.is_primed() || self.frame.declares(&var.name));
        let closed = |parameters: &[Var], formula: &Term| Term::forall(parameters, formula.clone());
        let key = closed(&parameters, &formula);
        let known = self.timers.iter().find(|timer| {
            timer.parameters.len() == parameters.len()
                && closed(&timer.parameters, &timer.formula).alpha_eq(&key)
        });
        if let Some(timer) = known {
            return timer.at(parameters.iter().map(Var::term));
        }
        let name = fresh_name(&format!("{PREFIX}{written})"), |name| {
            let timers = self.timers.iter().map(|timer| &timer.var);
            self.frame.declares(name) || timers.chain(self.rigid).any(|var| var.name == name)
        });
        let ty = match Term::tuple(parameters.iter().map(Var::term)) {
            Some(tuple) => Type::relation(tuple.ty().clone(), Type::Int),
            None => Type::Int,
        };
        let (everywhere, of_steps, initially) = Default::default();
        let var = Var::new(name, ty);
        let timer = Timer { var, parameters, formula, everywhere, of_steps, initially };
        let (index, value) = (self.timers.len(), timer.value());
        self.timers.push(timer);
        self.add_axioms(index);
        value
    }
}

fn compare(op: Op, timer: Term, number: i32) -> Term {
    Term::binary(op, timer, Term::int(number))
}

/// Whether only its own timer can say, at a position, whether the predicate holds.
fn is_primitive(term: &Term) -> bool {
    use Modal::*;
    match term.as_modal() {
        _ if *term.ty() != Type::Pred => false,
        Some((modal, _)) => {
            matches!(modal, Occurs | Next | Previously | Once | Historically | Since)
        }
        None if !term.is_modal() => term.has_primes(),
        None => term.children().any(exposes_primes),
    }
}

/// Whether an expression has a primed name outside the predicates within it.
fn exposes_primes(term: &Term) -> bool {
    match term.kind() {
        _ if *term.ty() == Type::Pred => false,
        Kind::Var(var) => var.is_primed(),
        _ if !term.is_modal() => term.has_primes(),
        _ => term.children().any(exposes_primes),
    }
}

/// The timers that `mentions` picks, and all that the axioms of those name.
pub(crate) fn closure(timers: &[Timer], mentions: impl Fn(&str) -> bool) -> Vec<&Timer> {
    let is_named = |timer: &Timer, mentions: &dyn Fn(&str) -> bool| {
        mentions(&timer.var.name) || mentions(&timer.var.primed().name)
    };
    let (mut found, mut others): (Vec<&Timer>, Vec<&Timer>) =
        timers.iter().partition(|timer| is_named(timer, &mentions));
    let mut next = 0;
    while let Some(&timer) = found.get(next) {
        let axioms = || timer.everywhere.iter().chain(&timer.of_steps).chain(&timer.initially);
        let in_axioms = |name: &str| axioms().any(|axiom| axiom.mentions(name));
        found.extend(others.extract_if(.., |other| is_named(other, &in_axioms)));
        next += 1;
    }
    found
}
