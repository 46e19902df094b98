//! The predicates and expressions within ProB's formulas. ProB reads them as Event-B or as classical
//! B, depending on the tool, so one that the two would read differently is refused.

use text_size::TextSize;

use super::tokens::{self, Token as Word};
use super::{NEEDS_MACHINE, Refusal, Variables};
use crate::SyntaxKind as K;
use crate::items::{Formula, FormulaKind, Spans};
use crate::lexer::{Token, lex, plain};
use crate::names::{name_text, quote, spell_identifier};
use crate::notation::would_join;
use crate::parser::precedence::ends_operand;
use crate::{Notation, format, parse_formula};

/// Which state the plain names of a formula speak of.
#[derive(Clone, Copy)]
pub(super) enum Time<'a> {
    Now,
    /// The state after a step, and `x$0` is the value before. The second holds the names that
    /// ProB's quantifiers bind.
    After(Variables<'a>, &'a [&'a str]),
    /// It is in our own syntax, primes included.
    Ours,
}

fn depth_change(kind: K) -> i32 {
    i32::from(matches!(kind, K::LParen | K::LBracket | K::LBrace))
        - i32::from(matches!(kind, K::RParen | K::RBracket | K::RBrace))
}

fn is_connective(kind: K) -> bool {
    matches!(kind, K::And | K::Or | K::Implies | K::Equiv)
}

/// The parts between the commas that no bracket encloses.
pub(super) fn items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(separates).map(str::trim).collect()
}

/// The length of the comparison or quantified predicate of ours that begins `text`, if one does.
pub(super) fn unbraced_len(text: &str) -> Option<usize> {
    let opener = plain(text).0;
    if matches!(opener, K::Not | K::Always | K::Eventually | K::Next) {
        return None;
    }
    let (mut at, mut end, mut depth, mut previous, mut outer_tokens) = (0, 0, 0, K::Eof, 0);
    while let (kind, len @ 1..) = plain(&text[at..]) {
        let is_infix = || matches!(tokens::first(&text[at..]), Some((word, Word::Infix(_))) if word.len() == len);
        let is_quantified = matches!(opener, K::ForAll | K::Exists);
        if depth + depth_change(kind) < 0
            || depth == 0
                && is_infix()
                && ends_operand(previous)
                && !is_quantified
                && !matches!(kind, K::Relations | K::Parallel)
        {
            break;
        }
        at += len;
        if !kind.is_trivia() {
            outer_tokens += usize::from(depth == 0);
            (end, previous, depth) = (at, kind, depth + depth_change(kind));
        }
    }
    let (formula, _) = parse_formula(&text[..end]).ok().filter(|_| outer_tokens > 1)?;
    (formula.is_predicate() && !formula.is_temporal()).then_some(end)
}

/// In Unicode, on one line, and with primes where `time` asks for them.
pub(super) fn rewritten(written: &str, time: Time<'_>) -> Result<(String, Formula), Refusal> {
    let refused = |why: &str| {
        let shown: Vec<&str> = written.split_whitespace().collect();
        format!("in `{}`, {why}", shown.join(" "))
    };
    let mut text = without_name_parentheses(written);
    if !matches!(time, Time::Ours) && text.contains(crate::names::is_prime) {
        return Err(refused("a prime means nothing to ProB"));
    }
    if matches!(time, Time::After(..)) {
        text = text.replace("$0", "'");
    }
    let (formula, spans) = parse_formula(&text).map_err(|errors| {
        refused(errors.iter().find(|error| !error.is_warning).map_or("", |error| &error.message))
    })?;
    if formula.is_temporal() {
        return Err(refused("a temporal operator stands within braces"));
    }
    let tokens: Vec<Token> = lex(&text).into_iter().filter(|own| !own.kind.is_trivia()).collect();
    if let Some(why) = ambiguity(&text, &tokens).filter(|_| !matches!(time, Time::Ours)) {
        return Err(refused(&format!("B and Event-B differ on {why}; add parentheses")));
    }
    let mut free = Vec::new();
    free_names(&formula, &spans, &mut Vec::new(), &mut free);
    let (mut result, mut last, mut end) = (String::new(), 0, None);
    for token in &tokens {
        let mut spelling = Notation::Unicode.spell(token.kind, &text[token.range]).into_owned();
        if token.kind == K::Ident {
            spelling =
                name(&spelling, token.range.start(), &free, time).map_err(|why| refused(&why))?;
        }
        if end.is_some_and(|end| end < token.range.start())
            || would_join(&result[last..], &spelling)
        {
            result.push(' ');
        }
        (last, end) = (result.len(), Some(token.range.end()));
        result += &spelling;
    }
    Ok((spaced(&result).unwrap_or(result), formula))
}

/// As the formatter would space it.
fn spaced(formula: &str) -> Option<String> {
    let formatted = format(&format!("context C axioms @a: {formula}\nend"), Notation::Keep).ok()?;
    Some(formatted.split_once("@a: ")?.1.strip_suffix("\nend\n")?.to_owned())
}

/// A free name: where it starts, and whether a binder around it has the same name without a prime.
struct Free<'f> {
    name: &'f str,
    start: TextSize,
    is_hidden: bool,
}

fn free_names<'f>(
    formula: &'f Formula,
    spans: &Spans,
    bound: &mut Vec<&'f str>,
    free: &mut Vec<Free<'f>>,
) {
    let outer = bound.len();
    match &formula.kind {
        FormulaKind::Name(name) if !bound.contains(&name.as_str()) => {
            let is_hidden = bound.contains(&name.trim_end_matches('\''));
            free.push(Free { name, start: spans.of(formula.id).start(), is_hidden });
        }
        FormulaKind::Bind(binding) => {
            bound.extend(binding.names.iter().map(|own| own.name.text.as_str()))
        }
        _ => {}
    }
    formula.children().into_iter().for_each(|child| free_names(child, spans, bound, free));
    bound.truncate(outer);
}

/// How a claim writes the name that is spelled `token`.
fn name(token: &str, start: TextSize, free: &[Free<'_>], time: Time<'_>) -> Result<String, String> {
    let (stem, is_primed) = token.strip_suffix('\'').map_or((token, false), |stem| (stem, true));
    let spelled = match stem {
        "always" | "eventually" => quote(stem),
        _ if stem.starts_with('`') => stem.to_owned(),
        _ => spell_identifier(stem).into_owned(),
    };
    let stem = name_text(stem);
    let is_after = match (time, free.iter().find(|own| own.start == start)) {
        (Time::Now | Time::Ours, _) => is_primed,
        (_, own) if is_primed && own.is_none_or(|own| own.is_hidden) => {
            return Err(format!("`{stem}$0` stands where `{stem}` is bound"));
        }
        (_, None) => false,
        (Time::After(_, bound), _) if is_primed || bound.contains(&stem.as_str()) => false,
        (Time::After(Some(variables), _), _) => variables.contains(&stem.as_str()),
        _ if free.iter().any(|own| own.name.strip_suffix('\'') == Some(&stem)) => true,
        _ => return Err(format!("only the machine tells whether `{stem}` {NEEDS_MACHINE}")),
    };
    Ok(if is_after { spelled + "'" } else { spelled })
}

/// B writes `!(x, y).(P)`.
fn without_name_parentheses(text: &str) -> String {
    let tokens: Vec<Token> = lex(text).into_iter().filter(|own| !own.kind.is_trivia()).collect();
    let mut result = text.to_owned();
    for (index, pair) in tokens.windows(2).enumerate() {
        if matches!((pair[0].kind, pair[1].kind), (K::ForAll | K::Exists, K::LParen))
            && let Some(close) =
                tokens[index + 2..].iter().find(|own| !matches!(own.kind, K::Ident | K::Comma))
            && close.kind == K::RParen
        {
            for parenthesis in [pair[1], *close] {
                result.replace_range(std::ops::Range::<usize>::from(parenthesis.range), " ");
            }
        }
    }
    result
}

/// What classical B would read otherwise than Event-B: there `<=>` binds tighter than `&`, and a
/// quantifier ends with the parenthesis after its dot.
fn ambiguity(text: &str, tokens: &[Token]) -> Option<&'static str> {
    // For each open bracket, the indices of the tokens that stand directly within it.
    let mut open = vec![Vec::new()];
    for (index, token) in tokens.iter().enumerate() {
        if depth_change(token.kind) < 0 {
            let found = ambiguity_within(text, tokens, &open.pop()?, index);
            if found.is_some() {
                return found;
            }
        }
        open.last_mut()?.push(index);
        open.extend((depth_change(token.kind) > 0).then(Vec::new));
    }
    ambiguity_within(text, tokens, &open.pop()?, tokens.len())
}

fn ambiguity_within(
    text: &str,
    tokens: &[Token],
    level: &[usize],
    end: usize,
) -> Option<&'static str> {
    let kinds: Vec<K> = level.iter().map(|&index| tokens[index].kind).collect();
    let connectives: Vec<K> = kinds.iter().copied().filter(|kind| is_connective(*kind)).collect();
    if connectives.contains(&K::Equiv) && connectives.len() > 1 {
        return Some("how tightly `<=>` binds");
    }
    let is_chain = [K::And, K::Or].iter().any(|all| connectives.iter().all(|own| own == all));
    for sign in (0..kinds.len()).filter(|&at| matches!(kinds[at], K::ForAll | K::Exists)) {
        let dot = sign + kinds[sign..].iter().position(|kind| *kind == K::Dot)?;
        let [K::LParen, K::RParen, next, _, ..] = kinds[dot + 1..] else { continue };
        let names = level[sign..dot].iter().map(|&index| &text[tokens[index].range]);
        let rest = &text[tokens[level[dot + 4]].range.cover(tokens[end - 1].range)];
        let is_independent = || {
            let Ok((rest, spans)) = parse_formula(rest) else { return false };
            let mut free = Vec::new();
            free_names(&rest, &spans, &mut Vec::new(), &mut free);
            names.clone().all(|name| free.iter().all(|own| own.name != name))
        };
        let is_negated = sign > 0 && kinds[sign - 1] == K::Not;
        if is_connective(next) && (!is_chain || is_negated || !is_independent()) {
            return Some("where a quantifier ends");
        }
    }
    None
}
