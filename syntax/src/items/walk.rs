//! Visits every name and node of an element, to move a copy of it into another unit.

use smol_str::SmolStr;

use super::{Action, Assignment, Formula, FormulaKind, Labelled, NodeId, Word};

/// What to do to each node, and to each name that is declared, assigned or read. Labels are no names.
pub trait Rewriter {
    fn node(&mut self, id: &mut NodeId);

    fn name(&mut self, _: &mut SmolStr) {}

    fn word(&mut self, word: &mut Word) {
        self.node(&mut word.id);
        self.name(&mut word.text);
    }

    fn labelled(&mut self, element: &mut Labelled) {
        self.node(&mut element.id);
        element.label.iter_mut().for_each(|label| self.node(&mut label.id));
        self.formulas(vec![&mut element.formula]);
    }

    fn action(&mut self, action: &mut Action) {
        use std::slice::from_mut;
        self.node(&mut action.id);
        action.label.iter_mut().for_each(|label| self.node(&mut label.id));
        let (targets, formulas): (&mut [Word], _) = match &mut action.assignment {
            Assignment::Missing => return,
            Assignment::Becomes(targets, values) => (targets, values.iter_mut().collect()),
            Assignment::BecomesAt(target, at, value) => (from_mut(target), vec![at, value]),
            Assignment::BecomesIn(target, set) => (from_mut(target), vec![set]),
            Assignment::BecomesSuch(targets, predicate) => (targets, vec![predicate]),
        };
        targets.iter_mut().for_each(|target| self.word(target));
        self.formulas(formulas);
    }

    fn formulas(&mut self, mut waiting: Vec<&mut Formula>) {
        while let Some(formula) = waiting.pop() {
            self.node(&mut formula.id);
            match &mut formula.kind {
                FormulaKind::Missing | FormulaKind::Int(_) => {}
                FormulaKind::Name(name) => self.name(name),
                FormulaKind::Op(_, operands) => waiting.extend(operands),
                FormulaKind::Event(used) => waiting.extend(&mut used.arguments),
                FormulaKind::Typed(inner, ty) => waiting.extend([&mut **inner, &mut **ty]),
                FormulaKind::Bind(binding) => {
                    for bound in &mut binding.names {
                        self.word(&mut bound.name);
                        waiting.extend(&mut bound.ty);
                    }
                    waiting.push(&mut binding.predicate);
                    waiting.extend(&mut binding.expression);
                }
            }
        }
    }
}
