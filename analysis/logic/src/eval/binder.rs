//! Quantifiers and comprehensions. A question about a comprehension that cannot be written out
//! becomes a quantified formula.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::Undecided::{Undefined, Unknown};
use super::backtrack::Coverage;
use super::ranges::Ranges;
use super::sample::Sample;
use super::value::{Closure, Shape};
use super::{Answer, Constraints, Effort, Evaluator, Value, every, suffices};
use crate::{Binder, Binding, Op, Term, Type, Var, fresh_name, well_definedness};

/// Reads `∀x·P ⇒ f(A) = E` as `f` and `{x·P ∣ A ↦ E}`, and `f(A) = E` as `f` and `{A ↦ E}`: where
/// the predicate is true, the function includes the set.
pub fn as_function_definition(predicate: &Term) -> Option<(&Term, Term)> {
    let binding = predicate.as_binding().filter(|binding| binding.binder == Binder::ForAll);
    let body = binding.map_or(predicate, |binding| &binding.predicate);
    let (condition, equation) = match body.as_op()? {
        (Op::Implies, [condition, equation]) if binding.is_some() => (condition.clone(), equation),
        _ => (Term::top(), body),
    };
    let (Op::Eq, [left, result]) = equation.as_op()? else { return None };
    let (Op::Apply, [function, argument]) = left.as_op()? else { return None };
    let pair = Term::binary(Op::Maplet, argument.clone(), result.clone());
    let Some(Binding { vars, .. }) = binding else {
        return Some((function, Term::unary(Op::Listed, pair)));
    };
    let graph = Binding {
        binder: Binder::Set,
        vars: vars.clone(),
        predicate: condition,
        expression: Some(pair),
    };
    (!vars.iter().any(|var| function.mentions(&var.name))).then(|| (function, Term::bind(graph)))
}

impl Closure {
    fn binding(&self) -> Answer<(&Binding, &Term)> {
        let binding = self.term.as_binding().ok_or(Unknown)?;
        Ok((binding, binding.expression.as_ref().ok_or(Unknown)?))
    }

    pub(super) fn is_lambda(&self) -> bool {
        self.term.as_binding().is_some_and(|binding| binding.as_lambda().is_some())
    }

    /// The `E` and `F` of `{x·P ∣ E ↦ F}`.
    pub(super) fn sides(&self) -> Option<(&Term, &Term)> {
        match self.binding().ok()?.1.as_op()? {
            (Op::Maplet, [left, right]) => Some((left, right)),
            _ => None,
        }
    }

    /// A name for a value to ask about, spelled like no name of a model.
    fn hole(&self, ty: &Type) -> Var {
        Var::new(fresh_name("?", |name| self.term.mentions(name)), ty.clone())
    }

    /// Its binding with one more condition, under another binder and expression.
    fn narrowed(&self, binder: Binder, condition: Term, expression: Option<Term>) -> Answer<Term> {
        let (binding, _) = self.binding()?;
        let predicate = Term::and([binding.predicate.clone(), condition]);
        Ok(Term::bind(Binding { binder, vars: binding.vars.clone(), predicate, expression }))
    }
}

impl Evaluator<'_> {
    /// The values of the bound names that satisfy the predicate, or for `∀` falsify it.
    fn constraints(&mut self, term: &Term, binding: &Binding) -> Arc<Constraints> {
        let constraints = self.problems.entry(term.clone()).or_insert_with(|| {
            let wanted = match binding.binder {
                Binder::ForAll => binding.predicate.negated(),
                _ => binding.predicate.clone(),
            };
            Arc::new(Constraints::new(&binding.vars, &[wanted]))
        });
        constraints.clone()
    }

    pub(super) fn quantified(&mut self, term: &Term, binding: &Binding) -> Answer<bool> {
        let constraints = self.constraints(term, binding);
        let breadth = if binding.vars.len() == 1 { 32 } else { 8 };
        let effort = Effort { breadth, ..Effort::default() };
        // A witness does not settle the matter while another value could be undefined.
        let may_be_undefined = constraints.is_partial() && !self.known_defined;
        let mut found = false;
        let coverage = self.search(&constraints, &effort, may_be_undefined, &mut |_| {
            found = true;
            if may_be_undefined { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if coverage.undefined {
            return Err(Undefined);
        }
        if !found && !coverage.complete {
            return self.holds_by_definition(term);
        }
        if may_be_undefined {
            self.confirm_defined(term, coverage)?;
        }
        Ok(found == (binding.binder == Binder::Exists))
    }

    /// `∀x·P ⇒ f(x) = E` over infinitely many `x`, when `f` is the very lambda that it describes.
    fn holds_by_definition(&mut self, term: &Term) -> Answer<bool> {
        let (function, graph) = as_function_definition(term).ok_or(Unknown)?;
        let (function, graph) =
            self.value(function).ok().zip(self.value(&graph).ok()).ok_or(Unknown)?;
        suffices(every([self.equal(&function, &graph), self.is_function(&graph)]))
    }

    /// Unless a search has met every value at which the term could be undefined, evaluates its
    /// well-definedness condition.
    fn confirm_defined(&mut self, term: &Term, coverage: Coverage) -> Answer<()> {
        if self.known_defined
            || (coverage.complete && !coverage.looked_ahead)
            || !term.may_be_undefined()
        {
            return Ok(());
        }
        let condition = well_definedness(term);
        self.scoped(|this| {
            this.known_defined = true;
            if this.truth(&condition).or(Err(Unknown))? { Ok(()) } else { Err(Undefined) }
        })
    }

    pub(super) fn comprehension(&mut self, term: &Term, binding: &Binding) -> Answer<Value> {
        let effort = Effort { breadth: 0, ..Effort::default() };
        let (results, coverage) = self.results(term, binding, &effort, self.max_elements)?;
        self.confirm_defined(term, coverage)?;
        match (binding.binder, coverage.complete) {
            (Binder::Set, true) => self.set_of(results),
            (Binder::Set, false) => self.by_set_algebra(binding).or_else(|_| self.closure(term)),
            (Binder::Union, true) => self.union_of(&results),
            (_, true) => self.intersection_of(&results),
            (_, false) => Err(Unknown),
        }
    }

    /// The values of the expression, for at most `limit` values of the bound names.
    fn results(
        &mut self,
        term: &Term,
        binding: &Binding,
        effort: &Effort,
        limit: usize,
    ) -> Answer<(Vec<Value>, Coverage)> {
        let expression = binding.expression.as_ref().ok_or(Unknown)?;
        let constraints = self.constraints(term, binding);
        let (mut results, mut failure) = (Vec::new(), None);
        let coverage = self.search(&constraints, effort, !self.known_defined, &mut |this| {
            match this.value(expression) {
                Ok(_) if results.len() == limit => return ControlFlow::Break(()),
                Ok(result) => results.push(result),
                Err(undecided) => failure = Some(undecided),
            }
            if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if coverage.undefined || failure == Some(Undefined) {
            return Err(Undefined);
        }
        Ok((results, coverage))
    }

    /// `{x ∣ x ∈ S ∧ x > n}` and the like, as an intersection.
    fn by_set_algebra(&mut self, binding: &Binding) -> Answer<Value> {
        let var = match (&binding.vars[..], binding.expression.as_ref().and_then(Term::as_var)) {
            ([var], Some(result)) if var == result => var,
            _ => return Err(Unknown),
        };
        let mut set = self.universe(&var.ty)?;
        for conjunct in binding.predicate.conjuncts() {
            let Some((op, [left, right])) = conjunct.as_op() else { return Err(Unknown) };
            if left.as_var() != Some(var) || right.mentions(&var.name) {
                return Err(Unknown);
            }
            set = match (op, self.value(right)?) {
                (Op::In, allowed) => self.combine(Op::Inter, &allowed, &set)?,
                (Op::NotIn, excluded) => self.combine(Op::Minus, &set, &excluded)?,
                (_, Value::Int(bound)) => {
                    let allowed = Ranges::satisfying(op, bound).ok_or(Unknown)?;
                    self.combine(Op::Inter, &set, &Value::ranges(allowed))?
                }
                _ => return Err(Unknown),
            };
        }
        Ok(set)
    }

    fn closure(&mut self, term: &Term) -> Answer<Value> {
        let captured =
            term.free_vars().into_iter().map(|var| Ok((var.clone(), self.lookup(&var.name)?)));
        let captured = captured.collect::<Answer<_>>()?;
        Value::symbolic(Shape::Comprehension(Closure { term: term.clone(), captured }))
    }

    /// `id`, `prj1`, `prj2`, `succ` or `pred`, as a lambda.
    pub(super) fn builtin_function(&mut self, op: Op, ty: &Type) -> Answer<Value> {
        let (source, _) = ty.as_relation().ok_or(Unknown)?;
        let (vars, pattern) = match (op, source.as_pair()) {
            (Op::Prj1 | Op::Prj2, Some((left, right))) => {
                let (x, y) = (Var::new("x", left.clone()), Var::new("y", right.clone()));
                let pattern = Term::binary(Op::Maplet, x.term(), y.term());
                (vec![x, y], pattern)
            }
            _ => {
                let x = Var::new("x", source.clone());
                (vec![x.clone()], x.term())
            }
        };
        let body = match (op, &vars[..]) {
            (Op::Id | Op::Prj1, [x, ..]) | (Op::Prj2, [_, x]) => x.term(),
            (Op::Succ, [x]) => Term::binary(Op::Add, x.term(), Term::int(1)),
            (Op::Pred, [x]) => Term::binary(Op::Sub, x.term(), Term::int(1)),
            _ => return Err(Unknown),
        };
        let expression = Some(Term::binary(Op::Maplet, pattern, body));
        self.value(&Term::bind(Binding {
            binder: Binder::Set,
            vars,
            predicate: Term::top(),
            expression,
        }))
    }

    fn within<T>(
        &mut self,
        closure: &Closure,
        extra: Option<(&Var, &Value)>,
        work: impl FnOnce(&mut Self) -> Answer<T>,
    ) -> Answer<T> {
        self.spend(16)?;
        self.scoped(|this| {
            let captured = closure.captured.iter().map(|(var, value)| (var, value));
            captured.chain(extra).for_each(|(var, value)| this.bind(&var.name, value.clone()));
            this.known_defined = true;
            work(this)
        })
    }

    /// Whether some value of the bound names makes `expression op operand` true.
    fn closure_has(&mut self, closure: &Closure, op: Op, operand: &Value) -> Answer<bool> {
        let (_, expression) = closure.binding()?;
        let hole = closure.hole(if op == Op::Eq { expression.ty() } else { closure.term.ty() });
        let condition = Term::binary(op, expression.clone(), hole.term());
        let question = closure.narrowed(Binder::Exists, condition, None)?;
        self.within(closure, Some((&hole, operand)), |this| this.truth(&question))
    }

    pub(super) fn closure_contains(&mut self, closure: &Closure, member: &Value) -> Answer<bool> {
        self.closure_has(closure, Op::Eq, member)
    }

    pub(super) fn closure_within(&mut self, closure: &Closure, set: &Value) -> Answer<bool> {
        self.closure_has(closure, Op::NotIn, set).map(|outside| !outside)
    }

    /// Whether `set ⊆ closure`, when the closure's expression only lists its bound names.
    pub(super) fn closure_covers(&mut self, closure: &Closure, set: &Value) -> Answer<bool> {
        let (binding, pattern) = closure.binding()?;
        let expression = Some(Term::binary(Op::Maplet, pattern.clone(), Term::int(0)));
        Binding { expression, ..binding.clone() }.as_lambda().ok_or(Unknown)?;
        let hole = closure.hole(closure.term.ty());
        let premise = Term::binary(Op::In, pattern.clone(), hole.term());
        let follows =
            |part: &Term| Term::forall(&binding.vars, Term::implies(premise.clone(), part.clone()));
        let question = Term::and(binding.predicate.conjuncts().into_iter().map(follows));
        self.within(closure, Some((&hole, set)), |this| this.truth(&question))
    }

    /// `None` unless it is a lambda.
    pub(super) fn apply_lambda(
        &mut self,
        closure: &Closure,
        argument: &Value,
    ) -> Option<Answer<Value>> {
        let binding = closure.term.as_binding()?;
        let (pattern, body) = binding.as_lambda()?;
        Some(self.within(closure, None, |this| {
            this.bind_pattern(pattern, argument)?;
            if this.truth(&binding.predicate)? { this.value(body) } else { Err(Undefined) }
        }))
    }

    fn bind_pattern(&mut self, pattern: &Term, value: &Value) -> Answer<()> {
        match (pattern.as_var(), pattern.as_op(), value.as_pair()) {
            (Some(var), ..) => self.bind(&var.name, value.clone()),
            (_, Some((_, [left, right])), Some(pair)) => {
                self.bind_pattern(left, pair.0)?;
                self.bind_pattern(right, pair.1)?;
            }
            _ => return Err(Unknown),
        }
        Ok(())
    }

    pub(super) fn closure_image(&mut self, closure: &Closure, point: &Value) -> Answer<Value> {
        let (left, right) = closure.sides().ok_or(Unknown)?;
        let hole = closure.hole(left.ty());
        let condition = Term::binary(Op::Eq, left.clone(), hole.term());
        let image = closure.narrowed(Binder::Set, condition, Some(right.clone()))?;
        self.within(closure, Some((&hole, point)), |this| this.value(&image))
    }

    pub(super) fn closure_domain(&mut self, closure: &Closure) -> Answer<Value> {
        let (left, _) = closure.sides().ok_or(Unknown)?;
        let domain = closure.narrowed(Binder::Set, Term::top(), Some(left.clone()))?;
        self.within(closure, None, |this| this.value(&domain))
    }

    pub(super) fn closure_inverse(&mut self, closure: &Closure) -> Answer<Value> {
        let (left, right) = closure.sides().ok_or(Unknown)?;
        let swapped = Term::binary(Op::Maplet, right.clone(), left.clone());
        let inverse = closure.narrowed(Binder::Set, Term::top(), Some(swapped))?;
        self.within(closure, None, |this| this.closure(&inverse))
    }

    /// The pairs whose left or right side is, or is not, in a set.
    pub(super) fn closure_restricted(
        &mut self,
        closure: &Closure,
        on_domain: bool,
        inside: bool,
        set: &Value,
    ) -> Answer<Value> {
        let (left, right) = closure.sides().ok_or(Unknown)?;
        let side = if on_domain { left } else { right };
        let hole = closure.hole(&Type::set(side.ty().clone()));
        let condition =
            Term::binary(if inside { Op::In } else { Op::NotIn }, side.clone(), hole.term());
        let part = closure.narrowed(Binder::Set, condition, Some(closure.binding()?.1.clone()))?;
        self.within(closure, Some((&hole, set)), |this| this.value(&part))
    }

    pub(super) fn sample_closure(&mut self, closure: &Closure, limit: usize) -> Answer<Sample> {
        let (binding, _) = closure.binding()?;
        let breadth = limit.saturating_mul(4);
        let effort = Effort { breadth, exhaustive: breadth, ..Effort::default() };
        let (members, coverage) = self
            .within(closure, None, |this| this.results(&closure.term, binding, &effort, limit))?;
        Ok(Sample { members, complete: coverage.complete })
    }
}
