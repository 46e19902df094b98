//! Hover: what a name means, and how the proofs of a property, event or label stand.

use std::cmp::Reverse;

use eventb_database::term_text;
use eventb_engine::explain::{self, mark, shortened, some_of};
use eventb_engine::{ObligationReport, ObligationStatus, PropertyReport, PropertyStatus};
use eventb_ide::{code_block, escape_markdown};
use eventb_logic::Name;
use eventb_rules::{Node, Standing};
use eventb_syntax::TextSize;
use pulldown_cmark::{Event, Parser, TagEnd};
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::focus::{Focus, tally};
use super::summary::caveat;
use crate::lsp::stale::LastTries;
use crate::lsp::view::View;

/// Bounds that keep a hover readable on the largest machines.
const MOST_SEQUENTS: usize = 24;
const MOST_NODES: usize = 40;
const MOST_HYPOTHESES: usize = 12;
const MOST_CHARACTERS: usize = 400;
const MOST_LINES: usize = 60;

pub(in crate::lsp) fn hover(view: &View<'_>, offset: TextSize) -> Option<Hover> {
    let meaning = eventb_ide::hover(view.db(), view.path, offset);
    let focus = view.report().and_then(|report| Focus::at(report, offset));
    let focus = focus.filter(|focus| is_asked_about(view, focus, offset));
    let proofs = focus
        .as_ref()
        .zip(view.document)
        .map(|(focus, document)| Writer::new(focus, &document.last_tries).write(focus));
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
    escape_markdown(&shortened(words.join(" ").replace('`', ""), 2 * MOST_CHARACTERS))
}

/// Formulas go in blocks, where no character needs escaping.
fn block<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> String {
    let mut lines = lines.into_iter().map(|line| shortened(line.as_ref().into(), MOST_CHARACTERS));
    let mut shown: Vec<String> = lines.by_ref().take(MOST_LINES).collect();
    shown.extend(lines.next().map(|_| "…".to_owned()));
    code_block(&shown.join("\n"))
}

struct Writer<'a> {
    component: &'a Name,
    last_tries: &'a LastTries,
    /// The obligations whose sequents there is room for.
    shown: FxHashSet<&'a Name>,
    paragraphs: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(focus: &Focus<'a>, last_tries: &'a LastTries) -> Writer<'a> {
        let shown = focus.obligations.iter().take(MOST_SEQUENTS).map(|own| &own.name).collect();
        Writer { component: &focus.component.model.name, last_tries, shown, paragraphs: Vec::new() }
    }

    fn write(mut self, focus: &Focus<'_>) -> String {
        if let Some(property) = focus.property {
            self.property(property);
        } else {
            let counts = tally(focus.obligations.iter().copied()) + caveat(focus.component);
            self.paragraphs.push(format!("**Obligations of {}**: {counts}", prose(&focus.title)));
            self.obligations(focus.obligations.clone());
        }
        self.paragraphs.join("\n\n")
    }

    fn property(&mut self, property: &PropertyReport) {
        let rule = property.derivation.as_ref().and_then(|derivation| derivation.rule());
        let rule = match (property.status, rule) {
            (PropertyStatus::Proved | PropertyStatus::Conditional, Some(rule)) => {
                format!(" by {rule}")
            }
            (PropertyStatus::Open | PropertyStatus::Pending, Some(rule)) => {
                format!(" under the rule {rule}")
            }
            _ => String::new(),
        };
        let status = match property.status {
            PropertyStatus::Error => {
                "not checked, since it or its machine has an **error**".to_owned()
            }
            status => format!("**{}**{rule}", status.name()),
        };
        self.paragraphs.push(format!("Property **{}** is {status}", prose(&property.label)));
        if let Some(grounds) = &property.rests_on {
            self.paragraphs.push(prose(&format!("It rests on {grounds}.")));
        }
        if property.status == PropertyStatus::Conditional {
            self.paragraphs.push(format!(
                "It rests on what is not proved: {}",
                prose(&some_of(&property.missing))
            ));
        }
        if let Some(found) = &property.fix {
            self.paragraphs.push(format!("A quick-fix proves it: {}", prose(&found.fix.title)));
        }
        if let Some(best) = &property.near_miss {
            self.paragraphs.push(format!("No clauses were found that prove it; {}", prose(best)));
        }
        self.findings(property);
        if let Some(last) = self.last_tries.property(self.component, property) {
            self.paragraphs.push(format!("(stale) At the last try it was {}.", last.status.name()));
            self.findings(last);
        }
        let mut nodes = Vec::new();
        property.derivation.iter().for_each(|own| own.root().walk(&mut |node| nodes.push(node)));
        nodes.iter().take(MOST_NODES).for_each(|node| self.node(property, node));
        if nodes.len() > MOST_NODES {
            self.paragraphs.push(format!("… and {} more steps", nodes.len() - MOST_NODES));
        }
    }

    fn findings(&mut self, property: &PropertyReport) {
        let homogeneity = property.homogeneity.as_ref().map(ToString::to_string);
        for text in explain::exploration(property).into_iter().chain(homogeneity) {
            let is_story = text.trim_end().contains('\n');
            self.paragraphs.push(if is_story { block(text.lines()) } else { prose(&text) });
        }
    }

    fn node(&mut self, property: &PropertyReport, node: &Node) {
        let standing = property.standing(node);
        let mark = mark(match standing {
            Standing::Proved => ObligationStatus::Proved,
            Standing::Pending => ObligationStatus::Pending,
            Standing::Unproved => ObligationStatus::Open,
        });
        let reason = match (&node.lemma, node.rule) {
            (Some(lemma), _) => format!("   by the lemma {lemma}"),
            (None, Some(rule)) => format!("   by {rule}"),
            (None, None) => String::new(),
        };
        let formula = node.formula.iter().map(|formula| format!("  {formula}"));
        self.paragraphs.push(block(
            [format!("{mark} {}{reason}", node.conclusion)].into_iter().chain(formula),
        ));
        let is_helpful =
            node.standing == Standing::Unproved && property.status != PropertyStatus::Refuted;
        self.paragraphs
            .extend(node.advice.iter().filter(|_| is_helpful).map(|advice| prose(advice)));
        self.obligations(
            node.premises.iter().filter_map(|&index| property.premise(index)).collect(),
        );
    }

    fn obligations(&mut self, mut all: Vec<&ObligationReport>) {
        all.sort_by_key(|own| Reverse(super::focus::badness(own.status)));
        let (shown, others): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|own| self.shown.contains(&own.name));
        for obligation in shown {
            let lines = self.sequent(obligation);
            self.paragraphs.push(block(lines));
        }
        if !others.is_empty() {
            self.paragraphs.push(format!("Not shown: {}", tally(others.into_iter())));
        }
    }

    /// Its status, the hypotheses of its own and those that its proof used, and its goal.
    fn sequent(&self, obligation: &ObligationReport) -> Vec<String> {
        let finding = |own: &ObligationReport| explain::finding(own).replace('`', "");
        let mut lines = vec![format!("{} {}", mark(obligation.status), finding(obligation))];
        let last = self.last_tries.obligation(self.component, obligation);
        lines.extend(last.map(|last| format!("  (stale) {}", finding(last))));
        let used = obligation.used().unwrap_or_default();
        let mut hypotheses =
            obligation.sequent.hypotheses.to_vec().into_iter().enumerate().collect::<Vec<_>>();
        hypotheses.retain(|(index, own)| own.role.is_local() || used.contains(index));
        let skipped = hypotheses.len().saturating_sub(MOST_HYPOTHESES);
        lines.extend((skipped > 0).then(|| format!("    … {skipped} more")));
        lines.extend(
            hypotheses[skipped..].iter().map(|(_, own)| format!("    {}", term_text(&own.term))),
        );
        lines.push(format!("  ⊢ {}", term_text(&obligation.sequent.goal)));
        lines
    }
}
