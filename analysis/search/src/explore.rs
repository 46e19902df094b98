//! Decides a property by looking at states: a glance at many instances first, then a closer look.

mod instances;
mod progress;

use std::ops::ControlFlow::{self, Break, Continue};

use eventb_animator::{
    Arbiter, GraphBuilder, InstanceFinder, Instances, Referee, Shortfall, Speller, StateGraph,
    TransitionSystem, Width, equations,
};
use eventb_logic::{Cancel, Claim, Deadline, Machine, Property, Temporal, Term, Valuation};
use eventb_prover::Prover;

pub use self::instances::fault_in_values;
use self::instances::{with_given_values, without_instances};
use self::progress::{Progress, checked, summary};
use crate::checker::{Doubt, Finding, ModelChecker, wanted_calls};
use crate::formula::Violation;
use crate::inquiry::Inquiry;
use crate::labels::Labels;
use crate::reader::Reader;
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
    if !property.clauses.search_with.is_empty() {
        return with_given_values(machine, property, prover, limits, cancel);
    }
    let deadline = limits.deadline(cancel);
    let Some(violation) = Violation::of(&property.claim, machine) else {
        return unknown("the formula is too large to search for a trace");
    };
    let explorer = Explorer {
        system: TransitionSystem::new(
            machine,
            Some(Referee::new(machine, prover, deadline.clone())),
        ),
        property,
        violation,
        finder: InstanceFinder::new(machine, Some(property), limits),
        prover,
        arbiter: Arbiter::new(prover, limits.time, cancel),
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

struct Obstacle {
    why: String,
    /// Whether it would stay however large the graph grew.
    is_lasting: bool,
}

struct Explorer<'a> {
    system: TransitionSystem<'a>,
    property: &'a Property,
    violation: Violation,
    finder: InstanceFinder,
    prover: &'a Prover,
    /// For the replay, with time of its own, so that a trace that was found is not lost.
    arbiter: Arbiter<'a>,
    limits: &'a Limits,
    deadline: Deadline,
}

impl Explorer<'_> {
    /// A trace ends the search at once.
    fn explore(&self) -> ControlFlow<Trace, Exploration> {
        let share = self.limits.time / 5;
        let first = self.deadline.within(share);
        let mut instances = self.finder.instances(self.prover, &first);
        // With no instance, the rest of the time has no better use.
        if instances.found.is_empty() && !instances.complete && first.remaining() < share / 4 {
            instances = self.finder.instances(self.prover, &self.deadline.share(0.5));
        }
        if instances.found.is_empty() {
            return Continue(without_instances(&self.inquiry(), &instances, &self.deadline));
        }
        let Instances { found, complete, .. } = instances;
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
        if self.limits.solver_steps > 0 {
            let (inquiry, for_solver) =
                (self.inquiry(), self.deadline.share(0.5).within(share / 2));
            bounded::search(&inquiry, &for_solver)
                .or_else(|| inquiry.steer(&found[found.len() / 2], &self.deadline.within(share)))
                .map_or(Continue(()), Break)?;
        }
        if !complete && let Some(decided) = self.decide_for_all_parameters(&progress) {
            return Continue(decided);
        }
        self.pass(&found, &mut progress, thorough, &self.deadline.within(share / 4))?;
        Continue(unknown(summary(&progress, complete)))
    }

    fn inquiry(&self) -> Inquiry<'_> {
        let Explorer { system, property, violation, finder, prover, arbiter, limits, .. } = self;
        Inquiry { system, property, violation, finder, prover, arbiter, limits }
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
            self.deadline.within(self.deadline.remaining().saturating_sub(self.limits.time / 6));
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
        let cover =
            self.finder.cover(&self.arbiter, &self.deadline.within(self.limits.time / 20))?;
        let mut progress = vec![Progress::default(); cover.len()];
        self.cover(&cover, &mut progress).continue_value()?;
        checked(&progress)
    }

    /// When the instances may be too many only through the property's parameters, as for
    /// `∀n·□(x = n ⇒ next(x ≥ n))`, and each that was tried is small and holds.
    fn decide_for_all_parameters(&self, so_far: &[Progress]) -> Option<Exploration> {
        checked(so_far)?;
        let (machine, property) = (self.system.machine, with_parameters_inside(self.property)?);
        let limits =
            Limits { time: self.deadline.remaining(), solver_steps: 0, ..self.limits.clone() };
        let finder = InstanceFinder::new(machine, Some(&property), &limits);
        if !finder.instances(self.prover, &self.deadline.within(self.limits.time / 20)).complete {
            return None;
        }
        let found = explore(machine, &property, self.prover, &limits, &self.deadline.cancel);
        (!matches!(found, Exploration::Unknown { .. })).then_some(found)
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
        let (machine, fair) = (self.system.machine, &self.property.fair);
        let wanted = wanted_calls(&self.violation, fair, machine, instance);
        let mut builder = GraphBuilder::new(&self.system, instance, &wanted, pass.width, deadline);
        let mut labels = Labels::default();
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
            let obstacle = self.judge(instance, graph, &mut labels, deadline)?;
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
                    is_hopeless: obstacle.as_ref().is_some_and(|obstacle| obstacle.is_lasting)
                        || gap.is_some_and(|gap| !gap.is_for_want_of_effort()),
                    obstacle: obstacle
                        .map(|obstacle| obstacle.why)
                        .or_else(|| (!graph.is_closed()).then(|| limit.to_owned())),
                };
                return Continue(());
            }
            stage = stage.saturating_mul(32).min(most);
        }
    }

    /// A trace in the graph, or else what, besides its size, keeps it from showing that there is none.
    fn judge(
        &self,
        instance: &Valuation,
        graph: &StateGraph,
        labels: &mut Labels,
        deadline: &Deadline,
    ) -> ControlFlow<Trace, Option<Obstacle>> {
        // A little more than the pass's own time, so that a small graph is always checked.
        let grace =
            self.deadline.within(deadline.remaining().saturating_add(self.limits.time / 100));
        let (machine, size) = (self.system.machine, self.limits.states.saturating_mul(16));
        let mut reader = Reader::new(&self.system, instance, graph);
        let finding = match ModelChecker::new(&self.violation, &mut reader, labels, size, &grace) {
            Some(checker) => checker.check(&self.property.fair, &mut reader, &grace),
            None => Finding::Unfinished,
        };
        let at = |what: String, state: Option<u32>| {
            let values =
                state.map(|state| Speller::new(machine, instance).state(graph.state(state)));
            match values.filter(|values| !values.is_empty()) {
                Some(values) => {
                    format!("{what} where {}", equations(&values[..values.len().min(8)]))
                }
                None => what,
            }
        };
        let is_lasting = matches!(finding, Finding::Doubt(_));
        let why = match finding {
            Finding::Violation(run, _) if run.is_too_heavy() => {
                "a likely one is too large to replay".to_owned()
            }
            Finding::Violation(run, values) => {
                Trace::confirmed(machine, self.property, run, &values, &self.arbiter)
                    .map_or(Continue(()), Break)?;
                "the evaluator could not replay a likely one".to_owned()
            }
            Finding::Doubt(Doubt { what, state }) => at(what, state),
            Finding::Unfinished if graph.is_complete() => {
                "the formula was too much work to check".to_owned()
            }
            Finding::Nothing | Finding::Unfinished => {
                let Some(Shortfall { gap, place }) = graph.shortfall() else {
                    return Continue(None);
                };
                let event =
                    place.map_or(&machine.initialisation, |(event, _)| &machine.events[event]);
                at(gap.describe(&event.name), place.map(|(_, state)| state))
            }
        };
        Continue(Some(Obstacle { why, is_lasting }))
    }
}

/// The same claim with its parameters bound within the formula, where the graph can show that few of
/// their values matter. `None` if it has none, or its fairness depends on one.
fn with_parameters_inside(property: &Property) -> Option<Property> {
    let Claim::Temporal(formula) = &property.claim else { return None };
    let mut arguments = property.fair.iter().flat_map(|fair| fair.group.terms());
    let is_open = |term: &Term| property.parameters.iter().any(|var| term.mentions(&var.name));
    if property.parameters.is_empty() || arguments.any(is_open) {
        return None;
    }
    let body = Temporal::State(property.constraint.clone()).implies(formula.clone());
    Some(Property {
        parameters: Vec::new(),
        constraint: Term::top(),
        claim: Claim::Temporal(Temporal::ForAll(property.parameters.clone(), Box::new(body))),
        ..property.clone()
    })
}
