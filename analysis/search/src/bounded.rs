//! Asks the solver for a short violating trace, with whatever constants and parameters it needs.
//!
//! Nothing here is trusted: the answer is replayed like any other run.

use eventb_animator::{Cause, Run, Step, find_model};
use eventb_logic::{
    Deadline, Event, Fairness, Machine, Op, Strength, Substitution, Term, Type, Valuation, Value,
    Var, well_definedness,
};
use eventb_prover::Satisfiability;

use crate::Trace;
use crate::atom::{Atom, Pattern};
use crate::formula::{Id, Node, Violation};
use crate::inquiry::Inquiry;

/// Beyond this many copies of events, the solver would not answer in time.
const MAX_COPIES: usize = 200;

pub(crate) fn search(inquiry: &Inquiry, deadline: &Deadline) -> Option<Trace> {
    let Inquiry { system, property, violation, finder, prover, limits, .. } = *inquiry;
    let (machine, steps) = (system.machine, limits.solver_steps);
    // Depths may be skipped, as a shorter loop unrolls to a longer one.
    let depths = std::iter::successors(Some(1), |depth: &usize| Some(depth + depth.div_ceil(2)));
    for depth in depths
        .take_while(|depth| *depth <= steps && depth * machine.events.len().max(1) <= MAX_COPIES)
    {
        let unrolling = Unrolling { machine, violation, depth };
        let (mut constraints, constants) = finder.constraints();
        constraints.extend(unrolling.constraints(&property.fair));
        let vars = [constants, &unrolling.vars()].concat();
        match find_model(prover, &constraints, &vars, deadline) {
            Satisfiability::Unsat => {}
            Satisfiability::Unknown => return None,
            Satisfiability::Sat(model) => {
                let run = unrolling.run(&model, finder.instance_in(&model)?)?;
                let witnesses = violation.bound.iter().filter_map(|var| model.get(&var.name));
                return shortest_confirmed(inquiry, run, &Vec::from_iter(witnesses.cloned()));
            }
        }
    }
    None
}

/// The shortest start of the run that is a violation by itself, or else the run.
fn shortest_confirmed(inquiry: &Inquiry, run: Run, witnesses: &[Value]) -> Option<Trace> {
    let prefix = |length: usize| Run {
        steps: run.steps[..length].to_vec(),
        loop_start: None,
        ..run.clone()
    };
    let mut candidates = (1..=run.steps.len()).map(prefix).chain([run.clone()]);
    candidates.find_map(|run| inquiry.confirmed(run, witnesses))
}

fn equal(a: Term, b: Term) -> Term {
    Term::binary(Op::Eq, a, b)
}

fn is(var: &Var, number: usize) -> Term {
    equal(var.term(), Term::int(number))
}

/// True only where it is well defined, so that the evaluator can confirm the model.
fn defined(term: Term) -> Term {
    Term::and([well_definedness(&term), term])
}

/// A copy of a name for one step. No name of a model has an `@`.
fn copy(var: &Var, tag: impl std::fmt::Display) -> Var {
    Var::new(format!("{}@{tag}", var.name), var.ty.clone())
}

/// The states `0..=depth`. The last equals the one at `loop_start`; when that is `depth` there is
/// no loop, and the last step is not taken.
struct Unrolling<'a> {
    machine: &'a Machine,
    violation: &'a Violation,
    depth: usize,
}

impl Unrolling<'_> {
    fn loop_start(&self) -> Var {
        Var::new("@loop", Type::Int)
    }

    /// The index of the event that leaves a state; past the last for `ext`.
    fn choice(&self, at: usize) -> Var {
        Var::new(format!("@event{at}"), Type::Int)
    }

    /// Implies that a formula holds from a state on.
    fn claim(&self, id: Id, at: usize) -> Var {
        Var::new(format!("@holds{id}_{at}"), Type::Bool)
    }

    fn state(&self, at: usize) -> Vec<Var> {
        self.machine.frame.variables.iter().map(|variable| copy(variable, at)).collect()
    }

    fn parameters(&self, event: usize, at: usize) -> Vec<Var> {
        let parameters = self.machine.events[event].parameters.iter();
        parameters.map(|parameter| copy(parameter, format!("{at}_{event}"))).collect()
    }

    fn vars(&self) -> Vec<Var> {
        let mut vars = [&self.violation.bound[..], &[self.loop_start()]].concat();
        for at in 0..self.depth {
            vars.push(self.choice(at));
            vars.extend(
                (0..self.machine.events.len()).flat_map(|event| self.parameters(event, at)),
            );
        }
        for at in 0..=self.depth {
            vars.extend(self.state(at));
            vars.extend((0..self.violation.nodes.len()).map(|id| self.claim(id, at)));
        }
        vars
    }

    /// Reads the variables in one state, and their primed forms in another.
    fn reading(&self, before: usize, after: usize) -> Substitution {
        let both = |variable: &Var| {
            [
                (variable.name.clone(), copy(variable, before).term()),
                (variable.primed().name, copy(variable, after).term()),
            ]
        };
        self.machine.frame.variables.iter().flat_map(both).collect()
    }

    fn effect(event: &Event) -> Term {
        defined(Term::and(
            event.conditions().cloned().chain(event.before_after().map(|action| action.term)),
        ))
    }

    fn constraints(&self, fair: &[Fairness]) -> Vec<Term> {
        let (start, depth) = (self.loop_start(), self.depth);
        let mut all = vec![
            self.reading(0, 0).apply(&Self::effect(&self.machine.initialisation)),
            Term::binary(
                Op::In,
                start.term(),
                Term::binary(Op::Range, Term::int(0), Term::int(depth)),
            ),
            self.holds(self.violation.root, 0),
        ];
        for at in 0..depth {
            let is_skipped = (at + 1 == depth).then(|| is(&start, depth));
            all.push(Term::or(is_skipped.into_iter().chain(self.steps(at))));
            all.push(Term::implies(is(&start, at), self.same(at, depth, |_| true)));
        }
        all.extend(fair.iter().map(|fair| Term::or([is(&start, depth), self.is_fair(fair)])));
        for (id, at) in
            (0..self.violation.nodes.len()).flat_map(|id| (0..=depth).map(move |at| (id, at)))
        {
            let meaning =
                if at < depth { self.meaning(id, at) } else { self.meaning_at_the_end(id) };
            all.push(Term::implies(self.holds(id, at), meaning));
        }
        all
    }

    fn same(&self, one: usize, other: usize, keep: impl Fn(&Var) -> bool) -> Term {
        let kept = self.machine.frame.variables.iter().filter(|variable| keep(variable));
        Term::and(
            kept.map(|variable| equal(copy(variable, other).term(), copy(variable, one).term())),
        )
    }

    fn steps(&self, at: usize) -> Vec<Term> {
        let events = &self.machine.events;
        let step = |(index, event): (usize, &std::sync::Arc<Event>)| {
            let mut reading = self.reading(at, at + 1);
            for (parameter, own) in event.parameters.iter().zip(self.parameters(index, at)) {
                reading.insert(parameter.name.clone(), own.term());
            }
            let frame =
                self.same(at, at + 1, |variable| !event.assigned().any(|own| own == variable));
            Term::and([is(&self.choice(at), index), reading.apply(&Self::effect(event)), frame])
        };
        let ext = Term::and([
            is(&self.choice(at), events.len()),
            self.deadlock(at),
            self.same(at, at + 1, |_| true),
        ]);
        events.iter().enumerate().map(step).chain([ext]).collect()
    }

    fn deadlock(&self, at: usize) -> Term {
        let disabled = self.machine.events.iter().map(|event| defined(event.enabled().negated()));
        self.reading(at, at).apply(&Term::and(disabled))
    }

    fn in_loop(&self, at_step: impl Fn(usize) -> Term) -> Term {
        let is_inside = |at: usize| Term::binary(Op::Le, self.loop_start().term(), Term::int(at));
        Term::or((0..self.depth).map(|at| Term::and([is_inside(at), at_step(at)])))
    }

    /// That the step from a state is a real one. The last is not when there is no loop.
    fn is_real(&self, at: usize) -> Term {
        if at + 1 == self.depth {
            is(&self.loop_start(), self.depth).negated()
        } else {
            Term::top()
        }
    }

    fn atom(&self, atom: &Atom, truth: bool, at: usize) -> Term {
        let term = match atom {
            Atom::Predicate(term) => term.clone(),
            Atom::Enabled(pattern) => pattern.used.guards(&self.machine.events[pattern.event]),
            Atom::Taken(Pattern { event, used }) => {
                let pairs = self.parameters(*event, at).into_iter().zip(&used.arguments);
                let same = pairs.filter_map(|(own, given)| Some(equal(own.term(), given.clone()?)));
                Term::and([is(&self.choice(at), *event)].into_iter().chain(same))
            }
        };
        let term =
            self.reading(at, at + 1).apply(&defined(if truth { term } else { term.negated() }));
        if atom.is_about_a_step() { Term::and([self.is_real(at), term]) } else { term }
    }

    fn is_fair(&self, Fairness { strength, group }: &Fairness) -> Term {
        let members = group.members.iter().filter_map(|it| Pattern::new(self.machine, it.clone()));
        let each = |atom: fn(Pattern) -> Atom, truth: bool, at: usize| {
            Vec::from_iter(members.clone().map(|member| self.atom(&atom(member), truth, at)))
        };
        let taken = self.in_loop(|at| Term::or(each(Atom::Taken, true, at)));
        let disabled = |at: usize| Term::and(each(Atom::Enabled, false, at));
        let excused = match strength {
            Strength::Weak => self.in_loop(disabled),
            Strength::Strong => self.in_loop(|at| disabled(at).negated()).negated(),
        };
        Term::forall(&group.family, Term::or([taken, excused]))
    }

    fn holds(&self, id: Id, at: usize) -> Term {
        equal(self.claim(id, at).term(), Term::op(Op::True, []))
    }

    fn meaning(&self, id: Id, at: usize) -> Term {
        let now = |id: &Id| self.holds(*id, at);
        let before = |id: Id, at_start: bool| match at.checked_sub(1) {
            Some(before) => self.holds(id, before),
            None if at_start => Term::top(),
            None => Term::bottom(),
        };
        match &self.violation.nodes[id] {
            Node::Atom(atom, truth) => self.atom(&self.violation.atoms[*atom], *truth, at),
            Node::Deadlock(true) => self.deadlock(at),
            Node::Deadlock(false) => Term::and([
                self.is_real(at),
                is(&self.choice(at), self.machine.events.len()).negated(),
            ]),
            Node::And(parts) => Term::and(parts.iter().map(now)),
            Node::Or(parts) => Term::or(parts.iter().map(now)),
            Node::Next(inner) => self.holds(*inner, at + 1),
            Node::Until(left, right) => {
                Term::or([now(right), Term::and([now(left), self.holds(id, at + 1)])])
            }
            Node::Release(left, right) => {
                Term::and([now(right), Term::or([now(left), self.holds(id, at + 1)])])
            }
            // These are read on the first round of a loop alone, so the replay may disagree.
            Node::Previous { inner, at_start } => before(*inner, *at_start),
            Node::Since(left, right) => {
                Term::or([now(right), Term::and([now(left), before(id, false)])])
            }
            Node::Trigger(left, right) => {
                Term::and([now(right), Term::or([now(left), before(id, true)])])
            }
            // The solver picks one witness for the whole trace.
            Node::Quantified { is_universal: false, body, .. } => now(body),
            Node::Quantified { is_universal: true, .. } => Term::bottom(),
        }
    }

    /// It holds at the start of the loop, and an `until` is not put off for ever.
    fn meaning_at_the_end(&self, id: Id) -> Term {
        let wraps =
            (0..self.depth).map(|at| Term::and([is(&self.loop_start(), at), self.holds(id, at)]));
        let is_fulfilled = match self.violation.nodes[id] {
            Node::Until(_, right) => self.in_loop(|at| self.holds(right, at)),
            _ => Term::top(),
        };
        Term::and([Term::or(wraps), is_fulfilled])
    }

    fn run(&self, model: &Valuation, instance: Valuation) -> Option<Run> {
        let values = |vars: Vec<Var>| {
            vars.iter().map(|var| model.get(&var.name).cloned()).collect::<Option<Vec<_>>>()
        };
        let number = |var: Var| usize::try_from(model.get(&var.name)?.as_int()?.to_i64()?).ok();
        let loop_start = Some(number(self.loop_start())?).filter(|start| *start < self.depth);
        let mut steps = vec![Step { cause: Cause::Initialisation, state: values(self.state(0))? }];
        for at in 0..self.depth - usize::from(loop_start.is_none()) {
            let cause = match number(self.choice(at))? {
                event if event < self.machine.events.len() => {
                    Cause::Event(event, values(self.parameters(event, at))?)
                }
                _ => Cause::Ext,
            };
            steps.push(Step { cause, state: values(self.state(at + 1))? });
        }
        Some(Run { instance, steps, loop_start })
    }
}
