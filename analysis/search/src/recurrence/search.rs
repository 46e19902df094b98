//! Looks for long walks that violate a property so far, and has each generalised.

use std::time::Duration;

use eventb_animator::{Cause, GraphBuilder, InstanceFinder, Run, Step, TransitionSystem, Width};
use eventb_logic::{
    Assignment, Cancel, Deadline, Machine, Property, Substitution, Temporal, Term, Valuation, Value,
};
use eventb_prover::Prover;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::Richness;
use super::check::{Setting, confirm_recurrence, opened, premises, violation};
use super::learn::{Learner, Oracle, Split};
use super::needs::needs;
use super::steps::defined;
use super::walk::{Walker, event_of};
use super::{PROOF_TIME, Recurrence, counts};
use crate::paths::Paths;
use crate::{Limits, Trace};

const INSTANCES: usize = 4;
/// The states that walks may start from, and how many walks are generalised.
const STARTS: usize = 600;
const WALKS: usize = 8;
const WALKS_ALIKE: usize = 2;
/// Events take turns in a walk, so where this many starve a fair event or end later, all likely do.
const UNFAIR_WALKS: usize = 6;
const LENGTH: usize = 64;
/// How many more of that length a walk has to be good for.
const FURTHER_WALKS: usize = 8;
/// The steps that a start from the solver has to survive, the most first.
const SOLVER_DEPTHS: [usize; 2] = [5, 1];
/// A query of the solver counts for this much of the limits' time.
const PER_QUERY: Duration = Duration::from_millis(15);

const STRATEGIES: [(Split, Richness); 6] = [
    (Split::Whole, Richness::Plain),
    (Split::ByEvent, Richness::Plain),
    (Split::Whole, Richness::Rich),
    (Split::BySigns, Richness::Plain),
    (Split::ByEvent, Richness::Rich),
    (Split::BySigns, Richness::Rich),
];

/// A trace against a property that has a long count or ends in a recurrent set, and has been confirmed.
pub fn find_recurrence(
    machine: &Machine,
    property: &Property,
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Option<Trace> {
    let property = &opened(machine, property);
    let violation = &violation(&property.claim);
    let (needs, may_count) = (needs(violation), counts::may_count_far(machine, property));
    if needs.is_empty() && !may_count {
        return None;
    }
    let deadline = limits.deadline(cancel).share(0.5);
    let finder = InstanceFinder::new(machine, Some(property), limits);
    let instances = finder.instances(prover, &deadline.share(0.25)).found;
    // The first instances are the smallest, and may be too small for anything to happen.
    let (first, rest) = instances.split_at(instances.len().min(2 * INSTANCES));
    let instances = first.iter().chain(rest.iter().step_by(rest.len().div_ceil(INSTANCES).max(1)));
    let to_count_in = Vec::from_iter(instances.clone().filter(|_| may_count));
    let for_counts = deadline.share(0.25);
    if let Some(trace) = counts::find_route(machine, property, &to_count_in, prover, &for_counts) {
        return Some(trace);
    }
    let cases: Vec<_> =
        instances.flat_map(|own| needs.iter().map(move |need| (own, need))).collect();
    let system = &TransitionSystem::new(machine, None);
    let mut queries = limits.time.div_duration_f64(PER_QUERY) as usize;
    for (done, (instance, need)) in cases.iter().enumerate() {
        let parts = (cases.len() - done).min(2);
        let oracle = &Oracle { prover, queries: (queries / parts).into(), cancel };
        let deadline = &deadline.share(1.0 / parts as f64);
        let hunt = Hunt { system, property, violation, instance, need, oracle, deadline };
        if let Some(trace) = hunt.run() {
            return Some(trace);
        }
        queries = (queries - queries / parts + oracle.queries.get()).min(queries);
        if queries == 0 {
            break;
        }
    }
    None
}

/// The search in one instance, for one way to violate the property.
struct Hunt<'a> {
    system: &'a TransitionSystem<'a>,
    property: &'a Property,
    violation: &'a Temporal,
    instance: &'a Valuation,
    need: &'a Recurrence,
    oracle: &'a Oracle<'a>,
    deadline: &'a Deadline,
}

/// A run, of which the steps from `start` on are a walk that does what is needed.
struct Lead {
    steps: Vec<Step>,
    start: usize,
}

impl Hunt<'_> {
    fn run(&self) -> Option<Trace> {
        let Hunt { system, property, need, oracle, deadline, .. } = *self;
        let machine = system.machine;
        if deadline.has_passed() {
            return None;
        }
        let setting = &Setting::new(machine, property, self.instance);
        let takes_turns = !property.fair.is_empty() || !need.recurring.is_empty();
        let walker =
            &mut Walker::new(system, &setting.values, &need.always, takes_turns, deadline)?;
        let leads = self.leads(walker, setting);
        for (split, richness) in STRATEGIES {
            for lead in leads.iter().take_while(|_| !oracle.is_spent() && !deadline.has_passed()) {
                let mut learner = Learner { machine, property, setting, oracle, walker };
                let forever = learner.learn(need, &lead.steps[lead.start..], split, richness);
                if let Some(trace) = forever.and_then(|own| self.confirm(lead, own, walker)) {
                    return Some(trace);
                }
            }
        }
        None
    }

    fn prefix(&self, steps: &[Step]) -> Run {
        Run { instance: self.instance.clone(), steps: steps.to_vec(), loop_start: None }
    }

    fn would_violate(&self, steps: &[Step]) -> bool {
        self.need.outline().satisfies(self.system.machine, &self.prefix(steps), self.violation)
    }

    /// Walks of different kinds, those with the shortest prefixes first.
    fn leads(&self, walker: &mut Walker, setting: &Setting) -> Vec<Lead> {
        let deadline = self.deadline.share(0.6);
        let for_graph = deadline.share(0.3);
        let mut builder =
            GraphBuilder::new(self.system, self.instance, &[], Width::Medium, &for_graph);
        builder.spread(STARTS / 2, &for_graph);
        builder.wander(STARTS, &for_graph);
        let paths = Paths::new(&builder.graph);
        let mut sampled = paths.nearest_first().take(STARTS).take_while(|_| !deadline.has_passed());
        let mut actions = self.system.machine.initialisation.actions.iter();
        let has_choice =
            actions.any(|action| !matches!(action.assignment, Assignment::Becomes(..)));
        let depths = SOLVER_DEPTHS.into_iter().filter(|_| has_choice);
        let mut solved = depths.filter_map(|depth| self.lasting_start(setting, depth));
        let (mut leads, mut seen, mut kinds) =
            (Vec::new(), FxHashSet::<Vec<Value>>::default(), FxHashMap::default());
        let mut unfair = 0;
        loop {
            let unseen = sampled.find(|&state| !seen.contains(builder.graph.state(state)));
            let next = unseen.map(|state| paths.to(state));
            let Some(mut steps) = next.or_else(|| solved.find(|it| !seen.contains(&it[0].state)))
            else {
                break;
            };
            let start = steps.len() - 1;
            let Some(walk) = walker.walk(&steps[start].state, LENGTH) else { continue };
            steps.extend(walk);
            // A trigger may come on the walk, and then the prefix has to include it.
            let is_violation = self.would_violate(&steps);
            if is_violation && !self.would_violate(&steps[..start + 2]) {
                continue;
            }
            seen.extend(steps[start..].iter().map(|step| step.state.clone()));
            if !is_violation {
                continue;
            }
            let tail = &steps[(start + steps.len()) / 2..];
            if !self.lasts(walker, tail) {
                unfair += 1;
                if unfair == UNFAIR_WALKS {
                    break;
                }
                continue;
            }
            let alike: &mut usize = kinds.entry(kind(&steps[start..])).or_default();
            *alike += 1;
            if *alike <= WALKS_ALIKE {
                leads.push((*alike, Lead { steps, start }));
            }
            if kinds.len() == WALKS {
                break;
            }
        }
        leads.sort_by_key(|(alike, _)| *alike);
        leads.into_iter().take(WALKS).map(|(_, lead)| lead).collect()
    }

    /// Whether a walk is fair at its end, and can go on so for much longer. Most that only wait for
    /// a count to run out cannot, and the solver would spend all its queries on them.
    fn lasts(&self, walker: &mut Walker, tail: &[Step]) -> bool {
        let mut steps = tail.to_vec();
        for _ in 0..FURTHER_WALKS {
            if self.property.fair.iter().any(|fair| walker.starves(&steps, &fair.group)) {
                return false;
            }
            let last = steps.split_off(steps.len() - 1);
            let Some(further) = walker.walk(&last[0].state, LENGTH) else { return false };
            steps = [last, further].concat();
        }
        true
    }

    /// An initial state from which more than `depth` steps can be taken. Sampling misses one that
    /// needs large or related values.
    fn lasting_start(&self, setting: &Setting, depth: usize) -> Option<Vec<Step>> {
        let machine = self.system.machine;
        let unfair = Property { fair: Vec::new(), ..self.property.clone() };
        let events = (0..machine.events.len()).collect();
        let mut lasting = Recurrence { events, recurring: Vec::new(), ..self.need.clone() };
        for _ in 0..=depth {
            lasting.set = premises(machine, &unfair, &lasting)?.swap_remove(0).goal;
        }
        let variables = machine.frame.variables.iter();
        let unprimed: Substitution = variables.map(|var| (var.primed().name, var.term())).collect();
        let initial = Term::and(machine.initialisation.before_after().map(|action| action.term));
        let constraints = [defined(unprimed.apply(&initial)), lasting.set];
        let state = self.oracle.state(machine, setting, &constraints).ok()??;
        Some(vec![Step { cause: Cause::Initialisation, state }])
    }

    /// With the shortest prefix that ends in the set.
    fn confirm(&self, lead: &Lead, mut forever: Recurrence, walker: &mut Walker) -> Option<Trace> {
        let last = (0..lead.steps.len()).find(|&at| {
            walker.at(&lead.steps[at].state).holds(&forever.set) == Ok(true)
                && self.would_violate(&lead.steps[..=at])
        })?;
        forever.events.sort_unstable();
        let (machine, prefix) = (self.system.machine, self.prefix(&lead.steps[..=last]));
        let Oracle { prover, cancel, .. } = self.oracle;
        confirm_recurrence(machine, self.property, prefix, forever, prover, PROOF_TIME, cancel)
    }
}

/// What tells walks apart: the events at the end, and the sign and the drift of each number there.
fn kind(walk: &[Step]) -> (Vec<usize>, Vec<[std::cmp::Ordering; 2]>) {
    let tail = &walk[walk.len() / 2..];
    let mut events: Vec<usize> = tail.iter().filter_map(event_of).collect();
    events.sort_unstable();
    events.dedup();
    let ends = tail[0].state.iter().zip(&tail[tail.len() - 1].state);
    let numbers = ends.filter(|(first, _)| first.as_int().is_some());
    (events, numbers.map(|(first, last)| [last.cmp(&Value::int(0)), last.cmp(first)]).collect())
}
