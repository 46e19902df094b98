//! Proof by trying every value: for sequents about long tables, which a solver is slow on, and for
//! small ones about the sizes of sets of sets.

use eventb_logic::{
    Constraints, Deadline, Effort, Enumeration, Evaluator, Name, Op, Role, Term, Valuation, Value,
    Var,
};
use indexmap::{IndexMap, IndexSet};

use crate::filter::{Filter, Reach};
use crate::names::WITNESS;
use crate::simplify::negation;
use crate::subgoal::{Assumption, Inline, Sources, Subgoal};
use crate::terms::equal;

/// A listed set is a table from this length.
const MIN_ROWS: usize = 16;
/// The most combinations of sizes of carrier sets that are tried.
const MAX_INTERPRETATIONS: usize = 64;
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

pub(crate) fn fuel(deadline: &Deadline) -> u64 {
    (deadline.allowed().as_millis() as u64).saturating_mul(FUEL_PER_MS).min(MAX_FUEL)
}

/// The hypotheses used, if they leave finitely many cases and the goal is true in each.
pub(crate) fn prove(subgoal: &Subgoal, deadline: &Deadline) -> Option<Sources> {
    if !subgoal.assumptions.iter().map(|known| &known.term).chain([&subgoal.goal]).any(has_table) {
        return None;
    }
    let mut subgoal = subgoal.clone();
    subgoal.inline(Inline::Everything);
    if !subgoal.focus().any(has_table) {
        return None;
    }
    by_cases(&subgoal, fuel(deadline), deadline)
}

/// The same for a subgoal without a table, on which little is spent.
pub(crate) fn prove_small(subgoal: &Subgoal, deadline: &Deadline) -> Option<Sources> {
    by_cases(subgoal, fuel(deadline) / 50, deadline)
}

fn by_cases(subgoal: &Subgoal, fuel: u64, deadline: &Deadline) -> Option<Sources> {
    let selected = Filter::new(subgoal).select(Reach::Event);
    let all = selected.iter().map(|&index| &subgoal.assumptions[index]);
    let all: Vec<&Assumption> = all.filter(|known| !known.role.is_law()).collect();
    // The evaluator does not say what it needed, so see first whether it needs the invariants.
    let mut few = all.clone();
    few.retain(|known| !matches!(known.role, Role::Invariant | Role::Theorem));
    let choices = if few.len() < all.len() { vec![few, all] } else { vec![all] };
    let used = choices.into_iter().find(|assumptions| {
        let terms = assumptions.iter().map(|known| known.term.clone());
        is_impossible(&terms.chain([negation(&subgoal.goal)]).collect::<Vec<_>>(), fuel, deadline)
    })?;
    Some(used.iter().flat_map(|known| &known.sources).chain(&subgoal.consumed).copied().collect())
}

fn is_impossible(predicates: &[Term], fuel: u64, deadline: &Deadline) -> bool {
    let predicates = with_tables_named(predicates);
    let Some(interpretations) = interpretations(&predicates) else { return false };
    let effort = Effort {
        solutions: 1,
        // A name with too many values to try ends the hope of a proof.
        breadth: 1,
        fuel: fuel / interpretations.len() as u64,
        up_to_symmetry: true,
        ..Effort::default()
    };
    interpretations.iter().all(|interpretation| {
        let mut vars = Term::and(predicates.iter().cloned()).free_vars();
        vars.retain(|var| interpretation.get(&var.name).is_none());
        let constraints = Constraints::new(&vars, &predicates);
        deadline.check().is_ok() && {
            let solutions = Evaluator::new(interpretation).solve(&constraints, &effort);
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
            if Enumeration::of(term).and_then(Enumeration::carrier).is_some() {
                term.clone()
            } else {
                name_tables(term, &mut Vec::new(), &mut tables)
            }
        })
        .collect();
    tables.iter().map(|(table, var)| equal(&var.term(), table)).chain(named).collect()
}

/// Up to renaming, every way to give the enumerated carrier sets their sizes. Other carrier sets get
/// none, and the evaluator then knows nothing of them.
pub(crate) fn interpretations(predicates: &[Term]) -> Option<Vec<Valuation>> {
    let mut interpretations = vec![Valuation::default()];
    for set in predicates.iter().flat_map(Term::carrier_sets).collect::<IndexSet<Name>>() {
        let mut enumerations = predicates.iter().filter_map(Enumeration::of);
        let Some(listed) = enumerations.find(|own| own.carrier() == Some(&set)) else { continue };
        let (are_distinct, members) = (listed.are_distinct(), Vec::from_iter(listed.members()));
        let most = u32::try_from(members.len()).ok().filter(|&most| most > 0)?;
        let sizes = if are_distinct { most..=most } else { 1..=most };
        let sized = |interpretation: &Valuation, size: u32| {
            let mut interpretation = interpretation.clone();
            interpretation.set_size(set.clone(), size);
            for (member, index) in members.iter().zip(0..).filter(|_| are_distinct) {
                if let Some(var) = member.as_var() {
                    interpretation.insert(var.name.clone(), Value::element(set.clone(), index));
                }
            }
            interpretation
        };
        interpretations = interpretations
            .iter()
            .flat_map(|interpretation| sizes.clone().map(|size| sized(interpretation, size)))
            .collect();
        if interpretations.len() > MAX_INTERPRETATIONS {
            return None;
        }
    }
    Some(interpretations)
}
