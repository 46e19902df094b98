//! Finding values that satisfy predicates: hints propose, and evaluation decides.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Undecided::Undefined;
use super::evaluator::is_partial;
use super::hint::{Candidates, Hint, Positions, Source, hints};
use super::order::Order;
use super::sample::Sample;
use super::{Evaluator, FUEL, MAX_ELEMENTS, Valuation, Value};
use crate::{Op, Term, Type, Var};

/// Predicates over some names, prepared to be solved many times.
#[derive(Debug)]
pub struct Problem {
    vars: Vec<Var>,
    conjuncts: Vec<Conjunct>,
}

#[derive(Debug)]
struct Conjunct {
    source: Source,
    partial: bool,
    hints: Vec<(usize, Hint)>,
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
}

/// Solves with ever wider samples, up to the effort's, so that small solutions come first.
pub fn solutions(
    vars: &[Var],
    predicates: &[Term],
    valuation: &Valuation,
    effort: &Effort,
) -> Solutions {
    let problem = Problem::new(vars, predicates);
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
        let latest = evaluator.collect(&problem, &round, false);
        fuel -= round.fuel - evaluator.fuel;
        // Under symmetry a wider round may pick other representatives, so a complete one stands alone.
        if latest.complete && effort.up_to_symmetry {
            return latest;
        }
        found.extend(latest.found);
        if latest.complete || is_last || found.len() > effort.solutions {
            let complete = latest.complete && found.len() <= effort.solutions;
            let found = found.into_iter().take(effort.solutions).collect();
            return Solutions { found, complete, undefined: latest.undefined };
        }
        width = width.saturating_mul(if width < effort.breadth { 2 } else { 16 });
    }
}

impl Problem {
    pub fn new(vars: &[Var], predicates: &[Term]) -> Problem {
        let positions: Positions = vars.iter().map(|var| var.name.clone()).zip(0..).collect();
        let mut terms = Vec::new();
        predicates.iter().for_each(|predicate| split(predicate, true, &mut terms));
        if vars.iter().filter(|var| var.ty == Type::Int).count() > 1 {
            let mut order = Order::new(&positions);
            let with_bounds = |term: Term| [vec![term.clone()], order.learn(&term)].concat();
            terms = terms.into_iter().flat_map(with_bounds).collect();
        }
        let conjunct = |term: &Term| {
            let source = Source::new(term, &positions);
            Conjunct { hints: hints(&source, vars, &positions), partial: is_partial(term), source }
        };
        Problem { vars: vars.to_vec(), conjuncts: terms.iter().map(conjunct).collect() }
    }

    pub(super) fn is_partial(&self) -> bool {
        self.conjuncts.iter().any(|conjunct| conjunct.partial)
    }
}

/// Conjuncts that say that `term` is `wanted`, and are defined where it is.
fn split(term: &Term, wanted: bool, conjuncts: &mut Vec<Term>) {
    match (term.as_op(), wanted) {
        (Some((Op::Not, [inner])), _) => split(inner, !wanted, conjuncts),
        (Some((Op::And, parts)), true) | (Some((Op::Or, parts)), false) => {
            parts.iter().for_each(|part| split(part, wanted, conjuncts));
        }
        (Some((Op::Implies, [premise, conclusion])), false) => {
            split(premise, true, conjuncts);
            split(conclusion, false, conjuncts);
        }
        (_, true) => conjuncts.push(term.clone()),
        (_, false) => conjuncts.push(term.negated()),
    }
}

impl Conjunct {
    /// Whether it is `x op E`: once its hint has evaluated `E`, it is defined for every `x`.
    fn is_directly_about(&self, var: &Var) -> bool {
        matches!(self.source.term.as_op(), Some((Op::Eq | Op::In | Op::SubsetEq, [left, right]))
            if left.as_var() == Some(var) && !right.is(Op::Range))
    }
}

/// How much of the space of values a search has ruled on.
#[derive(Clone, Copy)]
pub(super) struct Coverage {
    pub(super) complete: bool,
    pub(super) undefined: bool,
    /// Whether it ruled out values by a conjunct that follows one which may be undefined for them.
    pub(super) looked_ahead: bool,
}

type Visit<'a, 'v> = dyn FnMut(&mut Evaluator<'v>) -> ControlFlow<()> + 'a;

impl<'v> Evaluator<'v> {
    /// One pass over the candidates, with the names that have been assigned as they are.
    pub fn solve(&mut self, problem: &Problem, effort: &Effort) -> Solutions {
        self.collect(problem, effort, true)
    }

    fn collect(&mut self, problem: &Problem, effort: &Effort, in_order: bool) -> Solutions {
        self.fuel = effort.fuel;
        let mut found = Vec::new();
        let coverage = self.search(problem, effort, in_order, &mut |this| {
            if found.len() == effort.solutions {
                return ControlFlow::Break(());
            }
            found.extend(
                problem
                    .vars
                    .iter()
                    .map(|var| this.lookup(&var.name))
                    .collect::<Result<Vec<_>, _>>(),
            );
            ControlFlow::Continue(())
        });
        Solutions { found, complete: coverage.complete, undefined: coverage.undefined }
    }

    /// Calls `visit` with the names bound to each solution. With `in_order` it takes care to meet
    /// the values that leave a conjunct undefined, even if a later conjunct would rule them out.
    pub(super) fn search(
        &mut self,
        problem: &Problem,
        effort: &Effort,
        in_order: bool,
        visit: &mut Visit<'_, 'v>,
    ) -> Coverage {
        let mut search = Search {
            problem,
            effort,
            in_order: in_order && problem.is_partial(),
            bound: vec![false; problem.vars.len()],
            verified: vec![usize::MAX; problem.conjuncts.len()],
            coverage: Coverage { complete: true, undefined: false, looked_ahead: false },
        };
        let was_cut_short = search.descend(self, 0, visit).is_break();
        search.coverage.complete &= !was_cut_short;
        search.coverage
    }
}

struct Search<'p> {
    problem: &'p Problem,
    effort: &'p Effort,
    in_order: bool,
    bound: Vec<bool>,
    /// The depth at which each conjunct was found true; `usize::MAX` while it is pending.
    verified: Vec<usize>,
    coverage: Coverage,
}

impl<'p> Search<'p> {
    fn descend<'v>(
        &mut self,
        evaluator: &mut Evaluator<'v>,
        depth: usize,
        visit: &mut Visit<'_, 'v>,
    ) -> ControlFlow<()> {
        if evaluator.spend(1 + self.verified.len() / 8).is_err() {
            return ControlFlow::Break(());
        }
        if !self.verify(evaluator, depth) {
            return ControlFlow::Continue(());
        }
        if depth == self.bound.len() {
            return visit(evaluator);
        }
        let Some((position, sample)) = self.choose(evaluator) else {
            self.coverage.complete = false;
            return ControlFlow::Continue(());
        };
        self.coverage.complete &= sample.complete;
        self.bound[position] = true;
        let name = &self.problem.vars[position].name;
        let flow = sample.members.into_iter().try_for_each(|value| {
            evaluator.scoped(|evaluator| {
                evaluator.bind(name, value);
                let flow = self.descend(evaluator, depth + 1, visit);
                self.verified.iter_mut().filter(|at| **at > depth).for_each(|at| *at = usize::MAX);
                flow
            })
        });
        self.bound[position] = false;
        flow
    }

    /// Tests the conjuncts whose names all have values. Says whether the search should go on.
    fn verify(&mut self, evaluator: &mut Evaluator, depth: usize) -> bool {
        let (mut all_before_hold, mut is_unknown) = (true, false);
        for (conjunct, verified) in self.problem.conjuncts.iter().zip(&mut self.verified) {
            if *verified != usize::MAX {
                continue;
            }
            match conjunct
                .source
                .is_ready(&self.bound)
                .then(|| evaluator.truth(&conjunct.source.term))
            {
                Some(Ok(true)) => {
                    *verified = depth;
                    continue;
                }
                Some(Ok(false)) => return false,
                Some(Err(Undefined)) if all_before_hold => {
                    (self.coverage.undefined, self.coverage.complete) = (true, false);
                    return false;
                }
                Some(Err(Undefined)) | None => {}
                Some(Err(_)) => is_unknown = true,
            }
            all_before_hold = false;
            if conjunct.partial && self.in_order {
                break;
            }
        }
        self.coverage.complete &= !is_unknown;
        !is_unknown
    }

    /// The name to bind next, and the values to try.
    fn choose(&mut self, evaluator: &mut Evaluator) -> Option<(usize, Sample)> {
        /// Beyond this many candidates it pays to read past a conjunct that may be undefined.
        const FEW: u64 = 256;
        let in_order = self.in_order;
        let mut best = self.narrowest(evaluator, in_order);
        if in_order && best.as_ref().is_none_or(|best| best.1.estimate() > FEW) {
            let wider = self.narrowest(evaluator, false);
            let size = |choice: &Option<(usize, Candidates)>| {
                choice.as_ref().map(|choice| std::cmp::Reverse(choice.1.estimate()))
            };
            if size(&wider) > size(&best) || size(&wider) == Some(std::cmp::Reverse(u64::MAX)) {
                (best, self.coverage.looked_ahead) = (wider, true);
            }
        }
        let (position, candidates) = best?;
        let size = candidates.estimate();
        let sample = match candidates {
            Candidates::Only(value) => {
                Sample { members: vec![evaluator.settle(value)], complete: true }
            }
            Candidates::Among(set) => {
                let is_small = size <= self.effort.exhaustive as u64;
                let mut sample = evaluator
                    .sample(
                        &set,
                        if is_small { self.effort.exhaustive } else { self.effort.breadth },
                    )
                    .ok()?;
                if set.shape().is_some() && set.as_ranges().is_none() {
                    let members = sample.members.into_iter().map(|member| evaluator.settle(member));
                    sample.members =
                        members.collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect();
                }
                sample
            }
        };
        Some((position, sample))
    }

    /// The unbound name with the fewest candidates. With `in_order`, hints are read only as far as
    /// a conjunct that may be undefined.
    fn narrowest(&self, evaluator: &mut Evaluator, in_order: bool) -> Option<(usize, Candidates)> {
        let vars = &self.problem.vars;
        let is_element =
            |position: usize| !self.bound[position] && matches!(vars[position].ty, Type::Given(_));
        // Elements go first, while most of their carrier set is still interchangeable.
        let used = (self.effort.up_to_symmetry && (0..vars.len()).any(is_element))
            .then(|| used_elements(evaluator));
        let is_open = |position: usize| {
            if used.is_some() { is_element(position) } else { !self.bound[position] }
        };
        let reduce = |candidates: Candidates| match (&used, candidates) {
            (Some(used), Candidates::Among(set)) => Candidates::Among(representatives(set, used)),
            (_, candidates) => candidates,
        };
        let mut known: Vec<(bool, Option<Candidates>)> =
            vars.iter().map(|_| (false, None)).collect();
        let pending =
            self.problem.conjuncts.iter().zip(&self.verified).filter(|(_, at)| **at == usize::MAX);
        for (conjunct, _) in pending {
            let is_barrier = in_order && conjunct.partial;
            for (position, hint) in conjunct.hints.iter().filter(|(position, _)| is_open(*position))
            {
                if is_barrier && !conjunct.is_directly_about(&vars[*position]) {
                    continue;
                }
                let (waits, so_far) = &mut known[*position];
                let mut others = conjunct.source.needs.iter().filter(|other| *other != position);
                *waits |= others.any(|&other| !self.bound[other])
                    && hint.is_worth_waiting_for(&vars[*position].ty);
                *so_far = evaluator.narrow(so_far.take(), hint, &self.bound);
                if let Some(forced) = so_far.clone().map(reduce).filter(|left| left.estimate() <= 1)
                {
                    return Some((*position, forced));
                }
            }
            if is_barrier {
                break;
            }
        }
        let choices = known.into_iter().enumerate().filter(|(position, _)| is_open(*position));
        let choices = choices.filter_map(|(position, (waits, candidates))| {
            let ty = &vars[position].ty;
            let is_blind = candidates.is_none();
            let candidates =
                reduce(candidates.or_else(|| evaluator.universe(ty).ok().map(Candidates::Among))?);
            let size = candidates.estimate();
            Some((
                (waits && size > 16, size, is_blind, ty.element().is_some()),
                position,
                candidates,
            ))
        });
        choices
            .min_by_key(|choice| choice.0)
            .map(|(_, position, candidates)| (position, candidates))
    }
}

fn used_elements(evaluator: &mut Evaluator) -> FxHashSet<Value> {
    let (mut used, mut steps) = (FxHashSet::default(), 0);
    for value in
        evaluator.valuation.values().map(|(_, value)| value).chain(evaluator.locals.values())
    {
        value.walk(&mut |part| {
            steps += 1;
            if matches!(part, Value::Element(..)) {
                used.insert(part.clone());
            }
        });
    }
    evaluator.fuel = evaluator.fuel.saturating_sub(steps);
    used
}

/// The used elements, and one of the others, since nothing tells those apart.
fn representatives(set: Value, used: &FxHashSet<Value>) -> Value {
    let Some(members) = set.as_set() else { return set };
    let fresh = members.iter().find(|member| !used.contains(member));
    Value::of_canonical(
        members.iter().filter(|member| used.contains(member)).chain(fresh).cloned().collect(),
    )
}
