//! `eventb/newProperty`: where a machine's next property goes, in a `properties of` file beside it.

use std::path::Path;
use std::sync::Arc;

use eventb_database::ComponentModel;
use eventb_syntax::items::ComponentKind;
use eventb_syntax::{TextRange, TextSize, Written, spell_reference};
use serde::Serialize;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Range, Url};

use super::refusal;
use crate::lsp::view::View;

#[derive(Serialize)]
pub(in crate::lsp) struct Insertion {
    /// The file may not exist yet.
    location: Location,
    snippet: String,
}

pub(in crate::lsp) fn insertion(view: &View<'_>, offset: TextSize) -> Result<Insertion> {
    let models = view.db().models(view.path);
    let around = models.get(view.component_at(offset).unwrap_or_default());
    let machine = around.map(|own| own.subject()).filter(|own| own.kind == ComponentKind::Machine);
    let machine = machine.ok_or_else(|| refusal("only a machine can have properties".into()))?;
    let folder = machine.path.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| refusal("the machine is not in a folder".into()))?;

    let lists = view.db().lists_of(machine);
    let line = format!("  @${{1:{}}} ${{2:□◇}}(${{3:⊤}})", free_label(machine, &lists));
    match lists.iter().find_map(|list| end_of_list(view, list)) {
        Some(location) => Ok(Insertion { location, snippet: format!("\n{line}") }),
        None => new_list(view, machine, folder, &line).ok_or_else(Error::internal_error),
    }
}

fn free_label(machine: &ComponentModel, lists: &[Arc<ComponentModel>]) -> String {
    let taken = || lists.iter().flat_map(|list| &list.properties).chain(&machine.properties);
    let mut labels = (1..).map(|number| format!("prop{number}"));
    labels.find(|label| taken().all(|own| own.label != *label)).unwrap_or_default()
}

/// After its last property and any comment on that line, but before its `end`.
fn end_of_list(view: &View<'_>, list: &ComponentModel) -> Option<Location> {
    let source = view.workspace.project.source(&list.path).filter(|source| source.is_text())?;
    let whole = Written::nth(&source.parse, list.index)?.spans.header.range;
    let text = &source.text()[whole];
    let body = text.strip_suffix("end").filter(|body| body.ends_with(char::is_whitespace));
    let offset = whole.start() + TextSize::of(body.unwrap_or(text).trim_end());
    view.workspace.location(&list.path, TextRange::empty(offset))
}

/// At the end of the file that is named after the machine's.
fn new_list(
    view: &View<'_>,
    machine: &ComponentModel,
    folder: &Path,
    line: &str,
) -> Option<Insertion> {
    let path = folder.join(format!("{}.properties.eventb", machine.path.file_stem()?.display()));
    let name = spell_reference(&machine.name);
    let name = name.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let text = view.workspace.project.source(&path).map_or("", |source| source.text());
    let gap = if text.is_empty() { "" } else { "\n" };
    let location = match view.workspace.location(&path, TextRange::empty(TextSize::of(text))) {
        Some(end) => end,
        None => Location::new(Url::from_file_path(&path).ok()?, Range::default()),
    };
    Some(Insertion { location, snippet: format!("{gap}properties of {name}\n{line}\nend\n") })
}
