//! Items as short text, for inline expectations.

use eventb_syntax::items::*;
use eventb_syntax::{Parse, SyntaxError};

fn join<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(" ")
}

fn word(word: &Word) -> String {
    word.text.replace('\n', "\\n")
}

pub(crate) fn formula(shown: &Formula) -> String {
    match &shown.kind {
        FormulaKind::Missing => "?".into(),
        FormulaKind::Name(text) | FormulaKind::Int(text) => text.to_string(),
        FormulaKind::Op(op, operands) if operands.is_empty() => format!("<{op:?}>"),
        FormulaKind::Op(op, operands) => format!("({op:?} {})", join(operands, formula)),
        FormulaKind::Typed(inner, ty) => format!("(Typed {} {})", formula(inner), formula(ty)),
        FormulaKind::Event(used) => event_use(used),
        FormulaKind::Bind(binding) => {
            let after = |sign, part: &Option<Formula>| {
                part.as_ref().map_or(String::new(), |part| format!("{sign}{}", formula(part)))
            };
            let names = join(&binding.names, |bound| word(&bound.name) + &after(":", &bound.ty));
            let (predicate, expression) =
                (formula(&binding.predicate), after(" ", &binding.expression));
            format!("({:?} [{names}] {predicate}{expression})", binding.binder)
        }
    }
}

fn label(label: &Option<Word>) -> String {
    label.as_ref().map_or("_".into(), |label| format!("[{}]", word(label)))
}

fn labelled(item: &Labelled) -> String {
    format!(
        "{}{}{}",
        if item.theorem { "thm" } else { "" },
        label(&item.label),
        formula(&item.formula)
    )
}

fn action(action: &Action) -> String {
    label(&action.label)
        + &match &action.assignment {
            Assignment::Missing => "?".into(),
            Assignment::Becomes(names, values) => {
                format!("{} := {}", join(names, word), join(values, formula))
            }
            Assignment::BecomesAt(f, x, value) => {
                format!("{} at {} := {}", word(f), formula(x), formula(value))
            }
            Assignment::BecomesIn(name, set) => format!("{} :: {}", word(name), formula(set)),
            Assignment::BecomesSuch(names, p) => format!("{} :| {}", join(names, word), formula(p)),
        }
}

fn event_use(used: &EventUse) -> String {
    match &used.arguments[..] {
        [] => word(&used.event),
        arguments => format!("{}({})", word(&used.event), join(arguments, formula)),
    }
}

fn group(group: &EventGroup) -> String {
    match &group.members[..] {
        [] => "*".into(),
        [only] => event_use(only),
        members => format!("{{{}}}", join(members, event_use)),
    }
}

fn citation(citation: &Citation) -> String {
    let split = |(machine, label): &(Word, Word)| format!("|{}/{}", word(machine), word(label));
    word(&citation.whole) + &citation.splits.iter().map(split).collect::<String>()
}

fn clause(clause: &Clause) -> String {
    match &clause.kind {
        ClauseKind::Variant(terms) => format!("variant {};", join(terms, formula)),
        ClauseKind::Via(p) => format!("via {};", formula(p)),
        ClauseKind::SearchWith(p) => format!("search with {};", formula(p)),
        ClauseKind::Invariant(p) => format!("invariant {};", formula(p)),
        ClauseKind::Using(labels) => format!("using {};", join(labels, citation)),
        ClauseKind::By(rule) => format!("by {};", word(rule)),
        ClauseKind::Fair(strength, groups) => {
            let strongly = match strength {
                Strength::Weak => "",
                Strength::Strong => "strongly ",
                Strength::StrongUnlessNamed(_) => "strongly? ",
            };
            format!("{strongly}fair {};", join(groups, group))
        }
        ClauseKind::Helpful { family, group: events, when } => {
            let family: String = family.iter().map(|own| word(&own.name) + ". ").collect();
            format!("helpful {family}{} {};", group(events), join(when.as_slice(), formula))
        }
    }
}

/// A line of a title and those parts that are not empty.
fn line(title: String, broken: bool, parts: &[(&str, String)]) -> String {
    let parts = parts.iter().filter(|(_, part)| !part.is_empty());
    let parts: String = parts.map(|(name, part)| format!(" | {name}: {part}")).collect();
    format!("{title}{}{parts}\n", if broken { " BROKEN" } else { "" })
}

fn event(event: &Event) -> String {
    let status = format!("{:?}", event.convergence).replace("Ordinary", "");
    let parts = [
        ("status", status),
        (if event.extended { "extends" } else { "refines" }, join(&event.refines, word)),
        ("any", join(&event.parameters, word)),
        ("where", join(&event.guards, labelled)),
        ("with", join(&event.witnesses, labelled)),
        ("then", join(&event.actions, action)),
    ];
    line(format!("  event {}", word(&event.name)), event.broken, &parts)
}

pub(crate) fn components(parse: &Parse) -> String {
    let mut out = String::new();
    for Component { header, events, properties, .. } in parse.components() {
        let parts = [
            ("parents", join(&header.parents, word)),
            ("sees", join(&header.sees, word)),
            ("sets", join(&header.sets, word)),
            ("names", join(&header.names, word)),
            ("predicates", join(&header.predicates, labelled)),
            ("variants", join(&header.variants, labelled)),
        ];
        out += &line(format!("{:?} {}", header.kind, word(&header.name)), header.broken, &parts);
        out.extend(events.iter().map(|item| event(item)));
        for property in properties {
            let parts =
                [("is", formula(&property.formula)), ("clauses", join(&property.clauses, clause))];
            out += &line(format!("  property {}", word(&property.label)), property.broken, &parts);
        }
    }
    out
}

pub(crate) fn error(text: &str, error: &SyntaxError) -> String {
    let severity = if error.is_warning { "warning" } else { "error" };
    format!("{severity}[{}] at `{}`: {}", error.code, &text[error.range], error.message)
}

/// The items of `text`, then its errors.
pub(crate) fn file(text: &str) -> String {
    let parse = eventb_syntax::parse(text);
    assert_eq!(parse.syntax().to_string(), text);
    components(&parse)
        + &parse.errors().iter().map(|found| error(text, found) + "\n").collect::<String>()
}
