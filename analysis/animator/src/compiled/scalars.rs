//! Predicates, and expressions whose values are wanted as words.

use std::ops::ControlFlow::{Break, Continue};

use eventb_logic::{Binder, Binding, Op, Term, holds};

use super::store::{Pairing, Store, as_int, bits, of_int};
use super::{Code, Compiler, Word};

/// Whether a value is in some set.
type Membership = Box<dyn Fn(&mut Store, Word) -> Option<bool> + Send + Sync>;

impl Compiler<'_> {
    pub(super) fn truth(&mut self, term: &Term) -> Option<Code<bool>> {
        if term.is_modal() {
            return None;
        } else if self.is_constant(term) {
            let truth = holds(term, self.store.instance).ok();
            return Some(Box::new(move |_| truth));
        }
        let own = match term.as_binding() {
            Some(binding) => self.quantified(binding, term.may_be_undefined()),
            None => term.as_op().and_then(|(op, args)| self.relation(term, op, args)),
        };
        own.or_else(|| {
            let word = self.delegated(term)?;
            Some(Box::new(move |store| Some(word(store)? != 0)))
        })
    }

    fn quantified(&mut self, binding: &Binding, may_be_undefined: bool) -> Option<Code<bool>> {
        let (exists, body) = (binding.binder == Binder::Exists, &binding.predicate);
        let plan = self.plan(&binding.vars, &if exists { body.clone() } else { body.negated() })?;
        // A witness does not settle the matter while another value could be undefined.
        let after_witness = if may_be_undefined { Continue(()) } else { Break(()) };
        Some(Box::new(move |store| {
            let mut is_found = false;
            _ = plan.run(store, &mut |_| {
                is_found = true;
                Some(after_witness)
            })?;
            Some(is_found == exists)
        }))
    }

    fn relation(&mut self, term: &Term, op: Op, args: &[Term]) -> Option<Code<bool>> {
        let mut negation = |positive: &Term| -> Option<Code<bool>> {
            let positive = self.truth(positive)?;
            Some(Box::new(move |store| Some(!positive(store)?)))
        };
        Some(match (op, args) {
            (Op::Not, [inner]) => negation(inner)?,
            (Op::Ne | Op::NotIn | Op::NotSubset | Op::NotSubsetEq, _) => negation(&term.negated())?,
            (Op::And | Op::Or, _) => {
                let parts: Vec<_> = args.iter().map(|it| self.truth(it)).collect::<Option<_>>()?;
                let decisive = op == Op::Or;
                Box::new(move |store| {
                    store.spend(parts.len())?;
                    let mut truths = parts.iter().map(|part| part(store));
                    truths.find(|truth| *truth != Some(!decisive)).unwrap_or(Some(!decisive))
                })
            }
            (Op::Implies | Op::Equiv, [a, b]) => {
                let (a, b) = (self.truth(a)?, self.truth(b)?);
                match op {
                    Op::Implies => Box::new(move |store| Some(!a(store)? || b(store)?)),
                    _ => Box::new(move |store| Some(a(store)? == b(store)?)),
                }
            }
            (Op::In, [member, set]) => {
                let (member, contains) = (self.word(member)?, self.membership(set)?);
                Box::new(move |store| member(store).and_then(|member| contains(store, member)))
            }
            (Op::Finite, [set]) => {
                let set = self.set(set)?;
                Box::new(move |store| set(store).map(|_| true))
            }
            // With no member to test, nothing would show that the larger set is undefined.
            (Op::SubsetEq, [a, b]) if !b.may_be_undefined() => {
                let (a, contains) = (self.set(a)?, self.membership(b)?);
                Box::new(move |store| {
                    let a = a(store)?;
                    let mut tests =
                        (0..store.members(a).len()).map(|at| contains(store, store.members(a)[at]));
                    tests.find(|truth| *truth != Some(true)).unwrap_or(Some(true))
                })
            }
            (Op::Eq | Op::Subset | Op::SubsetEq, [a, b]) if a.ty().element().is_some() => {
                let (a, b) = (self.set(a)?, self.set(b)?);
                Box::new(move |store| {
                    let (a, b) = (a(store)?, b(store)?);
                    store.spend(store.members(a).len())?;
                    let (a, b) = (store.members(a), store.members(b));
                    Some(match op {
                        Op::Eq => a == b,
                        Op::Subset if a.len() == b.len() => false,
                        _ => a.iter().all(|member| b.binary_search(member).is_ok()),
                    })
                })
            }
            (Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge, [a, b]) => {
                let (a, b) = (self.word(a)?, self.word(b)?);
                let if_less = matches!(op, Op::Lt | Op::Le);
                let truths =
                    [if_less, !matches!(op, Op::Lt | Op::Gt), matches!(op, Op::Gt | Op::Ge)];
                Box::new(move |store| Some(truths[(a(store)?.cmp(&b(store)?) as i8 + 1) as usize]))
            }
            _ => return None,
        })
    }

    /// It answers only where the set is well defined.
    fn membership(&mut self, set: &Term) -> Option<Membership> {
        let is_total = !set.may_be_undefined();
        Some(match set.as_op() {
            _ if set.is_type_expression() => Box::new(|_, _| Some(true)),
            Some((op @ (Op::Naturals | Op::Naturals1), _)) => {
                let least = i64::from(op == Op::Naturals1);
                Box::new(move |_, member| Some(as_int(member) >= least))
            }
            Some((Op::Range, [low, high])) => {
                let (low, high) = (self.word(low)?, self.word(high)?);
                Box::new(move |store, member| Some((low(store)?..=high(store)?).contains(&member)))
            }
            Some((op @ (Op::Union | Op::Inter | Op::Minus), [a, b])) if is_total => {
                let (a, b) = (self.membership(a)?, self.membership(b)?);
                Box::new(move |store, member| match (op, a(store, member)?) {
                    (Op::Union, true) => Some(true),
                    (Op::Inter | Op::Minus, false) => Some(false),
                    _ => Some(b(store, member)? != (op == Op::Minus)),
                })
            }
            Some((Op::Product, [a, b])) if is_total => {
                let (a, b) = (self.membership(a)?, self.membership(b)?);
                let pairing = Pairing::of_relation(set)?;
                Box::new(move |store, pair| {
                    Some(a(store, pairing.left(pair))? && b(store, pairing.right(pair))?)
                })
            }
            Some((Op::Dom, [relation])) => {
                let (pairing, relation) = (Pairing::of_relation(relation)?, self.set(relation)?);
                Box::new(move |store, member| {
                    let relation = relation(store)?;
                    store.spend(0)?;
                    Some(!pairing.pairs_from(store.members(relation), member).is_empty())
                })
            }
            // The evaluator tests these without listing them.
            Some((Op::Pow | Op::Pow1 | Op::Arrow(_), _)) => return None,
            _ => {
                let set = self.set(set)?;
                Box::new(move |store, member| {
                    let set = set(store)?;
                    store.spend(0)?;
                    Some(store.members(set).binary_search(&member).is_ok())
                })
            }
        })
    }

    pub(super) fn word(&mut self, term: &Term) -> Option<Code<Word>> {
        bits(term.ty()).filter(|_| !term.is_modal())?;
        if self.is_constant(term) {
            let word = self.constant(term)?;
            return Some(Box::new(move |_| Some(word)));
        } else if let Some(var) = term.as_var() {
            let slot = self.slot(&var.name)?;
            return Some(Box::new(move |store| Some(store.slots[slot])));
        }
        Some(match term.as_op() {
            Some((Op::Apply, [function, argument])) => self.application(function, argument)?,
            _ if term.ty().element().is_some() => {
                let set = self.set(term)?;
                Box::new(move |store| set(store).and_then(|set| store.keep(set)))
            }
            Some((Op::Maplet, [left, right])) => {
                let (left, right) = (self.word(left)?, self.word(right)?);
                let pairing = Pairing::of(term.ty())?;
                Box::new(move |store| Some(pairing.pair(left(store)?, right(store)?)))
            }
            Some((Op::Bool, [predicate])) => {
                let predicate = self.truth(predicate)?;
                Box::new(move |store| predicate(store).map(Word::from))
            }
            Some((Op::Neg, [operand])) => {
                let operand = self.word(operand)?;
                Box::new(move |store| of_int(-as_int(operand(store)?)))
            }
            Some((op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod), [first, rest @ ..])) => {
                let first = self.word(first)?;
                let rest: Vec<_> = rest.iter().map(|it| self.word(it)).collect::<Option<_>>()?;
                Box::new(move |store| {
                    store.spend(rest.len())?;
                    let first = as_int(first(store)?);
                    let step =
                        |so_far, next: &Code<Word>| arithmetic(op, so_far, as_int(next(store)?));
                    rest.iter().try_fold(first, step).and_then(of_int)
                })
            }
            Some((op @ (Op::Card | Op::Min | Op::Max), [set])) => {
                let set = self.set(set)?;
                Box::new(move |store| {
                    let set = set(store)?;
                    match (op, store.members(set)) {
                        (Op::Card, members) => of_int(members.len() as i64),
                        (Op::Min, members) => members.first().copied(),
                        (_, members) => members.last().copied(),
                    }
                })
            }
            _ => self.delegated(term)?,
        })
    }

    fn application(&mut self, function: &Term, argument: &Term) -> Option<Code<Word>> {
        let (Some(pairing), Some(pairs)) = (Pairing::of_relation(function), self.set(function))
        else {
            return self.delegated(&Term::binary(Op::Apply, function.clone(), argument.clone()));
        };
        let is_function = move |store: &mut Store, pairs| {
            store.spend(store.members(pairs).len() / 2)?;
            let is_functional = |two: &[Word]| pairing.left(two[0]) != pairing.left(two[1]);
            store.members(pairs).windows(2).all(is_functional).then_some(())
        };
        let test = |store: &mut Store| pairs(store).and_then(|pairs| is_function(store, pairs));
        let is_certain = self.is_constant(function) && self.store.fuelled(test).is_some();
        let argument = self.word(argument)?;
        Some(Box::new(move |store| {
            let (pairs, argument) = (pairs(store)?, argument(store)?);
            if is_certain { store.spend(0) } else { is_function(store, pairs) }?;
            Some(pairing.right(*pairing.pairs_from(store.members(pairs), argument).first()?))
        }))
    }
}

fn arithmetic(op: Op, left: i64, right: i64) -> Option<i64> {
    match op {
        Op::Add => left.checked_add(right),
        Op::Sub => left.checked_sub(right),
        Op::Mul => left.checked_mul(right),
        Op::Div => left.checked_div(right),
        _ => (left >= 0 && right > 0).then(|| left % right),
    }
}
