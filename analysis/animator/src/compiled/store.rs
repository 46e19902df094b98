//! Values as words, and the memory that compiled terms run in.
//!
//! A number, a truth value, an element or a set takes 32 bits, and a pair those of its left part
//! followed by those of its right. The bits of a set are its number among those that are kept. Its
//! members are in increasing order, so the pairs of a relation are grouped by their left parts.

use std::hash::BuildHasher;

use eventb_logic::{Evaluator, Term, Type, Valuation, Value, Var, work};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub type Word = u128;

const LEAF: u32 = 32;
pub(super) const MAX_MEMBERS: usize = 4096;
/// For all stores together, in words.
const ROOM: usize = 1 << 22;
/// The ticks that one evaluation may take, and how many of them are a step of work.
const FUEL: u64 = 1 << 20;
const TICKS_PER_STEP: u64 = 8;
/// What an operation costs besides a tick for each member, and what a [`Value`] costs.
const OPERATION: usize = 2;
const VALUE: usize = 6;

/// `None` if the values of a type do not fit into a word.
pub(super) fn bits(ty: &Type) -> Option<u32> {
    match ty {
        Type::Int | Type::Bool | Type::Given(_) => Some(LEAF),
        Type::Set(element) => bits(element).map(|_| LEAF),
        Type::Pair(pair) => Some(bits(&pair.0)? + bits(&pair.1)?).filter(|it| *it <= Word::BITS),
        _ => None,
    }
}

/// Numbers keep their order.
pub(super) fn of_int(int: i64) -> Option<Word> {
    i32::try_from(int).ok().map(|_| (int - i64::from(i32::MIN)) as Word)
}

pub(super) fn as_int(word: Word) -> i64 {
    word as i64 + i64::from(i32::MIN)
}

/// How the pairs of one type are laid out: the bits of the right part.
#[derive(Clone, Copy)]
pub(super) struct Pairing(u32);

impl Pairing {
    pub(super) fn of(ty: &Type) -> Option<Pairing> {
        bits(ty).and(bits(ty.as_pair()?.1)).map(Pairing)
    }

    pub(super) fn of_relation(relation: &Term) -> Option<Pairing> {
        Pairing::of(relation.ty().element()?)
    }

    pub(super) fn pair(self, left: Word, right: Word) -> Word {
        left << self.0 | right
    }

    pub(super) fn left(self, pair: Word) -> Word {
        pair >> self.0
    }

    pub(super) fn right(self, pair: Word) -> Word {
        pair & ((1 << self.0) - 1)
    }

    /// The pairs of a relation that start with a value.
    pub(super) fn pairs_from(self, relation: &[Word], left: Word) -> &[Word] {
        let rest = &relation[relation.partition_point(|&pair| self.left(pair) < left)..];
        &rest[..rest.iter().take_while(|&&pair| self.left(pair) == left).count()]
    }
}

/// Where the members of a set are.
#[derive(Clone, Copy)]
pub(super) struct Span {
    start: u32,
    end: u32,
    is_kept: bool,
}

/// The evaluator for one term, and its answers by the values of the names.
struct Delegate<'a>(Evaluator<'a>, FxHashMap<Box<[Word]>, Option<Word>>);

pub(super) struct Store<'a> {
    pub(super) instance: &'a Valuation,
    pub(super) slots: Vec<Word>,
    kept: Vec<Word>,
    sets: Vec<Span>,
    numbers: HashTable<u32>,
    /// The members of sets that last for one evaluation at most.
    pub(super) passing: Vec<Word>,
    scratch: Vec<Word>,
    delegates: Vec<Delegate<'a>>,
    /// The words that the delegates' answers take.
    remembered: usize,
    room: usize,
    fuel: u64,
}

impl<'a> Store<'a> {
    pub(super) fn new(instance: &'a Valuation, count: usize) -> Store<'a> {
        let (slots, kept, sets, numbers, passing, scratch, delegates, remembered, fuel) =
            Default::default();
        let room = (ROOM / count.max(1)).max(4 * MAX_MEMBERS);
        Store {
            instance,
            slots,
            kept,
            sets,
            numbers,
            passing,
            scratch,
            delegates,
            remembered,
            room,
            fuel,
        }
    }

    pub(super) fn is_full(&self, values: usize) -> bool {
        self.kept.len() + 4 * (self.sets.len() + values) + self.remembered > self.room
    }

    #[inline]
    pub(super) fn fuelled<T>(&mut self, run: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.fuel = FUEL;
        self.passing.clear();
        let answer = run(self);
        work::spend(1 + (FUEL - self.fuel) / TICKS_PER_STEP);
        answer
    }

    /// For an operation on so many members.
    #[inline]
    pub(super) fn spend(&mut self, members: usize) -> Option<()> {
        self.fuel = self.fuel.saturating_sub((OPERATION + members) as u64);
        (self.fuel > 0).then_some(())
    }

    #[inline]
    pub(super) fn members(&self, set: Span) -> &[Word] {
        let all = if set.is_kept { &self.kept } else { &self.passing };
        &all[set.start as usize..set.end as usize]
    }

    /// The set of the words that `fill` adds, in any order and perhaps more than once.
    #[inline]
    pub(super) fn collect(&mut self, fill: impl FnOnce(&Self, &mut Vec<Word>)) -> Option<Span> {
        let mut members = std::mem::take(&mut self.scratch);
        members.clear();
        fill(self, &mut members);
        let count = members.len();
        if !members.is_sorted_by(|a, b| a < b) {
            members.sort_unstable();
            members.dedup();
        }
        let start = self.passing.len() as u32;
        self.passing.extend_from_slice(&members);
        self.scratch = members;
        self.spend(count).filter(|()| self.scratch.len() <= MAX_MEMBERS)?;
        Some(Span { start, end: self.passing.len() as u32, is_kept: false })
    }

    /// The word of a set, which is kept from now on.
    pub(super) fn keep(&mut self, set: Span) -> Option<Word> {
        let (members, count) = (self.members(set), self.members(set).len());
        let hash = FxBuildHasher.hash_one(members);
        let known = self.numbers.find(hash, |&own| self.members(self.span(own.into())) == members);
        let known = known.copied();
        self.spend(VALUE + count)?;
        if known.is_none() {
            // One evaluation may overshoot the room, but not without bound.
            (self.kept.len() < 2 * self.room).then_some(())?;
            let Store { kept, passing, sets, numbers, .. } = self;
            let start = kept.len() as u32;
            kept.extend_from_slice(&passing[set.start as usize..set.end as usize]);
            sets.push(Span { start, end: kept.len() as u32, is_kept: true });
            numbers.insert_unique(hash, sets.len() as u32 - 1, |&own| {
                let Span { start, end, .. } = sets[own as usize];
                FxBuildHasher.hash_one(&kept[start as usize..end as usize])
            });
        }
        Some(known.unwrap_or_else(|| self.sets.len() as u32 - 1).into())
    }

    #[inline]
    pub(super) fn span(&self, set: Word) -> Span {
        self.sets[set as usize]
    }

    pub(super) fn pack(&mut self, value: &Value) -> Option<Word> {
        self.pack_with_bits(value).map(|packed| packed.0)
    }

    fn pack_with_bits(&mut self, value: &Value) -> Option<(Word, u32)> {
        self.spend(0)?;
        let leaf = match value {
            Value::Int(int) => of_int(int.to_i64()?)?,
            Value::Bool(truth) => Word::from(*truth),
            Value::Element(index, _) => Word::from(*index),
            Value::Pair(pair) => {
                let (left, right) = (self.pack_with_bits(&pair.0)?, self.pack_with_bits(&pair.1)?);
                let bits = Some(left.1 + right.1).filter(|bits| *bits <= Word::BITS)?;
                return Some((Pairing(right.1).pair(left.0, right.0), bits));
            }
            _ => {
                let members = value.as_set().filter(|set| set.len() <= MAX_MEMBERS)?;
                let words: Option<Vec<Word>> = members.iter().map(|own| self.pack(own)).collect();
                let words = words?;
                let set = self.collect(|_, members| members.extend(words))?;
                self.keep(set)?
            }
        };
        Some((leaf, LEAF))
    }

    pub(super) fn unpack(&mut self, word: Word, ty: &Type) -> Option<Value> {
        self.spend(VALUE)?;
        match ty {
            Type::Int => Some(Value::int(as_int(word))),
            Type::Bool => Some(Value::Bool(word != 0)),
            Type::Given(set) => self.instance.carrier(set)?.as_set()?.get(word as usize).cloned(),
            Type::Pair(parts) => {
                let pairing = Pairing::of(ty)?;
                let left = self.unpack(pairing.left(word), &parts.0)?;
                Some(Value::pair(left, self.unpack(pairing.right(word), &parts.1)?))
            }
            _ => {
                let (element, set) = (ty.element()?, self.span(word));
                let places = 0..self.members(set).len();
                let members = places.map(|at| self.unpack(self.members(set)[at], element));
                Value::set(members.collect::<Option<Vec<_>>>()?)
            }
        }
    }

    pub(super) fn add_delegate(&mut self) -> usize {
        let evaluator = Evaluator::new(self.instance).recalling();
        self.delegates.push(Delegate(evaluator, FxHashMap::default()));
        self.delegates.len() - 1
    }

    /// The evaluator's answer, with a predicate's as a truth value. Each name comes with its slot.
    pub(super) fn delegate(
        &mut self,
        number: usize,
        term: &Term,
        names: &[(usize, Var)],
    ) -> Option<Word> {
        self.spend(VALUE)?;
        self.scratch.clear();
        self.scratch.extend(names.iter().map(|(slot, _)| self.slots[*slot]));
        if let Some(known) = self.delegates[number].1.get(&self.scratch[..]) {
            return *known;
        }
        let key: Box<[Word]> = self.scratch[..].into();
        for ((_, var), word) in names.iter().zip(&key) {
            let value = self.unpack(*word, &var.ty)?;
            self.delegates[number].0.assign(&var.name, value);
        }
        let evaluator = &mut self.delegates[number].0;
        let (value, steps) = work::apart(|| match term.ty() {
            Type::Pred => evaluator.holds(term).map(Value::Bool),
            _ => evaluator.evaluate(term),
        });
        let answer = value.ok().and_then(|value| self.pack(&value));
        self.remembered += 4 + key.len();
        self.delegates[number].1.insert(key, answer);
        let ticks = steps * TICKS_PER_STEP;
        work::spend(ticks.saturating_sub(self.fuel) / TICKS_PER_STEP);
        self.spend(ticks as usize).and(answer)
    }
}
