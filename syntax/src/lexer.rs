//! Text to tokens. Every byte lands in exactly one token.

use logos::Logos;
use text_size::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::names::{continues_name, is_line_end, is_prime, is_space, quoted_len, word_len};
use crate::parser::precedence::{self, Level};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
}

/// Keywords come out as `Ident`: only the parser can tell them from names.
pub(crate) fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut previous = (Eof, "");
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        let (kind, len) = match rest.as_bytes()[0] {
            b'@' => label(rest, previous.1.eq_ignore_ascii_case("variant")),
            b'"' => string(rest, previous.0),
            _ => plain(rest),
        };
        if !kind.is_trivia() {
            previous = (kind, &rest[..len]);
        }
        let range = TextRange::at(TextSize::new(at as u32), TextSize::new(len as u32));
        tokens.push(Token { kind, range });
        at += len;
    }
    tokens
}

pub(crate) fn len_while(text: &str, keep: impl Fn(char) -> bool) -> usize {
    let ascii = text.bytes().take_while(|&byte| byte.is_ascii() && keep(byte.into())).count();
    match &text[ascii..] {
        rest if rest.bytes().next().is_none_or(|byte| byte.is_ascii()) => ascii,
        rest => ascii + rest.find(|c| !keep(c)).unwrap_or(rest.len()),
    }
}

/// The first token of `text`, for those that need no context.
pub(crate) fn plain(text: &str) -> (SyntaxKind, usize) {
    let Some(first) = text.chars().next() else { return (Eof, 0) };
    let primed = |len: usize| {
        len + text[len..].chars().next().filter(|&c| is_prime(c)).map_or(0, char::len_utf8)
    };
    if is_space(first) {
        (Whitespace, len_while(text, is_space))
    } else if let len @ 1.. = word_len(text) {
        let len = primed(len);
        (sign(&text[..len]).filter(|sign| sign.1 == len).map_or(Ident, |sign| sign.0), len)
    } else if first == '`' {
        quoted_len(text).map_or((Unknown, 1), |len| (Ident, primed(len)))
    } else if text.starts_with("?`") {
        quoted_len(&text[1..]).map_or((Unknown, 1), |len| (Fault, 1 + len))
    } else if text.starts_with("//") {
        (Comment, len_while(text, |c| !is_line_end(c)))
    } else if let Some(body) = text.strip_prefix("/*") {
        body.find("*/").map_or((OpenComment, text.len()), |end| (Comment, end + 4))
    } else {
        sign(text).unwrap_or((Unknown, first.len_utf8()))
    }
}

pub(crate) fn sign(text: &str) -> Option<(SyntaxKind, usize)> {
    let mut lexer = SyntaxKind::lexer(text);
    Some((lexer.next()?.ok()?, lexer.span().end))
}

/// The kinds of the tokens of `text`, trivia aside.
fn upcoming(mut text: &str) -> impl Iterator<Item = (SyntaxKind, &str)> {
    std::iter::from_fn(move || {
        let (kind, len) = plain(text);
        let (token, rest) = text.split_at(len);
        text = rest;
        (kind != Eof).then_some((kind, token))
    })
    .filter(|(kind, _)| !kind.is_trivia())
}

/// A string is a comment only before an element. Elsewhere, dropping it would change a formula.
fn string(text: &str, previous: SyntaxKind) -> (SyntaxKind, usize) {
    let mut escaped = false;
    let close = text[1..].find(|c| {
        let closes = c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    });
    let Some(len) = close.map(|at| at + 2) else { return (OpenComment, text.len()) };
    let before_element = upcoming(&text[len..])
        .next()
        .is_some_and(|(kind, token)| kind == Ident || token == "@" || token == "\"");
    let after_element = matches!(previous, Eof | Comma) || precedence::ends_operand(previous);
    (if before_element && after_element { Comment } else { Unknown }, len)
}

fn label(text: &str, of_variant: bool) -> (SyntaxKind, usize) {
    let body = &text[1..];
    if body.starts_with('`') {
        let Some(len) = quoted_len(body) else { return (Unknown, 1) };
        return (Label, 1 + len + usize::from(body[len..].starts_with(':')));
    }
    let ends = |&(at, c): &(usize, char)| {
        is_space(c) || c == '@' || c == '/' && body[at + 1..].starts_with(['/', '*'])
    };
    let word = &body[..body.char_indices().find(ends).map_or(body.len(), |(at, _)| at)];
    let len = match word.find(':') {
        Some(colon) if formula_follows_colon(&word[colon + 1..], &body[word.len()..]) => colon + 1,
        Some(_) => word.len(),
        None => spaced_label_len(body, of_variant).unwrap_or(word.len()),
    };
    if body[..len].chars().all(|c| c == ':' || is_space(c)) {
        (Unknown, 1)
    } else {
        (Label, 1 + len)
    }
}

/// Tells `@inv1:x ∈ ℕ` from `@REQ:1 x ∈ ℕ`.
fn formula_follows_colon(glued: &str, rest: &str) -> bool {
    if glued.is_empty() || glued.ends_with(':') && glued.starts_with(|c: char| c.is_ascii_digit()) {
        return glued.is_empty();
    }
    let continues = |(kind, _)| kind == Comma || precedence::needs_left_operand(kind);
    !glued.chars().all(|c| continues_name(c) || matches!(c, '-' | '.'))
        || plain(glued).0.operator().is_some()
        || upcoming(rest).next().is_some_and(|next| continues(next) || next.0 == Minus)
}

/// Tells `@type of x: x ∈ ℕ` from `@inv1 x: NAT`: only a label's colon has a predicate after it.
fn spaced_label_len(body: &str, of_variant: bool) -> Option<usize> {
    let colon = len_while(body, |c| {
        continues_name(c) || is_space(c) && !is_line_end(c) || "-−–.,+'’()/#".contains(c)
    });
    let rest = body[colon..].strip_prefix(':')?;
    let label = &body[..colon];
    let is_in_brackets = label.matches('(').count() > label.matches(')').count();
    if plain(&body[colon..]).1 > 1 || label.contains("//") || label.ends_with('/') || is_in_brackets
    {
        return None;
    }
    // A variant is no predicate, so a colon in it lies within brackets or a binder.
    let outermost = || {
        !label.ends_with(is_space)
            && !upcoming(label).any(|(kind, _)| matches!(kind, QuantifiedUnion | QuantifiedInter))
    };
    (of_variant && outermost() || starts_predicate(rest)).then_some(colon + 1)
}

fn starts_predicate(text: &str) -> bool {
    let (mut parentheses, mut braces, mut after_operand) = (0, 0, false);
    for (index, (kind, token)) in upcoming(text).enumerate() {
        let level = precedence::infix(kind).map(|(_, level)| level);
        match kind {
            Unknown => return false,
            LBrace => braces += 1,
            RBrace if braces > 0 => braces -= 1,
            _ if braces > 0 => {}
            LParen => parentheses += 1,
            RParen if parentheses > 0 => parentheses -= 1,
            RParen | RBrace | Bar | Lambda | QuantifiedUnion | QuantifiedInter => return false,
            Bool if index > 0 => return false,
            Ident if after_operand => return index == 1 && starts_with_prefix_word(text),
            Ident if token == "until" => return false,
            Becomes | BecomesIn | BecomesSuch | Top | Bottom | Not | ForAll | Exists | Finite
            | Partition | Always | Eventually | Next => return true,
            LBracket if index == 0 => return true,
            _ if level.is_some_and(|level| level <= Level::Relation) => {
                return level == Some(Level::Relation) && !text.trim_start().starts_with("bool");
            }
            _ => {}
        }
        after_operand = precedence::ends_operand(kind);
    }
    false
}

fn starts_with_prefix_word(text: &str) -> bool {
    upcoming(text).next().is_some_and(|(_, word)| matches!(word, "always" | "eventually"))
}
