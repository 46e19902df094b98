//! The meaning and the typing rule of each operator.

use eventb_logic::{Arrow, Modal, Op};
use eventb_syntax::items::Op as Written;

use super::unify::{Ty, Types};

/// `None` for what is no operator of a term, such as a judgement.
pub(super) fn meaning(written: Written) -> Option<Op> {
    macro_rules! alike {
        ($($name:ident)*; $($rest:tt)*) => {
            match written { $(Written::$name => Op::$name,)* $($rest)* }
        };
    }
    Some(alike! {
        Top Bottom Not And Or Implies Equiv Eq Ne Lt Le Gt Ge In NotIn Subset NotSubset SubsetEq
        NotSubsetEq Finite Partition True False Integers Naturals Naturals1 Bools Empty Id Prj1 Prj2
        Succ Pred Neg Add Sub Mul Div Mod Exp Range Card Min Max Bool Listed Union Inter Minus
        Product Pow Pow1 BigUnion BigInter Maplet Dom Ran Inverse Apply Image Compose Circ Override
        Direct Parallel DomRestrict DomSubtract RanRestrict RanSubtract;
        Written::Relations => Op::Arrow(Arrow::RELATION),
        Written::TotalRelations => Op::Arrow(Arrow::RELATION.total()),
        Written::SurjectiveRelations => Op::Arrow(Arrow::RELATION.surjective()),
        Written::TotalSurjectiveRelations => Op::Arrow(Arrow::RELATION.total().surjective()),
        Written::PartialFunctions => Op::Arrow(Arrow::FUNCTION),
        Written::TotalFunctions => Op::Arrow(Arrow::FUNCTION.total()),
        Written::PartialInjections => Op::Arrow(Arrow::INJECTION),
        Written::TotalInjections => Op::Arrow(Arrow::INJECTION.total()),
        Written::PartialSurjections => Op::Arrow(Arrow::FUNCTION.surjective()),
        Written::TotalSurjections => Op::Arrow(Arrow::FUNCTION.total().surjective()),
        Written::Bijections => Op::Arrow(Arrow::INJECTION.total().surjective()),
        Written::Always => Op::Modal(Modal::Always),
        Written::Eventually => Op::Modal(Modal::Eventually),
        Written::Next => Op::Modal(Modal::Next),
        Written::Until => Op::Modal(Modal::Until),
        Written::Unless => Op::Modal(Modal::Unless),
        Written::Previously => Op::Modal(Modal::Previously),
        Written::Once => Op::Modal(Modal::Once),
        Written::Historically => Op::Modal(Modal::Historically),
        Written::Since => Op::Modal(Modal::Since),
        Written::Occurs => Op::Modal(Modal::Occurs),
        Written::Enabled => Op::Modal(Modal::Enabled),
        Written::Deadlock => Op::Modal(Modal::Deadlock),
        Written::StepsTo => Op::Modal(Modal::StepsTo),
        Written::Wildcard => Op::Modal(Modal::Wildcard),
        Written::Words | Written::Defined | Written::Each | Written::Ambiguous | Written::LeadsTo | Written::DeadlockFree
        | Written::Convergent | Written::Divergent => return None,
    })
}

/// Whether its type comes from where it stands.
pub(super) fn is_generic(op: Op) -> bool {
    matches!(op, Op::Empty | Op::Id | Op::Prj1 | Op::Prj2)
}

/// The types that `count` operands must have, and the type of the result.
pub(super) fn signature(t: &mut Types, op: Op, count: usize) -> (Vec<Ty>, Ty) {
    use Op::*;
    let all = |operand: Ty, result: Ty| (vec![operand; count], result);
    match op {
        Top | Bottom | Not | And | Or | Implies | Equiv => all(Types::PRED, Types::PRED),
        Op::Modal(eventb_logic::Modal::StepsTo) => all(Types::PRED, Types::INT),
        Op::Modal(_) => all(Types::PRED, Types::PRED),
        Lt | Le | Gt | Ge => all(Types::INT, Types::PRED),
        Neg | Add | Sub | Mul | Div | Mod | Exp => all(Types::INT, Types::INT),
        True | False | Bool => all(Types::PRED, Types::BOOL),
        Integers | Naturals | Naturals1 | Range => all(Types::INT, t.set(Types::INT)),
        Bools => (Vec::new(), t.set(Types::BOOL)),
        Succ | Pred => (Vec::new(), t.relation(Types::INT, Types::INT)),
        Min | Max => all(t.set(Types::INT), Types::INT),
        Eq | Ne => all(t.unknown(), Types::PRED),
        Compose | Circ => composition(t, op, count),
        _ => {
            let a = t.unknown();
            let set = t.set(a);
            match op {
                In | NotIn => (vec![a, set], Types::PRED),
                Subset | NotSubset | SubsetEq | NotSubsetEq | Finite | Partition => {
                    all(set, Types::PRED)
                }
                Cond => (vec![Types::PRED, a, a], a),
                Card => all(set, Types::INT),
                Listed => all(a, set),
                Empty | Carrier | Union | Inter | Minus => all(set, set),
                Pow | Pow1 => all(set, t.set(set)),
                BigUnion | BigInter => all(t.set(set), set),
                Id => (Vec::new(), t.relation(a, a)),
                _ => relational(t, op, count, a),
            }
        }
    }
}

fn composition(t: &mut Types, op: Op, count: usize) -> (Vec<Ty>, Ty) {
    let stations: Vec<Ty> = (0..=count).map(|_| t.unknown()).collect();
    let mut steps: Vec<Ty> = stations.windows(2).map(|ends| t.relation(ends[0], ends[1])).collect();
    if op == Op::Circ {
        steps.reverse();
    }
    (steps, t.relation(stations[0], stations[count]))
}

/// The operators on relations from `a` to some `b`.
fn relational(t: &mut Types, op: Op, count: usize, a: Ty) -> (Vec<Ty>, Ty) {
    use Op::*;
    let b = t.unknown();
    let (sources, targets, pair) = (t.set(a), t.set(b), t.pair(a, b));
    let relation = t.set(pair);
    match op {
        Prj1 => (Vec::new(), t.relation(pair, a)),
        Prj2 => (Vec::new(), t.relation(pair, b)),
        Maplet => (vec![a, b], pair),
        Product => (vec![sources, targets], relation),
        Arrow(_) => (vec![sources, targets], t.set(relation)),
        Dom => (vec![relation], sources),
        Ran => (vec![relation], targets),
        Inverse => (vec![relation], t.relation(b, a)),
        Apply => (vec![relation, a], b),
        Image => (vec![relation, sources], targets),
        DomRestrict | DomSubtract => (vec![sources, relation], relation),
        RanRestrict | RanSubtract => (vec![relation, targets], relation),
        Direct => {
            let c = t.unknown();
            let both = t.pair(b, c);
            (vec![relation, t.relation(a, c)], t.relation(a, both))
        }
        Parallel => {
            let (c, d) = (t.unknown(), t.unknown());
            let (from, to) = (t.pair(a, c), t.pair(b, d));
            (vec![relation, t.relation(c, d)], t.relation(from, to))
        }
        _ => (vec![relation; count], relation),
    }
}
