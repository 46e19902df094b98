//! The tableau of a violation, built as states ask for it.
//!
//! A place is a set of formulas that must hold from a state on. A move says what is left of them
//! for the next state, and which `until`s it put off; a trace must not put one off for ever.

use std::collections::BTreeSet;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::formula::{Id, Node, Violation};

/// The most ways to satisfy one place in one state.
const MAX_MOVES: usize = 512;
/// The most formulas handled in building one tableau, which can grow exponentially with nesting.
const MAX_WORK: usize = 50_000_000;

/// What is known of one state: the truth of each state formula, and whether it is a deadlock.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Letter {
    pub(crate) label: u32,
    pub(crate) is_deadlock: Option<bool>,
}

pub(crate) struct Move {
    pub(crate) to: u32,
    pub(crate) postponed: BTreeSet<Id>,
}

#[derive(Clone, Default)]
struct Way {
    next: BTreeSet<Id>,
    postponed: BTreeSet<Id>,
}

impl Way {
    fn is_as_easy_as(&self, other: &Way) -> bool {
        self.next.is_subset(&other.next) && self.postponed.is_subset(&other.postponed)
    }
}

pub(crate) struct Automaton<'a> {
    pub(crate) violation: &'a Violation,
    labels: IndexSet<Box<[Option<bool>]>, FxBuildHasher>,
    places: IndexSet<BTreeSet<Id>, FxBuildHasher>,
    pub(crate) moves: Vec<Move>,
    known: FxHashMap<(u32, Letter), Range<u32>>,
    /// Whether moves were dropped, so that a violation may be missed.
    pub(crate) is_truncated: bool,
    work: usize,
}

impl<'a> Automaton<'a> {
    /// The place with nothing left to show: the states so far are a violation by themselves.
    pub(crate) const DONE: u32 = 0;
    pub(crate) const START: u32 = 1;

    pub(crate) fn new(violation: &'a Violation) -> Automaton<'a> {
        Automaton {
            violation,
            labels: IndexSet::default(),
            places: [BTreeSet::new(), BTreeSet::from([violation.root])].into_iter().collect(),
            moves: Vec::new(),
            known: FxHashMap::default(),
            is_truncated: false,
            work: 0,
        }
    }

    pub(crate) fn label(&mut self, truths: &[Option<bool>]) -> u32 {
        let known = self.labels.get_index_of(truths);
        known.unwrap_or_else(|| self.labels.insert_full(truths.into()).0) as u32
    }

    /// Indices into `moves`.
    pub(crate) fn moves_from(&mut self, place: u32, letter: Letter) -> Range<u32> {
        if let Some(moves) = self.known.get(&(place, letter)) {
            return moves.clone();
        }
        let formulas: Vec<Id> = self.places[place as usize].iter().copied().collect();
        let start = self.moves.len() as u32;
        for Way { next, postponed } in self.all(&formulas, letter) {
            self.moves.push(Move { to: self.places.insert_full(next).0 as u32, postponed });
        }
        let moves = start..self.moves.len() as u32;
        self.known.insert((place, letter), moves.clone());
        moves
    }

    fn can_afford(&mut self, work: usize) -> bool {
        self.work = self.work.saturating_add(work);
        self.is_truncated |= self.work > MAX_WORK;
        self.work <= MAX_WORK
    }

    fn ways(&mut self, id: Id, letter: Letter) -> Vec<Way> {
        if !self.can_afford(1) {
            return Vec::new();
        }
        let only_if = |holds: bool| if holds { vec![Way::default()] } else { Vec::new() };
        let later = |id: Id, is_owed: bool| {
            vec![Way {
                next: BTreeSet::from([id]),
                postponed: is_owed.then_some(id).into_iter().collect(),
            }]
        };
        match &self.violation.nodes[id] {
            Node::Atom(atom, truth) => {
                only_if(self.labels[letter.label as usize][*atom] == Some(*truth))
            }
            Node::Deadlock(truth) => only_if(letter.is_deadlock == Some(*truth)),
            Node::And(parts) => self.all(parts, letter),
            Node::Or(parts) => {
                let ways: Vec<Way> =
                    parts.iter().flat_map(|part| self.ways(*part, letter)).collect();
                self.easiest(ways)
            }
            Node::Next(inner) => later(*inner, false),
            Node::Until(left, right) => {
                let (meanwhile, now) = (self.ways(*left, letter), self.ways(*right, letter));
                let waiting = self.both(&meanwhile, &later(id, true));
                self.easiest(now.into_iter().chain(waiting))
            }
            Node::Release(left, right) => {
                let (released, now) = (self.ways(*left, letter), self.ways(*right, letter));
                self.both(&now, &[released, later(id, false)].concat())
            }
        }
    }

    fn all(&mut self, formulas: &[Id], letter: Letter) -> Vec<Way> {
        formulas.iter().fold(vec![Way::default()], |so_far, id| {
            let own = self.ways(*id, letter);
            self.both(&so_far, &own)
        })
    }

    fn both(&mut self, left: &[Way], right: &[Way]) -> Vec<Way> {
        let join = |a: &Way, b: &Way| Way {
            next: &a.next | &b.next,
            postponed: &a.postponed | &b.postponed,
        };
        self.easiest(left.iter().flat_map(|a| right.iter().map(move |b| join(a, b))))
    }

    /// Drops each way that asks for more than another.
    fn easiest(&mut self, ways: impl IntoIterator<Item = Way>) -> Vec<Way> {
        let mut kept: Vec<Way> = Vec::new();
        for way in ways {
            if kept.len() == MAX_MOVES || !self.can_afford((kept.len() + 4) * (way.next.len() + 1))
            {
                self.is_truncated = true;
                break;
            }
            if !kept.iter().any(|other| other.is_as_easy_as(&way)) {
                kept.retain(|other| !way.is_as_easy_as(other));
                kept.push(way);
            }
        }
        kept
    }
}
