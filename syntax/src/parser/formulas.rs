//! Predicates, expressions and temporal formulas: one grammar, by precedence climbing.

use text_size::TextRange;

use super::precedence::{self, Level};
use super::temporal::{Place, Sort};
use super::{Mark, Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{Formula, FormulaKind, Op, STEPS_TO, Spans};
use crate::limits::{MAX_DEPTH, MAX_DIGITS};
use crate::names::name_text;

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub(super) place: Place,
    /// What the formula that is being read must be, once parentheses are set aside.
    pub(super) sort: Sort,
    /// The position after the latest run of `(` that only group, and its length.
    pub(super) opened: (usize, usize),
    /// The latest `→`, `↔` or `||`, which may have been meant as `⇒`, `⇔` or `∨`.
    pub(super) last_look_alike: Option<TextRange>,
    nesting: u32,
    /// The first word that was taken for an infix operator.
    pub(super) first_word: Option<TextRange>,
    /// A temporal prefix and its operand, with a connective after them.
    pub(super) narrow: Option<(TextRange, TextRange)>,
}

pub(super) struct Term {
    pub(super) formula: Formula,
    pub(super) depth: u32,
}

/// Operands, and the depth of the deepest.
#[derive(Default)]
pub(super) struct Operands {
    pub(super) formulas: Vec<Formula>,
    pub(super) depth: u32,
}

impl Operands {
    pub(super) fn of(term: Term) -> Self {
        let mut formulas = Vec::with_capacity(2);
        formulas.push(term.formula);
        Operands { formulas, depth: term.depth }
    }

    pub(super) fn push(&mut self, term: Term) {
        self.depth = self.depth.max(term.depth);
        self.formulas.push(term.formula);
    }
}

impl Parser<'_> {
    /// Reads the whole text as one formula.
    pub(crate) fn lone_formula(&mut self) -> Option<(Formula, Spans)> {
        let (formula, spans, _) = self.unit(K::Labelled, |parser| {
            let formula = parser.formula()?;
            parser.ended_text().map(|()| formula)
        });
        formula.ok().zip(Some(spans))
    }

    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        let State { place, sort, .. } = self.formula;
        self.formula = State { place, sort, ..State::default() };
        let errors = self.errors.len();
        match (self.group(), self.formula.first_word) {
            (Err(_), Some(word)) => Err(self.blame_word(word, errors)),
            (term, _) => Ok(term?.formula),
        }
    }

    /// A formula that extends as far as it can.
    pub(super) fn group(&mut self) -> Parsed<Term> {
        let outer = self.formula.narrow.take();
        let term = self.above(Level::Any)?;
        if let Some((operator, operand)) = std::mem::replace(&mut self.formula.narrow, outer) {
            self.narrow_temporal(operator, operand);
        }
        Ok(term)
    }

    /// A formula within an expression.
    pub(super) fn argument(&mut self, sort: Sort) -> Parsed<Term> {
        self.within(self.formula.place.min(Place::Property), sort, Self::group)
    }

    /// A formula whose outermost operators bind tighter than `floor`.
    pub(super) fn above(&mut self, floor: Level) -> Parsed<Term> {
        if self.formula.nesting >= MAX_DEPTH {
            return Err(self.too_deep());
        }
        self.formula.nesting += 1;
        let term = stacker::maybe_grow(64 << 10, 1 << 20, || self.climb(floor));
        self.formula.nesting -= 1;
        term
    }

    fn climb(&mut self, floor: Level) -> Parsed<Term> {
        let mark = self.mark();
        let mut left = self.operand(mark, floor)?;
        let mut previous: Option<(K, Level, TextRange)> = None;
        let mut previous_right_start = mark.start;
        loop {
            let kind = self.operator_kind();
            if kind == K::Eventually && self.spelling(0) == "<>" {
                return Err(self.diamond_for_not_equal());
            }
            if kind == K::Ident
                && floor < Level::Word
                && !left.formula.is_predicate()
                && self.at_infix_word()
            {
                left = self.infix_words(mark, left)?;
                continue;
            }
            let Some((op, level)) = precedence::infix(kind).filter(|(_, level)| *level > floor)
            else {
                return Ok(left);
            };
            if let Some((first, first_level, range)) = previous
                && first_level == level
                && !precedence::may_follow(first, kind, level)
            {
                return Err(self.incompatible(mark.start, range, level));
            }
            let range = self.bump_as(kind);
            let right_start = self.token(0).range.start();
            let right = self.above(level)?;
            if let (Level::Until, Some((K::Implies, ..))) = (level, previous) {
                self.wide_until(range, previous_right_start);
            }
            (previous, previous_right_start) = (Some((kind, level, range)), right_start);
            if matches!(kind, K::TotalFunctions | K::Relations | K::Parallel) {
                if left.formula.is_predicate() || right.formula.is_predicate() {
                    return Err(self.look_alike_between_predicates(range));
                }
                self.formula.last_look_alike = Some(range);
            }
            let Some(op) = op else {
                let depth = left.depth.max(right.depth);
                let typed = FormulaKind::Typed(Box::new(left.formula), Box::new(right.formula));
                left = self.term(mark, K::Infix, typed, depth)?;
                continue;
            };
            let mut operands = Operands::of(left);
            operands.push(right);
            while precedence::is_associative(kind) && self.eat(kind) {
                operands.push(self.above(level)?);
            }
            left = self.operation(mark, K::Infix, op, operands)?;
        }
    }

    /// Completes a formula whose deepest part has `depth`.
    pub(super) fn term(
        &mut self,
        mark: Mark,
        node: K,
        kind: FormulaKind,
        depth: u32,
    ) -> Parsed<Term> {
        if depth >= MAX_DEPTH {
            return Err(self.too_deep());
        }
        let range = self.wrap(mark, node);
        Ok(Term { formula: Formula { id: self.id(range), kind }, depth: depth + 1 })
    }

    pub(super) fn operation(
        &mut self,
        mark: Mark,
        node: K,
        op: Op,
        operands: Operands,
    ) -> Parsed<Term> {
        self.term(mark, node, FormulaKind::Op(op, operands.formulas), operands.depth)
    }

    fn operand(&mut self, mark: Mark, floor: Level) -> Parsed<Term> {
        let kind = self.operand_kind(0, floor);
        let (op, level) = match (kind, precedence::temporal_prefix(kind)) {
            (_, Some(op)) => return self.temporal_prefix(mark, kind, op),
            (K::Not, _) => (Op::Not, Level::Negation),
            // As in Rodin, `−a ∗ b` is `−(a ∗ b)` and `−a + b` is `(−a) + b`.
            (K::Minus, _) => (Op::Neg, floor.max(Level::Sum)),
            (K::ForAll | K::Exists | K::Lambda | K::QuantifiedUnion | K::QuantifiedInter, _) => {
                return self.binder(mark);
            }
            (K::Occurs | K::Enabled | K::Deadlock, _) => return self.event_atom(mark, kind),
            _ => {
                let primary = self.primary(mark, floor)?;
                return self.postfix(mark, primary);
            }
        };
        self.bump();
        let operand = self.above(level)?;
        self.operation(mark, K::Prefix, op, Operands::of(operand))
    }

    fn primary(&mut self, mark: Mark, floor: Level) -> Parsed<Term> {
        let spelling = self.spelling(0);
        let kind = match self.nth(0) {
            K::LParen => return self.parenthesised(mark, floor),
            K::LBrace => return self.braces(mark),
            K::Int if spelling.len() > MAX_DIGITS => {
                let message = format!("this number has more than {MAX_DIGITS} digits");
                return Err(self.error(self.token(0).range, "number-too-long", message));
            }
            K::Int => FormulaKind::Int(spelling.into()),
            K::Ident if self.keyword_interrupts() => return Err(self.unfinished("a formula")),
            K::Ident => match self.judgement().filter(|_| floor <= Level::Negation) {
                Some(op) => return self.call(mark, K::Judgement, op),
                None => FormulaKind::Name(name_text(spelling)),
            },
            kind => match (precedence::constant(kind), precedence::built_in(kind)) {
                (Some(op), _) => FormulaKind::Op(op, Vec::new()),
                (_, Some(op)) => return self.call(mark, kind, op),
                _ => return Err(self.unfinished("a formula")),
            },
        };
        self.bump();
        self.term(mark, K::Atom, kind, 0)
    }

    fn parenthesised(&mut self, mark: Mark, floor: Level) -> Parsed<Term> {
        let run = 1 + self.groups_opened(0);
        let open = self.bump();
        self.formula.opened = (self.position, run);
        let inner = self.expecting(self.sort_above(floor), Self::group)?;
        self.close(open, K::RParen, ")")?;
        self.wrap(mark, K::Parenthesised);
        Ok(Term { formula: inner.formula, depth: inner.depth + 1 })
    }

    fn call(&mut self, mark: Mark, kind: K, op: Op) -> Parsed<Term> {
        let name = self.spelling(0);
        self.bump_as(kind);
        if !self.at(K::LParen) {
            return Err(self.unfinished(&format!("`(`, as `{name}` is an operator")));
        }
        let open = self.bump();
        let read = |parser: &mut Self| match kind {
            K::Judgement => parser.expecting(Sort::Predicate, Self::group),
            K::Bool => parser.argument(Sort::Predicate),
            _ => parser.argument(Sort::Expression),
        };
        let mut operands = Operands::of(read(self)?);
        if op == Op::LeadsTo {
            self.expect(K::Comma, "`,` and a second predicate")?;
            operands.push(read(self)?);
        }
        while op == Op::Partition && self.eat(K::Comma) {
            operands.push(read(self)?);
        }
        self.close(open, K::RParen, ")")?;
        self.operation(mark, K::Call, op, operands)
    }

    fn postfix(&mut self, mark: Mark, mut term: Term) -> Parsed<Term> {
        loop {
            let (op, closer) = match self.nth(0) {
                // No predicate is a function, so this begins an element that lacks its label.
                K::LParen if term.formula.is_predicate() => return Ok(term),
                K::LParen => (Op::Apply, Some((K::RParen, ")"))),
                K::LBracket => (Op::Image, Some((K::RBracket, "]"))),
                K::Tilde => (Op::Inverse, None),
                _ => return Ok(term),
            };
            let open = self.bump();
            let is_timer = op == Op::Apply
                && self.formula.place != Place::Model
                && matches!(&term.formula.kind, FormulaKind::Name(name) if name == STEPS_TO);
            let mut operands = Operands::of(term);
            if is_timer {
                operands.push(self.timer_argument(open)?);
            } else if let Some((kind, sign)) = closer {
                operands.push(self.argument(Sort::Expression)?);
                while op == Op::Apply && self.eat(K::Comma) {
                    operands.push(self.argument(Sort::Expression)?);
                }
                self.close(open, kind, sign)?;
            }
            term = self.operation(mark, K::Postfix, op, operands)?;
        }
    }

    /// What follows the bracket at `open`, up to and with its partner.
    pub(super) fn sole_argument(&mut self, open: TextRange, closer: K, sign: &str) -> Parsed<Term> {
        let argument = self.argument(Sort::Expression)?;
        self.close_argument(open, closer, sign).map(|()| argument)
    }

    pub(super) fn close_argument(&mut self, open: TextRange, closer: K, sign: &str) -> Parsed<()> {
        if self.at(K::Comma) && closer == K::RParen {
            let message = "a function takes one argument: join several with `↦`";
            let error = crate::SyntaxError::new(self.token(0).range, "wrong-operator", message);
            return Err(self.report(error.with_replacement(" ↦")));
        }
        self.close(open, closer, sign)
    }
}
