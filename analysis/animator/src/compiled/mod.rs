//! Terms compiled for one instance, to functions on machine words. This is trusted for `checked`.
//!
//! It is a short cut past the evaluator. Where it answers, the term is well defined and the answer is
//! exact. Wherever a term may be undefined, or a value is large or symbolic, it gives `None`, and the
//! caller asks the evaluator.

mod plan;
mod scalars;
mod sets;
mod store;

use std::ops::ControlFlow;

use eventb_logic::{Evaluator, Name, Term, Type, Valuation, Value, Var};
use rustc_hash::FxHashMap;

pub use self::plan::Plan;
pub use self::store::Word;
use self::store::{Span, Store, bits};
use crate::ValueId;

type Code<T> = Box<dyn Fn(&mut Store) -> Option<T> + Send + Sync>;

pub struct Predicate(Code<bool>);
pub struct Expression(Code<Word>);

/// Compiles terms over some names, and runs them with the values that those were last given.
pub struct Compiler<'a> {
    store: Store<'a>,
    /// The names whose values vary, with their slots, innermost last.
    scope: Vec<(Name, usize)>,
    words: FxHashMap<ValueId, Option<Word>>,
}

impl<'a> Compiler<'a> {
    /// The names get the slots from zero on. It is one of `count` that share the memory.
    pub fn new<'n>(
        instance: &'a Valuation,
        names: impl IntoIterator<Item = &'n Var>,
        count: usize,
    ) -> Compiler<'a> {
        let store = Store::new(instance, count);
        let mut compiler = Compiler { store, scope: Vec::new(), words: FxHashMap::default() };
        names.into_iter().for_each(|var| compiler.declare(var));
        compiler
    }

    pub fn predicate(&mut self, term: &Term) -> Option<Predicate> {
        self.truth(term).map(Predicate)
    }

    pub fn expression(&mut self, term: &Term) -> Option<Expression> {
        self.word(term).map(Expression)
    }

    /// Whether it has taken so much memory that a new one should replace it, if the caller holds
    /// `others` of its results.
    pub fn is_full(&self, others: usize) -> bool {
        self.store.is_full(self.words.len() + others)
    }

    /// Gives the name in a slot a value. One id must always stand for the same value.
    #[inline]
    pub fn assign<'v>(
        &mut self,
        slot: usize,
        id: ValueId,
        value: impl FnOnce() -> &'v Value,
    ) -> Option<()> {
        let pack = || self.store.fuelled(|store| store.pack(value()));
        self.store.slots[slot] = (*self.words.entry(id).or_insert_with(pack))?;
        Some(())
    }

    pub fn holds(&mut self, predicate: &Predicate) -> Option<bool> {
        self.store.fuelled(&predicate.0)
    }

    /// Two values of one type are equal exactly when their words are.
    pub fn evaluate(&mut self, expression: &Expression) -> Option<Word> {
        self.store.fuelled(&expression.0)
    }

    /// Adds the values of the names in each solution, unless there are more than `most`. The
    /// predicate is defined and false for all other values.
    pub fn solve(&mut self, plan: &Plan, most: usize, found: &mut Vec<Word>) -> Option<()> {
        let mut left = most;
        let mut add = |store: &mut Store| {
            left = left.checked_sub(1)?;
            found.extend_from_slice(&store.slots[plan.slots.clone()]);
            Some(ControlFlow::Continue(()))
        };
        self.store.fuelled(|store| plan.run(store, &mut add)).map(drop)
    }

    pub fn value(&mut self, word: Word, ty: &Type) -> Option<Value> {
        self.store.fuelled(|store| store.unpack(word, ty))
    }

    fn declare(&mut self, var: &Var) {
        self.scope.push((var.name.clone(), self.store.slots.len()));
        self.store.slots.push(0);
    }

    fn slot(&self, name: &Name) -> Option<usize> {
        self.scope.iter().rfind(|own| own.0 == *name).map(|own| own.1)
    }

    fn is_constant(&self, term: &Term) -> bool {
        self.scope.iter().all(|(name, _)| !term.mentions(name))
    }

    fn constant(&mut self, term: &Term) -> Option<Word> {
        let value = Evaluator::new(self.store.instance).evaluate(term).ok()?;
        self.store.fuelled(|store| store.pack(&value))
    }

    /// Leaves a term to the evaluator, once for the same values of its names.
    fn delegated(&mut self, term: &Term) -> Option<Code<Word>> {
        let free = term.free_vars().into_iter();
        let names: Vec<_> = free.filter_map(|var| Some((self.slot(&var.name)?, var))).collect();
        names.iter().try_for_each(|(_, var)| bits(&var.ty).map(drop))?;
        let (term, number) = (term.clone(), self.store.add_delegate());
        Some(Box::new(move |store| store.delegate(number, &term, &names)))
    }
}
