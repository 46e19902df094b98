//! Rewrites the clauses of a property, touching only those that change.

use eventb_database::{citation_text, helpful_text};
use eventb_logic::{Clauses, Fairness, Name, Term, Var};
use eventb_syntax::items::ClauseKind;
use eventb_syntax::{TextEdit, TextRange};

use super::spelling::{layout_of, source_text};
use crate::assess::Located;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    By,
    Using,
    Invariant,
    Via,
    Variant,
    Helpful,
}

impl Kind {
    /// `None` for `fair`, which is part of the claim, and for `search with`, which no proof reads.
    fn of(clause: &ClauseKind) -> Option<Kind> {
        Some(match clause {
            ClauseKind::By(_) => Kind::By,
            ClauseKind::Using(_) => Kind::Using,
            ClauseKind::Invariant(_) => Kind::Invariant,
            ClauseKind::Via(_) => Kind::Via,
            ClauseKind::Variant(_) => Kind::Variant,
            ClauseKind::Helpful { .. } => Kind::Helpful,
            ClauseKind::Fair(..) | ClauseKind::SearchWith(_) => return None,
        })
    }
}

pub(super) fn fairness_text(fair: &Fairness, respellings: &[(Name, Var)]) -> String {
    format!("{} {}", fair.strength.keyword(), group_text(fair, respellings))
}

pub(super) fn group_text(fair: &Fairness, respellings: &[(Name, Var)]) -> String {
    eventb_database::group_text(&fair.group, &|term| source_text(term, respellings))
}

fn lines(clauses: &Clauses, respellings: &[(Name, Var)]) -> Vec<(Kind, String)> {
    let show = |term: &Term| source_text(term, respellings);
    let mut lines =
        Vec::from_iter(clauses.by.as_ref().map(|rule| (Kind::By, format!("by {rule}"))));
    if !clauses.using.is_empty() {
        let labels: Vec<_> = clauses.using.iter().map(citation_text).collect();
        lines.push((Kind::Using, format!("using {}", labels.join(" "))));
    }
    lines.extend(
        clauses
            .invariants
            .iter()
            .map(|term| (Kind::Invariant, format!("invariant {}", show(term)))),
    );
    lines.extend(clauses.via.iter().map(|term| (Kind::Via, format!("via {}", show(term)))));
    if !clauses.variant.is_empty() {
        let terms: Vec<String> = clauses.variant.iter().map(show).collect();
        lines.push((Kind::Variant, format!("variant {}", terms.join(", "))));
    }
    lines.extend(clauses.helpful.iter().map(|own| (Kind::Helpful, helpful_text(own, &show))));
    lines
}

/// The text of each clause.
pub(super) fn texts(clauses: &Clauses) -> Vec<String> {
    lines(clauses, &[]).into_iter().map(|line| line.1).collect()
}

pub(super) struct Rewrite {
    pub(super) edits: Vec<TextEdit>,
    /// The clauses that the edits write.
    pub(super) written: Vec<String>,
    /// Whether a clause is replaced or removed.
    pub(super) replaces: bool,
}

/// Gives the property at `index` exactly these clauses, beside its `fair` ones.
pub(super) fn rewrite(at: Located<'_>, index: usize, clauses: &Clauses) -> Option<Rewrite> {
    let (item, spans) =
        (at.written.items.properties.get(index)?, &at.written.spans.properties[index]);
    let checked = &at.model.properties[index].checked;
    let layout = layout_of(at.source);
    let mut old = lines(&checked.property.as_ref()?.clauses, &checked.respellings);
    let mut new = lines(clauses, &checked.respellings);
    // Each clause in the text, unless it stays. Several `using` clauses stay or go together.
    let mut stale: Vec<(Kind, TextRange)> = Vec::new();
    let using_stays = old.iter().any(|line| line.0 == Kind::Using && new.contains(line));
    new.retain(|line| line.0 != Kind::Using || !using_stays);
    for clause in &item.clauses {
        let Some(kind) = Kind::of(&clause.kind).filter(|&kind| kind != Kind::Using || !using_stays)
        else {
            continue;
        };
        let line = old.iter().position(|line| line.0 == kind).map(|position| old.remove(position));
        match new.iter().position(|wanted| Some(wanted) == line.as_ref()) {
            Some(position) => drop(new.remove(position)),
            None => stale.push((kind, spans.of(clause.id))),
        }
    }
    new.iter_mut().for_each(|line| line.1 = layout.style.formula(&line.1));
    let written = new.iter().map(|line| line.1.clone()).collect();
    let mut edits: Vec<TextEdit> = (stale.iter())
        .map(|&(kind, range)| match new.iter().position(|line| line.0 == kind) {
            Some(position) => layout.replace(range, &new.remove(position).1),
            None => layout.remove(range),
        })
        .collect();
    if !new.is_empty() {
        edits.push(append(at, index, &new.into_iter().map(|line| line.1).collect::<Vec<_>>()));
    }
    Some(Rewrite { edits, written, replaces: !stale.is_empty() })
}

/// Adds clauses to a property, each on its own line.
pub(super) fn append(at: Located<'_>, index: usize, lines: &[String]) -> TextEdit {
    let (layout, spans) = (layout_of(at.source), &at.written.spans.properties[index]);
    let mut starts =
        at.written.items.properties[index].clauses.iter().map(|clause| spans.of(clause.id).start());
    let indentation = match starts.find(|&start| layout.starts_line(start)) {
        Some(start) => layout.indentation(start).to_owned(),
        None => layout.deeper(spans.range.start()),
    };
    layout.insert_after(spans.range.end(), &indentation, lines)
}
