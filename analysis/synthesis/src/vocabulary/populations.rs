//! The members of a set, such as processes or the places in a queue, and what a state says of each.

use eventb_logic::{
    Arrow, Binder, Binding, Machine, Op, Property, Substitution, Term, Type, Var, fresh_name,
};

use super::{Distinct, Vocabulary, atoms};

const MAX_POPULATIONS: usize = 8;
const MAX_TRAITS: usize = 48;
/// The most terms that a member, or its value under a function, is compared with.
const MAX_COMPARED: usize = 8;

/// A predicate on one member, or on two.
#[derive(Clone)]
pub(crate) struct Trait {
    pub(crate) term: Term,
    pub(crate) cost: u32,
}

pub(crate) struct Population {
    pub(crate) set: Term,
    /// The name that a trait has for the member.
    pub(crate) member: Var,
    /// The name that a link has for the member before that one.
    pub(crate) other: Var,
    pub(crate) traits: Vec<Trait>,
    /// How two members may stand to one another. None holds of a member and itself.
    pub(crate) links: Vec<Trait>,
}

impl Population {
    /// That a name stands for a member.
    pub(crate) fn has(&self, name: &Var) -> Term {
        match self.set.is_type_expression() {
            true => Term::top(),
            false => Term::binary(Op::In, name.term(), self.set.clone()),
        }
    }

    /// A term about the member, said of the other one.
    pub(crate) fn of_other(&self, term: &Term) -> Term {
        Substitution::from_iter([(self.member.name.clone(), self.other.term())]).apply(term)
    }

    /// The set of the values of `expression` for the members that meet a condition.
    pub(crate) fn collect(&self, condition: Term, expression: Term) -> Term {
        let predicate = Term::and([self.has(&self.member), condition]);
        let vars = vec![self.member.clone()];
        Term::bind(Binding { binder: Binder::Set, vars, predicate, expression: Some(expression) })
    }
}

/// `f ∈ domain → range`, or the same with another arrow, as the model states it.
pub(super) struct Declared {
    pub(super) relation: Term,
    pub(super) arrow: Arrow,
    pub(super) domain: Term,
    pub(super) range: Term,
}

impl Declared {
    pub(super) fn all(stated: &[Term]) -> Vec<Declared> {
        let of = |fact: &Term| {
            let (Op::In, [relation, space]) = fact.as_op()? else { return None };
            let (Op::Arrow(arrow), [domain, range]) = space.as_op()? else { return None };
            relation.as_var()?;
            Some(Declared {
                relation: relation.clone(),
                arrow,
                domain: domain.clone(),
                range: range.clone(),
            })
        };
        stated.iter().filter_map(of).collect()
    }

    /// The set on which it can be applied, if it is a function.
    fn arguments(&self) -> Option<Term> {
        let Arrow { functional, total, .. } = self.arrow;
        functional.then(|| match total {
            true => self.domain.clone(),
            false => Term::unary(Op::Dom, self.relation.clone()),
        })
    }
}

/// What the populations of one property are made from.
pub(super) struct Sources<'a> {
    pub(super) machine: &'a Machine,
    pub(super) property: &'a Property,
    pub(super) vocabulary: &'a Vocabulary,
    /// The expressions of the model that name no parameter of an event.
    pub(super) terms: &'a Distinct<Term>,
    /// The conjuncts of the axioms and invariants.
    pub(super) stated: &'a [Term],
    pub(super) declared: &'a [Declared],
}

impl Sources<'_> {
    pub(super) fn populations(&self) -> Vec<Population> {
        let all = self.sets().into_iter().filter_map(|set| self.population(set));
        all.take(MAX_POPULATIONS).collect()
    }

    pub(super) fn fresh(&self, base: &str, ty: &Type) -> Var {
        let is_taken = |name: &str| {
            self.machine.frame.declares(name)
                || self.property.parameters.iter().any(|var| var.name == name)
        };
        Var::new(fresh_name(base, is_taken), ty.clone())
    }

    fn set_variables(&self) -> impl Iterator<Item = &Var> {
        self.vocabulary.variables.iter().filter(|var| var.ty.element().is_some())
    }

    /// The domains of functions, the carriers and intervals that sets lie in, and sets of integers.
    fn sets(&self) -> Distinct<Term> {
        let varying = self.declared.iter().filter(|own| self.vocabulary.varies(&own.relation));
        let mut found: Distinct<Term> = varying.filter_map(Declared::arguments).collect();
        for var in self.set_variables() {
            let types = match var.ty.as_relation() {
                Some((source, target)) => vec![source, target],
                None => Vec::from_iter(var.ty.element()),
            };
            let carriers = types.into_iter().filter(|ty| matches!(ty, Type::Given(_)));
            found.extend(carriers.map(Term::universe));
        }
        for fact in self.stated.iter().filter(|fact| self.vocabulary.varies(fact)) {
            fact.walk(&mut |part| {
                let is_closed = || {
                    let frame = &self.machine.frame;
                    let names = part.free_vars();
                    !names.is_empty() && names.iter().all(|var| frame.declares(&var.name))
                };
                found.extend((part.is(Op::Range) && is_closed()).then(|| part.clone()));
            });
        }
        let integers = self.set_variables().filter(|var| var.ty == Type::set(Type::Int));
        found.extend(integers.map(Var::term));
        found
    }

    fn population(&self, set: Term) -> Option<Population> {
        let ty = set.ty().element()?;
        let [other, member] = if *ty == Type::Int { ["j", "k"] } else { ["q", "p"] };
        let (member, other) = (self.fresh(member, ty), self.fresh(other, ty));
        let mut population = Population { set, member, other, traits: vec![], links: vec![] };
        let values = self.values(&population);
        let mut traits = self.memberships(&population);
        values.iter().for_each(|value| traits.extend(self.comparisons(value, &population)));
        traits.extend(self.guards(&population.member));
        if traits.iter().all(|(term, _)| !self.vocabulary.varies(term)) {
            return None;
        }
        traits.extend(self.comparisons(&population.member.term(), &population));
        traits.sort_by_key(|(_, cost)| *cost);
        let mut seen = Distinct::default();
        traits.retain(|(term, _)| !seen.contains(&term.negated()) && seen.insert(term.clone()));
        let as_trait = |(term, cost)| Trait { term, cost };
        population.traits = traits.into_iter().take(MAX_TRAITS).map(as_trait).collect();
        population.links = links(&population, &values).into_iter().map(as_trait).collect();
        Some(population)
    }

    /// What the functions on the population give the member, and the components of that.
    fn values(&self, population: &Population) -> Vec<Term> {
        fn split(value: Term, found: &mut Vec<Term>) {
            found.push(value.clone());
            let Some((left, right)) = value.ty().as_pair() else { return };
            for (op, part) in [(Op::Prj1, left), (Op::Prj2, right)] {
                let projection =
                    Term::generic(op, Type::relation(value.ty().clone(), part.clone()));
                split(Term::binary(Op::Apply, projection, value.clone()), found);
            }
        }
        let covers = |domain: Term| {
            domain == population.set
                || domain.is_type_expression() && domain.ty() == population.set.ty()
        };
        let mut found = Vec::new();
        for own in self.declared.iter().filter(|own| own.arguments().is_some_and(covers)) {
            let value = Term::binary(Op::Apply, own.relation.clone(), population.member.term());
            split(value, &mut found);
        }
        found
    }

    /// The short terms of a type: names first, then what is made of the claim's parameters.
    fn named(&self, ty: &Type) -> Vec<Term> {
        let Sources { vocabulary, property, .. } = self;
        let phases = vocabulary.phases.iter().flat_map(|phase| &phase.values);
        let constants = self.terms.iter().chain(phases);
        let is_short = |term: &&Term| match term.as_var() {
            Some(_) => true,
            None => *ty != Type::Bool && term.size() <= 3 && is_about(property, term),
        };
        let mut found: Distinct<Term> = property.parameters.iter().map(Var::term).collect();
        found.extend(constants.filter(is_short).cloned());
        found.into_iter().filter(|term| term.ty() == ty).take(MAX_COMPARED).collect()
    }

    fn comparisons(&self, value: &Term, population: &Population) -> Vec<(Term, u32)> {
        let (ty, member) = (value.ty(), population.member.term());
        let mut others = self.named(ty);
        match ty {
            Type::Bool => others = vec![Term::op(Op::True, [])],
            Type::Int => others.push(Term::int(0)),
            Type::Set(_) => others = vec![Term::generic(Op::Empty, ty.clone())],
            _ => {}
        }
        others.extend((member.ty() == ty && member != *value).then(|| member.clone()));
        let is_member = u32::from(member == *value);
        let mut found = Vec::new();
        for other in others {
            let mut add = |op, cost| {
                found.push((Term::binary(op, value.clone(), other.clone()), cost + is_member));
            };
            add(Op::Eq, 1);
            if *ty == Type::Int {
                [Op::Le, Op::Ge].into_iter().for_each(|op| add(op, 2));
            }
        }
        let sets = self.set_variables().filter(|set| set.ty.element() == Some(ty));
        found.extend(sets.map(|set| (Term::binary(Op::In, value.clone(), set.term()), 2)));
        found
    }

    /// That the member is in a set, in the image of one, or related to something named.
    fn memberships(&self, population: &Population) -> Vec<(Term, u32)> {
        let Sources { vocabulary, property, .. } = self;
        let (member, ty) = (population.member.term(), &population.member.ty);
        let is_in = |set: Term| Term::binary(Op::In, member.clone(), set);
        let is_plain = |set: &&Term| {
            vocabulary.varies(set)
                && (set.size() <= 2 || is_about(property, set) && set.is(Op::Image))
        };
        let plain: Vec<&Term> = vocabulary.sets.iter().filter(is_plain).collect();
        let own = plain.iter().filter(|set| set.ty() == population.set.ty());
        let own = own.filter(|set| ***set != population.set);
        let mut found = Vec::from_iter(own.map(|&set| (is_in(set.clone()), 1)));
        for relation in self.set_variables().map(Var::term) {
            let Some((source, target)) = relation.ty().as_relation() else { continue };
            let inverse = Term::unary(Op::Inverse, relation.clone());
            for (from, to, onward) in [(source, target, &relation), (target, source, &inverse)] {
                if to != ty {
                    continue;
                }
                let parameters = property.parameters.iter().filter(|var| var.ty == *from);
                for name in parameters.map(Var::term) {
                    let mut ends = [name, member.clone()];
                    if *onward == inverse {
                        ends.reverse();
                    }
                    let pair = Term::op(Op::Maplet, ends);
                    found.push((Term::binary(Op::In, pair, relation.clone()), 1));
                }
                let sets = plain.iter().filter(|set| set.ty().element() == Some(from));
                let sets = sets.filter(|set| set.as_var().is_some() || is_about(property, set));
                let image = |set: &&Term| Term::binary(Op::Image, onward.clone(), (*set).clone());
                found.extend(sets.map(|set| (is_in(image(set)), 2)));
            }
        }
        found
    }

    /// What a guard or the claim tests of one parameter.
    fn guards(&self, member: &Var) -> Vec<(Term, u32)> {
        let events = self.machine.events.iter();
        let tests = events.map(|event| (&event.parameters, Vec::from_iter(event.conditions())));
        let claim = (&self.property.parameters, self.property.claim.states());
        let mut found = Vec::new();
        for (parameters, predicates) in tests.chain([claim]) {
            for atom in predicates.into_iter().flat_map(atoms) {
                let named = parameters.iter().filter(|var| atom.mentions(&var.name));
                if let [parameter] = Vec::from_iter(named)[..]
                    && parameter.ty == member.ty
                    && atom.as_binding().is_none()
                    && self.vocabulary.varies(&atom)
                {
                    let renaming = [(parameter.name.clone(), member.term())];
                    found.push((Substitution::from_iter(renaming).apply(&atom), 2));
                }
            }
        }
        found
    }
}

/// Whether a term names a parameter of the claim.
pub(super) fn is_about(property: &Property, term: &Term) -> bool {
    property.parameters.iter().any(|var| term.mentions(&var.name))
}

fn links(population: &Population, values: &[Term]) -> Vec<(Term, u32)> {
    let link = |op, term: &Term| Term::binary(op, population.of_other(term), term.clone());
    let member = population.member.term();
    let differ = link(Op::Ne, &member);
    let mut found = vec![(differ.clone(), 1)];
    found.extend((*member.ty() == Type::Int).then(|| (link(Op::Lt, &member), 1)));
    for value in values {
        found.push((Term::and([link(Op::Eq, value), differ.clone()]), 2));
        if *value.ty() == Type::Int {
            found.push((link(Op::Lt, value), 2));
            found.push((Term::and([link(Op::Le, value), differ.clone()]), 3));
        }
    }
    found
}
