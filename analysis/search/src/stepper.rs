//! The steps that a machine can take from one state.

use eventb_logic::{
    Assignment, Effort, Evaluator, Event, Machine, Name, Problem, Solutions, Term, Undecided,
    Valuation, Value, Var, well_definedness,
};

use crate::limits::Deadline;

/// A machine's events, prepared once for all its instances.
pub(crate) struct Program<'m> {
    pub(crate) machine: &'m Machine,
    pub(crate) initialisation: Prepared<'m>,
    pub(crate) events: Vec<Prepared<'m>>,
}

pub(crate) struct Prepared<'m> {
    event: &'m Event,
    guard: Problem,
    /// The guard with its first parameter given.
    rest_of_guard: Problem,
    /// The parameters for which the guard is not well defined.
    undefined_guard: Problem,
    /// Each with the position of its variable in the state.
    updates: Vec<(usize, &'m Term)>,
    choices: Vec<(Vec<usize>, Problem)>,
}

impl<'m> Program<'m> {
    pub(crate) fn new(machine: &'m Machine) -> Program<'m> {
        let prepare = |event: &'m Event| Prepared::new(event, &machine.frame.variables);
        let events = machine.events.iter().map(|event| prepare(event)).collect();
        Program { machine, initialisation: prepare(&machine.initialisation), events }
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
                    Problem::new(&primed, &[assignment.before_after()]),
                ));
            }
        }
        let conditions: Vec<Term> = event.conditions().cloned().collect();
        let guard = Problem::new(&event.parameters, &conditions);
        let rest_of_guard = Problem::new(event.parameters.get(1..).unwrap_or(&[]), &conditions);
        let undefined = well_definedness(&Term::and(conditions)).negated();
        let undefined_guard = Problem::new(&event.parameters, &[undefined]);
        Prepared { event, guard, rest_of_guard, undefined_guard, updates, choices }
    }
}

/// Why the steps that were found may not be all, or all is not well with them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    Parameters,
    UndefinedGuard,
    Outcomes,
    UndefinedAction,
    UnknownAction,
    Infeasible,
    Interrupted,
}

impl Gap {
    pub(crate) fn describe(self, event: &Name) -> String {
        match self {
            Gap::Parameters => {
                format!("the guard of `{event}` could not be evaluated for every value")
            }
            Gap::UndefinedGuard => format!("a guard of `{event}` is not well defined"),
            Gap::Outcomes => format!("only some outcomes of `{event}` could be followed"),
            Gap::UndefinedAction => format!("an action of `{event}` is not well defined"),
            Gap::UnknownAction => format!("an action of `{event}` is beyond the evaluator"),
            Gap::Infeasible => format!("`{event}` is enabled but has no outcome"),
            Gap::Interrupted => format!("the time ran out among the steps of `{event}`"),
        }
    }

    /// Whether trying more values could close it.
    pub(crate) fn is_for_want_of_effort(self) -> bool {
        matches!(self, Gap::Parameters | Gap::Outcomes | Gap::Interrupted)
    }
}

pub(crate) struct Stepper<'a> {
    variables: &'a [Var],
    /// Keeps the parameters of the latest event, so nothing but events may be evaluated with it.
    evaluator: Evaluator<'a>,
    effort: Effort,
    state: Vec<Value>,
    next: Vec<Value>,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(
        machine: &'a Machine,
        instance: &'a Valuation,
        effort: Effort,
    ) -> Stepper<'a> {
        let variables = &machine.frame.variables[..];
        // The initialisation reads none of these and replaces them all.
        let state = vec![Value::Bool(false); variables.len()];
        Stepper { variables, evaluator: Evaluator::new(instance), effort, state, next: Vec::new() }
    }

    pub(crate) fn enter(&mut self, state: &[Value]) {
        self.state.clone_from_slice(state);
        for (variable, value) in self.variables.iter().zip(state) {
            self.evaluator.assign(&variable.name, value.clone());
        }
    }

    /// The parameters for which an event is enabled, perhaps with the first one given.
    pub(crate) fn enabling(&mut self, event: &Prepared, first: Option<&Value>) -> Solutions {
        let Some((parameter, first)) = event.event.parameters.first().zip(first) else {
            let mut enabling = self.evaluator.solve(&event.guard, &self.effort);
            if enabling.complete && enabling.looked_ahead {
                let one =
                    Effort { solutions: 1, fuel: self.effort.fuel.min(20_000), ..self.effort };
                enabling.undefined =
                    !self.evaluator.solve(&event.undefined_guard, &one).found.is_empty();
                enabling.complete = !enabling.undefined;
            }
            return enabling;
        };
        self.evaluator.assign(&parameter.name, first.clone());
        let mut enabling = self.evaluator.solve(&event.rest_of_guard, &self.effort);
        enabling.found.iter_mut().for_each(|rest| rest.insert(0, first.clone()));
        enabling
    }

    /// Calls `visit` with each state that an enabled event can lead to.
    pub(crate) fn fire(
        &mut self,
        event: &Prepared,
        parameters: &[Value],
        deadline: &Deadline,
        mut visit: impl FnMut(&[Value]),
    ) -> Result<(), Gap> {
        if !parameters.is_empty() && deadline.has_passed() {
            return Err(Gap::Interrupted);
        }
        for (parameter, value) in event.event.parameters.iter().zip(parameters) {
            self.evaluator.assign(&parameter.name, value.clone());
        }
        self.next.clone_from(&self.state);
        for (position, term) in &event.updates {
            self.next[*position] =
                self.evaluator.evaluate(term).map_err(|undecided| match undecided {
                    Undecided::Undefined => Gap::UndefinedAction,
                    Undecided::Unknown => Gap::UnknownAction,
                })?;
        }
        let outcomes: Vec<Solutions> = event
            .choices
            .iter()
            .map(|(_, problem)| self.evaluator.solve(problem, &self.effort))
            .collect();
        if outcomes.iter().any(|outcome| outcome.undefined) {
            return Err(Gap::UndefinedAction);
        }
        let total =
            outcomes.iter().fold(1, |total: usize, own| total.saturating_mul(own.found.len()));
        for mut number in 0..total.min(self.effort.solutions) {
            // Each visit reads the whole state, which may be heavy.
            if number % 32 == 31 && deadline.has_passed() {
                return Err(Gap::Interrupted);
            }
            for ((positions, _), outcome) in event.choices.iter().zip(&outcomes) {
                for (position, value) in
                    positions.iter().zip(&outcome.found[number % outcome.found.len()])
                {
                    self.next[*position] = value.clone();
                }
                number /= outcome.found.len();
            }
            visit(&self.next);
        }
        match outcomes.iter().all(|outcome| outcome.complete) {
            true if total == 0 => Err(Gap::Infeasible),
            true if total <= self.effort.solutions => Ok(()),
            _ => Err(Gap::Outcomes),
        }
    }
}
