//! The temporal words, none of which is reserved. A word is an operator where, as a name, it could
//! not begin a predicate.

use text_size::TextRange;

use super::formulas::{Operands, Term};
use super::precedence::{self, Level};
use super::{Mark, Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{Formula, FormulaKind, Op};

/// Where a formula stands. Each place reads more words as operators than the one before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    #[default]
    Model,
    /// A clause, or an expression of a claim.
    Property,
    /// Here stand the judgements, and `always (x) = 1` is no application.
    Claim,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Sort {
    #[default]
    Expression,
    Predicate,
}

fn is_atom(kind: K) -> bool {
    matches!(kind, K::Occurs | K::Enabled | K::Deadlock)
}

/// False of a predicate, and of `next (x = 1)` read as an application.
fn is_expression(formula: &Formula) -> bool {
    match &formula.kind {
        FormulaKind::Op(Op::Apply, operands) => operands.iter().all(is_expression),
        _ => !formula.is_predicate(),
    }
}

impl Parser<'_> {
    pub(super) fn within<T>(
        &mut self,
        place: Place,
        sort: Sort,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (self.formula.place, self.formula.sort);
        (self.formula.place, self.formula.sort) = (place, sort);
        let result = read(self);
        (self.formula.place, self.formula.sort) = outer;
        result
    }

    pub(super) fn expecting<T>(&mut self, sort: Sort, read: impl FnOnce(&mut Self) -> T) -> T {
        self.within(self.formula.place, sort, read)
    }

    /// What a formula must be whose operators bind tighter than `floor`.
    pub(super) fn sort_above(&self, floor: Level) -> Sort {
        match floor {
            Level::Any => self.formula.sort,
            _ if floor <= Level::Negation => Sort::Predicate,
            _ => Sort::Expression,
        }
    }

    /// The kind of a token that follows an operand.
    pub(super) fn operator_kind(&self) -> K {
        match (self.formula.place != Place::Model).then(|| self.spelling(0)) {
            Some("until") => K::Until,
            Some("unless") => K::Unless,
            Some("since") => K::Since,
            _ => self.nth(0),
        }
    }

    /// The kind of a token that begins an operand; `Occurs` for the `[` of `[e]`.
    pub(super) fn operand_kind(&self, ahead: usize, floor: Level) -> K {
        if self.formula.place == Place::Model || floor > Level::Negation {
            return self.nth(ahead);
        }
        let kind = match self.spelling(ahead) {
            "always" => K::Always,
            "eventually" => K::Eventually,
            "next" => K::Next,
            "previously" => K::Previously,
            "once" => K::Once,
            "historically" => K::Historically,
            "enabled" => K::Enabled,
            "deadlock" => K::Deadlock,
            "[" => return K::Occurs,
            _ => return self.nth(ahead),
        };
        let next = self.nth(ahead + 1);
        let is_operator = match (kind, next) {
            (K::Always | K::Eventually, _)
                if self.formula.place == Place::Claim && next != K::LBracket =>
            {
                let subtracts =
                    next == K::Minus && self.touches_next(ahead) == self.touches_next(ahead + 1);
                precedence::starts_operand(next) && !subtracts
            }
            _ if self.sort_above(floor) == Sort::Expression => false,
            (K::Deadlock, _) => !self.goes_on(ahead, ahead + 1),
            (K::Enabled, K::LParen) | (_, K::LBracket) => {
                (kind == K::Enabled) == (next == K::LParen)
                    && self.holds_event(ahead + 1)
                    && self.stands_alone(ahead)
            }
            (K::Enabled, _) | (_, K::Minus) => false,
            (_, K::LParen) => self.stands_alone(ahead),
            _ => precedence::starts_operand(next),
        };
        if is_operator { kind } else { K::Ident }
    }

    /// How many `(` that only group come right before a token.
    pub(super) fn groups_opened(&self, ahead: usize) -> usize {
        let (position, run) = self.formula.opened;
        if position == self.position + ahead { run } else { 0 }
    }

    /// Whether the tokens from `first` up to `after` are only the start of an expression or a
    /// comparison.
    fn goes_on(&self, first: usize, after: usize) -> bool {
        let closers =
            (0..self.groups_opened(first)).take_while(|n| self.nth(after + n) == K::RParen);
        let kind = self.nth(after + closers.count());
        matches!(kind, K::LParen | K::LBracket | K::Tilde)
            || precedence::infix(kind).is_some_and(|(_, level)| level >= Level::Relation)
    }

    /// The token after the partner of the bracket at `open`, if it has one in this element.
    fn after_brackets(&self, open: usize) -> Option<usize> {
        let mut depth = 0_usize;
        for ahead in open.. {
            match self.nth(ahead) {
                K::LParen | K::LBracket => depth += 1,
                K::RParen | K::RBracket if depth <= 1 => return Some(ahead + 1),
                K::RParen | K::RBracket => depth -= 1,
                K::Eof | K::Label => break,
                _ => {}
            }
        }
        None
    }

    /// Whether a word and the brackets after it are all of an operand.
    fn stands_alone(&self, word: usize) -> bool {
        self.after_brackets(word + 1).is_none_or(|after| !self.goes_on(word, after))
    }

    /// Whether the bracket at `open` holds no more than a name and its arguments.
    fn holds_event(&self, open: usize) -> bool {
        let after_name = open + 1 + self.title_len_at(open + 1);
        let after = match self.nth(after_name) {
            K::LParen => self.after_brackets(after_name),
            _ => Some(after_name),
        };
        after.is_none_or(|after| !precedence::needs_left_operand(self.nth(after)))
            && after.is_none_or(|after| !matches!(self.nth(after), K::Minus | K::LParen))
            && (after_name > open + 1 || matches!(self.nth(after_name), K::RParen | K::Eof))
    }

    /// `div(P)` is a judgement; in `div(x) = 1`, `div` is a function.
    pub(super) fn judgement(&self) -> Option<Op> {
        if self.formula.place != Place::Claim || self.nth(1) != K::LParen {
            return None;
        }
        let op = match self.spelling(0) {
            "leadsto" => Op::LeadsTo,
            "dlf" => Op::DeadlockFree,
            "conv" => Op::Convergent,
            "div" => Op::Divergent,
            _ => return None,
        };
        self.stands_alone(0).then_some(op)
    }

    pub(super) fn temporal_prefix(&mut self, mark: Mark, kind: K, op: Op) -> Parsed<Term> {
        let operator = self.bump_as(kind);
        let (start, first) = (self.token(0).range.start(), self.operand_kind(0, Level::Negation));
        let negations = (0..).take_while(|&ahead| self.nth(ahead) == K::Not).count();
        let is_atom = is_atom(self.operand_kind(negations, Level::Negation));
        let operand = self.above(Level::Negation)?;
        let enclosed = first == K::LParen && self.text[self.last_token()] == *")"
            || precedence::temporal_prefix(first).is_some();
        if !enclosed && self.seems_cut_short(op, is_atom) {
            let operand = self.since(start);
            self.formula.narrow.get_or_insert((operator, operand));
        }
        self.operation(mark, K::Prefix, op, Operands::of(operand))
    }

    /// `□ P ∧ □ Q` and `◇[e] ∧ Q` read as they are meant. `□ P ∧ Q` and `□ P ⇒ ◇ Q` seldom do.
    fn seems_cut_short(&self, op: Op, over_atom: bool) -> bool {
        if !matches!(self.nth(0), K::And | K::Or | K::Implies | K::Equiv) {
            return false;
        }
        match (self.nth(0), precedence::temporal_prefix(self.operand_kind(1, Level::Negation))) {
            (K::Implies, Some(right)) => op == Op::Always && right != Op::Always,
            (_, right) => right.is_none() && !over_atom,
        }
    }

    /// `[e(a)]`, `enabled(e(a))` or `deadlock`.
    pub(super) fn event_atom(&mut self, mark: Mark, kind: K) -> Parsed<Term> {
        let (node, op, closer, sign) = match kind {
            K::Occurs => (K::Occurs, Op::Occurs, K::RBracket, "]"),
            K::Enabled => (K::Call, Op::Enabled, K::RParen, ")"),
            _ => {
                self.bump_as(kind);
                return self.operation(mark, K::Atom, Op::Deadlock, Operands::default());
            }
        };
        if kind == K::Enabled {
            self.bump_as(kind);
        }
        let open = self.bump();
        let start = self.token(0).range.start();
        let (used, depth) = self.event_use()?;
        let kind = FormulaKind::Event(Box::new(used));
        let formula = Formula { id: self.id(self.since(start)), kind };
        self.close(open, closer, sign)?;
        self.operation(mark, node, op, Operands::of(Term { formula, depth: depth + 1 }))
    }

    /// What follows the `(` of `steps_to`, which may also be a function of the model.
    pub(super) fn timer_argument(&mut self, open: TextRange) -> Parsed<Term> {
        let first = (0..).find(|&ahead| self.nth(ahead) != K::LParen).unwrap_or_default();
        let starts_with_word = self.nth(first) == K::Ident
            && self.within(Place::Property, Sort::Predicate, |parser| {
                parser.operand_kind(first, Level::Any) != K::Ident
            });
        let expression = starts_with_word.then(|| self.as_expression()).flatten();
        let argument = self.argument(Sort::Predicate)?;
        self.close_argument(open, K::RParen, ")")?;
        let Some(expression) = expression.filter(|_| argument.formula.is_predicate()) else {
            return Ok(argument);
        };
        let (id, depth) = (argument.formula.id, 1 + argument.depth.max(expression.depth));
        let kind = FormulaKind::Op(Op::Ambiguous, vec![expression.formula, argument.formula]);
        Ok(Term { formula: Formula { id, kind }, depth })
    }

    /// What comes before the next `)`, if it is an expression of Event-B. Nothing is taken.
    fn as_expression(&mut self) -> Option<Term> {
        let saved = (self.position, self.emitted, self.end, self.faults, self.formula);
        let (builds_tree, errors) = (std::mem::take(&mut self.builds_tree), self.errors.len());
        let nodes = self.nodes.len();
        let term = self.within(Place::Model, Sort::Expression, Self::group).ok();
        let term = term.filter(|term| self.at(K::RParen) && is_expression(&term.formula));
        if term.is_none() {
            self.nodes.truncate(nodes);
        }
        (self.position, self.emitted, self.end, self.faults, self.formula) = saved;
        self.builds_tree = builds_tree;
        self.errors.truncate(errors);
        term
    }
}
