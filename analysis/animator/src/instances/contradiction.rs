//! Contradictions among the axioms that a solver misses, as it would have to invent a set.

use eventb_logic::{
    Binder, Binding, Deadline, Effort, Evaluator, Fact, Machine, Name, Op, Role, Term, Valuation,
    Value, solutions,
};
use eventb_prover::Prover;
use indexmap::IndexSet;
use petgraph::algo::astar;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::axioms::Axioms;
use super::fixed;
use crate::Arbiter;

/// For the values at which one axiom is tried.
const EFFORT: Effort =
    Effort { solutions: 32, exhaustive: 4, breadth: 4, fuel: 100_000, up_to_symmetry: false };

/// A quick test, without which [`hidden_contradiction`] finds nothing.
pub fn may_hide_contradiction(machine: &Machine) -> bool {
    let axioms = machine.frame.statics.axioms.newest_first().filter(|it| it.role == Role::Axiom);
    axioms.flat_map(|axiom| axiom.term.conjuncts()).any(|conjunct| {
        over_sets(conjunct).is_some() || size_bounds(conjunct).iter().any(|it| it.0.is(Op::Pow))
    })
}

/// Axioms that certainly cannot hold together, in their order.
pub fn hidden_contradiction(
    machine: &Machine,
    prover: &Prover,
    deadline: &Deadline,
) -> Option<Vec<Fact>> {
    let axioms = Axioms::of(machine, None);
    let mut culprits = by_sizes(&axioms).or_else(|| {
        let arbiter = Arbiter::new(prover, deadline.remaining() / 4, &deadline.cancel);
        let fixed = fixed::values(&axioms, &arbiter, deadline);
        let culprits = by_instances(&axioms, &fixed, deadline)?;
        Some([definitions(&axioms, &fixed, &culprits), culprits].concat())
    })?;
    culprits.sort_unstable();
    let facts = culprits.into_iter().filter_map(|at| axioms.conjuncts[at].fact.clone());
    Some(Vec::from_iter(facts.collect::<IndexSet<_>>()))
}

/// The pairs of sets of which a conjunct makes the first no larger than the second.
fn size_bounds(conjunct: &Term) -> Vec<(&Term, &Term)> {
    match conjunct.as_op() {
        Some((Op::SubsetEq | Op::Subset, [a, b])) => vec![(a, b)],
        Some((Op::Eq, [a, b])) => vec![(a, b), (b, a)],
        Some((Op::In, [_, space])) if let Some((Op::Arrow(arrow), [a, b])) = space.as_op() => {
            let into = (arrow.total && arrow.injective).then_some((a, b));
            into.into_iter()
                .chain((arrow.functional && arrow.surjective).then_some((b, a)))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// By Cantor's theorem, no chain of bounds leads from `ℙ(S)` to `S`.
fn by_sizes(axioms: &Axioms) -> Option<Vec<usize>> {
    let (mut graph, mut nodes) = (DiGraph::new(), FxHashMap::default());
    for (at, conjunct) in axioms.conjuncts.iter().enumerate() {
        for (smaller, larger) in size_bounds(&conjunct.term) {
            let [from, to] = [smaller, larger]
                .map(|set| *nodes.entry(set).or_insert_with(|| graph.add_node(set)));
            graph.add_edge(from, to, Some(at));
            if let Some((Op::Pow, [base])) = smaller.as_op() {
                nodes.entry(base).or_insert_with(|| graph.add_node(base));
            }
        }
    }
    // No axiom need say that a set is within its type.
    for (whole, &to) in nodes.iter().filter(|(set, _)| set.is_type_expression()) {
        for (_, &from) in nodes.iter().filter(|(set, _)| set.ty() == whole.ty()) {
            graph.update_edge(from, to, None);
        }
    }
    graph.node_indices().find_map(|start| {
        let (Op::Pow, [base]) = graph[start].as_op()? else { return None };
        let end = nodes.get(base)?;
        let (_, path) = astar(&graph, start, |node| node == *end, |_| 1, |_| 0)?;
        Some(path.windows(2).filter_map(|two| graph[graph.find_edge(two[0], two[1])?]).collect())
    })
}

fn over_sets(conjunct: &Term) -> Option<&Binding> {
    let universal = conjunct.as_binding().filter(|binding| binding.binder == Binder::ForAll);
    universal.filter(|binding| binding.vars.iter().any(|var| var.ty.element().is_some()))
}

/// Reads each `∀` over sets at a few values. It may be false there, or say that a function has another
/// result for some argument than was said before.
fn by_instances(axioms: &Axioms, fixed: &Valuation, deadline: &Deadline) -> Option<Vec<usize>> {
    let mut results: FxHashMap<(&Name, Value), (Value, usize)> = FxHashMap::default();
    for (at, conjunct) in axioms.conjuncts.iter().enumerate() {
        let Some(binding) = over_sets(&conjunct.term) else { continue };
        deadline.check().ok()?;
        let (premise, conclusion) = match binding.predicate.as_op() {
            Some((Op::Implies, [premise, conclusion])) => (premise.clone(), conclusion),
            _ => (Term::top(), &binding.predicate),
        };
        for values in solutions(&binding.vars, &[premise], fixed, &EFFORT).found {
            let mut evaluator = Evaluator::new(fixed);
            binding.vars.iter().zip(values).for_each(|(var, it)| evaluator.assign(&var.name, it));
            for part in conclusion.conjuncts() {
                if evaluator.holds(part) == Ok(false) {
                    return Some(vec![at]);
                }
                let said = result(part, binding, &mut evaluator);
                let Some((function, argument, value)) = said else { continue };
                let first = results.entry((function, argument)).or_insert((value.clone(), at));
                if first.0.equals(&value) == Some(false) {
                    return Some(vec![first.1, at]);
                }
            }
        }
    }
    None
}

/// The constant `f` of `f(A) = E`, with the values of `A` and `E`.
fn result<'t>(
    equation: &'t Term,
    binding: &Binding,
    evaluator: &mut Evaluator,
) -> Option<(&'t Name, Value, Value)> {
    let (Op::Eq, [left, right]) = equation.as_op()? else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(application, value)| {
        let (Op::Apply, [function, argument]) = application.as_op()? else { return None };
        let function = function.as_var().filter(|var| !binding.binds(&var.name))?;
        let (argument, value) =
            (evaluator.evaluate(argument).ok()?, evaluator.evaluate(value).ok()?);
        Some((&function.name, argument, value))
    })
}

/// The conjuncts that fix the values of the names in some others.
fn definitions(axioms: &Axioms, fixed: &Valuation, others: &[usize]) -> Vec<usize> {
    let names_of = |at: &usize| &axioms.conjuncts[*at].names;
    let is_fixed = |name: &Name| fixed.get(name).is_some() || fixed.size(name).is_some();
    let mut closed = Vec::from_iter(0..axioms.conjuncts.len());
    closed.retain(|at| names_of(at).iter().all(is_fixed));
    let mut names: IndexSet<&Name> = others.iter().flat_map(names_of).collect();
    let mut next = 0;
    while let Some(&name) = names.get_index(next) {
        let is_definition = |at: &&usize| {
            let term = &axioms.conjuncts[**at].term;
            (term.is(Op::Eq) || term.is(Op::Partition)) && names_of(at).contains(name)
        };
        names.extend(closed.iter().find(is_definition).into_iter().flat_map(names_of));
        next += 1;
    }
    closed.retain(|at| names_of(at).iter().all(|name| names.contains(name)));
    closed
}
