//! Where the cursor is, told from the tokens before it, since the text there seldom parses.

use eventb_syntax::{
    Parse, SyntaxKind as K, SyntaxNode, SyntaxToken, TextRange, TextSize, name_text, tree,
};

use crate::keywords;

/// The keywords that a new name follows.
const TITLED: [&str; 8] =
    ["context", "machine", "theory", "event", "as", "datatype", "operator", "predicate"];

/// What the cursor is within.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Within {
    File,
    Context,
    Machine,
    PropertiesOf,
    /// A `hints of`, or one of its hints.
    Hints,
    Theory,
    Event,
    Property,
}

pub(crate) struct Cursor {
    /// The part of a word that is typed already.
    pub(crate) typed: TextRange,
    /// The last token before it that is no space or comment.
    pub(crate) previous: Option<SyntaxToken>,
    pub(crate) starts_line: bool,
    pub(crate) is_label: bool,
    pub(crate) within: Within,
    /// The node of `within`.
    pub(crate) unit: Option<SyntaxNode>,
    /// The keyword of the section or clause.
    pub(crate) section: Option<&'static str>,
}

impl Cursor {
    /// `None` in a comment or a number.
    pub(crate) fn at(parse: &Parse, offset: TextSize) -> Option<Cursor> {
        parse.text().get(..offset.into())?;
        let root = parse.syntax();
        let mut typed = TextRange::empty(offset);
        if let Some(token) = tree::tokens_before(&root, offset).next() {
            let is_closed = offset == token.text_range().end() && !token.text().starts_with("//");
            let is_word = token.text().starts_with(|c: char| c.is_alphabetic() || c == '@');
            match token.kind() {
                K::Comment if is_closed => {}
                K::Comment | K::OpenComment | K::Int => return None,
                _ if token.text().starts_with('"') => return None,
                kind if is_word || kind == K::Ident => {
                    typed = TextRange::new(token.text_range().start(), offset);
                }
                _ => {}
            }
        }
        let previous = tree::tokens_before(&root, typed.start()).find(|it| !it.kind().is_trivia());
        let (unit, section) = previous.as_ref().map_or((None, None), surroundings);
        let within = match unit.as_ref().map(SyntaxNode::kind) {
            Some(K::Context) => Within::Context,
            Some(K::Machine) => Within::Machine,
            Some(K::PropertiesOf) => Within::PropertiesOf,
            Some(K::HintsOf | K::Hint) => Within::Hints,
            Some(K::Theory) => Within::Theory,
            Some(K::Event) => Within::Event,
            Some(K::Property) => Within::Property,
            _ => Within::File,
        };
        let starts_line = tree::starts_line(parse.text(), typed.start());
        let is_label = parse.text()[typed].starts_with('@');
        Some(Cursor { typed, previous, starts_line, is_label, within, unit, section })
    }

    pub(crate) fn previous_kind(&self) -> K {
        self.previous.as_ref().map_or(K::Eof, SyntaxToken::kind)
    }

    pub(crate) fn follows_keyword(&self, keyword: &str) -> bool {
        let previous = self.previous.as_ref().filter(|token| token.kind() == K::Keyword);
        previous.is_some_and(|token| token.text().eq_ignore_ascii_case(keyword))
    }

    /// Whether the cursor is in a section that lists names, new or known.
    pub(crate) fn lists_names(&self) -> bool {
        self.lists_new_names()
            || matches!(self.section, Some("extends" | "refines" | "sees" | "imports"))
    }

    fn lists_new_names(&self) -> bool {
        matches!(self.section, Some("types" | "sets" | "constants" | "variables" | "any"))
    }

    /// Whether a list of names is still empty, or ends in a comma.
    pub(crate) fn awaits_name(&self) -> bool {
        self.lists_names() && matches!(self.previous_kind(), K::Keyword | K::Comma)
    }

    /// Whether the formula before the cursor cannot end there.
    pub(crate) fn awaits_operand(&self) -> bool {
        let tokens = self.formula_so_far();
        let count = |kinds: [K; 3]| tokens.iter().filter(|it| kinds.contains(&it.kind())).count();
        let is_open =
            count([K::LParen, K::LBracket, K::LBrace]) > count([K::RParen, K::RBracket, K::RBrace]);
        is_open || tokens.last().is_some_and(|last| !ends_operand(last.kind()))
    }

    /// Whether the cursor follows the `[` of `[e]` or the `(` of `enabled(e)`.
    pub(crate) fn awaits_event(&self) -> bool {
        let Some(previous) = self.previous.as_ref().filter(|_| self.within == Within::Property)
        else {
            return false;
        };
        let root = previous.parent_ancestors().last();
        let start = previous.text_range().start();
        let before = root
            .and_then(|root| tree::tokens_before(&root, start).find(|it| !it.kind().is_trivia()));
        let Some(before) = before else { return false };
        // An editor closes the bracket at once, and `[]` is one sign.
        let is_split =
            previous.text() == "[]" && previous.text_range().contains(self.typed.start());
        match previous.kind() {
            K::LParen => before.kind() == K::Enabled,
            kind => (kind == K::LBracket || is_split) && !ends_operand(before.kind()),
        }
    }

    /// Whether the word at the cursor is a new name, which only its author can know.
    pub(crate) fn declares_name(&self, parse: &Parse) -> bool {
        if self.is_label {
            // The label of a witness is the name of something abstract.
            return self.section != Some("with") && self.within != Within::Hints;
        }
        let is_title = TITLED.iter().any(|it| self.follows_keyword(it));
        let continues_title = self.previous.as_ref().is_some_and(|previous| {
            previous.text_range().end() == self.typed.start()
                && self.section.is_none()
                && previous.parent().is_some_and(|parent| parent.kind() == K::Name)
        });
        is_title || continues_title || self.adds_to_list(parse.text()) || self.binds_name(parse)
    }

    /// A word that starts a line no deeper than the list's keyword more likely opens a section.
    fn adds_to_list(&self, text: &str) -> bool {
        let mut around = self.previous.iter().flat_map(SyntaxToken::parent_ancestors);
        let depth = |offset| tree::indentation(text, offset).len();
        let is_deeper = around
            .find(|node| node.kind() == K::Section)
            .is_some_and(|list| depth(self.typed.start()) > depth(list.text_range().start()));
        self.lists_new_names() && (self.awaits_name() || !self.starts_line || is_deeper)
    }

    fn binds_name(&self, parse: &Parse) -> bool {
        use K::*;
        let tokens = self.formula_so_far();
        let kinds = || tokens.iter().rev().map(SyntaxToken::kind);
        let is_type = kinds()
            .take_while(|&kind| kind != Comma && !is_binder(kind))
            .any(|kind| kind == OfType);
        let opener = kinds().find(|&kind| is_binder(kind) || matches!(kind, Dot | Bar | RBrace));
        match opener.filter(|_| !is_type) {
            // Only what follows tells `{x ∣ P}` from `{x}`.
            Some(LBrace) => {
                let root = parse.syntax();
                let after = tree::tokens_from(&root, self.typed.end()).map(|token| token.kind());
                let mut after = after.filter(|kind| !kind.is_trivia());
                matches!(
                    after.find(|kind| !matches!(kind, Ident | Comma | Maplet)),
                    Some(Dot | Bar)
                )
            }
            opener => opener.is_some_and(is_binder),
        }
    }

    /// The tokens of the element or property, up to the cursor.
    pub(crate) fn formula_so_far(&self) -> Vec<SyntaxToken> {
        let mut around = self.previous.iter().flat_map(SyntaxToken::parent_ancestors);
        let element = around.find(|it| match it.kind() {
            K::Labelled | K::Action | K::Property | K::Step | K::Hint | K::Definition => true,
            kind => kind == K::Clause && self.within == Within::Theory,
        });
        let tokens = element.iter().flat_map(tree::tokens).filter(|it| !it.kind().is_trivia());
        tokens.take_while(|token| token.text_range().end() <= self.typed.start()).collect()
    }

    /// The tokens that bind the names in scope, innermost first.
    pub(crate) fn bound(&self) -> Vec<SyntaxToken> {
        let tokens = self.formula_so_far();
        let (mut bound, mut open) = (Vec::new(), Vec::new());
        // The names of a property's outer ∀ reach into its clauses.
        let mut outer = 0;
        for (index, token) in tokens.iter().enumerate() {
            match token.kind() {
                K::LParen | K::LBracket | K::LBrace => open.push(bound.len()),
                K::RParen | K::RBracket | K::RBrace => {
                    bound.truncate(open.pop().unwrap_or(usize::MAX));
                }
                K::Keyword if !token.text().eq_ignore_ascii_case("when") => bound.truncate(outer),
                _ => {}
            }
            bound.extend(binds(token.kind(), &tokens[index + 1..]));
            if index == 1 && token.kind() == K::ForAll {
                outer = bound.len();
            }
        }
        bound.reverse();
        let mut seen = rustc_hash::FxHashSet::default();
        bound.retain(|token: &SyntaxToken| seen.insert(name_text(token.text())));
        bound
    }
}

pub(crate) fn is_constant(kind: K) -> bool {
    use K::*;
    matches!(kind, Top | Bottom | True | False | Bools | Integers | Naturals | Naturals1)
        || matches!(kind, Empty | Id | Prj1 | Prj2 | Succ | Pred)
}

pub(crate) fn ends_operand(kind: K) -> bool {
    use K::*;
    is_constant(kind) || matches!(kind, Ident | Int | Deadlock | RParen | RBracket | RBrace | Tilde)
}

fn is_binder(kind: K) -> bool {
    use K::*;
    matches!(kind, ForAll | Exists | Lambda | QuantifiedUnion | QuantifiedInter | LBrace)
}

/// The names that a binder introduces, given the tokens after it.
fn binds(binder: K, after: &[SyntaxToken]) -> Vec<SyntaxToken> {
    use K::*;
    if !is_binder(binder) {
        return Vec::new();
    }
    let end = after.iter().position(|token| matches!(token.kind(), Dot | Bar | LBrace | RBrace));
    let Some(end) = end.filter(|&end| matches!(after[end].kind(), Dot | Bar)) else {
        return Vec::new();
    };
    let parts = after[..end].split(|token| matches!(token.kind(), Comma | Maplet));
    let untyped = parts.flat_map(|part| part.iter().take_while(|token| token.kind() != OfType));
    untyped.filter(|token| token.kind() == Ident).cloned().collect()
}

/// The innermost unit that is still open after a token, and the section within it.
fn surroundings(token: &SyntaxToken) -> (Option<SyntaxNode>, Option<&'static str>) {
    let closes = token.kind() == K::Keyword && token.text().eq_ignore_ascii_case("end");
    let mut section = None;
    for node in token.parent_ancestors().skip(closes.into()) {
        if tree::is_component(&node) || matches!(node.kind(), K::Event | K::Hint | K::Property) {
            return (Some(node), section.or(closes.then_some("events")));
        }
        // The type or value after a declared name is an expression, as a variant is.
        let implied = (node.kind() == K::Implied).then_some("variant");
        section = section.or(implied).or_else(|| keywords::opener(&node));
    }
    (None, None)
}
