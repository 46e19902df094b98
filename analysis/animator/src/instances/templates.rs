//! Expressions that may be the value of a function or set too large to tabulate: what the axioms
//! say of it case by case, over simple functions for the rest. They are only guesses.

use eventb_logic::{
    BigInt, Binder, Binding, Op, Term, Type, Var, as_function_definition, fresh_name,
};
use indexmap::IndexSet;

use super::axioms::Axioms;

/// The most numbers of the axioms that are tried as coefficients.
const MAX_LITERALS: usize = 5;

/// What the axioms say of one constant, in terms that do not name it.
#[derive(Default)]
pub(super) struct Description {
    /// An expression that it equals.
    definition: Option<Term>,
    /// The two sides of a set of functions that holds it.
    space: Option<(Term, Term)>,
    /// Sets that it includes.
    parts: Vec<Term>,
}

impl Description {
    pub(super) fn of(constant: &Var, axioms: &Axioms) -> Description {
        let mut description = Description::default();
        for conjunct in axioms.conjuncts.iter().filter(|own| own.names.contains(&constant.name)) {
            description.read(constant, &[], &Term::top(), &conjunct.term);
        }
        description
    }

    /// Reads `∀vars·condition ⇒ term`.
    fn read(&mut self, constant: &Var, vars: &[Var], condition: &Term, term: &Term) {
        let is_it = |term: &Term| term.as_var() == Some(constant);
        let is_apart = |term: &Term| !term.mentions(&constant.name);
        let and = |more: &Term| Term::and([condition.clone(), more.clone()]);
        let is_outright = vars.is_empty() && condition.is(Op::Top);
        if let Some(binding) = term.as_binding() {
            let is_new = |var: &Var| var.name != constant.name && !condition.mentions(&var.name);
            if binding.binder == Binder::ForAll && binding.vars.iter().all(is_new) {
                let vars = [vars, &binding.vars].concat();
                self.read(constant, &vars, condition, &binding.predicate);
            }
            return;
        }
        match term.as_op() {
            Some((Op::And, parts)) => {
                parts.iter().for_each(|part| self.read(constant, vars, condition, part));
            }
            Some((Op::Implies, [premise, rest])) => {
                // `x ∈ dom(f)` only says where the rest applies, which the space says too.
                let kept = premise.conjuncts().into_iter().filter(|part| is_apart(part));
                self.read(constant, vars, &and(&Term::and(kept.cloned())), rest);
            }
            Some((Op::Equiv, [a, b])) if is_apart(a) != is_apart(b) => {
                let (own, other) = if is_apart(a) { (b, a) } else { (a, b) };
                self.read(constant, vars, &and(other), own);
                self.read(constant, vars, &and(&other.negated()), &opposite(own));
            }
            Some((Op::In, [own, space])) if is_outright && is_it(own) && is_apart(space) => {
                if let Some((Op::Arrow(arrow), [from, to])) = space.as_op()
                    && arrow.functional
                {
                    self.space.get_or_insert((from.clone(), to.clone()));
                }
            }
            Some((Op::In, [member, own])) if !vars.is_empty() && is_it(own) && is_apart(member) => {
                self.parts.push(comprehension(vars, condition.clone(), member.clone()));
            }
            Some((Op::Eq, [a, b])) if is_apart(a) != is_apart(b) => {
                let (own, other) = if is_apart(a) { (b, a) } else { (a, b) };
                if is_outright && is_it(own) {
                    self.definition.get_or_insert(other.clone());
                }
                let equation = Term::binary(Op::Eq, own.clone(), other.clone());
                let whole = Term::forall(vars, Term::implies(condition.clone(), equation));
                let graph = as_function_definition(&whole);
                self.parts.extend(graph.filter(|it| is_it(it.0) && is_apart(&it.1)).map(|it| it.1));
            }
            _ => {}
        }
    }

    /// Whether there is more to go on than the evaluator's own search has.
    pub(super) fn is_telling(&self) -> bool {
        self.definition.is_some() || self.space.is_some() || !self.parts.is_empty()
    }

    pub(super) fn is_definition(&self) -> bool {
        self.definition.is_some()
    }

    pub(super) fn domain(&self) -> Option<&Term> {
        self.space.as_ref().map(|space| &space.0).filter(|_| !self.is_definition())
    }

    pub(super) fn range(&self) -> Option<&Term> {
        self.space.as_ref().map(|space| &space.1)
    }

    /// Whether its templates name a constant.
    pub(super) fn needs(&self, name: &str) -> bool {
        let sides = self.space.iter().flat_map(|space| [&space.0, &space.1]);
        match &self.definition {
            Some(definition) => definition.mentions(name),
            None => sides.chain(&self.parts).any(|term| term.mentions(name)),
        }
    }

    /// The likeliest first. `results` are some members of its range.
    pub(super) fn templates(&self, results: &[Term], axioms: &Axioms) -> Vec<Term> {
        if let Some(definition) = &self.definition {
            return vec![definition.clone()];
        }
        let joined =
            |op: Op, parts: Vec<Term>| parts.into_iter().reduce(|a, b| Term::binary(op, a, b));
        let Some((from, to)) = &self.space else {
            return Vec::from_iter(joined(Op::Union, self.parts.clone()));
        };
        let within = |part: &Term| Term::binary(Op::DomRestrict, from.clone(), part.clone());
        let mut bases = simple_functions(from, to, &literals(axioms));
        let constant = |result: &Term| {
            Term::binary(Op::Product, from.clone(), Term::unary(Op::Listed, result.clone()))
        };
        let at = bases.len().min(2);
        bases.splice(at..at, results.iter().map(constant));
        let over = |base: Term| {
            joined(Op::Override, [base].into_iter().chain(self.parts.iter().map(within)).collect())
        };
        let alone = [self.parts.clone(), self.parts.iter().map(within).collect()];
        let alone = alone.into_iter().map(|parts| joined(Op::Override, parts));
        alone.chain(bases.into_iter().map(over)).flatten().collect()
    }
}

/// `f(x) = FALSE` for `f(x) = TRUE`, and the reverse. Other negations tell nothing.
fn opposite(term: &Term) -> Term {
    match term.as_op() {
        Some((Op::Eq, [own, truth])) if truth.is(Op::True) || truth.is(Op::False) => {
            let other = if truth.is(Op::True) { Op::False } else { Op::True };
            Term::binary(Op::Eq, own.clone(), Term::op(other, []))
        }
        _ => Term::top(),
    }
}

fn comprehension(vars: &[Var], predicate: Term, member: Term) -> Term {
    let (vars, expression) = (vars.to_vec(), Some(member));
    Term::bind(Binding { binder: Binder::Set, vars, predicate, expression })
}

fn literals(axioms: &Axioms) -> Vec<BigInt> {
    let mut all = IndexSet::new();
    for conjunct in &axioms.conjuncts {
        conjunct.term.walk(&mut |part| all.extend(part.as_int().cloned()));
    }
    all.into_iter().take(MAX_LITERALS).collect()
}

/// Projections and, into the integers, linear functions and a few that are one to one.
fn simple_functions(from: &Term, to: &Term, literals: &[BigInt]) -> Vec<Term> {
    let (Some(source), Some(target)) = (from.ty().element(), to.ty().element()) else {
        return Vec::new();
    };
    let mut vars = Vec::new();
    let argument = pattern(source, from, &mut vars);
    let piece = |condition: Term, result: Term| {
        let inside = Term::binary(Op::In, argument.clone(), from.clone());
        let pair = Term::binary(Op::Maplet, argument.clone(), result);
        comprehension(&vars, Term::and([inside, condition]), pair)
    };
    let of_type = |ty: &Type| Vec::from_iter(vars.iter().filter(|it| it.ty == *ty).map(Var::term));
    let mut results = IndexSet::<Term>::from_iter(of_type(target));
    results.extend((source == target).then(|| argument.clone()));
    let sum = of_type(&Type::Int).into_iter().reduce(|a, b| Term::binary(Op::Add, a, b));
    let Some(x) = sum.filter(|_| *target == Type::Int) else {
        return results.into_iter().map(|result| piece(Term::top(), result)).collect();
    };
    let line = |slope: &BigInt, offset: &BigInt| {
        let scaled = match *slope == BigInt::from(1) {
            true => x.clone(),
            false => Term::binary(Op::Mul, Term::int(slope.clone()), x.clone()),
        };
        match *offset == BigInt::ZERO {
            true => scaled,
            false => Term::binary(Op::Add, scaled, Term::int(offset.clone())),
        }
    };
    let with_literals = |first: &[i32]| {
        Vec::from_iter(first.iter().map(|n| BigInt::from(*n)).chain(literals.iter().cloned()))
    };
    for slope in with_literals(&[1, 2, -1]).iter().filter(|slope| **slope != BigInt::ZERO) {
        results.extend(with_literals(&[1, 0, -1]).iter().map(|offset| line(slope, offset)));
    }
    results.insert(Term::binary(Op::Mul, x.clone(), x.clone()));
    let mut all = Vec::from_iter(results.into_iter().map(|result| piece(Term::top(), result)));
    // The absolute value, ℤ onto ℤ ∖ {0}, and ℤ into ℕ.
    for [above, below] in [[(1, 0), (-1, 0)], [(1, 1), (1, 0)], [(2, 0), (-2, -1)]] {
        let [above, below] = [(Op::Ge, above), (Op::Lt, below)].map(|(op, (slope, offset))| {
            piece(Term::binary(op, x.clone(), Term::int(0)), line(&slope.into(), &offset.into()))
        });
        all.push(Term::binary(Op::Union, above, below));
    }
    all
}

/// `x ↦ x0`, with a new name for each part of a type that is no pair.
fn pattern(ty: &Type, beside: &Term, vars: &mut Vec<Var>) -> Term {
    if let Some((left, right)) = ty.as_pair() {
        let left = pattern(left, beside, vars);
        return Term::binary(Op::Maplet, left, pattern(right, beside, vars));
    }
    let is_taken = |name: &str| beside.mentions(name) || vars.iter().any(|var| var.name == name);
    let var = Var::new(fresh_name("x", is_taken), ty.clone());
    vars.push(var.clone());
    var.term()
}
