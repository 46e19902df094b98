//! Definitions whose nesting doubles their parts at each level.

use std::sync::Arc;

use eventb_logic::{
    Constructor, Datatype, Definition, Flaw, Op, Operator, Signature, Term, Type, Var,
};

/// A datatype with the parameter `T`, and two fields of one type.
fn twice(field: Type) -> Result<Arc<Datatype>, Flaw> {
    let fields = vec![Var::new("a", field.clone()), Var::new("b", field)];
    Datatype::new("D".into(), vec!["T".into()], vec![Constructor { name: "c".into(), fields }])
}

#[test]
fn a_definition_that_doubles_too_often_is_refused() {
    let nested = (0..60).try_fold(Type::Bool, |ty, _| Ok(Type::data(&twice(ty)?, vec![Type::Int])));
    assert_eq!(nested.err(), Some(Flaw::TooLarge));
}

#[test]
fn a_type_that_doubles_too_often_is_not_looked_into() {
    let pair = twice(Type::Given("T".into())).unwrap();
    let nested = |levels| (0..levels).fold(Type::Bool, |ty, _| Type::data(&pair, vec![ty]));
    assert!(nested(5).is_always_finite());
    assert!(!nested(60).is_always_finite());
}

#[test]
fn an_operator_that_doubles_its_type_too_often_is_refused() {
    let x = Var::new("x", Type::Given("T".into()));
    let define = |body| {
        Operator::new(Signature::new("f", vec![x.clone()], Type::Int), Definition::Direct(body))
    };
    let nested = (0..60).try_fold(define(Term::int(0)).unwrap(), |inner, _| {
        define(
            Term::call(&inner, vec![Term::binary(Op::Maplet, x.term(), x.term())], Type::Int)
                .unwrap(),
        )
    });
    assert_eq!(nested.err(), Some(Flaw::TooLarge));
}
