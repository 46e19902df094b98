//! Within `hints of`: the names of obligations, the steps, and the labels of hypotheses.

use eventb_syntax::hints::{LEMMA, STEP_PARTS, STEPS};
use eventb_syntax::{SyntaxKind as K, Unit, spell_label};

use super::{List, operators};
use crate::Kind;
use crate::cursor::ends_operand;
use crate::hinted::Target;
use crate::occurrence::{Role, occurrences};

impl List<'_> {
    pub(super) fn hints(&mut self) {
        if self.cursor.follows_keyword("of") {
            return [Kind::Machine, Kind::Context].into_iter().for_each(|it| self.components(it));
        }
        let Some(target) = self.source.as_ref().and_then(Target::of) else { return };
        let so_far = self.clause_so_far();
        let word = so_far.first().map(|token| token.text().to_ascii_lowercase());
        let previous = self.cursor.previous_kind();
        let is_due = matches!(previous, K::Keyword | K::Comma | K::Label);
        match word.as_deref() {
            _ if self.cursor.is_label && self.cursor.starts_line => self.obligations(&target),
            _ if self.cursor.is_label => {}
            Some("fix" | "obtain") if is_due => {}
            Some("use" | "apply" | "from" | "only" | "by") if is_due => self.hypotheses(&target),
            None | Some("assume" | "split" | "proof" | "end" | "reviewed") => self.steps(&target),
            _ if ends_operand(previous) => {
                self.steps(&target);
                if !self.cursor.starts_line {
                    STEP_PARTS.iter().for_each(|word| self.add(Kind::Keyword, *word, ""));
                    self.operators(operators::is_infix);
                }
            }
            _ => {
                self.given_before(Kind::Bound);
                let events = self.matched_events(&target);
                events.into_iter().for_each(|unit| self.parameters(target.source(), unit));
                self.names_in_scope(false);
                self.operators(operators::starts_operand);
            }
        }
    }

    fn steps(&mut self, target: &Target<'_>) {
        if self.unit != Unit::Header {
            STEPS.iter().for_each(|(word, meaning)| self.add(Kind::Keyword, *word, *meaning));
        }
        self.add(Kind::Keyword, LEMMA.0, LEMMA.1);
        self.keywords(&["end"]);
        if self.cursor.starts_line && self.unit == Unit::Header {
            self.obligations(target);
        }
    }

    /// Those that have no hint yet.
    fn obligations(&mut self, target: &Target<'_>) {
        let hints = &target.source().model.hints;
        for subject in target.subjects().filter(|own| hints.find(own.name).is_none()) {
            self.add(Kind::Label, format!("@{}", spell_label(subject.name)), "obligation");
        }
    }

    fn hint(&self) -> Option<&eventb_syntax::hints::Hint> {
        let Unit::Hint(index) = self.unit else { return None };
        self.source.as_ref()?.written.items.hints.get(index).map(|hint| &**hint)
    }

    fn matched_events(&self, target: &Target<'_>) -> Vec<Unit> {
        let first = self.hint().and_then(|hint| target.matched(hint).next());
        first.and_then(|own| target.source().written.event_named(own.event?)).into_iter().collect()
    }

    /// The names or labels that earlier steps give, the latest first.
    fn given_before(&mut self, kind: Kind) {
        let Some(source) = self.source.clone() else { return };
        for given in occurrences(source.written, self.unit).into_iter().rev() {
            let token =
                eventb_syntax::tree::token_at(&source.written.parse.syntax(), given.range.start());
            let is_of_step = |node: eventb_syntax::SyntaxNode| node.kind() == K::Step;
            if given.role == Role::Declares(kind)
                && given.range.end() < self.cursor.typed.start()
                && token.is_some_and(|it| it.parent_ancestors().take(2).any(is_of_step))
            {
                self.name(kind, &given.name, None);
            }
        }
    }

    fn hypotheses(&mut self, target: &Target<'_>) {
        self.given_before(Kind::Label);
        let own = &target.source().model;
        for lemma in own.contexts.iter().chain([own]).flat_map(|model| model.hints.all()) {
            if lemma.item().is_lemma() {
                self.name(Kind::Label, &lemma.item().name().text, None);
            }
        }
        let Some(first) = self.hint().and_then(|hint| target.matched(hint).next()) else { return };
        let hypotheses = &first.sequent.hypotheses;
        for (index, known) in hypotheses.to_vec().into_iter().enumerate().rev() {
            if let Some(text) = eventb_database::hypothesis_text(hypotheses, index) {
                self.add(Kind::Label, text, self.style.formula(&known.term.to_string()));
            }
        }
    }
}
