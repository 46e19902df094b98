//! The well-founded order on integers, finite sets and lists of them.

use std::fmt;

use eventb_logic::{Op, Substitution, Term, Type, well_definedness};

/// One or more integer or set terms, compared lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant(Vec<Term>);

impl Variant {
    /// Of those terms that are integers or sets; `0` if there is none.
    pub fn new(terms: &[Term]) -> Variant {
        let terms: Vec<Term> = terms.iter().filter(|term| is_measure(term)).cloned().collect();
        Variant(if terms.is_empty() { vec![Term::int(0)] } else { terms })
    }

    pub(crate) fn well_definedness(&self) -> Term {
        Term::and(self.0.iter().map(well_definedness))
    }

    /// The goal of BOUND. A list has none, as each of its terms need only be bounded when it falls.
    pub(crate) fn bound(&self) -> Option<Term> {
        match &self.0[..] {
            [term] => Some(bounded(term)),
            _ => None,
        }
    }

    /// `t′ < t`: what [`Variant::falls`] asks beyond [`Variant::bound`].
    pub(crate) fn decrease(&self, after: &Substitution) -> Term {
        match &self.0[..] {
            [term] => lower(term, after),
            _ => self.falls(after),
        }
    }

    /// Some term falls and is bounded, while no earlier one rises.
    pub fn falls(&self, after: &Substitution) -> Term {
        Term::or(self.0.iter().enumerate().map(|(index, term)| {
            let earlier = self.0[..index].iter().map(|term| no_higher(term, after));
            Term::and(earlier.chain([lower(term, after), bounded(term)]))
        }))
    }

    /// `t′ ≤ t`. In a list, an unbounded fall does not excuse the rise of a later term.
    pub fn keeps(&self, after: &Substitution) -> Term {
        let none_rises = Term::and(self.0.iter().map(|term| no_higher(term, after)));
        if self.0.len() == 1 { none_rises } else { Term::or([self.falls(after), none_rises]) }
    }

    /// [`Variant::decrease`] in words, with `t′` for the value after any event.
    pub(crate) fn schematic_decrease(&self) -> String {
        format!("{self:#}′ {} {self:#}", if self.is_set() { "⊂" } else { "<" })
    }

    pub(crate) fn schematic_fall(&self) -> String {
        let bound = self.bound().map(|bound| format!("{bound} ∧ ")).unwrap_or_default();
        bound + &self.schematic_decrease()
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

pub(crate) fn is_measure(term: &Term) -> bool {
    matches!(term.ty(), Type::Int | Type::Set(_))
}

fn bounded(term: &Term) -> Term {
    match term.ty() {
        Type::Int => Term::binary(Op::In, term.clone(), Term::op(Op::Naturals, [])),
        _ => Term::unary(Op::Finite, term.clone()),
    }
}

fn lower(term: &Term, after: &Substitution) -> Term {
    let order = if *term.ty() == Type::Int { Op::Lt } else { Op::Subset };
    Term::binary(order, after.apply(term), term.clone())
}

fn no_higher(term: &Term, after: &Substitution) -> Term {
    let order = if *term.ty() == Type::Int { Op::Le } else { Op::SubsetEq };
    Term::binary(order, after.apply(term), term.clone())
}
