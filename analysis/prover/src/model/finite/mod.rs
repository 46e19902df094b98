//! Looks for a model among a few elements and numbers, with a SAT solver. This suits many
//! constraints on sets and relations, whose quantifiers an SMT solver does not get through.
//!
//! Quantified constraints are left out until a model violates them, which the evaluator tells. A
//! large one is then asserted only for the values that it was false of.

mod binders;
mod circuit;
mod expressions;
mod ground;
mod scope;
mod values;

use eventb_logic::{
    Binder, Constraints, Deadline, Effort, Evaluator, Name, Op, Term, Type, Undecided, Valuation,
    Var, well_definedness,
};

use self::circuit::{Bit, Circuit};
use self::ground::Grounder;
use self::scope::Scope;
use super::shapes::spaces;
use crate::simplify::simplify;
use crate::terms::{binary, has_part, unary};

/// The scopes that are tried in turn.
pub(super) const ROOMS: [usize; 3] = [2, 3, 5];
const MAX_ROUNDS: usize = 400;
/// A constraint is asserted whole if that takes about so many steps.
const MAX_COST: usize = 20_000;
/// By so much that grows each time that the constraint is violated.
const GROWTH: usize = 8;
/// The most instances of one constraint that a round adds.
const MAX_INSTANCES: usize = 16;
/// How often the solver is asked for other values where it cannot be told what is wrong with these.
const MAX_REJECTIONS: usize = 8;
/// The steps of grounding, and the conflicts, that take about a millisecond.
const STEPS_PER_MS: u64 = 20_000;
const CONFLICTS_PER_MS: u64 = 20;
/// However long the timeout, the circuit grows for no more steps than this.
const MAX_STEPS: u64 = 40_000_000;

/// The steps of evaluation for one constraint in one round.
const FUEL: u64 = 100_000;

struct Constraint {
    term: Term,
    test: Constraints,
    is_asserted: bool,
    /// Whether its condition of well-definedness is among the constraints.
    is_guarded: bool,
    /// It is asserted whole if that costs no more.
    allowance: usize,
}

struct Finder<'a> {
    grounder: Grounder<'a>,
    vars: &'a [Var],
    constraints: Vec<Constraint>,
    rejections: usize,
}

/// Values under which the evaluator finds no constraint false or undefined.
pub(super) fn find(
    vars: &[Var],
    carriers: &[Name],
    constraints: &[Term],
    room: usize,
    deadline: &Deadline,
) -> Option<Valuation> {
    let (scope, spaces) = (Scope::new(vars, carriers, constraints, room), spaces(constraints));
    let time = u64::try_from(deadline.allowed().as_millis()).unwrap_or(u64::MAX);
    let circuit = Circuit::new(time.saturating_mul(CONFLICTS_PER_MS), deadline);
    let fuel = time.saturating_mul(STEPS_PER_MS).min(MAX_STEPS);
    let grounder = Grounder::new(circuit, &scope, spaces, fuel, deadline);
    let mut finder = Finder { grounder, vars, constraints: Vec::new(), rejections: 0 };
    // In the order of the names, as those that are declared first are likely to be distinct.
    for var in vars {
        finder.grounder.unknown(var)?;
    }
    for set in carriers {
        finder.grounder.universe(&Type::Given(set.clone()))?;
    }
    constraints.iter().for_each(|term| finder.add(term));
    for _ in 0..MAX_ROUNDS {
        finder.grounder.step()?;
        deadline.check().ok()?;
        let model = finder.next_model()?;
        if !finder.refine(&model, false)? && !finder.refine(&model, true)? {
            return Some(model);
        }
    }
    None
}

impl Finder<'_> {
    fn add(&mut self, term: &Term) {
        for term in term.conjuncts() {
            if self.constraints.iter().all(|known| known.term != *term) {
                // A function into sets is large, and mostly of its kind by its shape.
                let is_asserted = !has_part(term, &|part| match part.as_op() {
                    Some((Op::Arrow(_), [_, to])) => {
                        to.ty().element().is_some_and(|it| it.element().is_some())
                    }
                    _ => part.as_binding().is_some(),
                });
                is_asserted.then(|| self.grounder.require(term));
                self.constraints.push(Constraint {
                    term: term.clone(),
                    test: Constraints::new(&[], std::slice::from_ref(term)),
                    is_asserted,
                    is_guarded: false,
                    allowance: MAX_COST,
                });
            }
        }
    }

    fn next_model(&mut self) -> Option<Valuation> {
        let Grounder { values, scope, universes, unknowns, domains, .. } = &mut self.grounder;
        values.circuit.solve().then_some(())?;
        let mut model = Valuation::default();
        for (set, carrier) in &scope.carriers {
            let elements = values.read(*universes.get(&Type::Given(set.clone()))?)?;
            model.set_size(set.clone(), carrier.padded.unwrap_or(elements.as_set()?.len() as u32));
        }
        for var in self.vars {
            model.insert(var.name.clone(), values.read(*unknowns.get(var)?)?);
        }
        // A table is too short for a domain that reaches beyond the scope.
        for (var, domain) in &*domains {
            let mut evaluator = Evaluator::new(&model);
            let covers = binary(Op::SubsetEq, domain, &unary(Op::Dom, &var.term()));
            if evaluator.holds(&covers) == Ok(false)
                && let Some(rest) = values.elsewhere(*unknowns.get(var)?)
            {
                let other = Var::new("", var.ty.as_relation()?.1.clone());
                evaluator.assign(&other.name, values.read(rest)?);
                let constant = binary(Op::Product, domain, &unary(Op::Listed, &other.term()));
                let whole = evaluator.evaluate(&binary(Op::Override, &constant, &var.term()));
                model.insert(var.name.clone(), whole.ok()?);
            }
        }
        Some(model)
    }

    /// Whether it asserted anything against `model`, for the constraints that are asserted already
    /// or for the others.
    fn refine(&mut self, model: &Valuation, are_asserted: bool) -> Option<bool> {
        let (mut evaluator, mut has_refined, mut wrong) = (Evaluator::new(model), false, None);
        for index in 0..self.constraints.len() {
            let Constraint { ref term, is_asserted, is_guarded, allowance, .. } =
                self.constraints[index];
            if is_asserted != are_asserted {
                continue;
            }
            self.grounder.deadline.check().ok()?;
            let term = term.clone();
            match truth(&self.constraints[index].test, &mut evaluator) {
                Ok(true) => continue,
                Err(Undecided::Undefined) if !is_guarded => {
                    self.constraints[index].is_guarded = true;
                    self.add(&simplify(&well_definedness(&term)));
                }
                Ok(false) if is_asserted || cost(&term, self.grounder.scope) > allowance => {
                    self.constraints[index].allowance =
                        allowance.saturating_mul(GROWTH).min(usize::MAX - 1);
                    if self.assert_instances(&term, &mut evaluator).is_none() && !self.assert(index)
                    {
                        wrong = Some(term);
                        continue;
                    }
                }
                truth => {
                    if !self.assert(index) {
                        wrong = (truth != Err(Undecided::Unknown)).then_some(term).or(wrong);
                        continue;
                    }
                }
            }
            has_refined = true;
        }
        match wrong {
            Some(term) if are_asserted && !has_refined => self.reject(&term).map(|()| true),
            _ => Some(has_refined),
        }
    }

    /// False if it was asserted before.
    fn assert(&mut self, index: usize) -> bool {
        let Constraint { term, is_asserted, .. } = &mut self.constraints[index];
        let is_new = !std::mem::replace(is_asserted, true);
        is_new.then(|| self.grounder.require(term));
        is_new
    }

    /// `None` unless it is a `∀` with instances that are false, and were not asserted before.
    fn assert_instances(&mut self, term: &Term, evaluator: &mut Evaluator<'_>) -> Option<()> {
        let binding = term.as_binding().filter(|binding| binding.binder == Binder::ForAll)?;
        let denial = Constraints::new(&binding.vars, &[binding.predicate.negated()]);
        let effort = Effort { solutions: MAX_INSTANCES, fuel: FUEL, ..Effort::default() };
        let mut is_news = false;
        for values in evaluator.solve(&denial, &effort).found {
            let values = values.iter().map(|value| self.grounder.values.constant(value));
            let values = values.collect::<Option<Vec<_>>>()?;
            self.grounder.with(&binding.vars, &values, |grounder| {
                let holds = grounder.truth(&binding.predicate)?;
                let circuit = &mut grounder.values.circuit;
                is_news |= circuit.settled(holds) != Bit::TRUE;
                circuit.require(&[holds]);
                Some(())
            })?;
        }
        is_news.then_some(())
    }

    /// Asks for another value of some name in `term`.
    fn reject(&mut self, term: &Term) -> Option<()> {
        self.rejections += 1;
        (self.rejections <= MAX_REJECTIONS).then_some(())?;
        let Grounder { values, unknowns, .. } = &mut self.grounder;
        let mut differences = Vec::new();
        for var in term.free_vars() {
            let unknown = *unknowns.get(&var)?;
            let now = values.read(unknown).and_then(|value| values.constant(&value))?;
            differences.push(!values.equal(unknown, now));
        }
        values.circuit.require(&differences);
        Some(())
    }
}

/// As [`Evaluator::holds`], but it soon gives up.
fn truth(test: &Constraints, evaluator: &mut Evaluator<'_>) -> Result<bool, Undecided> {
    match evaluator.solve(test, &Effort { fuel: FUEL, ..Effort::default() }) {
        solved if solved.complete => Ok(!solved.found.is_empty()),
        solved if solved.undefined => Err(Undecided::Undefined),
        _ => Err(Undecided::Unknown),
    }
}

/// About the steps that it takes to write out a term.
fn cost(term: &Term, scope: &Scope) -> usize {
    let own = term.children().fold(1, |sum: usize, child| sum.saturating_add(cost(child, scope)));
    match term.as_op() {
        // Each row of the table is a candidate.
        Some((Op::Apply, [_, argument])) if argument.is(Op::Apply) => {
            let size = term.ty().element().map_or(1, |member| scope.breadth(member));
            own.saturating_add(size.saturating_mul(scope.breadth(argument.ty())))
        }
        _ => {
            let vars = term.as_binding().into_iter().flat_map(|binding| &binding.vars);
            vars.fold(own, |cost, var| cost.saturating_mul(scope.breadth(&var.ty)))
        }
    }
}
