//! Properties and their clauses.

use super::keywords::{Case, Keyword};
use super::pasted::lacks_predicate;
use super::precedence::needs_left_operand;
use super::temporal::{Place, Sort};
use super::{Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{
    Citation, Clause, ClauseKind, Formula, FormulaKind, Property, Spans, Strength, Word,
};
use crate::names::name_text;

const CLAUSES: [&str; 9] =
    ["variant", "via", "invariant", "using", "by", "fair", "strongly", "helpful", "search"];

/// A machine's name in a citation may hold one dot fewer than this.
const MAX_SPLITS: usize = 8;

/// Whether `word` means something in a property, other than as a name.
pub(crate) fn is_property_word(word: &str) -> bool {
    // Without its `with`, `search` is a word like any other.
    CLAUSES.iter().any(|clause| *clause != "search" && clause.eq_ignore_ascii_case(word))
        || matches!(word, "always" | "eventually" | "until" | "unless" | "since")
}

impl Parser<'_> {
    pub(super) fn property(&mut self) -> (Property, Spans) {
        let (property, spans, broken) = self.unit(K::Property, Self::property_parts);
        (Property { broken, ..property }, spans)
    }

    fn property_parts(&mut self) -> Property {
        let (first, first_token) = (self.position, self.token(0).range);
        let label = self.label();
        let start = self.token(0).range.start();
        let errors = self.errors.len();
        let formula = self.within(Place::Claim, Sort::Predicate, Self::formula);
        let mut formula = formula.and_then(|formula| self.part_ended(formula)).ok();
        if formula.is_none() {
            self.skip_until(|parser| parser.position > first && parser.resumes_property());
        }
        let range = self.since(start);
        if formula.as_ref().is_none_or(lacks_predicate) && self.report_pasted(range, errors) {
            formula = None;
        }
        let formula =
            formula.unwrap_or_else(|| Formula { id: self.id(range), kind: FormulaKind::Missing });
        let label = label.unwrap_or_else(|| Word {
            text: self.missing_label(self.since(start), "prop"),
            id: self.id(first_token),
        });
        let mut clauses: Vec<Clause> = Vec::new();
        while let Some(word) = self.clause_word() {
            let mark = self.mark();
            let after_list = clauses.last().is_some_and(|last| {
                matches!(last.kind, ClauseKind::Using(_) | ClauseKind::Fair(..))
            });
            let kind = self
                .within(Place::Property, Sort::Predicate, |parser| parser.clause(word, after_list))
                .and_then(|kind| self.part_ended(kind));
            if kind.is_err() {
                self.skip_until(Self::resumes_property);
            }
            let range = self.wrap(mark, K::Clause);
            clauses.extend(kind.ok().map(|kind| Clause { id: self.id(range), kind }));
        }
        Property { label, formula, clauses, broken: false }
    }

    pub(super) fn clause_word(&self) -> Option<&'static str> {
        self.clause_word_at(0)
    }

    fn clause_word_at(&self, ahead: usize) -> Option<&'static str> {
        let spelling = self.spelling(ahead);
        let word = CLAUSES.into_iter().find(|word| spelling.eq_ignore_ascii_case(word))?;
        let is_keyword = match (word, self.nth(ahead + 1)) {
            ("strongly", _) => {
                self.spelling(ahead + 1).eq_ignore_ascii_case("fair")
                    && self.clause_word_at(ahead + 1).is_some()
                    && self.text_follows_on_line(ahead)
            }
            ("search", _) => {
                self.spelling(ahead + 1).eq_ignore_ascii_case("with")
                    && self.keyword(ahead + 1).is_some()
                    && self.text_follows_on_line(ahead)
            }
            ("variant", K::Label) => !self.text_follows_on_line(ahead),
            ("fair", K::Star) | ("via" | "invariant", K::LBracket) => true,
            (_, next) => !needs_left_operand(next),
        };
        is_keyword.then_some(word)
    }

    fn text_follows_on_line(&self, ahead: usize) -> bool {
        let between = self.token(ahead).range.cover(self.token(ahead + 1).range);
        !self.text[between].contains(['\n', '\r'])
    }

    fn resumes_property(&self) -> bool {
        self.at_boundary()
            || self.at_properties_of()
            || self.starts_line() && self.clause_word().is_some()
    }

    /// A word that is no clause may be a misspelt `fair`, which would change the claim. So only a
    /// temporal operator starts a property that has no label.
    fn part_ended<T>(&mut self, part: T) -> Parsed<T> {
        let unlabelled = self.starts_line()
            && (matches!(self.nth(0), K::Always | K::Eventually | K::Next | K::ForAll)
                || matches!(self.spelling(0), "always" | "eventually" | "leadsto"));
        let keyword = self.keyword(0).is_some_and(|keyword| keyword != Keyword::Where);
        if matches!(self.nth(0), K::Label | K::Eof)
            || self.clause_word().is_some()
            || keyword
            || unlabelled
        {
            Ok(part)
        } else {
            let stop = self.expected("an operator, a clause such as `variant`, or the next label");
            self.skip_stray(Self::resumes_property);
            Err(stop)
        }
    }

    /// `after_list` says that the clause before it was a list of names.
    fn clause(&mut self, word: &str, after_list: bool) -> Parsed<ClauseKind> {
        let keyword = self.bump_as(K::Keyword);
        Ok(match word {
            "variant" => ClauseKind::Variant(self.expecting(Sort::Expression, Self::formulas)?),
            "via" => ClauseKind::Via(self.formula()?),
            "invariant" => ClauseKind::Invariant(self.formula()?),
            "search" => {
                self.bump_as(K::Keyword);
                ClauseKind::SearchWith(self.formula()?)
            }
            "using" => ClauseKind::Using(
                self.several(Self::at_label, |p| p.citation("a property's label"))?,
            ),
            "by" => ClauseKind::By(self.reference("a rule")?),
            "helpful" => {
                let family = if self.eat(K::ForAll) { self.bound_names()?.0 } else { Vec::new() };
                let group = self.event_group()?;
                let guarded = self.spelling(0).eq_ignore_ascii_case("when");
                let when = guarded.then(|| {
                    self.bump_as(K::Keyword);
                    self.formula()
                });
                ClauseKind::Helpful { family, group, when: when.transpose()? }
            }
            _ => {
                let strength = match word {
                    "fair" => Strength::Weak,
                    _ if after_list => {
                        let text = self.text[keyword].into();
                        Strength::StrongUnlessNamed(Word { text, id: self.id(keyword) })
                    }
                    _ => Strength::Strong,
                };
                if word != "fair" {
                    self.bump_as(K::Keyword);
                }
                let goes_on = |parser: &Self| parser.at(K::LBrace) || parser.at_listed_word();
                ClauseKind::Fair(strength, self.several(goes_on, Self::fair_group)?)
            }
        })
    }

    /// A list goes on after a comma, or where `goes_on` holds.
    pub(super) fn several<T>(
        &mut self,
        goes_on: impl Fn(&Self) -> bool,
        read: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![read(self)?];
        while (self.eat(K::Comma) || goes_on(self)) && self.clause_word() != Some("strongly") {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Whether a word comes next that starts nothing else.
    fn at_listed_word(&self) -> bool {
        self.title_len() > 0
            // A `with` in another case than the component's keywords may be listed, after `search`.
            && self.clause_word().is_none_or(|word| {
                word == "search" && Case::of(self.spelling(1)) != self.style.case
            })
            && !self.at_boundary()
            && !matches!(self.spelling(0), "always" | "eventually")
    }

    /// A label may hold signs, as `fair*` and `via[1]` do.
    fn at_label(&self) -> bool {
        self.at_listed_word()
            || self.clause_word().is_some()
                && self.touches_next(0)
                && needs_left_operand(self.nth(1))
    }

    pub(super) fn citation(&mut self, what: &str) -> Parsed<Citation> {
        let len = if self.at(K::Label) { 0 } else { self.reference_len() };
        let dots = (1..len.saturating_sub(1)).filter(|&ahead| self.nth(ahead) == K::Dot);
        let span = |first, last| self.token(first).range.cover(self.token(last).range);
        let parts: Vec<_> =
            dots.take(MAX_SPLITS).map(|dot| [span(0, dot - 1), span(dot + 1, len - 1)]).collect();
        let whole = self.reference(what)?;
        let mut word = |range| Word { text: name_text(&self.text[range]), id: self.id(range) };
        let splits = parts.into_iter().map(|[machine, label]| (word(machine), word(label)));
        Ok(Citation { whole, splits: splits.collect() })
    }

    /// A label or a rule's name.
    fn reference(&mut self, what: &str) -> Parsed<Word> {
        if self.at(K::Label) && !self.starts_line() {
            return self.label().ok_or(super::Stop);
        }
        let len = self.reference_len();
        if len == 0 || self.keyword_interrupts() {
            return Err(self.unfinished(what));
        }
        Ok(self.word(len))
    }

    /// All up to the next space or comma.
    fn reference_len(&self) -> usize {
        let inside =
            |ahead| !matches!(self.nth(ahead), K::Comma | K::Label | K::Eof | K::OpenComment);
        (0..).take_while(|&n| inside(n) && (n == 0 || self.touches_next(n - 1))).count()
    }
}
