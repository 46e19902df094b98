//! What is wrong with a text, and how to mend it.

use text_size::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SyntaxError {
    pub range: TextRange,
    pub code: &'static str,
    pub message: String,
    pub is_warning: bool,
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl SyntaxError {
    pub(crate) fn new(range: TextRange, code: &'static str, message: impl Into<String>) -> Self {
        Self { range, code, message: message.into(), is_warning: false, fix: None }
    }

    pub(crate) fn warning(self) -> Self {
        Self { is_warning: true, ..self }
    }

    pub(crate) fn with_fix(self, title: impl Into<String>, edits: Vec<TextEdit>) -> Self {
        Self { fix: Some(Fix { title: title.into(), edits }), ..self }
    }

    /// Offers to write `text` in place of what the error points at.
    pub(crate) fn with_replacement(self, text: &str) -> Self {
        let edit = TextEdit { range: self.range, text: text.into() };
        self.with_fix(format!("Replace with `{text}`"), vec![edit])
    }
}

impl TextEdit {
    pub fn insert(at: TextSize, text: impl Into<String>) -> Self {
        Self { range: TextRange::empty(at), text: text.into() }
    }
}

/// The text after edits that do not overlap. Insertions at one place keep their order.
pub fn apply_edits(text: &str, edits: &[TextEdit]) -> String {
    let mut edits: Vec<&TextEdit> = edits.iter().collect();
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result += &text[copied..usize::from(edit.range.start()).max(copied)];
        result += &edit.text;
        copied = copied.max(edit.range.end().into());
    }
    result + &text[copied..]
}
