//! Structural keywords. None is reserved: where a name could stand too, the surroundings decide.

use super::Parser;
use super::precedence::{needs_left_operand, starts_operand};
use crate::SyntaxKind as K;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Context,
    Machine,
    Theory,
    Imports,
    Includes,
    Synchronises,
    /// A word that opens a section of a theory.
    Definition,
    Extends,
    Refines,
    Sees,
    Sets,
    Constants,
    Variables,
    Axioms,
    Invariants,
    Theorems,
    Theorem,
    Variant,
    Events,
    Event,
    Ordinary,
    Convergent,
    Anticipated,
    Status,
    Any,
    Where,
    With,
    Then,
    Properties,
    End,
    /// A word of Rodin's plug-ins.
    PlugIn,
}

/// The keyword that `word` can be, and whether Camille has it, which makes it an unlikely name.
pub(crate) fn keyword(word: &str) -> Option<(Keyword, bool)> {
    use Keyword::*;
    let mut buffer = [0; 12];
    let lower = buffer.get_mut(..word.len())?;
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    Some(match &*lower {
        b"context" => (Context, true),
        b"machine" => (Machine, true),
        b"extends" => (Extends, true),
        b"refines" => (Refines, true),
        b"sees" => (Sees, true),
        b"sets" => (Sets, true),
        b"constants" => (Constants, true),
        b"variables" => (Variables, true),
        b"axioms" => (Axioms, true),
        b"invariants" => (Invariants, true),
        b"theorem" => (Theorem, true),
        b"variant" => (Variant, true),
        b"events" => (Events, true),
        b"event" => (Event, true),
        b"ordinary" => (Ordinary, true),
        b"convergent" => (Convergent, true),
        b"anticipated" => (Anticipated, true),
        b"any" => (Any, true),
        b"where" | b"when" => (Where, true),
        b"with" => (With, true),
        b"then" | b"begin" => (Then, true),
        b"end" => (End, true),
        b"ext" => (Extends, false),
        b"cst" => (Constants, false),
        b"vars" | b"var" => (Variables, false),
        b"axm" => (Axioms, false),
        b"invs" => (Invariants, false),
        b"theorems" => (Theorems, false),
        b"thm" => (Theorem, false),
        b"status" => (Status, false),
        b"witness" => (With, false),
        b"properties" => (Properties, false),
        b"includes" => (Includes, false),
        b"synchronises" => (Synchronises, false),
        b"theory" => (Theory, false),
        b"datatype" | b"datatypes" | b"record" | b"records" => (PlugIn, false),
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Context,
    Machine,
    Event,
}

impl Keyword {
    pub(super) fn is_convergence(self) -> bool {
        matches!(self, Self::Ordinary | Self::Convergent | Self::Anticipated)
    }

    /// Whether the names after it are those of components or events.
    pub(super) fn lists_components(self) -> bool {
        matches!(
            self,
            Self::Extends | Self::Refines | Self::Sees | Self::Imports | Self::Synchronises
        )
    }

    pub(super) fn belongs_to(self, scope: Scope) -> bool {
        use Keyword::*;
        match self {
            Context | Machine | Theory | End | PlugIn | Properties => true,
            Sets | Constants | Axioms | Definition => scope == Scope::Context,
            Includes | Sees | Variables | Invariants | Variant | Events => scope == Scope::Machine,
            Synchronises | Status | Any | Where | With | Then => scope == Scope::Event,
            Extends => scope != Scope::Machine,
            Theorems | Theorem | Imports => scope != Scope::Event,
            Refines | Event | Ordinary | Convergent | Anticipated => scope != Scope::Context,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Case {
    #[default]
    Lower,
    Upper,
    Mixed,
}

impl Case {
    pub(crate) fn of(word: &str) -> Self {
        if word.bytes().all(|byte| byte.is_ascii_lowercase()) {
            Case::Lower
        } else if word.bytes().all(|byte| byte.is_ascii_uppercase()) {
            Case::Upper
        } else {
            Case::Mixed
        }
    }
}

/// A list of names that is being read.
pub(super) struct List {
    pub(super) opener: Keyword,
    pub(super) scope: Scope,
    /// Of the opening keyword.
    pub(super) indent: Option<usize>,
    pub(super) is_empty: bool,
}

impl Parser<'_> {
    /// The keyword that this token is unless an operator shows it to be a name.
    pub(super) fn keyword(&self, ahead: usize) -> Option<Keyword> {
        if self.nth(ahead) != K::Ident {
            return None;
        }
        let (keyword, _) = keyword(self.spelling(ahead))?;
        let next = self.nth(ahead + 1);
        let applied = next == K::LParen && self.touches_next(ahead) && keyword != Keyword::Variant;
        (!needs_left_operand(next) && next != K::Comma && !applied).then_some(keyword)
    }

    /// The keyword that comes next where no name can, which may also be one of CamilleX's.
    pub(super) fn section_keyword(&self) -> Option<Keyword> {
        if self.at_definition() {
            return Some(Keyword::Definition);
        }
        self.keyword(0).or_else(|| self.camille_x_section())
    }

    /// Whether the next word is one of Camille's, in the case that this component writes them.
    pub(super) fn at_likely_keyword(&self) -> bool {
        let word = self.spelling(0);
        keyword(word).is_some_and(|(_, camille)| camille) && Case::of(word) == self.style.case
    }

    pub(super) fn element_follows(&self, ahead: usize) -> bool {
        self.nth(ahead) == K::Label
            || self.keyword(ahead) == Some(Keyword::Theorem) && self.nth(ahead + 1) == K::Label
    }

    pub(super) fn event_follows(&self, ahead: usize) -> bool {
        let status = usize::from(self.keyword(ahead).is_some_and(Keyword::is_convergence));
        self.keyword(ahead + status) == Some(Keyword::Event)
    }

    pub(super) fn at_properties_of(&self) -> bool {
        self.keyword(0) == Some(Keyword::Properties) && self.spelling(1).eq_ignore_ascii_case("of")
    }

    pub(super) fn at_component(&self) -> bool {
        matches!(self.keyword(0), Some(Keyword::Context | Keyword::Machine | Keyword::Theory))
            || self.at_properties_of()
            || self.at_hints_of()
    }

    /// Where an operand is due, a keyword is a name, unless a formula was plainly left unfinished.
    pub(super) fn keyword_interrupts(&self) -> bool {
        self.starts_line()
            && !matches!(self.nth(1), K::RParen | K::RBrace | K::RBracket | K::Bar | K::Dot)
            && match self.keyword(0) {
                Some(Keyword::Properties) => self.nth(1) == K::Label || self.at_properties_of(),
                _ if self.at_theory_boundary() => true,
                Some(_) => self.at_likely_keyword(),
                None => false,
            }
    }

    /// Whether skipping after an error should stop here.
    pub(super) fn at_boundary(&self) -> bool {
        self.at(K::Label)
            || self.at_theory_boundary()
            || self.keyword(0).is_some()
                && (self.at_likely_keyword() || self.starts_line() || self.element_follows(1))
    }

    /// Whether the next word starts its line, no further indented than the keyword of `list`.
    pub(super) fn is_outdented(&self, list: &List) -> bool {
        self.indent().is_some_and(|indent| indent <= list.indent.unwrap_or(indent))
    }

    /// Whether the next word opens something else, or is one more name of `list`.
    pub(super) fn ends_list(&self, list: &List) -> bool {
        use Keyword::*;
        if list.scope != Scope::Event && self.camille_x_ends_list(list) || self.at_definition() {
            return true;
        }
        let Some(keyword) = self.keyword(0).filter(|keyword| keyword.belongs_to(list.scope)) else {
            return false;
        };
        let outdented = self.is_outdented(list);
        let likely = self.at_likely_keyword();
        if likely && outdented || self.nth(1) == K::Label {
            return true;
        }
        // Lists of components are short, so there a keyword is likelier than one more name.
        let of_components =
            list.opener.lists_components() && Case::of(self.spelling(0)) != Case::Mixed;
        let placed = !list.is_empty && (of_components || outdented);
        let next = self.keyword(1);
        let names_follow = self.nth(1) == K::Ident && next.is_none();
        match keyword {
            Axioms | Invariants | Theorems | Where | With | Then | Theorem => {
                likely || self.element_follows(1) || placed && names_follow
            }
            Properties => self.at_properties_of() && placed,
            Status => next.is_some_and(Keyword::is_convergence) && (placed || !self.starts_line()),
            End => likely || outdented || self.nth(1) == K::Eof,
            Constants if list.opener == Sets && self.spelling(0) == "cst" => {
                names_follow && (outdented || !self.starts_line())
            }
            Synchronises if self.nth(2) == K::Dot => true,
            _ if !likely && !placed => false,
            Ordinary | Convergent | Anticipated => next == Some(Event),
            Events => self.event_follows(1) || matches!(next, Some(End | Properties)),
            Event => !self.element_follows(2) && self.nth(1) != K::Eof,
            Variant => {
                let formula = starts_operand(self.nth(1)) && self.nth(1) != K::Ident
                    || needs_left_operand(self.nth(2))
                    || matches!(self.nth(2), K::Minus | K::LParen);
                let alone = matches!(self.keyword(2), Some(Events | Event | End));
                next.is_none() && (formula || outdented || alone && !list.is_empty)
            }
            Context | Machine => likely && of_components && names_follow,
            PlugIn | Theory | Imports | Includes | Synchronises | Definition => {
                placed && names_follow
            }
            Extends | Refines | Sees | Sets | Constants | Variables | Any => {
                likely || keyword != list.opener && self.nth(1) == K::Ident
            }
        }
    }
}
