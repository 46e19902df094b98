//! The sizes worth trying for carrier sets: the solutions of what the axioms say in integers.

use eventb_logic::{Effort, Name, Op, Term, Type, Valuation, Value, Var, solutions};
use indexmap::IndexSet;

use super::SAMPLE;
use super::axioms::{Axioms, Conjunct, as_carrier};
use super::choices::{Choice, Choices};

const MAX_SIZE: i64 = 4096;
const MAX_CHOICES: usize = 256;

/// Complete only if the axioms allow no other size, infinite ones included.
pub(super) fn choices(group: &Axioms, fixed: &Valuation) -> Choices {
    if group.sets.is_empty() {
        return Choices { list: vec![Choice::default()], complete: true };
    }
    let arithmetic = Reader { group }.arithmetic();
    let parts = arithmetic.groups(|_| true).into_iter();
    let factors: Vec<Choices> = parts
        .filter(|part| part.names().any(|name| group.sets.contains(name)))
        .map(|part| solve(&part, &group.sets, fixed))
        .collect();
    Choices::product(&factors, MAX_CHOICES, SAMPLE)
}

fn solve(part: &Axioms, sets: &[Name], fixed: &Valuation) -> Choices {
    let effort =
        Effort { solutions: 4096, exhaustive: MAX_CHOICES, fuel: 200_000, ..Effort::default() };
    let solved = solutions(&part.constants, &part.terms(), fixed, &effort);
    let size =
        |value: &Value| Some(value.as_int()?.to_i64().filter(|size| *size <= MAX_SIZE)? as u32);
    let choice = |values: &Vec<Value>| {
        let of_sets = part.constants.iter().zip(values).filter(|(var, _)| sets.contains(&var.name));
        let sizes = of_sets.map(|(var, value)| Some((var.name.clone(), size(value)?)));
        Some(Choice { sizes: sizes.collect::<Option<_>>()?, values: Vec::new() })
    };
    let distinct: IndexSet<Option<Choice>> = solved.found.iter().map(choice).collect();
    let complete = solved.complete && !distinct.contains(&None);
    let mut list: Vec<Choice> = distinct.into_iter().flatten().collect();
    list.sort_by_key(|choice| choice.sizes.iter().map(|(_, size)| size).sum::<u32>());
    Choices { list, complete }
}

/// The size of a carrier set, as an integer of the same name.
fn size_of(set: &Name) -> Var {
    Var::new(set.clone(), Type::Int)
}

fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
    terms.into_iter().fold(Term::int(0), |sum, term| Term::binary(Op::Add, sum, term))
}

struct Reader<'a> {
    group: &'a Axioms,
}

impl Reader<'_> {
    /// Consequences of the axioms that speak only of sizes, integer constants and what is fixed.
    fn arithmetic(&self) -> Axioms {
        let mut facts: Vec<Term> = self.group.terms();
        for set in &self.group.sets {
            let (size, whole) = (size_of(set).term(), Term::universe(&Type::Given(set.clone())));
            facts.push(Term::binary(Op::Ge, size.clone(), Term::int(self.at_least(&whole))));
            facts.extend(
                self.bounds(&whole, 4)
                    .into_iter()
                    .map(|most| Term::binary(Op::Le, size.clone(), most)),
            );
        }
        let integers = self.group.constants.iter().filter(|var| var.ty == Type::Int).cloned();
        let facts =
            facts.iter().map(|fact| self.counted(fact)).filter(|fact| self.is_arithmetic(fact));
        Axioms {
            sets: Vec::new(),
            constants: self.group.sets.iter().map(size_of).chain(integers).collect(),
            conjuncts: facts.map(Conjunct::new).collect(),
        }
    }

    fn counted(&self, term: &Term) -> Term {
        match term.as_op() {
            Some((Op::Card, [set]))
                if let Some(name) =
                    as_carrier(set).filter(|name| self.group.sets.contains(name)) =>
            {
                size_of(name).term()
            }
            _ if term.as_binding().is_some() => term.clone(),
            _ => term.map_children(|child| self.counted(child)),
        }
    }

    fn is_arithmetic(&self, term: &Term) -> bool {
        let (mut is_plain, carriers) = (true, term.carrier_sets());
        term.walk(&mut |part| {
            let is_open_set = |var: &Var| var.ty != Type::Int && self.group.constants.contains(var);
            is_plain &= part.as_binding().is_none() && !part.as_var().is_some_and(is_open_set);
        });
        is_plain && !self.group.sets.iter().any(|set| carriers.contains(set))
    }

    fn conjuncts(&self) -> impl Iterator<Item = (Op, &[Term])> {
        self.group.conjuncts.iter().filter_map(|conjunct| conjunct.term.as_op())
    }

    fn at_least(&self, set: &Term) -> usize {
        let partitions =
            self.conjuncts().filter(|(op, args)| *op == Op::Partition && args.first() == Some(set));
        let listed =
            |(_, args): (Op, &[Term])| args.iter().filter(|part| part.is(Op::Listed)).count();
        partitions.map(listed).max().unwrap_or(0).max(1)
    }

    /// Terms that the axioms about a set make at least as large as its size.
    fn bounds(&self, set: &Term, depth: usize) -> Vec<Term> {
        let bound = |(op, args): (Op, &[Term])| match (op, args) {
            (Op::Partition, [whole, parts @ ..]) if whole == set => self.at_most_all(parts, depth),
            (Op::Eq | Op::SubsetEq, [own, other]) | (Op::Eq, [other, own]) if own == set => {
                self.at_most(other, depth)
            }
            (Op::In, [_, space]) => match space.as_op()? {
                (Op::Arrow(arrow), [own, other])
                    if own == set && arrow.total && arrow.injective =>
                {
                    self.at_most(other, depth)
                }
                (Op::Arrow(arrow), [other, own])
                    if own == set && arrow.functional && arrow.surjective =>
                {
                    self.at_most(other, depth)
                }
                _ => None,
            },
            _ => None,
        };
        self.conjuncts().filter_map(bound).take(2).collect()
    }

    fn at_most(&self, set: &Term, depth: usize) -> Option<Term> {
        match set.as_op() {
            Some((Op::Listed, members)) => Some(Term::int(members.len())),
            Some((Op::Union, parts)) => self.at_most_all(parts, depth),
            Some((Op::Range | Op::Bools, _)) => Some(Term::unary(Op::Card, set.clone())),
            _ => self.bounds(set, depth.checked_sub(1)?).pop(),
        }
    }

    fn at_most_all(&self, parts: &[Term], depth: usize) -> Option<Term> {
        parts.iter().map(|part| self.at_most(part, depth)).collect::<Option<Vec<_>>>().map(sum)
    }
}
