//! Op-WD, Op-ASSOC and Op-COMMUT of a theory's operators.

use eventb_logic::{Hypotheses, Meaning, Op, Role, Term, Type, Var, well_definedness};

use super::{Obligations, Purpose};
use crate::header::CheckedHeader;
use crate::theory::OwnOperator;

pub(super) fn add_operators(header: &CheckedHeader, obligations: &mut Obligations) {
    let known = known_to_operators(header);
    for own in &header.operators {
        let name = &own.operator.signature.name;
        let goals = [
            ("Op-WD", Some(own.operator.well_definedness())),
            ("Op-ASSOC", own.associative.then(|| associativity(own)).flatten()),
            ("Op-COMMUT", own.commutative.then(|| commutativity(own)).flatten()),
        ];
        for (kind, goal) in goals.into_iter().filter_map(|(kind, goal)| Some((kind, goal?))) {
            let purpose = Purpose::States(name.clone());
            obligations.add(&[name, kind], purpose, own.node, &known, goal);
        }
    }
}

/// What is imported, and the axioms that call no operator which the theory defines. The other
/// axioms, like the theorems, make sense only once the operators are well defined.
fn known_to_operators(header: &CheckedHeader) -> Hypotheses {
    let is_defined_here = |call: &Term| {
        call.as_call().is_some_and(|(callee, _)| {
            !matches!(callee.operator().meaning, Meaning::Axiomatic)
                && header.operators.iter().any(|own| own.operator == *callee.operator())
        })
    };
    let own = header.own_hypotheses().into_iter();
    header.inherited.with_all(own.filter(|known| {
        known.role == Role::Postulate && !known.term.calls().into_iter().any(is_defined_here)
    }))
}

fn associativity(own: &OwnOperator) -> Option<Term> {
    let [x, y, z] = operands(own, ["x", "y", "z"]);
    let left = call(own, call(own, x.term(), y.term())?, z.term())?;
    let right = call(own, x.term(), call(own, y.term(), z.term())?)?;
    Some(equal_where_defined(&[x, y, z], left, right))
}

fn commutativity(own: &OwnOperator) -> Option<Term> {
    let [x, y] = operands(own, ["x", "y"]);
    let (left, right) = (call(own, x.term(), y.term())?, call(own, y.term(), x.term())?);
    Some(equal_where_defined(&[x, y], left, right))
}

fn operands<const N: usize>(own: &OwnOperator, names: [&str; N]) -> [Var; N] {
    names.map(|name| Var::new(name, own.operator.signature.arguments[0].ty.clone()))
}

fn call(own: &OwnOperator, left: Term, right: Term) -> Option<Term> {
    Term::call(&own.operator, vec![left, right], own.operator.signature.result.clone())
}

fn equal_where_defined(vars: &[Var], left: Term, right: Term) -> Term {
    let op = if *left.ty() == Type::Pred { Op::Equiv } else { Op::Eq };
    let equal = Term::binary(op, left, right);
    Term::forall(vars, Term::implies(well_definedness(&equal), equal))
}
