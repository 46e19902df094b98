//! The tableau of a violation, built as states ask for it.
//!
//! A place is a set of formulas that must hold from a position on, with those that are known to
//! have held at the position before. A move says what is left of them for the next position, and
//! which `until`s it put off; a trace must not put one off for ever.
//!
//! A move may take on any formula that a past operator could ask about, and so make it known. As no
//! formula is negated, knowing more never hurts: for one that does not look ahead there is no choice.

use std::collections::BTreeSet;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::formula::{Id, Node, Violation};
use crate::labels::Labels;

/// The most ways to satisfy one place in one state.
const MAX_MOVES: usize = 512;
/// The most formulas handled in building one tableau, which can grow exponentially with nesting.
const MAX_WORK: usize = 50_000_000;

/// What is known of one position: the truth of each atom, and whether it is a deadlock.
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
    shown: BTreeSet<Id>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Place {
    owed: BTreeSet<Id>,
    /// `None` at the first position.
    held: Option<BTreeSet<Id>>,
}

/// All that decides the ways to satisfy a formula at one position.
#[derive(Clone, Copy)]
struct Here<'p> {
    letter: Letter,
    /// What is known to have held at the position before, if there is one.
    before: Option<&'p BTreeSet<Id>>,
}

impl Way {
    fn is_as_easy_as(&self, other: &Way) -> bool {
        self.next.is_subset(&other.next)
            && self.postponed.is_subset(&other.postponed)
            && self.shown.is_superset(&other.shown)
    }
}

pub(crate) struct Automaton<'a> {
    violation: &'a Violation,
    labels: &'a Labels,
    places: IndexSet<Place, FxBuildHasher>,
    /// The formulas that a past operator may ask about at the next position.
    remembered: BTreeSet<Id>,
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

    pub(crate) fn new(violation: &'a Violation, labels: &'a Labels) -> Automaton<'a> {
        let remembered = violation.nodes.iter().enumerate().filter_map(|(id, node)| match node {
            Node::Previous { inner, .. } => Some(*inner),
            Node::Since(..) | Node::Trigger(..) => Some(id),
            _ => None,
        });
        let remembered: BTreeSet<Id> = remembered.collect();
        // Where nothing looks back, the first position is like any other.
        let held = remembered.is_empty().then(BTreeSet::new);
        let start = Place { owed: BTreeSet::from([violation.root]), held };
        Automaton {
            violation,
            remembered,
            labels,
            places: [Place::default(), start].into_iter().collect(),
            moves: Vec::new(),
            known: FxHashMap::default(),
            is_truncated: false,
            work: 0,
        }
    }

    /// Indices into `moves`.
    pub(crate) fn moves_from(&mut self, place: u32, letter: Letter) -> Range<u32> {
        if let Some(moves) = self.known.get(&(place, letter)) {
            return moves.clone();
        }
        let Place { owed, held } = self.places[place as usize].clone();
        let here = Here { letter, before: held.as_ref() };
        let mut ways = self.all(&Vec::from_iter(owed), here);
        for id in self.remembered.clone() {
            let mut options = self.ways(id, here);
            options.iter_mut().for_each(|way| _ = way.shown.insert(id));
            options.push(Way::default());
            ways = self.both(&ways, &options);
        }
        let start = self.moves.len() as u32;
        for Way { next, postponed, shown } in ways {
            let to = match next.is_empty() {
                true => Automaton::DONE,
                false => self.places.insert_full(Place { owed: next, held: Some(shown) }).0 as u32,
            };
            self.moves.push(Move { to, postponed });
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

    fn ways(&mut self, id: Id, here: Here) -> Vec<Way> {
        if !self.can_afford(1) {
            return Vec::new();
        }
        let Here { letter, before } = here;
        let only_if = |holds: bool| if holds { vec![Way::default()] } else { Vec::new() };
        let later = |id: Id, is_owed: bool| {
            vec![Way {
                next: BTreeSet::from([id]),
                postponed: is_owed.then_some(id).into_iter().collect(),
                shown: BTreeSet::new(),
            }]
        };
        let held = |id: Id, at_start: bool| {
            only_if(before.map_or(at_start, |before| before.contains(&id)))
        };
        match &self.violation.nodes[id] {
            Node::Atom(atom, truth) => {
                only_if(self.labels.truths(letter.label)[*atom] == Some(*truth))
            }
            Node::Deadlock(truth) => only_if(letter.is_deadlock == Some(*truth)),
            Node::And(parts) => self.all(parts, here),
            Node::Or(parts) => {
                let ways: Vec<Way> = parts.iter().flat_map(|part| self.ways(*part, here)).collect();
                self.easiest(ways)
            }
            Node::Next(inner) => later(*inner, false),
            Node::Previous { inner, at_start } => held(*inner, *at_start),
            Node::Until(left, right) => self.until(*left, *right, later(id, true), here),
            Node::Since(left, right) => self.until(*left, *right, held(id, false), here),
            Node::Release(left, right) => self.release(*left, *right, later(id, false), here),
            Node::Trigger(left, right) => self.release(*left, *right, held(id, true), here),
            // Grounding leaves none. Should one be left, no claim is checked.
            Node::Quantified { .. } => {
                self.is_truncated = true;
                Vec::new()
            }
        }
    }

    /// `right ∨ (left ∧ beyond)`, where `beyond` are the ways for the formula at the adjacent position.
    fn until(&mut self, left: Id, right: Id, beyond: Vec<Way>, here: Here) -> Vec<Way> {
        let (meanwhile, now) = (self.ways(left, here), self.ways(right, here));
        let waiting = self.both(&meanwhile, &beyond);
        self.easiest(now.into_iter().chain(waiting))
    }

    /// `right ∧ (left ∨ beyond)`.
    fn release(&mut self, left: Id, right: Id, beyond: Vec<Way>, here: Here) -> Vec<Way> {
        let (released, now) = (self.ways(left, here), self.ways(right, here));
        self.both(&now, &[released, beyond].concat())
    }

    fn all(&mut self, formulas: &[Id], here: Here) -> Vec<Way> {
        formulas.iter().fold(vec![Way::default()], |so_far, id| {
            let own = self.ways(*id, here);
            self.both(&so_far, &own)
        })
    }

    fn both(&mut self, left: &[Way], right: &[Way]) -> Vec<Way> {
        let join = |a: &Way, b: &Way| Way {
            next: &a.next | &b.next,
            postponed: &a.postponed | &b.postponed,
            shown: &a.shown | &b.shown,
        };
        self.easiest(left.iter().flat_map(|a| right.iter().map(move |b| join(a, b))))
    }

    /// Drops each way that asks for more than another.
    fn easiest(&mut self, ways: impl IntoIterator<Item = Way>) -> Vec<Way> {
        let mut kept: Vec<Way> = Vec::new();
        for way in ways {
            if kept.len() == MAX_MOVES
                || !self.can_afford((kept.len() + 4) * (way.next.len() + way.shown.len() + 1))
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
