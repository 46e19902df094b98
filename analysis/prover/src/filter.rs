//! Picks the hypotheses that are likely to matter to a goal.

use eventb_logic::{Kind, Name, Op, Term, Type};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::subgoal::Subgoal;
use crate::terms::{as_singleton, has_part};
use crate::theories::unknowns;

/// How far from the goal to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// What speaks only of the names in the goal and in the guards that share one with it.
    Goal,
    /// What speaks only of the names in the goal and in all guards.
    Event,
    /// Also what has a rare name in common with the goal.
    Neighbours,
    /// The guards, so many of the hypotheses that are most like them and the goal, and what types or
    /// defines the names in all these.
    Similar(usize),
    /// The guards, so many of the newest other hypotheses, and what types the names in all these.
    /// A theorem often follows from those just before it.
    Recent(usize),
    /// The guards, what types the names in them and in the goal, and what else speaks only of those
    /// names and has no quantifier.
    Ground,
    All,
}

/// A name in more assumptions than this says little about which of them matter.
const COMMON: usize = 24;

pub(crate) struct Filter<'a> {
    subgoal: &'a Subgoal,
    /// The free names of each assumption.
    names: Vec<Vec<Name>>,
    /// For each name or carrier set, the assumptions that type or define it.
    declarations: FxHashMap<Name, Vec<usize>>,
}

impl<'a> Filter<'a> {
    pub(crate) fn new(subgoal: &'a Subgoal) -> Filter<'a> {
        let mut declarations: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        for (index, assumption) in subgoal.assumptions.iter().enumerate() {
            for name in declared(&assumption.term) {
                declarations.entry(name.clone()).or_default().push(index);
            }
        }
        let names = subgoal.assumptions.iter().map(|known| free_names(&known.term)).collect();
        Filter { subgoal, names, declarations }
    }

    /// Indices of assumptions, in order.
    pub(crate) fn select(&self, reach: Reach) -> Vec<usize> {
        let all = 0..self.names.len();
        match reach {
            Reach::All => return all.collect(),
            Reach::Similar(count) => return self.with_declarations(self.most_similar(count), true),
            Reach::Recent(count) => {
                return self.with_declarations(self.others().take(count), false);
            }
            Reach::Ground => {
                let symbols = self.closure(&self.with_declarations([], false));
                let ground = self.others().filter(|&index| {
                    let term = &self.subgoal.assumptions[index].term;
                    self.names[index].iter().all(|name| symbols.contains(name))
                        && !has_part(term, &|part| part.as_binding().is_some())
                });
                return self.with_declarations(ground, false);
            }
            Reach::Goal | Reach::Event | Reach::Neighbours => {}
        }
        let goal: FxHashSet<Name> = free_names(&self.subgoal.goal).into_iter().collect();
        let touches = |index: usize, names: &FxHashSet<Name>| {
            self.names[index].iter().any(|name| names.contains(name))
        };
        let mut seeds: Vec<usize> = (all.clone())
            .filter(|&index| self.subgoal.assumptions[index].role.is_local())
            .filter(|&index| reach != Reach::Goal || goal.is_empty() || touches(index, &goal))
            .collect();
        if reach == Reach::Neighbours {
            let near = seeds.iter().flat_map(|&index| &self.names[index]).chain(&goal);
            let rare = self.rare(near);
            seeds.extend(all.clone().filter(|&index| touches(index, &rare)));
        }
        let symbols = self.closure(&seeds);
        all.filter(|&index| self.names[index].iter().all(|name| symbols.contains(name))).collect()
    }

    /// The assumptions that are not local, newest first.
    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len())
            .rev()
            .filter(|&index| !self.subgoal.assumptions[index].role.is_local())
    }

    /// Rare features count for most, both those shared with the goal and those that it lacks.
    fn most_similar(&self, count: usize) -> Vec<usize> {
        let all = &self.subgoal.assumptions;
        let own: Vec<IndexSet<Feature>> = all.iter().map(|known| features(&known.term)).collect();
        let mut counts: FxHashMap<&Feature, usize> = FxHashMap::default();
        own.iter().flatten().for_each(|feature| *counts.entry(feature).or_default() += 1);
        let mut wanted = features(&self.subgoal.goal);
        let local = all.iter().zip(&own).filter(|(known, _)| known.role.is_local());
        wanted.extend(local.flat_map(|(_, features)| features).cloned());
        let score = |index: usize| {
            let weights = own[index].iter().map(|feature| {
                let rarity = (1.0 + all.len() as f64 / counts[feature] as f64).ln();
                (if wanted.contains(feature) { rarity } else { 0.0 }, rarity)
            });
            let (shared, total) =
                weights.fold((0.0, 1.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
            shared / total
        };
        let stated = self.others().filter(|&index| declared(&all[index].term).is_empty());
        let mut scored: Vec<(f64, usize)> = stated.map(|index| (score(index), index)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().take_while(|own| own.0 > 0.0).take(count).map(|own| own.1).collect()
    }

    fn with_declarations(
        &self,
        chosen: impl IntoIterator<Item = usize>,
        with_definitions: bool,
    ) -> Vec<usize> {
        let all = &self.subgoal.assumptions;
        let local = (0..all.len()).filter(|&index| all[index].role.is_local());
        let mut seeds: Vec<usize> = chosen.into_iter().chain(local).collect();
        let symbols = self.closure(&seeds);
        let declarations = symbols.iter().filter_map(|name| self.declarations.get(name)).flatten();
        seeds.extend(declarations.filter(|&&index| {
            let term = &all[index].term;
            with_definitions
                || !term.is(Op::Eq)
                || term.children().all(|side| side.as_binding().is_none())
        }));
        seeds.sort_unstable();
        seeds.dedup();
        seeds
    }

    fn rare<'n>(&self, names: impl Iterator<Item = &'n Name>) -> FxHashSet<Name> {
        let mut counts: FxHashMap<&Name, usize> = FxHashMap::default();
        self.names.iter().flatten().for_each(|name| *counts.entry(name).or_default() += 1);
        names.filter(|name| counts.get(name).is_none_or(|&n| n <= COMMON)).cloned().collect()
    }

    /// The symbols of the goal and the seeds, and of what types or defines them.
    fn closure(&self, seeds: &[usize]) -> FxHashSet<Name> {
        let term = |index: &usize| &self.subgoal.assumptions[*index].term;
        let mut pending: Vec<&Term> = seeds.iter().map(term).chain([&self.subgoal.goal]).collect();
        let mut visited = FxHashSet::default();
        let mut found = FxHashSet::default();
        while let Some(next) = pending.pop() {
            for name in free_names(next).into_iter().chain(next.carrier_sets()) {
                if found.insert(name.clone()) {
                    let declarations = self.declarations.get(&name).into_iter().flatten();
                    pending.extend(declarations.filter(|&&index| visited.insert(index)).map(term));
                }
            }
        }
        found
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Feature {
    Name(Name),
    Operator(Op),
}

/// The free names, and the operators that tell what a formula is about.
fn features(term: &Term) -> IndexSet<Feature> {
    use Op::*;
    let mut found: IndexSet<Feature> = free_names(term).into_iter().map(Feature::Name).collect();
    term.walk(&mut |part| {
        found.extend(part.as_call().map(|(callee, _)| Feature::Name(callee.name().clone())));
        if let Some((op @ (Mul | Div | Mod | Exp | Card | Finite | Min | Max | Dom | Ran), _)) =
            part.as_op()
        {
            found.insert(Feature::Operator(op));
        }
    });
    found
}

/// An operator without a definition counts as a constant.
fn free_names(term: &Term) -> Vec<Name> {
    let operators = unknowns(term).map(|callee| callee.name().clone());
    term.free_vars().into_iter().map(|var| var.name).chain(operators).collect()
}

/// The names and carrier sets that `predicate` gives a type or a value.
fn declared(predicate: &Term) -> Vec<&Name> {
    fn symbol(term: &Term) -> Option<&Name> {
        match (term.kind(), term.ty().element()) {
            (Kind::Var(var), _) => Some(&var.name),
            (Kind::Call(callee, args), _) if args.is_empty() => Some(callee.name()),
            (Kind::Op(Op::Carrier, _), Some(Type::Given(name))) => Some(name),
            _ => None,
        }
    }
    let subjects: Vec<&Term> = match predicate.as_op() {
        Some((Op::In | Op::SubsetEq | Op::Subset, [subject, _])) => vec![subject],
        Some((Op::Eq | Op::Le | Op::Lt, [left, right])) if left.as_var().is_some() => {
            vec![left, right]
        }
        Some((Op::Eq, [left, _])) => vec![left],
        Some((Op::Partition, parts)) => {
            parts.iter().map(|part| as_singleton(part).unwrap_or(part)).collect()
        }
        _ => Vec::new(),
    };
    subjects.into_iter().filter_map(symbol).collect()
}
