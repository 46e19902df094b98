//! The result of reading a text.

mod reparse;

use std::sync::{Arc, OnceLock};

use rowan::GreenNode;
use text_size::TextRange;

use crate::items::{Component, Formula, SourceMap, Spans};
use crate::limits::MAX_FILE_SIZE;
use crate::parser::Parser;
use crate::{SyntaxError, SyntaxNode};

/// A file's tree, errors and items. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Parse(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    text: Box<str>,
    green: OnceLock<GreenNode>,
    errors: Vec<SyntaxError>,
    components: Vec<Component>,
    source_map: SourceMap,
}

/// Never fails: what cannot be read is reported, and stays in the tree.
pub fn parse(text: &str) -> Parse {
    read(text, Parser::new)
}

/// Equals [`parse`], but builds the tree only if it is asked for, which most commands never do.
pub fn parse_lazily(text: &str) -> Parse {
    read(text, Parser::without_tree)
}

fn read<'t>(text: &'t str, new_parser: fn(&'t str) -> Parser<'t>) -> Parse {
    let refusal = too_large(text);
    let text = if refusal.is_some() { "" } else { text };
    let mut parser = new_parser(text);
    let (components, source_map) = parser.file();
    let (green, mut errors) = parser.finish();
    errors.extend(refusal);
    let green = green.map_or_else(OnceLock::new, OnceLock::from);
    Parse(Arc::new(Parts { text: text.into(), green, errors, components, source_map }))
}

/// Reads one predicate or expression.
pub fn parse_formula(text: &str) -> Result<(Formula, Spans), Vec<SyntaxError>> {
    if let Some(error) = too_large(text) {
        return Err(vec![error]);
    }
    let mut parser = Parser::without_tree(text);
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
        SyntaxNode::new_root(self.green().clone())
    }

    fn green(&self) -> &GreenNode {
        self.0.green.get_or_init(|| parse(self.text()).green().clone())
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

impl PartialEq for Parse {
    fn eq(&self, other: &Parse) -> bool {
        self.errors() == other.errors()
            && self.components() == other.components()
            && self.source_map() == other.source_map()
            && self.text() == other.text()
            && self.green() == other.green()
    }
}

impl Eq for Parse {}
