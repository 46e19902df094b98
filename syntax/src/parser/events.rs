//! Events.

use super::Parser;
use super::keywords::{Case, Keyword, Scope};
use crate::items::{Convergence, Event, Spans};
use crate::{SyntaxError, SyntaxKind as K, TextEdit};

impl Parser<'_> {
    /// Reads the whole text as one faultless event of a machine whose keywords are in `case`.
    pub(crate) fn lone_event(&mut self, case: Case) -> Option<(Event, Spans)> {
        self.style.case = case;
        let event = self.event_follows(0).then(|| self.event())?;
        let plainly_ended = Case::of(&self.text[self.last_token()]) == case;
        (self.at(K::Eof) && self.errors.is_empty() && plainly_ended).then_some(event)
    }

    pub(super) fn event(&mut self) -> (Event, Spans) {
        let (event, spans, broken) = self.unit(K::Event, Self::event_parts);
        (Event { broken, ..event }, spans)
    }

    fn event_parts(&mut self) -> Event {
        let indent = self.line_break();
        let mut status = self.convergence();
        self.bump_as(K::Keyword);
        let mut event = Event::empty(self.title("the event's name"));
        while self.event_section(&mut event, &mut status) {}
        event.convergence = status.unwrap_or_default();
        if self.keyword(0) == Some(Keyword::End) {
            self.bump_as(K::Keyword);
        } else {
            let message = format!("event `{}` has no `end`", event.name.text);
            let error =
                SyntaxError::new(self.nodes[event.name.id.0 as usize], "missing-end", message);
            let edit = TextEdit::insert(self.end_of_line(), format!("{indent}end"));
            self.report(error.with_fix("Insert `end`", vec![edit]));
        }
        event
    }

    /// Returns false where the event ends.
    fn event_section(&mut self, event: &mut Event, status: &mut Option<Convergence>) -> bool {
        match self.keyword(0) {
            _ if self.at(K::Eof) => return false,
            Some(keyword @ (Keyword::Refines | Keyword::Extends)) => {
                let extends = keyword == Keyword::Extends;
                if !event.refines.is_empty() && (extends || event.extended) {
                    let message = "an event that extends another refines that one alone";
                    self.error(self.token(0).range, "syntax-error", message);
                }
                event.extended |= extends;
                self.names(keyword, Scope::Event, &mut event.refines);
            }
            Some(k @ Keyword::Synchronises) => self.names(k, Scope::Event, &mut event.synchronises),
            Some(Keyword::Status) => self.section(|parser| parser.status(status)),
            Some(Keyword::Any) => self.names(Keyword::Any, Scope::Event, &mut event.parameters),
            Some(Keyword::Where) => self.section(|p| p.predicates("grd", false, &mut event.guards)),
            Some(Keyword::With) => {
                self.section(|p| p.predicates("wit", false, &mut event.witnesses))
            }
            Some(Keyword::Then) => self.section(|parser| {
                while parser.at(K::Label) || parser.at_element() {
                    event.actions.push(parser.action());
                }
            }),
            Some(Keyword::PlugIn) => {
                self.plug_in();
                self.skip_stray(Self::resumes_event);
            }
            _ if self.leaves_event() => return false,
            _ => {
                self.expected("`any`, `where`, `with`, `then` or `end`");
                self.skip_stray(Self::resumes_event);
            }
        }
        true
    }

    fn leaves_event(&self) -> bool {
        use Keyword::*;
        self.event_follows(0)
            || self.at_component()
            || matches!(self.keyword(0), Some(End | Properties | Invariants | Variant | Events))
    }

    fn resumes_event(&self) -> bool {
        self.at_boundary()
            && (self.leaves_event() || self.keyword(0).is_some_and(|k| k.belongs_to(Scope::Event)))
    }

    fn convergence(&mut self) -> Option<Convergence> {
        let convergence = match self.keyword(0)? {
            Keyword::Ordinary => Convergence::Ordinary,
            Keyword::Convergent => Convergence::Convergent,
            Keyword::Anticipated => Convergence::Anticipated,
            _ => return None,
        };
        self.bump_as(K::Keyword);
        Some(convergence)
    }

    fn status(&mut self, status: &mut Option<Convergence>) {
        let Some(stated) = self.convergence() else {
            self.unfinished("`ordinary`, `convergent` or `anticipated`");
            return;
        };
        if status.replace(stated).is_some_and(|earlier| earlier != stated) {
            self.error(self.last_token(), "syntax-error", "this event already has another status");
        }
    }
}
