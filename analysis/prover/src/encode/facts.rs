//! Theorems about `finite` and `card`, instantiated for the sets that occur.
//!
//! Each is valid as it stands, and says nothing of an operator outside its domain.

use eventb_logic::{Arrow, Binder, Binding, Op, Term, Type, Var};
use indexmap::IndexSet;

use crate::names::WITNESS;
use crate::terms::{
    and, as_singleton, at_most, binary, chain, choose, element_type, equal, equivalent, halves,
    implies, is_a, is_empty, is_in, is_set, mentions_any, not, or, sides, unary,
};

fn finite(set: &Term) -> Term {
    unary(Op::Finite, set)
}

fn card(set: &Term) -> Term {
    unary(Op::Card, set)
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// Whether `card` matters; if not, only `finite` is spoken of.
    pub(super) counting: bool,
}

impl Facts {
    fn if_counting(self, fact: impl FnOnce() -> Term) -> Term {
        if self.counting { fact() } else { Term::top() }
    }

    /// If `set` is finite, its size is `size`.
    fn sized(self, set: &Term, size: impl FnOnce() -> Term) -> Term {
        self.if_counting(|| implies(finite(set), equal(&card(set), &size())))
    }

    /// What follows from `small` being no larger than `large`.
    fn no_larger(self, small: &Term, large: &Term) -> Term {
        let fewer = self.if_counting(|| at_most(&card(small), &card(large)));
        implies(finite(large), and([finite(small), fewer]))
    }

    fn same_size(self, a: &Term, b: &Term) -> Term {
        and([equivalent(finite(a), finite(b)), self.sized(a, || card(b))])
    }

    /// What follows from `part ⊆ whole`.
    fn within(self, part: &Term, whole: &Term) -> Term {
        let strictly = self.if_counting(|| {
            let is_all = binary(Op::SubsetEq, whole, part);
            implies(finite(whole), or([is_all, binary(Op::Lt, &card(part), &card(whole))]))
        });
        and([self.no_larger(part, whole), strictly])
    }

    /// For two sets that may have nothing to do with each other.
    pub(super) fn compare(self, part: &Term, whole: &Term) -> Term {
        implies(binary(Op::SubsetEq, part, whole), self.within(part, whole))
    }

    /// When a set has two members.
    pub(super) fn of_members(self, set: &Term) -> Term {
        let vars = ["one", "other"]
            .map(|name| Var::new(format!("{WITNESS}{name}"), element_type(set).clone()));
        let [one, other] = [vars[0].term(), vars[1].term()];
        let has_two = Term::exists(
            &vars,
            and([is_in(&one, set), is_in(&other, set), not(&equal(&one, &other))]),
        );
        self.if_counting(|| {
            implies(finite(set), equivalent(has_two, at_most(&Term::int(2), &card(set))))
        })
    }

    pub(super) fn of_set(self, set: &Term) -> Term {
        let positive = self.if_counting(|| {
            let none = equivalent(is_empty(set), equal(&card(set), &Term::int(0)));
            implies(finite(set), and([at_most(&Term::int(0), &card(set)), none]))
        });
        let structure = match (set.as_op(), set.as_binding()) {
            (Some((op, args)), _) => self.of_operator(set, op, args),
            (_, Some(binding)) => self.of_binding(set, binding),
            _ => Term::top(),
        };
        let in_pieces = match &pieces(set)[..] {
            pieces @ [_, _, ..] if !set.is(Op::Union) => {
                self.no_larger(set, &chain(Op::Union, pieces))
            }
            _ => Term::top(),
        };
        let in_type = match element_type(set) {
            ty @ (Type::Given(_) | Type::Bool) if !set.is_type_expression() => {
                self.no_larger(set, &Term::universe(ty))
            }
            ty if !set.is_type_expression() && !holds_integers(ty) => {
                implies(finite(&Term::universe(ty)), finite(set))
            }
            _ => Term::top(),
        };
        and([implies(is_empty(set), finite(set)), positive, structure, in_type, in_pieces])
    }

    fn of_operator(self, set: &Term, op: Op, args: &[Term]) -> Term {
        let all_finite = || implies(and(args.iter().map(finite)), finite(set));
        match (op, args) {
            (Op::Listed, _) => self.if_counting(|| listed(set, args)),
            (Op::Union, [earlier @ .., last]) => self.of_union(set, &chain(op, earlier), last),
            (Op::Inter, _) => and(args.iter().map(|whole| self.within(set, whole))),
            (Op::Minus, [whole, removed]) => {
                let size = || Term::binary(Op::Sub, card(whole), overlap(whole, removed));
                let exact = self.if_counting(|| implies(finite(whole), equal(&card(set), &size())));
                let back = implies(and([finite(set), finite(removed)]), finite(whole));
                and([self.no_larger(set, whole), exact, back])
            }
            (Op::Product, [a, b]) => {
                let size = || equal(&card(set), &Term::binary(Op::Mul, card(a), card(b)));
                let both = and([finite(a), finite(b)]);
                let inhabited = and([finite(set), not(&is_empty(set))]);
                let sized = implies(both.clone(), and([finite(set), self.if_counting(size)]));
                and([sized, implies(inhabited, both)])
            }
            (Op::Pow, [whole]) => {
                self.sized(set, || Term::binary(Op::Exp, Term::int(2), card(whole)))
            }
            (Op::Pow1, [whole]) => self
                .sized(set, || Term::binary(Op::Sub, card(&unary(Op::Pow, whole)), Term::int(1))),
            (Op::Id | Op::Prj1 | Op::Prj2 | Op::Succ | Op::Pred, _) => {
                self.same_size(set, &Term::universe(sides(set).0))
            }
            (Op::DomRestrict, [from, r]) if is_total_function(r) => self.same_size(set, from),
            (Op::RanRestrict, [r, to]) if r.is(Op::Id) => self.same_size(set, to),
            (Op::BigUnion, [sets]) => {
                let part = Var::new(format!("{WITNESS}part"), set.ty().clone());
                let is_finite = implies(is_in(&part.term(), sets), finite(&part.term()));
                equivalent(finite(set), and([finite(sets), Term::forall(&[part], is_finite)]))
            }
            (Op::Inverse, [r]) => self.same_size(set, r),
            (Op::Dom | Op::Ran, [r]) => and([
                self.of_relation(r),
                unrestricted(r).map_or_else(Term::top, |whole| self.within(set, &unary(op, whole))),
            ]),
            (Op::Image, [r, from]) => and([
                self.no_larger(set, &unary(Op::Ran, r)),
                implies(is_a(Arrow::FUNCTION, r), self.no_larger(set, from)),
                implies(
                    and([
                        is_a(Arrow::INJECTION, r),
                        binary(Op::SubsetEq, from, &unary(Op::Dom, r)),
                    ]),
                    self.same_size(set, from),
                ),
            ]),
            (Op::DomRestrict, [from, r]) => and([
                self.within(set, r),
                implies(is_a(Arrow::FUNCTION, r), self.no_larger(set, from)),
            ]),
            (Op::DomSubtract, [_, r]) | (Op::RanRestrict | Op::RanSubtract, [r, _]) => {
                self.within(set, r)
            }
            (Op::Override | Op::Compose | Op::Direct | Op::Parallel | Op::Arrow(_), _) => {
                all_finite()
            }
            _ => Term::top(),
        }
    }

    fn of_union(self, set: &Term, a: &Term, b: &Term) -> Term {
        let (a, b) = if as_singleton(a).is_some() { (b, a) } else { (a, b) };
        self.sized(set, || {
            Term::binary(Op::Sub, Term::binary(Op::Add, card(a), card(b)), overlap(a, b))
        })
    }

    /// How a relation's size compares with those of its domain and range.
    fn of_relation(self, r: &Term) -> Term {
        let (domain, range) = (unary(Op::Dom, r), unary(Op::Ran, r));
        and([
            self.no_larger(&domain, r),
            self.no_larger(&range, r),
            implies(and([finite(&domain), finite(&range)]), finite(r)),
            implies(is_a(Arrow::FUNCTION, r), self.same_size(r, &domain)),
            implies(is_a(Arrow::FUNCTION, &unary(Op::Inverse, r)), self.same_size(r, &range)),
        ])
    }

    /// `{x·P ∣ E}` is the image under a function of the values that satisfy `P`.
    fn of_binding(self, set: &Term, binding: &Binding) -> Term {
        let Some(expression) = &binding.expression else { return Term::top() };
        let Some(tuple) = Term::tuple(binding.vars.iter().map(Var::term)) else {
            return Term::top();
        };
        let values = Term::bind(Binding {
            binder: Binder::Set,
            expression: Some(tuple.clone()),
            ..binding.clone()
        });
        match binding.binder {
            Binder::Set if *expression == tuple => {
                let domains = (binding.vars.iter())
                    .map(|var| confinement(var, binding).unwrap_or(Term::universe(&var.ty)));
                let domain = domains.reduce(|a, b| Term::binary(Op::Product, a, b));
                let stated = binding.predicate.conjuncts().into_iter().filter_map(|conjunct| {
                    let (Op::In, [member, whole]) = conjunct.as_op()? else { return None };
                    (*member == tuple && !mentions_any(whole, &binding.vars)).then(|| whole.clone())
                });
                let wholes: IndexSet<Term> = stated.chain(domain).collect();
                and(wholes.iter().map(|whole| self.within(set, whole)))
            }
            Binder::Set if binding.vars.iter().all(|var| determines(expression, var, binding)) => {
                self.same_size(set, &values)
            }
            Binder::Set => self.no_larger(set, &values),
            Binder::Union => {
                let each = Term::implies(binding.predicate.clone(), finite(expression));
                implies(and([finite(&values), Term::forall(&binding.vars, each)]), finite(set))
            }
            _ => Term::top(),
        }
    }

    /// What `assumption` implies about sizes, if it concerns a set that `is_measured`.
    pub(super) fn following(
        self,
        assumption: &Term,
        is_measured: impl Fn(&Term) -> bool,
    ) -> Option<Term> {
        let (op, args) = assumption.as_op()?;
        if let (Op::In, [r, space]) = (op, args)
            && let Some((Op::Arrow(arrow), [from, to])) = space.as_op()
        {
            return self.of_arrow(r, arrow, [from, to], is_measured);
        }
        if !args.iter().any(|arg| is_set(arg) && is_measured(arg)) {
            return None;
        }
        Some(match (op, args) {
            (Op::SubsetEq | Op::Subset, [part, whole]) => self.within(part, whole),
            (Op::In, [part, sets]) => match sets.as_op()? {
                (Op::Pow1, [whole]) => self.within(part, whole),
                _ => return None,
            },
            (Op::Eq, [a, b]) => self.same_size(a, b),
            (Op::Partition, [whole, parts @ ..]) if !parts.is_empty() => {
                let size = |part| as_singleton(part).map_or_else(|| card(part), |_| Term::int(1));
                let sum = || chain(Op::Add, &parts.iter().map(size).collect::<Vec<_>>());
                let each = and(parts.iter().map(finite));
                and([equivalent(finite(whole), each), self.sized(whole, sum)])
            }
            _ => return None,
        })
    }

    fn of_arrow(
        self,
        r: &Term,
        arrow: Arrow,
        [from, to]: [&Term; 2],
        is_measured: impl Fn(&Term) -> bool,
    ) -> Option<Term> {
        let (domain, range) = (unary(Op::Dom, r), unary(Op::Ran, r));
        let compares = arrow.functional && (arrow.surjective || (arrow.injective && arrow.total));
        let matters = [r, &domain, &range].into_iter().any(&is_measured)
            || (compares && [from, to].into_iter().any(&is_measured));
        let side = |own: &Term, declared: &Term, is_all: bool| match is_all {
            true => self.same_size(own, declared),
            false => self.within(own, declared),
        };
        matters.then(|| and([side(&domain, from, arrow.total), side(&range, to, arrow.surjective)]))
    }
}

/// The relation that this one is cut out of.
fn unrestricted(relation: &Term) -> Option<&Term> {
    match relation.as_op()? {
        (Op::DomRestrict | Op::DomSubtract, [_, whole])
        | (Op::RanRestrict | Op::RanSubtract | Op::Minus, [whole, _]) => Some(whole),
        _ => None,
    }
}

fn is_total_function(relation: &Term) -> bool {
    matches!(relation.as_op(), Some((Op::Id | Op::Prj1 | Op::Prj2 | Op::Succ | Op::Pred, _)))
}

/// Whether the value of `var`, one of the binding's names, can be told from that of `expression`.
fn determines(expression: &Term, var: &Var, binding: &Binding) -> bool {
    let varying = |parts: &[Term]| -> Vec<Term> {
        parts.iter().filter(|part| mentions_any(part, &binding.vars)).cloned().collect()
    };
    let is_factor = |part: &Term| part.as_int().is_some_and(|number| number.bits() > 0);
    match expression.as_op() {
        Some((Op::Maplet, halves)) => halves.iter().any(|half| determines(half, var, binding)),
        Some((Op::Mul, parts)) if parts.iter().filter(|part| !is_factor(part)).count() > 1 => false,
        Some((Op::Add | Op::Sub | Op::Neg | Op::Mul, parts)) | Some((Op::Listed, parts @ [_])) => {
            matches!(&varying(parts)[..], [only] if determines(only, var, binding))
        }
        _ => expression.as_var() == Some(var),
    }
}

fn holds_integers(ty: &Type) -> bool {
    match ty {
        Type::Set(element) => holds_integers(element),
        Type::Pair(pair) => holds_integers(&pair.0) || holds_integers(&pair.1),
        _ => *ty == Type::Int,
    }
}

/// Sets whose union holds `set`, from taking the unions and overrides within it apart.
fn pieces(set: &Term) -> Vec<Term> {
    let each =
        |inner: &Term, piece: &dyn Fn(&Term) -> Term| pieces(inner).iter().map(piece).collect();
    match set.as_op() {
        Some((Op::Union | Op::Override, parts)) => parts.iter().flat_map(pieces).collect(),
        Some((op @ (Op::Dom | Op::Ran | Op::Inverse), [r])) => each(r, &|r| unary(op, r)),
        Some((op @ (Op::Image | Op::RanRestrict | Op::RanSubtract), [r, s])) => {
            each(r, &|r| binary(op, r, s))
        }
        _ => vec![set.clone()],
    }
}

/// `card(a ∩ b)`, for a finite `a`.
fn overlap(a: &Term, b: &Term) -> Term {
    match as_singleton(b) {
        Some(only) => choose(is_in(only, a), Term::int(1), Term::int(0)),
        None => {
            let common = card(&binary(Op::Inter, a, b));
            choose(binary(Op::SubsetEq, b, a), card(b), common)
        }
    }
}

fn listed(set: &Term, members: &[Term]) -> Term {
    let singletons = members.iter().map(|member| unary(Op::Listed, member));
    let distinct = Term::op(Op::Partition, [set.clone()].into_iter().chain(singletons));
    let count = Term::int(members.len());
    and([at_most(&card(set), &count), implies(distinct, equal(&card(set), &count))])
}

/// A set, free of the binding's names, to which its predicate confines `var`.
pub(super) fn confinement(var: &Var, binding: &Binding) -> Option<Term> {
    let is_outside = |term: &Term| !binding.vars.iter().any(|var| term.mentions(&var.name));
    let is_var = |term: &Term| term.as_var() == Some(var);
    let (mut low, mut high) = (None, None);
    for conjunct in binding.predicate.conjuncts() {
        match conjunct.as_op() {
            Some((Op::In, [x, set])) if is_var(x) && is_outside(set) => return Some(set.clone()),
            Some((Op::SubsetEq | Op::Subset, [x, set])) if is_var(x) && is_outside(set) => {
                return Some(unary(Op::Pow, set));
            }
            Some((Op::In, [pair, r])) if pair.is(Op::Maplet) && is_outside(r) => {
                let (x, y) = halves(pair);
                if is_var(&x) || is_var(&y) {
                    return Some(unary(if is_var(&x) { Op::Dom } else { Op::Ran }, r));
                }
            }
            Some((Op::Le | Op::Lt, [a, x])) if is_var(x) && is_outside(a) => low = Some(a),
            Some((Op::Le | Op::Lt, [x, b])) if is_var(x) && is_outside(b) => high = Some(b),
            _ => {}
        }
    }
    Some(binary(Op::Range, low?, high?))
}
