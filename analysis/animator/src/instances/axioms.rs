//! The axioms as conjuncts, and which names they tie together.

use eventb_logic::{
    Fact, Fairness, Machine, Name, Op, Property, Role, Term, Type, Valuation, Var,
    as_function_definition,
};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// Conjuncts, and the carrier sets and constants to find for them.
#[derive(Clone, Default)]
pub(super) struct Axioms {
    pub(super) sets: Vec<Name>,
    pub(super) constants: Vec<Var>,
    pub(super) conjuncts: Vec<Conjunct>,
}

#[derive(Clone)]
pub(super) struct Conjunct {
    pub(super) term: Term,
    /// The free names and the carrier sets that its meaning may depend on.
    pub(super) names: Vec<Name>,
    /// The axiom that it is a part of, if it is not a part of the property's constraint.
    pub(super) fact: Option<Fact>,
}

impl Conjunct {
    pub(super) fn new(term: Term) -> Conjunct {
        let mut names = FxHashSet::default();
        add_names(&term, &mut names);
        Conjunct { term, names: names.into_iter().collect(), fact: None }
    }
}

impl Axioms {
    /// A property's parameters count as constants, and its constraint as an axiom.
    pub(super) fn of(machine: &Machine, property: Option<&Property>) -> Axioms {
        let statics = &machine.frame.statics;
        let axioms = statics.axioms.to_vec().into_iter().filter(|axiom| axiom.role == Role::Axiom);
        let constraint = property.map(|property| (&property.constraint, &None));
        let terms = axioms.map(|axiom| (&axiom.term, &axiom.fact)).chain(constraint);
        let only_types = |term: &Term| {
            term.is_trivial() && term.children().next().is_some_and(|left| left.as_var().is_some())
        };
        let conjuncts = terms.flat_map(|(term, fact)| {
            let parts = term.conjuncts().into_iter().filter(|part| !only_types(part));
            parts.map(|part| Conjunct { fact: fact.clone(), ..Conjunct::new(part.clone()) })
        });
        let parameters = property.into_iter().flat_map(|property| &property.parameters);
        Axioms {
            sets: statics.sets.clone(),
            constants: statics.constants.iter().chain(parameters).cloned().collect(),
            conjuncts: conjuncts.collect(),
        }
    }

    pub(super) fn terms(&self) -> Vec<Term> {
        self.conjuncts.iter().map(|conjunct| conjunct.term.clone()).collect()
    }

    /// The terms, and for each that says what a function gives, that the function has those pairs:
    /// from this the solver can build it.
    pub(super) fn terms_with_graphs(&self) -> Vec<Term> {
        let with_graph = |term: Term| {
            let definition = as_function_definition(&term).filter(|(function, graph)| {
                function.as_var().is_some_and(|var| !graph.mentions(&var.name))
            });
            let inclusion = definition
                .map(|(function, graph)| Term::binary(Op::SubsetEq, graph, function.clone()));
            inclusion.into_iter().chain([term])
        };
        self.terms().into_iter().flat_map(with_graph).collect()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &Name> {
        self.sets.iter().chain(self.constants.iter().map(|constant| &constant.name))
    }

    /// The number of names.
    pub(super) fn len(&self) -> usize {
        self.sets.len() + self.constants.len()
    }

    /// The names to keep, and the conjuncts that mention no other.
    pub(super) fn only(&self, keep: impl Fn(&Name) -> bool) -> Axioms {
        Axioms {
            sets: self.sets.iter().filter(|set| keep(set)).cloned().collect(),
            constants: self.constants.iter().filter(|var| keep(&var.name)).cloned().collect(),
            conjuncts: self
                .conjuncts
                .iter()
                .filter(|own| own.names.iter().all(&keep))
                .cloned()
                .collect(),
        }
    }

    /// Splits it so that no two groups share an open name. Only open names are left to find.
    pub(super) fn groups(&self, is_open: impl Fn(&Name) -> bool) -> Vec<Axioms> {
        let open: FxHashMap<&Name, usize> =
            self.names().filter(|name| is_open(name)).zip(0..).collect();
        // One more group, for the conjuncts with no open name.
        let closed = open.len();
        let mut linked = UnionFind::new(closed + 1);
        let mut link = |names: &mut dyn Iterator<Item = &Name>| {
            let positions = names.filter_map(|name| open.get(name).copied());
            positions.reduce(|first, next| (linked.union(first, next), first).1).unwrap_or(closed)
        };
        let homes: Vec<usize> =
            self.conjuncts.iter().map(|own| link(&mut own.names.iter())).collect();
        for constant in self.constants.iter().filter(|var| open.contains_key(&var.name)) {
            let mut names = FxHashSet::default();
            add_names(&constant.term(), &mut names);
            link(&mut names.iter());
        }
        let home = |name: &Name| open.get(name).map(|&position| linked.find(position));
        let mut groups: IndexMap<usize, Axioms> = IndexMap::new();
        for (conjunct, position) in self.conjuncts.iter().zip(homes) {
            groups.entry(linked.find(position)).or_default().conjuncts.push(conjunct.clone());
        }
        for (set, home) in self.sets.iter().filter_map(|set| Some((set, home(set)?))) {
            groups.entry(home).or_default().sets.push(set.clone());
        }
        for (var, home) in self.constants.iter().filter_map(|var| Some((var, home(&var.name)?))) {
            groups.entry(home).or_default().constants.push(var.clone());
        }
        groups.into_values().collect()
    }

    pub(super) fn in_declared_order(&self, values: &Valuation) -> Valuation {
        let mut ordered = Valuation::default();
        for (set, size) in self.sets.iter().filter_map(|set| Some((set, values.size(set)?))) {
            ordered.set_size(set.clone(), size);
        }
        for (var, value) in
            self.constants.iter().filter_map(|var| Some((var, values.get(&var.name)?)))
        {
            ordered.insert(var.name.clone(), value.clone());
        }
        ordered
    }
}

/// The names that the traces, or the truth of the property on them, may depend on.
pub(super) fn relevant_names(machine: &Machine, property: Option<&Property>) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    let mut add = |term: &Term| add_names(term, &mut names);
    machine.frame.variables.iter().for_each(|variable| add(&variable.term()));
    for event in machine.all_events() {
        event.parameters.iter().for_each(|parameter| add(&parameter.term()));
        event.terms().for_each(&mut add);
    }
    if let Some(property) = property {
        // Whole formulas, since the type of a bound name or of `∗` matters as well.
        let formulas = property
            .claim
            .as_terms()
            .into_iter()
            .chain(property.fair.iter().map(Fairness::formula));
        formulas.chain([property.constraint.clone()]).for_each(|term| add(&term));
    }
    names
}

fn add_names(term: &Term, names: &mut FxHashSet<Name>) {
    names.extend(term.free_vars().into_iter().map(|var| var.name));
    names.extend(term.carrier_sets());
}

/// The carrier set that a term is.
pub(super) fn as_carrier(term: &Term) -> Option<&Name> {
    match term.ty().element() {
        Some(Type::Given(name)) if term.is(Op::Carrier) => Some(name),
        _ => None,
    }
}
