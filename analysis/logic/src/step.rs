//! The first-order inference rules: a sequent and a step in, smaller sequents out.
//!
//! Each rule is sound by itself, whatever values partial operators take where they are not
//! defined. A step that brings in a formula also owes its well-definedness.

use std::fmt;

use crate::{
    Binder, Hypotheses, Hypothesis, Name, Op, Role, Sequent, Substitution, Term, Type, Var,
    fresh_name, well_definedness,
};

/// Steps can double a formula again and again, so what they make is bounded.
const MAX_SIZE: usize = 20_000;

/// Hypotheses are named by their index. A value of `None` leaves its name bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Known(Vec<usize>),
    Keep(Vec<usize>),
    Cut(Term),
    Case(Term),
    Fix(Vec<Var>),
    Assume,
    Split,
    Witness(Vec<Option<Term>>),
    Obtain(usize, Vec<Var>),
    Instantiate(usize, Vec<Option<Term>>),
    Detach(usize),
    Induct { on: Var, varying: Vec<Var> },
}

/// A sequent is valid if all of its `premises` are.
#[derive(Debug)]
pub struct Inference {
    /// But for [`Step::Keep`], each starts with the hypotheses of the sequent. The fact that the
    /// step adds comes last.
    pub premises: Vec<Sequent>,
    /// The hypotheses that the step itself relies on.
    pub uses: Vec<usize>,
}

/// Why a step does not apply to a sequent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// The goal has not this shape.
    Goal(&'static str),
    Hypothesis(&'static str),
    /// The quantifier binds so many names.
    Count(usize),
    /// A name is not new, or is given twice.
    Taken(Name),
    Type(Term),
    TooLarge,
}

type Result<T> = std::result::Result<T, Misfit>;

impl Step {
    pub fn apply(&self, sequent: &Sequent) -> Result<Inference> {
        let premises = match self {
            Step::Known(indices) => return known(sequent, indices),
            Step::Keep(indices) => keep(sequent, indices),
            Step::Cut(fact) => cut(sequent, fact),
            Step::Case(condition) => case(sequent, condition),
            Step::Fix(names) => fix(sequent, names),
            Step::Assume => assume(sequent),
            Step::Split => split(sequent),
            Step::Witness(values) => witness(sequent, values),
            Step::Obtain(index, names) => obtain(sequent, *index, names),
            Step::Instantiate(index, values) => instantiate(sequent, *index, values),
            Step::Detach(index) => detach(sequent, *index),
            Step::Induct { on, varying } => return induct(sequent, on, varying),
        }?;
        let uses = match self {
            Step::Obtain(index, _) | Step::Instantiate(index, _) | Step::Detach(index) => {
                vec![*index]
            }
            _ => Vec::new(),
        };
        Ok(Inference { premises, uses })
    }

    /// The index in the sequent of a premise's hypothesis; `None` if the step added that.
    pub fn source(&self, sequent: &Sequent, index: usize) -> Option<usize> {
        match self {
            Step::Keep(indices) => indices.get(index).copied(),
            _ => Some(index).filter(|&index| index < sequent.hypotheses.len()),
        }
    }
}

/// Conclude `P ∧ Q ⊢ P`: each conjunct of the goal is one of these hypotheses', up to bound names.
fn known(sequent: &Sequent, indices: &[usize]) -> Result<Inference> {
    let facts: Vec<&Term> =
        indices.iter().map(|&at| hypothesis(sequent, at)).collect::<Result<_>>()?;
    let facts: Vec<&Term> = facts.into_iter().flat_map(Term::conjuncts).collect();
    match sequent.goal.conjuncts().iter().all(|part| facts.iter().any(|fact| fact.alpha_eq(part))) {
        true => Ok(Inference { premises: Vec::new(), uses: indices.to_vec() }),
        false => Err(Misfit::Goal("among the hypotheses")),
    }
}

/// From `H ⊢ G`, conclude `H, K ⊢ G`.
fn keep(sequent: &Sequent, indices: &[usize]) -> Result<Vec<Sequent>> {
    let all = sequent.hypotheses.to_vec();
    let kept: Option<Vec<_>> = indices.iter().map(|&at| all.get(at).copied().cloned()).collect();
    let kept = Hypotheses::default().with_all(kept.ok_or(Misfit::Hypothesis("there"))?);
    Ok(vec![Sequent::new(kept, sequent.goal.clone())])
}

/// From `⊢ WD(P)`, `⊢ P` and `P ⊢ G`, conclude `⊢ G`.
fn cut(sequent: &Sequent, fact: &Term) -> Result<Vec<Sequent>> {
    let (owed, rest) = bring_in(sequent, [predicate(fact)?])?;
    Ok(vec![owed, with_goal(&rest, fact.clone()), given(&rest, [fact.clone()])])
}

/// From `⊢ WD(P)`, `P ⊢ G` and `¬P ⊢ G`, conclude `⊢ G`.
fn case(sequent: &Sequent, condition: &Term) -> Result<Vec<Sequent>> {
    let (owed, rest) = bring_in(sequent, [predicate(condition)?])?;
    Ok(vec![owed, given(&rest, [condition.clone()]), given(&rest, [condition.negated()])])
}

/// For a new `y`: from `⊢ P(y)`, conclude `⊢ ∀x·P(x)`; from `y ∈ A ⊢ y ∈ B`, conclude `⊢ A ⊆ B`.
fn fix(sequent: &Sequent, names: &[Var]) -> Result<Vec<Sequent>> {
    let values = new_values(sequent, names)?;
    let Some((Op::SubsetEq, [part, whole])) = sequent.goal.as_op() else {
        let goal = instance(&sequent.goal, Binder::ForAll, &values);
        return Ok(vec![with_goal(sequent, goal.ok_or(Misfit::Goal("a ∀ or a ⊆"))??)]);
    };
    let [name] = names else { return Err(Misfit::Count(1)) };
    if part.ty().element() != Some(&name.ty) {
        return Err(Misfit::Type(name.term()));
    }
    let member = |set: &Term| Term::binary(Op::In, name.term(), set.clone());
    Ok(vec![with_goal(&given(sequent, [member(part)]), member(whole))])
}

/// From `P ⊢ Q`, conclude `⊢ P ⇒ Q`.
fn assume(sequent: &Sequent) -> Result<Vec<Sequent>> {
    let Some((Op::Implies, [condition, goal])) = sequent.goal.as_op() else {
        return Err(Misfit::Goal("an ⇒"));
    };
    Ok(vec![with_goal(&given(sequent, condition.conjuncts().into_iter().cloned()), goal.clone())])
}

/// From `⊢ P` and `P ⊢ Q`, conclude `⊢ P ∧ Q`. An ⇔ or an equality of sets is its two directions.
fn split(sequent: &Sequent) -> Result<Vec<Sequent>> {
    let both = |op, a: &Term, b: &Term| {
        (Term::binary(op, a.clone(), b.clone()), Term::binary(op, b.clone(), a.clone()))
    };
    let (first, rest) = match sequent.goal.as_op() {
        Some((Op::And, [first, rest @ ..])) => (first.clone(), Term::and(rest.iter().cloned())),
        Some((Op::Equiv, [a, b])) => both(Op::Implies, a, b),
        Some((Op::Eq, [a, b])) if a.ty().element().is_some() => both(Op::SubsetEq, a, b),
        _ => return Err(Misfit::Goal("an ∧, an ⇔ or an equality of sets")),
    };
    Ok(vec![with_goal(sequent, first.clone()), with_goal(&given(sequent, [first]), rest)])
}

/// From `⊢ WD(E)` and `⊢ P(E)`, conclude `⊢ ∃x·P(x)`.
fn witness(sequent: &Sequent, values: &[Option<Term>]) -> Result<Vec<Sequent>> {
    let (owed, rest) = bring_in(sequent, values.iter().flatten())?;
    let goal = instance(&sequent.goal, Binder::Exists, values).ok_or(Misfit::Goal("an ∃"))??;
    Ok(vec![owed, with_goal(&rest, goal)])
}

/// For a new `y`: from `P(y) ⊢ G`, conclude `∃x·P(x) ⊢ G`.
fn obtain(sequent: &Sequent, index: usize, names: &[Var]) -> Result<Vec<Sequent>> {
    let fact = instance(hypothesis(sequent, index)?, Binder::Exists, &new_values(sequent, names)?);
    Ok(vec![given(sequent, [fact.ok_or(Misfit::Hypothesis("an ∃"))??])])
}

/// From `⊢ WD(E)` and `P(E) ⊢ G`, conclude `∀x·P(x) ⊢ G`.
fn instantiate(sequent: &Sequent, index: usize, values: &[Option<Term>]) -> Result<Vec<Sequent>> {
    let (owed, rest) = bring_in(sequent, values.iter().flatten())?;
    let fact = instance(hypothesis(sequent, index)?, Binder::ForAll, values);
    Ok(vec![owed, given(&rest, [fact.ok_or(Misfit::Hypothesis("a ∀"))??])])
}

/// From `⊢ P` and `Q ⊢ G`, conclude `P ⇒ Q ⊢ G`.
fn detach(sequent: &Sequent, index: usize) -> Result<Vec<Sequent>> {
    let Some((Op::Implies, [condition, fact])) = hypothesis(sequent, index)?.as_op() else {
        return Err(Misfit::Hypothesis("an ⇒"));
    };
    Ok(vec![with_goal(sequent, condition.clone()), given(sequent, [fact.clone()])])
}

/// From `⊢ n ≥ 0` and `∀m,v· m ≥ 0 ∧ m < n ∧ K(m,v) ⇒ G(m,v) ⊢ G(n,v)`, conclude `⊢ G(n,v)`, where
/// `K` is every hypothesis that mentions `n` or `v`. Other types have another [`order`].
///
/// If there were a counterexample, there would be one with a least `n` and the same values for the
/// other names. That one satisfies `K`, so all of `K` counts as used.
fn induct(sequent: &Sequent, on: &Var, varying: &[Var]) -> Result<Inference> {
    let names: Vec<Var> = [on].into_iter().chain(varying).cloned().collect();
    distinct(&names)?;
    agree(sequent, &names)?;
    let is_taken = |name: &str| mentions(sequent, name) || names.iter().any(|it| it.name == name);
    let smaller = Var::new(fresh_name(on.name.trim_end_matches('\''), is_taken), on.ty.clone());
    let (founded, below) = order(&smaller, on).ok_or_else(|| Misfit::Type(on.term()))?;
    let all = sequent.hypotheses.to_vec();
    let varies = |at: &usize| names.iter().any(|var| all[*at].term.mentions(&var.name));
    let uses: Vec<usize> = (0..all.len()).filter(varies).collect();
    let lowered = Substitution::from_iter([(on.name.clone(), smaller.term())]);
    let known = uses.iter().map(|&at| lowered.apply(&all[at].term));
    let claim =
        Term::implies(Term::and([below].into_iter().chain(known)), lowered.apply(&sequent.goal));
    let bound: Vec<Var> = [smaller].into_iter().chain(varying.iter().cloned()).collect();
    let facts = [founded.clone(), bounded(Term::forall(&bound, claim))?];
    let step = given(sequent, facts.into_iter().filter(|fact| !fact.is(Op::Top)));
    Ok(Inference { premises: vec![with_goal(sequent, founded), step], uses })
}

/// When a descent from `value` must end, and when `smaller` is one step down from it.
fn order(smaller: &Var, value: &Var) -> Option<(Term, Term)> {
    let is_natural = |var: &Var| Term::binary(Op::Ge, var.term(), Term::int(0));
    let is_finite = |var: &Var| Term::unary(Op::Finite, var.term());
    let below = |op| Term::binary(op, smaller.term(), value.term());
    let data = match &value.ty {
        Type::Int => {
            return Some((is_natural(value), Term::and([is_natural(smaller), below(Op::Lt)])));
        }
        Type::Set(_) => {
            return Some((is_finite(value), Term::and([is_finite(smaller), below(Op::Subset)])));
        }
        other => other.as_data()?,
    };
    let mut places = Vec::new();
    for constructor in data.constructors() {
        let mut fields = data.fields(constructor);
        for at in 0..fields.len() {
            let name = fresh_name(&fields[at].name, |name| {
                fields[..at].iter().chain([smaller, value]).any(|other| other.name == name)
            });
            fields[at].name = name;
        }
        for field in fields.iter().filter(|field| field.ty == value.ty) {
            let part = |own: &Var| if own == field { smaller.term() } else { own.term() };
            let built = data.construct(constructor, fields.iter().map(part).collect());
            places.push(Term::exists(&fields, Term::binary(Op::Eq, value.term(), built)));
        }
    }
    (!places.is_empty()).then(|| (Term::top(), Term::or(places)))
}

fn given(sequent: &Sequent, facts: impl IntoIterator<Item = Term>) -> Sequent {
    let added = facts.into_iter().map(|fact| Hypothesis::new(Role::Assumption, fact));
    Sequent::new(sequent.hypotheses.with_all(added), sequent.goal.clone())
}

fn with_goal(sequent: &Sequent, goal: Term) -> Sequent {
    Sequent::new(sequent.hypotheses.clone(), goal)
}

fn hypothesis(sequent: &Sequent, index: usize) -> Result<&Term> {
    let found = sequent.hypotheses.to_vec().get(index).copied();
    found.map(|known| &known.term).ok_or(Misfit::Hypothesis("there"))
}

fn predicate(term: &Term) -> Result<&Term> {
    if *term.ty() == Type::Pred { Ok(term) } else { Err(Misfit::Type(term.clone())) }
}

fn bounded(term: Term) -> Result<Term> {
    if term.size() <= MAX_SIZE { Ok(term) } else { Err(Misfit::TooLarge) }
}

fn formulas(sequent: &Sequent) -> impl Iterator<Item = &Term> {
    [&sequent.goal].into_iter().chain(sequent.hypotheses.newest_first().map(|known| &known.term))
}

fn mentions(sequent: &Sequent, name: &str) -> bool {
    formulas(sequent).any(|formula| formula.mentions(name))
}

/// A name alone identifies a value, so it must have one type among `vars` and in the sequent.
fn agree(sequent: &Sequent, vars: &[Var]) -> Result<()> {
    let clashes = |var: &&Var| {
        let known = formulas(sequent).find(|formula| formula.mentions(&var.name));
        let known = known.map(Term::free_vars).unwrap_or_default();
        vars.iter().chain(&known).any(|other| other.name == var.name && other.ty != var.ty)
    };
    vars.iter().find(clashes).map_or(Ok(()), |var| Err(Misfit::Type(var.term())))
}

fn distinct(vars: &[Var]) -> Result<()> {
    let repeats = |at: &usize| vars[..*at].iter().any(|other| other.name == vars[*at].name);
    (0..vars.len()).find(repeats).map_or(Ok(()), |at| Err(Misfit::Taken(vars[at].name.clone())))
}

/// The names as values, if the sequent says nothing of them.
fn new_values(sequent: &Sequent, names: &[Var]) -> Result<Vec<Option<Term>>> {
    distinct(names)?;
    match names.iter().find(|var| mentions(sequent, &var.name)) {
        Some(taken) => Err(Misfit::Taken(taken.name.clone())),
        None => Ok(names.iter().map(|var| Some(var.term())).collect()),
    }
}

/// The sequent that says that `terms` are well defined, and the given one where that is known.
fn bring_in<'t>(
    sequent: &Sequent,
    terms: impl IntoIterator<Item = &'t Term>,
) -> Result<(Sequent, Sequent)> {
    let terms: Vec<&Term> = terms.into_iter().collect();
    agree(sequent, &terms.iter().flat_map(|term| term.free_vars()).collect::<Vec<_>>())?;
    let defined = Term::and(terms.into_iter().map(well_definedness));
    let rest = given(sequent, Some(defined.clone()).filter(|own| !own.is(Op::Top)));
    Ok((with_goal(sequent, defined), rest))
}

/// The body of a quantifier at `values` for its first names; `None` if it is no such quantifier.
fn instance(term: &Term, binder: Binder, values: &[Option<Term>]) -> Option<Result<Term>> {
    let binding = term.as_binding().filter(|binding| binding.binder == binder)?;
    if values.len() > binding.vars.len() {
        return Some(Err(Misfit::Count(binding.vars.len())));
    }
    let (mut substitution, mut left) = (Substitution::default(), Vec::new());
    for (at, var) in binding.vars.iter().enumerate() {
        match values.get(at).and_then(Option::as_ref) {
            Some(value) if *value.ty() != var.ty => return Some(Err(Misfit::Type(value.clone()))),
            Some(value) => substitution.insert(var.name.clone(), value.clone()),
            None => left.push(var.clone()),
        }
    }
    // The other names are bound again first, so that the substitution keeps the values from them.
    let quantify = if binder == Binder::ForAll { Term::forall } else { Term::exists };
    Some(bounded(substitution.apply(&quantify(&left, binding.predicate.clone()))))
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Misfit::Goal(shape) => write!(f, "the goal is not {shape}"),
            Misfit::Hypothesis(shape) => write!(f, "the hypothesis is not {shape}"),
            Misfit::Count(1) => write!(f, "there is only one name to give a value"),
            Misfit::Count(count) => write!(f, "there are only {count} names to give values"),
            Misfit::Taken(name) => write!(f, "the name `{name}` is taken"),
            Misfit::Type(term) => write!(f, "`{term}` cannot stand here, with type {}", term.ty()),
            Misfit::TooLarge => write!(f, "it makes a formula of more than {MAX_SIZE} parts"),
        }
    }
}
