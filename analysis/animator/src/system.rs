//! A machine's events, prepared once for all its instances and states.

use std::sync::{Arc, OnceLock};

use eventb_logic::{Assignment, Constraints, Event, Machine, Term, Var};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::definedness::{Definedness, Referee};
use crate::graph::Reading;

pub struct TransitionSystem<'m> {
    pub machine: &'m Machine,
    pub(crate) initialisation: Prepared<'m>,
    pub(crate) events: Vec<Prepared<'m>>,
    pub(crate) referee: Option<Referee<'m>>,
}

pub(crate) struct Prepared<'m> {
    pub(crate) event: &'m Event,
    pub(crate) guard: Relation,
    /// The guard with some parameters given, by which those are.
    partial_guards: Mutex<FxHashMap<Vec<bool>, Arc<Relation>>>,
    /// Each with the position of its variable in the state.
    pub(crate) updates: Vec<(usize, &'m Term)>,
    pub(crate) choices: Vec<(Vec<usize>, Relation)>,
    pub(crate) reading: OnceLock<Reading>,
}

/// A guard, or the predicate of a choice, to be solved for some of its names.
pub(crate) struct Relation {
    pub(crate) constraints: Constraints,
    pub(crate) definedness: Definedness,
}

impl Relation {
    fn new(vars: &[Var], predicates: &[Term]) -> Relation {
        let definedness = Definedness::new(vars, Term::and(predicates.iter().cloned()));
        Relation { constraints: Constraints::new(vars, predicates), definedness }
    }
}

impl<'m> TransitionSystem<'m> {
    /// Without a referee, a guard whose well-definedness needs a proof leaves a gap.
    pub fn new(machine: &'m Machine, referee: Option<Referee<'m>>) -> TransitionSystem<'m> {
        let prepare = |event: &'m Event| Prepared::new(event, &machine.frame.variables);
        let events = machine.events.iter().map(|event| prepare(event)).collect();
        let initialisation = prepare(&machine.initialisation);
        TransitionSystem { machine, initialisation, events, referee }
    }
}

impl<'m> Prepared<'m> {
    fn new(event: &'m Event, variables: &[Var]) -> Prepared<'m> {
        let position = |var: &Var| variables.iter().position(|own| own.name == var.name);
        let (mut updates, mut choices) = (Vec::new(), Vec::new());
        for assignment in event.actions.iter().map(|action| &action.assignment) {
            let positions = assignment.assigned().iter().filter_map(position);
            if let Assignment::Becomes(_, terms) = assignment {
                updates.extend(positions.zip(terms));
            } else {
                let primed: Vec<Var> = assignment.assigned().iter().map(Var::primed).collect();
                choices.push((
                    positions.collect(),
                    Relation::new(&primed, &[assignment.before_after()]),
                ));
            }
        }
        let conditions: Vec<Term> = event.conditions().cloned().collect();
        let guard = Relation::new(&event.parameters, &conditions);
        Prepared {
            event,
            guard,
            partial_guards: Mutex::default(),
            updates,
            choices,
            reading: OnceLock::new(),
        }
    }

    /// The guard, to be solved for the parameters that are not given.
    pub(crate) fn guard_given(&self, is_given: Vec<bool>) -> Arc<Relation> {
        let prepare = |is_given: &Vec<bool>| {
            let free = self.event.parameters.iter().zip(is_given).filter(|(_, given)| !**given);
            let free: Vec<Var> = free.map(|(parameter, _)| parameter.clone()).collect();
            Arc::new(Relation::new(&free, &Vec::from_iter(self.event.conditions().cloned())))
        };
        self.partial_guards.lock().entry(is_given).or_insert_with_key(prepare).clone()
    }
}
