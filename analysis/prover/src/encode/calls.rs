//! The operators of theories. A datatype is one of the solver's, whose destructors are unknown on
//! the other constructors. Any other operator is a function symbol, and a lemma gives its definition
//! where its condition holds.

use std::sync::Arc;

use eventb_logic::{Callee, Data, Meaning, Native, Op, Substitution, Term, Type, Var};

use super::Encoder;
use super::cover::Row;
use super::lemmas::Lemma;
use super::lower::{Lowering, is_opaque};
use super::symbols::{Hints, call};
use crate::simplify::simplify;
use crate::terms::{and, equivalent, halves, implies, is_in, is_set, or};

/// The datatype of which a set is the set form, and the sets that it is over.
fn as_datatype(set: &Term) -> Option<(&Arc<Data>, &[Term])> {
    let (callee, sets) = set.as_call()?;
    matches!(callee.operator().meaning, Meaning::Set).then_some(())?;
    Some((set.ty().element()?.as_data()?, sets))
}

/// The values of a datatype whose constructors have no fields.
pub(super) fn enumerated(set: &Term) -> Option<Vec<Row>> {
    let (data, _) = as_datatype(set).filter(|(data, _)| !data.datatype.is_axiomatic())?;
    let row = |index| Row::certain(data.construct(index, Vec::new()));
    data.constructors().map(|index| data.fields(index).is_empty().then(|| row(index))).collect()
}

impl Lowering<'_> {
    pub(super) fn in_call(&mut self, element: &Term, set: &Term) -> Term {
        let Some((data, sets)) = as_datatype(set) else { return is_in(element, set) };
        let mut within = |index: usize, fields: Vec<Term>| {
            let sets = data.field_sets(index, sets, set);
            and(fields.iter().zip(&sets).map(|(field, set)| self.member(field, set)))
        };
        match (element.as_constructed(), element.as_op()) {
            _ if set.is_type_expression() => Term::top(),
            (Some((_, index, fields)), _) => within(index, fields.to_vec()),
            (_, Some((Op::Cond, [condition, then, otherwise]))) => {
                self.branch(condition, [then, otherwise], |this, it| this.member(it, set))
            }
            _ if data.datatype.is_recursive() => is_in(element, set),
            _ => or(data.constructors().map(|index| {
                and([data.test(index, element), within(index, destructed(data, index, element))])
            })),
        }
    }

    /// `pattern = value` field by field, if the pattern is written with a constructor.
    pub(super) fn equal_fields(&mut self, pattern: &Term, value: &Term) -> Option<Term> {
        let (data, index, fields) = pattern.as_constructed()?;
        let theirs = destructed(data, index, value);
        let each = fields.iter().zip(&theirs).map(|(ours, theirs)| self.equal(ours, theirs));
        Some(and([simplify(&data.test(index, value))].into_iter().chain(each)))
    }
}

fn destructed(data: &Arc<Data>, constructor: usize, value: &Term) -> Vec<Term> {
    if let Some((_, _, fields)) = value.as_constructed().filter(|own| own.1 == constructor) {
        return fields.to_vec();
    }
    (0..data.fields(constructor).len()).map(|at| data.destruct(constructor, at, value)).collect()
}

impl Encoder<'_> {
    /// A call, with pairs flattened. A predicate has one leaf.
    pub(super) fn called(&mut self, term: &Term, callee: &Callee, args: &[Term]) -> Vec<String> {
        let operator = callee.operator();
        let taken_apart = args.first().and_then(|whole| whole.ty().as_data());
        if operator.native == Some(Native::Sum)
            && self.lowering.bounds.is_some()
            && let Some(sum) = self.lowering.sum(&args[0], usize::MAX, |pair| halves(pair).1)
        {
            return self.leaves(&sum);
        }
        let names = match (&operator.meaning, term.ty().as_data(), taken_apart) {
            (Meaning::Constructor(index), Some(data), _) => {
                vec![self.symbols.constructor(data, *index)]
            }
            (Meaning::Destructor(index, at), _, Some(data)) => {
                self.symbols.destructors(data, *index, *at)
            }
            (Meaning::Tester(index), _, Some(data)) => {
                vec![format!("(_ is {})", self.symbols.constructor(data, *index))]
            }
            _ => {
                let name = self.symbols.operator(callee);
                let from: Vec<&Type> = args.iter().map(Term::ty).collect();
                // The library's laws say more to a solver than its definitions, and a model that
                // does not fit a definition is caught by the evaluator.
                let is_idle = self.lowering.bounds.is_some()
                    || (operator.signature.in_library
                        && matches!(operator.meaning, Meaning::Direct(_)));
                if !is_idle {
                    let names = callee.arguments().iter().map(Var::term).collect();
                    self.require_once(Lemma::Definition, callee.call(names), Vec::new());
                }
                self.symbols.functions(&name, &from, term.ty())
            }
        };
        let arguments = self.all_leaves(args);
        names.iter().map(|name| call(name, &arguments)).collect()
    }

    /// What defines an operator, which `general` calls on the names of its arguments.
    pub(super) fn definition(&mut self, general: &Term) -> Vec<String> {
        let Some((callee, _)) = general.as_call() else { return Vec::new() };
        if let Some((data, _)) = as_datatype(general) {
            return data
                .constructors()
                .map(|index| self.built_within(callee, data, index))
                .collect();
        }
        let equation = |(names, args): (Vec<Var>, Vec<Term>)| {
            let mut vars = Vec::new();
            let values = Substitution::of(&names, &self.bound(&names, &mut vars));
            let args: Vec<Term> = args.iter().map(|arg| values.apply(arg)).collect();
            let (left, right) = (callee.call(args.clone()), simplify(&callee.unfold(&args)?));
            let lowering = &mut self.lowering;
            let is_equal = match left.ty() {
                Type::Pred => equivalent(left.clone(), lowering.predicate(&right)),
                _ if is_set(&left) && !is_opaque(&right) => {
                    and([lowering.all_in(&left, &right), lowering.all_in(&right, &left)])
                }
                _ => lowering.equal(&left, &right),
            };
            let condition = lowering.predicate(&simplify(&callee.condition_at(&args)));
            let body = self.lowered(&implies(condition, is_equal));
            // It matches the terms that it makes.
            let is_heavy = matches!(callee.meaning(), Meaning::Measured(_));
            let hints = Hints { triggers: self.leaves(&left), is_heavy };
            Some(self.symbols.quantified("forall", &vars, body, &hints))
        };
        callee.patterns().into_iter().filter_map(equation).collect()
    }

    /// When what a constructor builds is in the datatype over some sets.
    fn built_within(&mut self, callee: &Callee, data: &Arc<Data>, constructor: usize) -> String {
        let mut vars = Vec::new();
        let set = callee.call(self.bound(callee.arguments(), &mut vars));
        let built = data.construct(constructor, self.bound(&data.fields(constructor), &mut vars));
        let atom = self.lowered(&is_in(&built, &set));
        let body = format!("(= {atom} {})", self.predicate(&is_in(&built, &set)));
        // The value need not yet be known to be in the set, or outside it.
        let both = [self.value(&set), self.value(&built)].join(" ");
        let triggers = if data.fields(constructor).is_empty() { self.value(&set) } else { both };
        self.symbols.quantified(
            "forall",
            &vars,
            body,
            &Hints { triggers: vec![triggers], is_heavy: false },
        )
    }

    /// Any values for some names, in terms of new bound names that are added to `vars`.
    fn bound(&mut self, names: &[Var], vars: &mut Vec<Var>) -> Vec<Term> {
        names
            .iter()
            .map(|var| self.lowering.bound_names.pattern(&var.name, &var.ty, vars))
            .collect()
    }
}
