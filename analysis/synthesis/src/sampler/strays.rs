//! Makes states that keep the machine's invariants but may be out of reach. A premise that is false
//! mostly fails in some of them, which is much cheaper to see than the prover's counterexample.

use eventb_animator::Dice;
use eventb_logic::{Deadline, Evaluator, Term, Value};

use super::{OUTCOMES_IN_PASSING, Sampler};
use crate::samples::Samples;

const MAX_STRAYS: usize = 600;
/// Most mutations break an invariant.
const TRIES: usize = 8 * MAX_STRAYS;
/// Small states tell the most, and are the cheapest to evaluate in.
const MAX_WEIGHT: usize = 120;

impl Sampler<'_> {
    /// Mutations of reachable states that meet `invariants`. They are admitted, and have their steps.
    pub(crate) fn strays(
        &self,
        reachable: &Samples,
        invariants: &[&Term],
        deadline: &Deadline,
    ) -> Samples {
        let mut strays = Samples::new(self.machine, reachable.deadline());
        let mut by_instance = vec![Vec::new(); reachable.instances().len()];
        for (instance, values) in (0..reachable.len()).map(|state| reachable.state(state)) {
            if values.iter().map(Value::weight).sum::<usize>() <= MAX_WEIGHT {
                by_instance[instance].push(values);
            }
        }
        let mut instances = Vec::from_iter(reachable.instances().iter().zip(by_instance));
        instances.retain(|(_, states)| states.len() > 1);
        let (count, mut dice) = (instances.len(), Dice::default());
        for (valuation, states) in instances {
            let (instance, _) = strays.add_instance(valuation.clone());
            let mut stepper = self.stepper(valuation, OUTCOMES_IN_PASSING);
            let (mut evaluator, mut made) = (Evaluator::new(valuation), 0);
            for _ in (0..TRIES / count).take_while(|_| !deadline.has_passed()) {
                let [own, other] = [(); 2].map(|()| states[dice.below(states.len())]);
                let values = mutated(own, other, &mut dice);
                for (var, value) in self.machine.frame.variables.iter().zip(&values) {
                    evaluator.assign(&var.name, value.clone());
                }
                if states.contains(&&values[..])
                    || !invariants.iter().all(|own| evaluator.holds(own) == Ok(true))
                {
                    continue;
                }
                let state = strays.add_state(instance, values);
                if !strays.admitted.put(state) {
                    self.successors(&mut strays, &mut stepper, state);
                    made += 1;
                }
                if made > MAX_STRAYS / count {
                    break;
                }
            }
        }
        strays
    }
}

/// A state with some variables from another, or with one or two of them a little changed.
fn mutated(own: &[Value], other: &[Value], dice: &mut Dice) -> Vec<Value> {
    let mut values = own.to_vec();
    if dice.below(2) == 0 {
        let taken = values.iter_mut().zip(other).filter(|_| dice.below(3) == 0);
        taken.for_each(|(value, its)| *value = its.clone());
        return values;
    }
    for _ in 0..=dice.below(2) {
        let index = dice.below(values.len());
        values[index] = nearer(&values[index], &other[index], dice).unwrap_or(other[index].clone());
    }
    values
}

/// The next integer, or a set with one member less, or with one more from `other`.
fn nearer(value: &Value, other: &Value, dice: &mut Dice) -> Option<Value> {
    if let Some(number) = value.as_int() {
        return Some(Value::int(number.to_i64()?.checked_add([-1, 1][dice.below(2)])?));
    }
    let (mut members, others) = (value.as_set()?.to_vec(), other.as_set()?);
    if others.is_empty() || dice.below(3) == 0 {
        let place = dice.below(members.len());
        members.drain(place..members.len().min(place + 1));
    } else {
        let new = &others[dice.below(others.len())];
        // A function stays one.
        let key = |member: &Value| Some(member.as_pair()?.0.clone());
        if key(new).is_some() && dice.below(4) > 0 {
            members.retain(|member| key(member) != key(new));
        }
        members.push(new.clone());
    }
    Value::set(members)
}
