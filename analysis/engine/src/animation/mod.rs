//! Steps a machine by hand, at random or along a saved run. The terminal and the editor share it.
//!
//! An [`Animation`] owns all that it needs, so it outlives edits. To follow one, [save](Animation::save)
//! it and [replay](Animation::replay) that on the new machine. Errors are clauses for the user.

mod choices;
mod constants;
mod graph;
mod random;
mod replay;
mod saved;

use std::sync::Arc;

use eventb_animator::{Cause, Speller, Step};
pub use eventb_animator::{SpelledStep, equations};
use eventb_logic::{Evaluator, Fact, Machine, Name, Role, Term, Type, Undecided, Valuation, Value};
use eventb_search::Trace;

use self::choices::Menu;
pub use self::choices::{Choice, Offer, Refusal};
pub use self::constants::{Constants, choose_constants};
pub use self::graph::{ProjectedState, Projection};
pub use self::random::Halt;
pub use self::replay::Replayed;
pub use self::saved::{MAX_BYTES, MAX_STEPS, SavedRun};

/// The value of a carrier set that is infinite.
const INTEGERS: &str = "ℤ";

/// A run of one instance, and a position in it.
#[derive(Clone)]
pub struct Animation {
    machine: Arc<Machine>,
    menu: Arc<Menu>,
    constants: Constants,
    /// The carrier sets that a trace takes to be ℤ, as `machine` then does.
    integers: Vec<Name>,
    steps: Vec<Step>,
    /// How many of the steps lead to the current state. The others were undone.
    position: usize,
    /// As in a trace, until a step is changed.
    loop_start: Option<usize>,
}

/// An invariant, or a theorem among them, that is not true in a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lapse {
    pub fact: Fact,
    /// The first conjunct that is not true.
    pub conjunct: Term,
    /// `None` if it is false.
    pub undecided: Option<Undecided>,
}

impl Lapse {
    /// Whether it is false or undefined, and not just beyond the evaluator.
    pub fn is_certain(&self) -> bool {
        self.undecided != Some(Undecided::Unknown)
    }
}

impl Animation {
    /// Before the initialisation.
    pub fn new(machine: Arc<Machine>, constants: Constants) -> Animation {
        let menu = Arc::new(Menu::new(&machine));
        let (integers, steps) = (Vec::new(), Vec::new());
        Animation { machine, menu, constants, integers, steps, position: 0, loop_start: None }
    }

    /// At the end of a trace. Its steps are taken as they are, since the prover may have decided a
    /// guard that the evaluator cannot.
    pub fn of_trace(trace: &Trace) -> Animation {
        let (machine, run) = (Arc::new(trace.machine().clone()), trace.run());
        let constants = Constants::new(&machine, run.instance.clone());
        let steps = run.steps[..run.steps.len() - usize::from(run.is_deadlock())].to_vec();
        Animation {
            integers: trace.integers().to_vec(),
            position: steps.len(),
            steps,
            loop_start: run.loop_start.filter(|_| !run.is_deadlock()),
            ..Animation::new(machine, constants)
        }
    }

    pub fn machine(&self) -> &Arc<Machine> {
        &self.machine
    }

    pub fn constants(&self) -> &Constants {
        &self.constants
    }

    fn instance(&self) -> &Valuation {
        &self.constants.instance
    }

    fn speller(&self) -> Speller<'_> {
        Speller::new(&self.machine, self.instance())
    }

    /// The carrier sets and constants, as text.
    pub fn spelled_constants(&self) -> Vec<(Name, String)> {
        let infinite = self.integers.iter().map(|set| (set.clone(), INTEGERS.to_owned()));
        infinite.chain(self.speller().instance()).collect()
    }

    /// How many steps there are, those that were undone included.
    pub fn length(&self) -> usize {
        self.steps.len()
    }

    /// How many steps lead to the current state; none before the initialisation.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The step whose state the last one returns to, in a trace that has not been changed.
    pub fn loop_start(&self) -> Option<usize> {
        self.loop_start
    }

    /// The initialisation is step 0.
    pub fn step(&self, number: usize) -> Option<SpelledStep> {
        self.steps.get(number).map(|step| self.speller().step(step))
    }

    /// A step with only the variables that it changed.
    pub fn change(&self, number: usize) -> Option<SpelledStep> {
        let before = number.checked_sub(1).and_then(|before| self.steps.get(before));
        Some(self.speller().change(before.map(|step| &step.state[..]), self.steps.get(number)?))
    }

    /// Goes back or forward, as far as there are steps.
    pub fn go_to(&mut self, position: usize) {
        self.position = position.min(self.steps.len());
    }

    fn state(&self) -> Option<&[Value]> {
        Some(&self.steps[self.position.checked_sub(1)?].state)
    }

    /// Takes a step that was offered in the current state. Unless it is the one that was undone,
    /// the steps that were undone are forgotten.
    pub fn take(&mut self, choice: &Choice) -> Result<(), String> {
        if choice.from.as_deref() != self.state() {
            return Err("that step was offered in another state".to_owned());
        }
        self.push(choice.step.clone());
        Ok(())
    }

    fn push(&mut self, step: Step) {
        debug_assert_eq!(self.position == 0, step.cause == Cause::Initialisation);
        if self.steps.get(self.position) != Some(&step) {
            self.steps.truncate(self.position);
            self.steps.push(step);
            self.loop_start = None;
        }
        self.position += 1;
    }

    fn evaluator(&self) -> Evaluator<'_> {
        self.evaluator_in(self.state().unwrap_or_default())
    }

    fn evaluator_in(&self, state: &[Value]) -> Evaluator<'_> {
        let mut evaluator = self.constants.evaluator();
        for (variable, value) in self.machine.frame.variables.iter().zip(state) {
            evaluator.assign(&variable.name, value.clone());
        }
        evaluator
    }

    fn read(&self, formula: &str) -> Result<Term, String> {
        let variables = &self.machine.frame.variables;
        self.constants.vocabulary(&self.machine).with(variables).read(formula, None)
    }

    /// The value of an expression in the current state, or `⊤` or `⊥` for a predicate.
    pub fn evaluate(&self, formula: &str) -> Result<String, String> {
        let (term, variables) = (self.read(formula)?, &self.machine.frame.variables);
        if let Some(variable) = variables.iter().find(|own| term.mentions(&own.name))
            && self.state().is_none()
        {
            return Err(format!("`{}` has no value before the initialisation", variable.name));
        }
        let answer = self.value_in(self.state().unwrap_or_default(), &term);
        answer.map_err(|undecided| format!("`{term}` {}", verdict(Some(undecided))))
    }

    fn value_in(&self, state: &[Value], term: &Term) -> Result<String, Undecided> {
        let mut evaluator = self.evaluator_in(state);
        match term.ty() {
            Type::Pred => evaluator.holds(term).map(|truth| if truth { "⊤" } else { "⊥" }.into()),
            _ => evaluator.evaluate(term).map(|value| self.speller().value(&value)),
        }
    }

    /// The invariants and their theorems, inherited ones first, and whether each can be checked:
    /// one that names a variable that a refinement dropped cannot.
    pub fn invariants(&self) -> impl Iterator<Item = (&Fact, &Term, bool)> {
        let frame = &self.machine.frame;
        let all = frame.hypotheses.to_vec().into_iter().skip(frame.statics.axioms.len());
        all.filter(|own| matches!(own.role, Role::Invariant | Role::Theorem)).filter_map(|own| {
            let is_glue = frame.dropped.iter().any(|var| own.term.mentions(&var.name));
            Some((own.fact.as_ref()?, &own.term, !is_glue))
        })
    }

    /// Those that can be checked and are not true in the current state.
    pub fn lapses(&self) -> Vec<Lapse> {
        self.state().map_or(Vec::new(), |state| self.lapses_in(state))
    }

    fn lapses_in(&self, state: &[Value]) -> Vec<Lapse> {
        let mut evaluator = self.evaluator_in(state);
        let checked = self.invariants().filter(|own| own.2);
        let lapses = checked.filter_map(|(fact, term, _)| {
            let undecided = match evaluator.holds(term) {
                Ok(true) => return None,
                answer => answer.err(),
            };
            let mut conjuncts = term.conjuncts().into_iter();
            let conjunct =
                conjuncts.find(|own| evaluator.holds(own) == undecided.map_or(Ok(false), Err));
            Some(Lapse {
                fact: fact.clone(),
                conjunct: conjunct.unwrap_or(term).clone(),
                undecided,
            })
        });
        lapses.collect()
    }

    fn breaks_an_invariant(&self) -> bool {
        self.lapses().iter().any(Lapse::is_certain)
    }
}

/// What to say of a formula that is not true.
pub fn verdict(undecided: Option<Undecided>) -> &'static str {
    match undecided {
        None => "is false",
        Some(Undecided::Undefined) => "is not well defined",
        Some(Undecided::Unknown) => "is beyond the evaluator",
    }
}
