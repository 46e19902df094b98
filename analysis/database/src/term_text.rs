//! Terms as source text in Unicode.

use eventb_logic::{Binding, Kind, Op, Term, Type, Var};
use eventb_syntax::spell_primed;

/// With backquotes round the names that need them.
pub fn term_text(term: &Term) -> String {
    printable(term, false).to_string()
}

/// Also with the type of each bound name and generic constant, so that none is left to inference.
pub fn annotated_term_text(term: &Term) -> String {
    printable(term, true).to_string()
}

/// A name is printed as it is, so it can stand for any text.
fn printable(term: &Term, annotates: bool) -> Term {
    let name = |name: &str| spell_primed(name).into_owned();
    let typed = |text: &str, ty: &Type| format!("{text} ⦂ {}", term_text(&Term::universe(ty)));
    let as_name = |text: String| Var::new(text, term.ty().clone()).term();
    match (term.kind(), term.ty().element()) {
        (Kind::Var(var), _) => as_name(name(&var.name)),
        (Kind::Op(Op::Carrier, _), Some(Type::Given(set))) => as_name(name(set)),
        (Kind::Op(op @ (Op::Empty | Op::Id | Op::Prj1 | Op::Prj2), _), _) if annotates => {
            as_name(format!("({})", typed(op.symbol(), term.ty())))
        }
        (Kind::Bind(binding), _) => {
            let declared = |var: &Var| {
                let text =
                    if annotates { typed(&name(&var.name), &var.ty) } else { name(&var.name) };
                Var::new(text, var.ty.clone())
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
