//! Properties and their clauses.

use super::keywords::Keyword;
use super::precedence::needs_left_operand;
use super::{Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{Clause, ClauseKind, EventUse, Formula, FormulaKind, Property, Spans, Word};

const CLAUSES: [&str; 7] = ["variant", "via", "invariant", "using", "by", "fair", "helpful"];

/// Whether `word` means something in a property, other than as a name.
pub(crate) fn is_property_word(word: &str) -> bool {
    CLAUSES.iter().any(|clause| clause.eq_ignore_ascii_case(word))
        || matches!(word, "always" | "eventually" | "until")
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
        self.formula.temporal_words = true;
        let formula = self.formula();
        self.formula.temporal_words = false;
        let formula = formula.and_then(|formula| self.part_ended(formula)).unwrap_or_else(|_| {
            self.skip_until(|parser| parser.position > first && parser.resumes_property());
            Formula { id: self.id(self.since(start)), kind: FormulaKind::Missing }
        });
        let label = label.unwrap_or_else(|| Word {
            text: self.missing_label(self.since(start), "prop"),
            id: self.id(first_token),
        });
        let mut clauses = Vec::new();
        while let Some(word) = self.clause_word() {
            let mark = self.mark();
            self.bump_as(K::Keyword);
            let kind = self.clause(word).and_then(|kind| self.part_ended(kind));
            if kind.is_err() {
                self.skip_until(Self::resumes_property);
            }
            let range = self.wrap(mark, K::Clause);
            clauses.extend(kind.ok().map(|kind| Clause { id: self.id(range), kind }));
        }
        Property { label, formula, clauses, broken: false }
    }

    pub(super) fn clause_word(&self) -> Option<&'static str> {
        let word = CLAUSES.into_iter().find(|word| self.spelling(0).eq_ignore_ascii_case(word))?;
        let machine_variant =
            word == "variant" && self.nth(1) == K::Label && self.text_follows_on_line();
        (!needs_left_operand(self.nth(1)) && !machine_variant).then_some(word)
    }

    fn text_follows_on_line(&self) -> bool {
        let between = self.token(0).range.cover(self.token(1).range);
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
            && (matches!(self.nth(0), K::Always | K::Eventually | K::ForAll)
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

    fn clause(&mut self, word: &str) -> Parsed<ClauseKind> {
        Ok(match word {
            "variant" => ClauseKind::Variant(self.formulas()?),
            "via" => ClauseKind::Via(self.formula()?),
            "invariant" => ClauseKind::Invariant(self.formula()?),
            "using" => {
                ClauseKind::Using(self.several(|parser| parser.reference("a property's label"))?)
            }
            "by" => ClauseKind::By(self.reference("a rule")?),
            "fair" => ClauseKind::Fair(self.several(Self::event_use)?),
            _ => {
                let event = self.event_use()?;
                let guarded = self.spelling(0).eq_ignore_ascii_case("when");
                let when = guarded.then(|| {
                    self.bump_as(K::Keyword);
                    self.formula()
                });
                ClauseKind::Helpful { event, when: when.transpose()? }
            }
        })
    }

    /// A list goes on after a comma, or with any word that starts nothing else.
    fn several<T>(&mut self, read: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![read(self)?];
        loop {
            let word = self.title_len() > 0 && self.clause_word().is_none() && !self.at_boundary();
            if !self.eat(K::Comma) && (!word || matches!(self.spelling(0), "always" | "eventually"))
            {
                return Ok(items);
            }
            items.push(read(self)?);
        }
    }

    /// A label or a rule's name: all up to the next space or comma.
    fn reference(&mut self, what: &str) -> Parsed<Word> {
        if self.at(K::Label) && !self.starts_line() {
            return self.label().ok_or(super::Stop);
        }
        let inside =
            |ahead| !matches!(self.nth(ahead), K::Comma | K::Label | K::Eof | K::OpenComment);
        let len = (0..).take_while(|&n| inside(n) && (n == 0 || self.touches_next(n - 1))).count();
        if len == 0 || self.keyword_interrupts() {
            return Err(self.unfinished(what));
        }
        Ok(self.word(len))
    }

    fn event_use(&mut self) -> Parsed<EventUse> {
        let len = self.title_len();
        if len == 0 || self.keyword_interrupts() {
            return Err(self.unfinished("an event's name"));
        }
        let event = self.word(len);
        let argument = self.at(K::LParen).then(|| {
            let open = self.bump();
            self.sole_argument(open, K::RParen, ")")
        });
        Ok(EventUse { event, argument: argument.transpose()?.map(|term| term.formula) })
    }
}
