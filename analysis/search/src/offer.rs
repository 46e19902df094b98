//! The weakest fairness assumptions under which no trace is found against a property.
//!
//! It starts from every assumption that could be made, and gives up the strongest first, for as long
//! as the traces and graphs at hand have no fair violation. The explorer then looks for a trace under
//! what is left, and any that it finds joins those at hand. The result is only a suggestion.

use std::ops::Range;

use eventb_animator::{GraphBuilder, StateGraph, TransitionSystem, Width};
use eventb_logic::{Cancel, Deadline, Fairness, Machine, Property, Strength, Valuation};
use eventb_prover::Prover;

use crate::checker::{ModelChecker, wanted_calls};
use crate::fairness::Ledger;
use crate::formula::Violation;
use crate::labels::Labels;
use crate::loops::Loops;
use crate::product::Extent;
use crate::reader::Reader;
use crate::replay::Replay;
use crate::starvation::{Grain, values_in_loop};
use crate::{Exploration, Limits, Trace, explore};

/// The most traces that are gathered.
const MAX_TRACES: usize = 12;
/// The most states of a graph in which assumptions are tried, and of one that has to be a sample.
const WHOLE_STATES: usize = 20_000;
const SAMPLE_STATES: usize = 2000;

/// Assumptions to add to those of a property that `trace` refutes. None of them can be left out.
/// One is strong only if weak ones are not enough, and has `∗` only if it cannot do without.
///
/// `None` if the property has a violation that is fair to every event, or the time runs out, which
/// is twice that of the limits.
pub fn weakest_fairness(
    machine: &Machine,
    property: &Property,
    trace: &Trace,
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Option<Vec<Fairness>> {
    let deadline = Deadline::after_work(limits.time.saturating_mul(2), cancel);
    let mut evidence = Evidence {
        system: TransitionSystem::new(machine, None),
        property,
        violation: Violation::of(&property.claim, machine)?,
        limits,
        traces: Vec::new(),
        graphs: Vec::new(),
    };
    let mut trace = trace.clone();
    while evidence.traces.len() < MAX_TRACES && trace.may_be_unfair() && !trace.has_infinite_set() {
        evidence.add(trace, &deadline);
        let added = evidence.weakest(&deadline)?;
        let assuming = Property { fair: [&property.fair[..], &added].concat(), ..property.clone() };
        let limits = Limits { time: limits.time.min(deadline.remaining()), ..limits.clone() };
        match explore(machine, &assuming, prover, &limits, cancel) {
            Exploration::Refuted(another) => trace = another,
            _ => return (!cancel.is_cancelled() && !added.is_empty()).then_some(added),
        }
    }
    None
}

struct Evidence<'a> {
    system: TransitionSystem<'a>,
    property: &'a Property,
    violation: Violation,
    limits: &'a Limits,
    traces: Vec<Trace>,
    /// One for each instance of a trace.
    graphs: Vec<(Valuation, StateGraph)>,
}

impl Evidence<'_> {
    fn add(&mut self, trace: Trace, deadline: &Deadline) {
        let (instance, system, deadline) =
            (&trace.run().instance, &self.system, deadline.share(0.2));
        if self.graphs.iter().all(|(own, _)| own != instance) {
            let states = WHOLE_STATES.min(self.limits.states);
            let whole = StateGraph::whole(system, instance, states, &deadline.share(0.5));
            let graph = whole.unwrap_or_else(|| {
                let wanted =
                    wanted_calls(&self.violation, &self.property.fair, system.machine, instance);
                let mut builder =
                    GraphBuilder::new(system, instance, &wanted, Width::Medium, &deadline);
                builder.spread(SAMPLE_STATES.min(states), &deadline);
                builder.graph
            });
            self.graphs.push((instance.clone(), graph));
        }
        self.traces.push(trace);
    }

    /// The strongest first. An event whose parameters have endless values gets no `∗`: no loop
    /// could be fair to each of them, so it would seem to rule out every trace.
    fn candidates(&self) -> Vec<Fairness> {
        let has_few_values = |event: usize| {
            self.graphs.iter().all(|(_, graph)| {
                let mut states = 0..graph.states().len() as u32;
                states.all(|state| graph.edges(state).is_empty() || graph.is_exact(state, event))
            })
        };
        let events = &self.system.machine.events;
        let has_few_values: Vec<bool> = (0..events.len()).map(has_few_values).collect();
        let mut all = Vec::new();
        for strength in [Strength::Strong, Strength::Weak] {
            for grain in Grain::ALL.into_iter().rev() {
                for index in
                    (0..events.len()).rev().filter(|&it| !grain.has_stars() || has_few_values[it])
                {
                    let groups = grain.groups(&events[index], self.property).into_iter().rev();
                    all.extend(groups.map(|group| Fairness { strength, group }));
                }
            }
        }
        all
    }

    fn weakest(&self, deadline: &Deadline) -> Option<Vec<Fairness>> {
        let (candidates, machine) = (self.candidates(), self.system.machine);
        let clauses = [&candidates[..], &self.property.fair].concat();
        let breaks = |trace: &Trace| {
            let mut replay = Replay::new(machine, trace.run());
            replay.hints = values_in_loop(machine, trace.run(), Width::Medium, |_| true).0;
            let is_broken = |fair| !deadline.has_passed() && replay.is_fair(fair) == Some(false);
            Vec::from_iter(candidates.iter().map(is_broken))
        };
        let broken: Vec<Vec<bool>> = self.traces.iter().map(breaks).collect();
        let (size, mut checkers) = (self.limits.states.saturating_mul(16), Vec::new());
        for (instance, graph) in &self.graphs {
            let mut reader = Reader::new(&self.system, instance, graph);
            let checker = ModelChecker::new(
                &self.violation,
                &mut reader,
                &mut Labels::default(),
                size,
                deadline,
            )?;
            if matches!(checker.product.extent, Extent::Violated(_)) {
                return None;
            }
            checkers.push((checker, reader));
        }
        let mut searches = Vec::new();
        for (checker, reader) in &mut checkers {
            let loops = Loops::new(&checker.product);
            let ledger = Ledger::new(&clauses, reader, loops.states(), deadline).ok()?;
            searches.push((loops, ledger));
        }
        let mut suffices = |kept: &[bool]| {
            broken.iter().all(|own| own.iter().zip(kept).any(|(&broken, &kept)| broken && kept))
                && searches.iter_mut().all(|(loops, ledger)| {
                    ledger.in_force[..kept.len()].copy_from_slice(kept);
                    !deadline.has_passed() && loops.fair_component(ledger, deadline) == Ok(None)
                })
        };
        let mut kept = vec![true; candidates.len()];
        if !suffices(&kept) {
            return None;
        }
        give_up(0..kept.len(), &mut kept, &mut suffices);
        let needed = candidates.into_iter().zip(kept).rev().filter(|(_, is_kept)| *is_kept);
        (!deadline.has_passed()).then(|| needed.map(|(fair, _)| fair).collect())
    }
}

/// Gives up each of some candidates that the rest can do without, in order, and many at a time.
fn give_up(some: Range<usize>, kept: &mut [bool], suffices: &mut impl FnMut(&[bool]) -> bool) {
    kept[some.clone()].fill(false);
    if suffices(kept) {
        return;
    }
    kept[some.clone()].fill(true);
    if some.len() > 1 {
        let middle = some.start + some.len() / 2;
        give_up(some.start..middle, kept, suffices);
        give_up(middle..some.end, kept, suffices);
    }
}
