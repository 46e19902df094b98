//! What a name, an operator or a keyword means.

use std::path::Path;

use eventb_database::Database;
use eventb_rules::Rule;
use eventb_syntax::items::{self, ComponentKind, Convergence, NodeId};
use eventb_syntax::{
    Style, SyntaxKind as K, SyntaxNode, SyntaxToken, TextRange, TextSize, Unit, comments, tree,
};

use crate::markdown::{code_block, escape_markdown};
use crate::occurrence::{Occurrence, Role};
use crate::resolve::{Declaration, declarations, kind_of};
use crate::source::Source;
use crate::spelling::spell;
use crate::{Access, Hover, Kind, keywords};

pub fn hover(db: &Database, path: &Path, offset: TextSize) -> Option<Hover> {
    let root = db.parse(path)?.syntax();
    let touching =
        tree::token_at(&root, offset).into_iter().chain(tree::tokens_before(&root, offset));
    touching.take(2).filter(|token| token.text_range().contains_inclusive(offset)).find_map(
        |token| {
            let named = matches!(token.kind(), K::Ident | K::Label).then(|| {
                // A citation is one token, with two names in it.
                let within = offset.min(token.text_range().end() - TextSize::new(1));
                let source = Source::at(db, path, token.text_range().start())?;
                let occurrence = source.occurrence_at(within)?;
                token.text_range().contains_range(occurrence.range).then_some(())?;
                Some((occurrence.range, name(&source, &occurrence)?))
            });
            let (range, paragraphs) =
                named.flatten().or_else(|| Some((token.text_range(), sign(&token)?)))?;
            Some(Hover { range, markdown: paragraphs.join("\n\n") })
        },
    )
}

fn sign(token: &SyntaxToken) -> Option<Vec<String>> {
    if token.kind() == K::Keyword
        && token.parent().is_some_and(|it| matches!(it.kind(), K::Step | K::Hint))
    {
        let mut steps =
            eventb_syntax::hints::STEPS.into_iter().chain([eventb_syntax::hints::LEMMA]);
        let first = token.parent()?.first_token()?;
        return Some(vec![escape_markdown(
            steps.find(|it| it.0.eq_ignore_ascii_case(first.text()))?.1,
        )]);
    }
    if matches!(token.kind(), K::Keyword | K::Judgement) {
        return Some(vec![escape_markdown(keywords::meaning_at(token)?)]);
    }
    if let Some(meaning) = keywords::temporal_meaning(token) {
        return Some(vec![escape_markdown(meaning)]);
    }
    let operator = token.kind().operator()?;
    let mut spellings = vec![operator.unicode];
    spellings.extend(operator.ascii);
    if !spellings.contains(&token.text()) && token.text().is_ascii() {
        spellings.push(token.text());
    }
    let title = format!("**{}**: `{}`", operator.name, spellings.join("` or `"));
    Some(vec![title, escape_markdown(operator.meaning)])
}

fn name(source: &Source<'_>, occurrence: &Occurrence) -> Option<Vec<String>> {
    if occurrence.role == Role::Rule {
        let rule = Rule::named(&occurrence.name)?;
        return Some(vec![format!("rule `{rule}`"), escape_markdown(rule.statement())]);
    }
    let Some(declaration) = declarations(source, occurrence).into_iter().next() else {
        let is_conditional = kind_of(source, occurrence) == Some(Kind::Operator);
        return is_conditional.then(|| vec![escape_markdown(keywords::CONDITIONAL_MEANING)]);
    };
    let is_elsewhere = occurrence.access() != Access::Declaration;
    let written = declaration.source.written;
    let mut paragraphs = Vec::new();
    if let Some(ty) = declaration.ty().filter(|_| declaration.kind != Kind::Set) {
        let prime = if occurrence.is_primed { "'" } else { "" };
        let name = spell(declaration.kind, &declaration.name);
        let typing = format!("{name}{prime} ∈ {ty}");
        paragraphs.push(code_block(&Style::of(source.written.parse).formula(&typing)));
    }
    paragraphs.push(escape_markdown(&description(source, occurrence, &declaration)));
    paragraphs.extend(comment(&declaration));
    match declaration.kind {
        Kind::Event => paragraphs.extend(event_body(&declaration, is_elsewhere)),
        kind if kind.is_of_theory() && is_elsewhere => {
            paragraphs.extend(definition(&declaration).map(|node| code_block(&node.to_string())));
        }
        Kind::Property if is_elsewhere => {
            paragraphs.push(code_block(written.text(written.spans_of(declaration.unit).range)));
        }
        _ => {}
    }
    Some(paragraphs)
}

fn description(source: &Source<'_>, at: &Occurrence, declaration: &Declaration<'_>) -> String {
    let (noun, name) = (declaration.kind.noun(), &declaration.name);
    let (owner, written) = (&declaration.source.model.name, declaration.source.written);
    let event = written.event(declaration.unit);
    match (declaration.kind, event) {
        (Kind::Bound, _) => noun.to_owned(),
        (kind, _) if kind.is_component() => format!("{noun} {name}"),
        (Kind::Variable, _) => {
            let after = if at.is_primed { "next value of a " } else { "" };
            let origin =
                std::iter::successors(Some(declaration.clone()), |it| it.continued().pop());
            let origin = origin.skip(1).last().map(|first| first.source.model.name.clone());
            let origin = origin.map(|first| format!(", first declared in {first}"));
            let is_dropped = source.machine().is_some_and(|machine| machine.model.name != *owner);
            let dropped = if is_dropped { "; this machine does not keep it" } else { "" };
            format!("{after}{noun} of {owner}{}{dropped}", origin.unwrap_or_default())
        }
        (Kind::Set, _) if written.header().kind == ComponentKind::Theory => {
            format!("type parameter {name} of {owner}")
        }
        (Kind::Constant, _) => format!("{noun} of {owner}"),
        (Kind::Parameter, Some(event)) => format!("{noun} of {} in {owner}", event.name.text),
        (Kind::Event, Some(event)) => {
            let status = match event.convergence {
                Convergence::Ordinary => "",
                Convergence::Convergent => "convergent ",
                Convergence::Anticipated => "anticipated ",
            };
            format!("{status}{noun} {name} of {owner}")
        }
        (Kind::Label, _) => format!("{} {name} of {owner}", element_noun(declaration)),
        _ => format!("{noun} {name} of {owner}"),
    }
}

/// The datatype or operator that declares a name.
fn definition(of: &Declaration<'_>) -> Option<SyntaxNode> {
    let name = tree::token_at(&of.source.written.parse.syntax(), of.range().start())?;
    name.parent_ancestors().find(|node| node.kind() == K::Definition)
}

fn element_noun(label: &Declaration<'_>) -> &'static str {
    let first = tree::token_at(&label.source.written.parse.syntax(), label.range().start());
    let element = first.and_then(|token| token.parent());
    if element.iter().flat_map(tree::own_keywords).next().is_some() {
        return "theorem";
    }
    match element.and_then(|element| keywords::opener(&element.parent()?)) {
        Some("axioms") => "axiom",
        Some("invariants") => "invariant",
        Some("variant") => "variant",
        Some("where") => "guard",
        Some("then") => "action",
        _ => "theorem",
    }
}

/// A kept variable or parameter that has no comment shows the abstract one's.
fn comment(declaration: &Declaration<'_>) -> Option<String> {
    let lines = comments::about(declaration.source.written.parse, commented(declaration));
    if lines.is_empty() {
        return declaration.continued().iter().find_map(comment);
    }
    Some(lines.iter().map(|line| escape_markdown(line)).collect::<Vec<_>>().join("  \n"))
}

/// The text that a comment on the declaration stands above or after.
fn commented(declaration: &Declaration<'_>) -> TextRange {
    let (written, name) = (declaration.source.written, declaration.range());
    let spans = written.spans_of(declaration.unit);
    let with_links = |links: &[items::Word]| {
        let end = links.iter().map(|link| spans.of(link.id).end()).fold(name.end(), Ord::max);
        let is_one_line = !written.text(TextRange::new(name.end(), end)).contains(tree::LINE_ENDS);
        TextRange::new(spans.range.start(), if is_one_line { end } else { name.end() })
    };
    match (declaration.kind, declaration.unit) {
        (kind, _) if kind.is_of_theory() => {
            let around = tree::token_at(&written.parse.syntax(), name.start());
            let mut around = around.iter().flat_map(SyntaxToken::parent_ancestors);
            let part = around.find(|node| matches!(node.kind(), K::Clause | K::Definition));
            // A comment after its first line is about all of it.
            part.map_or(name, |part| {
                let clauses = part.children().filter(|node| node.kind() == K::Clause);
                let mut starts = clauses.map(|clause| clause.text_range().start());
                let below = starts.find(|&at| tree::starts_line(written.parse.text(), at));
                let before = below.and_then(|at| {
                    tree::tokens_before(&written.parse.syntax(), at)
                        .find(|it| !it.kind().is_trivia())
                });
                let end = before.map_or(part.text_range(), |token| token.text_range()).end();
                TextRange::new(part.text_range().start(), end)
            })
        }
        (kind, _) if kind.is_component() => {
            with_links(&[&written.header().parents[..], &written.header().sees].concat())
        }
        (Kind::Event, unit) => with_links(written.event(unit).map_or(&[], |event| &event.refines)),
        (Kind::Property, Unit::Property(index)) => (written.items.properties.get(index))
            .map_or(name, |property| name.cover(spans.of(property.formula.id))),
        (Kind::Label, _) => tree::token_at(&written.parse.syntax(), name.start())
            .and_then(|token| token.parent())
            .map_or(name, |element| element.text_range()),
        _ => name,
    }
}

/// What an event inherits, after which, away from the event itself, comes what it adds.
fn event_body(event: &Declaration<'_>, with_own: bool) -> Vec<String> {
    let chain = event.source.extension_chain(event.unit).skip(usize::from(!with_own));
    let mut sections = [("any", Vec::new()), ("where", Vec::new()), ("then", Vec::new())];
    let mut owners = Vec::new();
    for (source, unit) in chain.collect::<Vec<_>>().into_iter().rev() {
        let Some(item) = source.written.event(unit) else { continue };
        let text = |node: NodeId| source.written.text(source.written.spans_of(unit).of(node));
        sections[0].1.extend(item.parameters.iter().map(|word| text(word.id)));
        sections[1].1.extend(item.guards.iter().map(|guard| text(guard.id)));
        sections[2].1.extend(item.actions.iter().map(|action| text(action.id)));
        owners.push(format!("{} in {}", item.name.text, source.model.name));
    }
    let filled = sections.iter().filter(|(_, parts)| !parts.is_empty());
    let blocks: Vec<String> = filled
        .map(|(keyword, parts)| {
            let gap = if *keyword == "any" { " " } else { "\n  " };
            format!("{keyword}{gap}{}", parts.join(gap))
        })
        .collect();
    let heading = format!("Inherited from {}:", escape_markdown(&owners.join(", ")));
    let paragraphs = [heading, code_block(&blocks.join("\n"))].into_iter();
    paragraphs.skip(usize::from(with_own)).filter(|_| !blocks.is_empty()).collect()
}
