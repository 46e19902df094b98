//! A fixed order in which to give names values and test the conjuncts of a predicate.
//!
//! A conjunct has to be defined wherever those before it hold. So while one that may be undefined
//! has not been read, no later one rules out any value. The others may wait, or be read early.

use std::ops::ControlFlow::{self, Continue};
use std::ops::Range;

use eventb_logic::{Op, Term, Var};

use super::store::{Pairing, Store};
use super::{Code, Compiler, Span, Word};

pub struct Plan {
    /// Those of its names.
    pub(super) slots: Range<usize>,
    steps: Vec<Step>,
}

enum Step {
    Test(Code<bool>),
    Equate(Pattern, Code<Word>),
    Among(Pattern, Code<Span>),
}

/// No two values that fit it give the same values to its names.
enum Pattern {
    Bind(usize),
    Is(Code<Word>),
    Pair(Pairing, Box<[Pattern; 2]>),
}

type Visit<'v> = dyn FnMut(&mut Store) -> Option<ControlFlow<()>> + 'v;

impl Plan {
    /// Visits each solution once. `None` if there may be others, or some conjunct may be undefined.
    pub(super) fn run(&self, store: &mut Store, visit: &mut Visit) -> Option<ControlFlow<()>> {
        run(&self.steps, store, visit)
    }
}

fn run(mut steps: &[Step], store: &mut Store, visit: &mut Visit) -> Option<ControlFlow<()>> {
    while let [step, rest @ ..] = steps {
        store.spend(0)?;
        let goes_on = match step {
            Step::Test(test) => test(store)?,
            Step::Equate(pattern, value) => value(store).and_then(|it| pattern.fits(store, it))?,
            Step::Among(pattern, set) => {
                let (set, in_use) = (set(store)?, store.passing.len());
                store.spend(store.members(set).len())?;
                for at in 0..store.members(set).len() {
                    let member = store.members(set)[at];
                    if pattern.fits(store, member)? && run(rest, store, visit)?.is_break() {
                        return Some(ControlFlow::Break(()));
                    }
                    store.passing.truncate(in_use);
                }
                false
            }
        };
        if !goes_on {
            return Some(Continue(()));
        }
        steps = rest;
    }
    visit(store)
}

impl Pattern {
    fn fits(&self, store: &mut Store, value: Word) -> Option<bool> {
        Some(match self {
            Pattern::Bind(slot) => {
                store.slots[*slot] = value;
                true
            }
            Pattern::Is(own) => own(store)? == value,
            Pattern::Pair(pairing, parts) => {
                parts[0].fits(store, pairing.left(value))?
                    && parts[1].fits(store, pairing.right(value))?
            }
        })
    }
}

fn mentions_any(term: &Term, vars: &[Var]) -> bool {
    vars.iter().any(|var| term.mentions(&var.name))
}

impl Compiler<'_> {
    /// `None` unless each name is confined to few values.
    pub fn plan(&mut self, vars: &[Var], predicate: &Term) -> Option<Plan> {
        self.plan_with(vars, predicate, |_| Some(())).map(|both| both.0)
    }

    /// Also compiles something that is to be run for each solution.
    pub(super) fn plan_with<T>(
        &mut self,
        vars: &[Var],
        predicate: &Term,
        within: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<(Plan, T)> {
        let (depth, first) = (self.scope.len(), self.store.slots.len());
        vars.iter().for_each(|var| self.declare(var));
        let plan = |steps| Plan { slots: first..first + vars.len(), steps };
        let both = self.steps(vars.to_vec(), predicate).map(plan).zip(within(self));
        self.scope.truncate(depth);
        both
    }

    fn steps(&mut self, mut unbound: Vec<Var>, predicate: &Term) -> Option<Vec<Step>> {
        let (mut conjuncts, mut steps) = (Vec::new(), Vec::new());
        predicate.split(true, &mut conjuncts);
        // Among those that wait, only the last may be undefined.
        let mut waiting: Vec<Term> = Vec::new();
        for conjunct in conjuncts.into_iter().map(Some).chain([None]) {
            let is_end = conjunct.is_none();
            waiting.extend(conjunct);
            loop {
                for ready in waiting.extract_if(.., |own| !mentions_any(own, &unbound)) {
                    steps.push(Step::Test(self.truth(&ready)?));
                }
                let barrier = waiting.last().filter(|last| last.may_be_undefined());
                let is_needed = |var: &&Var| barrier.map_or(is_end, |it| it.mentions(&var.name));
                let Some(needed) = unbound.iter().find(is_needed).cloned() else { break };
                steps.push(self.generator(&mut waiting, &mut unbound, &needed)?);
            }
        }
        Some(steps)
    }

    /// Takes the conjunct that is likely to give the fewest values, or else all values of `needed`.
    fn generator(
        &mut self,
        waiting: &mut Vec<Term>,
        unbound: &mut Vec<Var>,
        needed: &Var,
    ) -> Option<Step> {
        let mut sources = Vec::new();
        for (at, conjunct) in waiting.iter().enumerate() {
            let mut add = |op: Op, pattern: &Term, source: Term| {
                let rank = (op != Op::Eq, source.is_type_expression(), self.is_constant(&source));
                sources.push((rank, Some(at), op, pattern.clone(), source));
            };
            match conjunct.as_op() {
                Some((Op::Eq, [a, b])) => {
                    add(Op::Eq, a, b.clone());
                    add(Op::Eq, b, a.clone());
                }
                Some((Op::In, [a, b])) => add(Op::In, a, b.clone()),
                Some((Op::SubsetEq, [a, b])) => add(Op::In, a, Term::unary(Op::Pow, b.clone())),
                _ => {}
            }
        }
        sources.retain(|(.., source)| !mentions_any(source, unbound));
        sources.sort_by_key(|source| source.0);
        sources.push((Default::default(), None, Op::In, needed.term(), Term::universe(&needed.ty)));
        sources.into_iter().find_map(|(_, at, op, pattern, source)| {
            let mut still_unbound = unbound.clone();
            let pattern = self.pattern(&pattern, &mut still_unbound)?;
            let step = match op {
                Op::Eq => Step::Equate(pattern, self.word(&source)?),
                _ => Step::Among(pattern, self.set(&source)?),
            };
            *unbound = still_unbound;
            at.into_iter().for_each(|at| drop(waiting.remove(at)));
            Some(step)
        })
    }

    /// An empty set reads no part of a pattern, so none may be undefined.
    fn pattern(&mut self, term: &Term, unbound: &mut Vec<Var>) -> Option<Pattern> {
        if !mentions_any(term, unbound) {
            return self.word(term).filter(|_| !term.may_be_undefined()).map(Pattern::Is);
        } else if let Some(var) = term.as_var() {
            unbound.retain(|own| own.name != var.name);
            return self.slot(&var.name).map(Pattern::Bind);
        }
        let (Op::Maplet, [left, right]) = term.as_op()? else { return None };
        let parts = [self.pattern(left, unbound)?, self.pattern(right, unbound)?];
        Some(Pattern::Pair(Pairing::of(term.ty())?, Box::new(parts)))
    }
}
