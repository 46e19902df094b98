//! Reports in words: a sequent, a derivation tree, a verdict.

use std::fmt::Write;

use eventb_database::term_text;
use eventb_logic::{Hypothesis, Op, Role, Term};
use eventb_prover::Counterexample;
use eventb_rules::{Node, Standing};
use eventb_search::Exploration;

use crate::{
    InvariantReport, LeafReport, ObligationReport, ObligationStatus, PropertyReport, Reachability,
};

/// The first few, and how many more there are.
pub fn some_of(names: &[String]) -> String {
    const MOST: usize = 6;
    let shown = names[..names.len().min(MOST)].join(", ");
    match names.len().saturating_sub(MOST) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// At most this many characters, then `…`.
pub fn shortened(text: String, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// Whether this part of a premise's goal asks for a variant to fall, where none is given.
pub fn lacks_variant(premise: &ObligationReport, goal: &Term) -> bool {
    legible(premise, goal) != *goal
}

/// A part of a premise's goal, with `⊥` for the fall of a variant that is not given, which is `0 < 0`.
pub fn legible(premise: &ObligationReport, goal: &Term) -> Term {
    fn replace(term: &Term, hopeless: &Term) -> Term {
        if term == hopeless {
            Term::bottom()
        } else {
            term.map_children(|own| replace(own, hopeless))
        }
    }
    let hopeless = Term::binary(Op::Lt, Term::int(0), Term::int(0));
    if premise.purpose.is_none() { replace(goal, &hopeless) } else { goal.clone() }
}

/// ` when x = 1, …`, with the values that the goal depends on first; nothing if there are none.
fn when(found: &Counterexample) -> String {
    const MOST_VALUES: usize = 12;
    let mut values: Vec<_> = found.values.iter().collect();
    values.sort_by_key(|(name, _)| !found.false_conjunct.mentions(name));
    let shown = values.iter().take(MOST_VALUES);
    let shown =
        Vec::from_iter(shown.map(|(name, value)| shortened(format!("{name} = {value}"), 80)));
    match shown.is_empty() {
        true => String::new(),
        false => format!(
            " when {}{}",
            shown.join(", "),
            if values.len() > MOST_VALUES { ", …" } else { "" }
        ),
    }
}

/// What a counterexample makes false, and by which values.
pub(crate) fn falsified(found: &Counterexample) -> String {
    format!("{} is false{}", shortened(term_text(&found.false_conjunct), 200), when(found))
}

/// The verdict on an obligation in one sentence.
pub fn finding(obligation: &ObligationReport) -> String {
    let name = obligation.name.escape_debug().to_string().replace("\\'", "'");
    let name = format!("`{name}`");
    match obligation.reason().filter(|_| obligation.is_reviewed()) {
        Some(reason) => format!("{name} is not proved, but {reason}"),
        None => finding_on(&name, obligation),
    }
}

/// The same for a sequent that a hint leaves.
pub fn leaf_finding(leaf: &LeafReport) -> String {
    let goal = legible(&leaf.report, &leaf.report.sequent.goal);
    let goal = format!("the goal {}", shortened(term_text(&goal), 200));
    match &leaf.reviewed {
        Some(why) => format!("{goal} is reviewed: {why}"),
        None => finding_on(&goal, &leaf.report),
    }
}

fn finding_on(name: &str, obligation: &ObligationReport) -> String {
    if let Some(found) = obligation.counterexample() {
        return match lacks_variant(obligation, &found.false_conjunct) {
            true => format!("{name} fails: no variant is given, and one must fall{}", when(found)),
            false => format!("{name} fails: {}", falsified(found)),
        };
    }
    let status = obligation.status.name();
    match obligation.reason() {
        Some(reason) => format!("{name} is {status}: {reason}"),
        None => format!("{name} is {status}"),
    }
}

/// Where a hypothesis comes from, in a word or two.
pub fn origin(hypothesis: &Hypothesis) -> String {
    match (&hypothesis.fact, hypothesis.role) {
        (Some(fact), role) if !role.is_local() => {
            format!("{}.{}", fact.component, fact.label)
        }
        (Some(fact), _) => fact.label.to_string(),
        (None, Role::Action) => "action".to_owned(),
        (None, Role::Witness) => "witness".to_owned(),
        (None, Role::Law | Role::Postulate) => "library".to_owned(),
        (None, _) => "given".to_owned(),
    }
}

/// The verdict, the sequent, and what its hint leaves unproved.
pub fn obligation(report: &ObligationReport) -> String {
    let mut text = format!("{}\n\n{}", finding(report), sequent(report, |_| true));
    let Some(hint) = &report.hint else { return text };
    let path = hint.path.display();
    if let Some(why) = &hint.misfit {
        let _ = writeln!(text, "\n{path}:{}: its hint does not fit: {why}", hint.line);
    } else if hint.is_proof() {
        let _ = writeln!(text, "\n{path}:{}: its hint proves it", hint.line);
    }
    let inherited = report.sequent.hypotheses.to_vec();
    for leaf in hint.unproved() {
        let own = sequent(&leaf.report, |known| !inherited.contains(&known));
        let _ = write!(
            text,
            "\n{}:{}: {}\n\n{own}",
            leaf.path.display(),
            leaf.line,
            leaf_finding(leaf)
        );
    }
    text
}

/// The hypotheses that are `wanted`, with a `*` on each that the proof used; the goal; all values.
fn sequent(report: &ObligationReport, wanted: impl Fn(&Hypothesis) -> bool) -> String {
    let mut text = String::new();
    let hypotheses = report.sequent.hypotheses.to_vec();
    let origins: Vec<String> = hypotheses.iter().map(|hypothesis| origin(hypothesis)).collect();
    let width = origins.iter().map(|origin| origin.chars().count()).max().unwrap_or(0).min(28);
    for (index, (hypothesis, origin)) in hypotheses.iter().zip(origins).enumerate() {
        if !wanted(hypothesis) {
            continue;
        }
        let mark = if report.used().is_some_and(|used| used.contains(&index)) { '*' } else { ' ' };
        let _ = writeln!(text, "{mark} {origin:width$}  {}", term_text(&hypothesis.term));
    }
    let _ =
        writeln!(text, "  {:>width$}  {}", "⊢", term_text(&legible(report, &report.sequent.goal)));
    if let Some(found) = report.counterexample().filter(|found| !found.values.is_empty()) {
        text += "\nCounterexample:\n";
        found.values.iter().for_each(|(name, value)| text += &format!("  {name} = {value}\n"));
    }
    text
}

/// Whether an invariant that is not proved is false, or only not inductive.
pub fn invariant(InvariantReport { label, reachability, .. }: &InvariantReport) -> String {
    match reachability {
        Reachability::Violated(trace) => {
            let story = trace.story(label);
            // The last line says that nothing can mend a property.
            let steps = story.rsplit_once('\n').map_or(&*story, |(steps, _)| steps);
            format!("{steps}\nSo the invariant is false: no stronger one can prove it.")
        }
        Reachability::Holds(why) => {
            format!("`{label}` holds in all reachable states, and only needs strengthening: {why}")
        }
        Reachability::Unknown(why) => {
            format!("`{label}` may be false, or only not inductive: {why}")
        }
    }
}

/// Lets one solver run several of [`smt_script`] in a row.
pub const BETWEEN_SCRIPTS: &str = "(reset)\n";

/// The solver's input, under the obligation's name.
pub fn smt_script(report: &ObligationReport) -> String {
    let script = eventb_prover::smt_text(&report.sequent);
    format!("; {}\n{}\n", report.name.escape_debug(), script.trim_end())
}

pub fn mark(status: ObligationStatus) -> char {
    match status {
        ObligationStatus::Proved => '✓',
        ObligationStatus::Failed => '✗',
        ObligationStatus::Open => '?',
        ObligationStatus::Pending => '…',
    }
}

/// The status, the derivation with each obligation's verdict, and what exploration found.
pub fn property(report: &PropertyReport) -> String {
    let mut text = format!("`{}` is {}\n", report.label, report.status.name());
    if let Some(derivation) = &report.derivation {
        text.push('\n');
        write_node(&mut text, report, derivation.root(), "", "");
        if derivation.is_complete() && !report.missing.is_empty() {
            let what = if report.status.holds() { "Its derivation" } else { "It" };
            let _ = writeln!(text, "\n{what} rests on what is not proved:");
            report.missing.iter().for_each(|name| text += &format!("  {name}\n"));
        }
    }
    if let Some(found) = exploration(report) {
        let _ = writeln!(text, "\n{found}");
    }
    if let Some(grounds) = &report.rests_on {
        let _ = writeln!(text, "\nIt rests on {grounds:#}.");
    }
    text
}

/// The fairness that would rule out the traces against a refuted property, if some was found.
pub fn fairness(report: &PropertyReport) -> Option<String> {
    let assumptions = report.fairness.as_deref().filter(|all| !all.is_empty())?;
    let clauses: Vec<String> = assumptions.iter().map(|fair| format!("`{fair}`")).collect();
    Some(format!("No trace was found under {}, which changes the claim.", clauses.join(" and ")))
}

/// What exploration found, if it ran.
pub fn exploration(report: &PropertyReport) -> Option<String> {
    Some(match report.exploration.as_deref()? {
        Exploration::Refuted(trace) => trace.story(&report.label).trim_end().to_owned(),
        Exploration::Checked { states, instances } => {
            let over = if *instances == 1 {
                String::new()
            } else {
                format!(" of all {instances} instances")
            };
            format!("It holds on every trace: all {states} reachable states{over} were explored.")
        }
        Exploration::Unknown { stopped } => format!("Exploration did not decide it: {stopped}."),
    })
}

fn write_node(text: &mut String, report: &PropertyReport, node: &Node, lead: &str, indent: &str) {
    let _ = write!(text, "{lead}{}", node.conclusion);
    match (node.rule, &node.lemma) {
        (_, Some(lemma)) => *text += &format!("   by the lemma `{lemma}`"),
        (Some(rule), None) => *text += &format!("   by {rule}"),
        (None, None) => {}
    }
    text.push('\n');
    let premises: Vec<_> =
        node.premises.iter().filter_map(|&index| report.premise(index)).collect();
    let count = premises.len() + node.children.len();
    let rail = if count > 0 { "│  " } else { "   " };
    let may_help = node.standing == Standing::Unproved && report.trace().is_none();
    let advice = node.advice.iter().filter(|_| may_help);
    for note in node.formula.iter().chain(advice) {
        let _ = writeln!(text, "{indent}{rail}{note}");
    }
    let branch = |position: usize| {
        if position + 1 == count { ("└─ ", "   ") } else { ("├─ ", "│  ") }
    };
    for (position, premise) in premises.iter().enumerate() {
        let _ = writeln!(
            text,
            "{indent}{}{} {}",
            branch(position).0,
            mark(premise.status),
            finding(premise)
        );
    }
    for (position, child) in (premises.len()..).zip(&node.children) {
        let (lead, below) = branch(position);
        write_node(text, report, child, &format!("{indent}{lead}"), &format!("{indent}{below}"));
    }
}
