//! Bounds that follow from a chain of comparisons: `0 ≤ x ∧ x < y ∧ y ≤ 5` bounds both names.

use super::hint::Positions;
use crate::{Op, Term};

/// Enough for any chain that a person writes; the closure grows with the square of its length.
const MAX_FACTS: usize = 256;

/// The pairs `a ≤ b` met so far, closed under transitivity through the names being solved for.
pub(super) struct Order<'a> {
    positions: &'a Positions,
    facts: Vec<(Term, Term)>,
}

impl<'a> Order<'a> {
    pub(super) fn new(positions: &'a Positions) -> Order<'a> {
        Order { positions, facts: Vec::new() }
    }

    fn is_unknown(&self, term: &Term) -> bool {
        term.as_var().is_some_and(|var| self.positions.contains_key(&var.name))
    }

    /// New bounds on names that follow from this conjunct and the earlier ones. They are total.
    pub(super) fn learn(&mut self, conjunct: &Term) -> Vec<Term> {
        let mut bounds = Vec::new();
        for (low, high) in comparisons(conjunct) {
            if self.facts.len() >= MAX_FACTS || low.may_be_undefined() || high.may_be_undefined() {
                continue;
            }
            let below = self.facts.iter().filter(|fact| self.is_unknown(&low) && fact.1 == low);
            let above = self.facts.iter().filter(|fact| self.is_unknown(&high) && fact.0 == high);
            let lows: Vec<Term> = below.map(|fact| &fact.0).chain([&low]).cloned().collect();
            let highs: Vec<Term> = above.map(|fact| &fact.1).chain([&high]).cloned().collect();
            for (a, b) in lows.iter().flat_map(|a| highs.iter().map(move |b| (a, b))) {
                if self.is_unknown(a) != self.is_unknown(b) && (a, b) != (&low, &high) {
                    bounds.push(Term::binary(Op::Le, a.clone(), b.clone()));
                }
                self.facts.push((a.clone(), b.clone()));
            }
        }
        bounds
    }
}

fn comparisons(conjunct: &Term) -> Vec<(Term, Term)> {
    let Some((op, [left, right])) = conjunct.as_op() else { return Vec::new() };
    match (op, right.as_op()) {
        (Op::Lt | Op::Le, _) => vec![(left.clone(), right.clone())],
        (Op::Gt | Op::Ge, _) => vec![(right.clone(), left.clone())],
        (Op::In, Some((Op::Naturals | Op::Naturals1, _))) => vec![(Term::int(0), left.clone())],
        (Op::In, Some((Op::Range, [low, high]))) => {
            vec![(low.clone(), left.clone()), (left.clone(), high.clone())]
        }
        _ => Vec::new(),
    }
}
