//! Events as a property names them: with arguments, and in groups.

use super::formulas::Operands;
use super::temporal::Sort;
use super::{Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{EventGroup, EventUse, Op};

impl Parser<'_> {
    /// `e` or `e(a, ∗)`, and the depth of the deepest argument.
    pub(super) fn event_use(&mut self) -> Parsed<(EventUse, u32)> {
        let (mark, len) = (self.mark(), self.title_len());
        if len == 0 || self.keyword_interrupts() {
            return Err(self.unfinished("an event's name"));
        }
        let event = self.word(len);
        let mut arguments = Operands::default();
        if self.at(K::LParen) {
            let open = self.bump();
            while arguments.formulas.is_empty() || self.eat(K::Comma) {
                let mark = self.mark();
                arguments.push(match self.eat(K::Star) {
                    true => self.operation(mark, K::Atom, Op::Each, Operands::default())?,
                    false => self.argument(Sort::Expression)?,
                });
            }
            self.close(open, K::RParen, ")")?;
        }
        self.wrap(mark, K::EventUse);
        Ok((EventUse { event, arguments: arguments.formulas }, arguments.depth))
    }

    /// `e(a)` or `{e, f(a)}`.
    pub(super) fn event_group(&mut self) -> Parsed<EventGroup> {
        if !self.at(K::LBrace) {
            let (only, _) = self.event_use()?;
            return Ok(EventGroup { id: only.event.id, members: vec![only] });
        }
        let (mark, open) = (self.mark(), self.bump());
        let mut members = Vec::new();
        while members.is_empty() || self.eat(K::Comma) {
            members.push(self.event_use()?.0);
        }
        self.close(open, K::RBrace, "}")?;
        let range = self.wrap(mark, K::Braces);
        Ok(EventGroup { id: self.id(range), members })
    }

    /// A group, or `∗`.
    pub(super) fn fair_group(&mut self) -> Parsed<EventGroup> {
        if !self.at(K::Star) {
            return self.event_group();
        }
        let range = self.bump();
        Ok(EventGroup { id: self.id(range), members: Vec::new() })
    }
}
