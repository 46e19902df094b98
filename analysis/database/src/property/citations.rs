//! The properties that `using` names: earlier ones of the machine, and those of its abstractions.

use eventb_logic::Citation;
use eventb_syntax::items::{self, Word};

use super::{Checker, checked_property, subject};
use crate::db::{Db, SourceFile};
use crate::links::links;
use crate::lists::lists_of;
use crate::units::{Component, PropertyUnit, properties};

/// The machines that one refines, nearest first.
fn abstractions<'db>(db: &'db dyn Db, machine: Component<'db>) -> Vec<Component<'db>> {
    let above = |machine: &Component<'db>| links(db, *machine).machine;
    std::iter::successors(above(&machine), above).collect()
}

/// The components with an abstraction's properties that a file sees: the machine, and each
/// `properties of` it in the folder of either. These are loaded however the file is opened.
pub(crate) fn lists_in_sight<'db>(
    db: &'db dyn Db,
    from: SourceFile,
    machine: Component<'db>,
) -> Vec<Component<'db>> {
    let folders = [from, machine.file(db)].map(|file| file.path(db).parent());
    let is_near = |list: &Component<'db>| folders.contains(&list.file(db).path(db).parent());
    [machine].into_iter().chain(lists_of(db, machine).iter().copied().filter(is_near)).collect()
}

/// The property of an abstraction with this label, or all its rivals. A lemma's status is looked up
/// by its label, so even a rival out of sight counts.
fn labelled<'db>(
    db: &'db dyn Db,
    from: SourceFile,
    machine: Component<'db>,
    label: &str,
) -> Vec<PropertyUnit<'db>> {
    let find = |list: &Component<'db>| {
        properties(db, *list).iter().copied().find(|unit| unit.label(db) == label)
    };
    match lists_in_sight(db, from, machine).iter().find_map(find) {
        Some(own) if own.component(db) == machine => vec![own],
        Some(_) => lists_of(db, machine).iter().filter_map(find).collect(),
        None => Vec::new(),
    }
}

/// The abstraction, and its property, that a citation `M0.p` of a well-formed property names.
pub(crate) fn cited<'db>(
    db: &'db dyn Db,
    citing: PropertyUnit<'db>,
    citation: &Citation,
) -> Option<(Component<'db>, PropertyUnit<'db>)> {
    let (list, name) = (citing.component(db), citation.machine.as_ref()?);
    let machine =
        abstractions(db, subject(db, list)?).into_iter().find(|own| own.name(db) == name)?;
    Some((machine, *labelled(db, list.file(db), machine, &citation.label).first()?))
}

impl<'db> Checker<'db> {
    pub(super) fn earlier_named(&self, label: &str) -> Option<PropertyUnit<'db>> {
        self.earlier.iter().copied().find(|unit| unit.label(self.db) == label)
    }

    pub(super) fn cite(&mut self, written: &items::Citation) -> Option<Citation> {
        let db = self.db;
        let Some((first, _)) =
            written.splits.first().filter(|_| self.earlier_named(&written.whole.text).is_none())
        else {
            return self.cite_earlier(&written.whole);
        };
        let above = abstractions(db, self.machine);
        for (name, label) in &written.splits {
            if let Some(&machine) = above.iter().find(|own| *own.name(db) == name.text) {
                return self.cite_abstract(machine, label);
            } else if *self.machine.name(db) == name.text {
                return self.cite_earlier(label);
            }
        }
        // Where labels hold dots, this is likelier to be a misspelt one.
        if self.earlier.iter().any(|unit| unit.label(db).starts_with(&format!("{}.", first.text))) {
            return self.cite_earlier(&written.whole);
        }
        let message = format!("`{}` refines no machine `{}`", self.machine.name(db), first.text);
        self.out.findings.error(first.id, "unknown-component", message);
        self.out.findings.suggest(&first.text, above.iter().map(|machine| machine.name(db)));
        None
    }

    fn cite_earlier(&mut self, label: &Word) -> Option<Citation> {
        let db = self.db;
        let Some(unit) = self.earlier_named(&label.text) else {
            let mut message = format!("no property `{}` comes before this one", label.text);
            let has_it =
                |own: &Component<'db>| !labelled(db, self.file, *own, &label.text).is_empty();
            if let Some(name) =
                abstractions(db, self.machine).into_iter().find(has_it).map(|own| own.name(db))
            {
                message += &format!("; that of `{name}` is `{name}.{}`", label.text);
            }
            self.out.findings.error(label.id, "unknown-property", message);
            self.out.findings.suggest(&label.text, self.earlier.iter().map(|unit| unit.label(db)));
            return None;
        };
        checked_property(db, unit).property.as_ref()?;
        Some(label.text.clone().into())
    }

    fn cite_abstract(&mut self, machine: Component<'db>, label: &Word) -> Option<Citation> {
        let (db, name) = (self.db, machine.name(self.db));
        let path = |unit: &PropertyUnit<'db>| unit.component(db).file(db).path(db).clone();
        let findings = &mut self.out.findings;
        match &labelled(db, self.file, machine, &label.text)[..] {
            [unit] => {
                if checked_property(db, *unit).property.is_none() {
                    let message =
                        format!("`{}` of `{name}` has errors, so it cannot be used", label.text);
                    findings.error(label.id, "unknown-property", message);
                    return None;
                }
                return Some(Citation { machine: Some(name.clone()), label: label.text.clone() });
            }
            [] => {
                let message = format!("`{name}` has no property `{}`", label.text);
                findings.error(label.id, "unknown-property", message);
                let lists = lists_in_sight(db, self.file, machine);
                let known = lists.iter().flat_map(|list| properties(db, *list));
                findings.suggest(&label.text, known.map(|unit| unit.label(db)));
            }
            several => {
                let mut paths: Vec<_> =
                    several.iter().map(|own| path(own).display().to_string()).collect();
                paths.sort();
                let message =
                    format!("`{}` could be the one in {}", label.text, paths.join(" or in "));
                findings.error(label.id, "duplicate-label", message);
            }
        }
        None
    }
}
