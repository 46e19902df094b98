//! Decides a property by looking at states: a glance at many instances first, then a closer look.

use std::ops::ControlFlow::{self, Break, Continue};

use eventb_animator::{
    Call, GraphBuilder, InstanceFinder, Instances, Referee, Speller, StateGraph, TransitionSystem,
    Width, equations,
};
use eventb_logic::{
    Cancel, Deadline, INITIALISATION, Machine, Name, Property, Valuation, evaluate,
};
use eventb_prover::Prover;

use crate::formula::Violation;
use crate::product::{Finding, ModelChecker};
use crate::{Limits, Trace, bounded};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exploration {
    /// The evaluator has replayed this trace.
    Refuted(Trace),
    /// It holds on every trace of every instance.
    Checked { states: usize, instances: usize },
    /// Where the search stopped and why, as a clause in lower case.
    Unknown { stopped: String },
}

/// A temporal formula is read on the extended machine, a judgement on the machine itself; both
/// under the property's fairness. Only the axioms are assumed.
pub fn explore(
    machine: &Machine,
    property: &Property,
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Exploration {
    let deadline = Deadline::after(limits.time, cancel);
    let explorer = Explorer {
        system: TransitionSystem::new(
            machine,
            Some(Referee::new(machine, prover, deadline.clone())),
        ),
        property,
        violation: Violation::of(&property.claim),
        finder: InstanceFinder::new(machine, Some(property), limits),
        prover,
        limits,
        deadline,
    };
    match explorer.explore() {
        Break(trace) => Exploration::Refuted(trace),
        Continue(Exploration::Unknown { .. }) if cancel.is_cancelled() => {
            unknown("it was cancelled")
        }
        Continue(other) => other,
    }
}

fn unknown(stopped: impl Into<String>) -> Exploration {
    Exploration::Unknown { stopped: stopped.into() }
}

/// How closely each instance is looked at in one pass.
#[derive(Clone, Copy)]
struct Pass {
    width: Width,
    states: usize,
}

const GLANCE: Pass = Pass { width: Width::Narrow, states: 100 };
const LOOK: Pass = Pass { width: Width::Medium, states: 4000 };

/// What is known of one instance.
#[derive(Clone, Default)]
struct Progress {
    states: usize,
    holds: bool,
    /// Why it is not known to hold.
    obstacle: Option<String>,
    /// Whether no further pass can show that it holds.
    is_hopeless: bool,
    /// Whether it has as many states as the limits allow.
    is_at_limit: bool,
}

struct Explorer<'a> {
    system: TransitionSystem<'a>,
    property: &'a Property,
    violation: Violation,
    finder: InstanceFinder,
    prover: &'a Prover,
    limits: &'a Limits,
    deadline: Deadline,
}

impl Explorer<'_> {
    /// A trace ends the search at once.
    fn explore(&self) -> ControlFlow<Trace, Exploration> {
        let share = self.limits.time / 5;
        let Instances { found, complete } =
            self.finder.instances(self.prover, &self.deadline.within(share));
        if found.is_empty() {
            return Continue(unknown(match complete {
                true => {
                    "no values of the constants satisfy the axioms and the property's constraint"
                }
                false => "no values of the constants could be found that satisfy the axioms",
            }));
        }
        let mut progress = vec![Progress::default(); found.len()];
        let thorough = Pass { width: Width::Full, states: self.limits.states };
        self.pass(&found, &mut progress, GLANCE, &self.deadline.within(share / 2))?;
        self.pass(&found, &mut progress, LOOK, &self.deadline.within(share / 4))?;
        if complete {
            self.cover(&found, &mut progress)?;
            if let Some(checked) = checked(&progress) {
                return Continue(checked);
            }
        } else if let Some(checked) = self.check_cover(&progress) {
            return Continue(checked);
        }
        let (machine, for_solver) = (self.system.machine, self.deadline.within(share / 2));
        bounded::search(
            machine,
            self.property,
            &self.violation,
            &self.finder,
            self.prover,
            self.limits.solver_steps,
            &for_solver,
        )
        .map_or(Continue(()), Break)?;
        self.pass(&found, &mut progress, thorough, &self.deadline.within(share / 4))?;
        Continue(unknown(summary(&progress, complete)))
    }

    /// Shares the time among the instances that are still open.
    fn pass(
        &self,
        instances: &[Valuation],
        progress: &mut [Progress],
        pass: Pass,
        deadline: &Deadline,
    ) -> ControlFlow<Trace> {
        let is_open = |progress: &Progress| {
            !progress.holds && !progress.is_at_limit && progress.states < pass.states
        };
        let mut left = progress.iter().filter(|own| is_open(own)).count();
        for (instance, progress) in instances.iter().zip(progress).filter(|(_, own)| is_open(own)) {
            if deadline.has_passed() {
                break;
            }
            let own = deadline.within(deadline.remaining() / left.clamp(1, 4) as u32);
            self.examine(instance, progress, pass, false, &own)?;
            left -= 1;
        }
        Continue(())
    }

    /// Explores each instance to the end, for as long as all of them may turn out to hold.
    fn cover(&self, instances: &[Valuation], progress: &mut [Progress]) -> ControlFlow<Trace> {
        let whole = Pass { width: Width::Full, states: self.limits.states };
        // The solver gets its turn even when this takes all the time that it may.
        let deadline =
            self.deadline.within(self.deadline.remaining().saturating_sub(self.limits.time / 10));
        if progress.iter().any(|own| own.is_hopeless) {
            return Continue(());
        }
        for (instance, progress) in instances.iter().zip(progress).filter(|(_, own)| !own.holds) {
            self.examine(instance, progress, whole, true, &deadline)?;
            if !progress.holds {
                break;
            }
        }
        Continue(())
    }

    /// When the instances are too many only through names that do not matter. A violation among
    /// these valuations is no trace, as they need not satisfy every axiom.
    fn check_cover(&self, so_far: &[Progress]) -> Option<Exploration> {
        if so_far.iter().any(|own| own.is_hopeless) {
            return None;
        }
        let cover = self.finder.cover(&self.deadline.within(self.limits.time / 20))?;
        let mut progress = vec![Progress::default(); cover.len()];
        self.cover(&cover, &mut progress).continue_value()?;
        checked(&progress)
    }

    /// Grows the graph by stages, looking for a violation after each. With `must_cover`, it gives
    /// up at the first gap.
    fn examine(
        &self,
        instance: &Valuation,
        progress: &mut Progress,
        pass: Pass,
        must_cover: bool,
        deadline: &Deadline,
    ) -> ControlFlow<Trace> {
        let Some(fair) = self.fair_events(instance) else {
            progress.obstacle = Some("the argument of a fair event has no value".to_owned());
            progress.is_hopeless = true;
            return Continue(());
        };
        let mut builder = GraphBuilder::new(&self.system, instance, &fair, pass.width, deadline);
        let mut checker = ModelChecker::new(&self.violation, &self.system, instance, &fair);
        let most = pass.states.min(self.limits.states);
        let mut stage = (8 * progress.states.clamp(GLANCE.states, LOOK.states)).min(most);
        loop {
            // What has been found is worth checking, so growing stops a little early.
            let for_growing = deadline.within(deadline.remaining().mul_f32(0.7));
            if pass.width == Width::Medium && stage == most {
                builder.wander(stage, &for_growing);
            }
            builder.spread(stage, &for_growing);
            let graph = &builder.graph;
            let obstacle = self.judge(instance, graph, &mut checker, deadline)?;
            let is_last = graph.is_closed()
                || stage == most
                || deadline.has_passed()
                || (must_cover && obstacle.is_some());
            if is_last {
                let limit = if builder.is_full(most) {
                    "the limit on states was reached"
                } else {
                    "the time ran out"
                };
                let gap = graph.shortfall().map(|shortfall| shortfall.gap);
                *progress = Progress {
                    states: progress.states.max(graph.states().len()),
                    holds: obstacle.is_none() && graph.is_complete(),
                    is_at_limit: pass.width == Width::Full && builder.is_full(self.limits.states),
                    is_hopeless: checker.undecided.is_some()
                        || gap.is_some_and(|gap| !gap.is_for_want_of_effort()),
                    obstacle: obstacle.or_else(|| (!graph.is_closed()).then(|| limit.to_owned())),
                };
                return Continue(());
            }
            stage = stage.saturating_mul(32).min(most);
        }
    }

    /// A trace in the graph, or else what keeps the graph from showing that there is none.
    fn judge(
        &self,
        instance: &Valuation,
        graph: &StateGraph,
        checker: &mut ModelChecker,
        deadline: &Deadline,
    ) -> ControlFlow<Trace, Option<String>> {
        // A little more than the pass's own time, so that a small graph is always checked.
        let grace =
            self.deadline.within(deadline.remaining().saturating_add(self.limits.time / 100));
        let obstacle = match checker.check(graph, self.limits.states.saturating_mul(16), &grace) {
            Finding::Violation(run) => {
                if run.is_too_heavy() {
                    return Continue(Some("a likely one is too large to replay".to_owned()));
                }
                Trace::confirmed(self.system.machine, self.property, run)
                    .map_or(Continue(()), Break)?;
                "the evaluator could not replay a likely one"
            }
            Finding::Unfinished if graph.is_complete() => "the formula was too much work to check",
            Finding::Nothing | Finding::Unfinished => {
                return Continue(self.obstacle(instance, graph, checker));
            }
        };
        Continue(Some(obstacle.to_owned()))
    }

    fn fair_events(&self, instance: &Valuation) -> Option<Vec<Call>> {
        let events = &self.system.machine.events;
        let fair = plain_fairness(self.property).into_iter().map(|fair| {
            let event = events.iter().position(|event| event.name == fair.event)?;
            let argument = fair
                .terms()
                .next()
                .map(|argument| evaluate(argument, instance))
                .transpose()
                .ok()?;
            Some(Call { event, arguments: argument.into_iter().map(Some).collect() })
        });
        fair.collect()
    }

    /// What, besides its size, keeps a graph from showing that the property holds.
    fn obstacle(
        &self,
        instance: &Valuation,
        graph: &StateGraph,
        checker: &ModelChecker,
    ) -> Option<String> {
        let machine = self.system.machine;
        let at = |what: String, state: u32| {
            let values = Speller::new(machine, instance).state(graph.state(state));
            if values.is_empty() {
                what
            } else {
                format!("{what} where {}", equations(&values[..values.len().min(8)]))
            }
        };
        if let Some((atom, state)) = checker.undecided {
            return Some(at(
                format!("`{}` is undefined or beyond the evaluator", self.violation.atoms[atom]),
                state,
            ));
        }
        let shortfall = graph.shortfall()?;
        Some(match shortfall.place {
            Some((event, state)) => at(shortfall.gap.describe(&machine.events[event].name), state),
            None => shortfall.gap.describe(&Name::new(INITIALISATION)),
        })
    }
}

fn checked(progress: &[Progress]) -> Option<Exploration> {
    let states = progress.iter().map(|own| own.states).sum();
    let all_hold = !progress.is_empty() && progress.iter().all(|own| own.holds);
    all_hold.then_some(Exploration::Checked { states, instances: progress.len() })
}

fn summary(progress: &[Progress], has_all_instances: bool) -> String {
    let count =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let states = count(progress.iter().map(|own| own.states).sum(), "state");
    let instances = count(progress.iter().filter(|own| own.states > 0).count().max(1), "instance");
    let worst =
        progress.iter().filter(|own| own.obstacle.is_some()).min_by_key(|own| !own.is_hopeless);
    let why = match worst {
        Some(Progress { obstacle: Some(obstacle), is_hopeless, .. })
            if *is_hopeless || has_all_instances =>
        {
            obstacle
        }
        _ if has_all_instances => "the time ran out",
        _ => "the axioms allow more instances than could be tried",
    };
    format!("no trace was found in {states} of {instances}, but {why}")
}

/// The events of the assumptions, each of which is weak and names one event.
pub(crate) fn plain_fairness(property: &Property) -> Vec<eventb_logic::EventUse> {
    property.fair.iter().flat_map(|fair| fair.group.members.clone()).collect()
}
