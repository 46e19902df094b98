//! The elements of a `.buc` or `.bum` file, written as text.

mod theory;

use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use super::formula::{from_rodin, gives_structure, whole};
use super::theory_xml::holds_rules;
use super::xml::{self, Element};
use super::{
    HIDDEN_RULES, HINTS, INITIALISATION, Origin, PRAGMA, PROPERTIES, Pragmas, RodinError,
    is_carried,
};
use crate::encoding::lines;
use crate::names::quote;
use crate::parser::keywords::{Case, keyword};
use crate::{SyntaxError, spell_label, spell_name, spell_qualified, spell_title};

const IN_CONTEXT: &[&str] = &["extendsContext", "carrierSet", "constant", "axiom", "theorem"];
const IN_MACHINE: &[&str] =
    &["refinesMachine", "seesContext", "variable", "invariant", "theorem", "variant", "event"];
const IN_EVENT: &[&str] = &["refinesEvent", "parameter", "guard", "witness", "action"];

/// Whether each formula is first parsed alone, which costs as much as parsing the whole text.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Formulas {
    #[default]
    Checked,
    Unchecked,
}

/// Where a formula's element was written, and its label.
pub(super) type Extent = (TextRange, Option<TextRange>);

#[derive(Default)]
pub(super) struct Translation {
    pub(super) text: String,
    pub(super) problems: Vec<SyntaxError>,
    /// By their start in `text`.
    pub(super) origins: Vec<(TextRange, Origin)>,
    /// In the order of `text`.
    pub(super) extents: Vec<Extent>,
    formulas: Formulas,
    pragmas: Pragmas,
    /// " of event e" while one is being written.
    event: String,
    in_theory: bool,
}

impl Translation {
    pub(super) fn new(
        root: &Element,
        name: &str,
        formulas: Formulas,
        pragmas: Pragmas,
    ) -> Result<Self, RodinError> {
        let mut writer = Translation { formulas, pragmas, ..Translation::default() };
        match root.kind() {
            Some("contextFile") => writer.component(root, "context", name, Self::context),
            Some("machineFile") => writer.component(root, "machine", name, Self::machine),
            Some("theoryRoot") => {
                writer.in_theory = true;
                writer.component(root, "theory", name, Self::theory);
            }
            _ => {
                let message = format!("`{}` is no Rodin context, machine or theory", root.tag);
                return Err(RodinError { message, position: Some(root.position) });
            }
        }
        Ok(writer)
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn offset(&self) -> TextSize {
        TextSize::of(&self.text)
    }

    fn line(&mut self, indent: usize, text: &str) {
        if !self.text.is_empty() {
            self.push("\n");
        }
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.push(text);
    }

    fn comment_lines(&mut self, indent: usize, comment: &str) {
        for line in lines(comment) {
            self.line(indent, if line.is_empty() { "//" } else { "// " });
            self.push(line);
        }
    }

    /// Notes that what `write` writes comes from `element`.
    fn origin(&mut self, element: &Element, what: &str, name: &str, write: impl FnOnce(&mut Self)) {
        let (index, start) = (self.origins.len(), self.offset());
        let space = if name.trim().is_empty() { "" } else { " " };
        let description = [what, space, name.trim(), &self.event].concat();
        let (line, column) = element.position;
        self.origins.push((TextRange::empty(start), Origin { description, line, column }));
        write(self);
        self.origins[index].0 = TextRange::new(start, self.offset());
    }

    /// Writes what `write` does on a new line, with the comment and pragmas of `element`.
    fn annotated(&mut self, element: &Element, indent: usize, write: impl FnOnce(&mut Self)) {
        let comment = element.get("comment").filter(|comment| !comment.is_empty());
        let (above, after) = match comment {
            Some(comment) if comment.contains(['\n', '\r']) => (Some(comment), None),
            comment => (None, comment),
        };
        if let Some(comment) = above {
            self.comment_lines(indent, comment);
        }
        if self.pragmas == Pragmas::Written {
            self.pragma_lines(element, indent);
        } else if element.children.iter().any(holds_rules) {
            self.line(indent, HIDDEN_RULES);
        }
        self.line(indent, "");
        write(self);
        if let Some(comment) = after {
            self.text.extend([" // ", comment]);
        }
    }

    fn pragma_lines(&mut self, element: &Element, indent: usize) {
        for (name, value) in
            element.attributes.iter().filter(|(name, value)| is_carried(name, value))
        {
            self.line(indent, PRAGMA);
            xml::print_attribute(&mut self.text, name, value);
        }
        for child in element.children.iter().filter(|child| child.kind().is_none()) {
            self.line(indent, PRAGMA);
            child.print(&mut self.text, "");
        }
    }

    fn problem(&mut self, message: &str) {
        let start = self.offset();
        self.push(&format!("?{}", quote(message)));
        let range = TextRange::new(start, self.offset());
        self.problems.push(SyntaxError::new(range, "rodin-element", message));
    }

    fn component(&mut self, root: &Element, word: &str, name: &str, body: fn(&mut Self, &Element)) {
        self.origin(root, word, name, |writer| {
            writer
                .annotated(root, 0, |writer| writer.push(&format!("{word} {}", spell_title(name))));
            body(writer, root);
            writer.line(0, "end\n");
        });
        if let Some(hints) = root.attribute(HINTS) {
            self.origin(root, "the hints", "", |writer| writer.hints(name, hints));
        }
    }

    fn context(&mut self, root: &Element) {
        self.misplaced(root, IN_CONTEXT, 0);
        self.targets(root, "extendsContext", "extends", Some(0));
        self.names(root, "carrierSet", "sets", 0);
        self.names(root, "constant", "constants", 0);
        self.formulas(root, &["axiom", "theorem"], "axioms", 0);
    }

    fn machine(&mut self, root: &Element) {
        self.misplaced(root, IN_MACHINE, 0);
        self.targets(root, "refinesMachine", "refines", Some(0));
        self.targets(root, "seesContext", "sees", Some(0));
        self.names(root, "variable", "variables", 0);
        self.formulas(root, &["invariant", "theorem"], "invariants", 0);
        self.formulas(root, &["variant"], "variant", 0);
        for (index, event) in root.all(&["event"]).enumerate() {
            self.line(0, if index == 0 { "events" } else { "" });
            let name = event.get("label").unwrap_or_default();
            self.origin(event, "event", name, |writer| writer.event(event, name));
        }
        if let Some(properties) = root.attribute(PROPERTIES) {
            self.origin(root, "the properties", "", |writer| writer.properties(properties));
        }
    }

    /// Reports Event-B's own elements where Event-B has none: leaving one out could hide a guard.
    /// Also reports two of a kind with one internal name, as Rodin sees only one of them.
    fn misplaced(&mut self, parent: &Element, expected: &[&str], indent: usize) {
        let mut lines = FxHashMap::default();
        for child in &parent.children {
            let Some(kind) = child.kind() else { continue };
            let name = child.attribute("name");
            let earlier = name.and_then(|name| lines.insert((kind, name), child.position.0));
            let message = match name.zip(earlier) {
                _ if !expected.contains(&kind) => {
                    format!("an element `{}` does not belong here", child.tag)
                }
                Some((name, line)) => format!(
                    "its internal name \"{}\" is also that of the element on line {line}, as \
                     after a merge, so Rodin ignores one of them; change its `name` attribute",
                    name.chars().take(40).collect::<String>()
                ),
                None => continue,
            };
            let shown = child.get("label").or(child.get("identifier")).unwrap_or_default();
            self.origin(child, kind, shown, |writer| {
                writer.line(indent, "");
                writer.problem(&message);
            });
        }
    }

    /// Without an `indent`, the list goes on the current line.
    fn targets(&mut self, parent: &Element, kind: &str, word: &str, indent: Option<usize>) {
        for (index, child) in parent.all(&[kind]).enumerate() {
            match indent {
                Some(indent) if index == 0 => self.line(indent, word),
                None if index == 0 => self.text.extend([" ", word]),
                _ => {}
            }
            self.push(" ");
            let target = child.get("target").unwrap_or_default();
            self.origin(child, word, target, |writer| match target {
                "" => writer.problem("the target is missing"),
                _ if writer.in_theory => writer.push(&spell_qualified(target)),
                "imports" => writer.push(&quote(target)),
                _ if index > 0 && keyword(target).is_some() && Case::of(target) != Case::Mixed => {
                    writer.push(&quote(target))
                }
                _ => writer.push(&spell_title(target)),
            });
        }
    }

    fn name(&mut self, name: &str) {
        match name.trim() {
            "" => self.problem("the name is missing"),
            name if self.in_theory && gives_structure(name) => self.push(&quote(name)),
            name => self.push(&spell_name(name)),
        }
    }

    fn names(&mut self, parent: &Element, kind: &str, word: &str, indent: usize) {
        for (index, child) in parent.all(&[kind]).enumerate() {
            if index == 0 {
                self.line(indent, word);
            }
            let name = child.get("identifier").unwrap_or_default().trim();
            let what = if kind == "carrierSet" { "set" } else { kind };
            self.origin(child, what, name, |writer| {
                writer.annotated(child, indent + 2, |writer| writer.name(name));
                writer.misplaced(child, &[], indent + 2);
            });
        }
    }

    fn formulas(&mut self, parent: &Element, kinds: &[&str], word: &str, indent: usize) {
        for (index, child) in parent.all(kinds).enumerate() {
            let label = child.get("label").unwrap_or_default();
            if index == 0 || word == "variant" && label.is_empty() {
                self.line(indent, word);
            }
            self.origin(child, child.kind().unwrap_or_default(), label, |writer| {
                writer.formula(child, label, indent + 2);
                writer.misplaced(child, &[], indent + 2);
            });
        }
    }

    fn formula(&mut self, element: &Element, label: &str, indent: usize) {
        let kind = element.kind().unwrap_or_default();
        let attribute = match kind {
            "action" => "assignment",
            "variant" => "expression",
            _ => "predicate",
        };
        let written = element.get(attribute).unwrap_or_default();
        let formula = if label.is_empty() && kind != "variant" {
            Err("the label is missing".to_owned())
        } else {
            self.respelled(written, attribute, kind == "action")
        };
        if formula.is_err() {
            self.comment_lines(indent, written);
        }
        self.annotated(element, indent, |writer| {
            let start = writer.offset();
            if attribute == "predicate"
                && !writer.in_theory
                && (kind == "theorem" || element.get("theorem") == Some("true"))
            {
                writer.push("theorem ");
            }
            let label = match label {
                "" if kind == "variant" => None,
                "" => Some(writer.label("unlabelled")),
                _ => Some(writer.label(label)),
            };
            match formula {
                Ok(formula) => writer.push_formula(&formula),
                Err(message) => writer.problem(&message),
            }
            writer.extents.push((TextRange::new(start, writer.offset()), label));
        });
    }

    fn respelled(&self, written: &str, what: &str, is_assignment: bool) -> Result<String, String> {
        if written.trim().is_empty() {
            return Err(format!("the {what} is missing"));
        }
        from_rodin(written, self.in_theory).and_then(|text| match self.formulas {
            Formulas::Checked => whole(text, is_assignment),
            Formulas::Unchecked => Ok(text),
        })
    }

    fn push_formula(&mut self, formula: &str) {
        match formula.contains('\r') {
            true => self.push(&lines(formula).collect::<Vec<_>>().join("\n")),
            false => self.push(formula),
        }
    }

    fn label(&mut self, label: &str) -> TextRange {
        let start = self.offset();
        self.text.extend(["@", &spell_label(label)]);
        let range = TextRange::new(start, self.offset());
        self.push(" ");
        range
    }

    fn event(&mut self, event: &Element, name: &str) {
        self.event = format!(" of event {}", name.trim());
        let status = match event.get("convergence") {
            None | Some("0") => Some(""),
            Some("1") => Some("convergent "),
            Some("2") => Some("anticipated "),
            Some(_) => None,
        };
        let extended = event.get("extended") == Some("true");
        let has_target = event.all(&["refinesEvent"]).next().is_some();
        self.annotated(event, 2, |writer| {
            let title = spell_title(if name.is_empty() { "unnamed" } else { name });
            writer.text.extend([status.unwrap_or_default(), "event ", &title]);
            writer.targets(
                event,
                "refinesEvent",
                if extended { "extends" } else { "refines" },
                None,
            );
            if extended && !has_target && name == INITIALISATION {
                writer.text.extend([" extends ", INITIALISATION]);
            }
        });
        let faults = [
            (name.is_empty(), "the event's name is missing"),
            (status.is_none(), "the event's convergence is none of 0, 1 and 2"),
            (
                extended && !has_target && name != INITIALISATION,
                "the event is extended, but refines no event",
            ),
            (
                event.get("inherited") == Some("true"),
                "the file is of an old format; let Rodin upgrade it",
            ),
        ];
        for (_, message) in faults.into_iter().filter(|(found, _)| *found) {
            self.line(4, "");
            self.problem(message);
        }
        self.misplaced(event, IN_EVENT, 4);
        self.names(event, "parameter", "any", 4);
        self.formulas(event, &["guard"], "where", 4);
        self.formulas(event, &["witness"], "with", 4);
        self.formulas(event, &["action"], "then", 4);
        self.line(2, "end");
        self.event.clear();
    }

    /// Like the properties, but what cannot be read is only a comment: no claim rests on a hint.
    fn hints(&mut self, name: &str, hints: &str) {
        let block = format!("hints of {}\n{hints}\nend\n", spell_title(name));
        match crate::parse_lazily(&block).faultless() {
            Ok(parse) if parse.components().len() == 1 => self.line(0, &block),
            _ => self.comment_lines(0, &format!("These stored hints cannot be read.\n{hints}\n")),
        }
    }

    /// Stored text is trusted only if it is a list of properties and no more.
    fn properties(&mut self, properties: &str) {
        self.line(0, "properties");
        let alone = crate::parse_lazily(&format!("properties of M\n{properties}\nend"));
        let fault = match alone.faultless() {
            Ok(parse) if parse.components().len() == 1 => return self.line(0, properties),
            Ok(_) => "they hold more than properties".into(),
            Err(errors) => errors.into_iter().next().map(|error| error.message).unwrap_or_default(),
        };
        self.comment_lines(2, properties);
        self.line(2, "@unreadable ");
        self.problem(&format!("the stored properties cannot be read: {fault}"));
    }
}
