//! A datatype's constructors, and the types of their fields.

use std::sync::Arc;

use eventb_logic::{Constructor, Datatype, Type, Var};
use eventb_syntax::items::{self, Formula, FormulaKind, Op};

use super::{Definer, declare_parameters, refuse};
use crate::infer::check_type;
use crate::scope::SymbolKind;

impl Definer<'_> {
    pub(super) fn datatype(&mut self, item: &items::Datatype) -> Option<Arc<Datatype>> {
        let (mut scope, findings) = self.scope();
        let name = &item.name.text;
        (!item.broken).then_some(())?;
        declare_parameters(&mut scope, &item.parameters, findings);
        (scope.inner.len() == item.parameters.len()).then_some(())?;
        scope.declare(name, SymbolKind::CarrierSet, Some(Type::set(Type::Given(name.clone()))));
        let mut field = |written: &items::Argument| {
            let mut set = written.set.clone();
            if !drop_own_arguments(&mut set, item) {
                let why = "it can hold values of its own only at its own type parameters";
                return refuse(&item.name, why, findings);
            }
            Some(Var::new(written.name.text.clone(), check_type(&mut scope, &set, findings)?))
        };
        let constructor = |written: &items::Constructor| {
            let fields = written.arguments.iter().map(&mut field).collect::<Option<_>>()?;
            Some(Constructor { name: written.name.text.clone(), fields })
        };
        let constructors = item.constructors.iter().map(constructor).collect::<Option<_>>()?;
        let parameters = item.parameters.iter().map(|word| word.text.clone()).collect();
        Datatype::new(name.clone(), parameters, constructors)
            .map_or_else(|flaw| refuse(&item.name, flaw, findings), Some)
    }
}

/// Writes `List` for `List(T)` within `List(T)`. False if it has other arguments somewhere.
fn drop_own_arguments(set: &mut Formula, item: &items::Datatype) -> bool {
    match &mut set.kind {
        FormulaKind::Op(Op::Apply, parts) if parts[0].as_name() == Some(&item.name.text) => {
            let own = item.parameters.iter().map(|word| Some(&word.text));
            let is_own = parts[1..].iter().map(Formula::as_name).eq(own);
            set.kind = FormulaKind::Name(item.name.text.clone());
            is_own
        }
        FormulaKind::Op(_, parts) => parts.iter_mut().all(|part| drop_own_arguments(part, item)),
        _ => true,
    }
}
