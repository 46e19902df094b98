//! Expressions whose values are wanted as lists of members.

use std::ops::ControlFlow::Continue;

use eventb_logic::{Binder, Binding, Op, Term};

use super::store::{MAX_MEMBERS, Pairing, bits};
use super::{Code, Compiler, Span, Word};

impl Compiler<'_> {
    pub(super) fn set(&mut self, term: &Term) -> Option<Code<Span>> {
        bits(term.ty())?;
        if self.is_constant(term) || term.as_var().is_some() || term.is(Op::Apply) {
            return self.word(term).map(members_of);
        }
        let Some((op, args)) = term.as_op() else {
            let own = term.as_binding().and_then(|binding| self.comprehension(binding));
            return own.or_else(|| self.delegated(term).map(members_of));
        };
        Some(match (op, args) {
            (Op::Listed, [only]) => {
                let only = self.word(only)?;
                Box::new(move |store| {
                    only(store).and_then(|it| store.collect(|_, all| all.push(it)))
                })
            }
            (Op::Listed, _) => {
                let parts: Vec<_> = args.iter().map(|it| self.word(it)).collect::<Option<_>>()?;
                Box::new(move |store| {
                    let words: Vec<_> = parts.iter().map(|it| it(store)).collect::<Option<_>>()?;
                    store.collect(|_, all| all.extend(words))
                })
            }
            (Op::Range, [low, high]) => {
                let (low, high) = (self.word(low)?, self.word(high)?);
                Box::new(move |store| {
                    let numbers = low(store)?..=high(store)?;
                    store.collect(|_, all| all.extend(numbers.take(MAX_MEMBERS + 1)))
                })
            }
            (Op::BigUnion, [sets]) => {
                let sets = self.set(sets)?;
                Box::new(move |store| {
                    let sets = sets(store)?;
                    let size = |&set: &Word| store.members(store.span(set)).len();
                    store.spend(store.members(sets).iter().map(size).sum())?;
                    store.collect(|store, all| {
                        for &set in store.members(sets) {
                            all.extend_from_slice(store.members(store.span(set)));
                        }
                    })
                })
            }
            (Op::Dom | Op::Ran | Op::Inverse, [relation]) => {
                let (from, relation) = (Pairing::of_relation(relation)?, self.set(relation)?);
                let to = if op == Op::Inverse { Pairing::of_relation(term)? } else { from };
                let map = move |&pair: &Word| match op {
                    Op::Dom => from.left(pair),
                    Op::Ran => from.right(pair),
                    _ => to.pair(from.right(pair), from.left(pair)),
                };
                Box::new(move |store| {
                    let pairs = relation(store)?;
                    store.collect(|store, all| all.extend(store.members(pairs).iter().map(map)))
                })
            }
            (Op::Union, _) => self.folded(args, |a, b, all| all.extend(a.iter().chain(b)))?,
            (Op::Inter | Op::Minus, _) => self.folded(args, move |a, b, all| {
                all.extend(a.iter().filter(|member| has(b, **member) == (op == Op::Inter)));
            })?,
            (Op::Override, _) => {
                let pairing = Pairing::of_relation(term)?;
                self.folded(args, move |base, changes, all| {
                    let stays =
                        |pair: &&Word| pairing.pairs_from(changes, pairing.left(**pair)).is_empty();
                    all.extend(base.iter().filter(stays).chain(changes));
                })?
            }
            (Op::DomRestrict | Op::DomSubtract, [_, _]) => {
                let (pairing, inside) = (Pairing::of_relation(term)?, op == Op::DomRestrict);
                self.folded(args, move |set, pairs, all| {
                    all.extend(
                        pairs.iter().filter(|pair| has(set, pairing.left(**pair)) == inside),
                    );
                })?
            }
            (Op::RanRestrict | Op::RanSubtract, [_, _]) => {
                let (pairing, inside) = (Pairing::of_relation(term)?, op == Op::RanRestrict);
                self.folded(args, move |pairs, set, all| {
                    all.extend(
                        pairs.iter().filter(|pair| has(set, pairing.right(**pair)) == inside),
                    );
                })?
            }
            (Op::Image, [relation, _]) => {
                let pairing = Pairing::of_relation(relation)?;
                self.folded(args, move |pairs, points, all| {
                    let chosen = points.iter().flat_map(|&point| pairing.pairs_from(pairs, point));
                    all.extend(chosen.map(|&pair| pairing.right(pair)));
                })?
            }
            (Op::Product, [_, _]) => {
                let pairing = Pairing::of_relation(term)?;
                self.folded(args, move |a, b, all| {
                    let pairs = a.iter().flat_map(|&x| b.iter().map(move |&y| pairing.pair(x, y)));
                    all.extend(pairs.take(MAX_MEMBERS + 1));
                })?
            }
            _ => members_of(self.delegated(term)?),
        })
    }

    /// An operator on two sets, applied from left to right.
    fn folded(
        &mut self,
        operands: &[Term],
        fill: impl Fn(&[Word], &[Word], &mut Vec<Word>) + Send + Sync + 'static,
    ) -> Option<Code<Span>> {
        let (first, rest) = operands.split_first()?;
        let first = self.set(first)?;
        let rest: Vec<_> = rest.iter().map(|it| self.set(it)).collect::<Option<_>>()?;
        Some(Box::new(move |store| {
            rest.iter().try_fold(first(store)?, |so_far, next| {
                let next = next(store)?;
                store.spend(store.members(so_far).len() + store.members(next).len())?;
                store.collect(|store, all| fill(store.members(so_far), store.members(next), all))
            })
        }))
    }

    fn comprehension(&mut self, binding: &Binding) -> Option<Code<Span>> {
        let expression = binding.expression.as_ref().filter(|_| binding.binder == Binder::Set)?;
        let (plan, member) =
            self.plan_with(&binding.vars, &binding.predicate, |this| this.word(expression))?;
        Some(Box::new(move |store| {
            let mut members = Vec::new();
            _ = plan.run(store, &mut |store| {
                members.push(member(store)?);
                Some(Continue(()))
            })?;
            store.collect(|_, all| all.extend(members))
        }))
    }
}

fn has(set: &[Word], member: Word) -> bool {
    set.binary_search(&member).is_ok()
}

fn members_of(set: Code<Word>) -> Code<Span> {
    Box::new(move |store| set(store).map(|set| store.span(set)))
}
