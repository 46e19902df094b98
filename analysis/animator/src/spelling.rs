//! Values and steps as Event-B text.

use eventb_logic::{INITIALISATION, Machine, Name, Valuation, Value, Var};

use crate::{Cause, EXT, Step};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpelledStep {
    pub event: Name,
    pub parameters: Vec<(Name, String)>,
    /// Every variable, after the event.
    pub state: Vec<(Name, String)>,
}

impl SpelledStep {
    /// `event(p = 1)`.
    pub fn call(&self) -> String {
        match self.parameters.is_empty() {
            true => self.event.to_string(),
            false => format!("{}({})", self.event, equations(&self.parameters)),
        }
    }

    /// `event(p = 1): x = 2`, for a step that has only the variables that it changed.
    pub fn line(&self) -> String {
        match self.state.is_empty() {
            true => format!("{}: nothing changes", self.call()),
            false => format!("{}: {}", self.call(), equations(&self.state)),
        }
    }
}

/// Spells the values of one instance, with the names that its constants give to elements.
pub struct Speller<'a> {
    machine: &'a Machine,
    instance: &'a Valuation,
    constants: Valuation,
}

impl<'a> Speller<'a> {
    pub fn new(machine: &'a Machine, instance: &'a Valuation) -> Speller<'a> {
        let mut constants = Valuation::default();
        for (set, _) in instance.carriers() {
            constants.set_size(set.clone(), instance.size(set).unwrap_or_default());
        }
        for constant in &machine.frame.statics.constants {
            if let Some(value) = instance.get(&constant.name) {
                constants.insert(constant.name.clone(), value.clone());
            }
        }
        Speller { machine, instance, constants }
    }

    pub fn value(&self, value: &Value) -> String {
        self.constants.show(value)
    }

    fn values(&self, vars: &[Var], values: &[Value]) -> Vec<(Name, String)> {
        vars.iter().zip(values).map(|(var, value)| (var.name.clone(), self.value(value))).collect()
    }

    /// The carrier sets, the constants, then the property's parameters.
    pub fn instance(&self) -> Vec<(Name, String)> {
        let all = self.instance.carriers().chain(self.instance.values());
        all.map(|(name, value)| (name.clone(), self.value(value))).collect()
    }

    pub fn state(&self, state: &[Value]) -> Vec<(Name, String)> {
        self.values(&self.machine.frame.variables, state)
    }

    /// A step with only the variables that it changed, unless there is no state before it.
    pub fn change(&self, before: Option<&[Value]>, step: &Step) -> SpelledStep {
        let mut spelled = self.step(step);
        if let Some(before) = before {
            let mut differs = before.iter().zip(&step.state).map(|(old, new)| old != new);
            spelled.state.retain(|_| differs.next() == Some(true));
        }
        spelled
    }

    pub fn step(&self, step: &Step) -> SpelledStep {
        let (event, parameters) = match &step.cause {
            Cause::Initialisation => (Name::new(INITIALISATION), Vec::new()),
            Cause::Ext => (Name::new(EXT), Vec::new()),
            Cause::Event(index, values) => {
                let event = &self.machine.events[*index];
                (event.name.clone(), self.values(&event.parameters, values))
            }
        };
        SpelledStep { event, parameters, state: self.state(&step.state) }
    }
}

/// `x = 1, y = 2`, with very long values cut short.
pub fn equations(values: &[(Name, String)]) -> String {
    const LONGEST: usize = 300;
    let equation = |(name, value): &(Name, String)| match value.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{name} = {}…", &value[..end]),
        None => format!("{name} = {value}"),
    };
    values.iter().map(equation).collect::<Vec<_>>().join(", ")
}
