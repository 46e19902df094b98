//! What a component takes over from those that it builds on.

use eventb_logic::{Hypotheses, Hypothesis, Name};
use eventb_syntax::items::{ComponentKind, NodeId};
use eventb_syntax::rodin::reads_as_built_in;

use crate::db::Db;
use crate::header::{checked_header, newest};
use crate::links::{contexts_in_sight, links};
use crate::problem::Findings;
use crate::scope::{Symbol, SymbolKind, Symbols};
use crate::units::Component;

#[derive(Default)]
pub(crate) struct Inheritance {
    pub(crate) symbols: Symbols,
    /// The laws of theories, then the axioms of contexts.
    pub(crate) axioms: Hypotheses,
    /// The axioms, then the abstract invariants.
    pub(crate) hypotheses: Hypotheses,
    pub(crate) lost_declarations: bool,
    pub(crate) has_theories: bool,
    pub(crate) is_ambiguous: bool,
}

pub(crate) fn inherit<'db>(
    db: &'db dyn Db,
    component: Component<'db>,
    findings: &mut Findings,
) -> Inheritance {
    let (links, header) = (links(db, component), component.header(db));
    let is_theory = |own: Component<'db>| own.kind(db) == ComponentKind::Theory;
    let mut all = Inheritance {
        lost_declarations: !findings.is_whole(),
        has_theories: is_theory(component) || !header.imports.is_empty(),
        ..Inheritance::default()
    };
    let operators = header.definitions.operators.iter().map(|operator| &operator.name);
    for sign in operators.filter(|name| reads_as_built_in(&name.text)) {
        let message = format!(
            "`{}` cannot be defined: formulas would take it for a built-in operator; give it another name",
            sign.text
        );
        findings.error(sign.id, "invalid-definition", message);
        all.is_ambiguous = true;
    }
    let Some(first) = links.machine.or(links.contexts.first().copied()) else { return all };
    let mut build_on = |other: Component<'db>, findings: &mut Findings| {
        let checked = checked_header(db, other);
        all.lost_declarations |= checked.lost_declarations;
        if checked.is_ambiguous && !std::mem::replace(&mut all.is_ambiguous, true) {
            let message =
                "a theory in sight has an operator that reads as a built-in one; rename that first";
            findings.error(header.name.id, "invalid-definition", message.to_owned());
        }
        all.has_theories |= checked.has_theories;
        // A Rodin project's theories are in sight of all its components, whether they use them or
        // not. A formula that does use what is faulty or missing fails by itself.
        let is_unasked = is_theory(other) && header.imports.is_empty();
        findings.fail_if(!checked.findings.is_whole() && !is_unasked);
        checked
    };
    // All that the first link sees is a prefix of what we see, so its list of axioms is shared.
    let start = build_on(first, findings);
    let (hypotheses, axioms) = (&start.frame.hypotheses, &start.frame.statics.axioms);
    let (mut symbols, mut more, mut clashes) = (start.symbols.clone(), Vec::new(), false);
    let shared = contexts_in_sight(db, first).len() + usize::from(links.machine.is_none());
    for &context in &contexts_in_sight(db, component)[shared..] {
        let next = build_on(context, findings);
        let own = next.symbols.iter().filter(|(_, symbol)| {
            symbol.owner == next.frame.name
                && (symbol.kind == SymbolKind::Operator) == is_theory(context)
        });
        // One name with two types would make the later terms ill typed.
        clashes = !add_symbols(&mut symbols, own, header.name.id, findings);
        if clashes {
            break;
        }
        more.extend(next.own_hypotheses());
    }
    all.lost_declarations |= clashes;
    all.symbols = symbols;
    all.hypotheses = hypotheses.clone();
    all.axioms = axioms.clone();
    if !more.is_empty() {
        all.axioms = with_laws_first(axioms, more);
        all.hypotheses = all.axioms.with_all(newest(hypotheses, hypotheses.len() - axioms.len()));
    }
    all
}

/// So a sequent is the same whichever of a model's components imports a theory.
fn with_laws_first(axioms: &Hypotheses, more: Vec<Hypothesis>) -> Hypotheses {
    if !more.iter().any(|known| known.role.is_law()) {
        return axioms.with_all(more);
    }
    let mut all: Vec<Hypothesis> = axioms.to_vec().into_iter().cloned().chain(more).collect();
    all.sort_by_key(|known| !known.role.is_law());
    Hypotheses::default().with_all(all)
}

/// Says whether their names were all free.
fn add_symbols<'a>(
    symbols: &mut Symbols,
    more: impl Iterator<Item = (&'a Name, &'a Symbol)>,
    node: NodeId,
    findings: &mut Findings,
) -> bool {
    for (name, symbol) in more {
        if let Some(other) = symbols.get(name) {
            let message =
                format!("`{name}` is declared by both `{}` and `{}`", other.owner, symbol.owner);
            findings.error(node, "duplicate-name", message);
            return false;
        }
        symbols.insert(name.clone(), symbol.clone());
    }
    true
}
