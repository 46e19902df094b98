//! Follows a saved run as far as a machine allows, which may have been edited since.
//!
//! Each step is taken by the machine's own event. What was saved only picks among its choices.

use std::sync::Arc;

use eventb_animator::{Call, EXT, Limits, Stepper, TransitionSystem, equations, instances};
use eventb_database::Vocabulary;
use eventb_logic::{
    AsIntegers, Cancel, Machine, Name, Op, Role, Term, Type, Valuation, Value, Var,
};
use eventb_prover::Prover;

use super::constants::{constrained, enumeration};
use super::saved::{SavedStep, Texts};
use super::{Animation, Constants, INTEGERS, SavedRun, choose_constants};

/// How a replay went. The animation is at the last step that could be taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Replayed {
    /// Why other constants had to be chosen.
    pub new_constants: Option<String>,
    /// The first step after which a variable is not as it was saved, and how.
    pub differs: Option<(usize, String)>,
    /// The step that could not be taken, and why.
    pub stopped: Option<(usize, String)>,
    /// The first step after which an invariant is broken.
    pub broken: Option<usize>,
}

impl Replayed {
    /// Whether the machine has exactly the saved run.
    pub fn is_faithful(&self) -> bool {
        self.new_constants.is_none() && self.differs.is_none() && self.stopped.is_none()
    }
}

/// Reads the values of a saved run, with its own names for elements.
struct Reader {
    constants: Constants,
    vocabulary: Vocabulary,
}

impl Reader {
    fn new(machine: &Machine, constants: Constants) -> Reader {
        Reader { vocabulary: constants.vocabulary(machine), constants }
    }

    fn value(&self, var: &Var, text: &str) -> Result<Value, String> {
        let amiss = |why: &str| format!("the value saved for `{}` cannot be read: {why}", var.name);
        let term = self.vocabulary.read(text, Some(&var.ty)).map_err(|why| amiss(&why))?;
        self.constants.evaluator().evaluate(&term).map_err(|_| amiss("it has no value"))
    }
}

impl Animation {
    /// It fails only if the machine has no constants at all that can be found.
    pub fn replay(
        machine: Arc<Machine>,
        saved: &SavedRun,
        prover: &Prover,
        cancel: &Cancel,
    ) -> Result<(Animation, Replayed), String> {
        let mut replayed = Replayed::default();
        let mut integers = machine.frame.statics.sets.clone();
        integers.retain(|set| saved.constants.get(set.as_str()).is_some_and(|own| own == INTEGERS));
        let machine = match integers.is_empty() {
            true => machine,
            false => Arc::new(AsIntegers(&integers).machine(&machine)),
        };
        let constants = match saved_constants(&machine, &saved.constants, prover, cancel) {
            Ok(constants) => constants,
            Err(why) => {
                replayed.new_constants = Some(why);
                choose_constants(&machine, "", prover, cancel)?.swap_remove(0)
            }
        };
        let (instance, reader) = (constants.instance.clone(), Reader::new(&machine, constants));
        let mut animation = Animation::new(machine.clone(), Constants::new(&machine, instance));
        animation.integers = integers;
        let menu = animation.menu.clone();
        let system = TransitionSystem::new(&menu.0, None);
        let mut stepper = animation.stepper(&system, &reader.constants.instance, 1);
        for (number, step) in saved.steps.iter().enumerate() {
            let is_deadlock = step.event == EXT && number > 0 && number + 1 == saved.steps.len();
            let taken = match animation.follow(step, &reader, &mut stepper) {
                _ if cancel.is_cancelled() => Err("it was cancelled".to_owned()),
                Err(_) if is_deadlock => animation.confirm_deadlock(cancel),
                taken => taken,
            };
            if let Err(why) = taken {
                replayed.stopped = Some((number, why));
                break;
            }
            if replayed.differs.is_none() {
                replayed.differs = animation.difference(step, &reader).map(|how| (number, how));
            }
            if replayed.broken.is_none() && animation.breaks_an_invariant() {
                replayed.broken = Some(number);
            }
        }
        let steps = &animation.steps;
        animation.loop_start = saved.loop_start.filter(|&start| {
            steps.len() == saved.steps.len()
                && start < steps.len().saturating_sub(1)
                && steps.last().is_some_and(|last| last.state == steps[start].state)
        });
        Ok((animation, replayed))
    }

    fn follow(
        &mut self,
        saved: &SavedStep,
        reader: &Reader,
        stepper: &mut Stepper,
    ) -> Result<(), String> {
        let event = self.event_named(&saved.event)?;
        let arguments = self.menu.0.events[event].parameters.iter().map(|var| {
            let text = match var.name.strip_suffix('\'') {
                Some(variable) => saved.state.get(variable),
                None => saved.parameters.get(var.name.as_str()),
            };
            text.map(|text| reader.value(var, text)).transpose()
        });
        let call = Call { event, arguments: arguments.collect::<Result<_, _>>()? };
        let mut offer = self.offer_by(stepper, &call, event);
        let Some(choice) = offer.choices.pop() else {
            let why = offer.refusal.map(|refusal| format!(": {refusal}")).unwrap_or_default();
            return Err(format!("`{}` cannot be taken{why}", saved.event));
        };
        stepper.enter(&choice.step.state);
        self.push(choice.step);
        Ok(())
    }

    fn confirm_deadlock(&self, cancel: &Cancel) -> Result<(), String> {
        match self.offers(1, cancel).into_iter().find(|offer| !offer.is_disabled()) {
            Some(offer) => {
                Err(format!("there is no deadlock, as `{}` is not disabled", offer.event))
            }
            None => Ok(()),
        }
    }

    fn difference(&self, saved: &SavedStep, reader: &Reader) -> Option<String> {
        let speller = self.speller();
        self.machine.frame.variables.iter().zip(self.state()?).find_map(|(var, value)| {
            let (text, now) = (saved.state.get(var.name.as_str())?, speller.value(value));
            let is_same = *text == now
                || reader.value(var, text).is_ok_and(|old| old.equals(value) != Some(false));
            let show = |text: &String| equations(&[(var.name.clone(), text.clone())]);
            (!is_same).then(|| format!("{}, where the saved run has {}", show(&now), show(text)))
        })
    }
}

/// The saved values, with some for any set or constant that has been added since.
fn saved_constants(
    machine: &Machine,
    saved: &Texts,
    prover: &Prover,
    cancel: &Cancel,
) -> Result<Constants, String> {
    let statics = &machine.frame.statics;
    let (mut instance, mut named, mut pins) = (Valuation::default(), Vec::new(), Vec::new());
    for set in &statics.sets {
        let listed =
            saved.get(set.as_str()).and_then(|text| text.strip_prefix('{')?.strip_suffix('}'));
        let Some(listed) = listed else { continue };
        let element = |name: &str| Var::new(name.trim(), Type::Given(set.clone()));
        let members: Vec<Var> = listed.split(',').map(element).collect();
        instance.set_size(set.clone(), members.len() as u32);
        let values = instance.carrier(set).and_then(Value::as_set);
        let values = values.ok_or_else(|| format!("`{set}` has too many elements"))?;
        let clashes =
            |var: &&Var| machine.frame.declares(&var.name) && !statics.constants.contains(var);
        if let Some(var) = members.iter().find(clashes) {
            return Err(format!("`{}` is no longer an element of `{set}`", var.name));
        }
        pins.push(enumeration(set, &members));
        named.extend(members.into_iter().zip(values.iter().cloned()));
    }
    let reader = Reader::new(machine, Constants { instance, elements: named });
    let mut instance = reader.constants.instance.clone();
    for constant in &statics.constants {
        let Some(text) = saved.get(constant.name.as_str()) else { continue };
        let term = reader.vocabulary.read(text, Some(&constant.ty));
        pins.extend(term.map(|term| Term::binary(Op::Eq, constant.term(), term)));
        reader
            .value(constant, text)
            .into_iter()
            .for_each(|it| instance.insert(constant.name.clone(), it));
    }
    let mut elements = reader.constants.elements;
    elements.retain(|(var, _)| !statics.constants.contains(var));
    if instance.carriers().count() == statics.sets.len()
        && instance.values().count() == statics.constants.len()
    {
        let constants = Constants { instance, elements };
        return broken_axiom(machine, &constants.instance).map_or(Ok(constants), |label| {
            Err(format!("the saved ones break the axiom @{label}"))
        });
    }
    let names: Vec<Var> = elements.into_iter().map(|(var, _)| var).collect();
    let found =
        instances(&constrained(machine, &names, pins), None, prover, &Limits::default(), cancel);
    let all = found.found.first().ok_or("the saved ones could not be completed")?;
    let value = |var: &Var| Some((var.clone(), all.get(&var.name)?.clone()));
    let instance = all.only(|name| names.iter().all(|var| var.name != *name));
    Ok(Constants { instance, elements: names.iter().filter_map(value).collect() })
}

/// One that the evaluator cannot decide is let pass: an animation proves nothing.
fn broken_axiom(machine: &Machine, instance: &Valuation) -> Option<Name> {
    use eventb_logic::{Undecided::Undefined, holds};
    let mut axioms = machine.frame.statics.axioms.to_vec().into_iter();
    let broken = axioms.find(|axiom| {
        axiom.role == Role::Axiom
            && matches!(holds(&axiom.term, instance), Ok(false) | Err(Undefined))
    });
    broken.map(|axiom| axiom.fact.as_ref().map(|fact| fact.label.clone()).unwrap_or_default())
}
