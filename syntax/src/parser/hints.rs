//! Hints and their steps. Their words mean something only within `hints of`.

use smol_str::SmolStr;
use text_size::{TextRange, TextSize};

use super::{Parsed, Parser};
use crate::SyntaxKind as K;
use crate::hints::{Hint, LEMMA, Pattern, STEP_PARTS, STEPS, Step, StepKind};
use crate::items::{Citation, Formula, Spans, Word};
use crate::limits::{MAX_HINT_DEPTH, MAX_HINT_STEPS};
use crate::names::label_text;

/// How much of a hint has been read.
#[derive(Default)]
struct Extent {
    steps: usize,
    depth: usize,
}

impl Parser<'_> {
    pub(super) fn at_hints_of(&self) -> bool {
        self.spelling(0).eq_ignore_ascii_case("hints")
            && self.spelling(1).eq_ignore_ascii_case("of")
    }

    /// Whether the next word, after a formula of a hint, belongs to the hint.
    pub(super) fn at_hint_word(&self) -> bool {
        self.style.in_hints
            && (self.step_word().is_some()
                || self.at_lemma()
                || STEP_PARTS.iter().any(|word| self.at_word(word)))
    }

    pub(super) fn at_lemma(&self) -> bool {
        self.at_word(LEMMA.0) && self.nth(1) == K::Label
    }

    fn at_word(&self, word: &str) -> bool {
        self.spelling(0).eq_ignore_ascii_case(word)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word).then(|| self.bump_as(K::Keyword)).is_some()
    }

    fn step_word(&self) -> Option<&'static str> {
        STEPS.into_iter().map(|(word, _)| word).find(|word| self.at_word(word))
    }

    pub(super) fn hint(&mut self) -> (Hint, Spans) {
        let (hint, spans, broken) = self.unit(K::Hint, |parser| {
            if parser.at_lemma() {
                return parser.lemma();
            }
            let mut patterns = Vec::from_iter(parser.name_pattern());
            while parser.at(K::Label) && !parser.starts_line() {
                patterns.extend(parser.name_pattern());
            }
            let mut steps = Vec::new();
            if parser.steps(&mut steps, &mut Extent::default()).is_err() {
                parser.skip_until(Self::resumes_hints);
            }
            Hint { patterns, steps, broken: false }
        });
        (Hint { broken, ..hint }, spans)
    }

    fn lemma(&mut self) -> Hint {
        let whole = Word { text: label_text(self.spelling(1)), id: self.id(self.token(1).range) };
        let mut steps = Vec::new();
        if self.step(LEMMA.0, &mut steps, &mut Extent::default()).is_err() {
            self.skip_until(Self::resumes_hints);
        }
        Hint { patterns: vec![Pattern { whole, parts: Vec::new() }], steps, broken: false }
    }

    /// Whether the next hint starts here, or the block ends.
    pub(super) fn resumes_hints(&self) -> bool {
        let is_last = self.nth(1) == K::Eof || self.indent() == Some(0) && self.nth(1) != K::Label;
        self.starts_line() && (self.at(K::Label) || self.at_lemma() || self.at_component())
            || self.at_word("end") && is_last
    }

    fn name_pattern(&mut self) -> Option<Pattern> {
        let (range, spelling) = (self.token(0).range, self.spelling(0));
        let whole = self.label()?;
        let lead = if spelling.starts_with("@`") { 2 } else { 1 };
        let mut written = spelling[lead..].trim_end_matches([':', '`']).split('/');
        let mut start = range.start() + TextSize::new(lead as u32);
        let part = |text: &str| {
            let place = TextRange::at(start, TextSize::of(written.next().unwrap_or_default()));
            start = (place.end() + TextSize::new(1)).min(range.end());
            Word { text: text.into(), id: self.id(place) }
        };
        let parts = whole.text.split('/').map(part).collect();
        Some(Pattern { whole, parts })
    }

    fn steps(&mut self, steps: &mut Vec<Step>, extent: &mut Extent) -> Parsed<()> {
        while let Some(word) = self.step_word() {
            extent.steps += 1;
            if extent.steps > MAX_HINT_STEPS || extent.depth > MAX_HINT_DEPTH {
                let message = format!(
                    "a hint has at most {MAX_HINT_STEPS} steps, nested {MAX_HINT_DEPTH} deep"
                );
                return Err(self.error(self.token(0).range, "limit", message));
            }
            let mark = self.mark();
            let read = self.step(word, steps, extent);
            self.wrap(mark, K::Step);
            read?;
        }
        if matches!(self.nth(0), K::Label | K::Eof)
            || self.at_word("end")
            || self.at_lemma()
            || self.at_component()
        {
            return Ok(());
        }
        Err(self.expected("a step such as `have`, the next hint, or `end`"))
    }

    /// Keeps a step whose own proof has an error, so that its names are still known.
    fn step(&mut self, word: &str, steps: &mut Vec<Step>, extent: &mut Extent) -> Parsed<()> {
        let start = self.bump_as(K::Keyword).start();
        let adds_fact = matches!(word, "have" | "case" | "obtain" | "use" | "apply" | "induct");
        let label =
            if word == LEMMA.0 || adds_fact && !self.starts_line() { self.label() } else { None };
        let kind = self.step_kind(word)?;
        let id = self.id(self.since(start));
        let step = steps.push_mut(Step { id, label, kind, proof: Vec::new() });
        let start = self.token(0).range;
        if (self.at_word("by") || self.at_word("proof")) && !step.kind.takes_proof() {
            let message = format!("this `{word}` owes nothing, so it takes no proof of its own");
            return Err(self.error(start, "syntax-error", message));
        }
        if self.eat_word("by") {
            let kind = StepKind::Only(self.hypotheses()?);
            let id = self.id(self.since(start.start()));
            step.proof.push(Step { id, label: None, kind, proof: Vec::new() });
        } else if self.eat_word("proof") {
            extent.depth += 1;
            self.steps(&mut step.proof, extent)?;
            extent.depth -= 1;
            if !self.eat_word("end") {
                return Err(self.error(start, "missing-end", "this `proof` has no `end`"));
            }
        }
        Ok(())
    }

    fn step_kind(&mut self, word: &str) -> Parsed<StepKind> {
        Ok(match word {
            "have" | "lemma" => StepKind::Have(self.formula()?),
            "suffices" => StepKind::Suffices(self.formula()?),
            "case" => StepKind::Case(self.formula()?),
            "fix" => StepKind::Fix(self.new_names()?),
            "assume" => StepKind::Assume,
            "split" => StepKind::Split,
            "witness" => StepKind::Witness(self.formulas()?),
            "obtain" => {
                let names = self.new_names()?;
                if self.eat_word("from") {
                    StepKind::ObtainFrom(names, self.hypothesis()?)
                } else if self.eat_word("where") {
                    StepKind::ObtainWhere(names, self.formula()?)
                } else {
                    return Err(self.unfinished("`where` or `from`"));
                }
            }
            "use" => {
                let hypothesis = self.hypothesis()?;
                if !self.at_word("with") {
                    return Err(self.unfinished("`with` and values"));
                }
                StepKind::Use(hypothesis, self.formulas_after("with")?)
            }
            "apply" => StepKind::Apply(self.hypothesis()?, self.formulas_after("with")?),
            "induct" => StepKind::Induct(self.formula()?, self.formulas_after("varying")?),
            "only" => StepKind::Only(self.hypotheses()?),
            _ => StepKind::Reviewed(self.reason()?),
        })
    }

    fn formulas_after(&mut self, word: &str) -> Parsed<Vec<Formula>> {
        if self.eat_word(word) { self.formulas() } else { Ok(Vec::new()) }
    }

    /// Whether what is due is missing, as the next line goes on with something else.
    fn is_cut_short(&self) -> bool {
        self.starts_line() && (self.at_hint_word() || self.at_word("end") || self.at(K::Label))
    }

    fn new_names(&mut self) -> Parsed<Vec<Word>> {
        self.several(
            |_| false,
            |parser| match parser.at(K::Ident) && !parser.is_cut_short() {
                true => Ok(parser.word(1)),
                false => Err(parser.unfinished("a name")),
            },
        )
    }

    fn hypothesis(&mut self) -> Parsed<Citation> {
        const WHAT: &str = "the label of a hypothesis";
        if self.is_cut_short() { Err(self.unfinished(WHAT)) } else { self.citation(WHAT) }
    }

    fn hypotheses(&mut self) -> Parsed<Vec<Citation>> {
        if self.eat(K::Empty) { Ok(Vec::new()) } else { self.several(|_| false, Self::hypothesis) }
    }

    /// The lexer takes text in quotes for a comment or for a mistake, by what follows it.
    fn reason(&mut self) -> Parsed<SmolStr> {
        let next = self.significant.get(self.position - 1).map_or(0, |&last| last as usize + 1);
        let index = (next..self.tokens.len()).find(|&at| self.tokens[at].kind != K::Whitespace);
        let quoted = index.filter(|&at| {
            let token = self.tokens[at];
            token.kind != K::OpenComment && self.text[token.range].starts_with('"')
        });
        let Some(index) = quoted else { return Err(self.unfinished("a reason in double quotes")) };
        if self.tokens[index].kind.is_trivia() {
            self.tokens[index].kind = K::Text;
            self.significant.insert(self.position, index as u32);
        }
        let quoted = &self.text[self.bump_as(K::Text)];
        let words: Vec<&str> = quoted[1..quoted.len() - 1].split_whitespace().collect();
        Ok(words.join(" ").replace("\\\"", "\"").into())
    }
}
