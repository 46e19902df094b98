//! Terms as source text in Unicode, which reads back as the same term.

use eventb_logic::{Binding, Kind, Op, Term, Type, Var};
use eventb_syntax::spell_primed;

use crate::infer::needed_annotations;

/// With backquotes round the names that need them, and `⦂` where inference would find no type.
pub fn term_text(term: &Term) -> String {
    printable(&term.with_sets_in_sight(), &mut needed_annotations(term).into_iter()).to_string()
}

/// Also with the type of each bound name and generic constant, so that none is left to inference.
pub fn annotated_term_text(term: &Term) -> String {
    printable(&term.with_sets_in_sight(), &mut std::iter::repeat(true)).to_string()
}

/// A name is printed as it is, so it can stand for any text. `annotates` has an answer for each
/// bound name and generic constant, parents first.
fn printable(term: &Term, annotates: &mut impl Iterator<Item = bool>) -> Term {
    let name = |name: &str| spell_primed(name).into_owned();
    let typed = |text: &str, ty: &Type| format!("{text} ⦂ {}", term_text(&Term::universe(ty)));
    let as_name = |text: String| Var::new(text, term.ty().clone()).term();
    match (term.kind(), term.ty().element()) {
        (Kind::Var(var), _) => as_name(name(&var.name)),
        (Kind::Op(Op::Carrier, _), Some(Type::Given(set))) => as_name(name(set)),
        (Kind::Op(op @ (Op::Empty | Op::Id | Op::Prj1 | Op::Prj2), _), _) => {
            match annotates.next() {
                Some(true) => as_name(format!("({})", typed(op.symbol(), term.ty()))),
                _ => term.clone(),
            }
        }
        (Kind::Bind(binding), _) => {
            let declared = |var: &Var| match annotates.next() {
                Some(true) => Var::new(typed(&name(&var.name), &var.ty), var.ty.clone()),
                _ => Var::new(name(&var.name), var.ty.clone()),
            };
            Term::bind(Binding {
                binder: binding.binder,
                vars: binding.vars.iter().map(declared).collect(),
                predicate: printable(&binding.predicate, annotates),
                expression: binding.expression.as_ref().map(|it| printable(it, annotates)),
            })
        }
        _ => term.map_children(|child| printable(child, annotates)),
    }
}
