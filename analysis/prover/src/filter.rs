//! Picks the hypotheses that are likely to matter to a goal.

use eventb_logic::{Kind, Name, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::subgoal::Subgoal;
use crate::terms::as_singleton;

/// How far from the goal to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// What speaks only of the names in the goal and in the guards that share one with it.
    Goal,
    /// What speaks only of the names in the goal and in all guards.
    Event,
    /// Also what has a rare name in common with the goal.
    Neighbours,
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
        if reach == Reach::All {
            return all.collect();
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
            for name in free_names(next).into_iter().chain(carriers(next)) {
                if found.insert(name.clone()) {
                    let declarations = self.declarations.get(&name).into_iter().flatten();
                    pending.extend(declarations.filter(|&&index| visited.insert(index)).map(term));
                }
            }
        }
        found
    }
}

fn free_names(term: &Term) -> Vec<Name> {
    term.free_vars().into_iter().map(|var| var.name).collect()
}

/// The carrier sets that the types within `term` are built from.
pub(crate) fn carriers(term: &Term) -> Vec<Name> {
    fn collect(ty: &Type, found: &mut Vec<Name>) {
        match ty {
            Type::Given(name) if !found.contains(name) => found.push(name.clone()),
            Type::Set(element) => collect(element, found),
            Type::Pair(pair) => [&pair.0, &pair.1].into_iter().for_each(|ty| collect(ty, found)),
            _ => {}
        }
    }
    let mut found = Vec::new();
    term.walk(&mut |part| match part.kind() {
        Kind::Var(_) => collect(part.ty(), &mut found),
        Kind::Op(_, args) if args.is_empty() => collect(part.ty(), &mut found),
        Kind::Bind(binding) => binding.vars.iter().for_each(|var| collect(&var.ty, &mut found)),
        _ => {}
    });
    found
}

/// The names and carrier sets that `predicate` gives a type or a value.
fn declared(predicate: &Term) -> Vec<&Name> {
    fn symbol(term: &Term) -> Option<&Name> {
        match (term.kind(), term.ty().element()) {
            (Kind::Var(var), _) => Some(&var.name),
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
