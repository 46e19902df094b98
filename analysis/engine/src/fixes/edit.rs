//! A change that a search found, free of offsets, so that it outlasts edits to the layout.

use std::sync::Arc;

use eventb_logic::{Clauses, Name, Property, Term, fresh_name};
use eventb_syntax::{Fix, Layout, TextEdit, Unit};

use super::clauses::rewrite;
use super::lemmas;
use super::spelling::{layout_of, source_text};
use crate::assess::Located;
use crate::explain::shortened;

pub(crate) enum Edit {
    Clauses {
        property: Name,
        clauses: Clauses,
        /// New properties that the clauses cite.
        lemmas: Vec<Arc<Property>>,
    },
    /// In place of the machine's variants.
    Variants(Vec<Term>),
    /// To go after the invariant with this label.
    Invariants { beside: Name, terms: Vec<Term> },
}

/// Menus have little room, and a table of ranks is long.
pub(super) fn quoted(lines: &[String]) -> String {
    const MOST: usize = 70;
    let shorten = |line: &String| format!("`{}`", shortened(line.clone(), MOST));
    lines.iter().map(shorten).collect::<Vec<_>>().join(", ")
}

impl Edit {
    pub(super) fn clauses(of: &Property, clauses: Clauses, lemmas: Vec<Arc<Property>>) -> Edit {
        Edit::Clauses { property: of.label.clone(), clauses, lemmas }
    }

    /// The edit to a component's text as it is now.
    pub(crate) fn at(&self, at: Located<'_>) -> Option<Fix> {
        match self {
            Edit::Clauses { property, clauses, lemmas } => {
                let index = at.model.properties.iter().position(|own| own.label == *property)?;
                if !lemmas.is_empty() {
                    return with_lemmas(at, index, clauses, lemmas);
                }
                let rewrite = rewrite(at, index, clauses)?;
                let title = match (rewrite.written.is_empty(), rewrite.replaces) {
                    (true, _) => {
                        format!("Remove the clauses that hinder the proof of `{property}`")
                    }
                    (_, true) => format!("Replace with {}", quoted(&rewrite.written)),
                    (_, false) => format!("Insert {}", quoted(&rewrite.written)),
                };
                (!rewrite.edits.is_empty()).then_some(Fix { title, edits: rewrite.edits })
            }
            Edit::Variants(terms) => variants(at, terms),
            Edit::Invariants { beside, terms } => invariants(at, beside, terms),
        }
    }
}

fn with_lemmas(
    at: Located<'_>,
    index: usize,
    clauses: &Clauses,
    lemmas: &[Arc<Property>],
) -> Option<Fix> {
    let stated = lemmas::state(at, index, lemmas, clauses)?;
    let rewrite = rewrite(at, index, &stated.clauses)?;
    let labels = Vec::from_iter(stated.labels.iter().map(Name::to_string));
    let noun = if labels.len() > 1 { "lemmas" } else { "lemma" };
    let title = format!("Insert the {noun} {}, and {}", quoted(&labels), quoted(&rewrite.written));
    Some(Fix { title, edits: [stated.edit].into_iter().chain(rewrite.edits).collect() })
}

fn variants(at: Located<'_>, terms: &[Term]) -> Option<Fix> {
    let layout = layout_of(at.source);
    let mut texts: Vec<String> =
        terms.iter().map(|term| layout.style.formula(&source_text(term, &[]))).collect();
    let title = format!("Give the machine the variant {}", quoted(&texts));
    let written = &at.written.items.header.variants;
    let edits = match (&written[..], &texts[..]) {
        ([old], [new]) => vec![layout.replace(at.written.range(Unit::Header, old.formula.id), new)],
        _ => {
            if texts.len() > 1 {
                (1..).zip(&mut texts).for_each(|(number, text)| {
                    text.insert_str(0, &(layout.style.label(&format!("vrn{number}")) + " "))
                });
            }
            replace_variants(at, &layout, texts)?
        }
    };
    Some(Fix { title, edits })
}

fn replace_variants(
    at: Located<'_>,
    layout: &Layout<'_>,
    texts: Vec<String>,
) -> Option<Vec<TextEdit>> {
    let header = &at.written.items.header;
    if header.variants.is_empty() {
        let last = at.written.range(Unit::Header, header.predicates.last()?.id);
        let own = layout.indentation(at.written.spans.header.range.start());
        let nested = layout.indentation(last.start()).strip_prefix(own).unwrap_or_default();
        let lines = texts.iter().map(|text| format!("{nested}{text}"));
        let lines: Vec<String> =
            [layout.style.keyword("variant")].into_iter().chain(lines).collect();
        return Some(vec![layout.insert_after(last.end(), own, &lines)]);
    }
    let first = at.written.range(Unit::Header, header.variants.first()?.id);
    let all = first.cover(at.written.range(Unit::Header, header.variants.last()?.id));
    let between = format!("{}{}", layout.style.line_end, layout.indentation(first.start()));
    Some(vec![layout.replace(all, &texts.join(&between))])
}

fn invariants(at: Located<'_>, beside: &Name, terms: &[Term]) -> Option<Fix> {
    let (layout, all) = (layout_of(at.source), &at.model.header.predicates);
    let strengthened =
        at.written.range(Unit::Header, all.iter().find(|own| own.label == *beside)?.node);
    // After all the others, so that every variable has its type.
    let last = at.written.range(Unit::Header, all.last()?.node);
    let mut labels: Vec<Name> = all.iter().map(|own| own.label.clone()).collect();
    let texts: Vec<String> =
        terms.iter().map(|term| layout.style.formula(&source_text(term, &[]))).collect();
    let labelled = |text: &String| {
        let label =
            fresh_name(&format!("{beside}_helper"), |label| labels.iter().any(|own| own == label));
        labels.push(label.clone());
        format!("{} {text}", layout.style.label(&label))
    };
    let lines: Vec<String> = texts.iter().map(labelled).collect();
    let edit = layout.insert_after(last.end(), layout.indentation(strengthened.start()), &lines);
    Some(Fix {
        title: format!("Strengthen `{beside}` with the invariant {}", quoted(&texts)),
        edits: vec![edit],
    })
}
