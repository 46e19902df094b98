//! Reads a formula by ProB's grammar.

use super::Refusal;
use super::predicate::{items, unbraced_len};
use super::tokens::{self, Count, Infix, Prefix, Token};
use crate::limits::{MAX_PROB_EVENTS, MAX_PROB_FORMULA_SIZE, MAX_PROB_OPERATORS};

/// Predicates, expressions and events are kept as text.
#[derive(Debug)]
pub(super) enum Ltl<'t> {
    Truth(bool),
    Predicate(&'t str),
    /// A predicate of ours, without braces.
    Unbraced(&'t str),
    BeforeAfter(&'t str),
    Change(&'static str, &'t str),
    Occurs(&'t str),
    Enabled(&'t str),
    Deadlock,
    Count(Count, Vec<&'t str>),
    Prefix(Prefix, Box<Ltl<'t>>),
    Infix(Infix, Box<Ltl<'t>>, Box<Ltl<'t>>),
    /// `!x.({P} => f)` or `#x.({P} & f)`.
    Quantified {
        is_universal: bool,
        name: &'t str,
        range: &'t str,
        body: Box<Ltl<'t>>,
    },
    /// `WF(e)` or `SF(e)`; without an event, `WEF` or `SEF`.
    Fair {
        is_strong: bool,
        event: Option<&'t str>,
    },
    /// Fairness, and what it implies.
    Assuming(Box<Ltl<'t>>, Box<Ltl<'t>>),
    Unsupported(Refusal),
}

type Read<T> = Result<T, Refusal>;

/// The formula, and whether it has a form that only ProB has. If `is_mixed`, our predicates need
/// no braces.
pub(super) fn parse(text: &str, is_mixed: bool) -> Read<(Ltl<'_>, bool)> {
    if text.len() > MAX_PROB_FORMULA_SIZE {
        return Err(format!("it is longer than {MAX_PROB_FORMULA_SIZE} bytes"));
    }
    let mut reader = Reader { rest: text, is_mixed, is_foreign: false, operators: 0 };
    reader.skip(0);
    let formula = reader.formula()?;
    if reader.rest.is_empty() {
        Ok((formula, reader.is_foreign))
    } else {
        reader.expected("an operator")
    }
}

#[derive(Clone, Copy)]
struct Reader<'t> {
    /// It begins with no space or comment.
    rest: &'t str,
    is_mixed: bool,
    is_foreign: bool,
    operators: usize,
}

/// Loosest first. All but `<=>` group to the left.
const LEVELS: [&[Infix]; 4] = [
    &[Infix::Equivalent],
    &[Infix::Implies],
    &[Infix::And, Infix::Or],
    &[Infix::Until, Infix::WeakUntil, Infix::Release, Infix::Since, Infix::Trigger],
];

impl<'t> Reader<'t> {
    fn skip(&mut self, len: usize) {
        self.rest = self.rest[len..].trim_start();
        while let (crate::SyntaxKind::Comment, len) = crate::lexer::plain(self.rest) {
            self.rest = self.rest[len..].trim_start();
        }
    }

    fn expected<T>(&self, what: &str) -> Read<T> {
        let found: String = self.rest.chars().take_while(|c| !c.is_whitespace()).take(20).collect();
        Err(match found.is_empty() {
            true => format!("it ends where {what} is due"),
            false => format!("expected {what}, found `{found}`"),
        })
    }

    fn expect(&mut self, sign: &str) -> Read<()> {
        if !self.rest.starts_with(sign) {
            return self.expected(&format!("`{sign}`"));
        }
        self.skip(sign.len());
        Ok(())
    }

    fn peek(&self) -> Option<Token> {
        Some(tokens::first(self.rest)?.1)
    }

    fn take_word(&mut self) -> &'static str {
        let word = tokens::first(self.rest).map_or("", |(word, _)| word);
        self.is_foreign |= !tokens::is_shared(word);
        self.skip(word.len());
        word
    }

    /// The count of operators bounds the depth of every recursion over the formula.
    fn count_operator(&mut self) -> Read<()> {
        self.operators += 1;
        match self.operators > MAX_PROB_OPERATORS {
            true => Err(format!("it has more than {MAX_PROB_OPERATORS} operators and parentheses")),
            false => Ok(()),
        }
    }

    fn take_infix(&mut self, allowed: &[Infix]) -> Read<Option<Infix>> {
        let Some(Token::Infix(infix)) = self.peek() else { return Ok(None) };
        if !allowed.contains(&infix) {
            return Ok(None);
        }
        self.take_word();
        self.count_operator().map(|()| Some(infix))
    }

    /// What stands between a bracket and its partner.
    fn enclosed(&mut self, open: char, close: char) -> Read<&'t str> {
        if !self.rest.starts_with(open) {
            return self.expected(&format!("`{open}`"));
        }
        let mut depth = 0;
        let end = self.rest.find(|c| {
            depth += i32::from(c == open) - i32::from(c == close);
            depth == 0
        });
        let end = end.ok_or_else(|| format!("a `{open}` is never closed"))?;
        let inside = &self.rest[1..end];
        self.skip(end + 1);
        Ok(inside)
    }

    fn formula(&mut self) -> Read<Ltl<'t>> {
        let mut trial = *self;
        if let Ok(fairness) = trial.fairness()
            && trial.take_infix(&[Infix::Implies])?.is_some()
        {
            *self = trial;
            return Ok(Ltl::Assuming(Box::new(fairness), Box::new(self.above(0)?)));
        }
        self.above(0)
    }

    /// The strength of the assumption that comes next, within any parentheses.
    fn strength(mut self) -> Option<bool> {
        while self.rest.starts_with('(') {
            self.skip(1);
        }
        match self.peek()? {
            Token::Fair { is_strong } | Token::AllFair { is_strong } => Some(is_strong),
            _ => None,
        }
    }

    /// Assumptions of one strength, and perhaps `&` and those of the other.
    fn fairness(&mut self) -> Read<Ltl<'t>> {
        let first = self.assumptions()?;
        Ok(match self.take_infix(&[Infix::And])? {
            Some(and) => Ltl::Infix(and, Box::new(first), Box::new(self.assumptions()?)),
            None => first,
        })
    }

    fn assumptions(&mut self) -> Read<Ltl<'t>> {
        let strength = self.strength();
        let mut left = self.assumption()?;
        loop {
            let mut trial = *self;
            match trial.take_infix(&[Infix::And, Infix::Or])? {
                Some(infix) if trial.strength() == strength => {
                    *self = trial;
                    left = Ltl::Infix(infix, Box::new(left), Box::new(self.assumption()?));
                }
                _ => return Ok(left),
            }
        }
    }

    fn assumption(&mut self) -> Read<Ltl<'t>> {
        match self.peek() {
            Some(token @ (Token::Fair { is_strong } | Token::AllFair { is_strong })) => {
                self.take_word();
                let event = matches!(token, Token::Fair { .. }).then(|| self.enclosed('(', ')'));
                Ok(Ltl::Fair { is_strong, event: event.transpose()? })
            }
            _ if self.strength().is_some() => self.parenthesised(Self::fairness),
            _ => self.expected("fairness"),
        }
    }

    fn parenthesised<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.count_operator()?;
        self.expect("(")?;
        let inner = stacker::maybe_grow(64 << 10, 1 << 20, || read(self))?;
        self.expect(")").map(|()| inner)
    }

    fn above(&mut self, level: usize) -> Read<Ltl<'t>> {
        let Some(allowed) = LEVELS.get(level) else { return self.operand() };
        let mut left = self.above(level + 1)?;
        while let Some(infix) = self.take_infix(allowed)? {
            left = Ltl::Infix(infix, Box::new(left), Box::new(self.above(level + 1)?));
            if infix == Infix::Equivalent {
                break;
            }
        }
        Ok(left)
    }

    fn operand(&mut self) -> Read<Ltl<'t>> {
        if let Some(quantified) = self.quantified()? {
            return Ok(quantified);
        }
        if let Some(len) = self.is_mixed.then(|| unbraced_len(self.rest)).flatten() {
            let predicate = &self.rest[..len];
            self.skip(len);
            return Ok(Ltl::Unbraced(predicate));
        }
        match (self.peek(), self.rest.chars().next()) {
            (Some(Token::Fair { .. } | Token::AllFair { .. }), _) => {
                Err("fairness stands only before a `=>`, joined by `&` and `or`".into())
            }
            (Some(Token::Infix(_)), _) => self.expected("a formula"),
            (Some(token), _) => self.after_word(token),
            (_, Some('(')) => self.parenthesised(Self::formula),
            (_, Some('[')) => self.enclosed('[', ']').map(Ltl::Occurs),
            (_, Some('{')) => self.braced().map(Ltl::Predicate),
            _ => self.expected("a formula"),
        }
    }

    fn braced(&mut self) -> Read<&'t str> {
        self.is_foreign = true;
        self.enclosed('{', '}')
    }

    fn after_word(&mut self, token: Token) -> Read<Ltl<'t>> {
        let word = self.take_word();
        let has_arguments = self.rest.starts_with('(');
        Ok(match token {
            Token::Prefix(prefix) => {
                self.count_operator()?;
                Ltl::Prefix(prefix, Box::new(self.operand()?))
            }
            Token::Truth(value) => Ltl::Truth(value),
            Token::Enabled => Ltl::Enabled(self.enclosed('(', ')')?),
            Token::Deadlock if !has_arguments => Ltl::Deadlock,
            Token::Deadlock => self.counted(Count::None)?,
            Token::Count(count) => self.counted(count)?,
            Token::Change(sign) => Ltl::Change(sign, self.parenthesised(Self::braced)?),
            Token::BeforeAfter => Ltl::BeforeAfter(self.parenthesised(Self::braced)?),
            Token::Unsupported(why) => {
                has_arguments.then(|| self.enclosed('(', ')')).transpose()?;
                Ltl::Unsupported(format!("`{word}` {why}"))
            }
            Token::Infix(_) | Token::Fair { .. } | Token::AllFair { .. } => {
                return self.expected("a formula");
            }
        })
    }

    fn counted(&mut self, count: Count) -> Read<Ltl<'t>> {
        self.is_foreign = true;
        let events = items(self.enclosed('(', ')')?);
        Ok(match events.len() > MAX_PROB_EVENTS && count != Count::None {
            true => Ltl::Unsupported(format!("it compares more than {MAX_PROB_EVENTS} events")),
            false => Ltl::Count(count, events),
        })
    }

    fn quantified(&mut self) -> Read<Option<Ltl<'t>>> {
        let Some((name, body)) = quantifier(self.rest) else { return Ok(None) };
        let is_universal = self.rest.starts_with('!');
        self.rest = body;
        self.parenthesised(|reader| {
            let range = reader.braced()?;
            let (infix, sign) =
                if is_universal { (Infix::Implies, "`=>`") } else { (Infix::And, "`&`") };
            if reader.take_infix(&[infix])?.is_none() {
                return reader.expected(sign);
            }
            let body = Box::new(reader.formula()?);
            Ok(Some(Ltl::Quantified { is_universal, name, range, body }))
        })
    }
}

/// The `x` of a leading `!x.({` or `#x.({`, and the text from the `(` on.
pub(super) fn quantifier(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix(['!', '#'])?.trim_start();
    let (name, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')?);
    let body = rest.trim_start().strip_prefix('.')?.trim_start();
    let has_range = body.strip_prefix('(')?.trim_start().starts_with('{');
    (has_range && name.starts_with(char::is_alphabetic)).then_some((name, body))
}
