//! Builds quantified predicates with as few bound names as possible.

use eventb_logic::{Binder, Op, Substitution, Term, Var};

use super::cover::Row;
use super::lower::Lowering;
use crate::terms::{and, at_most, binary, mentions_any, not, or};

/// The largest value that replaces a bound name.
const MAX_VALUE: usize = 300;
/// The most nodes that distributing a quantifier over a disjunction may copy.
const MAX_COPIED: usize = 20_000;
const MAX_SPLITS: u32 = 4;
/// The most comparisons that replace a bound integer.
const MAX_COMPARISONS: usize = 9;

/// The connectives as a quantifier sees them. Names here are those for `∃`; `∀` is its dual.
#[derive(Clone, Copy)]
struct View(Binder);

impl View {
    fn is_existential(self) -> bool {
        self.0 == Binder::Exists
    }

    fn operands(term: &Term, op: Op) -> &[Term] {
        match term.as_op() {
            Some((own, args)) if own == op => args,
            _ => std::slice::from_ref(term),
        }
    }

    fn conjuncts(self, term: &Term) -> &[Term] {
        View::operands(term, if self.is_existential() { Op::And } else { Op::Or })
    }

    fn disjuncts(self, term: &Term) -> &[Term] {
        View::operands(term, if self.is_existential() { Op::Or } else { Op::And })
    }

    fn and(self, parts: impl IntoIterator<Item = Term>) -> Term {
        if self.is_existential() { and(parts) } else { or(parts) }
    }

    fn or(self, parts: impl IntoIterator<Item = Term>) -> Term {
        if self.is_existential() { or(parts) } else { and(parts) }
    }

    /// The sides of the equation that `conjunct` is, both ways round.
    fn equation(self, conjunct: &Term) -> Option<[(&Term, &Term); 2]> {
        let equation = match conjunct.as_op()? {
            (Op::Not, [inner]) if !self.is_existential() => inner,
            _ if self.is_existential() => conjunct,
            _ => return None,
        };
        let (Op::Eq, [left, right]) = equation.as_op()? else { return None };
        Some([(left, right), (right, left)])
    }

    /// The sides of `cons(x, y) = value`, which gives some of `vars` the fields of the value.
    fn destructuring<'t>(self, conjunct: &'t Term, vars: &[Var]) -> Option<(&'t Term, &'t Term)> {
        self.equation(conjunct)?.into_iter().find(|(pattern, value)| {
            pattern.as_constructed().is_some()
                && mentions_any(pattern, vars)
                && !mentions_any(value, vars)
        })
    }

    /// The one of `vars` that `conjunct` gives a value, and that value.
    fn definition<'t>(self, conjunct: &'t Term, vars: &[Var]) -> Option<(&'t Var, Term)> {
        let mut sides = self.equation(conjunct)?;
        sides.sort_by_key(|(name, _)| name.as_var().is_none());
        sides.into_iter().find_map(|(name, value)| {
            let (name, value) = match name.as_op() {
                Some((Op::Add, [name, offset])) => (name, binary(Op::Sub, value, offset)),
                Some((Op::Sub, [name, offset])) => (name, binary(Op::Add, value, offset)),
                _ => (name, value.clone()),
            };
            let var = name.as_var().filter(|var| vars.contains(var))?;
            (value.size() <= MAX_VALUE && !value.mentions(&var.name)).then_some((var, value))
        })
    }

    /// `conjuncts` without `var`, if they only put it between bounds: there is such an integer
    /// exactly if no lower bound is above an upper one.
    fn eliminate(self, var: &Var, conjuncts: &[Term]) -> Option<Term> {
        let as_seen = |term: &Term| if self.is_existential() { term.clone() } else { not(term) };
        let (mut lows, mut highs, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for conjunct in conjuncts {
            if !conjunct.mentions(&var.name) {
                rest.push(conjunct.clone());
                continue;
            }
            let (low, gap, high) = comparison(conjunct, self.is_existential())?;
            match (low.as_var() == Some(var), high.as_var() == Some(var)) {
                (true, _) if !high.mentions(&var.name) => highs.push((high, gap)),
                (_, true) if !low.mentions(&var.name) => lows.push((low, gap)),
                _ => return None,
            }
        }
        if lows.len() * highs.len() > MAX_COMPARISONS {
            return None;
        }
        for (low, above) in &lows {
            rest.extend(highs.iter().map(|(high, below)| match above + below {
                0 => as_seen(&at_most(low, high)),
                gap => as_seen(&at_most(&binary(Op::Add, low, &Term::int(gap)), high)),
            }));
        }
        Some(self.and(rest))
    }

    /// Whether some way of satisfying `term` gives one of `vars` a value.
    fn may_define(self, term: &Term, vars: &[Var]) -> bool {
        match term.as_op() {
            Some((Op::And | Op::Or, parts)) => parts.iter().any(|part| self.may_define(part, vars)),
            _ => self.definition(term, vars).is_some() || self.destructuring(term, vars).is_some(),
        }
    }
}

/// `(a, gap, b)` such that `literal` has the given truth exactly if `a + gap ≤ b`.
fn comparison(literal: &Term, truth: bool) -> Option<(&Term, u8, &Term)> {
    match (literal.as_op()?, truth) {
        ((Op::Not, [inner]), _) => comparison(inner, !truth),
        ((Op::Le, [a, b]), true) | ((Op::Lt, [b, a]), false) => Some((a, 0, b)),
        ((Op::Lt, [a, b]), true) | ((Op::Le, [b, a]), false) => Some((a, 1, b)),
        _ => None,
    }
}

impl Lowering<'_> {
    /// Quantifies a lowered predicate.
    pub(super) fn close(&mut self, binder: Binder, mut vars: Vec<Var>, body: Term) -> Term {
        vars.retain(|var| body.mentions(&var.name));
        if vars.is_empty() || !self.step() {
            return body;
        }
        let view = View(binder);
        if let branches @ [_, _, ..] = view.disjuncts(&body) {
            return view
                .or(branches.iter().map(|part| self.close(binder, vars.clone(), part.clone())));
        }
        let parts = view.conjuncts(&body);
        if let Some((var, value)) = parts.iter().find_map(|part| view.definition(part, &vars)) {
            let substitution = Substitution::from_iter([(var.name.clone(), value)]);
            let rest = view.and(parts.iter().map(|part| match part.mentions(&var.name) {
                true => self.predicate(&substitution.apply(part)),
                false => part.clone(),
            }));
            return self.close(binder, vars, rest);
        }
        for (index, part) in parts.iter().enumerate() {
            let sides = view.destructuring(part, &vars);
            if let Some(fields) =
                sides.and_then(|(pattern, value)| self.equal_fields(pattern, value))
            {
                let mut parts = parts.to_vec();
                parts[index] = if view.is_existential() { fields } else { not(&fields) };
                return self.close(binder, vars, view.and(parts));
            }
        }
        let (inner, outer): (Vec<Term>, Vec<Term>) =
            parts.iter().cloned().partition(|part| vars.iter().any(|var| part.mentions(&var.name)));
        let closed = if outer.is_empty() {
            self.close_conjuncts(view, vars, inner)
        } else {
            self.close(binder, vars, view.and(inner))
        };
        view.and(outer.into_iter().chain([closed]))
    }

    /// Each of `parts` mentions one of `vars`, and none defines one outright.
    fn close_conjuncts(&mut self, view: View, mut vars: Vec<Var>, mut parts: Vec<Term>) -> Term {
        if let Some(rest) = vars.iter().find_map(|var| {
            view.eliminate(var, &parts)
                .filter(|_| parts.iter().any(|part| part.mentions(&var.name)))
        }) {
            return self.close(view.0, vars, rest);
        }
        let is_unused = |var: &Var| !parts.iter().any(|part| part.mentions(&var.name));
        let nested = parts.iter().enumerate().find_map(|(index, part)| {
            let binding = part.as_binding().filter(|binding| binding.binder == view.0)?;
            binding.vars.iter().all(is_unused).then(|| (index, binding.clone()))
        });
        if let Some((index, binding)) = nested {
            vars.extend(binding.vars);
            parts[index] = binding.predicate;
            return self.close(view.0, vars, view.and(parts));
        }
        if let Some(index) = self.worth_splitting(view, &vars, &parts) {
            let split = parts.remove(index);
            self.splits += 1;
            let branches = view.or(view.disjuncts(&split).iter().map(|branch| {
                let body = view.and([branch].into_iter().chain(&parts).cloned());
                self.close(view.0, vars.clone(), body)
            }));
            self.splits -= 1;
            return branches;
        }
        let body = view.and(parts);
        if let Some((var, values)) = self.worth_expanding(&vars, &body) {
            return view.or(values.into_iter().map(|value| {
                let instance =
                    Substitution::from_iter([(var.name.clone(), value.value)]).apply(&body);
                let instance = self.predicate(&instance);
                self.close(view.0, vars.clone(), instance)
            }));
        }
        if view.is_existential() { Term::exists(&vars, body) } else { Term::forall(&vars, body) }
    }

    /// In the search for a model, a name with few enough values to write each one out.
    fn worth_expanding(&mut self, vars: &[Var], body: &Term) -> Option<(Var, Vec<Row>)> {
        self.bounds?;
        let finite = vars
            .iter()
            .filter_map(|var| Some((var.clone(), self.cover(&Term::universe(&var.ty))?)));
        let mut finite: Vec<(Var, Vec<Row>)> = finite.collect();
        let copies =
            finite.iter().fold(1, |copies: usize, (_, values)| copies.saturating_mul(values.len()));
        finite.pop().filter(|_| body.size() <= MAX_COPIED / copies.max(1))
    }

    /// A disjunction among `parts` whose branches give bound names their values.
    fn worth_splitting(&self, view: View, vars: &[Var], parts: &[Term]) -> Option<usize> {
        (0..parts.len()).filter(|_| self.splits < MAX_SPLITS).find(|&index| {
            let copies = view.disjuncts(&parts[index]).len();
            let allowance = MAX_COPIED / copies / parts.len();
            copies > 1
                && view.may_define(&parts[index], vars)
                && (0..parts.len()).all(|other| other == index || parts[other].size() <= allowance)
        })
    }
}
