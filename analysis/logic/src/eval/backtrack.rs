//! The search for a constraints's solutions: it binds the name with the fewest candidates, tests what
//! it can, and goes on.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::Undecided::Undefined;
use super::candidates::Candidates;
use super::hint::Hint;
use super::sample::Sample;
use super::solve::Conjunct;
use super::{Constraints, Effort, Evaluator, Value};
use crate::Type;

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
    /// Calls `visit` with the names bound to each solution. With `in_order` it takes care to meet
    /// the values that leave a conjunct undefined, even if a later conjunct would rule them out.
    pub(super) fn search(
        &mut self,
        constraints: &Constraints,
        effort: &Effort,
        in_order: bool,
        visit: &mut Visit<'_, 'v>,
    ) -> Coverage {
        let mut search = Search {
            constraints,
            effort,
            in_order: in_order && constraints.is_partial(),
            bound: vec![false; constraints.vars.len()],
            verified: vec![usize::MAX; constraints.conjuncts.len()],
            coverage: Coverage { complete: true, undefined: false, looked_ahead: false },
        };
        let was_cut_short = search.descend(self, 0, visit).is_break();
        search.coverage.complete &= !was_cut_short;
        search.coverage
    }
}

struct Search<'p> {
    constraints: &'p Constraints,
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
        let name = &self.constraints.vars[position].name;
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
        for (conjunct, verified) in self.constraints.conjuncts.iter().zip(&mut self.verified) {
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
        let size = |choice: &Option<(usize, Candidates)>| {
            choice.as_ref().map_or(u64::MAX, |choice| choice.1.estimate())
        };
        let mut best = self.narrowest(evaluator, self.in_order);
        if self.in_order && size(&best) > FEW {
            let wider = self.dead_end(evaluator).or_else(|| self.narrowest(evaluator, false));
            if size(&wider) < size(&best) || size(&best) == u64::MAX {
                (best, self.coverage.looked_ahead) = (wider, true);
            }
        }
        let (position, candidates) = best?;
        Some((position, evaluator.draw(candidates, self.effort).ok()?))
    }

    fn pending(&self) -> impl Iterator<Item = &'p Conjunct> {
        let all = self.constraints.conjuncts.iter().zip(&self.verified);
        all.filter(|(_, at)| **at == usize::MAX).map(|(conjunct, _)| conjunct)
    }

    /// No candidates for some name, if a conjunct further on is false already.
    fn dead_end(&self, evaluator: &mut Evaluator) -> Option<(usize, Candidates)> {
        let mut ready = self.pending().filter(|conjunct| conjunct.source.is_ready(&self.bound));
        ready.find(|conjunct| evaluator.truth(&conjunct.source.term) == Ok(false))?;
        Some((self.bound.iter().position(|bound| !bound)?, Candidates::Among(Value::empty())))
    }

    /// The unbound name with the fewest candidates. With `in_order`, hints are read only as far as
    /// a conjunct that may be undefined.
    fn narrowest(&self, evaluator: &mut Evaluator, in_order: bool) -> Option<(usize, Candidates)> {
        let vars = &self.constraints.vars;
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
        let mut known = vec![Known::default(); vars.len()];
        for conjunct in self.pending() {
            let is_barrier = in_order && conjunct.partial;
            let is_usable = |position: usize| {
                is_open(position) && (!is_barrier || conjunct.is_directly_about(&vars[position]))
            };
            for (position, hint) in
                conjunct.hints.iter().filter(|(position, _)| is_usable(*position))
            {
                let known = &mut known[*position];
                let mut others = conjunct.source.needs.iter().filter(|other| *other != position);
                known.waits |= others.any(|&other| !self.bound[other])
                    && hint.is_worth_waiting_for(&vars[*position].ty);
                if let Hint::Includes(part) = hint {
                    known.required.extend(evaluator.read(part, &self.bound));
                }
                known.candidates = evaluator.narrow(known.candidates.take(), hint, &self.bound);
                if let Some(forced) =
                    known.candidates.clone().map(reduce).filter(|left| left.estimate() <= 1)
                {
                    return Some((*position, forced));
                }
            }
            if is_barrier {
                break;
            }
        }
        let open = known.into_iter().enumerate().filter(|(position, _)| is_open(*position));
        let choices = open.filter_map(|(position, known)| {
            let (ty, waits, is_blind) =
                (&vars[position].ty, known.waits, known.candidates.is_none());
            let candidates = reduce(known.conclude(evaluator, ty)?);
            let size = candidates.estimate();
            Some((
                (waits && size > 16, size, is_blind, ty.element().is_some()),
                (position, candidates),
            ))
        });
        choices.min_by_key(|choice| choice.0).map(|choice| choice.1)
    }
}

/// What the hints read so far say of one name.
#[derive(Clone, Default)]
struct Known {
    candidates: Option<Candidates>,
    /// Sets that it includes.
    required: Vec<Value>,
    /// Whether a better hint needs other names first.
    waits: bool,
}

impl Known {
    fn conclude(self, evaluator: &mut Evaluator, ty: &Type) -> Option<Candidates> {
        match self.candidates.or_else(|| evaluator.universe(ty).ok().map(Candidates::Among))? {
            Candidates::Among(space) if !self.required.is_empty() => {
                evaluator.extending(&space, &self.required).or(Some(Candidates::Among(space)))
            }
            candidates => Some(candidates),
        }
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
