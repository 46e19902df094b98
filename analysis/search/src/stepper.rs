//! The steps that a machine can take from one state.

use eventb_logic::{
    Assignment, Constraints, Deadline, Effort, Evaluator, Event, Machine, Name, Term, Undecided,
    Valuation, Value, Var,
};

use crate::definedness::{Definedness, Referee};

/// A machine's events, prepared once for all its instances.
pub(crate) struct Program<'m> {
    pub(crate) machine: &'m Machine,
    pub(crate) initialisation: Prepared<'m>,
    pub(crate) events: Vec<Prepared<'m>>,
    referee: Option<Referee<'m>>,
}

pub(crate) struct Prepared<'m> {
    event: &'m Event,
    guard: Constraint,
    /// The guard with its first parameter given.
    rest_of_guard: Constraint,
    /// Each with the position of its variable in the state.
    updates: Vec<(usize, &'m Term)>,
    choices: Vec<(Vec<usize>, Constraint)>,
}

/// A guard, or the predicate of a choice.
struct Constraint {
    problem: Constraints,
    definedness: Definedness,
}

impl Constraint {
    fn new(vars: &[Var], predicates: &[Term]) -> Constraint {
        let definedness = Definedness::new(vars, Term::and(predicates.iter().cloned()));
        Constraint { problem: Constraints::new(vars, predicates), definedness }
    }
}

/// Values that satisfy a constraint. With no gap, it is defined and false for all others.
pub(crate) struct Found {
    pub(crate) values: Vec<Vec<Value>>,
    pub(crate) gap: Option<Gap>,
}

impl<'m> Program<'m> {
    pub(crate) fn new(machine: &'m Machine, referee: Option<Referee<'m>>) -> Program<'m> {
        let prepare = |event: &'m Event| Prepared::new(event, &machine.frame.variables);
        let events = machine.events.iter().map(|event| prepare(event)).collect();
        Program { machine, initialisation: prepare(&machine.initialisation), events, referee }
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
                    Constraint::new(&primed, &[assignment.before_after()]),
                ));
            }
        }
        let conditions: Vec<Term> = event.conditions().cloned().collect();
        let guard = Constraint::new(&event.parameters, &conditions);
        let rest_of_guard = Constraint::new(event.parameters.get(1..).unwrap_or(&[]), &conditions);
        Prepared { event, guard, rest_of_guard, updates, choices }
    }
}

/// Why the steps that were found may not be all, or all is not well with them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    Parameters,
    UndefinedGuard,
    DoubtfulGuard,
    Outcomes,
    UndefinedAction,
    DoubtfulAction,
    UnknownAction,
    Infeasible,
    Interrupted,
}

/// The gaps that solving one kind of constraint can leave.
#[derive(Clone, Copy)]
struct Gaps {
    incomplete: Gap,
    undefined: Gap,
    doubtful: Gap,
}

const GUARD_GAPS: Gaps = Gaps {
    incomplete: Gap::Parameters,
    undefined: Gap::UndefinedGuard,
    doubtful: Gap::DoubtfulGuard,
};
const ACTION_GAPS: Gaps = Gaps {
    incomplete: Gap::Outcomes,
    undefined: Gap::UndefinedAction,
    doubtful: Gap::DoubtfulAction,
};

impl Gap {
    pub(crate) fn describe(self, event: &Name) -> String {
        match self {
            Gap::Parameters => {
                format!("the guard of `{event}` could not be evaluated for every value")
            }
            Gap::UndefinedGuard => format!("a guard of `{event}` is not well defined"),
            Gap::DoubtfulGuard => {
                format!("a guard of `{event}` could not be shown to be well defined")
            }
            Gap::DoubtfulAction => {
                format!("an action of `{event}` could not be shown to be well defined")
            }
            Gap::Outcomes => format!("only some outcomes of `{event}` could be followed"),
            Gap::UndefinedAction => format!("an action of `{event}` is not well defined"),
            Gap::UnknownAction => format!("an action of `{event}` is beyond the evaluator"),
            Gap::Infeasible => format!("`{event}` is enabled but has no outcome"),
            Gap::Interrupted => format!("the time ran out among the steps of `{event}`"),
        }
    }

    /// Whether trying more values could close it.
    pub(crate) fn is_for_want_of_effort(self) -> bool {
        use Gap::*;
        matches!(self, Parameters | DoubtfulGuard | Outcomes | DoubtfulAction | Interrupted)
    }
}

pub(crate) struct Stepper<'a> {
    variables: &'a [Var],
    /// Keeps the parameters of the latest event, so nothing but events may be evaluated with it.
    evaluator: Evaluator<'a>,
    effort: Effort,
    referee: Option<&'a Referee<'a>>,
    state: Vec<Value>,
    next: Vec<Value>,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(
        program: &'a Program<'a>,
        instance: &'a Valuation,
        effort: Effort,
    ) -> Stepper<'a> {
        let (variables, referee) = (&program.machine.frame.variables[..], program.referee.as_ref());
        // The initialisation reads none of these and replaces them all.
        let state = vec![Value::Bool(false); variables.len()];
        Stepper {
            variables,
            evaluator: Evaluator::new(instance),
            effort,
            referee,
            state,
            next: Vec::new(),
        }
    }

    pub(crate) fn enter(&mut self, state: &[Value]) {
        self.state.clone_from_slice(state);
        for (variable, value) in self.variables.iter().zip(state) {
            self.evaluator.assign(&variable.name, value.clone());
        }
    }

    /// The parameters for which an event is enabled, perhaps with the first one given, and why they
    /// may not be all.
    pub(crate) fn enabling(&mut self, event: &Prepared, first: Option<&Value>) -> Found {
        let Some((parameter, first)) = event.event.parameters.first().zip(first) else {
            return self.solve(&event.guard, GUARD_GAPS);
        };
        self.evaluator.assign(&parameter.name, first.clone());
        let mut enabling = self.solve(&event.rest_of_guard, GUARD_GAPS);
        enabling.values.iter_mut().for_each(|rest| rest.insert(0, first.clone()));
        enabling
    }

    fn solve(&mut self, constraint: &Constraint, gaps: Gaps) -> Found {
        let solved = self.evaluator.solve(&constraint.problem, &self.effort);
        let gap = if solved.undefined {
            Some(gaps.undefined)
        } else if !solved.complete {
            Some(gaps.incomplete)
        } else if solved.looked_ahead {
            let defined =
                constraint.definedness.confirm(&mut self.evaluator, &self.effort, self.referee);
            defined.err().map(|undecided| match undecided {
                Undecided::Undefined => gaps.undefined,
                Undecided::Unknown => gaps.doubtful,
            })
        } else {
            None
        };
        Found { values: solved.found, gap }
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
        let outcomes: Vec<Found> =
            event.choices.iter().map(|(_, choice)| self.solve(choice, ACTION_GAPS)).collect();
        if outcomes.iter().any(|outcome| outcome.gap == Some(Gap::UndefinedAction)) {
            return Err(Gap::UndefinedAction);
        }
        let total =
            outcomes.iter().fold(1, |total: usize, own| total.saturating_mul(own.values.len()));
        for mut number in 0..total.min(self.effort.solutions) {
            // Each visit reads the whole state, which may be heavy.
            if number % 32 == 31 && deadline.has_passed() {
                return Err(Gap::Interrupted);
            }
            for ((positions, _), outcome) in event.choices.iter().zip(&outcomes) {
                for (position, value) in
                    positions.iter().zip(&outcome.values[number % outcome.values.len()])
                {
                    self.next[*position] = value.clone();
                }
                number /= outcome.values.len();
            }
            visit(&self.next);
        }
        match outcomes.iter().find_map(|outcome| outcome.gap) {
            Some(gap) => Err(gap),
            None if total == 0 => Err(Gap::Infeasible),
            None if total <= self.effort.solutions => Ok(()),
            None => Err(Gap::Outcomes),
        }
    }
}
