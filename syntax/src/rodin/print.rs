//! One formula as Rodin's parser needs it, which is stricter than ours.

use rowan::{NodeOrToken, WalkEvent};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::formula::{PRIVATE, is_rodin_name, is_symbol};
use crate::names::{continues_rodin_name, is_line_end, is_space};
use crate::notation::would_join;
use crate::parser::precedence::{Level, infix};
use crate::{SyntaxError, SyntaxKind as K, SyntaxNode, SyntaxToken, TextRange, name_text};

type Printed<T> = Result<T, SyntaxError>;

pub(super) fn cannot_export(range: TextRange, message: impl Into<String>) -> SyntaxError {
    SyntaxError::new(range, "cannot-export", message)
}

/// The names of a project that Rodin's parser must know.
#[derive(Default)]
pub(super) struct Words {
    /// Carrier sets, type parameters and the types of theories, which alone can name a type.
    pub(super) types: FxHashSet<SmolStr>,
    /// All that theories define.
    pub(super) operators: FxHashSet<SmolStr>,
}

impl Words {
    pub(super) fn check(&self, name: &str, range: TextRange) -> Printed<()> {
        if is_rodin_name(name) || self.operators.contains(name) && is_symbol(name) {
            return Ok(());
        }
        let stem = name.trim_end_matches('\'');
        let cause = stem.chars().find(|&c| !continues_rodin_name(c));
        let cause =
            cause.map_or(String::new(), |c| format!(", as it holds `{}`", c.escape_debug()));
        Err(cannot_export(range, format!("Rodin does not allow the name `{name}`{cause}")))
    }
}

/// The name that is all of a node, or that it applies to arguments.
fn head(node: &SyntaxNode) -> Option<SmolStr> {
    let atom = if sign(node) == K::LParen { node.first_child()? } else { node.clone() };
    (atom.kind() == K::Atom && sign(&atom) == K::Ident).then(|| name_text(&atom.to_string()))
}

/// The formula of an element, in its own layout but without its comments.
pub(super) fn to_rodin(element: &SyntaxNode, words: &Words) -> Printed<String> {
    let mut text = String::new();
    let mut last = 0;
    let mut annotation: Option<SyntaxNode> = None;
    let mut walk = element.preorder_with_tokens();
    while let Some(event) = walk.next() {
        let piece = match event {
            WalkEvent::Enter(NodeOrToken::Node(node)) => {
                if annotation.is_none() && follows_oftype(&node) {
                    annotation = Some(node.clone());
                }
                if annotation.is_some() {
                    check_type(&node, words)?;
                } else if node.kind() == K::Infix && sign(&node) == K::OfType {
                    check_annotated(&node, words)?;
                }
                if is_empty_set(&node) && is_annotated(&node) {
                    walk.skip_subtree();
                    "∅".into()
                } else if needs_parentheses(&node) {
                    "(".into()
                } else {
                    continue;
                }
            }
            WalkEvent::Leave(NodeOrToken::Node(node)) => {
                annotation.take_if(|annotation| *annotation == node);
                if !needs_parentheses(&node) {
                    continue;
                }
                ")".into()
            }
            WalkEvent::Enter(NodeOrToken::Token(token)) => spell(&token, words)?,
            WalkEvent::Leave(NodeOrToken::Token(_)) => continue,
        };
        if piece.starts_with(is_line_end) {
            text.truncate(text.trim_end_matches(' ').len());
        } else if !piece.starts_with(is_space) && joins(text.get(last..).unwrap_or(""), &piece) {
            text.push(' ');
        }
        last = text.len();
        text.push_str(&piece);
    }
    Ok(text.trim().to_owned())
}

fn joins(left: &str, right: &str) -> bool {
    left.ends_with(continues_rodin_name) && right.starts_with(continues_rodin_name)
        || would_join(left, right)
}

fn spell(token: &SyntaxToken, words: &Words) -> Printed<String> {
    let kind = token.kind();
    let private = PRIVATE.iter().find(|(own, _)| *own == kind).map(|(_, sign)| *sign);
    Ok(match kind {
        K::Label | K::Keyword | K::Comment => " ".into(),
        K::Whitespace => {
            let plain = |c| if matches!(c, '\t' | '\n' | '\r') { c } else { ' ' };
            token.text().replace("\r\n", "\n").replace('\r', "\n").chars().map(plain).collect()
        }
        K::Ident => {
            let name = name_text(token.text());
            words.check(&name, token.text_range())?;
            name.into()
        }
        K::Always | K::Eventually | K::Next | K::Until => {
            let message = format!("`{}` belongs in a property", token.text());
            return Err(cannot_export(token.text_range(), message));
        }
        K::Colon => "∈".into(),
        K::Empty if token.text() == "{}" => "{}".into(),
        kind => private
            .or(kind.operator().map(|operator| operator.unicode))
            .unwrap_or(token.text())
            .into(),
    })
}

/// The first token that is the node's own.
fn sign(node: &SyntaxNode) -> K {
    let mut tokens = node.children_with_tokens().filter_map(NodeOrToken::into_token);
    tokens.find(|token| !token.kind().is_trivia()).map_or(K::Eof, |token| token.kind())
}

/// Where we read without parentheses what Rodin does not: a binder as an operand, as in
/// `P ∧ ∀x·Q` and `f = λx·P ∣ E`, and also `a ∗ −b` and `a ÷ b ÷ c`.
fn needs_parentheses(node: &SyntaxNode) -> bool {
    let is_operation = |node: &SyntaxNode| matches!(node.kind(), K::Infix | K::Prefix | K::Implied);
    let Some(parent) = node.parent().filter(is_operation) else { return false };
    match node.kind() {
        K::Binder => true,
        // Only a chain of infix words has no sign of its own.
        K::Infix | K::Prefix if sign(&parent) == K::Eof => true,
        K::Prefix => {
            sign(node) == K::Minus
                && node.text_range().start() > parent.text_range().start()
                && infix(sign(&parent)).is_some_and(|(_, level)| level >= Level::Sum)
        }
        K::Infix => matches!(sign(node), K::Slash | K::Mod) && sign(node) == sign(&parent),
        _ => false,
    }
}

fn follows_oftype(node: &SyntaxNode) -> bool {
    let mut before = std::iter::successors(node.prev_sibling_or_token(), |element| {
        element.prev_sibling_or_token()
    });
    before.find(|element| !element.kind().is_trivia()).is_some_and(|it| it.kind() == K::OfType)
}

fn check_type(node: &SyntaxNode, words: &Words) -> Printed<()> {
    let is_type = match (node.kind(), sign(node)) {
        (K::Atom, K::Ident) | (K::Postfix, K::LParen) => {
            head(node).is_some_and(|name| words.types.contains(&name))
        }
        (K::Atom, K::Integers | K::Bools) | (K::Call, K::Pow) | (K::Parenthesised, _) => true,
        (K::Infix, K::Product | K::Relations) => true,
        _ => false,
    };
    let message = "after `⦂` Rodin needs a type, made of carrier sets, `ℤ`, `BOOL`, `ℙ` and `×`";
    if is_type { Ok(()) } else { Err(cannot_export(node.text_range(), message)) }
}

fn is_empty_set(node: &SyntaxNode) -> bool {
    node.kind() == K::Atom && sign(node) == K::Empty
        || node.kind() == K::Braces && node.first_child().is_none()
}

/// Whether `⦂` follows, perhaps after closing parentheses.
fn is_annotated(node: &SyntaxNode) -> bool {
    let outer = node.ancestors().skip(1).find(|outer| outer.kind() != K::Parenthesised);
    outer.is_some_and(|outer| outer.kind() == K::Infix && sign(&outer) == K::OfType)
}

/// `typed` is `E ⦂ T`.
fn check_annotated(typed: &SyntaxNode, words: &Words) -> Printed<()> {
    let mut inward = std::iter::successors(typed.first_child(), SyntaxNode::first_child);
    let Some(left) = inward.find(|node| node.kind() != K::Parenthesised) else { return Ok(()) };
    let is_generic = is_empty_set(&left)
        || head(&left).is_some_and(|name| words.operators.contains(&name))
        || left.kind() == K::Atom && matches!(sign(&left), K::Id | K::Prj1 | K::Prj2);
    if is_generic || left.parent().as_ref() == Some(typed) && is_in_pattern(typed) {
        return Ok(());
    }
    let message = "Rodin allows `⦂` only after `∅`, `id`, `prj1`, `prj2` and a name being bound";
    Err(cannot_export(typed.text_range(), message))
}

fn is_in_pattern(node: &SyntaxNode) -> bool {
    let is_pattern = |outer: &SyntaxNode| matches!(outer.kind(), K::Infix | K::Parenthesised);
    let whole = node.ancestors().take_while(is_pattern).last();
    whole.is_some_and(|whole| {
        let in_lambda = whole.parent().is_some_and(|binder| sign(&binder) == K::Lambda);
        in_lambda && whole.prev_sibling().is_none()
    })
}
