//! Turns the steps that a user wrote into a proof tree for one sequent.
//!
//! Nothing here is trusted: the kernel takes each step again.

use std::sync::Arc;

use eventb_kernel::{Goal, Proof};
use eventb_logic::{Fact, Name, Op, Sequent, Step, Term};
use eventb_syntax::hints::{self, INDUCTION_HYPOTHESIS, StepKind};
use eventb_syntax::items::NodeId;
use rustc_hash::FxHashSet;

use super::HintModel;
use super::branch::{Branch, bound_types};
use crate::scope::{Scope, SymbolKind};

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
    /// The same with fewer hypotheses, which is tried first.
    pub narrower: Option<Goal>,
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
    pub(super) fn at(node: NodeId, why: impl Into<String>) -> Unfit {
        Unfit { node, lemma: None, why: why.into() }
    }
}

pub(super) type Result<T> = std::result::Result<T, Unfit>;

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
        let count = all.len();
        let cut = Step::Cut(root.predicate(claim)?);
        self.take(root, cut, &[Fate::Side, Fate::Lemma(written, &kept), Fate::Next])?;
        // That it is well defined has no label, so no `only` could drop it.
        let last = root.sequent.hypotheses.len() - 1;
        self.take(root, Step::Keep((0..count).chain([last]).collect()), &[Fate::Next])?;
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
        if let Some(indices) = among_hypotheses(&sequent) {
            return Proof::Step(Step::Known(indices), Vec::new());
        }
        let mut proof = if reviewed.is_some() { Proof::Reviewed } else { Proof::Prover };
        let mut narrower = None;
        // No step can trim the hypotheses of a side condition, and it seldom needs quantified ones.
        if owed == Owed::Before
            && let Some(keep) = unquantified(&sequent).map(Step::Keep)
            && let Ok(mut inference) = keep.apply(&sequent)
        {
            narrower = inference.premises.pop().map(Goal::new);
            proof = Proof::Hint(Arc::new(Proof::Step(keep, vec![proof])));
        }
        if !sequent.goal.is_trivial() {
            let (goal, lemma) = (Goal::new(sequent), self.lemma);
            self.leaves.push(Leaf { goal, narrower, node, lemma, owed, reviewed });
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

/// Hypotheses that have each conjunct of the goal between them.
fn among_hypotheses(sequent: &Sequent) -> Option<Vec<usize>> {
    let all = sequent.hypotheses.to_vec();
    let holder = |part: &Term| {
        all.iter().rposition(|known| known.term.conjuncts().iter().any(|own| own.alpha_eq(part)))
    };
    sequent.goal.conjuncts().into_iter().map(holder).collect()
}

/// The hypotheses that are no `∀` or `∃`, unless that is all of them.
fn unquantified(sequent: &Sequent) -> Option<Vec<usize>> {
    let all = sequent.hypotheses.to_vec();
    let kept: Vec<usize> =
        (0..all.len()).filter(|&at| all[at].term.as_binding().is_none()).collect();
    (kept.len() < all.len()).then_some(kept)
}
