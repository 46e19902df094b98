//! Hover: what a name means, and how the proofs of a property, event or label stand. It fits a
//! screen, and leaves the rest to `eventb/goal`.

use eventb_database::term_text;
use eventb_engine::explain::{self, mark, shortened};
use eventb_engine::{ObligationReport, ObligationStatus, PropertyReport, PropertyStatus};
use eventb_ide::{code_block, escape_markdown};
use eventb_rules::{Node, Standing};
use eventb_search::Trace;
use eventb_syntax::TextSize;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use pulldown_cmark::{Event, Parser, TagEnd};
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::focus::{Focus, tally};
use super::grounds::{Atlas, Ground, Kind};
use super::summary::caveat;
use super::{REVEAL, SHOW_GOAL, hypotheses};
use crate::lsp::stale::LastTries;
use crate::lsp::view::View;

const MOST_VARIANTS: usize = 2;
const MOST_GROUNDS: usize = 6;
const MOST_HYPOTHESES: usize = 4;
const MOST_CHARACTERS: usize = 240;

pub(in crate::lsp) fn hover(view: &View<'_>, offset: TextSize) -> Option<Hover> {
    let meaning = eventb_ide::hover(view.db(), view.path, offset);
    let focus = view.report().and_then(|report| Focus::at(report, offset));
    let focus = focus.filter(|focus| is_asked_about(view, focus, offset));
    let proofs = focus.as_ref().zip(view.document).map(|(focus, document)| {
        Writer { view, focus, last_tries: &document.last_tries, paragraphs: Vec::new() }.write()
    });
    // The status names the property already.
    let is_label = |range| {
        focus
            .as_ref()
            .is_some_and(|own| own.property.is_some() && own.name_range.contains_range(range))
    };
    let meaning = meaning.filter(|own| !is_label(own.range));
    let range = meaning.as_ref().map(|own| own.range).or(focus.map(|focus| {
        Some(focus.name_range).filter(|name| name.contains_inclusive(offset)).unwrap_or(focus.range)
    }))?;
    let parts: Vec<String> = meaning.map(|own| own.markdown).into_iter().chain(proofs).collect();
    let markdown = parts.join("\n\n---\n\n");
    let markup = match view.abilities.markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
        false => MarkupContent { kind: MarkupKind::PlainText, value: plain_text(&markdown) },
    };
    Some(Hover { contents: HoverContents::Markup(markup), range: Some(view.range(range)) })
}

/// The words and line breaks that a Markdown text shows.
fn plain_text(markdown: &str) -> String {
    let mut text = String::new();
    for event in Parser::new(markdown) {
        text += match &event {
            Event::Text(words) | Event::Code(words) => words,
            Event::SoftBreak | Event::HardBreak | Event::End(TagEnd::CodeBlock) => "\n",
            Event::End(TagEnd::Paragraph) => "\n\n",
            _ => "",
        };
    }
    text.trim_end().to_owned()
}

/// An event or a component is asked about on the line with its name, anything else all over.
fn is_asked_about(view: &View<'_>, focus: &Focus<'_>, offset: TextSize) -> bool {
    let line = |offset| view.position(offset).line;
    focus.property.is_some()
        || !focus.obligations.is_empty()
            && (focus.is_element || line(offset) == line(focus.name_range.start()))
}

/// One line that shows as it is written. Our own backquotes around names are dropped.
fn prose(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    escape_markdown(&shortened(words.join(" ").replace('`', ""), MOST_CHARACTERS))
}

/// Formulas go in blocks, where no character needs escaping.
fn block(lines: impl IntoIterator<Item = String>) -> String {
    let lines: Vec<_> = lines.into_iter().map(|line| shortened(line, MOST_CHARACTERS)).collect();
    code_block(&lines.join("\n"))
}

/// A link that runs one of the editor's commands.
fn command_link(text: &str, command: &str, arguments: &Value) -> String {
    let arguments = arguments.to_string();
    let query = utf8_percent_encode(&arguments, NON_ALPHANUMERIC);
    format!("[{}](command:{command}?{query})", prose(text))
}

/// The steps themselves are in the diagnostic, which editors show beside the hover.
fn outline(trace: &Trace) -> String {
    let steps = trace.run().steps.len().saturating_sub(1 + usize::from(trace.is_deadlock()));
    let ending = match trace.loop_start() {
        _ if trace.is_deadlock() => ", and ends in a deadlock",
        Some(_) => ", and ends in a loop",
        None if trace.forever().is_some() => ", and can go on for ever",
        None => match trace.onward() {
            Some(onward) if onward.is_endless() => ", then counts, and goes on for ever",
            Some(onward) if onward.ends_in_deadlock => ", then counts, and ends in a deadlock",
            Some(_) => ", and then counts until the property fails",
            None => "",
        },
    };
    match steps {
        0 => format!("The trace against it has only the initialisation{ending}."),
        1 => format!("The trace against it takes 1 step{ending}."),
        _ => format!("The trace against it takes {steps} steps{ending}."),
    }
}

struct Writer<'a> {
    view: &'a View<'a>,
    focus: &'a Focus<'a>,
    last_tries: &'a LastTries,
    paragraphs: Vec<String>,
}

impl<'a> Writer<'a> {
    fn write(mut self) -> String {
        let focus = self.focus;
        let counts = tally(focus.obligations.iter().copied());
        if let Some(property) = focus.property {
            self.property(property);
            let has_premises = !focus.obligations.is_empty() && focus.trace().is_none();
            self.paragraphs.extend(has_premises.then(|| format!("Premises: {counts}")));
        } else {
            let (title, caveat) = (prose(&focus.title), caveat(focus.component));
            self.paragraphs.push(format!("**Obligations of {title}**: {counts}{caveat}"));
            self.paragraphs.extend(focus.trace().map(outline));
            self.first_unproved();
        }
        // On the first line it needs no scrolling, however low the editor's hover is.
        if let Some(link) = self.link_to_the_rest() {
            self.paragraphs[0] += &format!(" · {link}");
        }
        self.paragraphs.join("\n\n")
    }

    fn link_to_the_rest(&self) -> Option<String> {
        let (view, focus) = (self.view, self.focus);
        let uri = view.workspace.uri(view.path).filter(|_| view.abilities.shows_goals)?;
        let text = match (focus.trace(), focus.property) {
            (Some(_), _) => "Show the trace",
            (None, Some(_)) => "Show the whole derivation",
            (None, None) => "Show the goals",
        };
        Some(command_link(text, SHOW_GOAL, &json!([uri, view.position(focus.name_range.start())])))
    }

    fn property(&mut self, property: &PropertyReport) {
        let rule = property.derivation.as_ref().and_then(|derivation| derivation.rule());
        let status = match (property.status, rule) {
            (PropertyStatus::Error, _) => {
                "not checked, since it or its machine has an **error**".to_owned()
            }
            (status @ (PropertyStatus::Proved | PropertyStatus::Conditional), Some(rule)) => {
                format!("**{}** by {rule}", status.name())
            }
            (status @ (PropertyStatus::Open | PropertyStatus::Pending), Some(rule)) => {
                format!("**{}** under the rule {rule}", status.name())
            }
            (status, _) => format!("**{}**", status.name()),
        };
        self.paragraphs.push(format!("Property **{}** is {status}", prose(&property.label)));
        if let Some(trace) = property.trace() {
            // No proof can succeed, so its premises would only mislead.
            self.paragraphs.push(outline(trace));
            self.paragraphs.extend(explain::fairness(property).as_deref().map(prose));
            return;
        }
        if let Some(last) = self.last_tries.property(&self.focus.component.model.name, property) {
            self.paragraphs.push(format!("(stale) At the last try it was {}.", last.status.name()));
        }
        if let Some(found) = &property.fix {
            self.paragraphs.push(format!("A quick-fix proves it: {}", prose(&found.fix.title)));
        }
        self.derivation(property);
        self.rests_on(property);
        let explored = explain::exploration(property).filter(|_| property.status.holds());
        let homogeneity = property.homogeneity.as_ref().map(ToString::to_string);
        self.paragraphs.extend(explored.into_iter().chain(homogeneity).map(|text| prose(&text)));
    }

    /// The rule, what it asks of the variant, and the first premise that is not proved.
    fn derivation(&mut self, property: &PropertyReport) {
        let Some(derivation) = &property.derivation else { return };
        let mut nodes = Vec::new();
        derivation.root().walk(&mut |node| nodes.push(node));
        let rule = derivation.rule().map(|rule| format!("{rule}: {}", rule.statement()));
        let mut lines = Vec::from_iter(rule);
        let mut variants: Vec<_> = nodes.iter().filter(|own| own.variant().is_some()).collect();
        variants.sort_by_key(|node| property.standing(node) == Standing::Proved);
        for node in variants.into_iter().take(MOST_VARIANTS) {
            let mark = mark(match property.standing(node) {
                Standing::Proved => ObligationStatus::Proved,
                Standing::Pending => ObligationStatus::Pending,
                Standing::Unproved => ObligationStatus::Open,
            });
            lines.push(format!("{mark} {}", node.conclusion));
            match node.lacks_variant() {
                true => lines.push("  0 stands in, since no variant is given".to_owned()),
                false => lines.extend(node.formula.iter().map(|formula| format!("  {formula}"))),
            }
        }
        self.paragraphs.extend((!lines.is_empty()).then(|| block(lines)));
        let Some(premise) = self.first_unproved() else { return };
        let has_it = |node: &&Node| {
            let mut own = node.premises.iter().filter_map(|&index| property.premise(index));
            node.standing == Standing::Unproved && own.any(|own| std::ptr::eq(own, premise))
        };
        let advice = nodes.into_iter().find(has_it).and_then(|node| node.advice.as_ref());
        let advice = advice.filter(|_| property.fix.is_none());
        self.paragraphs.extend(advice.map(|advice| prose(&format!("To prove it, {advice}."))));
    }

    fn rests_on(&mut self, property: &PropertyReport) {
        let mut grounds = Atlas::new(self.view, &self.focus.component.model).grounds(property);
        let is_unproved = |own: &Ground| own.kind == Kind::Unproved;
        let lead = match grounds.iter().any(is_unproved) {
            true => {
                grounds.retain(is_unproved);
                "It rests on what is not proved:"
            }
            false => "It rests on",
        };
        let name = |own: &Ground| match own.place.as_ref().filter(|_| self.view.abilities.reveals) {
            Some(place) => command_link(&own.name, REVEAL, &json!([place.location])),
            None => prose(&own.name),
        };
        let names: Vec<String> = grounds.iter().take(MOST_GROUNDS).map(name).collect();
        let more = match grounds.len() - names.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        if !names.is_empty() {
            self.paragraphs.push(format!("{lead} {}{more}.", names.join(", ")));
        }
    }

    /// Writes the worst obligation, unless all are proved: its verdict, its goal and what bears on it.
    fn first_unproved(&mut self) -> Option<&'a ObligationReport> {
        let unproved =
            self.focus.obligations.iter().filter(|own| own.status != ObligationStatus::Proved);
        let last_try = |own| self.last_tries.obligation(&self.focus.component.model.name, own);
        let is_untold = |own: &&&'a ObligationReport| {
            own.untried.is_some()
                || own.status == ObligationStatus::Pending && last_try(**own).is_none()
        };
        let obligation = *unproved.min_by_key(is_untold)?;
        let finding = |own: &ObligationReport| explain::finding(own).replace('`', "");
        let mut lines = vec![format!("{} {}", mark(obligation.status), finding(obligation))];
        lines.extend(last_try(obligation).map(|last| format!("  (stale) {}", finding(last))));
        let goal = &obligation.sequent.goal;
        if !explain::lacks_variant(obligation, goal) {
            let ranked = hypotheses::ranked(obligation);
            let nearest = ranked.all.iter().take(ranked.relevant.min(MOST_HYPOTHESES));
            lines.extend(nearest.map(|own| format!("    {}", term_text(&own.term))));
            lines.extend(
                (ranked.all.len() > MOST_HYPOTHESES.min(ranked.relevant))
                    .then(|| "    …".to_owned()),
            );
            lines.push(format!("  ⊢ {}", term_text(goal)));
        }
        self.paragraphs.push(block(lines));
        Some(obligation)
    }
}
