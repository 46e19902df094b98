//! Lists of names, labelled formulas and actions.

use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};
use text_size::TextRange;

use super::keywords::{Keyword, List, Scope};
use super::precedence::starts_operand;
use super::{Parsed, Parser};
use crate::items::{Action, Assignment, Formula, FormulaKind, Labelled, Word};
use crate::names::{label_text, starts_name};
use crate::{SyntaxError, SyntaxKind as K, TextEdit};

/// Hands out labels that the text does not use.
#[derive(Default)]
pub(super) struct FreshLabels {
    used: Option<FxHashSet<SmolStr>>,
    next: rustc_hash::FxHashMap<&'static str, u32>,
}

impl Parser<'_> {
    /// Reads a keyword and what it introduces.
    pub(super) fn section(&mut self, read: impl FnOnce(&mut Self)) {
        let mark = self.mark();
        self.bump_as(K::Keyword);
        read(self);
        self.wrap(mark, K::Section);
    }

    /// How many tokens make up the name of a component or event that comes next.
    pub(super) fn title_len(&self) -> usize {
        self.title_len_at(0)
    }

    pub(super) fn title_len_at(&self, first: usize) -> usize {
        let in_title = |ahead| match self.nth(ahead) {
            K::Int => true,
            K::Ident => ahead == first || !self.spelling(ahead).starts_with('`'),
            K::Minus | K::Dot => {
                ahead > first && matches!(self.spelling(ahead), "-" | "−" | "–" | ".")
            }
            _ => self.spelling(ahead).starts_with(starts_name),
        };
        if self.nth(first) == K::Ident && self.spelling(first).starts_with('`') {
            return 1;
        }
        (first..).take_while(|&n| in_title(n) && (n == first || self.touches_next(n - 1))).count()
    }

    /// The name after `machine`, `context` or `event`.
    pub(super) fn title(&mut self, what: &str) -> Word {
        let len = self.title_len();
        let opens_section =
            self.keyword_interrupts() || self.at_likely_keyword() && self.nth(1) == K::Label;
        if len > 1 || len == 1 && !opens_section {
            return self.word(len);
        }
        self.unfinished(what);
        Word { text: SmolStr::default(), id: self.id(self.last_token()) }
    }

    /// A keyword and the names after it.
    pub(super) fn names(&mut self, opener: Keyword, scope: Scope, names: &mut Vec<Word>) {
        let of_titles = opener.lists_components();
        let mut list = List { opener, scope, indent: self.indent(), is_empty: true };
        let is_single =
            self.keyword(0).is_none() && !matches!(opener, Keyword::Imports | Keyword::Definition);
        let takes_values = matches!(self.spelling(0), "constant" | "cst" | "variable" | "var");
        self.section(|parser| {
            loop {
                if is_single && !list.is_empty && parser.camille_x_section().is_some() {
                    break;
                }
                let after_comma = !list.is_empty && parser.eat(K::Comma) && !parser.starts_line();
                let len = if of_titles { parser.title_len() } else { parser.at(K::Ident).into() };
                let first_title = of_titles && list.is_empty && !parser.starts_line();
                let is_name = len > 1 || after_comma || first_title && parser.nth(1) != K::Label;
                if len == 0 && parser.spelling(0).starts_with(starts_name) {
                    parser.reserved_word();
                } else if len == 0 || !is_name && parser.ends_list(&list) {
                    break;
                } else {
                    let name = parser.word(len);
                    if takes_values {
                        parser.type_and_value(&name, opener);
                    }
                    names.push(name);
                }
                list.is_empty = false;
            }
            if of_titles && list.is_empty {
                parser.unfinished("a name");
            }
        });
    }

    fn reserved_word(&mut self) {
        let message = format!("`{}` is an operator, so it cannot be a name", self.spelling(0));
        self.error(self.token(0).range, "reserved-word", message);
        self.skip_stray(|_| true);
    }

    /// Whether an element comes next, with its label or without.
    pub(super) fn at_element(&self) -> bool {
        self.element_follows(0) || starts_operand(self.nth(0)) && self.section_keyword().is_none()
    }

    /// Labelled predicates. Labels that a fix makes up start with `prefix`.
    pub(super) fn predicates(
        &mut self,
        prefix: &'static str,
        theorems: bool,
        list: &mut Vec<Labelled>,
    ) {
        while self.at_element() {
            list.push(self.labelled(Some(prefix), theorems));
        }
    }

    /// Without a `prefix` this is a variant, which needs no label.
    pub(super) fn labelled(&mut self, prefix: Option<&'static str>, mut theorem: bool) -> Labelled {
        let mark = self.mark();
        let (first, may_be_theorem) = (self.position, prefix.is_some());
        if may_be_theorem && !self.at(K::Label) && self.element_follows(0) {
            self.bump_as(K::Keyword);
            theorem = true;
        }
        let label = self.label();
        if may_be_theorem && self.at_theorem_after_label() {
            self.bump_as(K::Keyword);
            theorem = true;
        }
        let start = self.token(0).range.start();
        let formula = self.formula().and_then(|formula| self.ended(formula));
        if let (None, Some(prefix), Ok(_)) = (&label, prefix, &formula) {
            self.missing_label(self.since(mark.start), prefix);
        }
        let formula = formula.unwrap_or_else(|_| {
            self.skip_until(|parser| {
                parser.at_boundary() && (parser.position > first || !may_be_theorem)
            });
            Formula { id: self.id(self.since(start)), kind: FormulaKind::Missing }
        });
        let range = self.wrap(mark, K::Labelled);
        Labelled { id: self.id(range), label, theorem, formula }
    }

    /// Tells `@t theorem P` from a predicate that starts with a name.
    fn at_theorem_after_label(&self) -> bool {
        let subtracts = self.nth(1) == K::Minus && self.touches_next(0) == self.touches_next(1);
        self.spelling(0).eq_ignore_ascii_case("theorem")
            && self.keyword(0).is_some()
            && starts_operand(self.nth(1))
            && !subtracts
    }

    pub(super) fn label(&mut self) -> Option<Word> {
        let spelling = self.at(K::Label).then(|| self.spelling(0))?;
        self.style.camille_x |= spelling.ends_with(':');
        let range = self.bump();
        Some(Word { text: label_text(spelling), id: self.id(range) })
    }

    /// Reports that the element at `range` has no label, and returns one that it could have.
    pub(super) fn missing_label(&mut self, range: TextRange, prefix: &'static str) -> SmolStr {
        let used = self.labels.used.get_or_insert_with(|| {
            let labels = self.tokens.iter().filter(|token| token.kind == K::Label);
            labels.map(|token| label_text(&self.text[token.range])).collect()
        });
        let number = self.labels.next.entry(prefix).or_default();
        let label = loop {
            *number += 1;
            let label = format_smolstr!("{prefix}{number}");
            if !used.contains(&label) {
                break label;
            }
        };
        let colon = if self.style.camille_x { ":" } else { "" };
        let edit = TextEdit::insert(range.start(), format!("@{label}{colon} "));
        let error = SyntaxError::new(
            range,
            "missing-label",
            format!("a label such as `@{label}` is missing"),
        );
        self.report(error.with_fix(format!("Label it `@{label}`"), vec![edit]));
        label
    }

    /// Passes on an element if nothing is left over after it.
    pub(super) fn ended<T>(&mut self, element: T) -> Parsed<T> {
        let next_element = self.starts_line() && starts_operand(self.nth(0));
        if matches!(self.nth(0), K::Label | K::Eof)
            || self.section_keyword().is_some()
            || next_element
        {
            Ok(element)
        } else {
            Err(self.expected("an operator or the next label"))
        }
    }

    pub(super) fn action(&mut self) -> Action {
        let (mark, first) = (self.mark(), self.position);
        let label = self.label();
        let assignment = self.assignment().and_then(|assignment| self.ended(assignment));
        if label.is_none() && assignment.is_ok() {
            self.missing_label(self.since(mark.start), "act");
        }
        let assignment = assignment.unwrap_or_else(|_| {
            self.skip_until(|parser| parser.position > first && parser.at_boundary());
            Assignment::Missing
        });
        let range = self.wrap(mark, K::Action);
        Action { id: self.id(range), label, assignment }
    }

    /// Reads the whole text as one assignment.
    pub(crate) fn lone_assignment(&mut self) -> bool {
        self.assignment().and_then(|_| self.ended_text()).is_ok()
    }

    fn assigned(&mut self) -> Parsed<Word> {
        if self.at(K::Ident) && !self.keyword_interrupts() {
            Ok(self.word(1))
        } else {
            Err(self.unfinished("a variable to assign"))
        }
    }

    fn assignment(&mut self) -> Parsed<Assignment> {
        let first = self.assigned()?;
        if self.at(K::LParen) {
            let open = self.bump();
            let argument = self.sole_argument(open, K::RParen, ")")?.formula;
            self.becomes("`≔`")?;
            return Ok(Assignment::BecomesAt(first, argument, self.formula()?));
        }
        if self.eat(K::BecomesIn) {
            return Ok(Assignment::BecomesIn(first, self.formula()?));
        }
        let mut targets = vec![first];
        while self.eat(K::Comma) {
            targets.push(self.assigned()?);
        }
        if self.eat(K::BecomesSuch) {
            return Ok(Assignment::BecomesSuch(targets, self.formula()?));
        }
        let sign = self.becomes(if targets.len() == 1 {
            "`≔`, `:∈` or `:∣`"
        } else {
            "`≔` or `:∣`"
        })?;
        let values = self.formulas()?;
        if values.len() != targets.len() {
            let (variables, values) = (targets.len(), values.len());
            let message = format!(
                "each variable needs one value: {variables} on the left, {values} on the right"
            );
            return Err(self.error(sign, "assignment-arity", message));
        }
        Ok(Assignment::Becomes(targets, values))
    }

    fn becomes(&mut self, what: &str) -> Parsed<TextRange> {
        match self.nth(0) {
            K::Becomes => Ok(self.bump()),
            _ if self.text[self.last_token()].eq_ignore_ascii_case("skip") && !self.at(K::Eq) => {
                let message = "there is no `skip`: an event that changes nothing has no actions";
                Err(self.error(self.last_token(), "syntax-error", message))
            }
            K::Eq => {
                let message = "`=` compares; an action assigns with `≔`, or `:=` in ASCII";
                let error = SyntaxError::new(self.token(0).range, "wrong-operator", message);
                Err(self.report(error.with_replacement("≔")))
            }
            _ => Err(self.unfinished(what)),
        }
    }

    /// One or more, with commas between.
    pub(super) fn formulas(&mut self) -> Parsed<Vec<Formula>> {
        let mut formulas = vec![self.formula()?];
        while self.eat(K::Comma) {
            formulas.push(self.formula()?);
        }
        Ok(formulas)
    }
}
