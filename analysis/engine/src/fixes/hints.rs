//! The steps that suit a sequent, and the edit that adds one to a hint.

use std::path::PathBuf;

use eventb_database::{ComponentModel, Owed, hypothesis_text, term_text};
use eventb_logic::{Binder, Name, Op, Sequent, Term, Type, fresh_name};
use eventb_syntax::{
    Layout, Parse, SyntaxKind as K, SyntaxNode, TextEdit, TextRange, TextSize, Written,
    apply_edits, parse, spell_label, spell_primed, spell_title, tree,
};
use serde::Serialize;

use crate::{LeafReport, ObligationReport, Project};

/// Hypotheses of which an instance or a witness is offered.
const MOST_HYPOTHESES: usize = 6;

/// A step, or the start of one.
#[derive(Serialize)]
pub struct Offer {
    pub step: String,
    /// What the user has to add.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needs: Option<String>,
}

/// The steps that fit a sequent of `owner`. Of its hypotheses, only the `likely` ones get any.
pub fn offers(owner: &ComponentModel, sequent: &Sequent, likely: &[usize]) -> Vec<Offer> {
    let all = sequent.hypotheses.to_vec();
    let new_names = |names: Vec<Name>| {
        let mut chosen: Vec<Name> = Vec::new();
        for name in names {
            chosen.push(fresh_name(name.trim_end_matches('\''), |name| {
                let mut formulas = all.iter().map(|known| &known.term).chain([&sequent.goal]);
                owner.header.symbols.contains_key(name)
                    || chosen.iter().any(|other| other == name)
                    || formulas.any(|formula| formula.mentions(name))
            }));
        }
        listed(&chosen)
    };
    let whole = |step: String| Offer { step, needs: None };
    let start = |step: &str, needs: &str| Offer { step: step.into(), needs: Some(needs.into()) };
    let values = |names: Vec<Name>| format!("values for {}", listed(&names));
    let goal = &sequent.goal;
    let mut offers = Vec::from_iter(match (quantifier(goal), goal.as_op()) {
        (Some((Binder::ForAll, names)), _) => Some(whole(format!("fix {}", new_names(names)))),
        (Some((_, names)), _) => Some(start("witness", &values(names))),
        (_, Some((Op::SubsetEq, _))) => Some(whole(format!("fix {}", new_names(vec!["x".into()])))),
        (_, Some((Op::Implies, _))) => Some(whole("assume".into())),
        (_, Some((Op::And | Op::Equiv, _))) => Some(whole("split".into())),
        (_, Some((Op::Eq, [a, _]))) => a.ty().element().map(|_| whole("split".into())),
        _ => None,
    });
    offers.extend([start("have", "a fact to prove first"), start("case", "a predicate")]);
    if goal.free_vars().iter().any(|var| matches!(var.ty, Type::Int | Type::Set(_) | Type::Data(_)))
    {
        offers.push(start("induct", "the name that gets smaller"));
    }
    let of_hypothesis = |&index: &usize| {
        let (binder, names) = quantifier(&all[index].term)?;
        let label = hypothesis_text(&sequent.hypotheses, index)?;
        Some(match binder {
            Binder::ForAll => start(&format!("use {label} with"), &values(names)),
            _ => whole(format!("obtain {} from {label}", new_names(names))),
        })
    };
    offers.extend(likely.iter().filter_map(of_hypothesis).take(MOST_HYPOTHESES));
    offers
        .extend([start("only", "the labels to keep"), start("reviewed", "why, in double quotes")]);
    offers
}

fn quantifier(formula: &Term) -> Option<(Binder, Vec<Name>)> {
    let binding = formula.as_binding()?;
    Some((binding.binder, binding.vars.iter().map(|var| var.name.clone()).collect()))
}

fn listed(names: &[Name]) -> String {
    names.iter().map(|name| spell_primed(name)).collect::<Vec<_>>().join(", ")
}

/// Where only a longer try found a proof, the step that keeps the hypotheses which it used.
pub fn shortcut(report: &ObligationReport) -> Option<String> {
    let used = report.is_retry.then(|| report.used())??;
    let hypotheses = &report.sequent.hypotheses;
    let all = hypotheses.to_vec();
    let labelled = used.iter().filter(|&&at| all.get(at).is_some_and(|known| known.fact.is_some()));
    let labels: Vec<String> =
        labelled.map(|&at| hypothesis_text(hypotheses, at)).collect::<Option<_>>()?;
    let drops_some = labels.len() < all.iter().filter(|known| known.fact.is_some()).count();
    let list = if labels.is_empty() { "∅".to_owned() } else { labels.join(", ") };
    drops_some.then(|| format!("only {list}"))
}

/// The file, which may not exist yet, and the edit that takes `step` on a leaf of an obligation's
/// hint, or else on the obligation itself. The error says why there is none.
pub fn add_step(
    project: &Project,
    owner: &ComponentModel,
    report: &ObligationReport,
    leaf: Option<&LeafReport>,
    step: &str,
) -> Result<(PathBuf, TextEdit), String> {
    let owner = owner.hinted().map_or(owner.subject(), |target| target);
    let is_text = |path: &&PathBuf| project.source(path).is_some_and(|own| own.is_text());
    let blocks = || owner.hints.all().iter().filter(|hint| is_text(&&hint.path));
    let is_ours = owner.path.extension().is_some_and(|ending| ending == "eventb");
    let path = match (leaf, blocks().next_back()) {
        (Some(leaf), _) => Some(&leaf.path).filter(is_text).cloned(),
        (None, Some(last)) => Some(last.path.clone()),
        (None, None) if is_ours => Some(owner.path.clone()),
        (None, None) => Some(owner.path.with_extension("hints.eventb"))
            .filter(|_| project.archive_of(&owner.path).is_none()),
    };
    let path =
        path.ok_or("hints cannot be written in a Rodin file or an archive; import it first")?;
    let before = project.source(&path).map_or_else(|| parse(""), |own| own.parse.clone());
    let layout = Layout::of(&before);
    let step = layout.style.formula(step.trim());
    let edit = match leaf {
        Some(leaf) => on_leaf(&before, leaf, &step),
        None if owner.hints.is_named(&report.name) => {
            return Err(format!("`{}` has a hint; mend that first", report.name));
        }
        None => {
            let block = blocks().next_back().and_then(|last| Written::nth(&before, last.block));
            Some(new_hint(&layout, &before, block, (&owner.name, &report.name), &step))
        }
    };
    let edit = edit.ok_or("the hint has changed")?;
    let after = parse(&apply_edits(before.text(), std::slice::from_ref(&edit)));
    let is_new = |error: &&eventb_syntax::SyntaxError| {
        before.errors().iter().all(|old| old.message != error.message)
    };
    match after.errors().iter().find(is_new) {
        Some(error) => Err(error.message.clone()),
        None => Ok((path, edit)),
    }
}

/// After the last hint of a block, or else in a new block at the end of the file.
fn new_hint(
    layout: &Layout<'_>,
    file: &Parse,
    block: Option<Written<'_>>,
    (component, name): (&str, &str),
    step: &str,
) -> TextEdit {
    let (indent, line_end) = (layout.style.step, layout.style.line_end);
    let lines = [format!("@{}", spell_label(name)), format!("{indent}{step}")];
    if let Some(last) = block.and_then(|block| block.spans.hints.last()) {
        return layout.insert_after(
            last.range.end(),
            layout.indentation(last.range.start()),
            &lines,
        );
    }
    let text = file.text();
    let gap = line_end.repeat(
        usize::from(!text.is_empty())
            + usize::from(!text.is_empty() && !text.ends_with(tree::LINE_ENDS)),
    );
    let body: String = lines.iter().map(|line| format!("{indent}{line}{line_end}")).collect();
    let heading = format!("hints of {}", spell_title(component));
    TextEdit::insert(TextSize::of(text), format!("{gap}{heading}{line_end}{body}end{line_end}"))
}

fn on_leaf(file: &Parse, leaf: &LeafReport, step: &str) -> Option<TextEdit> {
    let (layout, place) = (Layout::of(file), leaf.report.range);
    let first = tree::token_at(&file.syntax(), place.start())?;
    let is_part = |node: &SyntaxNode| matches!(node.kind(), K::Step | K::Hint);
    let node = first.parent_ancestors().find(is_part)?;
    let (start, end) = (node.text_range().start(), node.text_range().end());
    let (own, inner) = (layout.indentation(start), layout.deeper(start));
    let proof = |steps: &[&str]| {
        let lines: String = steps.iter().map(|step| layout.new_line(&inner) + step).collect();
        format!("proof{lines}{}end", layout.new_line(own))
    };
    let opener = tree::own_keywords(&node).find(|word| word.text().eq_ignore_ascii_case("proof"));
    Some(match leaf.owed {
        _ if leaf.reviewed.is_some() => layout.prepend(node.text_range(), step),
        Owed::Before => {
            let goal = layout.style.formula(&term_text(&leaf.report.sequent.goal));
            layout.prepend(node.text_range(), &format!("have {goal} {}", proof(&[step])))
        }
        Owed::Within => match opener {
            Some(word) => layout.append(word.text_range().end(), &inner, step),
            None => TextEdit::insert(end, format!(" {}", proof(&[step]))),
        },
        Owed::After if first.text().eq_ignore_ascii_case("by") => {
            let labels = &file.text()[TextRange::new(first.text_range().end(), place.end())];
            TextEdit { range: place, text: proof(&[&format!("only{labels}"), step]) }
        }
        Owed::After => layout.append(end, if node.kind() == K::Hint { &inner } else { own }, step),
    })
}
