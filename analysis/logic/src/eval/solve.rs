//! Finding values that satisfy predicates: hints propose, and evaluation decides.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::hint::{Hint, Positions, Source, hints};
use super::order::Order;
use super::{Evaluator, FUEL, MAX_ELEMENTS, Valuation, Value};
use crate::{Op, Term, Type, Var, work};

/// Predicates over some names, prepared to be solved many times.
#[derive(Debug)]
pub struct Constraints {
    pub(super) vars: Vec<Var>,
    pub(super) conjuncts: Vec<Conjunct>,
}

#[derive(Debug)]
pub(super) struct Conjunct {
    pub(super) source: Source,
    pub(super) partial: bool,
    pub(super) hints: Vec<(usize, Hint)>,
}

#[derive(Clone, Debug)]
pub struct Effort {
    /// The most solutions to return.
    pub solutions: usize,
    /// A name with at most this many candidates is given each of them.
    pub exhaustive: usize,
    /// A name with more is given this many, small ones.
    pub breadth: usize,
    /// Steps of evaluation, of which some tens of millions take a second.
    pub fuel: u64,
    /// Whether to leave out solutions that differ from another only by a renaming of the elements
    /// of carrier sets, where that is easy to see.
    pub up_to_symmetry: bool,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort {
            solutions: MAX_ELEMENTS,
            exhaustive: MAX_ELEMENTS,
            breadth: 8,
            fuel: FUEL,
            up_to_symmetry: false,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solutions {
    /// Each has a value for each name, in order, under which every predicate is defined and true.
    pub found: Vec<Vec<Value>>,
    /// Whether all other values certainly make some predicate false.
    pub complete: bool,
    /// Whether some values left a predicate undefined, with those before it true.
    pub undefined: bool,
    /// Whether values were ruled out by a predicate that follows one which may be undefined for them.
    pub looked_ahead: bool,
}

/// Solves with ever wider samples, up to the effort's, so that small solutions come first.
pub fn solutions(
    vars: &[Var],
    predicates: &[Term],
    valuation: &Valuation,
    effort: &Effort,
) -> Solutions {
    let constraints = Constraints::new(vars, predicates);
    let mut evaluator = Evaluator::new(valuation);
    let mut found: IndexSet<Vec<Value>, FxBuildHasher> = IndexSet::default();
    let (mut fuel, mut width) = (effort.fuel, 2);
    loop {
        let is_last = width >= effort.exhaustive.max(effort.breadth);
        let round = Effort {
            exhaustive: effort.exhaustive.min(width.max(16)),
            breadth: effort.breadth.min(width),
            fuel: if is_last { fuel } else { fuel / 2 },
            ..effort.clone()
        };
        let latest = evaluator.collect(&constraints, &round, false);
        fuel -= round.fuel - evaluator.fuel;
        // Under symmetry a wider round may pick other representatives, so a complete one stands alone.
        if latest.complete && effort.up_to_symmetry {
            return latest;
        }
        found.extend(latest.found.iter().cloned());
        if latest.complete || is_last || found.len() > effort.solutions {
            let complete = latest.complete && found.len() <= effort.solutions;
            let found = found.into_iter().take(effort.solutions).collect();
            return Solutions { found, complete, ..latest };
        }
        width = width.saturating_mul(if width < effort.breadth { 2 } else { 16 });
    }
}

impl Constraints {
    pub fn new(vars: &[Var], predicates: &[Term]) -> Constraints {
        let positions: Positions = vars.iter().map(|var| var.name.clone()).zip(0..).collect();
        let mut terms = Vec::new();
        predicates.iter().for_each(|predicate| predicate.split(true, &mut terms));
        if vars.iter().filter(|var| var.ty == Type::Int).count() > 1 {
            let mut order = Order::new(&positions);
            let with_bounds = |term: Term| [vec![term.clone()], order.learn(&term)].concat();
            terms = terms.into_iter().flat_map(with_bounds).collect();
        }
        let conjunct = |term: &Term| {
            let source = Source::new(term, &positions);
            Conjunct {
                hints: hints(&source, vars, &positions),
                partial: term.may_be_undefined(),
                source,
            }
        };
        Constraints { vars: vars.to_vec(), conjuncts: terms.iter().map(conjunct).collect() }
    }

    pub(super) fn is_partial(&self) -> bool {
        self.conjuncts.iter().any(|conjunct| conjunct.partial)
    }
}

impl Conjunct {
    /// Whether it is `x op E`: once its hint has evaluated `E`, it is defined for every `x`.
    pub(super) fn is_directly_about(&self, var: &Var) -> bool {
        matches!(self.source.term.as_op(), Some((Op::Eq | Op::In | Op::SubsetEq, [left, right]))
            if left.as_var() == Some(var) && !right.is(Op::Range))
    }
}

impl<'v> Evaluator<'v> {
    /// One pass over the candidates, with the names that have been assigned as they are.
    pub fn solve(&mut self, constraints: &Constraints, effort: &Effort) -> Solutions {
        self.collect(constraints, effort, true)
    }

    fn collect(&mut self, constraints: &Constraints, effort: &Effort, in_order: bool) -> Solutions {
        self.fuel = effort.fuel;
        if constraints.conjuncts.iter().any(|conjunct| conjunct.source.term.is_modal()) {
            return Solutions::default();
        }
        let mut found = Vec::new();
        let coverage = self.search(constraints, effort, in_order, &mut |this| {
            if found.len() == effort.solutions {
                return ControlFlow::Break(());
            }
            found.extend(
                constraints
                    .vars
                    .iter()
                    .map(|var| this.lookup(&var.name))
                    .collect::<Result<Vec<_>, _>>(),
            );
            ControlFlow::Continue(())
        });
        work::spend(effort.fuel - self.fuel);
        let looked_ahead = coverage.looked_ahead || (!in_order && constraints.is_partial());
        Solutions {
            found,
            complete: coverage.complete,
            undefined: coverage.undefined,
            looked_ahead,
        }
    }
}
