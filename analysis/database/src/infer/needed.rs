//! Where the text of a term must state a type for inference to find the term again.

use eventb_logic::{Binder, Callee, Kind, Name, Op, Term, Type};

use super::unify::{Ty, Types};
use super::{defined, operators};

/// For each bound name and generic constant of `term`, parents first, whether it needs `⦂`.
/// The types of its free names, and its own, are taken to be known.
pub(crate) fn needed_annotations(term: &Term) -> Vec<bool> {
    let mut replay = Replay { types: Types::new(), bound: Vec::new(), unsettled: Vec::new() };
    let own = replay.types.known(term.ty());
    replay.expect(term, own);
    let Replay { mut types, unsettled, .. } = replay;
    // Each annotation may settle later ones.
    let needs = |(inferred, actual): (Ty, &Type)| {
        let is_open = types.resolve(inferred).is_none();
        let actual = types.known(actual);
        types.unify(inferred, actual);
        is_open
    };
    unsettled.into_iter().map(needs).collect()
}

/// Whether the arguments leave a type parameter open, as that of `nil` is.
pub(crate) fn is_generic_call(callee: &Callee) -> bool {
    let (operator, arguments) = (callee.operator(), &callee.operator().signature.arguments);
    operator.parameters.iter().any(|name| arguments.iter().all(|var| !var.ty.mentions(name)))
}

/// Inference over a term, as if its text stated no type.
struct Replay<'t> {
    types: Types,
    bound: Vec<(&'t Name, Ty)>,
    unsettled: Vec<(Ty, &'t Type)>,
}

impl<'t> Replay<'t> {
    fn expect(&mut self, term: &'t Term, expected: Ty) {
        let found = self.infer(term);
        self.types.unify(found, expected);
    }

    fn infer(&mut self, term: &'t Term) -> Ty {
        match term.kind() {
            Kind::Int(_) | Kind::Op(Op::Carrier, _) => self.types.known(term.ty()),
            Kind::Var(var) => match self.bound.iter().rfind(|(name, _)| **name == var.name) {
                Some(&(_, ty)) => ty,
                None => self.types.known(&var.ty),
            },
            Kind::Call(callee, args) => {
                let (operands, result) = defined::signature(&mut self.types, callee.operator());
                if is_generic_call(callee) {
                    self.unsettled.push((result, term.ty()));
                }
                args.iter().zip(operands).for_each(|(arg, ty)| self.expect(arg, ty));
                result
            }
            Kind::Op(Op::Modal(_), args) => {
                for arg in args {
                    let own = self.types.known(arg.ty());
                    self.expect(arg, own);
                }
                self.types.known(term.ty())
            }
            Kind::Op(op, args) => {
                let (operands, result) = operators::signature(&mut self.types, *op, args.len());
                if operators::is_generic(*op) {
                    self.unsettled.push((result, term.ty()));
                }
                args.iter().zip(operands).for_each(|(arg, ty)| self.expect(arg, ty));
                result
            }
            Kind::Bind(binding) => {
                let depth = self.bound.len();
                for var in &binding.vars {
                    let ty = self.types.unknown();
                    self.unsettled.push((ty, &var.ty));
                    self.bound.push((&var.name, ty));
                }
                self.expect(&binding.predicate, Types::PRED);
                let value = binding.expression.as_ref().map(|expression| self.infer(expression));
                self.bound.truncate(depth);
                match value {
                    Some(member) if binding.binder == Binder::Set => self.types.set(member),
                    value => value.unwrap_or(Types::PRED),
                }
            }
        }
    }
}
