//! Turns the steps that a user wrote into a proof tree for one sequent.
//!
//! Nothing here is trusted: the kernel takes each step again.

use std::sync::Arc;

use eventb_kernel::{Goal, Proof};
use eventb_logic::{Fact, Hypothesis, Misfit, Name, Op, Role, Sequent, Step, Term, Type, Var};
use eventb_syntax::hints::{self, INDUCTION_HYPOTHESIS, StepKind, WILDCARD};
use eventb_syntax::items::{Citation, Formula, FormulaKind, NodeId, Word};
use rustc_hash::FxHashSet;

use super::{HintModel, cited_hypothesis};
use crate::declare::allow_name;
use crate::infer::{Expect, check};
use crate::problem::Findings;
use crate::scope::{Reads, Scope, SymbolKind};

#[derive(Debug)]
pub struct Fitted {
    pub proof: Arc<Proof>,
    /// In the order of the text.
    pub leaves: Vec<Leaf>,
}

/// A sequent that the steps leave. What they added to its hypotheses has their labels.
#[derive(Debug)]
pub struct Leaf {
    pub goal: Goal,
    /// The step that it comes from, or the pattern of a hint with no step.
    pub node: NodeId,
    /// Which of the hint's lemmas has that node, if one does.
    pub lemma: Option<usize>,
    pub owed: Owed,
    /// Why it is believed, if it is not for the prover.
    pub reviewed: Option<Name>,
}

/// How a leaf stands to its step, and so where further steps for it go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owed {
    /// The step itself needs it. A `have` before the step can help.
    Before,
    /// It is what the step's own proof is for, and there is none.
    Within,
    /// It is what remains after the step.
    After,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unfit {
    pub node: NodeId,
    /// As in a [`Leaf`].
    pub lemma: Option<usize>,
    pub why: String,
}

impl Unfit {
    fn at(node: NodeId, why: impl Into<String>) -> Unfit {
        Unfit { node, lemma: None, why: why.into() }
    }
}

type Result<T> = std::result::Result<T, Unfit>;

/// The lemmas that a hint cites are proved first, as if by `have`.
pub(super) fn fit(hint: &HintModel, sequent: &Sequent) -> Result<Fitted> {
    let (mut fitter, node) = (Fitter::default(), hint.item().name().id);
    let (scope, owed, taken) = (scope_of(hint), Owed::After, Vec::new());
    let mut root = Branch { sequent: sequent.clone(), scope, node, owed, taken };
    for (index, lemma) in hint.lemmas.iter().enumerate() {
        fitter.lemma = Some(index);
        fitter
            .add_lemma(&mut root, lemma)
            .map_err(|unfit| Unfit { lemma: Some(index), ..unfit })?;
    }
    fitter.lemma = None;
    let mut steps = &hint.item().steps[..];
    if hint.item().is_lemma() {
        fitter.add_lemma(&mut root, hint)?;
        steps = &[];
    }
    (root.scope, root.node) = (scope_of(hint), node);
    let known = sequent.hypotheses.newest_first().map(|known| &known.term);
    for var in known.chain([&sequent.goal]).flat_map(Term::free_vars) {
        root.scope.declare_var(&var, SymbolKind::Parameter);
    }
    let proof = Arc::new(fitter.prove(root, steps)?);
    Ok(Fitted { proof, leaves: fitter.leaves })
}

fn scope_of(hint: &HintModel) -> Scope<'_> {
    Scope { incomplete: false, ..hint.checked.header.scope() }
}

/// A line of steps on its way to a leaf.
struct Branch<'h> {
    sequent: Sequent,
    scope: Scope<'h>,
    /// The written step in hand.
    node: NodeId,
    owed: Owed,
    /// Each step so far, with the proofs of its other premises and the place of this one.
    taken: Vec<(Step, Vec<Proof>, usize)>,
}

#[derive(Default)]
struct Fitter {
    leaves: Vec<Leaf>,
    /// That of the steps in hand.
    lemma: Option<usize>,
}

/// What becomes of a premise of a step.
#[derive(Clone, Copy)]
enum Fate<'s> {
    /// The prover gets it.
    Side,
    Proof(&'s hints::Step),
    /// The same, from the hypotheses at these indices.
    Lemma(&'s hints::Step, &'s [usize]),
    /// The next step gets it.
    Next,
}

impl Fitter {
    /// Its proof sees only its own component's hypotheses and the lemmas that it cites, so it
    /// means the same in every obligation.
    fn add_lemma<'h>(&mut self, root: &mut Branch<'h>, lemma: &'h HintModel) -> Result<()> {
        let Some(written @ hints::Step { kind: StepKind::Have(claim), .. }) =
            lemma.item().steps.first()
        else {
            return Ok(());
        };
        (root.scope, root.node) = (scope_of(lemma), written.id);
        let own = lemma.checked.header.frame.hypotheses.newest_first();
        let own: FxHashSet<_> = own.map(|known| (&known.fact, &known.term)).collect();
        let is_cited = |fact: &Fact| fact.component.is_empty() && lemma.item().cites(&fact.label);
        let all = root.sequent.hypotheses.to_vec();
        let is_kept = |at: &usize| {
            own.contains(&(&all[*at].fact, &all[*at].term))
                || all[*at].fact.as_ref().is_some_and(is_cited)
        };
        let kept: Vec<usize> = (0..all.len()).filter(is_kept).collect();
        let cut = Step::Cut(root.predicate(claim)?);
        self.take(root, cut, &[Fate::Side, Fate::Lemma(written, &kept), Fate::Next])?;
        root.label_last(Some(lemma.item().name().text.clone()));
        Ok(())
    }

    fn prove(&mut self, mut branch: Branch<'_>, steps: &[hints::Step]) -> Result<Proof> {
        let mut reviewed = None;
        for written in steps {
            (branch.node, branch.owed) = (written.id, Owed::After);
            match &written.kind {
                _ if reviewed.is_some() => return Err(branch.unfit("`reviewed` leaves no goal")),
                StepKind::Reviewed(why) => reviewed = Some(why.clone()),
                _ => self.step(&mut branch, written)?,
            }
        }
        let Branch { sequent, node, owed, taken, .. } = branch;
        let leaf = self.leaf(sequent, node, owed, reviewed);
        Ok(taken.into_iter().rfold(leaf, |rest, (step, mut proofs, position)| {
            proofs.insert(position, rest);
            Proof::Step(step, proofs)
        }))
    }

    fn leaf(
        &mut self,
        sequent: Sequent,
        node: NodeId,
        owed: Owed,
        reviewed: Option<Name>,
    ) -> Proof {
        let proof = if reviewed.is_some() { Proof::Reviewed } else { Proof::Prover };
        if !sequent.goal.is_trivial() {
            let (goal, lemma) = (Goal::new(sequent), self.lemma);
            self.leaves.push(Leaf { goal, node, lemma, owed, reviewed });
        }
        proof
    }

    fn step(&mut self, branch: &mut Branch<'_>, written: &hints::Step) -> Result<()> {
        use Fate::{Next, Side};
        let own = Fate::Proof(written);
        let mut label = written.label.as_ref().map(|word| word.text.clone());
        let (step, fates): (Step, &[Fate<'_>]) = match &written.kind {
            StepKind::Have(fact) => (Step::Cut(branch.predicate(fact)?), &[Side, own, Next]),
            StepKind::Suffices(claim) => (Step::Cut(branch.predicate(claim)?), &[Side, Next, own]),
            StepKind::Case(when) => (Step::Case(branch.predicate(when)?), &[Side, own, Next]),
            StepKind::Assume => (Step::Assume, &[Next]),
            StepKind::Split => (Step::Split, &[own, Next]),
            StepKind::Fix(names) => {
                let goal = branch.sequent.goal.clone();
                let fix = Step::Fix(branch.declare(names, &bound_types(&goal))?);
                self.take(branch, fix, &[Next])?;
                if !branch.sequent.goal.is(Op::Implies) {
                    return Ok(());
                }
                (Step::Assume, &[Next])
            }
            StepKind::Witness(values) => {
                let goal = branch.sequent.goal.clone();
                (Step::Witness(branch.values(values, &goal)?), &[Side, Next])
            }
            StepKind::ObtainFrom(names, from) => {
                let (index, fact) = branch.hypothesis(from)?;
                (Step::Obtain(index, branch.declare(names, &bound_types(&fact))?), &[Next])
            }
            StepKind::ObtainWhere(names, fact) => {
                let mut inner = branch.fork(branch.sequent.clone());
                inner.declare(names, &[])?;
                let fact = inner.predicate(fact)?;
                let vars = inner.typed(names)?;
                self.take(branch, Step::Cut(Term::exists(&vars, fact)), &[Side, own, Next])?;
                branch.scope = inner.scope;
                (Step::Obtain(branch.sequent.hypotheses.len() - 1, vars), &[Next])
            }
            StepKind::Use(hypothesis, values) => {
                (branch.instantiation(hypothesis, values)?, &[Side, Next])
            }
            StepKind::Apply(hypothesis, values) if values.is_empty() => {
                (Step::Detach(branch.hypothesis(hypothesis)?.0), &[own, Next])
            }
            StepKind::Apply(hypothesis, values) => {
                let instantiation = branch.instantiation(hypothesis, values)?;
                self.take(branch, instantiation, &[Side, Next])?;
                let last = branch.sequent.hypotheses.len() - 1;
                self.take(branch, Step::Detach(last), &[own, Next])?;
                // The implication has served, and would only be in the prover's way.
                (Step::Keep((0..last).chain([last + 1]).collect()), &[Next])
            }
            StepKind::Induct(on, varying) => {
                label.get_or_insert(INDUCTION_HYPOTHESIS.into());
                let varying =
                    varying.iter().map(|name| branch.name(name)).collect::<Result<_>>()?;
                (Step::Induct { on: branch.name(on)?, varying }, &[Side, Next])
            }
            StepKind::Only(cited) => (Step::Keep(branch.kept(cited)?), &[Next]),
            StepKind::Reviewed(_) => return Ok(()),
        };
        self.take(branch, step, fates)?;
        branch.label_last(label);
        Ok(())
    }

    fn take(&mut self, branch: &mut Branch<'_>, step: Step, fates: &[Fate<'_>]) -> Result<()> {
        let inference = step.apply(&branch.sequent).map_err(|misfit| branch.misfit(&misfit))?;
        let (mut proofs, mut position) = (Vec::new(), 0);
        for (premise, fate) in inference.premises.into_iter().zip(fates) {
            match fate {
                Fate::Side => proofs.push(self.leaf(premise, branch.node, Owed::Before, None)),
                Fate::Lemma(written, kept) => {
                    let mut inner = branch.fork(premise);
                    self.take(&mut inner, Step::Keep(kept.to_vec()), &[Fate::Next])?;
                    proofs.push(self.prove(inner, &written.proof)?);
                }
                Fate::Proof(written) => {
                    let mut inner = branch.fork(premise);
                    if let Step::Case(_) = step {
                        inner.label_last(written.label.as_ref().map(|word| word.text.clone()));
                    }
                    proofs.push(self.prove(inner, &written.proof)?);
                }
                Fate::Next => (branch.sequent, position) = (premise, proofs.len()),
            }
        }
        branch.taken.push((step, proofs, position));
        Ok(())
    }
}

/// The types of the values that a formula can be taken at.
fn bound_types(formula: &Term) -> Vec<Type> {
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
    fn fork(&self, sequent: Sequent) -> Branch<'h> {
        let (scope, node) = (self.scope.clone(), self.node);
        Branch { sequent, scope, node, owed: Owed::Within, taken: Vec::new() }
    }

    fn unfit(&self, why: impl Into<String>) -> Unfit {
        Unfit::at(self.node, why)
    }

    fn misfit(&self, misfit: &Misfit) -> Unfit {
        self.unfit(misfit.to_string())
    }

    fn check(&mut self, formula: &Formula, expect: Expect<'_>) -> Result<Term> {
        let mut findings = Findings::default();
        check(&mut self.scope, Reads::StateAndAbstractState, formula, expect, &mut findings)
            .ok_or_else(|| first_problem(findings, formula.id))
    }

    fn predicate(&mut self, formula: &Formula) -> Result<Term> {
        self.check(formula, Expect::Predicate)
    }

    fn name(&mut self, formula: &Formula) -> Result<Var> {
        let term = self.check(formula, Expect::Expression)?;
        let why = "induction is on names; `obtain n where n = …` gives one to an expression";
        term.as_var().cloned().ok_or_else(|| Unfit::at(formula.id, why))
    }

    /// Values for the first names of a quantifier. If they are too many, the rule says so.
    fn values(&mut self, values: &[Formula], quantifier: &Term) -> Result<Vec<Option<Term>>> {
        let types = bound_types(quantifier);
        let value = |(at, value): (usize, &Formula)| match (&value.kind, types.get(at)) {
            (FormulaKind::Name(name), _) if name == WILDCARD => Ok(None),
            (_, Some(ty)) => self.check(value, Expect::Of(ty)).map(Some),
            (_, None) => Ok(None),
        };
        values.iter().enumerate().map(value).collect()
    }

    fn instantiation(&mut self, hypothesis: &Citation, values: &[Formula]) -> Result<Step> {
        let (index, fact) = self.hypothesis(hypothesis)?;
        Ok(Step::Instantiate(index, self.values(values, &fact)?))
    }

    /// Brings new names into scope. Those beyond `types` get theirs from the next formula.
    fn declare(&mut self, names: &[Word], types: &[Type]) -> Result<Vec<Var>> {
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

    fn typed(&self, names: &[Word]) -> Result<Vec<Var>> {
        let var = |word: &Word| match self.scope.get(&word.text).and_then(|own| own.ty.clone()) {
            Some(ty) => Ok(Var::new(word.text.clone(), ty)),
            None => Err(Unfit::at(word.id, format!("nothing is said of `{}`", word.text))),
        };
        names.iter().map(var).collect()
    }

    fn hypothesis(&self, cited: &Citation) -> Result<(usize, Term)> {
        let (all, Word { text, id }) = (self.sequent.hypotheses.to_vec(), &cited.whole);
        let index = cited_hypothesis(&self.sequent.hypotheses, cited);
        index.map(|index| (index, all[index].term.clone())).ok_or_else(|| {
            let mut findings = Findings::default();
            findings.warning(*id, "", format!("no hypothesis here has the label `{text}`"));
            findings.suggest(text, all.iter().flat_map(|own| &own.fact).map(|own| &own.label));
            first_problem(findings, *id)
        })
    }

    fn kept(&self, cited: &[Citation]) -> Result<Vec<usize>> {
        let listed: Vec<usize> =
            cited.iter().map(|own| Ok(self.hypothesis(own)?.0)).collect::<Result<_>>()?;
        let all = self.sequent.hypotheses.to_vec();
        Ok((0..all.len()).filter(|at| all[*at].fact.is_none() || listed.contains(at)).collect())
    }

    fn label_last(&mut self, label: Option<Name>) {
        let Some(label) = label else { return };
        let Some((before, last)) = self.sequent.hypotheses.split_last() else { return };
        let fact = Some(Fact { component: Name::default(), owner: None, label });
        let last = Hypothesis { term: last.term.clone(), role: Role::Assumption, fact };
        self.sequent.hypotheses = before.with(last);
    }
}
