//! What is left of a violation after some steps, given the leaves that each of them meets.

use std::collections::BTreeSet;

use eventb_logic::{Temporal, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::recurrence::outline::as_leaf;

/// The most ways to go on from one place.
const MAX_WAYS: usize = 16;

/// The formulas that must hold from a position on.
type Owed = BTreeSet<usize>;

pub(super) struct Tableau<'a> {
    formulas: IndexSet<&'a Temporal>,
    leaves: IndexSet<&'a Temporal>,
    /// The leaves that a loop may have to meet, for the violation or to be fair.
    pub(super) duties: IndexSet<usize>,
    places: IndexSet<Owed>,
    known: FxHashMap<(usize, Vec<bool>), Vec<usize>>,
}

impl<'a> Tableau<'a> {
    /// The place with nothing left to show.
    pub(super) const DONE: usize = 0;
    pub(super) const START: usize = 1;

    pub(super) fn new(violation: &'a Temporal, fairness: &'a Temporal) -> Tableau<'a> {
        let mut tableau = Tableau {
            formulas: IndexSet::from([violation]),
            leaves: IndexSet::new(),
            duties: IndexSet::new(),
            places: IndexSet::from([Owed::new(), Owed::from([0])]),
            known: FxHashMap::default(),
        };
        tableau.read(violation, false);
        tableau.read(fairness, false);
        tableau
    }

    fn read(&mut self, formula: &'a Temporal, is_lasting: bool) {
        use Temporal::{Always, And, Eventually, Next, Or, Unless, Until};
        if as_leaf(formula).is_some() {
            self.leaves.insert(formula);
        } else if let And(_) | Or(_) | Next(_) | Always(_) | Eventually(_) | Until(..)
        | Unless(..) = formula
        {
            for part in formula.operands() {
                self.read(part, is_lasting || matches!(formula, Always(_)));
            }
            if is_lasting && let Eventually(goal) | Until(_, goal) = formula {
                self.duties.extend(self.leaves.get_index_of(&**goal));
            }
        }
    }

    pub(super) fn leaves(&self) -> Vec<Term> {
        self.leaves.iter().map(|leaf| leaf.to_term()).collect()
    }

    /// The places that a position can lead to, if it meets these leaves.
    pub(super) fn after(&mut self, place: usize, meets: &[bool]) -> Vec<usize> {
        let key = (place, meets.to_vec());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let owed = Vec::from_iter(self.places[place].iter().map(|&id| self.formulas[id]));
        let ways = self.all(owed, meets);
        let is_needless = |way: &Owed| ways.iter().any(|it| it != way && it.is_subset(way));
        let needed = ways.iter().filter(|way| !is_needless(way));
        let places =
            IndexSet::<_>::from_iter(needed.map(|way| self.places.insert_full(way.clone()).0));
        self.known.entry(key).or_insert(Vec::from_iter(places)).clone()
    }

    fn all(&mut self, formulas: Vec<&'a Temporal>, meets: &[bool]) -> Vec<Owed> {
        formulas
            .into_iter()
            .fold(vec![Owed::new()], |so_far, it| both(&so_far, &self.ways(it, meets)))
    }

    fn ways(&mut self, formula: &'a Temporal, meets: &[bool]) -> Vec<Owed> {
        if let Some(leaf) = self.leaves.get_index_of(formula) {
            return Vec::from_iter(meets[leaf].then(Owed::new));
        }
        let again = self.later(formula);
        match formula {
            Temporal::And(parts) => self.all(parts.iter().collect(), meets),
            Temporal::Or(parts) => parts.iter().flat_map(|part| self.ways(part, meets)).collect(),
            Temporal::Next(body) => self.later(body),
            Temporal::Always(body) => match &**body {
                // That is a duty of the loop, and asks nothing of any one position.
                Temporal::Eventually(goal) if self.leaves.contains(&**goal) => again,
                _ => both(&self.ways(body, meets), &again),
            },
            Temporal::Eventually(goal) => [self.ways(goal, meets), again].concat(),
            Temporal::Until(hold, goal) | Temporal::Unless(hold, goal) => {
                [self.ways(goal, meets), both(&self.ways(hold, meets), &again)].concat()
            }
            _ => Vec::new(),
        }
    }

    fn later(&mut self, formula: &'a Temporal) -> Vec<Owed> {
        vec![Owed::from([self.formulas.insert_full(formula).0])]
    }
}

fn both(firsts: &[Owed], seconds: &[Owed]) -> Vec<Owed> {
    let pairs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| first | second));
    pairs.take(MAX_WAYS).collect()
}
