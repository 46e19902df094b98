//! The sequent and the names that a step meets, and its formulas and labels read against them.

use eventb_kernel::Proof;
use eventb_logic::{Fact, Hypothesis, Misfit, Name, Op, Role, Sequent, Step, Term, Type, Var};
use eventb_syntax::hints::WILDCARD;
use eventb_syntax::items::{Citation, Formula, FormulaKind, NodeId, Word};

use super::cited_hypothesis;
use super::fit::{Owed, Result, Unfit};
use crate::declare::allow_name;
use crate::infer::{Expect, check};
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind};

/// A line of steps on its way to a leaf.
pub(super) struct Branch<'h> {
    pub(super) sequent: Sequent,
    pub(super) scope: Scope<'h>,
    /// The written step in hand.
    pub(super) node: NodeId,
    pub(super) owed: Owed,
    /// Each step so far, with the proofs of its other premises and the place of this one.
    pub(super) taken: Vec<(Step, Vec<Proof>, usize)>,
}

/// The types of the values that a formula can be taken at.
pub(super) fn bound_types(formula: &Term) -> Vec<Type> {
    match (formula.as_binding(), formula.as_op()) {
        (Some(binding), _) => binding.vars.iter().map(|var| var.ty.clone()).collect(),
        (_, Some((Op::SubsetEq, [part, _]))) => part.ty().element().into_iter().cloned().collect(),
        _ => Vec::new(),
    }
}

fn first_problem(findings: Findings, node: NodeId) -> Unfit {
    match findings.problems.into_iter().next() {
        Some(problem) => Unfit::at(problem.node, problem.message),
        None => Unfit::at(node, "a name in it has no type"),
    }
}

impl<'h> Branch<'h> {
    pub(super) fn fork(&self, sequent: Sequent) -> Branch<'h> {
        let (scope, node) = (self.scope.clone(), self.node);
        Branch { sequent, scope, node, owed: Owed::Within, taken: Vec::new() }
    }

    pub(super) fn unfit(&self, why: impl Into<String>) -> Unfit {
        Unfit::at(self.node, why)
    }

    pub(super) fn misfit(&self, misfit: &Misfit) -> Unfit {
        self.unfit(misfit.to_string())
    }

    fn check(&mut self, formula: &Formula, expect: Expect<'_>) -> Result<Term> {
        let mut findings = Findings::default();
        check(&mut self.scope, Reads::StateAndAbstractState, formula, expect, &mut findings)
            .ok_or_else(|| first_problem(findings, formula.id))
    }

    pub(super) fn predicate(&mut self, formula: &Formula) -> Result<Term> {
        self.check(formula, Expect::Predicate)
    }

    pub(super) fn name(&mut self, formula: &Formula) -> Result<Var> {
        let term = self.check(formula, Expect::Expression)?;
        let why = "induction is on names; `obtain n where n = …` gives one to an expression";
        term.as_var().cloned().ok_or_else(|| Unfit::at(formula.id, why))
    }

    /// Values for the first names of a quantifier. If they are too many, the rule says so.
    pub(super) fn values(
        &mut self,
        values: &[Formula],
        quantifier: &Term,
    ) -> Result<Vec<Option<Term>>> {
        let types = bound_types(quantifier);
        let value = |(at, value): (usize, &Formula)| match (&value.kind, types.get(at)) {
            (FormulaKind::Name(name), _) if name == WILDCARD => Ok(None),
            (_, Some(ty)) => self.check(value, Expect::Of(ty)).map(Some),
            (_, None) => Ok(None),
        };
        values.iter().enumerate().map(value).collect()
    }

    pub(super) fn instantiation(
        &mut self,
        hypothesis: &Citation,
        values: &[Formula],
    ) -> Result<Step> {
        let (index, fact) = self.hypothesis(hypothesis)?;
        Ok(Step::Instantiate(index, self.values(values, &fact)?))
    }

    /// Brings new names into scope. Those beyond `types` get theirs from the next formula.
    pub(super) fn declare(&mut self, names: &[Word], types: &[Type]) -> Result<Vec<Var>> {
        let mut vars = Vec::new();
        for (at, word) in names.iter().enumerate() {
            let mut findings = Findings::default();
            if !allow_name(word, &mut findings) {
                return Err(first_problem(findings, word.id));
            }
            if self.scope.get(&word.text).is_some() {
                return Err(Unfit::at(word.id, Misfit::Taken(word.text.clone()).to_string()));
            }
            let ty = types.get(at).cloned();
            self.scope.declare(&word.text, SymbolKind::Parameter, ty.clone());
            // A name too many has no type, and the rule refuses it whichever it gets.
            vars.push(Var::new(word.text.clone(), ty.unwrap_or(Type::Int)));
        }
        Ok(vars)
    }

    pub(super) fn typed(&self, names: &[Word]) -> Result<Vec<Var>> {
        let var = |word: &Word| match self.scope.get(&word.text).and_then(|own| own.ty.clone()) {
            Some(ty) => Ok(Var::new(word.text.clone(), ty)),
            None => Err(Unfit::at(word.id, format!("nothing is said of `{}`", word.text))),
        };
        names.iter().map(var).collect()
    }

    pub(super) fn hypothesis(&self, cited: &Citation) -> Result<(usize, Term)> {
        let (all, Word { text, id }) = (self.sequent.hypotheses.to_vec(), &cited.whole);
        let index = cited_hypothesis(&self.sequent.hypotheses, cited);
        index.map(|index| (index, all[index].term.clone())).ok_or_else(|| {
            let mut findings = Findings::default();
            findings.warning(*id, "", format!("no hypothesis here has the label `{text}`"));
            findings.suggest(text, all.iter().flat_map(|own| &own.fact).map(|own| &own.label));
            first_problem(findings, *id)
        })
    }

    pub(super) fn kept(&self, cited: &[Citation]) -> Result<Vec<usize>> {
        let listed: Vec<usize> =
            cited.iter().map(|own| Ok(self.hypothesis(own)?.0)).collect::<Result<_>>()?;
        let all = self.sequent.hypotheses.to_vec();
        Ok((0..all.len()).filter(|at| all[*at].fact.is_none() || listed.contains(at)).collect())
    }

    pub(super) fn label_last(&mut self, label: Option<Name>) {
        let Some(label) = label else { return };
        let Some((before, last)) = self.sequent.hypotheses.split_last() else { return };
        let fact = Some(Fact { component: Name::default(), owner: None, label });
        let last = Hypothesis { term: last.term.clone(), role: Role::Assumption, fact };
        self.sequent.hypotheses = before.with(last);
    }
}
