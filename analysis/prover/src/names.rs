//! The names that the prover makes up. Each kind begins with a mark of its own, and a model's name
//! that begins with one is escaped. Typing refuses most such names, but a clash here could prove a
//! false sequent, so the prover does not lean on that.

use eventb_logic::{Binding, Kind, Term, Type, Var};

use crate::terms::maplet;

/// Quantified names, once lowered.
pub(crate) const BOUND: char = '?';
/// Free names that stand for arrays.
pub(crate) const ARRAY: char = '@';
/// Witnesses, and other free names that a proof brings in.
pub(crate) const WITNESS: char = '!';
/// The unknowns of a model.
pub(crate) const UNKNOWN: char = '&';
/// The sizes of the regions of a Venn diagram.
pub(crate) const REGION: char = '%';
const ESCAPE: char = '#';

fn is_marked(var: &Var) -> bool {
    var.name.starts_with([BOUND, ARRAY, WITNESS, UNKNOWN, REGION, ESCAPE])
}

/// Whether it stands for a name that was quantified.
pub(crate) fn is_witness(var: &Var) -> bool {
    var.name.starts_with(WITNESS)
}

/// The name that a made-up one was made from.
pub(crate) fn hint(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// What the prover calls a name of the model.
pub(crate) fn escaped_var(var: &Var) -> Var {
    if is_marked(var) {
        Var::new(format!("{ESCAPE}{}", var.name), var.ty.clone())
    } else {
        var.clone()
    }
}

pub(crate) fn escaped(term: &Term) -> Term {
    match term.kind() {
        Kind::Var(var) if is_marked(var) => escaped_var(var).term(),
        Kind::Bind(binding) if binding.vars.iter().any(is_marked) => Term::bind(Binding {
            binder: binding.binder,
            vars: binding.vars.iter().map(escaped_var).collect(),
            predicate: escaped(&binding.predicate),
            expression: binding.expression.as_ref().map(escaped),
        }),
        _ => term.map_children(escaped),
    }
}

/// A source of new names with one mark.
pub(crate) struct Names {
    mark: char,
    next: usize,
}

impl Names {
    pub(crate) fn marked(mark: char) -> Names {
        Names { mark, next: 0 }
    }

    pub(crate) fn var(&mut self, like: &str, ty: &Type) -> Var {
        self.next += 1;
        let hint = hint(like);
        Var::new(format!("{}{}.{hint}", self.mark, self.next), ty.clone())
    }

    /// A tree of maplets of new names, which are added to `vars`, for any value of type `ty`.
    pub(crate) fn pattern(&mut self, hint: &str, ty: &Type, vars: &mut Vec<Var>) -> Term {
        if let Some((left, right)) = ty.as_pair() {
            let left = self.pattern(hint, left, vars);
            return maplet(&left, &self.pattern(hint, right, vars));
        }
        let var = self.var(hint, ty);
        vars.push(var.clone());
        var.term()
    }
}
