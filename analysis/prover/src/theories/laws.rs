//! The axioms and theorems of theories, at the types and terms that a subgoal uses.

use eventb_logic::{ANY_TYPE, Callee, Constructor, Datatype, Name, Op, Role, Term, Type};
use indexmap::{IndexMap, IndexSet};

use super::patterns::{Patterns, may_match};
use super::{is_defined, reach, symbols};
use crate::subgoal::{Assumption, Subgoal};
use crate::terms::walk_scoped;

/// How often what laws bring in is looked at again, for more laws and more instances.
const ROUNDS: usize = 3;
/// The most choices of types for one law.
const MAX_TYPINGS: usize = 8;
const MAX_INSTANCES: usize = 120;

type Typing = Vec<(Name, Type)>;

pub(crate) struct Laws(Vec<Assumption>);

impl Laws {
    pub(crate) fn take(subgoal: &mut Subgoal) -> Laws {
        let laws = subgoal.assumptions.extract_if(.., |known| known.role.is_law());
        // A free name has one type, so what mentions one cannot be taken at others.
        Laws(laws.filter(|law| law.term.free_vars().is_empty()).collect())
    }

    /// Assumes what they say about the goal and the `selected` assumptions, and gives its indices.
    /// A theorem counts if all its operators are in use, or with `is_wide` if one is. Only then are
    /// the library's laws about pairs of calls used.
    pub(crate) fn add_to(
        &self,
        subgoal: &mut Subgoal,
        selected: &[usize],
        is_wide: bool,
    ) -> std::ops::Range<usize> {
        let count = subgoal.assumptions.len();
        if !self.0.is_empty() {
            let stated = selected.iter().rev().map(|&index| &subgoal.assumptions[index].term);
            let is_of_axioms = subgoal.goal.is(Op::Bottom)
                && subgoal.assumptions.iter().all(|known| !known.role.is_local());
            let probes = if is_of_axioms { self.probes() } else { Vec::new() };
            let stated: Vec<&Term> =
                [&subgoal.goal].into_iter().chain(stated).chain(&probes).collect();
            for (term, law) in instances(self.at_types(&stated, is_wide), &stated, is_wide) {
                // The encoding would otherwise multiply the witnesses out.
                let term = subgoal.with_witnesses(term, &Term::top());
                let sources = law.sources.clone();
                subgoal.assume_conjuncts(&Assumption { term, role: Role::Theorem, sources });
            }
        }
        count..subgoal.assumptions.len()
    }

    /// The axioms at types of one, two and infinitely many values. They are to hold at all types, so
    /// a question whether axioms contradict one another takes them to be in use at these.
    fn probes(&self) -> Vec<Term> {
        let only = Constructor { name: "only".into(), fields: Vec::new() };
        let unit = Datatype::new("Unit".into(), Vec::new(), vec![only]);
        let unit = unit.map(|unit| Type::data(&unit, Vec::new()));
        let axioms =
            self.0.iter().filter(|it| it.role == Role::Postulate && !is_of_library(&it.term));
        let at = |ty: Type| {
            axioms.clone().map(move |law| {
                let types = law.term.carrier_sets().into_iter().map(|name| (name, ty.clone()));
                law.term.instantiate(&Vec::from_iter(types))
            })
        };
        [Type::Bool, Type::Int].into_iter().chain(unit).flat_map(at).collect()
    }

    fn at_types(&self, stated: &[&Term], is_wide: bool) -> IndexMap<Term, &Assumption> {
        let mut used = IndexSet::new();
        reach(&mut used, stated.iter().flat_map(|term| symbols(term)));
        let sets = stated.iter().flat_map(|term| term.carrier_sets()).map(Type::Given);
        let plain: IndexSet<Type> = sets.chain([Type::Int, Type::Bool]).collect();
        let mut found = IndexMap::new();
        for _ in 0..ROUNDS {
            let count = used.len();
            for law in &self.0 {
                for typing in typings(&law.term, &used, &plain) {
                    let term = law.term.instantiate(&typing);
                    let own = telling_symbols(&term);
                    let is_wide = (is_wide && !is_of_library(&term)) || law.role == Role::Postulate;
                    if is_wide || own.iter().all(|callee| used.contains(callee)) {
                        reach(&mut used, own);
                        found.entry(term).or_insert(law);
                    }
                }
            }
            if used.len() == count {
                break;
            }
        }
        found
    }
}

/// The operators proper of a law, or else what it has of datatypes.
fn telling_symbols(law: &Term) -> Vec<Callee> {
    let mut own = symbols(law);
    if own.iter().any(is_defined) {
        own.retain(is_defined);
    }
    Vec::from_iter(IndexSet::<Callee>::from_iter(own))
}

fn is_of_library(law: &Term) -> bool {
    let own = telling_symbols(law);
    !own.is_empty() && own.iter().all(|callee| callee.operator().signature.in_library)
}

/// The types at which the law has a symbol that is `used`, or has none at all. A parameter that no
/// symbol decides is given each `plain` type.
fn typings(law: &Term, used: &IndexSet<Callee>, plain: &IndexSet<Type>) -> Vec<Typing> {
    let is_open = |name: &Name| name.starts_with(ANY_TYPE);
    let fits = |typing: &Typing, own: &Callee| -> Vec<Typing> {
        let alike = used.iter().filter(|callee| callee.operator() == own.operator());
        let fit = |callee: &Callee| {
            let mut typing = typing.clone();
            let mut pairs = own.types().iter().zip(callee.types());
            pairs.all(|(a, b)| a.matches(b, &is_open, &mut typing)).then_some(typing)
        };
        alike.filter_map(fit).collect()
    };
    let own = telling_symbols(law);
    let mut all: IndexSet<Typing> = own.iter().flat_map(|own| fits(&Vec::new(), own)).collect();
    all.extend(own.is_empty().then(Vec::new));
    if all.is_empty() {
        return Vec::new();
    }
    for parameter in law.carrier_sets().into_iter().filter(is_open) {
        let decides = |typing: &Typing| typing.iter().any(|own| own.0 == parameter);
        let completed = |typing: Typing| {
            if decides(&typing) {
                return vec![typing];
            }
            let mut longer: Vec<Typing> = own.iter().flat_map(|own| fits(&typing, own)).collect();
            longer.retain(decides);
            if longer.is_empty() {
                let with = |ty: &Type| [&typing[..], &[(parameter.clone(), ty.clone())]].concat();
                longer.extend(plain.iter().map(with));
            }
            longer
        };
        all = all.into_iter().flat_map(completed).collect();
        all.truncate(MAX_TYPINGS);
    }
    Vec::from_iter(all)
}

/// The laws' instances for the calls in what is `stated`, and the laws themselves. One of the library
/// is left out unless it is needed for a call under a quantifier.
fn instances<'a>(
    laws: IndexMap<Term, &'a Assumption>,
    stated: &[&Term],
    is_wide: bool,
) -> IndexMap<Term, &'a Assumption> {
    let (mut ground, mut quantified) = (IndexSet::new(), IndexSet::new());
    stated.iter().for_each(|term| collect(term, &mut ground, &mut quantified));
    let (mut found, mut matched) = (IndexMap::new(), Vec::new());
    for (term, law) in laws {
        let patterns = Patterns::of(&term);
        if let Some(own) =
            patterns.as_ref().filter(|it| it.is_about_pairs() && is_of_library(&term))
        {
            let instances = if is_wide { own.instances_of_pairs(&ground) } else { Vec::new() };
            found.extend(instances.into_iter().map(|instance| (instance, law)));
            continue;
        }
        let is_covered = |own: &Patterns| !quantified.iter().any(|callee| own.leads_with(callee));
        if !(is_of_library(&term) && patterns.as_ref().is_some_and(is_covered)) {
            found.insert(term, law);
        }
        matched.extend(patterns.map(|patterns| (patterns, law)));
    }
    let general = found.len();
    for _ in 0..ROUNDS {
        let (count, known) = (found.len(), ground.len());
        for (patterns, law) in &matched {
            for instance in patterns.instances(&ground) {
                found.entry(instance).or_insert(*law);
            }
        }
        found.truncate(general + MAX_INSTANCES);
        found.keys().skip(count).for_each(|term| collect(term, &mut ground, &mut quantified));
        if ground.len() == known {
            break;
        }
    }
    found
}

fn collect(term: &Term, ground: &mut IndexSet<Term>, quantified: &mut IndexSet<Callee>) {
    walk_scoped(term, &mut |part, is_closed| match may_match(part) {
        true if is_closed(part) => drop(ground.insert(part.clone())),
        true => quantified.extend(part.as_call().map(|call| call.0.clone())),
        false => {}
    });
}
