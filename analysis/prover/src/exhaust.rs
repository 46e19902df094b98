//! Proof by trying every value, for sequents about long tables, which a solver is slow on.

use eventb_logic::{Effort, Evaluator, Name, Op, Role, Term, Type, Valuation, Value, Var};
use indexmap::{IndexMap, IndexSet};

use crate::clock::Clock;
use crate::filter::{Filter, Reach, carriers};
use crate::names::WITNESS;
use crate::problem::{Assumption, Inline, Problem, Sources};
use crate::simplify::negation;
use crate::terms::{as_singleton, equal};

/// A listed set is a table from this length.
const MIN_ROWS: usize = 16;
/// The most combinations of sizes of carrier sets that are tried.
const MAX_WORLDS: usize = 64;
const FUEL_PER_MS: u64 = 5_000;
/// The evaluator cannot be cancelled, so no budget buys more than this.
const MAX_FUEL: u64 = 20_000_000;

fn is_table(term: &Term) -> bool {
    match term.as_op() {
        Some((Op::Listed, rows)) => rows.len() >= MIN_ROWS,
        Some((Op::Dom | Op::Ran, [table])) => is_table(table),
        _ => false,
    }
}

pub(crate) fn has_table(term: &Term) -> bool {
    is_table(term) || term.children().any(has_table)
}

pub(crate) fn fuel(clock: &Clock) -> u64 {
    (clock.allowed().as_millis() as u64).saturating_mul(FUEL_PER_MS).min(MAX_FUEL)
}

/// The hypotheses used, if they leave finitely many cases and the goal is true in each.
pub(crate) fn prove(problem: &Problem, clock: &Clock) -> Option<Sources> {
    if !problem.assumptions.iter().map(|known| &known.term).chain([&problem.goal]).any(has_table) {
        return None;
    }
    let mut problem = problem.clone();
    problem.inline(Inline::Everything);
    let local = problem.assumptions.iter().filter(|known| known.role.is_local());
    if !local.map(|known| &known.term).chain([&problem.goal]).any(has_table) {
        return None;
    }
    let selected = Filter::new(&problem).select(Reach::Event);
    let all: Vec<&Assumption> = selected.iter().map(|&index| &problem.assumptions[index]).collect();
    // The evaluator does not say what it needed, so see first whether it needs the invariants.
    let mut few = all.clone();
    few.retain(|known| !matches!(known.role, Role::Invariant | Role::Theorem));
    let choices = if few.len() < all.len() { vec![few, all] } else { vec![all] };
    let used = choices.into_iter().find(|assumptions| {
        let terms = assumptions.iter().map(|known| known.term.clone());
        is_impossible(&terms.chain([negation(&problem.goal)]).collect::<Vec<_>>(), clock)
    })?;
    Some(used.iter().flat_map(|known| &known.sources).chain(&problem.consumed).copied().collect())
}

fn is_impossible(predicates: &[Term], clock: &Clock) -> bool {
    let predicates = with_tables_named(predicates);
    let Some(worlds) = worlds(&predicates) else { return false };
    let effort = Effort {
        solutions: 1,
        // A name with too many values to try ends the hope of a proof.
        breadth: 1,
        fuel: fuel(clock) / worlds.len() as u64,
        up_to_symmetry: true,
        ..Effort::default()
    };
    worlds.iter().all(|world| {
        let mut vars = Term::and(predicates.iter().cloned()).free_vars();
        vars.retain(|var| world.get(&var.name).is_none());
        let problem = eventb_logic::Problem::new(&vars, &predicates);
        clock.check().is_ok() && {
            let solutions = Evaluator::new(world).solve(&problem, &effort);
            solutions.complete && solutions.found.is_empty()
        }
    })
}

/// The same predicates, after a definition for each table, so that it is evaluated only once.
pub(crate) fn with_tables_named(predicates: &[Term]) -> Vec<Term> {
    fn name_tables<'t>(
        term: &'t Term,
        bound: &mut Vec<&'t Var>,
        tables: &mut IndexMap<Term, Var>,
    ) -> Term {
        if is_table(term) && !bound.iter().any(|var| term.mentions(&var.name)) {
            let var = Var::new(format!("{WITNESS}table{}", tables.len()), term.ty().clone());
            return tables.entry(term.clone()).or_insert(var).term();
        }
        let depth = bound.len();
        bound.extend(term.as_binding().iter().flat_map(|binding| &binding.vars));
        let named = term.map_children(|child| name_tables(child, bound, tables));
        bound.truncate(depth);
        named
    }
    let mut tables = IndexMap::new();
    let named: Vec<Term> = (predicates.iter())
        .map(|term| {
            if enumeration(term).is_some() {
                term.clone()
            } else {
                name_tables(term, &mut Vec::new(), &mut tables)
            }
        })
        .collect();
    tables.iter().map(|(table, var)| equal(&var.term(), table)).chain(named).collect()
}

/// The carrier set that `predicate` lists in full, and its members.
pub(crate) fn enumeration(predicate: &Term) -> Option<(&Name, Vec<&Term>)> {
    let (whole, members) = match predicate.as_op()? {
        (Op::Partition, [whole, parts @ ..]) => {
            (whole, parts.iter().map(as_singleton).collect::<Option<_>>()?)
        }
        (Op::Eq, [whole, listed] | [listed, whole]) if listed.is(Op::Listed) => {
            (whole, listed.children().collect())
        }
        _ => return None,
    };
    match whole.ty().element()? {
        Type::Given(name) if whole.is(Op::Carrier) => Some((name, members)),
        _ => None,
    }
}

/// Up to renaming, every way to give the enumerated carrier sets their sizes. Other carrier sets get
/// none, and the evaluator then knows nothing of them.
pub(crate) fn worlds(predicates: &[Term]) -> Option<Vec<Valuation>> {
    let mut worlds = vec![Valuation::default()];
    for set in predicates.iter().flat_map(carriers).collect::<IndexSet<Name>>() {
        let listed = predicates.iter().find_map(|predicate| {
            let (_, members) = enumeration(predicate).filter(|(name, _)| **name == set)?;
            Some((predicate.is(Op::Partition), members))
        });
        let Some((are_distinct, members)) = listed else { continue };
        let most = u32::try_from(members.len()).ok().filter(|&most| most > 0)?;
        let sizes = if are_distinct { most..=most } else { 1..=most };
        let sized = |world: &Valuation, size: u32| {
            let mut world = world.clone();
            world.set_size(set.clone(), size);
            for (member, index) in members.iter().zip(0..).filter(|_| are_distinct) {
                if let Some(var) = member.as_var() {
                    world.insert(var.name.clone(), Value::element(set.clone(), index));
                }
            }
            world
        };
        worlds =
            worlds.iter().flat_map(|world| sizes.clone().map(|size| sized(world, size))).collect();
        if worlds.len() > MAX_WORLDS {
            return None;
        }
    }
    Some(worlds)
}
