//! Checks that are alike in headers, events and properties: fresh names, labels and variants.

use eventb_logic::{GENERATED_MARKS, Name, Term, Type};
use eventb_syntax::items::{Formula, NodeId, Word};
use rustc_hash::FxHashSet;

use crate::infer::{Expect, check};
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind};

/// Whether a model may introduce this name. If not, that is reported.
pub(crate) fn allow_name(word: &Word, findings: &mut Findings) -> bool {
    let mark = word.text.chars().next().filter(|first| GENERATED_MARKS.contains(first));
    if let Some(mark) = mark {
        let message = format!("a name cannot begin with `{mark}`, which marks generated names");
        findings.error(word.id, "reserved-name", message);
    }
    mark.is_none()
}

/// Declares a name, unless it is taken.
pub(crate) fn declare(
    scope: &mut Scope<'_>,
    word: &Word,
    kind: SymbolKind,
    ty: Option<Type>,
    findings: &mut Findings,
) {
    let name = &word.text;
    if !allow_name(word, findings) {
        scope.incomplete = true;
    } else if name.ends_with('\'') {
        let message = format!("`{name}` cannot be declared: a prime marks an after-value");
        findings.error(word.id, "misplaced-prime", message);
    } else if let Some(taken) = scope.get(name) {
        let message =
            format!("`{name}` is taken by the {} of `{}`", taken.kind.noun(), taken.owner);
        findings.error(word.id, "duplicate-name", message);
    } else {
        scope.declare(name, kind, ty);
    }
}

/// Reports the names that no predicate gave a type, unless an earlier error may be the cause.
pub(crate) fn require_types(scope: &Scope<'_>, words: &[Word], by: &str, findings: &mut Findings) {
    let explained = !findings.is_whole();
    for word in words {
        let name = &word.text;
        if !explained && scope.inner.get(name).is_some_and(|symbol| symbol.ty.is_none()) {
            let message =
                format!("`{name}` has no type; give it one with {by} such as `{name} ∈ ℕ`");
            findings.error(word.id, "untyped-name", message);
        }
    }
}

/// The labels in use within one unit.
#[derive(Default)]
pub(crate) struct Labels(FxHashSet<Name>);

impl Labels {
    pub(crate) fn reserve(&mut self, label: &Name) {
        self.0.insert(label.clone());
    }

    /// The label, if it is there and free. The parser reports a missing one.
    pub(crate) fn claim(&mut self, label: Option<&Word>, findings: &mut Findings) -> Option<Name> {
        findings.fail_if(label.is_none());
        let label = label?;
        self.claim_at(&label.text, label.id, findings)
    }

    pub(crate) fn claim_at(
        &mut self,
        label: &Name,
        node: NodeId,
        findings: &mut Findings,
    ) -> Option<Name> {
        if !self.0.insert(label.clone()) {
            findings.error(
                node,
                "duplicate-label",
                format!("the label `{label}` is already in use"),
            );
            return None;
        }
        Some(label.clone())
    }
}

pub(crate) fn check_variant(
    scope: &mut Scope<'_>,
    formula: &Formula,
    findings: &mut Findings,
) -> Option<Term> {
    let term = check(scope, Reads::State, formula, Expect::Expression, findings)?;
    require_variant(term, formula, findings)
}

pub(crate) fn require_variant(
    term: Term,
    formula: &Formula,
    findings: &mut Findings,
) -> Option<Term> {
    if !matches!(term.ty(), Type::Int | Type::Set(_)) {
        let message = format!("a variant is an integer or a set, and this has type {}", term.ty());
        findings.error(formula.id, "type-mismatch", message);
        return None;
    }
    Some(term)
}
