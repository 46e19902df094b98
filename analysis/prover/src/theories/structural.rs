//! Structural induction: a claim holds of every value of a datatype if it holds of what each
//! constructor builds, given that it holds of the parts of that.

use std::sync::Arc;

use eventb_logic::{Data, Meaning, Op, Term, Type, Var};
use indexmap::IndexSet;

use super::write_out;
use crate::induction::Claim;
use crate::names::{Names, is_witness};
use crate::subgoal::Subgoal;
use crate::terms::{halves, has_part, walk_scoped};

/// The most names on which induction is tried.
const MAX_NAMES: usize = 2;

/// For each name that an operator takes apart, subgoals that together imply this one.
pub(crate) fn structural_inductions(subgoal: &Subgoal, names: &mut Names) -> Vec<Vec<Subgoal>> {
    let stated = || [&subgoal.goal].into_iter().chain(subgoal.premises());
    let mut candidates: IndexSet<&Var> = IndexSet::new();
    for term in stated().filter(|term| term.has_calls()) {
        walk_scoped(term, &mut |part, is_closed| {
            candidates.extend(taken_apart(part).filter(|it| is_closed(it)).and_then(Term::as_var));
        });
    }
    let mut candidates = Vec::from_iter(candidates);
    // A name that an assumption defines is seldom the one that the recursion follows.
    candidates
        .sort_by_key(|var| !is_witness(var) || subgoal.premises().any(|it| is_result(var, it)));
    let cases = |var: &Var| {
        let data = var.ty.as_data().filter(|data| !data.datatype.is_axiomatic())?;
        let others = stated().flat_map(Term::free_vars).filter(|it| is_witness(it) && it != var);
        let others = Vec::from_iter(others.collect::<IndexSet<Var>>());
        let claim = Claim::new(var, &others, subgoal);
        Some(data.constructors().map(|index| case(&claim, &others, data, index, names)).collect())
    };
    candidates.into_iter().take(MAX_NAMES).filter_map(cases).collect()
}

/// The argument that a recursive operator goes by, or the member of a datatype over some sets.
fn taken_apart(term: &Term) -> Option<&Term> {
    if let Some((Op::In, [member, set])) = term.as_op() {
        return matches!(set.as_call()?.0.operator().meaning, Meaning::Set).then_some(member);
    }
    let (callee, args) = term.as_call()?;
    let Meaning::Recursive { on, .. } = callee.operator().meaning else { return None };
    args.get(on)
}

/// Whether the predicate gives the name as the value of a call, or as a member of one.
fn is_result(var: &Var, predicate: &Term) -> bool {
    matches!(predicate.as_op(), Some((Op::In | Op::Eq, [left, right]))
        if left.mentions(&var.name) && !left.has_calls() && right.has_calls() && !right.mentions(&var.name))
}

fn case(
    claim: &Claim,
    others: &[Var],
    data: &Arc<Data>,
    index: usize,
    names: &mut Names,
) -> Subgoal {
    let any = |field: &Var| names.pattern(&field.name, &field.ty, &mut Vec::new());
    let fields: Vec<Term> = data.fields(index).iter().map(any).collect();
    let whole = data.construct(index, fields.clone());
    let mut subgoal = claim.under(Vec::new(), claim.at(&whole));
    write_out(&mut subgoal);
    let hypothesis = |part: &Term| {
        let at = claim.at(part);
        Term::and([at.clone(), Term::forall(others, at)])
    };
    for part in fields.iter().flat_map(|field| parts(field, whole.ty())) {
        subgoal.suppose(hypothesis(&part));
        // A definition may go on to the parts of a part, after an equation that names them.
        for inner in data.constructors() {
            let is_named = |term: &Term| {
                term.is(Op::Eq)
                    && term.children().any(|side| *side == part)
                    && term.children().filter_map(Term::as_constructed).any(|it| it.1 == inner)
            };
            if has_part(&subgoal.goal, &is_named) {
                let own = (0..data.fields(inner).len()).map(|at| data.destruct(inner, at, &part));
                let own = own.flat_map(|field| parts(&field, whole.ty()));
                let all = Term::and(own.map(|deeper| hypothesis(&deeper)));
                subgoal.suppose(Term::implies(data.test(inner, &part), all));
            }
        }
    }
    subgoal
}

/// The field, or the halves of it, that have the type `ty`.
fn parts(field: &Term, ty: &Type) -> Vec<Term> {
    if field.ty().as_pair().is_none() {
        return Vec::from_iter((field.ty() == ty).then(|| field.clone()));
    }
    let (left, right) = halves(field);
    [parts(&left, ty), parts(&right, ty)].concat()
}
