//! The result of reading a text.

mod reparse;

use std::sync::Arc;

use rowan::GreenNode;
use text_size::TextRange;

use crate::items::{Component, Formula, SourceMap, Spans};
use crate::limits::MAX_FILE_SIZE;
use crate::parser::Parser;
use crate::{SyntaxError, SyntaxKind, SyntaxNode};

/// A file's tree, errors and items. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse(Arc<Parts>);

#[derive(Debug, PartialEq, Eq)]
struct Parts {
    text: Box<str>,
    green: GreenNode,
    errors: Vec<SyntaxError>,
    components: Vec<Component>,
    source_map: SourceMap,
}

/// Never fails: what cannot be read is reported, and stays in the tree.
pub fn parse(text: &str) -> Parse {
    if let Some(error) = too_large(text) {
        let green = GreenNode::new(SyntaxKind::File.into(), []);
        let (components, source_map) = Default::default();
        return Parse(Arc::new(Parts {
            text: "".into(),
            green,
            errors: vec![error],
            components,
            source_map,
        }));
    }
    let mut parser = Parser::new(text);
    let (components, source_map) = parser.file();
    let (green, errors) = parser.finish();
    Parse(Arc::new(Parts { text: text.into(), green, errors, components, source_map }))
}

/// Reads one predicate or expression.
pub fn parse_formula(text: &str) -> Result<(Formula, Spans), Vec<SyntaxError>> {
    if let Some(error) = too_large(text) {
        return Err(vec![error]);
    }
    let mut parser = Parser::new(text);
    parser.lone_formula().ok_or_else(|| parser.finish().1)
}

fn too_large(text: &str) -> Option<SyntaxError> {
    (text.len() > MAX_FILE_SIZE).then(|| {
        let message = format!("the text is larger than {} MiB", MAX_FILE_SIZE >> 20);
        SyntaxError::new(TextRange::default(), "file-too-large", message)
    })
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.0.green.clone())
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The parse itself if it has no error, or else its errors without the warnings.
    pub(crate) fn faultless(self) -> Result<Self, Vec<SyntaxError>> {
        let errors: Vec<_> =
            self.errors().iter().filter(|error| !error.is_warning).cloned().collect();
        if errors.is_empty() { Ok(self) } else { Err(errors) }
    }

    /// Errors and warnings, in the order of the text.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.0.errors
    }

    pub fn components(&self) -> &[Component] {
        &self.0.components
    }

    pub fn source_map(&self) -> &SourceMap {
        &self.0.source_map
    }
}
