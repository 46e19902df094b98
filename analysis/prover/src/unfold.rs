//! Takes a goal about sets apart, as a person would, into goals that a solver can try one by one.
//!
//! Each rewrite gives a predicate that implies the goal, given the assumptions that it reads.

use eventb_logic::{Arrow, Binder, Binding, Op, Substitution, Term, Var};
use rustc_hash::FxHashSet;

use crate::encode::{as_sequence, likely_instance};
use crate::names::Names;
use crate::simplify::simplify;
use crate::subgoal::{Sources, Subgoal};
use crate::terms::{
    and, binary, chain, element_type, halves, has_part, is_a, is_in, is_set, maplet, not, sides,
    unary, walk_scoped,
};

/// The most rewrites of one goal.
const MAX_STEPS: usize = 40;

/// A subgoal that implies this one, if its goal can be taken apart.
pub(crate) fn unfolded(subgoal: &Subgoal, names: &mut Names) -> Option<Subgoal> {
    let consumed = subgoal.consumed.clone();
    let mut unfolding = Unfolding { subgoal, names, consumed, steps: MAX_STEPS };
    let goal = simplify(&unfolding.goal(&subgoal.goal));
    let assumptions = subgoal.assumptions.clone();
    let is_compound = goal.is(Op::And)
        || goal.is(Op::Implies)
        || goal.as_binding().is_some_and(|it| it.binder == Binder::ForAll);
    (is_compound || goal != subgoal.goal).then_some(Subgoal {
        assumptions,
        goal,
        consumed: unfolding.consumed,
    })
}

/// A subgoal that implies this one, with the definitions written out of the sets that premises put
/// something in, and of the lambdas that the goal names and no theorem speaks of.
pub(crate) fn opened(subgoal: &Subgoal, names: &mut Names) -> Option<Subgoal> {
    let consumed = subgoal.consumed.clone();
    let mut unfolding = Unfolding { subgoal, names, consumed, steps: MAX_STEPS };
    let stated = subgoal.premises().filter_map(|premise| {
        let (Op::In, [member, set]) = premise.as_op()? else { return None };
        unfolding.by_name(member, set)
    });
    let stated = simplify(&Term::and(stated));
    let mut lambdas = Substitution::default();
    for var in subgoal.goal.free_vars() {
        let is_lambda = |set: &Term| set.as_binding().is_some_and(|it| it.as_lambda().is_some());
        let has_laws = (subgoal.assumptions.iter())
            .any(|known| known.term.as_binding().is_some() && known.term.mentions(&var.name));
        if !has_laws && let Some(lambda) = unfolding.definition(&var.term()).filter(is_lambda) {
            lambdas.insert(var.name, lambda);
        }
    }
    let goal = Term::implies(stated, lambdas.apply(&subgoal.goal));
    (goal != subgoal.goal).then(|| Subgoal {
        assumptions: subgoal.assumptions.clone(),
        goal,
        consumed: unfolding.consumed,
    })
}

/// The subgoal without the comprehensions that a name is equated with after the first, if there are
/// such. The first is mostly the plainest.
pub(crate) fn with_first_definitions(subgoal: &Subgoal) -> Option<Subgoal> {
    let (mut fewer, mut defined) = (subgoal.clone(), FxHashSet::default());
    fewer.assumptions.retain(|known| match known.term.as_op() {
        Some((Op::Eq, [name, set])) if name.as_var().is_some() && set.as_binding().is_some() => {
            defined.insert(name.clone()) || !subgoal.goal.children().any(|part| part == name)
        }
        _ => true,
    });
    (fewer.assumptions.len() < subgoal.assumptions.len()).then_some(fewer)
}

struct Unfolding<'a> {
    subgoal: &'a Subgoal,
    names: &'a mut Names,
    consumed: Sources,
    steps: usize,
}

impl Unfolding<'_> {
    /// Rewrites only conjuncts and conclusions. There a new free name says the same as `∀`.
    fn goal(&mut self, goal: &Term) -> Term {
        if goal.is(Op::And) {
            return goal.map_children(|part| self.goal(part));
        } else if let Some((Op::Implies, [premise, conclusion])) = goal.as_op() {
            return Term::implies(self.premise(premise), self.goal(conclusion));
        }
        let Some(steps) = self.steps.checked_sub(1) else { return goal.clone() };
        self.steps = steps;
        self.step(goal).map_or_else(|| goal.clone(), |next| self.goal(&simplify(&next)))
    }

    /// Brings out the values that a premise says exist, so that they get names.
    fn premise(&mut self, premise: &Term) -> Term {
        let (member, set) = match premise.as_op() {
            Some((Op::And, _)) => return premise.map_children(|part| self.premise(part)),
            Some((Op::In, [member, set])) if self.steps > 0 => (member, set),
            _ => return self.within_witnesses(premise).unwrap_or_else(|| premise.clone()),
        };
        if let Some(meaning) = self.by_name(member, set) {
            return and([premise.clone(), meaning]);
        }
        let mut vars = Vec::new();
        let parts = match set.as_op() {
            Some((Op::Compose, [first, rest @ ..])) => {
                let ((x, y), via) =
                    (halves(member), self.names.pattern("y", sides(first).1, &mut vars));
                vec![
                    is_in(&maplet(&x, &via), first),
                    is_in(&maplet(&via, &y), &chain(Op::Compose, rest)),
                ]
            }
            Some((Op::Product, [a, b])) => {
                vec![is_in(&halves(member).0, a), is_in(&halves(member).1, b)]
            }
            Some((Op::Minus, [a, b])) => vec![is_in(member, a), not(&is_in(member, b))],
            Some((Op::Image, [r, from])) => {
                let x = self.names.pattern("x", sides(r).0, &mut vars);
                vec![is_in(&x, from), is_in(&maplet(&x, member), r)]
            }
            _ => {
                let stated = set.as_binding().and_then(|binding| condition_of(member, binding));
                return stated.map_or_else(|| premise.clone(), |stated| self.premise(&stated));
            }
        };
        Term::exists(&vars, and(parts.iter().map(|part| self.premise(part))))
    }

    /// Goes on within an `∃`, under new names, which no definition can mention.
    fn within_witnesses(&mut self, premise: &Term) -> Option<Term> {
        let binding = premise.as_binding().filter(|binding| binding.binder == Binder::Exists)?;
        let mut vars = Vec::new();
        let fresh =
            binding.vars.iter().map(|var| self.names.pattern(&var.name, &var.ty, &mut vars));
        let body =
            Substitution::of(&binding.vars, &Vec::from_iter(fresh)).apply(&binding.predicate);
        Some(Term::exists(&vars, self.premise(&body)))
    }

    /// What follows from being in a set that has a name, or in the domain of a total relation, where
    /// that is a comprehension.
    fn by_name(&mut self, member: &Term, set: &Term) -> Option<Term> {
        self.steps = self.steps.checked_sub(1)?;
        let same = match set.as_op() {
            Some((Op::Dom, [relation])) if relation.as_var().is_some() => {
                total(&self.space(relation)?.1)?.0.clone()
            }
            _ => set.clone(),
        };
        let spelled = self.definition(&same).or_else(|| (same != *set).then_some(same))?;
        condition_of(member, spelled.as_binding()?).map(|stated| self.premise(&stated))
    }

    /// The instance of `∃n·s ∈ 1‥n → A` at the length of a sequence that `s` is made from. If the
    /// typing of a function says that its value is one, that goes to the goal.
    fn at_known_length(&mut self, binding: &Binding) -> Option<Term> {
        let ([var], Binder::Exists) = (&binding.vars[..], binding.binder) else { return None };
        let conjuncts = binding.predicate.conjuncts();
        let mut stated = conjuncts.into_iter().filter_map(as_sequence);
        let (sequence, ..) = stated.find(|(_, _, length)| length.as_var() == Some(var))?;
        let at = |length: &Term| {
            Substitution::from_iter([(var.name.clone(), length.clone())]).apply(&binding.predicate)
        };
        let is_source = |other: &Term| match sequence.as_binding() {
            Some(_) => has_part(sequence, &|part| part == other),
            None => sequence == other,
        };
        let mut known = self.subgoal.locals().filter_map(as_sequence);
        if let Some((.., length)) = known.find(|(other, ..)| is_source(other)) {
            return Some(at(length));
        }
        let mut values = Vec::new();
        walk_scoped(sequence, &mut |part, is_closed| {
            values.extend(
                (part.is(Op::Apply) && is_closed(part) && !part.mentions(&var.name))
                    .then_some(part),
            );
        });
        values.into_iter().filter(|value| is_source(value)).find_map(|value| {
            let (condition, range) = self.space(value)?;
            let meaning = self.by_name(value, &range)?;
            let (witnesses, typing) = meaning.as_binding().map(|it| (&it.vars, &it.predicate))?;
            let (.., length) = typing.conjuncts().into_iter().find_map(as_sequence)?;
            let given = Term::forall(witnesses, Term::implies(typing.clone(), at(length)));
            meaning
                .as_binding()
                .filter(|it| it.binder == Binder::Exists)
                .map(|_| and([condition, given]))
        })
    }

    fn step(&mut self, goal: &Term) -> Option<Term> {
        if let Some(binding) = goal.as_binding() {
            return likely_instance(binding).or_else(|| self.at_known_length(binding));
        }
        let within = |part, whole| binary(Op::SubsetEq, part, whole);
        Some(match goal.as_op()? {
            (Op::Equiv, [a, b]) => and([binary(Op::Implies, a, b), binary(Op::Implies, b, a)]),
            // Two applications are better compared as values.
            (Op::Eq, [a, b]) if is_set(a) && !(a.is(Op::Apply) && b.is(Op::Apply)) => {
                and([within(a, b), within(b, a)])
            }
            (Op::Subset, [a, b]) => and([within(a, b), not(&within(b, a))]),
            (Op::SubsetEq, [part, whole]) => {
                let member = self.names.pattern("x", element_type(part), &mut Vec::new());
                Term::implies(is_in(&member, part), is_in(&member, whole))
            }
            (Op::In, [member, set]) => self.membership(member, set)?,
            _ => return None,
        })
    }

    fn membership(&mut self, member: &Term, set: &Term) -> Option<Term> {
        if let Some(binding) = set.as_binding() {
            return condition_of(member, binding);
        } else if set.as_var().is_some() {
            return Some(is_in(member, &self.definition(set)?));
        }
        Some(match set.as_op()? {
            (Op::Inter, parts) => and(parts.iter().map(|part| is_in(member, part))),
            (Op::Minus, [a, b]) => and([is_in(member, a), not(&is_in(member, b))]),
            (Op::Product, [a, b]) => {
                and([is_in(&halves(member).0, a), is_in(&halves(member).1, b)])
            }
            (Op::Dom, [function]) => {
                let (condition, space) = self.space(function)?;
                and([condition, is_in(member, total(&space)?.0)])
            }
            (Op::Arrow(arrow), [from, to]) => self.in_arrow(member, arrow, from, to)?,
            _ => return None,
        })
    }

    fn in_arrow(&mut self, r: &Term, arrow: Arrow, from: &Term, to: &Term) -> Option<Term> {
        if from.is_type_expression() && to.is_type_expression() && !arrow.total && !arrow.surjective
        {
            return None;
        }
        let r = &self.definition(r).unwrap_or_else(|| r.clone());
        let mut parts = vec![match r.as_binding() {
            Some(Binding { binder: Binder::Set, vars, predicate, expression: Some(pair) }) => {
                let fresh = |var: &Var| self.names.pattern(&var.name, &var.ty, &mut Vec::new());
                let any: Substitution =
                    vars.iter().map(|var| var.name.clone()).zip(vars.iter().map(fresh)).collect();
                let (x, y) = halves(&any.apply(pair));
                Term::implies(
                    any.apply(predicate),
                    is_in(&maplet(&x, &y), &binary(Op::Product, from, to)),
                )
            }
            _ => binary(Op::SubsetEq, r, &binary(Op::Product, from, to)),
        }];
        parts.extend(arrow.functional.then(|| is_a(Arrow::FUNCTION, r)));
        parts.extend(arrow.injective.then(|| is_a(Arrow::FUNCTION, &unary(Op::Inverse, r))));
        parts.extend(arrow.total.then(|| binary(Op::SubsetEq, from, &unary(Op::Dom, r))));
        parts.extend(arrow.surjective.then(|| binary(Op::SubsetEq, to, &unary(Op::Ran, r))));
        Some(and(parts))
    }

    /// The comprehension that an assumption equates `name` with.
    fn definition(&mut self, name: &Term) -> Option<Term> {
        let var = name.as_var()?;
        self.assumed(|op, left, right| {
            let is_comprehension = right.as_binding().is_some() && !right.mentions(&var.name);
            (op == Op::Eq && left == name && is_comprehension).then(|| right.clone())
        })
    }

    /// A condition, and the set of total relations that the assumptions then put `relation` in.
    fn space(&mut self, relation: &Term) -> Option<(Term, Term)> {
        let stated = self.assumed(|op, left, right| {
            (op == Op::In && left == relation && total(right).is_some()).then(|| right.clone())
        });
        if let Some(space) = stated {
            return Some((Term::top(), space));
        }
        let (Op::Apply, [function, argument]) = relation.as_op()? else { return None };
        let (condition, space) = self.space(function)?;
        let is_function = matches!(space.as_op(), Some((Op::Arrow(arrow), _)) if arrow.functional);
        let (from, to) = total(&space).filter(|_| is_function)?;
        Some((and([condition, is_in(argument, from)]), to.clone()))
    }

    fn assumed(&mut self, read: impl Fn(Op, &Term, &Term) -> Option<Term>) -> Option<Term> {
        self.subgoal.assumptions.iter().rev().find_map(|known| {
            let (op, [left, right]) = known.term.as_op()? else { return None };
            read(op, left, right).inspect(|_| self.consumed.extend(&known.sources))
        })
    }
}

/// The two sides of a set of total relations.
fn total(space: &Term) -> Option<(&Term, &Term)> {
    let (Op::Arrow(arrow), [from, to]) = space.as_op()? else { return None };
    arrow.total.then_some((from, to))
}

/// What it takes for `member` to be in `{x·P ∣ pattern}`, where the pattern is made of the bound
/// names, each once.
pub(crate) fn condition_of(member: &Term, binding: &Binding) -> Option<Term> {
    fn fit(
        pattern: &Term,
        value: &Term,
        open: &mut Vec<Var>,
        values: &mut Substitution,
    ) -> Option<()> {
        if let Some((Op::Maplet, [left, right])) = pattern.as_op() {
            let (first, second) = halves(value);
            return fit(left, &first, open, values)
                .and_then(|()| fit(right, &second, open, values));
        }
        let position = open.iter().position(|var| pattern.as_var() == Some(var))?;
        values.insert(open.remove(position).name, value.clone());
        Some(())
    }
    let pattern = binding.expression.as_ref().filter(|_| binding.binder == Binder::Set)?;
    let (mut open, mut values) = (binding.vars.clone(), Substitution::default());
    fit(pattern, member, &mut open, &mut values)?;
    Some(values.apply(&Term::exists(&open, binding.predicate.clone())))
}
