//! The values that bound names take: those that their conditions list, or else all in the scope.

use eventb_logic::{Binder, Binding, Op, Term, Var};

use super::circuit::Bit;
use super::ground::Grounder;
use super::values::{Row, Symbol};
use crate::terms::unary;

/// Is called with the names bound, and the condition under which these values count.
type Visit<'v, 'a> = dyn FnMut(&mut Grounder<'a>, Bit) -> Option<()> + 'v;

/// Whether a value for `term` fixes those of the `open` names in it.
fn is_pattern(term: &Term, open: &[&Var]) -> bool {
    term.as_var().is_some()
        || !is_open(term, open)
        || term.is(Op::Maplet) && term.children().all(|half| is_pattern(half, open))
}

fn is_open(term: &Term, open: &[&Var]) -> bool {
    open.iter().any(|var| term.mentions(&var.name))
}

impl<'a> Grounder<'a> {
    pub(super) fn with<T>(
        &mut self,
        vars: &[Var],
        values: &[Symbol],
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scoped(|this| {
            this.bound.extend(vars.iter().map(|var| var.name.clone()).zip(values.iter().copied()));
            work(this)
        })
    }

    /// For a term from outside all binders.
    pub(super) fn unbound<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let bound = std::mem::take(&mut self.bound);
        let result = work(self);
        self.bound = bound;
        result
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.bound.len();
        let result = work(self);
        self.bound.truncate(depth);
        result
    }

    pub(super) fn quantified(&mut self, binding: &Binding) -> Option<Bit> {
        let (mut conditions, mut denied) = (Vec::new(), None);
        if binding.binder == Binder::ForAll {
            let mut conclusion = &binding.predicate;
            while let Some((Op::Implies, [premise, rest])) = conclusion.as_op() {
                conditions.extend(premise.conjuncts());
                conclusion = rest;
            }
            denied = Some(conclusion);
        } else {
            conditions = binding.predicate.conjuncts();
        }
        let (open, mut witnesses) = (Vec::from_iter(&binding.vars), Vec::new());
        self.cases(&open, &conditions, Bit::TRUE, &mut |this, counts| {
            let holds = denied.map_or(Some(Bit::FALSE), |conclusion| this.truth(conclusion))?;
            witnesses.push(this.values.circuit.all([counts, !holds]));
            Some(())
        })?;
        let has_witness = self.values.circuit.any(witnesses);
        Some(if denied.is_some() { !has_witness } else { has_witness })
    }

    /// The values of a binding's expression.
    pub(super) fn results(&mut self, binding: &Binding) -> Option<Vec<Row>> {
        let (expression, mut rows) = (binding.expression.as_ref()?, Vec::new());
        let (open, conditions) = (Vec::from_iter(&binding.vars), binding.predicate.conjuncts());
        self.cases(&open, &conditions, Bit::TRUE, &mut |this, counts| {
            this.value(expression).map(|value| rows.push((value, counts)))
        })?;
        Some(rows)
    }

    /// `None` unless it is a comprehension whose members tell the values of its names.
    pub(super) fn in_comprehension(&mut self, member: Symbol, set: &Term) -> Option<Bit> {
        let binding = set.as_binding().filter(|binding| binding.binder == Binder::Set)?;
        let (open, mut ways) = (Vec::from_iter(&binding.vars), Vec::new());
        let pattern = binding.expression.as_ref().filter(|it| is_pattern(it, &open))?;
        let (rows, conditions) = ([(member, Bit::TRUE)], binding.predicate.conjuncts());
        self.matches(pattern, &rows, &open, &conditions, Bit::TRUE, &mut |_, counts| {
            ways.push(counts);
            Some(())
        })?;
        Some(self.values.circuit.any(ways))
    }

    /// `None` unless it is a lambda.
    pub(super) fn apply_lambda(&mut self, function: &Term, argument: Symbol) -> Option<Symbol> {
        let binding = function.as_binding()?;
        let (pattern, body) = binding.as_lambda()?;
        self.scoped(|this| {
            this.bind(pattern, argument, &mut Vec::from_iter(&binding.vars))?;
            this.value(body)
        })
    }

    fn cases(
        &mut self,
        open: &[&Var],
        conditions: &[&Term],
        mut counts: Bit,
        visit: &mut Visit<'_, 'a>,
    ) -> Option<()> {
        self.step()?;
        let mut waiting = Vec::new();
        for &condition in conditions {
            if is_open(condition, open) {
                waiting.push(condition);
            } else if counts != Bit::FALSE {
                let holds = self.truth(condition)?;
                counts = self.values.circuit.all([counts, holds]);
            }
        }
        if counts == Bit::FALSE {
            return Some(());
        }
        let Some(first) = open.first() else { return visit(self, counts) };
        for op in [Op::Eq, Op::In] {
            for index in 0..waiting.len() {
                if let Some((pattern, rows)) = self.listed_by(waiting[index], op, open) {
                    waiting.remove(index);
                    return self.matches(pattern, &rows, open, &waiting, counts, visit);
                }
            }
        }
        let rows = self.range_of(first, open, &waiting)?;
        self.matches(&first.term(), &rows, open, &waiting, counts, visit)
    }

    /// The pattern in `pattern = E` or `pattern ∈ S`, and the values that it may have.
    fn listed_by<'t>(
        &mut self,
        condition: &'t Term,
        op: Op,
        open: &[&Var],
    ) -> Option<(&'t Term, Vec<Row>)> {
        let (_, [left, right]) = condition.as_op().filter(|own| own.0 == op)? else { return None };
        let is_turned = op == Op::Eq && is_open(right, open);
        let (pattern, source) = if is_turned { (right, left) } else { (left, right) };
        (is_pattern(pattern, open) && !is_open(source, open)).then_some(())?;
        let rows = match op {
            Op::Eq => vec![(self.value(source)?, Bit::TRUE)],
            _ => self.listing(source)?.to_vec(),
        };
        Some((pattern, rows))
    }

    /// Of too many values, the solver picks one. That is right for a witness, and asks too little of
    /// a claim about all values.
    fn range_of(&mut self, var: &Var, open: &[&Var], conditions: &[&Term]) -> Option<Vec<Row>> {
        let space = conditions.iter().find_map(|condition| match condition.as_op()? {
            (_, [name, whole]) if name.as_var() != Some(var) || is_open(whole, open) => None,
            (Op::SubsetEq | Op::Subset, [_, whole]) => Some(unary(Op::Pow, whole)),
            (Op::In, [_, space]) => Some(space.clone()),
            _ => None,
        });
        let space = space.unwrap_or_else(|| Term::universe(&var.ty));
        let all = self.listing(&space).map(|rows| rows.to_vec());
        all.or_else(|| Some(vec![(self.any_value(&var.ty, Some(&space))?, Bit::TRUE)]))
    }

    /// Goes on from each of `rows` as the value of `pattern`.
    fn matches(
        &mut self,
        pattern: &Term,
        rows: &[Row],
        open: &[&Var],
        conditions: &[&Term],
        counts: Bit,
        visit: &mut Visit<'_, 'a>,
    ) -> Option<()> {
        rows.iter().try_for_each(|&(value, bit)| {
            self.scoped(|this| {
                let mut open = open.to_vec();
                let fits = this.bind(pattern, value, &mut open)?;
                let counts = this.values.circuit.all([counts, bit, fits]);
                this.cases(&open, conditions, counts, visit)
            })
        })
    }

    /// Binds the `open` names of a pattern, and tells whether its other parts fit the value.
    fn bind(&mut self, pattern: &Term, value: Symbol, open: &mut Vec<&Var>) -> Option<Bit> {
        if let Some(index) = open.iter().position(|var| pattern.as_var() == Some(var)) {
            self.bound.push((open.remove(index).name.clone(), value));
            return Some(Bit::TRUE);
        } else if let Some((Op::Maplet, [a, b])) = pattern.as_op() {
            let (left, right) = self.values.halves(value);
            let halves = [self.bind(a, left, open)?, self.bind(b, right, open)?];
            return Some(self.values.circuit.all(halves));
        }
        self.value(pattern).map(|own| self.values.equal(own, value))
    }
}
