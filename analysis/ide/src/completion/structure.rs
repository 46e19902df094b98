//! Keywords, labels and snippets.

use eventb_logic::INITIALISATION;
use eventb_syntax::{SyntaxKind as K, SyntaxNode};

use super::List;
use crate::cursor::Within;
use crate::fixes::{Elements, fresh_label};
use crate::{Kind, keywords};

/// A label and a text, in which keywords stand between `<` and `>` and a tab indents.
type Snippet = (&'static str, &'static str);

const COMPONENTS: &[Snippet] = &[
    ("context …", "<context> ${1:Name}\n<constants> ${2:N}\n<axioms>\n\t@axm1 $2 ∈ ${0:ℕ}\n<end>"),
    (
        "machine …",
        "<machine> ${1:Name}\n<variables> ${2:x}\n<invariants>\n\t@inv1 $2 ∈ ${3:ℕ}\n<events>\n\
         \t<event> INITIALISATION\n\t\t<then>\n\t\t\t@act1 $2 ≔ ${4:0}\n\t<end>$0\n<end>",
    ),
    ("properties of …", "<properties of> ${1:Machine}\n\t@prop1 $0\n<end>"),
    ("theory …", "<theory> ${1:Name}\n<operator> ${2:double}(${3:n} : ${4:ℤ})\n\t<is> $0\n<end>"),
];
const EVENTS: &[Snippet] = &[
    ("event …", "<event> ${1:name}\n\t<where>\n\t\t@grd1 $2\n\t<then>\n\t\t@act1 $0\n<end>"),
    (
        "event … any …",
        "<event> ${1:name}\n\t<any> ${2:p}\n\t<where>\n\t\t@grd1 $2 ∈ $3\n\t<then>\n\t\t@act1 $0\n<end>",
    ),
];
const FIRST_EVENT: Snippet =
    ("event INITIALISATION …", "<event> INITIALISATION\n\t<then>\n\t\t@act1 $0\n<end>");
const CLAIMS: &[Snippet] = &[
    ("always eventually …", "□◇(${1:P})"),
    ("eventually always …", "◇□(${1:P})"),
    ("progress: always … eventually …", "□(${1:P} ⇒ ◇(${2:Q}))"),
    ("leadsto …", "leadsto(${1:P}, ${2:Q})"),
    ("dlf …", "dlf(${1:P})"),
    ("conv …", "conv(${1:P})"),
    ("div …", "div(${1:P})"),
];
const BINDERS: &[Snippet] = &[
    ("forall …", "∀${1:x}·$1 ∈ ${2:S} ⇒ $0"),
    ("exists …", "∃${1:x}·$1 ∈ ${2:S} ∧ $0"),
    ("set of …", "{${1:x} ∣ $1 ∈ ${2:S} ∧ $0}"),
];

const EVENT_SECTIONS: &[&str] = &["refines", "extends", "any", "where", "with", "then", "end"];
const CONTEXT_SECTIONS: &[&str] = &["extends", "imports", "sets", "constants", "axioms", "end"];
const THEORY_SECTIONS: &[&str] = &["imports", "types", "sets", "axioms", "theorems", "end"];
const MACHINE_SECTIONS: &[&str] = &[
    "refines",
    "sees",
    "imports",
    "variables",
    "invariants",
    "variant",
    "events",
    "properties",
    "end",
];

impl List<'_> {
    pub(super) fn keywords(&mut self, words: &[&str]) {
        for word in words {
            let own = keywords::of_theory(word).filter(|_| self.cursor.within == Within::Theory);
            let usual = || keywords::meaning(word.split(' ').next().unwrap_or(word));
            let meaning = own.map(|own| own.1).or_else(usual);
            self.add(Kind::Keyword, self.style.keyword(word), meaning.unwrap_or_default());
        }
    }

    fn snippets(&mut self, snippets: &[Snippet]) {
        for (label, template) in snippets {
            let parts =
                template.split(['<', '>']).enumerate().map(|(index, part)| match index % 2 {
                    0 => self.respell_snippet(part),
                    _ => self.style.keyword(part),
                });
            let text = parts.collect();
            self.add_as(Kind::Snippet, (*label).to_owned(), text, String::new());
        }
    }

    /// Sign by sign, since the marks of a snippet are no Event-B.
    fn respell_snippet(&self, text: &str) -> String {
        let word = |word: &str| match word.trim().strip_prefix('@') {
            Some(label) => word.replace(word.trim(), &self.style.label(label)),
            None => word.to_owned(),
        };
        let text: String = text.split_inclusive(char::is_whitespace).map(word).collect();
        let sign = |c: char| match c.is_ascii() {
            true => c.to_string(),
            false => self.style.formula(c.encode_utf8(&mut [0; 4])),
        };
        text.chars().map(sign).collect()
    }

    pub(super) fn formula_snippets(&mut self) {
        if self.is_in_claim() && self.cursor.previous_kind() == K::Label {
            self.snippets(CLAIMS);
        }
        self.snippets(BINDERS);
    }

    /// What may open the next element, section, event or component.
    pub(super) fn structure(&mut self) {
        if self.cursor.starts_line {
            self.labels();
        }
        let section = self.cursor.section;
        if matches!(section, Some("axioms" | "invariants" | "where"))
            && self.cursor.within != Within::Theory
        {
            self.keywords(&["theorem"]);
        }
        match self.cursor.within {
            Within::File => {
                self.keywords(&["context", "machine", "properties of", "hints of", "theory"]);
                self.snippets(COMPONENTS);
            }
            Within::Context => self.sections(CONTEXT_SECTIONS),
            Within::Theory => {
                self.keywords(&["operator", "predicate", "datatype"]);
                self.sections(THEORY_SECTIONS);
            }
            Within::Machine => {
                if section == Some("events") {
                    self.keywords(&["event", "convergent event", "anticipated event"]);
                    self.snippets(EVENTS);
                    let source = self.source.as_ref();
                    if source.is_some_and(|it| it.written.event_named(INITIALISATION).is_none()) {
                        self.snippets(&[FIRST_EVENT]);
                    }
                }
                self.sections(MACHINE_SECTIONS);
            }
            Within::Event => {
                self.sections(EVENT_SECTIONS);
                if self.source.as_ref().is_some_and(|own| !own.model.included.is_empty()) {
                    self.keywords(&["synchronises"]);
                }
            }
            Within::PropertiesOf | Within::Hints => self.keywords(&["end"]),
            Within::Property => {
                if section == Some("helpful") {
                    self.keywords(&["when"]);
                }
                let clauses = [
                    "variant",
                    "via",
                    "invariant",
                    "using",
                    "by",
                    "fair",
                    "strongly fair",
                    "helpful",
                    "search with",
                ];
                self.keywords(&clauses);
                self.keywords(&["end"]);
            }
        }
    }

    /// Those that the unit lacks and may have; first the ones that usually come next.
    fn sections(&mut self, all: &[&'static str]) {
        let is_other = |node: &SyntaxNode| node.text_range().start() != self.cursor.typed.start();
        let sections = self.cursor.unit.iter().flat_map(SyntaxNode::children).filter(is_other);
        let present: Vec<&str> = sections.filter_map(|node| keywords::opener(&node)).collect();
        let event = self.source.as_ref().and_then(|source| source.written.event(self.unit));
        let refines = self.source.as_ref().is_some_and(|source| source.model.parent.is_some());
        let fits = |word: &&str| match (*word, event) {
            _ if present.contains(word) => false,
            ("any" | "where", Some(event)) => event.name.text != INITIALISATION,
            ("refines" | "extends", Some(event)) => refines && event.refines.is_empty(),
            ("with", _) => refines,
            _ => true,
        };
        let current = all.iter().position(|word| Some(*word) == self.cursor.section).unwrap_or(0);
        let (earlier, later) = all.split_at(current);
        self.keywords(&later.iter().chain(earlier).copied().filter(fits).collect::<Vec<_>>());
    }

    /// The next free label, or those of the witnesses that are missing.
    pub(super) fn labels(&mut self) {
        let Some(source) = self.source.clone() else { return };
        let elements = match (self.cursor.within, self.cursor.section) {
            (Within::Property | Within::PropertiesOf, _) | (_, Some("properties")) => {
                Elements::Properties
            }
            (_, Some("axioms" | "invariants")) => Elements::Predicates,
            (Within::Event, Some("where")) => Elements::Guards,
            (_, Some("then")) => Elements::Actions,
            (_, Some("with")) => return self.witness_labels(),
            _ => return,
        };
        let label = fresh_label(&source, self.unit, elements, &[]);
        self.add(Kind::Label, self.style.label(&label), "a new label");
    }

    fn witness_labels(&mut self) {
        let Some(source) = self.source.clone() else { return };
        let (Some(checked), Some(event)) =
            (source.checked_event(self.unit), source.written.event(self.unit))
        else {
            return;
        };
        let given = |name: &str| {
            event.witnesses.iter().flat_map(|it| &it.label).any(|label| label.text == name)
        };
        for var in crate::fixes::witnessed(&source, checked).iter().filter(|it| !given(&it.name)) {
            self.add(Kind::Label, self.style.label(&var.name), "needs a witness");
        }
    }
}
