//! Errors that know what was probably meant.

use text_size::{TextRange, TextSize};

use super::precedence::Level;
use super::{Parser, Stop};
use crate::limits::MAX_DEPTH;
use crate::{SyntaxError, SyntaxKind as K, TextEdit};

impl Parser<'_> {
    /// Reports the next token, where `what` should be.
    pub(super) fn expected(&mut self, what: &str) -> Stop {
        let (range, found) = (self.token(0).range, self.spelling(0));
        let error = match self.nth(0) {
            K::OpenComment => {
                let (open, close) = if found.starts_with('"') { (1, "\"") } else { (2, "*/") };
                let message = format!("this comment is never closed with `{close}`");
                SyntaxError::new(
                    TextRange::at(range.start(), open.into()),
                    "unclosed-comment",
                    message,
                )
            }
            K::Foreign => foreign_operator(range, found),
            K::Fault => SyntaxError::new(range, "rodin-element", crate::name_text(&found[1..])),
            K::Unknown if found.starts_with('"') => {
                let message =
                    "Event-B has no strings; text in quotes is a comment before an element";
                SyntaxError::new(range, "syntax-error", message)
            }
            K::Unknown if found == "@" => {
                SyntaxError::new(range, "syntax-error", "expected a label right after `@`")
            }
            K::Unknown => {
                let c = found.chars().next().unwrap_or_default();
                let (shown, code) = (c.escape_debug(), u32::from(c));
                let message = format!("`{shown}` (U+{code:04X}) is no sign of Event-B");
                SyntaxError::new(range, "unknown-character", message)
            }
            K::Eof => {
                let message = format!("expected {what}, but the text ends");
                SyntaxError::new(self.last_token(), "syntax-error", message)
            }
            _ => {
                let found: String = found.chars().take(40).collect();
                SyntaxError::new(range, "syntax-error", format!("expected {what}, found `{found}`"))
            }
        };
        self.report(error)
    }

    /// Like `expected`, but stays on the unfinished line when the next element has begun.
    pub(super) fn unfinished(&mut self, what: &str) -> Stop {
        if self.position == 0 || !self.starts_line() || !self.at_boundary() {
            return self.expected(what);
        }
        let range = self.last_token();
        self.error(range, "syntax-error", format!("expected {what} after `{}`", &self.text[range]))
    }

    pub(super) fn last_token(&self) -> TextRange {
        let index = self.position.checked_sub(1).and_then(|last| self.significant.get(last));
        index.map_or(TextRange::default(), |&index| self.tokens[index as usize].range)
    }

    /// Takes the bracket that closes the one at `open`.
    pub(super) fn close(&mut self, open: TextRange, kind: K, sign: &str) -> Result<(), Stop> {
        if self.eat(kind) {
            Ok(())
        } else if self.at(K::Eof) || self.at_boundary() || self.at(K::Ident) && self.starts_line() {
            let message = format!("this `{}` is never closed with `{sign}`", &self.text[open]);
            let error = SyntaxError::new(open, "unclosed-bracket", message);
            let edits = vec![TextEdit::insert(self.end, sign)];
            Err(self.report(error.with_fix(format!("Insert `{sign}`"), edits)))
        } else {
            Err(self.expected(&format!("`{sign}`")))
        }
    }

    pub(super) fn too_deep(&mut self) -> Stop {
        let message = format!("this formula nests more than {MAX_DEPTH} levels deep");
        self.error(self.last_token(), "too-deep", message)
    }

    pub(super) fn diamond_for_not_equal(&mut self) -> Stop {
        let message = "`<>` means \"eventually\"; \"not equal\" is `≠`, or `/=` in ASCII";
        let error = SyntaxError::new(self.token(0).range, "wrong-operator", message);
        self.report(error.with_replacement("≠"))
    }

    pub(super) fn look_alike_between_predicates(&mut self, arrow: TextRange) -> Stop {
        let found = &self.text[arrow];
        let (makes, meant, sign) = match found {
            "↔" | "⟷" => ("relations", "equivalence", "⇔"),
            "<->" => ("relations", "equivalence", "<=>"),
            "||" | "∥" | "‖" => ("pairs", "disjunction", "∨"),
            "-->" => ("functions", "implication", "=>"),
            _ => ("functions", "implication", "⇒"),
        };
        let message = format!("`{found}` makes a set of {makes}; {meant} is `{sign}`");
        self.report(SyntaxError::new(arrow, "wrong-operator", message).with_replacement(sign))
    }

    /// The next operator may not follow the one at `first`, whose left operand began at `start`.
    pub(super) fn incompatible(&mut self, start: TextSize, first: TextRange, level: Level) -> Stop {
        if level == Level::Relation
            && let Some(arrow) =
                self.formula.last_look_alike.filter(|arrow| arrow.start() > first.start())
        {
            return self.look_alike_between_predicates(arrow);
        }
        let (first, second) = (&self.text[first], self.spelling(0));
        let message = if first == ":" {
            format!("`{second}` cannot follow `:`, which means `∈`; a label begins with `@`")
        } else if level == Level::Relation {
            format!("`{second}` cannot follow `{first}`: join two comparisons with `∧`")
        } else if first == second {
            format!("`{first}` does not chain: add parentheses")
        } else {
            format!("`{first}` and `{second}` do not mix: add parentheses")
        };
        let mut error = SyntaxError::new(self.token(0).range, "needs-parentheses", message);
        if level != Level::Relation {
            error = error.with_fix(format!("Group the first `{first}`"), self.parentheses(start));
        }
        self.report(error)
    }

    fn parentheses(&self, start: TextSize) -> Vec<TextEdit> {
        vec![TextEdit::insert(start, "("), TextEdit::insert(self.end, ")")]
    }

    /// Warns of `□ P ∧ Q`, which has just ended. `operand` is where `P` is.
    pub(super) fn narrow_temporal(&mut self, operator: TextRange, operand: TextRange) {
        let sign = &self.text[operator];
        let message =
            format!("`{sign}` binds like `¬`, so it covers only this part of the formula");
        let error = SyntaxError::new(operator.cover(operand), "temporal-scope", message).warning();
        let edits = self.parentheses(operand.start());
        self.report(error.with_fix(format!("Put all that follows under `{sign}`"), edits));
    }

    /// Warns of `P ⇒ S until Q`, which has just ended. `S` begins at `consequent`.
    pub(super) fn wide_until(&mut self, until: TextRange, consequent: TextSize) {
        let word = if self.text[until].is_ascii() { &self.text[until] } else { "until" };
        let message = format!("`{word}` binds loosest, so the whole implication is its left side");
        let error = SyntaxError::new(until, "temporal-scope", message).warning();
        self.report(error.with_fix("Put it inside the implication", self.parentheses(consequent)));
    }

    pub(super) fn plug_in(&mut self) {
        let word = self.spelling(0);
        let feature = match word.to_ascii_lowercase().as_str() {
            "record" | "records" => "records",
            "contains" => "contained diagrams",
            _ => "",
        };
        let message = match feature {
            "" => format!("`{word}` cannot stand here: define it in a `theory`, and import that"),
            _ => {
                format!("`{word}` belongs to Rodin's plug-in for {feature}, which is not supported")
            }
        };
        self.error(self.token(0).range, "unsupported-plug-in", message);
        self.style.muted = true;
    }
}

fn foreign_operator(range: TextRange, found: &str) -> SyntaxError {
    let meant = match found {
        "!=" => "/=",
        "==" => "=",
        "&&" => "&",
        _ => "=>",
    };
    let message = format!("Event-B has no `{found}`; did you mean `{meant}`?");
    SyntaxError::new(range, "wrong-operator", message).with_replacement(meant)
}
