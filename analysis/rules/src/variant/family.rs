//! Measures over a finite family, such as one for each process, with first-order obligations.

use eventb_logic::{
    Binder, Binding, FamilyOrder, Modal, Op, Substitution, Term, Type, Var, fresh_name,
};

use super::{Change, falls, in_turn};

/// `order(λmember·domain ∣ measure)`.
pub(super) struct Family {
    order: FamilyOrder,
    names: Vec<Var>,
    member: Term,
    domain: Term,
    /// An integer, a set, or several joined by `↦` and compared lexicographically.
    measure: Term,
}

/// One member of a family before and after a step.
struct Member {
    names: Vec<Var>,
    was_in: Term,
    is_in: Term,
    changes: Vec<Change>,
}

pub(super) fn is_written(term: &Term) -> bool {
    matches!(term.as_modal(), Some((Modal::Family(_), _)))
}

fn components(measure: &Term) -> Vec<Term> {
    match measure.as_op() {
        Some((Op::Maplet, parts)) => parts.iter().flat_map(components).collect(),
        _ => vec![measure.clone()],
    }
}

pub(super) fn misfit(term: &Term) -> Option<String> {
    let Some(Family { order, member, measure, .. }) = Family::of(term) else {
        return Some("a family is a function from its members to their measures".into());
    };
    let is_measure = |part: &Term| matches!(part.ty(), Type::Int | Type::Set(_));
    let wanted = match order {
        FamilyOrder::Multiset if *measure.ty() != Type::Int => "an integer",
        FamilyOrder::Lexicographic if *member.ty() != Type::Int => {
            return Some(format!(
                "`lexicographic` orders its members as integers, but they have type {}",
                member.ty()
            ));
        }
        _ if components(&measure).iter().all(is_measure) => return None,
        _ => "an integer, a set, or several joined by ↦",
    };
    Some(format!("a member's measure is {wanted}, but `{measure}` has type {}", measure.ty()))
}

impl Family {
    /// A function `f` that is not written with `λ` is read as `λp·p ∈ dom(f) ∣ f(p)`.
    pub(super) fn of(term: &Term) -> Option<Family> {
        let (Modal::Family(order), [function]) = term.as_modal()? else { return None };
        if let Some(binding) = function.as_binding()
            && let Some((member, measure)) = binding.as_lambda()
        {
            let (names, domain) = (binding.vars.clone(), binding.predicate.clone());
            return Some(Family {
                order,
                names,
                member: member.clone(),
                domain,
                measure: measure.clone(),
            });
        }
        let name = fresh_name("p", |name| function.mentions(name));
        let var = Var::new(name, function.ty().as_relation()?.0.clone());
        let domain = Term::binary(Op::In, var.term(), Term::unary(Op::Dom, function.clone()));
        let measure = Term::binary(Op::Apply, function.clone(), var.term());
        Some(Family { order, member: var.term(), names: vec![var], domain, measure })
    }

    fn set_of(&self, expression: Term) -> Term {
        let (vars, predicate) = (self.names.clone(), self.domain.clone());
        Term::bind(Binding { binder: Binder::Set, vars, predicate, expression: Some(expression) })
    }

    pub(super) fn lambda(&self) -> Term {
        self.set_of(Term::binary(Op::Maplet, self.member.clone(), self.measure.clone()))
    }

    /// That it has finitely many members. A finite set that holds them all is enough.
    pub(super) fn is_finite(&self) -> Term {
        let conjuncts = self.domain.conjuncts();
        let is_closed = |set: &Term| self.names.iter().all(|var| !set.mentions(&var.name));
        let mut sets: Vec<Term> = (conjuncts.iter())
            .filter_map(|conjunct| match conjunct.as_op()? {
                (Op::In, [member, set]) if *member == self.member && is_closed(set) => {
                    Some(set.clone())
                }
                _ => None,
            })
            .collect();
        if sets.len() != 1 || conjuncts.len() != 1 {
            sets.push(self.set_of(self.member.clone()));
        }
        Term::or(sets.into_iter().map(|set| Term::unary(Op::Finite, set)))
    }

    /// A member under names that are free in neither family, and unlike those in `taken`.
    fn member(&self, after: &Family, taken: &[Var]) -> Member {
        let wholes = [self.lambda(), after.lambda()];
        let mut names: Vec<Var> = Vec::new();
        for var in &self.names {
            let name = fresh_name(var.name.trim_end_matches('\''), |name| {
                wholes.iter().any(|whole| whole.mentions(name))
                    || names.iter().chain(taken).any(|own| own.name == name)
            });
            names.push(Var::new(name, var.ty.clone()));
        }
        let read = |family: &Family, term: &Term| {
            let old = family.names.iter().map(|var| var.name.clone());
            Substitution::from_iter(old.zip(names.iter().map(Var::term))).apply(term)
        };
        let measures = [self, after].map(|family| components(&read(family, &family.measure)));
        let [old, new] = measures;
        let changes = old.into_iter().zip(new).map(|(before, after)| Change { before, after });
        let (was_in, is_in) = (read(self, &self.domain), read(after, &after.domain));
        Member { changes: changes.collect(), was_in, is_in, names }
    }

    /// That some member leaves, or its measure falls.
    pub(super) fn drops(&self, after: &Family) -> Term {
        let one = self.member(after, &[]);
        Term::exists(&one.names, one.drops())
    }

    /// That each member afterwards was one before with a measure no lower, or is made up for.
    pub(super) fn is_kept(&self, after: &Family) -> Term {
        let one = self.member(after, &[]);
        let other = self.member(after, &one.names);
        let is_kept = Term::and([one.was_in.clone(), in_turn(&one.changes, Term::top())]);
        let outweighs = match self.order {
            FamilyOrder::Pointwise => None,
            FamilyOrder::Multiset => {
                let (before, after) = (&other.changes[0].before, &one.changes[0].after);
                Some(falls(&[Change { before: before.clone(), after: after.clone() }]))
            }
            // No new member may come, or ever later ones could follow one another without end.
            FamilyOrder::Lexicographic => {
                let comes_first = Term::binary(Op::Lt, other.names[0].term(), one.names[0].term());
                Some(Term::and([one.was_in.clone(), comes_first]))
            }
        };
        let is_made_up_for = outweighs
            .map(|outweighs| Term::exists(&other.names, Term::and([other.drops(), outweighs])));
        let is_allowed = Term::or([is_kept].into_iter().chain(is_made_up_for));
        Term::forall(&one.names, Term::implies(one.is_in.clone(), is_allowed))
    }
}

impl Member {
    fn drops(&self) -> Term {
        let leaves = (self.is_in != self.was_in).then(|| self.is_in.negated());
        let falls = in_turn(&self.changes, Term::bottom());
        Term::and([self.was_in.clone(), Term::or(leaves.into_iter().chain([falls]))])
    }
}
