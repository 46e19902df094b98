//! Constructors for terms. They trust their callers to pass well-typed operands.

use num_bigint::BigInt;

use crate::{Binder, Binding, Data, Kind, Name, Op, Term, Type, Var};

impl Term {
    pub fn int(value: impl Into<BigInt>) -> Term {
        Term::new(Kind::Int(value.into()), Type::Int)
    }

    /// Applies an operator as it stands, with no simplification.
    ///
    /// # Panics
    /// If the operands do not give the result a type; see [`Term::generic`].
    pub fn op(op: Op, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Box<[Term]> = args.into_iter().collect();
        let ty = op.result_type(&args).unwrap_or_else(|| panic!("{op:?} cannot take {args:?}"));
        Term::new(Kind::Op(op, args), ty)
    }

    /// `Carrier`, `Empty`, `Id`, `Prj1` or `Prj2` at the given type.
    pub fn generic(op: Op, ty: Type) -> Term {
        Term::new(Kind::Op(op, Box::default()), ty)
    }

    pub fn unary(op: Op, operand: Term) -> Term {
        Term::op(op, [operand])
    }

    pub fn binary(op: Op, left: Term, right: Term) -> Term {
        Term::op(op, [left, right])
    }

    /// `a ↦ b ↦ c`; `None` if there is no part.
    pub fn tuple(parts: impl IntoIterator<Item = Term>) -> Option<Term> {
        parts.into_iter().reduce(|left, right| Term::binary(Op::Maplet, left, right))
    }

    pub fn bind(binding: Binding) -> Term {
        let ty = match (&binding.expression, binding.binder) {
            (None, _) => Type::Pred,
            (Some(expression), Binder::Set) => Type::set(expression.ty().clone()),
            (Some(expression), _) => expression.ty().clone(),
        };
        Term::new(Kind::Bind(Box::new(binding)), ty)
    }

    pub fn top() -> Term {
        // One for each thread, so that threads do not contend for its count.
        thread_local!(static TOP: Term = Term::op(Op::Top, []));
        TOP.with(Term::clone)
    }

    pub fn bottom() -> Term {
        Term::op(Op::Bottom, [])
    }

    /// The set of all values of a type.
    pub fn universe(ty: &Type) -> Term {
        Term::values_of(ty, &|set| Term::generic(Op::Carrier, Type::set(Type::Given(set.clone()))))
    }

    /// The same, with some set in place of each carrier set.
    pub(crate) fn values_of(ty: &Type, set_of: &impl Fn(&Name) -> Term) -> Term {
        let inner = |ty: &Type| Term::values_of(ty, set_of);
        match ty {
            Type::Int => Term::op(Op::Integers, []),
            Type::Bool | Type::Pred => Term::op(Op::Bools, []),
            Type::Given(name) => set_of(name),
            Type::Set(element) => Term::unary(Op::Pow, inner(element)),
            Type::Pair(pair) => Term::binary(Op::Product, inner(&pair.0), inner(&pair.1)),
            Type::Data(data) => {
                let sets: Vec<Term> = data.arguments.iter().map(inner).collect();
                let arguments = sets.iter().filter_map(|set| set.ty().element().cloned()).collect();
                Data { datatype: data.datatype.clone(), arguments }.over(sets)
            }
        }
    }

    /// The conjunction, flattened and without `⊤`.
    pub fn and(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::connect(Op::And, Op::Top, parts)
    }

    /// The disjunction, flattened and without `⊥`.
    pub fn or(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::connect(Op::Or, Op::Bottom, parts)
    }

    fn connect(op: Op, unit: Op, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = Vec::new();
        for part in parts {
            match part.as_op() {
                Some((own, args)) if own == op => flat.extend_from_slice(args),
                Some((own, _)) if own == unit => {}
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 if unit == Op::Top => Term::top(),
            0 => Term::bottom(),
            1 => flat.remove(0),
            _ => Term::op(op, flat),
        }
    }

    /// The negation, in its shortest spelling: `x ≥ 0` for `x < 0`.
    pub fn negated(&self) -> Term {
        use Op::*;
        const OPPOSITES: [(Op, Op); 7] = [
            (Top, Bottom),
            (Eq, Ne),
            (Lt, Ge),
            (Le, Gt),
            (In, NotIn),
            (Subset, NotSubset),
            (SubsetEq, NotSubsetEq),
        ];
        match self.as_op() {
            Some((Not, [inner])) => return inner.clone(),
            Some((op, args)) => {
                if let Some(&(a, b)) = OPPOSITES.iter().find(|pair| pair.0 == op || pair.1 == op) {
                    return Term::op(if op == a { b } else { a }, args.iter().cloned());
                }
            }
            None => {}
        }
        Term::unary(Not, self.clone())
    }

    /// Adds conjuncts that say that this is `wanted`, and are defined exactly where it is.
    pub fn split(&self, wanted: bool, conjuncts: &mut Vec<Term>) {
        match (self.as_op(), wanted) {
            (Some((Op::Not, [inner])), _) => inner.split(!wanted, conjuncts),
            (Some((Op::And, parts)), true) | (Some((Op::Or, parts)), false) => {
                parts.iter().for_each(|part| part.split(wanted, conjuncts));
            }
            (Some((Op::Implies, [premise, conclusion])), false) => {
                premise.split(true, conjuncts);
                conclusion.split(false, conjuncts);
            }
            (_, true) => conjuncts.push(self.clone()),
            (_, false) => conjuncts.push(self.negated()),
        }
    }

    /// `premise ⇒ conclusion`, or just the conclusion when either is `⊤`.
    pub fn implies(premise: Term, conclusion: Term) -> Term {
        if premise.is(Op::Top) || conclusion.is(Op::Top) {
            return conclusion;
        }
        Term::binary(Op::Implies, premise, conclusion)
    }

    /// `∀vars·body`, over those that occur: no type is empty.
    pub fn forall(vars: &[Var], body: Term) -> Term {
        Term::quantify(Binder::ForAll, vars, body)
    }

    /// `∃vars·body`, over those that occur.
    pub fn exists(vars: &[Var], body: Term) -> Term {
        Term::quantify(Binder::Exists, vars, body)
    }

    fn quantify(binder: Binder, vars: &[Var], body: Term) -> Term {
        let vars: Vec<Var> = vars.iter().filter(|var| body.mentions(&var.name)).cloned().collect();
        if vars.is_empty() {
            return body;
        }
        Term::bind(Binding { binder, vars, predicate: body, expression: None })
    }
}
