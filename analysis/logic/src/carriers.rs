//! The carrier sets that a term speaks of, and a model with the integers in place of some.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::{
    Action, Assignment, Event, EventGroup, Fairness, Frame, Guard, Hypotheses, Hypothesis, Kind,
    Machine, Name, Property, Statics, Term, Type, Var,
};

impl Type {
    /// Calls `visit` on each carrier set within it.
    pub fn visit_carrier_sets(&self, visit: &mut impl FnMut(&Name)) {
        match self {
            Type::Given(name) => visit(name),
            Type::Set(element) => element.visit_carrier_sets(visit),
            Type::Pair(pair) => {
                [&pair.0, &pair.1].iter().for_each(|it| it.visit_carrier_sets(visit))
            }
            Type::Data(data) => data.arguments.iter().for_each(|it| it.visit_carrier_sets(visit)),
            Type::Pred | Type::Int | Type::Bool => {}
        }
    }

    /// In the order met, with repeats.
    pub fn carrier_sets(&self) -> Vec<Name> {
        let mut sets = Vec::new();
        self.visit_carrier_sets(&mut |set| sets.push(set.clone()));
        sets
    }

    pub fn mentions(&self, set: &str) -> bool {
        let mut is_found = false;
        self.visit_carrier_sets(&mut |own| is_found |= own == set);
        is_found
    }
}

impl Term {
    /// Those in the type of any part or bound name, in the order met.
    pub fn carrier_sets(&self) -> Vec<Name> {
        let mut sets = IndexSet::new();
        let mut add = |ty: &Type| ty.visit_carrier_sets(&mut |set| sets.extend([set.clone()]));
        self.walk(&mut |part| match part.kind() {
            Kind::Bind(binding) => binding.vars.iter().for_each(|var| add(&var.ty)),
            Kind::Call(callee, _) => callee.types().iter().for_each(&mut add),
            _ if part.children().next().is_none() => add(part.ty()),
            _ => {}
        });
        Vec::from_iter(sets)
    }
}

/// Takes these carrier sets to be ℤ. A carrier set may be any set that is not empty, so a trace of
/// the result is a trace of the model. `refuted` trusts this.
pub struct AsIntegers<'a>(pub &'a [Name]);

impl AsIntegers<'_> {
    pub fn machine(&self, machine: &Machine) -> Machine {
        let Frame { name, statics, variables, dropped, hypotheses, variants } = &*machine.frame;
        let statics = Statics {
            operators: statics.operators.clone(),
            sets: statics.sets.iter().filter(|set| !self.0.contains(set)).cloned().collect(),
            constants: self.vars(&statics.constants),
            axioms: self.hypotheses(&statics.axioms),
        };
        let frame = Frame {
            name: name.clone(),
            statics: Arc::new(statics),
            variables: self.vars(variables),
            dropped: self.vars(dropped),
            hypotheses: self.hypotheses(hypotheses),
            variants: variants.iter().map(|variant| self.term(variant)).collect(),
        };
        Machine {
            frame: Arc::new(frame),
            initialisation: self.event(&machine.initialisation),
            events: machine.events.iter().map(|event| self.event(event)).collect(),
        }
    }

    /// Without its clauses.
    pub fn property(&self, property: &Property) -> Property {
        let fairness = |Fairness { strength, group }: &Fairness| {
            let members = group.members.iter().map(|used| used.map_terms(|it| self.term(it)));
            let group = EventGroup { family: self.vars(&group.family), members: members.collect() };
            Fairness { strength: *strength, group }
        };
        Property {
            label: property.label.clone(),
            parameters: self.vars(&property.parameters),
            constraint: self.term(&property.constraint),
            claim: property.claim.map_terms(&|term| self.term(term)),
            has_fair_star: property.has_fair_star,
            fair: property.fair.iter().map(fairness).collect(),
            clauses: Default::default(),
        }
    }

    fn event(&self, event: &Event) -> Arc<Event> {
        let guard = |guard: &Guard| Guard { term: self.term(&guard.term), ..guard.clone() };
        let action = |Action { label, assignment }: &Action| Action {
            label: label.clone(),
            assignment: match assignment.map_terms(|term| self.term(term)) {
                Assignment::Becomes(vars, terms) => Assignment::Becomes(self.vars(&vars), terms),
                Assignment::In(var, set) => Assignment::In(self.var(&var), set),
                Assignment::Such(vars, predicate) => Assignment::Such(self.vars(&vars), predicate),
            },
        };
        Arc::new(Event {
            parameters: self.vars(&event.parameters),
            guards: event.guards.iter().map(guard).collect(),
            actions: event.actions.iter().map(action).collect(),
            ..event.clone()
        })
    }

    fn hypotheses(&self, all: &Hypotheses) -> Hypotheses {
        let one = |own: &Hypothesis| Hypothesis { term: self.term(&own.term), ..own.clone() };
        Hypotheses::default().with_all(all.to_vec().into_iter().map(one))
    }

    fn term(&self, term: &Term) -> Term {
        term.instantiate(&self.types())
    }

    fn vars(&self, vars: &[Var]) -> Vec<Var> {
        vars.iter().map(|var| self.var(var)).collect()
    }

    fn var(&self, var: &Var) -> Var {
        var.instantiate(&self.types())
    }

    fn types(&self) -> Vec<(Name, Type)> {
        self.0.iter().map(|set| (set.clone(), Type::Int)).collect()
    }
}
