//! One formula, between Rodin's notation and ours.

use rowan::{NodeOrToken, WalkEvent};

use crate::lexer::{lex, plain};
use crate::names::{is_line_end, is_space, quote, spell_identifier, starts_name};
use crate::notation::would_join;
use crate::parser::Parser;
use crate::parser::precedence::{Level, infix};
use crate::{SyntaxError, SyntaxKind as K, SyntaxNode, SyntaxToken, name_text};

/// The operators that Rodin writes with characters of its own font.
const PRIVATE: [(K, &str); 4] = [
    (K::TotalRelations, "\u{e100}"),
    (K::SurjectiveRelations, "\u{e101}"),
    (K::TotalSurjectiveRelations, "\u{e102}"),
    (K::Override, "\u{e103}"),
];

fn is_ascii_spelling(kind: K, written: &str) -> bool {
    kind.operator().is_some_and(|operator| operator.ascii.contains(&written))
}

/// Rodin's formula in our spelling, or why it has none.
pub(super) fn from_rodin(formula: &str) -> Result<String, String> {
    let formula = formula.trim_matches(is_space);
    let tokens = lex(formula);
    // To Rodin, `or` and `INT` are names. Only a formula typed wholly in ASCII means operators.
    let typed_in_ascii = formula.is_ascii()
        && tokens.iter().any(|token| {
            let written = &formula[token.range];
            !written.starts_with(starts_name)
                && token.kind != K::Empty
                && is_ascii_spelling(token.kind, written)
        });
    let mut text = String::with_capacity(formula.len());
    for token in tokens {
        let written = &formula[token.range];
        let private = || PRIVATE.contains(&(token.kind, written));
        match (token.kind, token.kind.operator()) {
            (kind, _) if matches!(kind, K::Comment | K::Fault) || written.starts_with('"') => {
                return Err("a formula in Rodin cannot hold a comment".into());
            }
            // First on its line and before a label, it would open the machine's properties.
            (K::Ident, _)
                if written.eq_ignore_ascii_case("properties") && text.contains(is_line_end) =>
            {
                text.push_str(&quote(written));
            }
            (K::Ident, _) => text.push_str(&spell_identifier(written)),
            (_, Some(operator)) if private() => text.push_str(operator.unicode),
            (kind, _)
                if !typed_in_ascii
                    && written.starts_with(starts_name)
                    && is_ascii_spelling(kind, written) =>
            {
                text.push_str(&quote(written));
            }
            _ => text.push_str(written),
        }
    }
    Ok(text)
}

/// The text if it is one whole formula, or else what is wrong with it.
pub(super) fn whole(text: String, is_assignment: bool) -> Result<String, String> {
    let mut parser = Parser::without_tree(&text);
    let whole =
        if is_assignment { parser.lone_assignment() } else { parser.lone_formula().is_some() };
    if whole {
        return Ok(text);
    }
    let error = parser.finish().1.into_iter().find(|error| !error.is_warning);
    Err(error.map(|error| error.message).unwrap_or_default())
}

/// Whether Rodin reads `name` as an identifier.
pub(super) fn is_rodin_name(name: &str) -> bool {
    let (kind, len) = plain(name);
    name.starts_with(starts_name)
        && len == name.len()
        && (kind == K::Ident || is_ascii_spelling(kind, name))
}

/// The formula of a `Labelled` or an `Action`, without its comments, as Rodin needs it.
pub(super) fn to_rodin(element: &SyntaxNode) -> Result<String, SyntaxError> {
    let mut text = String::new();
    let mut last = 0;
    for event in element.preorder_with_tokens() {
        let piece = match event {
            WalkEvent::Enter(NodeOrToken::Node(node)) if needs_parentheses(&node) => "(".into(),
            WalkEvent::Leave(NodeOrToken::Node(node)) if needs_parentheses(&node) => ")".into(),
            WalkEvent::Enter(NodeOrToken::Token(token)) => spell(&token)?,
            _ => continue,
        };
        if piece.starts_with(is_line_end) {
            text.truncate(text.trim_end_matches(' ').len());
        } else if !piece.starts_with(is_space) && would_join(text.get(last..).unwrap_or(""), &piece)
        {
            text.push(' ');
        }
        last = text.len();
        text.push_str(&piece);
    }
    Ok(text.trim().to_owned())
}

fn spell(token: &SyntaxToken) -> Result<String, SyntaxError> {
    let refuse = |message| Err(SyntaxError::new(token.text_range(), "cannot-export", message));
    let private = PRIVATE.iter().find(|(kind, _)| *kind == token.kind()).map(|(_, sign)| *sign);
    Ok(match token.kind() {
        K::Label | K::Keyword | K::Comment => " ".into(),
        K::Whitespace => {
            let plain = |c| if matches!(c, '\t' | '\n' | '\r') { c } else { ' ' };
            token.text().replace("\r\n", "\n").replace('\r', "\n").chars().map(plain).collect()
        }
        K::Ident => match name_text(token.text()) {
            name if is_rodin_name(&name) => name.into(),
            name => return refuse(format!("Rodin does not allow the name `{name}`")),
        },
        K::Always | K::Eventually | K::Until => {
            return refuse(format!("`{}` belongs in a property", token.text()));
        }
        K::Empty if token.text() == "{}" => "{}".into(),
        kind => private
            .or(kind.operator().map(|operator| operator.unicode))
            .unwrap_or(token.text())
            .into(),
    })
}

/// Where we read without parentheses what Rodin does not: `f = λx·P ∣ E`, `a ∗ −b` and `a ÷ b ÷ c`.
fn needs_parentheses(node: &SyntaxNode) -> bool {
    let Some(parent) = node.parent().filter(|parent| matches!(parent.kind(), K::Infix | K::Prefix))
    else {
        return false;
    };
    let sign = |node: &SyntaxNode| {
        let mut tokens = node.children_with_tokens().filter_map(NodeOrToken::into_token);
        tokens.find(|token| !token.kind().is_trivia()).map_or(K::Eof, |token| token.kind())
    };
    match node.kind() {
        K::Binder => !matches!(sign(node), K::ForAll | K::Exists),
        K::Prefix => {
            sign(node) == K::Minus
                && node.text_range().start() > parent.text_range().start()
                && infix(sign(&parent)).is_some_and(|(_, level)| level >= Level::Sum)
        }
        K::Infix => matches!(sign(node), K::Slash | K::Mod) && sign(node) == sign(&parent),
        _ => false,
    }
}
