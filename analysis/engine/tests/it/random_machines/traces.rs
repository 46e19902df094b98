//! Confirms the product's traces by the reference semantics.

use eventb_logic::Name;
use eventb_search::Trace;

use super::formula::{N, NAMES};
use super::model::{Machine, Property};
use super::reference::Instance;
use super::system::{State, System};

fn value(values: &[(Name, String)], name: usize) -> Option<i64> {
    values.iter().find(|(own, _)| own == NAMES[name])?.1.parse().ok()
}

/// Whether it is a fair trace of the machine that violates the property. If it has no loop, every
/// fair way to go on must do so.
pub(super) fn refutes(machine: &Machine, property: &Property, trace: &Trace) -> bool {
    let Some(system) = follow(machine, trace) else { return false };
    let parameter = property.parameter.map_or(Some(0), |name| value(&trace.constants(), name));
    parameter.is_some_and(|value| {
        let Instance { formula, fair } = property.instance(machine, value);
        (0..=1).contains(&value)
            && !system.has_trace(&formula, &fair)
            && system.has_trace(&formula.under("¬"), &fair)
    })
}

/// The system whose paths are the trace, or all those that begin with it.
fn follow(machine: &Machine, trace: &Trace) -> Option<System> {
    let spelled = trace.steps();
    let mut states = Vec::new();
    for step in &spelled {
        let mut state = State::default();
        state[N] = if machine.has_constant { value(&trace.constants(), N)? } else { 0 };
        for &variable in &machine.variables {
            state[variable] = value(&step.state, variable)?;
        }
        states.push(state);
    }
    machine.initial_states().contains(states.first()?).then_some(())?;
    let mut steps = Vec::new();
    for (at, step) in spelled.iter().enumerate().skip(1) {
        let label = match step.event.as_str() {
            "ext" => None,
            name => {
                let parameters = machine.event(name)?.parameters.iter();
                let values = parameters.map(|&own| value(&step.parameters, own));
                Some((name.to_owned(), values.collect::<Option<_>>()?))
            }
        };
        let mut possible = machine.positions(states[at - 1]).into_iter();
        steps.push((
            at - 1,
            possible.find(|own| own.label == label && own.after == states[at])?,
            at,
        ));
    }
    let last = states.pop()?;
    if let Some(start) = trace.loop_start() {
        (last == *states.get(start)?).then_some(())?;
        steps.last_mut()?.2 = start;
    } else {
        let (rest, offset) = (machine.system_from(vec![last]), states.len());
        states.extend(rest.states);
        steps.extend(rest.steps.into_iter().map(|(from, it, to)| (from + offset, it, to + offset)));
    }
    Some(System { states, initial: vec![0], steps })
}
