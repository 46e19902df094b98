//! The clauses under a property.

use eventb_logic::{FamilyOrder, Helpful, Modal, Property, Strength, Term, Type};
use eventb_syntax::items::{self, Clause, ClauseKind, Formula, FormulaKind, Op, Word};

use super::Checker;
use super::words::settled;
use crate::declare::require_variant;
use crate::infer::Expect;
use crate::scope::Reads;
use crate::units::events;

impl Checker<'_> {
    pub(super) fn check_clauses(&mut self, clauses: &[Clause], property: &mut Property) {
        for clause in self.with_strength_settled(clauses) {
            let checked = self.check_clause(&clause, property);
            self.out.findings.fail_if(checked.is_none());
        }
    }

    /// Gives each `strongly` that is a label or an event back to the list before it.
    fn with_strength_settled(&self, clauses: &[Clause]) -> Vec<Clause> {
        let mut settled: Vec<Clause> = Vec::new();
        for mut clause in clauses.iter().cloned() {
            if let ClauseKind::Fair(strength, _) = &mut clause.kind
                && let items::Strength::StrongUnlessNamed(word) = strength
                && settled.last_mut().is_some_and(|list| self.extend_list(list, word))
            {
                *strength = items::Strength::Weak;
            }
            settled.push(clause);
        }
        settled
    }

    fn extend_list(&self, list: &mut Clause, word: &Word) -> bool {
        match &mut list.kind {
            ClauseKind::Using(all) if self.earlier_named(&word.text).is_some() => {
                all.push(items::Citation { whole: word.clone(), splits: Vec::new() });
            }
            ClauseKind::Fair(_, all)
                if events(self.db, self.machine).named(&word.text).is_some() =>
            {
                let only = items::EventUse { event: word.clone(), arguments: Vec::new() };
                all.push(items::EventGroup { id: word.id, members: vec![only] });
            }
            _ => return false,
        }
        true
    }

    fn check_clause(&mut self, clause: &Clause, property: &mut Property) -> Option<()> {
        let all = &mut property.clauses;
        match &clause.kind {
            ClauseKind::Variant(_) if !all.variant.is_empty() => self.repeated(clause, "variant"),
            ClauseKind::Via(_) if all.via.is_some() => self.repeated(clause, "via"),
            ClauseKind::By(_) if all.by.is_some() => self.repeated(clause, "by"),
            ClauseKind::Variant(formulas) => {
                for formula in formulas {
                    all.variant.push(self.variant(formula)?);
                }
            }
            ClauseKind::Via(formula) => all.via = Some(self.predicate(formula)?),
            ClauseKind::Invariant(formula) => all.invariants.push(self.predicate(formula)?),
            ClauseKind::SearchWith(formula) => {
                let fixed = Reads::NoVariable("a `search with` clause");
                all.search_with.push(self.term(formula, Expect::Predicate, fixed)?);
            }
            ClauseKind::By(rule) => all.by = Some(rule.text.clone()),
            ClauseKind::Using(citations) => {
                for citation in citations {
                    all.using.push(self.cite(citation)?);
                    self.out.citation_nodes.push(citation.whole.id);
                }
            }
            ClauseKind::Fair(written, groups) => {
                let is_weak = *written == items::Strength::Weak;
                let strength = if is_weak { Strength::Weak } else { Strength::Strong };
                for group in groups {
                    property.has_fair_star |= group.members.is_empty();
                    property.fair.extend(self.fairness(strength, group)?);
                }
            }
            ClauseKind::Helpful { family, group, when } => {
                let (group, when) = self.group(family, group, when.as_ref())?;
                all.helpful.push(Helpful { group, when });
            }
        }
        Some(())
    }

    fn repeated(&mut self, clause: &Clause, keyword: &str) {
        let message = format!("a property takes one `{keyword}` clause");
        self.out.findings.error(clause.id, "duplicate-clause", message);
    }

    fn term(&mut self, formula: &Formula, expect: Expect<'_>, reads: Reads) -> Option<Term> {
        let formula = settled(formula, &self.scope);
        let term = self.check(&[(&formula, expect, reads)])?.pop()?;
        Some(self.apart(&self.renaming.apply(&term), &[]))
    }

    fn predicate(&mut self, formula: &Formula) -> Option<Term> {
        self.term(formula, Expect::Predicate, Reads::TraceAndTimers)
    }

    fn variant(&mut self, formula: &Formula) -> Option<Term> {
        let Some((order, measures)) = self.as_family(formula) else {
            let term = self.term(formula, Expect::Expression, Reads::StateAndTimers)?;
            return require_variant(term, formula, &mut self.out.findings);
        };
        let family = Modal::Family(order);
        let term = self.term(measures, Expect::Expression, Reads::StateAndTimers)?;
        if !matches!(term.ty().element(), Some(Type::Pair(_))) {
            let message = format!(
                "`{}` takes a function from each member to its measure, and this has type {}",
                family.symbol(),
                term.ty()
            );
            self.out.findings.error(measures.id, "type-mismatch", message);
            return None;
        }
        Some(Term::modal(family, [term]))
    }

    /// The order and the `f` of `pointwise(f)` and the like.
    fn as_family<'f>(&self, formula: &'f Formula) -> Option<(FamilyOrder, &'f Formula)> {
        use FamilyOrder::*;
        let FormulaKind::Op(Op::Apply, operands) = &formula.kind else { return None };
        let [Formula { kind: FormulaKind::Name(name), .. }, measures] = &operands[..] else {
            return None;
        };
        let is_named = |order: &FamilyOrder| Modal::Family(*order).symbol() == name;
        let order = [Pointwise, Multiset, Lexicographic].into_iter().find(is_named)?;
        self.scope.get(name).is_none().then_some((order, measures))
    }
}
