//! The names of one project: its components, and what Rodin's parser must know of its theories.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::items::{ComponentKind, Header, Word};
use crate::rodin::print::Words;

pub(super) type Reserved = FxHashMap<SmolStr, SmolStr>;

/// What the texts of one project declare.
pub(super) struct ProjectNames {
    pub(super) project: String,
    pub(super) components: FxHashSet<SmolStr>,
    pub(super) words: Words,
}

/// What a theory defines.
fn defined(theory: &Header) -> impl Iterator<Item = &Word> {
    let datatypes = theory.definitions.datatypes.iter().flat_map(|own| own.names());
    let operators = theory.definitions.operators.iter().map(|own| &own.name);
    let all = theory.sets.iter().chain(datatypes).chain(operators);
    all.filter(|_| theory.kind == ComponentKind::Theory)
}

impl ProjectNames {
    pub(super) fn new<'h>(
        project: &str,
        headers: impl Iterator<Item = &'h Header>,
    ) -> ProjectNames {
        let (mut components, mut words) = (FxHashSet::default(), Words::default());
        for header in headers {
            components.insert(header.name.text.clone());
            let datatypes = header.definitions.datatypes.iter().map(|own| &own.name);
            let types =
                header.sets.iter().chain(&header.definitions.type_parameters).chain(datatypes);
            words.types.extend(types.map(|word| word.text.clone()));
            words.operators.extend(defined(header).map(|word| word.text.clone()));
        }
        ProjectNames { project: project.to_owned(), components, words }
    }

    /// CamilleX's `Project.Component` loses its project, as the component now lies in this one.
    pub(super) fn target<'w>(&self, word: &'w Word) -> &'w str {
        let is_here = |name: &str| self.components.contains(name);
        let unqualified = word.qualified().map(|(_, name)| name).filter(|name| is_here(name));
        unqualified.filter(|_| !is_here(&word.text)).unwrap_or(&word.text)
    }
}

/// The names that a theory path takes from every context and machine, each with its theory.
pub(super) fn reserved_by(path: &[&Word], headers: &[&Header], names: &ProjectNames) -> Reserved {
    let (mut reserved, mut seen, mut waiting) =
        (Reserved::default(), FxHashSet::default(), path.to_vec());
    while let Some(name) = waiting.pop().map(|word| names.target(word)) {
        let is_it = |own: &&&Header| own.kind == ComponentKind::Theory && own.name.text == name;
        if let Some(theory) = headers.iter().find(is_it).filter(|_| seen.insert(name)) {
            reserved
                .extend(defined(theory).map(|word| (word.text.clone(), theory.name.text.clone())));
            waiting.extend(&theory.imports);
        }
    }
    reserved
}
