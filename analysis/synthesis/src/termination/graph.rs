//! The machine as locations, and linear transitions between them.

use eventb_logic::{Assignment, Deadline, Event, Op, Substitution, Term, Type, Var};

use super::Region;
use super::affine::{Affine, Polyhedron};
use super::cases::{Reader, definitions};
use crate::invariants::assignments;
use crate::linear::small_literal;
use crate::synthesiser::Synthesiser;
use crate::vocabulary::{Distinct, Phase};

const MAX_LOCATIONS: usize = 32;
const MAX_TRANSITIONS: usize = 300;

/// A way to tell states apart.
#[derive(Clone)]
pub(super) struct Axis {
    /// One of these holds in each reachable state.
    pub(super) cases: Vec<Term>,
    /// The variable and its values, if each case is an equation of them.
    pub(super) phase: Option<Phase>,
}

#[derive(Clone)]
pub(super) struct Transition {
    /// `None` for the initialisation.
    pub(super) from: Option<usize>,
    pub(super) to: usize,
    /// Its first columns are the dimensions before the step; the others are its own.
    pub(super) guard: Polyhedron,
    /// Each dimension after the step.
    pub(super) after: Vec<Affine>,
    /// Whether the variant must fall on it, and not merely not rise.
    pub(super) must_fall: bool,
}

impl Transition {
    /// Whether the variant must fall on it, though it changes nothing that the graph knows of.
    pub(super) fn idles(&self) -> bool {
        let stays = |(column, value): (usize, &Affine)| *value == Affine::unknown(column);
        self.must_fall && self.from == Some(self.to) && self.after.iter().enumerate().all(stays)
    }
}

#[derive(Clone)]
pub(super) struct Graph {
    /// The integer variables, and the integer terms that never change.
    pub(super) dimensions: Vec<Term>,
    pub(super) axes: Vec<Axis>,
    /// For each, its case on each axis.
    pub(super) locations: Vec<Vec<usize>>,
    /// All the steps, the initialisation among them.
    pub(super) steps: Vec<Transition>,
    /// The steps that the variant has to fit.
    pub(super) ranked: Vec<Transition>,
}

impl Graph {
    /// `None` if no integer variable is left to rank, or if the graph is too large.
    pub(super) fn new(
        synthesiser: &Synthesiser,
        region: &Region,
        assumed: &[Term],
        deadline: &Deadline,
    ) -> Option<Graph> {
        let Synthesiser { machine, vocabulary, property, samples, verifier, .. } = synthesiser;
        let controls = controls(synthesiser);
        let is_dimension = |term: &&Term| {
            (term.as_var().is_some() || !vocabulary.varies(term))
                && controls.iter().all(|phase| phase.term != **term)
        };
        let dimensions = Vec::from_iter(vocabulary.features.iter().filter(is_dimension).cloned());
        dimensions.iter().find(|term| vocabulary.varies(term))?;
        let (axes, locations) = (Vec::new(), vec![Vec::new()]);
        let mut graph = Graph { dimensions, axes, locations, steps: vec![], ranked: vec![] };
        for phase in &controls {
            let is = |value: &Term| Term::binary(Op::Eq, phase.term.clone(), value.clone());
            let cases = phase.values.iter().map(is).collect();
            graph.add_axis(Axis { cases, phase: Some(phase.clone()) });
        }
        let known = |hypotheses: &eventb_logic::Hypotheses, more: &[Term]| {
            let terms = hypotheses.to_vec().into_iter().map(|own| &own.term);
            Term::and(terms.chain([&property.constraint]).chain(more).cloned())
        };
        let unfolded = Term::and(region.predicates.iter().map(|own| samples.unfolded(own)));
        let of_states = unfolded.conjuncts().into_iter().filter(|own| !own.is_positional());
        let inside = Term::and(of_states.cloned());
        let builder = Builder {
            named: controls.iter().flat_map(|phase| phase.values.clone()).collect(),
            controls,
            axioms: known(&machine.frame.statics.axioms, &[]),
            invariants: known(&verifier.frame.hypotheses, assumed),
            inside,
            converges: region.converges,
        };
        builder.add(&mut graph, &machine.initialisation, None);
        for event in &machine.events {
            for from in 0..graph.locations.len() {
                if deadline.has_passed() || graph.steps.len() + graph.ranked.len() > MAX_TRANSITIONS
                {
                    return None;
                }
                builder.add(&mut graph, event, Some(from));
            }
        }
        Some(graph)
    }

    /// Splits each location: case `c` of location `l` is the location `l ∗ cases + c`.
    pub(super) fn add_axis(&mut self, axis: Axis) {
        let finer = |own: &Vec<usize>| {
            Vec::from_iter((0..axis.cases.len()).map(|case| [&own[..], &[case]].concat()))
        };
        self.locations = self.locations.iter().flat_map(finer).collect();
        self.axes.push(axis);
    }
}

/// The variables with a few distinct values that some guard tests, as far as there is room.
fn controls(Synthesiser { machine, vocabulary, .. }: &Synthesiser) -> Vec<Phase> {
    let mut locations = 1;
    let is_control = |phase: &&Phase| {
        let Some(var) = phase.term.as_var() else { return false };
        let mut guards = machine.events.iter().flat_map(|event| event.conditions());
        let fits = locations * phase.values.len() <= MAX_LOCATIONS
            && guards.any(|guard| guard.mentions(&var.name))
            && (var.ty != Type::Int || phase.values.iter().all(|own| small_literal(own).is_some()));
        locations *= if fits { phase.values.len() } else { 1 };
        fits
    };
    vocabulary.phases.iter().filter(is_control).cloned().collect()
}

struct Builder {
    controls: Vec<Phase>,
    /// Their values.
    named: Distinct<Term>,
    axioms: Term,
    invariants: Term,
    /// The region, as far as it is a predicate on the state.
    inside: Term,
    converges: bool,
}

impl Builder {
    /// The controls, with their values at a location.
    fn values<'a>(&'a self, location: &'a [usize]) -> impl Iterator<Item = (&'a Var, &'a Term)> {
        let both = self.controls.iter().zip(location);
        both.filter_map(|(phase, &case)| Some((phase.term.as_var()?, &phase.values[case])))
    }

    /// Adds the transitions of one event from one location.
    fn add(&self, graph: &mut Graph, event: &Event, from: Option<usize>) {
        let Graph { dimensions, locations, steps, ranked, .. } = graph;
        let mut before = Substitution::default();
        for (var, value) in from.iter().flat_map(|&from| self.values(&locations[from])) {
            before.insert(var.name.clone(), value.clone());
        }
        // A parameter may be spelt like one of the property's.
        for Var { name, ty } in &event.parameters {
            before.insert(name.clone(), Var::new(format!("?{name}"), ty.clone()).term());
        }
        let columns = dimensions.iter().cloned().collect();
        let mut reader = Reader { columns, named: &self.named };
        let guards = event.conditions().map(|guard| before.apply(guard));
        let enabled = reader.narrow(vec![Polyhedron::default()], guards);
        if enabled.is_empty() {
            return;
        }
        let laws = event.terms().flat_map(|term| definitions(&before.apply(term)));
        let enabled = reader.narrow(enabled, laws);
        let known = if from.is_some() { &self.invariants } else { &self.axioms };
        let enabled = reader.narrow(enabled, [before.apply(known)]);
        let mut assigned = event.after();
        assignments(event).for_each(|(var, term)| assigned.insert(var.name.clone(), term.clone()));
        let choices = event.actions.iter().map(|action| &action.assignment);
        let choices = choices.filter(|own| !matches!(own, Assignment::Becomes(..)));
        let choices = Term::and(choices.map(Assignment::before_after));

        for (to, location) in locations.iter().enumerate() {
            let (mut around, mut next) = (before.clone(), assigned.clone());
            for (var, value) in self.values(location) {
                around.insert(var.primed().name, value.clone());
                next.insert(var.name.clone(), value.clone());
            }
            let arrives = self.values(location).map(|(var, value)| {
                Term::binary(Op::Eq, assigned.apply(&var.term()), value.clone())
            });
            let effects = arrives.chain([choices.clone()]).map(|own| around.apply(&own));
            let taken = reader.narrow(enabled.clone(), effects);
            if taken.is_empty() {
                continue;
            }
            let later = |term: &Term| around.apply(&next.apply(term));
            let after = Vec::from_iter(dimensions.iter().map(|own| reader.affine(&later(own))));
            let transitions = |guards: Vec<Polyhedron>, must_fall| {
                let own = |guard| Transition { from, to, guard, after: after.clone(), must_fall };
                Vec::from_iter(guards.into_iter().map(own))
            };
            if from.is_some() {
                let stays = self.converges.then(|| later(&self.inside));
                let inside = before.apply(&self.inside);
                if !self.converges {
                    ranked.extend(transitions(
                        reader.narrow(taken.clone(), [inside.negated()]),
                        false,
                    ));
                }
                let waits = reader.narrow(taken.clone(), stays.into_iter().chain([inside]));
                ranked.extend(transitions(waits, true));
            }
            steps.extend(transitions(taken, false));
        }
    }
}
