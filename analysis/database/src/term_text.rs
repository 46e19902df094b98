//! Terms as source text in Unicode, which reads back as the same term.

use eventb_logic::{Binding, Kind, Modal, Op, Term, Type, Var};
use eventb_syntax::{spell_primed, spell_reference};

use crate::infer::{is_generic_call, needed_annotations};

/// With backquotes round the names that need them, and `⦂` where inference would find no type.
pub fn term_text(term: &Term) -> String {
    printable(&term.with_sets_in_sight(), &[], &mut needed_annotations(term).into_iter())
        .to_string()
}

/// Also with the type of each bound name and generic constant, so that none is left to inference.
pub fn annotated_term_text(term: &Term) -> String {
    printable(&term.with_sets_in_sight(), &[], &mut std::iter::repeat(true)).to_string()
}

/// For a claim, where `always(x)` would be read as `□x`.
pub(crate) fn claim_term_text(term: &Term) -> String {
    let annotates = &mut needed_annotations(term).into_iter();
    printable(&term.with_sets_in_sight(), &["always", "eventually"], annotates).to_string()
}

/// Whether the operand of a prefix needs parentheses, lest a connective after it draw a warning.
fn draws_warning(modal: Modal, operands: &[Term]) -> bool {
    use Modal::*;
    let ([operand], Always | Eventually | Next | Previously | Once | Historically) =
        (operands, modal)
    else {
        return false;
    };
    operand.is(Op::Not)
        || modal == Always && matches!(operand.as_modal(), Some((Occurs | Enabled | Deadlock, _)))
}

/// A name is printed as it is, so it can stand for any text. `annotates` has an answer for each
/// bound name and generic constant, parents first.
fn printable(term: &Term, quoted: &[&str], annotates: &mut impl Iterator<Item = bool>) -> Term {
    let name = |name: &str| spell_primed(name).into_owned();
    let typed = |text: &str, ty: &Type| format!("{text} ⦂ {}", term_text(&Term::universe(ty)));
    let as_name = |text: String| Var::new(text, term.ty().clone()).term();
    match (term.kind(), term.ty().element()) {
        (Kind::Var(var), _) if quoted.contains(&&*var.name) => as_name(format!("`{}`", var.name)),
        (Kind::Var(var), _) => as_name(name(&var.name)),
        (Kind::Op(Op::Carrier, _), Some(Type::Given(set))) => as_name(name(set)),
        (Kind::Op(op @ (Op::Empty | Op::Id | Op::Prj1 | Op::Prj2), _), _) => {
            match annotates.next() {
                Some(true) => as_name(format!("({})", typed(op.symbol(), term.ty()))),
                _ => term.clone(),
            }
        }
        (Kind::Call(callee, args), _) => {
            let is_annotated = is_generic_call(callee) && annotates.next() == Some(true);
            let (word, is_infix) = (name(callee.name()), callee.operator().signature.is_infix);
            if !is_annotated && word == **callee.name() {
                return term.map_children(|child| printable(child, quoted, annotates));
            }
            let args = args.iter().map(|arg| printable(arg, quoted, annotates).to_string());
            let text = match &args.collect::<Vec<_>>()[..] {
                [] => word,
                [left, right] if is_infix => format!("(({left}) {word} ({right}))"),
                args => format!("{word}({})", args.join(", ")),
            };
            as_name(if is_annotated { format!("({})", typed(&text, term.ty())) } else { text })
        }
        (Kind::Op(Op::Modal(Modal::Event), _), _) => {
            let event = spell_reference(&term.ty().to_string()).as_ref().into();
            Term::generic(Op::Modal(Modal::Event), Type::Given(event))
        }
        (Kind::Op(Op::Modal(modal), operands), _) if draws_warning(*modal, operands) => {
            term.map_children(|operand| as_name(printable(operand, quoted, annotates).to_string()))
        }
        (Kind::Bind(binding), _) => {
            let declared = |var: &Var| match annotates.next() {
                Some(true) => Var::new(typed(&name(&var.name), &var.ty), var.ty.clone()),
                _ => Var::new(name(&var.name), var.ty.clone()),
            };
            Term::bind(Binding {
                binder: binding.binder,
                vars: binding.vars.iter().map(declared).collect(),
                predicate: printable(&binding.predicate, quoted, annotates),
                expression: binding.expression.as_ref().map(|it| printable(it, quoted, annotates)),
            })
        }
        _ => term.map_children(|child| printable(child, quoted, annotates)),
    }
}
