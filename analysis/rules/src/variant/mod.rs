//! The well-founded order on integers, finite sets, families and lists of them.
//!
//! Each kind of measure says when it *falls* and when it is *kept*. No run keeps it on every step
//! and lets it fall on infinitely many.

mod family;

use std::fmt;

use eventb_logic::{Op, Substitution, Term, Type};

use self::family::Family;

/// One or more measures, compared lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant(Vec<Term>);

/// A measure before and after a step.
struct Change {
    before: Term,
    after: Term,
}

impl Variant {
    /// Of those terms that are measures; `0` if there is none.
    pub fn new(terms: &[Term]) -> Variant {
        let terms: Vec<Term> =
            terms.iter().filter(|term| misfit(term).is_none()).cloned().collect();
        Variant(if terms.is_empty() { vec![Term::int(0)] } else { terms })
    }

    pub(crate) fn map(&self, map: impl FnMut(&Term) -> Term) -> Variant {
        Variant(self.0.iter().map(map).collect())
    }

    /// The terms that must be well defined.
    pub(crate) fn terms(&self) -> impl Iterator<Item = Term> {
        self.0.iter().map(|term| Family::of(term).map_or(term.clone(), |family| family.lambda()))
    }

    /// The goal of BOUND. A list has none, as each of its terms need only be bounded when it falls.
    pub(crate) fn bound(&self) -> Option<Term> {
        match &self.0[..] {
            [term] => Some(bounded(term)),
            _ => None,
        }
    }

    fn changes(&self, after: &Substitution) -> Vec<Change> {
        self.0
            .iter()
            .map(|term| Change { before: term.clone(), after: after.apply(term) })
            .collect()
    }

    /// `t′ < t`: what [`Variant::falls`] asks beyond [`Variant::bound`].
    pub(crate) fn decrease(&self, after: &Substitution) -> Term {
        match &self.changes(after)[..] {
            [only] => only.lower(),
            all => falls(all),
        }
    }

    /// Some term falls and is bounded, while no earlier one rises.
    pub fn falls(&self, after: &Substitution) -> Term {
        falls(&self.changes(after))
    }

    /// `t′ ≤ t`. In a list, an unbounded fall does not excuse the rise of a later term.
    pub fn keeps(&self, after: &Substitution) -> Term {
        keeps(&self.changes(after))
    }

    /// [`Variant::falls`] in words, with `t′` for the value after any event.
    pub(crate) fn schematic_fall(&self) -> String {
        let bound = self.bound().map(|bound| format!("{bound} ∧ ")).unwrap_or_default();
        format!("{bound}{self:#}′ {} {self:#}", if self.is_set() { "⊂" } else { "<" })
    }

    pub(crate) fn schematic_keep(&self) -> String {
        format!("{self:#}′ {} {self:#}", if self.is_set() { "⊆" } else { "≤" })
    }

    fn is_set(&self) -> bool {
        matches!(&self.0[..], [term] if *term.ty() != Type::Int)
    }
}

/// A list goes in parentheses; with `{:#}`, so does any term but a name.
impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0[..] {
            [term] if !f.alternate() || term.as_var().is_some() => write!(f, "{term}"),
            terms => {
                let terms: Vec<String> = terms.iter().map(Term::to_string).collect();
                write!(f, "({})", terms.join(", "))
            }
        }
    }
}

/// Why a term cannot be part of a variant.
pub(crate) fn misfit(term: &Term) -> Option<String> {
    if family::is_written(term) {
        return family::misfit(term);
    }
    let is_measure = matches!(term.ty(), Type::Int | Type::Set(_));
    (!is_measure)
        .then(|| format!("a variant is an integer or a set, but `{term}` has type {}", term.ty()))
}

/// `falls`, with `otherwise` for a step on which no term does, written with each term once. The
/// conditions on a family are too long to repeat for every later term.
fn in_turn(list: &[Change], otherwise: Term) -> Term {
    let changed = list.iter().filter(|change| change.before != change.after);
    changed.rev().fold(otherwise, |later, change| {
        let drops = match change.families() {
            Some((before, after)) => before.drops(&after),
            None => change.lower(),
        };
        let either = match later.is(Op::Top) {
            true => later,
            false => Term::or([Term::and([drops, bounded(&change.before)]), later]),
        };
        Term::and([change.no_higher(), either])
    })
}

fn has_family(list: &[Change]) -> bool {
    list.iter().any(|change| family::is_written(&change.before))
}

fn falls(list: &[Change]) -> Term {
    if has_family(list) {
        return in_turn(list, Term::bottom());
    }
    Term::or(list.iter().enumerate().map(|(index, change)| {
        let earlier = list[..index].iter().map(Change::no_higher);
        Term::and(earlier.chain([change.lower(), bounded(&change.before)]))
    }))
}

fn keeps(list: &[Change]) -> Term {
    if has_family(list) {
        return in_turn(list, Term::top());
    }
    let none_rises = Term::and(list.iter().map(Change::no_higher));
    if list.len() == 1 { none_rises } else { Term::or([falls(list), none_rises]) }
}

fn bounded(term: &Term) -> Term {
    match (Family::of(term), term.ty()) {
        (Some(family), _) => family.is_finite(),
        (None, Type::Int) => Term::binary(Op::In, term.clone(), Term::op(Op::Naturals, [])),
        (None, _) => Term::unary(Op::Finite, term.clone()),
    }
}

impl Change {
    fn families(&self) -> Option<(Family, Family)> {
        Family::of(&self.before).zip(Family::of(&self.after))
    }

    fn compare(&self, of_integers: Op, of_sets: Op) -> Term {
        let order = if *self.before.ty() == Type::Int { of_integers } else { of_sets };
        Term::binary(order, self.after.clone(), self.before.clone())
    }

    fn lower(&self) -> Term {
        match self.families() {
            Some((before, after)) => Term::and([before.is_kept(&after), before.drops(&after)]),
            None => self.compare(Op::Lt, Op::Subset),
        }
    }

    fn no_higher(&self) -> Term {
        match self.families() {
            Some((before, after)) => before.is_kept(&after),
            None => self.compare(Op::Le, Op::SubsetEq),
        }
    }
}
