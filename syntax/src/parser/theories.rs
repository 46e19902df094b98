//! The sections of a theory: type parameters, datatypes and operators. Their words are keywords
//! only within a theory, and only where no name can stand.

use super::keywords::{Case as Letters, Keyword, Scope};
use super::temporal::Sort;
use super::{Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{
    Argument, Body, Case, Constructor, Datatype, Formula, Header, NodeId, Operator, Word,
};

const SECTIONS: [&str; 4] = ["types", "datatype", "operator", "predicate"];
const CLAUSES: [&str; 5] = ["where", "variant", "is", "cases", "case"];
const TRAITS: [&str; 3] = ["infix", "associative", "commutative"];

/// Whether `word` can give structure in a theory.
pub(crate) fn is_theory_word(word: &str) -> bool {
    SECTIONS.iter().chain(&CLAUSES).chain(&TRAITS).any(|own| own.eq_ignore_ascii_case(word))
}

impl Parser<'_> {
    /// Which of `words` comes next, in lower case or as this theory writes its keywords.
    fn theory_word(&self, words: &[&'static str]) -> Option<&'static str> {
        let spelling = self.style.in_theory.then(|| self.spelling(0))?;
        let word = words.iter().find(|word| word.eq_ignore_ascii_case(spelling))?;
        [Letters::Lower, self.style.case].contains(&Letters::of(spelling)).then_some(word)
    }

    pub(super) fn at_definition(&self) -> bool {
        self.theory_word(&SECTIONS).is_some() && self.nth(1) == K::Ident
    }

    /// Whether a line begins with the next definition or clause, so that a formula cannot go on.
    pub(super) fn at_theory_boundary(&self) -> bool {
        (self.at_definition() || self.theory_word(&CLAUSES).is_some() && self.nth(1) == K::Ident)
            && self.starts_line()
    }

    pub(super) fn theory_section(&mut self, header: &mut Header) -> bool {
        let definitions = &mut header.definitions;
        match self.theory_word(&SECTIONS) {
            Some("types") => {
                self.names(Keyword::Definition, Scope::Context, &mut definitions.type_parameters);
            }
            Some("datatype") => definitions.datatypes.push(self.datatype()),
            Some(word) => definitions.operators.push(self.operator(word == "predicate")),
            None if matches!(
                self.section_keyword(),
                Some(Keyword::Extends | Keyword::Constants)
            ) =>
            {
                return false;
            }
            None => return self.context_section(header),
        }
        true
    }

    /// Reads a definition from its keyword on, and says whether an error lies within.
    fn definition(&mut self, read: impl FnOnce(&mut Self)) -> (Word, NodeId, bool) {
        let (mark, faults) = (self.mark(), self.faults);
        self.bump_as(K::Keyword);
        let name = self.new_name("a name").unwrap_or_else(|_| {
            let id = self.id(self.last_token());
            self.skip_until(Self::resumes_definition);
            Word { text: Default::default(), id }
        });
        read(self);
        let range = self.wrap(mark, K::Definition);
        (name, self.id(range), self.faults > faults)
    }

    fn resumes_definition(&self) -> bool {
        self.at_boundary() || self.starts_line() && self.theory_word(&CLAUSES).is_some()
    }

    /// Reads a part of a definition. After an error, the next part is still read.
    fn part<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let part = read(self).and_then(|part| {
            let ends = self.theory_word(&CLAUSES).or(self.theory_word(&SECTIONS)).is_some()
                || self.section_keyword().is_some()
                || self.at(K::Eof);
            if ends { Ok(part) } else { Err(self.expected("a clause or the next definition")) }
        });
        if part.is_err() {
            self.skip_until(|parser| {
                parser.resumes_definition() && parser.keyword(0) != Some(Keyword::Then)
            });
        }
        part.ok()
    }

    fn definition_clause<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Option<(T, NodeId)> {
        let mark = self.mark();
        self.bump_as(K::Keyword);
        let part = self.part(read);
        let range = self.wrap(mark, K::Clause);
        Some((part?, self.id(range)))
    }

    fn new_name(&mut self, what: &str) -> Parsed<Word> {
        if self.at(K::Ident) && !self.keyword_interrupts() {
            Ok(self.word(1))
        } else {
            Err(self.unfinished(what))
        }
    }

    /// A list in parentheses, or nothing.
    fn listed<T>(&mut self, read: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut all = Vec::new();
        if self.at(K::LParen) {
            let open = self.bump();
            while all.is_empty() || self.eat(K::Comma) {
                all.push(read(self)?);
            }
            self.close(open, K::RParen, ")")?;
        }
        Ok(all)
    }

    fn typed_argument(&mut self) -> Parsed<Argument> {
        let name = self.new_name("an argument's name")?;
        let set = self.after_colon()?.ok_or_else(|| self.unfinished("`:` and a type"))?;
        Ok(Argument { name, set })
    }

    fn after_colon(&mut self) -> Parsed<Option<Formula>> {
        if !self.at(K::In) {
            return Ok(None);
        }
        self.bump_as(if self.spelling(0) == ":" { K::Colon } else { K::In });
        self.expecting(Sort::Expression, Self::formula).map(Some)
    }

    fn datatype(&mut self) -> Datatype {
        let (mut parameters, mut constructors) = (None, Vec::new());
        let (name, id, broken) = self.definition(|parser| {
            parameters = parser.part(|p| p.listed(|p| p.new_name("a type parameter")));
            while parser.theory_word(&["case"]).is_some() {
                let read = parser.definition_clause(|p| {
                    Ok((p.new_name("a constructor")?, p.listed(Self::typed_argument)?))
                });
                constructors.extend(read.map(|((name, arguments), id)| Constructor {
                    id,
                    name,
                    arguments,
                }));
            }
        });
        Datatype { id, name, parameters: parameters.unwrap_or_default(), constructors, broken }
    }

    fn operator(&mut self, is_predicate: bool) -> Operator {
        let mut operator = Operator {
            id: NodeId::default(),
            name: Word { text: Default::default(), id: NodeId::default() },
            is_predicate,
            arguments: Vec::new(),
            result: None,
            infix: false,
            associative: false,
            commutative: false,
            conditions: Vec::new(),
            variant: None,
            body: Body::Axiomatic,
            broken: false,
        };
        let (name, id, broken) = self.definition(|parser| {
            parser.part(|parser| parser.signature(&mut operator));
            while let Some(word) = parser.theory_word(&CLAUSES) {
                parser.operator_clause(word, &mut operator);
            }
        });
        Operator { id, name, broken, ..operator }
    }

    fn signature(&mut self, operator: &mut Operator) -> Parsed<()> {
        operator.arguments = self.listed(Self::typed_argument)?;
        if !operator.is_predicate {
            operator.result = self.after_colon()?;
        }
        while let Some(word) = self.theory_word(&TRAITS) {
            self.bump_as(K::Keyword);
            match word {
                "infix" => operator.infix = true,
                "associative" => operator.associative = true,
                _ => operator.commutative = true,
            }
        }
        Ok(())
    }

    fn operator_clause(&mut self, word: &str, operator: &mut Operator) {
        let misplaced = match (word, &operator.body) {
            ("variant", _) if operator.variant.is_some() => Some("an operator has one variant"),
            ("is" | "cases", Body::Direct(_) | Body::Cases(..)) => {
                Some("this operator is already defined")
            }
            ("case", Body::Axiomatic | Body::Direct(_)) if !operator.broken => {
                Some("`cases` and an argument come before the first `case`")
            }
            _ => None,
        };
        let faults = self.faults;
        if let Some(message) = misplaced {
            self.error(self.token(0).range, "syntax-error", message);
        }
        let formula = |parser: &mut Self| Some(parser.definition_clause(Self::formula)?.0);
        match word {
            "where" => operator.conditions.extend(formula(self)),
            "variant" => operator.variant = formula(self),
            "is" => operator.body = formula(self).map_or(Body::Axiomatic, Body::Direct),
            "cases" => {
                if let Some((name, _)) = self.definition_clause(|p| p.new_name("an argument")) {
                    operator.body = Body::Cases(name, Vec::new());
                }
            }
            _ => {
                if let (Some(case), Body::Cases(_, cases)) = (self.case(), &mut operator.body) {
                    cases.push(case);
                }
            }
        }
        operator.broken |= self.faults > faults;
    }

    fn case(&mut self) -> Option<Case> {
        let ((constructor, names, formula), id) = self.definition_clause(|parser| {
            let constructor = parser.new_name("a constructor")?;
            let names = parser.listed(|parser| parser.new_name("a name"))?;
            if !parser.spelling(0).eq_ignore_ascii_case("then") {
                return Err(parser.unfinished("`then`"));
            }
            parser.bump_as(K::Keyword);
            Ok((constructor, names, parser.formula()?))
        })?;
        Some(Case { id, constructor, names, formula })
    }
}
