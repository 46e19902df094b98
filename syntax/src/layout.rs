//! Edits that fit in: they keep the file's indentation, line ends, notation and comments.

use crate::tree::{self, LINE_ENDS};
use crate::{Parse, Style, SyntaxKind, TextEdit, TextRange, TextSize, comments};

pub struct Layout<'a> {
    parse: &'a Parse,
    text: &'a str,
    pub style: Style<'a>,
}

impl<'a> Layout<'a> {
    pub fn of(parse: &'a Parse) -> Layout<'a> {
        Layout { parse, text: parse.text(), style: Style::of(parse) }
    }

    fn line_start(&self, offset: TextSize) -> usize {
        usize::from(offset) - tree::line_before(self.text, offset).len()
    }

    pub fn indentation(&self, offset: TextSize) -> &'a str {
        tree::indentation(self.text, offset)
    }

    pub fn starts_line(&self, offset: TextSize) -> bool {
        tree::starts_line(self.text, offset)
    }

    /// The indentation one level below that of the line of `offset`.
    pub fn deeper(&self, offset: TextSize) -> String {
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

    /// White space as wide as what precedes `offset` on its line.
    pub fn column(&self, offset: TextSize) -> String {
        let line = tree::line_before(self.text, offset);
        line.chars().map(|c| if c == '\t' { c } else { ' ' }).collect()
    }

    pub fn new_line(&self, indentation: &str) -> String {
        format!("{}{indentation}", self.style.line_end)
    }

    fn past_comments(&self, offset: TextSize) -> TextSize {
        let last = comments::trailing(self.parse, offset).pop();
        last.map_or(offset, |comment| comment.text_range().end())
    }

    fn above_comments(&self, offset: TextSize) -> TextSize {
        let comments = comments::leading(self.parse, offset);
        comments.first().map_or(offset, |comment| comment.text_range().start())
    }

    /// Whether only comments follow `offset` on its line.
    pub fn ends_line(&self, offset: TextSize) -> bool {
        let next = tree::token_at(&self.parse.syntax(), self.past_comments(offset));
        next.is_none_or(|token| tree::breaks_line(&token))
    }

    /// What sets new text apart from `offset`: a line break, or a space if code follows there.
    pub fn gap(&self, offset: TextSize, indentation: &str) -> String {
        if self.ends_line(offset) { self.new_line(indentation) } else { " ".to_owned() }
    }

    /// Adds lines after the token that ends at `offset`, and after the comments on its line.
    pub fn insert_after(&self, offset: TextSize, indentation: &str, lines: &[String]) -> TextEdit {
        let line = |line: &String| self.new_line(indentation) + &self.wrap(line, indentation);
        TextEdit::insert(self.past_comments(offset), lines.iter().map(line).collect::<String>())
    }

    /// Adds lines before the token at `offset`, and before the comment lines right above it.
    pub fn insert_before(&self, offset: TextSize, lines: &[String]) -> TextEdit {
        let start = self.above_comments(offset);
        let new_line = self.new_line(self.indentation(start));
        TextEdit::insert(start, lines.join(&new_line) + &new_line)
    }

    /// Adds text after `offset`, on a line of its own only if no code follows there.
    pub fn append(&self, offset: TextSize, indentation: &str, text: &str) -> TextEdit {
        let place = if self.ends_line(offset) { self.past_comments(offset) } else { offset };
        TextEdit::insert(place, self.gap(offset, indentation) + text)
    }

    /// Adds text before the element at `range` and its comments, set apart as that element is.
    pub fn prepend(&self, range: TextRange, text: &str) -> TextEdit {
        let start = self.above_comments(range.start());
        let gap = match self.starts_line(start) {
            true => self.new_line(self.indentation(start)),
            false => self.gap(range.end(), &self.column(start)),
        };
        TextEdit::insert(start, format!("{text}{gap}"))
    }

    /// Puts `text` in place of `range`, followed by the comments that were within.
    pub fn replace(&self, range: TextRange, text: &str) -> TextEdit {
        let mut text = self.wrap(text, self.indentation(range.start()));
        let root = self.parse.syntax();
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
    pub fn remove(&self, range: TextRange) -> TextEdit {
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
