//! What the prover does with the definitions and laws of theories, before a solver sees them.

mod definitions;
mod laws;
mod patterns;
mod structural;

use eventb_logic::{Callee, Meaning, Op, Term, Type};
use indexmap::IndexSet;

pub(crate) use self::definitions::{for_search, write_out, written_out_in_full};
pub(crate) use self::laws::Laws;
pub(crate) use self::structural::structural_inductions;

/// The operators that terms call, and the set forms of the datatypes of their names.
fn symbols(term: &Term) -> Vec<Callee> {
    let mut types: IndexSet<&Type> = IndexSet::new();
    term.walk(&mut |part| {
        types.extend(part.as_var().map(|var| &var.ty));
        types.extend(part.as_call().map(|_| part.ty()));
    });
    let universes: Vec<Term> = types.into_iter().map(Term::universe).collect();
    [term].into_iter().chain(&universes).flat_map(callees).collect()
}

fn callees(term: &Term) -> Vec<Callee> {
    term.calls().into_iter().filter_map(|call| Some(call.as_call()?.0.clone())).collect()
}

/// Adds `more`, and all that their definitions call.
fn reach(reached: &mut IndexSet<Callee>, more: impl IntoIterator<Item = Callee>) {
    let mut next = reached.len();
    reached.extend(more);
    while let Some(callee) = reached.get_index(next).cloned() {
        next += 1;
        reached.extend(callees(callee.condition()));
        match callee.meaning() {
            Meaning::Direct(body) | Meaning::Measured(body) => reached.extend(callees(body)),
            Meaning::Recursive { cases, .. } => {
                reached.extend(cases.iter().flat_map(|case| callees(&case.body)));
            }
            _ => {}
        }
    }
}

/// Whether it is an operator proper, and does not come with a datatype.
pub(crate) fn is_defined(callee: &Callee) -> bool {
    use Meaning::*;
    !matches!(callee.operator().meaning, Set | Constructor(_) | Destructor(..) | Tester(_))
}

/// Whether it calls an operator that recurs on a number or a finite set.
pub(crate) fn is_measured(term: &Term) -> bool {
    let operator = term.as_call().map(|(callee, _)| callee.operator());
    operator.is_some_and(|it| matches!(it.meaning, Meaning::Measured(_)))
}

/// The operators with no definition that a term depends on, and that the evaluator cannot compute.
pub(crate) fn unknowns(term: &Term) -> impl Iterator<Item = Callee> + use<> {
    let mut reached = IndexSet::new();
    if term.has_calls() {
        reach(&mut reached, callees(term));
    }
    reached.into_iter().filter(|callee| {
        let operator = callee.operator();
        matches!(operator.meaning, Meaning::Axiomatic)
            && operator.native.is_none()
            && !operator.signature.condition.is(Op::Bottom)
    })
}
