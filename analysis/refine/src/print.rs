//! From a draft to a formatted file that type-checks.

use std::path::Path;

use eventb_database::{Database, Severity};
use eventb_database::{annotated_term_text, term_text};
use eventb_logic::{Assignment, Name, Op, Term, Type, Var, fresh_name};
use eventb_syntax::{spell_label, spell_name, spell_title};
use rustc_hash::FxHashSet;

use crate::Original;
use crate::draft::{Draft, DraftEvent, Predicate};
use crate::terms::typing;

/// For comments and tables.
const WIDTH: usize = 88;

pub(crate) fn file(original: &Original, draft: &Draft<'_>) -> Result<String, String> {
    let attempt = |text: fn(&Term) -> String| {
        let file =
            Printer { original, text, lines: Vec::new(), labels: FxHashSet::default() }.file(draft);
        let formatted = eventb_syntax::format(&file, original.notation).map_err(|errors| {
            errors.into_iter().next().map(|error| error.message).unwrap_or_default()
        })?;
        first_error(original, &formatted).map_or(Ok(formatted), Err)
    };
    // Annotations are hard to read, and seldom needed.
    let text = attempt(term_text).or_else(|_| attempt(annotated_term_text));
    text.map_err(|error| format!("the new machine would have an error: {error}"))
}

/// Checks the file beside the original's theories, and stand-ins for its contexts.
fn first_error(original: &Original, text: &str) -> Option<String> {
    let (statics, mut contexts) = (&original.machine.frame.statics, String::new());
    for (index, name) in original.sees.iter().enumerate() {
        contexts += &format!("context {}\n", spell_title(name));
        if index == 0 {
            for theory in &original.theories {
                contexts += &format!("imports {}\n", spell_title(&theory.name));
            }
            let (sets, types) = (names(&statics.sets), term_text(&typing(&statics.constants)));
            let constants = names(statics.constants.iter().map(|var| &var.name));
            contexts += &format!("sets {sets}\nconstants {constants}\naxioms @types {types}\n");
        }
        contexts += "end\n";
    }
    let (mut db, path) = (Database::default(), Path::new("new"));
    for (path, parse, placement) in original.theories.iter().flat_map(|own| &own.file) {
        db.set_file(path, parse.clone());
        db.set_placement(path, placement.clone());
    }
    // In one file, the stand-ins are nearer than contexts that share a file with a theory.
    db.set_file(path, eventb_syntax::parse(&(contexts + text)));
    let models = db.models(path);
    let mut problems = models.iter().flat_map(|model| model.problems()).map(|(_, problem)| problem);
    problems.find(|problem| problem.severity == Severity::Error).map(|error| error.message.clone())
}

fn names<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    names.into_iter().map(|name| spell_name(name)).collect::<Vec<_>>().join(", ")
}

/// Lines of at most [`WIDTH`] characters, unless a single part is longer.
fn filled(parts: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in parts {
        match lines.last_mut().filter(|line| line.chars().count() + part.chars().count() < WIDTH) {
            Some(line) => *line += &format!(" {part}"),
            None => lines.push(part),
        }
    }
    lines
}

struct Printer<'a> {
    original: &'a Original,
    text: fn(&Term) -> String,
    lines: Vec<String>,
    /// Those of the unit being printed.
    labels: FxHashSet<Name>,
}

impl Printer<'_> {
    fn file(mut self, draft: &Draft<'_>) -> String {
        let original = self.original;
        for (index, paragraph) in draft.preface.split("\n\n").enumerate() {
            self.lines.extend((index > 0).then(|| "//".to_owned()));
            self.comment(paragraph);
        }
        self.lines
            .extend([String::new(), format!("context {}", spell_title(&original.context_name))]);
        self.links("extends", original.sees.iter());
        self.links("imports", original.imports.iter());
        self.declarations("constants", &draft.constants);
        self.predicates("axioms", &draft.axioms);
        self.lines.extend(["end".to_owned(), String::new()]);

        self.lines.push(format!("machine {}", spell_title(&original.machine_name)));
        self.links("sees", original.sees.iter().chain([&original.context_name]));
        self.declarations("variables", &draft.variables);
        self.labels.clear();
        self.predicates("invariants", &draft.invariants);
        self.lines.push("events".to_owned());
        for (index, event) in draft.events.iter().enumerate() {
            self.lines.extend((index > 0).then(String::new));
            self.event(event);
        }
        self.property(draft);
        self.lines.extend(["end".to_owned(), String::new()]);
        self.lines.join(original.line_end)
    }

    /// Names within the text may hold line ends, which count as spaces here.
    fn comment(&mut self, text: &str) {
        let lines = filled(text.split_whitespace().map(str::to_owned));
        self.lines.extend(lines.iter().map(|line| format!("// {line}")));
    }

    fn links<'n>(&mut self, keyword: &str, components: impl Iterator<Item = &'n Name>) {
        let titles: Vec<_> = components.map(|name| spell_title(name)).collect();
        self.lines.extend((!titles.is_empty()).then(|| format!("{keyword} {}", titles.join(" "))));
    }

    fn declarations(&mut self, keyword: &str, vars: &[(Var, &str)]) {
        self.lines.push(keyword.to_owned());
        for (var, comment) in vars {
            let mark = if comment.is_empty() { "" } else { " // " };
            self.lines.push(format!("  {}{mark}{comment}", spell_name(&var.name)));
        }
    }

    fn label(&mut self, wanted: &str) -> String {
        let label = fresh_name(wanted, |label| self.labels.contains(label));
        self.labels.insert(label.clone());
        format!("@{}", spell_label(&label))
    }

    fn predicates(&mut self, keyword: &str, predicates: &[Predicate]) {
        self.lines.extend((!predicates.is_empty()).then(|| keyword.to_owned()));
        for Predicate { label, term, theorem, comment } in predicates {
            self.comment(comment);
            let start = format!("{}{}", if *theorem { "theorem " } else { "" }, self.label(label));
            let text = self.formula(term);
            self.lines.push(format!("{start} {text}"));
        }
    }

    /// A long table is broken between its rows.
    fn formula(&self, term: &Term) -> String {
        let text = (self.text)(term);
        match term.as_op() {
            Some((Op::Eq, [name, table]))
                if name.as_var().is_some()
                    && table.is(Op::Listed)
                    && text.chars().count() > WIDTH =>
            {
                let rows = filled(table.children().map(|row| (self.text)(row) + ","));
                let gap = format!("{}  ", self.original.line_end);
                format!(
                    "{} = {{{gap}{}}}",
                    (self.text)(name),
                    rows.join(&gap).trim_end_matches(',')
                )
            }
            _ => text,
        }
    }

    fn event(&mut self, event: &DraftEvent) {
        self.labels.clear();
        self.comment(event.comment);
        self.lines.push(format!("event {}", spell_title(&event.name)));
        if !event.parameters.is_empty() {
            self.lines.push(format!("any {}", names(event.parameters.iter().map(|var| &var.name))));
        }
        self.predicates("where", &event.guards);
        self.lines.extend((!event.actions.is_empty()).then(|| "then".to_owned()));
        for (label, assignment) in &event.actions {
            let sign = match assignment {
                Assignment::Becomes(..) => "≔",
                Assignment::In(..) => ":∈",
                Assignment::Such(..) => ":∣",
            };
            let targets = names(assignment.assigned().iter().map(|var| &var.name));
            let values: Vec<String> = assignment.terms().iter().map(self.text).collect();
            let label = self.label(label);
            self.lines.push(format!("{label} {targets} {sign} {}", values.join(", ")));
        }
        self.lines.push("end".to_owned());
    }

    fn property(&mut self, draft: &Draft<'_>) {
        let (property, text) = (&self.original.property, self.text);
        // A name is printed as it is, so it can stand for a state formula's text.
        let claim = property.claim.map_states(&|state| match text(state) {
            same if same == state.to_string() => state.clone(),
            other => Var::new(format!("({other})"), Type::Pred).term(),
        });
        self.lines.extend([
            "properties".to_owned(),
            format!("@{} {claim}", spell_label(&property.label)),
        ]);
        self.lines.extend(draft.via.iter().map(|via| format!("via {}", text(via))));
        self.lines.extend(draft.variant.iter().map(|variant| format!("variant {}", text(variant))));
    }
}
