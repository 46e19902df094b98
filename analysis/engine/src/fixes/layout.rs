//! Edits that fit in: they keep the file's indentation, line ends, notation and comments.

use eventb_logic::{Name, Substitution, Term, Var};
use eventb_syntax::tree::{self, LINE_ENDS};
use eventb_syntax::{Notation, Style, SyntaxKind, TextEdit, TextRange, TextSize, comments};

use crate::{Format, Source};

pub(super) struct Layout<'a> {
    source: &'a Source,
    text: &'a str,
    pub(super) style: Style<'a>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(source: &'a Source) -> Layout<'a> {
        let text = source.text();
        let is_legacy = matches!(source.format, Format::Text(encoding) if encoding.is_legacy());
        let mut style = Style::of(&source.parse);
        if is_legacy {
            style.notation = Notation::Ascii;
        }
        Layout { source, text, style }
    }

    fn line_start(&self, offset: TextSize) -> usize {
        usize::from(offset) - tree::line_before(self.text, offset).len()
    }

    pub(super) fn indentation(&self, offset: TextSize) -> &'a str {
        tree::indentation(self.text, offset)
    }

    pub(super) fn starts_line(&self, offset: TextSize) -> bool {
        tree::starts_line(self.text, offset)
    }

    /// The indentation one level below that of the line of `offset`.
    pub(super) fn deeper(&self, offset: TextSize) -> String {
        let own = self.indentation(offset);
        let before = self.text[..self.line_start(offset)].split(LINE_ENDS).rev();
        let mut indents = before
            .filter(|line| !line.trim().is_empty())
            .map(|line| &line[..line.len() - line.trim_start().len()]);
        let step =
            indents.find(|outer| outer.len() < own.len()).and_then(|outer| own.strip_prefix(outer));
        format!("{own}{}", step.unwrap_or("  "))
    }

    /// Breaks a long line, such as a table, after its commas.
    fn wrap(&self, line: &str, indentation: &str) -> String {
        const WIDTH: usize = 96;
        // A name in backquotes may hold a comma.
        let is_quoted = line.contains('`');
        let (mut text, mut column) = (String::new(), indentation.len());
        for part in line.split_inclusive(", ") {
            let width = part.chars().count();
            if column + width > WIDTH && !text.is_empty() && !is_quoted {
                text.pop();
                text += &format!("{}{indentation}  ", self.style.line_end);
                column = indentation.len() + 2;
            }
            text += part;
            column += width;
        }
        text
    }

    /// Adds lines after the token that ends at `offset`, and after the comments on its line.
    pub(super) fn insert_after(
        &self,
        offset: TextSize,
        indentation: &str,
        lines: &[String],
    ) -> TextEdit {
        let last = comments::trailing(&self.source.parse, offset).pop();
        let end = last.map_or(offset, |comment| comment.text_range().end());
        let text = lines
            .iter()
            .map(|line| {
                format!("{}{indentation}{}", self.style.line_end, self.wrap(line, indentation))
            })
            .collect();
        TextEdit { range: TextRange::empty(end), text }
    }

    /// Adds lines before the token at `offset`, and before the comment lines right above it.
    pub(super) fn insert_before(&self, offset: TextSize, lines: &[String]) -> TextEdit {
        let comments = comments::leading(&self.source.parse, offset);
        let start = comments.first().map_or(offset, |comment| comment.text_range().start());
        let indentation = self.indentation(start);
        let text = lines
            .iter()
            .map(|line| format!("{line}{}{indentation}", self.style.line_end))
            .collect();
        TextEdit { range: TextRange::empty(start), text }
    }

    /// Puts `text` in place of `range`, followed by the comments that were within.
    pub(super) fn replace(&self, range: TextRange, text: &str) -> TextEdit {
        let mut text = self.wrap(text, self.indentation(range.start()));
        let root = self.source.parse.syntax();
        let tokens = tree::tokens_from(&root, range.start());
        for token in tokens.take_while(|token| token.text_range().end() <= range.end()) {
            if token.kind() == SyntaxKind::Comment {
                text += &format!(
                    " {}{}{}",
                    token.text(),
                    self.style.line_end,
                    self.indentation(range.start())
                );
            }
        }
        TextEdit { range, text }
    }

    /// Removes `range` with the space before it; if it has its line to itself, with the line.
    pub(super) fn remove(&self, range: TextRange) -> TextEdit {
        let edit = self.replace(range, "");
        let rest = self.text[range.end().into()..].split(LINE_ENDS).next().unwrap_or_default();
        let before = &self.text[..range.start().into()];
        let kept = match self.starts_line(range.start()) {
            _ if !edit.text.is_empty() => before,
            true if rest.trim().is_empty() => {
                let line = &before[..self.line_start(range.start())];
                line.strip_suffix("\r\n").or_else(|| line.strip_suffix(LINE_ENDS)).unwrap_or(line)
            }
            true => before,
            false => before.trim_end(),
        };
        TextEdit { range: TextRange::new(TextSize::of(kept), range.end()), ..edit }
    }
}

/// A term as source text, with `respellings` applied.
pub(super) fn source_text(term: &Term, respellings: &[(Name, Var)]) -> String {
    let written: Substitution =
        respellings.iter().map(|(name, var)| (name.clone(), var.term())).collect();
    eventb_database::term_text(&written.apply(term))
}
