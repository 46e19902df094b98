//! Texts that say themselves which theories they use, for `import` and `export`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::{ComponentModel, standard_library};
use eventb_syntax::items::{ComponentKind, Word};
use eventb_syntax::tree::LINE_ENDS;
use eventb_syntax::{TextEdit, TextSize, Unit, Written, apply_edits, spell_qualified};

use super::Project;

impl Project {
    /// The text of a file with `imports` for its project's theory path. `name_of` says what to call
    /// a theory that the path or a Rodin theory names; one that is missing keeps its name.
    pub fn text_with_imports(
        &self,
        path: &Path,
        name_of: impl Fn(&ComponentModel) -> String,
    ) -> String {
        let Some(source) = self.source(path) else { return String::new() };
        let names = |model: &ComponentModel| -> Vec<String> {
            let written = self.db.parse(&model.path).and_then(|own| Written::nth(own, model.index));
            let words = written.into_iter().flat_map(|written| &written.header().imports);
            let name = |(word, theory): (&Word, &Option<Arc<_>>)| {
                let name = theory.as_deref().map_or_else(|| word.text.to_string(), &name_of);
                spell_qualified(&name).into_owned()
            };
            words.zip(&model.imports).map(name).collect()
        };
        let mut edits = Vec::new();
        for (written, model) in Written::all(&source.parse).zip(self.db.models(path)) {
            let is_beside = |own: &&Arc<ComponentModel>| {
                own.is_theory_path() && own.path.parent() == path.parent()
            };
            let paths = model.theories.iter().filter(is_beside);
            let on_path: Vec<String> = paths.flat_map(|own| names(own)).collect();
            if !on_path.is_empty()
                && matches!(model.kind, ComponentKind::Context | ComponentKind::Machine)
            {
                let name = written.name_range(Unit::Header).end();
                let rest = source.text()[name.into()..].split(LINE_ENDS).next().unwrap_or_default();
                let at = if rest.trim_start().starts_with("//") {
                    name + TextSize::of(rest)
                } else {
                    name
                };
                edits.push(TextEdit::insert(at, format!("\nimports {}", on_path.join(" "))));
            }
            let own =
                written.header().imports.iter().zip(names(&model)).filter(|_| !source.is_text());
            edits.extend(own.map(|(word, text)| TextEdit {
                range: written.range(Unit::Header, word.id),
                text,
            }));
        }
        apply_edits(source.text(), &edits)
    }

    /// The text of each theory of the standard library that is in sight of these files.
    pub fn library_texts(&self, paths: &[PathBuf]) -> Vec<&'static str> {
        let models: Vec<_> = paths.iter().flat_map(|path| self.db.models(path)).collect();
        let used =
            models.iter().flat_map(|model| &model.theories).filter(|own| own.is_in_library());
        let used: BTreeSet<usize> = used.map(|theory| theory.index).collect();
        let library = standard_library();
        let end = |index: usize| usize::from(library.source_map()[index].header.range.end());
        let text = |index: usize| &library.text()[index.checked_sub(1).map_or(0, end)..end(index)];
        used.into_iter().map(|index| text(index).trim_start()).collect()
    }
}
