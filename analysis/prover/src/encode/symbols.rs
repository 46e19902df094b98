//! The names and sorts of a script.

use std::fmt::Write;

use eventb_logic::{Callee, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::terms::leaf_types;

#[derive(Default)]
pub(super) struct Symbols {
    pub(super) declarations: String,
    declared: FxHashSet<String>,
    type_numbers: FxHashMap<Type, usize>,
    operator_numbers: FxHashMap<Callee, usize>,
}

/// How a quantifier is to be instantiated.
#[derive(Default)]
pub(super) struct Hints {
    /// Any one of them will do. With none, the solver chooses.
    pub(super) triggers: Vec<String>,
    pub(super) is_heavy: bool,
}

/// A simple symbol that spells `name`, and that no other name and nothing in SMT-LIB spells.
pub(super) fn symbol(name: &str) -> String {
    let mut text = String::from("$");
    for character in name.chars() {
        match character {
            '\'' => text.push('^'),
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '?' | '!' | '.' => text.push(character),
            _ => drop(write!(text, "%{:x}%", u32::from(character))),
        }
    }
    text
}

pub(super) fn call(function: &str, arguments: &[String]) -> String {
    match arguments {
        [] => function.to_owned(),
        _ => format!("({function} {})", arguments.join(" ")),
    }
}

/// That `element`, flattened, is in `array`.
pub(super) fn select(array: &str, element: &[String]) -> String {
    element.iter().fold(array.to_owned(), |array, index| format!("(select {array} {index})"))
}

impl Symbols {
    /// True the first time that it is asked about `key`.
    pub(super) fn is_new(&mut self, key: &str) -> bool {
        self.declared.insert(key.to_owned())
    }

    /// The sort of a type that is not a pair. A set is an array to `Bool`, curried.
    fn sort(&mut self, ty: &Type) -> String {
        match ty {
            Type::Int => "Int".into(),
            Type::Given(name) => {
                let sort = format!("{}@set", symbol(name));
                if self.is_new(&sort) {
                    let _ = writeln!(self.declarations, "(declare-sort {sort} 0)");
                }
                sort
            }
            Type::Data(data) => self.data_sort(data),
            Type::Set(element) => (self.sorts(element).into_iter().rev())
                .fold("Bool".into(), |value, index| format!("(Array {index} {value})")),
            Type::Bool | Type::Pred | Type::Pair(_) => "Bool".into(),
        }
    }

    pub(super) fn sorts(&mut self, ty: &Type) -> Vec<String> {
        leaf_types(ty).into_iter().map(|leaf| self.sort(leaf)).collect()
    }

    /// Declares a function for each leaf of `result`, and returns their names.
    pub(super) fn functions(&mut self, name: &str, from: &[&Type], result: &Type) -> Vec<String> {
        let leaves = leaf_types(result);
        let names: Vec<String> = match leaves.len() {
            1 => vec![name.to_owned()],
            count => (0..count).map(|index| format!("{name}@{index}")).collect(),
        };
        if self.is_new(name) {
            let from: Vec<String> = from.iter().flat_map(|ty| self.sorts(ty)).collect();
            for (name, leaf) in names.iter().zip(leaves) {
                let (from, to) = (from.join(" "), self.sort(leaf));
                let _ = writeln!(self.declarations, "(declare-fun {name} ({from}) {to})");
            }
        }
        names
    }

    /// The name of a family of operators, at one type.
    pub(super) fn at_type(&mut self, family: &str, ty: &Type) -> String {
        let next = self.type_numbers.len();
        format!("{family}@t{}", self.type_numbers.entry(ty.clone()).or_insert(next))
    }

    pub(super) fn operator(&mut self, callee: &Callee) -> String {
        let next = self.operator_numbers.len();
        let number = self.operator_numbers.entry(callee.clone()).or_insert(next);
        format!("{}@op{number}", symbol(callee.name()))
    }

    pub(super) fn quantified(
        &mut self,
        keyword: &str,
        vars: &[Var],
        body: String,
        hints: &Hints,
    ) -> String {
        if vars.is_empty() {
            return body;
        }
        let vars: Vec<String> = vars
            .iter()
            .map(|var| format!("({} {})", symbol(&var.name), self.sort(&var.ty)))
            .collect();
        let patterns = hints.triggers.iter().map(|term| format!(" :pattern ({term})"));
        let notes: String = patterns.chain(hints.is_heavy.then(|| " :weight 5".into())).collect();
        let body = if notes.is_empty() { body } else { format!("(! {body}{notes})") };
        format!("({keyword} ({}) {body})", vars.join(" "))
    }
}
