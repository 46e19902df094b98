//! A trace that violates a property, in Event-B text.

use eventb_logic::{EventUse, INITIALISATION, Machine, Name, Property, Valuation, Value, Var};

use crate::replay::Replay;
use crate::run::{Cause, Run};

/// The event of the trivial extension, enabled exactly when no other is.
pub const EXT: &str = "ext";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// The carrier sets, the constants, then the property's parameters.
    pub constants: Vec<(Name, String)>,
    /// The first is the initialisation. A deadlock is a last step named `ext`.
    pub steps: Vec<Step>,
    /// The last step's state equals this step's, and the steps after this one repeat for ever.
    /// `None` where the steps alone violate the property.
    pub loop_start: Option<usize>,
    /// The events, as `e` or `e(p)`, that are enabled throughout the loop and never taken.
    pub starved: Vec<String>,
    /// Whether the last step is the extension's `ext`, and not an event of that name.
    pub is_deadlock: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub event: Name,
    pub parameters: Vec<(Name, String)>,
    /// Every variable, after the event.
    pub state: Vec<(Name, String)>,
}

/// Spells values with the names that the constants give to elements.
pub(crate) struct Speller(Valuation);

impl Speller {
    pub(crate) fn new(machine: &Machine, instance: &Valuation) -> Speller {
        let mut constants = Valuation::default();
        for (set, _) in instance.carriers() {
            constants.set_size(set.clone(), instance.size(set).unwrap_or_default());
        }
        for constant in &machine.frame.statics.constants {
            if let Some(value) = instance.get(&constant.name) {
                constants.insert(constant.name.clone(), value.clone());
            }
        }
        Speller(constants)
    }

    pub(crate) fn values(&self, vars: &[Var], values: &[Value]) -> Vec<(Name, String)> {
        vars.iter().zip(values).map(|(var, value)| (var.name.clone(), self.0.show(value))).collect()
    }

    pub(crate) fn instance(&self, instance: &Valuation) -> Vec<(Name, String)> {
        let all = instance.carriers().chain(instance.values());
        all.map(|(name, value)| (name.clone(), self.0.show(value))).collect()
    }
}

impl Trace {
    /// The only way to make a trace: `None` unless the replay confirms the run.
    pub(crate) fn confirmed(machine: &Machine, property: &Property, run: &Run) -> Option<Trace> {
        let mut replay = Replay::new(machine, run);
        if !replay.refutes(property) {
            tracing::debug!(property = %property.label, "the replay did not confirm a trace");
            return None;
        }
        let speller = Speller::new(machine, &run.instance);
        let steps = run.steps.iter().map(|step| {
            let (event, parameters) = match &step.cause {
                Cause::Initialisation => (Name::new(INITIALISATION), Vec::new()),
                Cause::Ext => (Name::new(EXT), Vec::new()),
                Cause::Event(index, values) => {
                    let event = &machine.events[*index];
                    (event.name.clone(), speller.values(&event.parameters, values))
                }
            };
            Step { event, parameters, state: speller.values(&machine.frame.variables, &step.state) }
        });
        Some(Trace {
            constants: speller.instance(&run.instance),
            steps: steps.collect(),
            loop_start: run.loop_start,
            starved: starved(machine, property, &mut replay),
            is_deadlock: run.steps.last().is_some_and(|last| last.cause == Cause::Ext),
        })
    }

    /// The property's name, the constants, each event with its parameters and the variables that it
    /// changed, and how the trace goes on.
    pub fn story(&self, label: &str) -> String {
        let mut lines = vec![format!("This trace violates `{label}`.")];
        let given: Vec<_> =
            self.constants.iter().filter(|(name, value)| name != value).cloned().collect();
        if !given.is_empty() {
            lines.push(format!("With {}:", equations(&given)));
        }
        let shown = self.steps.len() - usize::from(self.is_deadlock);
        let loop_start = self.loop_start.filter(|_| !self.is_deadlock);
        let is_told = |at: usize| {
            shown <= 60
                || at < 15
                || at + 15 >= shown
                || loop_start.is_some_and(|start| start.abs_diff(at) <= 5)
        };
        for at in 0..shown {
            if loop_start.is_some_and(|start| start + 1 == at) {
                lines.push("Then, for ever:".to_owned());
            }
            if is_told(at) {
                lines.push(format!("  {at}. {}", self.step_line(at)));
            } else if is_told(at - 1) {
                lines.push(format!(
                    "  … {} more steps",
                    (at..shown).take_while(|&at| !is_told(at)).count()
                ));
            }
        }
        lines.extend(self.ending());
        lines.join("\n")
    }

    fn step_line(&self, at: usize) -> String {
        let Step { event, parameters, state } = &self.steps[at];
        let before = at.checked_sub(1).map(|before| &self.steps[before].state);
        let is_new = |(index, value): &(usize, &(Name, String))| {
            before.and_then(|state| state.get(*index)) != Some(value)
        };
        let changed: Vec<_> =
            state.iter().enumerate().filter(is_new).map(|(_, value)| value.clone()).collect();
        let call = if parameters.is_empty() {
            event.to_string()
        } else {
            format!("{event}({})", equations(parameters))
        };
        if changed.is_empty() {
            format!("{call}: nothing changes")
        } else {
            format!("{call}: {}", equations(&changed))
        }
    }

    fn ending(&self) -> Vec<String> {
        let Some(start) = self.loop_start else {
            return vec!["That violates the property, whatever happens next.".to_owned()];
        };
        if self.is_deadlock {
            return vec![format!(
                "Now no event is enabled: the machine is in a deadlock, and stays in this state for ever (`{EXT}`)."
            )];
        }
        let stutters = self.steps[start..].windows(2).all(|two| two[0].state == two[1].state);
        let mut lines = vec![match stutters {
            true => {
                "The loop changes nothing: the machine stutters, staying in this state for ever."
                    .to_owned()
            }
            false => format!(
                "That is the state after step {start} again, so the loop can go on for ever."
            ),
        }];
        lines.extend(self.starved.iter().map(|event| {
            format!("The loop starves `{event}`: it is enabled throughout and never taken. `fair {event}` would rule this trace out, but changes the claim.")
        }));
        lines
    }
}

/// A starved event; else that event for each parameter of the property that it is starved for.
fn starved(machine: &Machine, property: &Property, replay: &mut Replay) -> Vec<String> {
    let mut starved = Vec::new();
    for event in &machine.events {
        let whole = EventUse { event: event.name.clone(), argument: None };
        if replay.starves(&whole) {
            starved.push(whole.to_string());
            continue;
        }
        let fits = |var: &&Var| event.parameters.first().is_some_and(|first| first.ty == var.ty);
        let uses = property
            .parameters
            .iter()
            .filter(fits)
            .map(|var| EventUse { argument: Some(var.term()), ..whole.clone() });
        starved.extend(uses.filter(|used| replay.starves(used)).map(|used| used.to_string()));
    }
    starved
}

/// `x = 1, y = 2`, with very long values cut short.
pub(crate) fn equations(values: &[(Name, String)]) -> String {
    const LONGEST: usize = 300;
    let equation = |(name, value): &(Name, String)| match value.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{name} = {}…", &value[..end]),
        None => format!("{name} = {value}"),
    };
    values.iter().map(equation).collect::<Vec<_>>().join(", ")
}
