//! The type hierarchy: above a component are those that it refines, sees, extends or states
//! properties of.

use std::path::{Path, PathBuf};

use eventb_syntax::items::ComponentKind;
use eventb_syntax::{TextSize, Unit, Written};
use serde_json::json;
use tower_lsp::lsp_types::{SymbolKind, TypeHierarchyItem};

use crate::lsp::session::Session;
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;

/// For the component that is named at a position, or else the one around it.
pub(in crate::lsp) fn prepare(view: &View<'_>, offset: TextSize) -> Option<Vec<TypeHierarchyItem>> {
    let named = eventb_ide::definition(view.db(), view.path, offset).and_then(|found| {
        let mut all = Written::all(&view.workspace.project.source(&found.path)?.parse);
        let index = all.position(|own| own.name_range(Unit::Header) == found.range)?;
        item(view.workspace, &found.path, index)
    });
    Some(vec![named.or_else(|| item(view.workspace, view.path, view.component_at(offset)?))?])
}

fn item(workspace: &Workspace, path: &Path, index: usize) -> Option<TypeHierarchyItem> {
    let written = Written::nth(&workspace.project.source(path)?.parse, index)?;
    let (header, whole) = (written.header(), workspace.location(path, written.spans.header.range)?);
    let name = workspace.location(path, written.name_range(Unit::Header))?.range;
    Some(TypeHierarchyItem {
        name: header.name.text.to_string(),
        kind: match header.kind {
            ComponentKind::Context | ComponentKind::Theory => SymbolKind::MODULE,
            ComponentKind::Machine => SymbolKind::CLASS,
            ComponentKind::Properties | ComponentKind::Hints => SymbolKind::PROPERTY,
        },
        tags: None,
        detail: Some(header.kind.keyword().into()),
        uri: whole.uri,
        // In XML both are points, and the protocol wants the one within the other.
        range: if workspace.is_shown_as_text(path) { whole.range } else { name },
        selection_range: name,
        data: Some(json!((path.to_str()?, index))),
    })
}

impl Session {
    /// The file and index of an item's component, unless that has gone or moved since.
    fn component_of(&mut self, given: &TypeHierarchyItem) -> Option<(PathBuf, usize)> {
        self.workspace.refresh_all();
        let (path, index): (PathBuf, usize) = serde_json::from_value(given.data.clone()?).ok()?;
        let now = item(&self.workspace, &path, index)?;
        (now.name == given.name && now.kind == given.kind).then_some((path, index))
    }

    pub(in crate::lsp) fn supertypes(
        &mut self,
        given: &TypeHierarchyItem,
    ) -> Option<Vec<TypeHierarchyItem>> {
        let (path, index) = self.component_of(given)?;
        let links = self.workspace.project.database().links(&path);
        let targets = links.get(index)?.iter();
        Some(targets.filter_map(|&(path, index)| item(&self.workspace, path, index)).collect())
    }

    pub(in crate::lsp) fn subtypes(
        &mut self,
        given: &TypeHierarchyItem,
    ) -> Option<Vec<TypeHierarchyItem>> {
        let (target, place) = self.component_of(given)?;
        let (project, mut all) = (&self.workspace.project, Vec::new());
        for path in project.paths() {
            let links = project.database().links(path).into_iter().enumerate();
            let below = links.filter(|(_, targets)| targets.contains(&(&target, place)));
            all.extend(below.filter_map(|(index, _)| item(&self.workspace, path, index)));
        }
        Some(all)
    }
}
