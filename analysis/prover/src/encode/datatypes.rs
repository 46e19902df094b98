//! Datatypes as the solver's own, one for each choice of types.

use std::fmt::Write;
use std::sync::Arc;

use eventb_logic::{Data, Type};
use indexmap::IndexSet;

use super::symbols::{Symbols, symbol};
use crate::terms::leaf_types;

impl Symbols {
    pub(super) fn data_sort(&mut self, data: &Arc<Data>) -> String {
        let sort = self.of_data(&symbol(&data.datatype.name), data);
        if !self.is_new(&sort) {
            return sort;
        } else if data.datatype.is_axiomatic() {
            let _ = writeln!(self.declarations, "(declare-sort {sort} 0)");
            return sort;
        }
        // Those that hold one another, as a tree and a list of trees do, are declared together.
        let mut group = held(data);
        group.retain(|other| other == data || held(other).contains(data));
        let sorts: Vec<String> =
            group.iter().map(|own| self.of_data(&symbol(&own.datatype.name), own)).collect();
        sorts.iter().for_each(|sort| _ = self.is_new(sort));
        let bodies: String = group.iter().map(|own| self.constructors(own)).collect();
        let heads: String = sorts.iter().map(|sort| format!("({sort} 0)")).collect();
        let _ = writeln!(self.declarations, "(declare-datatypes ({heads}) ({bodies}))");
        sort
    }

    fn constructors(&mut self, data: &Arc<Data>) -> String {
        let mut text = String::new();
        for index in data.constructors() {
            let _ = write!(text, "({}", self.constructor(data, index));
            for (at, field) in data.fields(index).iter().enumerate() {
                for (name, sort) in
                    self.destructors(data, index, at).iter().zip(self.sorts(&field.ty))
                {
                    let _ = write!(text, " ({name} {sort})");
                }
            }
            text.push(')');
        }
        format!("({text})")
    }

    pub(super) fn constructor(&mut self, data: &Arc<Data>, index: usize) -> String {
        self.data_sort(data);
        self.of_data(&format!("{}@c", symbol(&data.datatype.constructors[index].name)), data)
    }

    /// One for each leaf of the field.
    pub(super) fn destructors(&mut self, data: &Arc<Data>, index: usize, at: usize) -> Vec<String> {
        self.data_sort(data);
        let field = &data.fields(index)[at];
        let name = |leaf| self.of_data(&format!("{}@{index}.{leaf}", symbol(&field.name)), data);
        (0..leaf_types(&field.ty).len()).map(name).collect()
    }

    fn of_data(&mut self, family: &str, data: &Arc<Data>) -> String {
        self.at_type(family, &Type::Data(data.clone()))
    }
}

/// The datatype, and those of which its values hold values outside sets.
fn held(data: &Arc<Data>) -> IndexSet<Arc<Data>> {
    let (mut found, mut next) = (IndexSet::from([data.clone()]), 0);
    while let Some(holder) = found.get_index(next).cloned() {
        next += 1;
        for field in holder.constructors().flat_map(|index| holder.fields(index)) {
            found.extend(leaf_types(&field.ty).into_iter().filter_map(Type::as_data).cloned());
        }
    }
    found
}
