//! Steps a machine by hand, at random or along a saved run. The terminal and the editor share it.
//!
//! An [`Animation`] owns all that it needs, so it outlives edits. To follow one, [save](Animation::save)
//! it and [replay](Animation::replay) that on the new machine. Errors are clauses for the user.

mod choices;
mod constants;
mod random;
mod replay;
mod saved;

use std::sync::Arc;

use eventb_animator::{Cause, Speller, Step};
pub use eventb_animator::{SpelledStep, equations};
use eventb_logic::{Evaluator, Fact, Machine, Name, Role, Term, Type, Undecided, Valuation, Value};

use self::choices::Menu;
pub use self::choices::{Choice, Offer, Refusal};
pub use self::constants::{Constants, choose_constants};
pub use self::random::Halt;
pub use self::replay::Replayed;
pub use self::saved::{MAX_BYTES, MAX_STEPS, SavedRun};

/// A run of one instance, and a position in it.
#[derive(Clone)]
pub struct Animation {
    machine: Arc<Machine>,
    menu: Arc<Menu>,
    constants: Constants,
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
        Animation { machine, menu, constants, steps: Vec::new(), position: 0, loop_start: None }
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
        self.speller().instance()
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
        let mut evaluator = self.constants.evaluator();
        let variables = self.machine.frame.variables.iter();
        for (variable, value) in variables.zip(self.state().unwrap_or_default()) {
            evaluator.assign(&variable.name, value.clone());
        }
        evaluator
    }

    /// The value of an expression in the current state, or `⊤` or `⊥` for a predicate.
    pub fn evaluate(&self, formula: &str) -> Result<String, String> {
        let variables = &self.machine.frame.variables;
        let term = self.constants.vocabulary(&self.machine).with(variables).read(formula, None)?;
        if let Some(variable) = variables.iter().find(|own| term.mentions(&own.name))
            && self.state().is_none()
        {
            return Err(format!("`{}` has no value before the initialisation", variable.name));
        }
        let mut evaluator = self.evaluator();
        let answer = match term.ty() {
            Type::Pred => evaluator.holds(&term).map(|truth| if truth { "⊤" } else { "⊥" }.into()),
            _ => evaluator.evaluate(&term).map(|value| self.speller().value(&value)),
        };
        answer.map_err(|undecided| format!("`{term}` {}", verdict(Some(undecided))))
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
        let mut evaluator = self.evaluator();
        let checked = self.invariants().filter(|own| own.2 && self.position > 0);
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
