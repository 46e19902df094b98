//! The plain data that the editor's questions return. Ranges count bytes.

use std::path::PathBuf;

use eventb_syntax::{TextEdit, TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileRange {
    pub path: PathBuf,
    pub range: TextRange,
}

/// The edits are sorted and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileEdit {
    pub path: PathBuf,
    pub edits: Vec<TextEdit>,
}

/// What a name, a token or a completion stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Context,
    Machine,
    Theory,
    Set,
    /// A datatype or an axiomatic type.
    Type,
    Constructor,
    /// An operator or a destructor of a theory.
    Defined,
    Constant,
    Variable,
    Parameter,
    /// A name that a quantifier, comprehension or λ binds.
    Bound,
    Event,
    Property,
    /// Of an axiom, invariant, guard, action or variant.
    Label,
    Rule,
    Keyword,
    Operator,
    Number,
    Comment,
    Snippet,
}

impl Kind {
    pub(crate) fn is_component(self) -> bool {
        matches!(self, Kind::Context | Kind::Machine | Kind::Theory)
    }

    pub(crate) fn is_of_theory(self) -> bool {
        matches!(self, Kind::Type | Kind::Constructor | Kind::Defined)
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Kind::Context => "context",
            Kind::Machine => "machine",
            Kind::Theory => "theory",
            Kind::Set => "carrier set",
            Kind::Type => "type",
            Kind::Constructor => "constructor",
            Kind::Constant => "constant",
            Kind::Variable => "variable",
            Kind::Parameter => "parameter",
            Kind::Bound => "bound name",
            Kind::Event => "event",
            Kind::Property => "property",
            Kind::Label => "label",
            Kind::Rule => "rule",
            Kind::Keyword => "keyword",
            Kind::Operator | Kind::Defined => "operator",
            Kind::Number => "number",
            Kind::Comment => "comment",
            Kind::Snippet => "snippet",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: Kind,
    /// Plain text: a type, or a meaning.
    pub detail: String,
    /// What the typed letters are matched against.
    pub filter: String,
    /// On one line, and ending at the cursor. The text of a [`Kind::Snippet`] has tab stops such as
    /// `${1:name}`, and its later lines are indented relative to the first.
    pub edit: TextEdit,
}

impl Completion {
    /// Whether it is the very word that is typed in `text`.
    pub fn changes_nothing(&self, text: &str) -> bool {
        text[self.edit.range] == self.edit.text
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Declaration,
    Read,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: TextRange,
    pub access: Access,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentSymbol {
    /// Never empty.
    pub name: String,
    pub kind: Kind,
    pub detail: String,
    pub range: TextRange,
    /// Within `range`.
    pub name_range: TextRange,
    pub children: Vec<DocumentSymbol>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkspaceSymbol {
    pub name: String,
    pub kind: Kind,
    /// The component that holds it.
    pub container: Option<String>,
    pub place: FileRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    /// Never empty, and on one line.
    pub range: TextRange,
    pub kind: Kind,
    /// `Read` for what is no name.
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// Spans two lines or more.
    pub range: TextRange,
    pub is_comment: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    /// The end of the name.
    pub offset: TextSize,
    /// Such as `: ℙ(ℤ)`.
    pub label: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuickFix {
    pub title: String,
    /// The code and place of the diagnostic that it answers.
    pub code: &'static str,
    pub range: TextRange,
    pub edits: Vec<FileEdit>,
    /// Whether it is most likely what was meant.
    pub is_preferred: bool,
}
