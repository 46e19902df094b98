//! The new context and machine, before they are text.

use eventb_logic::{
    Assignment, Event, INITIALISATION, Name, Op, Role, Substitution, Term, Type, Var, fresh_name,
};
use rustc_hash::FxHashSet;

use crate::Original;
use crate::terms::typing;

/// An axiom, invariant or guard.
pub(crate) struct Predicate {
    pub(crate) label: Name,
    pub(crate) term: Term,
    pub(crate) theorem: bool,
    pub(crate) comment: &'static str,
}

impl Predicate {
    pub(crate) fn new(label: &str, term: Term) -> Predicate {
        Predicate { label: label.into(), term, theorem: false, comment: "" }
    }

    pub(crate) fn theorem(label: &str, term: Term) -> Predicate {
        Predicate { theorem: true, ..Predicate::new(label, term) }
    }

    pub(crate) fn noting(self, comment: &'static str) -> Predicate {
        Predicate { comment, ..self }
    }
}

/// Labels may repeat: the printer tells them apart.
#[derive(Default)]
pub(crate) struct DraftEvent {
    pub(crate) name: Name,
    pub(crate) comment: &'static str,
    pub(crate) parameters: Vec<Var>,
    pub(crate) guards: Vec<Predicate>,
    pub(crate) actions: Vec<(Name, Assignment)>,
}

impl DraftEvent {
    pub(crate) fn when(mut self, label: &str, guard: Term) -> DraftEvent {
        self.guards.push(Predicate::new(label, guard));
        self
    }

    pub(crate) fn then(mut self, label: &str, assignment: Assignment) -> DraftEvent {
        self.actions.push((label.into(), assignment));
        self
    }
}

pub(crate) struct Draft<'a> {
    original: &'a Original,
    /// The comment at the top of the file.
    pub(crate) preface: String,
    pub(crate) constants: Vec<(Var, &'static str)>,
    pub(crate) axioms: Vec<Predicate>,
    pub(crate) variables: Vec<(Var, &'static str)>,
    pub(crate) invariants: Vec<Predicate>,
    pub(crate) events: Vec<DraftEvent>,
    pub(crate) via: Option<Term>,
    pub(crate) variant: Option<Term>,
    names: FxHashSet<Name>,
}

impl<'a> Draft<'a> {
    /// With the original's variables, and a constant for each parameter of the property.
    pub(crate) fn new(original: &'a Original, preface: String) -> Draft<'a> {
        let (machine, property) = (&original.machine, &original.property);
        let parameters = machine.events.iter().flat_map(|event| &event.parameters);
        let is_stated = |term: &Term| !term.is(Op::Top);
        let axioms =
            [("fixed_types", typing(&property.parameters)), ("fixed", property.constraint.clone())];
        Draft {
            original,
            preface,
            constants: property
                .parameters
                .iter()
                .map(|var| (var.clone(), "a parameter of the property"))
                .collect(),
            axioms: (axioms.into_iter().filter(|(_, term)| is_stated(term)))
                .map(|(label, term)| Predicate::new(label, term))
                .collect(),
            variables: machine.frame.variables.iter().map(|var| (var.clone(), "")).collect(),
            invariants: Vec::new(),
            events: Vec::new(),
            via: None,
            variant: None,
            names: parameters.chain(&property.parameters).map(|var| var.name.clone()).collect(),
        }
    }

    /// A name that nothing in sight has.
    pub(crate) fn fresh(&mut self, base: &str, ty: Type) -> Var {
        let frame = &self.original.machine.frame;
        let name = fresh_name(base, |name| frame.declares(name) || self.names.contains(name));
        self.names.insert(name.clone());
        Var::new(name, ty)
    }

    pub(crate) fn constant(&mut self, base: &str, ty: Type, comment: &'static str) -> Var {
        let var = self.fresh(base, ty);
        self.constants.push((var.clone(), comment));
        var
    }

    pub(crate) fn variable(&mut self, base: &str, ty: Type, comment: &'static str) -> Var {
        let var = self.fresh(base, ty);
        self.variables.push((var.clone(), comment));
        var
    }

    /// An event with a name that neither machine has.
    pub(crate) fn step(&self, base: &str, comment: &'static str) -> DraftEvent {
        let is_taken = |name: &str| {
            name == INITIALISATION
                || self.original.machine.event(name).is_some()
                || self.events.iter().any(|step| step.name == name)
        };
        DraftEvent { name: fresh_name(base, is_taken), comment, ..DraftEvent::default() }
    }

    pub(crate) fn names_dropped(&self, term: &Term) -> bool {
        self.original.machine.frame.dropped.iter().any(|var| term.mentions(&var.name))
    }

    /// The original's invariants and theorems, inherited ones too.
    pub(crate) fn original_invariants(&self) -> impl Iterator<Item = Predicate> + use<'a> {
        let frame = &self.original.machine.frame;
        let own = frame.hypotheses.to_vec().into_iter().skip(frame.statics.axioms.len());
        own.map(|known| Predicate {
            label: known.fact.as_ref().map_or("inv".into(), |fact| fact.label.clone()),
            term: known.term.clone(),
            theorem: known.role == Role::Theorem,
            comment: "",
        })
    }

    /// An event of the original, on other variables: `renaming` covers their after-values too.
    pub(crate) fn copy(&self, event: &Event, renaming: &Substitution) -> DraftEvent {
        let rename = |var: &Var| renaming.apply(&var.term()).as_var().unwrap_or(var).clone();
        let guards = event.guards.iter().filter(|guard| !self.names_dropped(&guard.term));
        let guards = guards.map(|guard| Predicate {
            theorem: guard.theorem,
            ..Predicate::new(&guard.fact.label, renaming.apply(&guard.term))
        });
        let actions = event.actions.iter().map(|action| {
            let assignment = match action.assignment.map_terms(|term| renaming.apply(term)) {
                Assignment::Becomes(vars, values) => {
                    Assignment::Becomes(vars.iter().map(rename).collect(), values)
                }
                Assignment::In(var, set) => Assignment::In(rename(&var), set),
                Assignment::Such(vars, such) => {
                    Assignment::Such(vars.iter().map(rename).collect(), such)
                }
            };
            (action.label.clone(), assignment)
        });
        DraftEvent {
            name: event.name.clone(),
            comment: "",
            parameters: event.parameters.clone(),
            guards: guards.collect(),
            actions: actions.collect(),
        }
    }
}
