//! The literals of candidate invariants: from the model's text, and fitted to the states seen.

use eventb_logic::{Assignment, Event, Machine, Op, Property, Substitution, Term, Type, Var, work};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::equalities::equalities;
use super::shapes::{injections, intervals, prefixes, sizes};
use crate::linear::Linear;
use crate::program::LinearProgram;
use crate::samples::{Samples, States};
use crate::vocabulary::{Distinct, Vocabulary};

const MAX_LITERALS: usize = 3000;
/// The most features whose pairs, triples and products are tried.
const MAX_PAIRED: usize = 14;
const MAX_TRIPLED: usize = 8;
const MAX_MULTIPLIED: usize = 6;
/// The cost of a bound on one feature, or on a difference that the model states.
const PLAIN_FORM: u32 = 3;
/// What an equality adds to its cost for naming the size of a set, which is hard on the prover.
const SIZES: u32 = 2;
/// Fewer states than this have too much in common by chance.
const MIN_SUPPORT: usize = 3;

pub(crate) struct Literal {
    pub(crate) term: Term,
    /// Grows with its length, and with the odds that it holds of the samples by chance.
    pub(crate) cost: u32,
    /// Whether its negation may stand before the `⇒`.
    pub(crate) is_condition: bool,
}

#[derive(Default)]
pub(crate) struct Literals(IndexMap<Term, Literal, FxBuildHasher>);

impl Literals {
    pub(crate) fn new(machine: &Machine, property: &Property, vocabulary: &Vocabulary) -> Literals {
        let mut literals = Literals::default();
        for term in &vocabulary.conditions {
            literals
                .0
                .insert(term.clone(), Literal { term: term.clone(), cost: 3, is_condition: true });
        }
        let claimed = property.claim.states().into_iter().flat_map(Term::conjuncts);
        for term in claimed.chain(&vocabulary.predicates) {
            literals.add(term.clone(), 4);
            literals.add(term.negated(), 5);
        }
        literals.add_equations(&machine.frame.variables, vocabulary);
        for (variable, value) in assignments(&machine.initialisation) {
            literals.add(Term::binary(Op::Eq, variable.term(), value.clone()), 4);
        }
        literals.add_inclusions(vocabulary);
        literals
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Literal> {
        self.0.values()
    }

    pub(crate) fn add(&mut self, term: Term, cost: u32) {
        if self.0.len() < MAX_LITERALS {
            let literal = Literal { term: term.clone(), cost, is_condition: false };
            let known = self.0.entry(term).or_insert(literal);
            known.cost = known.cost.min(cost);
        }
    }

    /// Between variables that are neither integers nor sets, and memberships of them.
    fn add_equations(&mut self, variables: &[Var], vocabulary: &Vocabulary) {
        let elements = variables.iter().filter(|var| !matches!(var.ty, Type::Set(_)));
        for (index, a) in elements.clone().enumerate() {
            let alike = elements.clone().skip(index + 1).filter(|b| b.ty == a.ty);
            let equal = alike.map(|b| Term::binary(Op::Eq, a.term(), b.term()));
            let sets = vocabulary.sets.iter().filter(|set| set.ty().element() == Some(&a.ty));
            for term in equal.chain(sets.map(|set| Term::binary(Op::In, a.term(), set.clone()))) {
                self.add(term.negated(), 6);
                self.add(term, 5);
            }
        }
    }

    fn add_inclusions(&mut self, vocabulary: &Vocabulary) {
        let sets = &vocabulary.sets;
        let cost = |set: &Term| if set.children().next().is_none() { 2 } else { 3 };
        for a in sets {
            let empty = Term::generic(Op::Empty, a.ty().clone());
            let others = || sets.iter().filter(move |b| b.ty() == a.ty() && *b != a);
            if vocabulary.varies(a) {
                self.add(Term::binary(Op::Eq, a.clone(), empty.clone()), cost(a) + 2);
                self.add(Term::binary(Op::Ne, a.clone(), empty.clone()), cost(a) + 3);
            }
            for b in others().filter(|b| vocabulary.varies(a) || vocabulary.varies(b)) {
                if !b.is_type_expression() {
                    self.add(Term::binary(Op::SubsetEq, a.clone(), b.clone()), cost(a) + cost(b));
                }
                if a.to_string() < b.to_string()
                    && !a.is_type_expression()
                    && !b.is_type_expression()
                {
                    let common = Term::binary(Op::Inter, a.clone(), b.clone());
                    self.add(Term::binary(Op::Eq, common, empty.clone()), cost(a) + cost(b));
                }
            }
            let parts: Vec<&Term> =
                others().filter(|b| vocabulary.varies(b) && b.as_var().is_some()).collect();
            let mut unions = vec![parts.clone()];
            for (index, b) in parts.iter().enumerate() {
                unions.extend(parts[index + 1..].iter().map(|c| vec![*b, *c]));
            }
            for union in unions.into_iter().filter(|union| union.len() > 1) {
                let union = Term::op(Op::Union, union.into_iter().cloned());
                self.add(Term::binary(Op::SubsetEq, a.clone(), union), cost(a) + 4);
            }
        }
    }

    /// Adds the bounds and equalities that hold in all of `admitted`, or in its part under a condition.
    pub(crate) fn fit(&mut self, samples: &Samples, vocabulary: &Vocabulary, admitted: &States) {
        let scopes = scopes(samples, vocabulary, admitted);
        for (index, scope) in scopes.iter().enumerate().filter(|(_, scope)| !scope.is_clear()) {
            for form in equalities(samples, &vocabulary.features, scope) {
                self.add_equality(&form, vocabulary, index == 0, 0);
            }
        }
        let scopes: Vec<Vec<usize>> = scopes.iter().map(|scope| scope.ones().collect()).collect();
        for (form, cost) in bounded_forms(vocabulary) {
            let values = samples.combine(&form, 0);
            let least =
                |scope: &Vec<usize>| scope.iter().map(|&state| values[state]).min().flatten();
            work::spend(200 + scopes.iter().map(|scope| scope.len() as u64 / 8).sum::<u64>());
            let bounds: Distinct<i64> = scopes.iter().filter_map(least).collect();
            for bound in bounds {
                self.add_bound(&form, bound, cost, vocabulary);
            }
        }
    }

    /// Solves for an inequality that holds in all of `admitted` and fails in `state`: best one that
    /// no step brings closer to failing, as that is inductive.
    pub(crate) fn separate(
        &mut self,
        samples: &Samples,
        vocabulary: &Vocabulary,
        admitted: &States,
        state: usize,
    ) {
        let is_defined = |feature: &&Term| {
            let column = samples.integers(feature);
            admitted.ones().chain([state]).all(|state| column[state].is_some())
        };
        let features: Vec<Term> = vocabulary.features.iter().filter(is_defined).cloned().collect();
        for (is_monotone, cost) in [(true, 6), (false, 12)] {
            let mut program = LinearProgram::new(samples, &features);
            program.negative_in(state);
            let steps =
                samples.steps.iter().filter(|step| is_monotone && admitted.contains(step.from));
            steps.for_each(|step| program.never_falls(step));
            admitted.ones().rev().for_each(|state| program.natural_in(state));
            let Some(form) = program.solve(&vocabulary.magnitudes, samples.deadline()) else {
                continue;
            };
            let values = samples.combine(&form, 0);
            let Some(Some(least)) = admitted.ones().map(|state| values[state]).min() else {
                return;
            };
            let is_plain = least.saturating_abs() <= 1
                && form.parts().iter().all(|part| vocabulary.magnitudes.contains(&part.1.abs()));
            if (is_monotone || is_plain) && vocabulary.varies(&form.to_term()) {
                let bound = form.with_constant(least.saturating_neg());
                return self.add(bound.is_natural(|term| vocabulary.varies(term)), cost);
            }
        }
    }

    fn add_equality(
        &mut self,
        form: &Linear,
        vocabulary: &Vocabulary,
        unconditional: bool,
        extra: u32,
    ) {
        let is_plausible = |k: i64| k.abs() <= 12 || vocabulary.magnitudes.contains(&k.abs());
        if vocabulary.varies(&form.to_term())
            && form.parts().iter().all(|part| is_plausible(part.1))
            && (is_plausible(form.constant) || unconditional)
        {
            let term = form.reduced().is_zero(|term| vocabulary.varies(term));
            self.add(term, extra + if unconditional { 3 } else { 2 + form.cost() / 2 });
        }
    }

    /// `form ≥ least`, unless so odd a number is more likely a limit of the samples than of the model.
    fn add_bound(&mut self, form: &Linear, least: i64, cost: u32, vocabulary: &Vocabulary) {
        for bound in [least, least.min(1), least.min(0)] {
            let oddness = match bound.saturating_abs() {
                0 => 0,
                1 if bound > 0 => 1,
                size if vocabulary.magnitudes.contains(&size) => 3,
                size if cost <= PLAIN_FORM && vocabulary.is_compound(size) => 8,
                _ => continue,
            };
            let term = form.with_constant(-bound).is_natural(|term| vocabulary.varies(term));
            self.add(term, cost + oddness);
        }
    }

    /// Adds what is costly to try: equalities with products or sizes, remainders, the claim before each event,
    /// and the shapes of sets and functions.
    pub(crate) fn deepen(
        &mut self,
        machine: &Machine,
        property: &Property,
        samples: &Samples,
        vocabulary: &Vocabulary,
    ) {
        let admitted = &samples.admitted;
        let mut features = vocabulary.features.clone();
        let named = features.iter().filter(|term| term.as_var().is_some());
        let named: Vec<Term> = named.take(MAX_MULTIPLIED).cloned().collect();
        for (index, a) in named.iter().enumerate() {
            let products =
                named[index..].iter().map(|b| Term::binary(Op::Mul, a.clone(), b.clone()));
            features.extend(products.filter(|product| vocabulary.varies(product)));
        }
        if admitted.count_ones(..) > 2 * features.len() {
            for form in
                equalities(samples, &features, admitted).iter().filter(|f| f.parts().len() < 6)
            {
                self.add(form.reduced().is_zero(|term| vocabulary.varies(term)), 6);
            }
        }
        let sizes = sizes(&machine.frame.variables, vocabulary);
        let counted: Distinct<Term> = vocabulary.features.iter().chain(&sizes).cloned().collect();
        let counted = Vec::from_iter(counted);
        if counted.len() > vocabulary.features.len() {
            for (index, scope) in scopes(samples, vocabulary, admitted).iter().enumerate() {
                for form in equalities(samples, &counted, scope) {
                    // That a set has a fixed size is said more plainly in other ways.
                    if form.parts().len() > 1 && form.parts().iter().all(|part| part.1.abs() <= 2) {
                        self.add_equality(&form, vocabulary, index == 0, SIZES);
                    }
                }
            }
        }
        for feature in named.iter().filter(|feature| vocabulary.varies(feature)) {
            self.add_remainder(feature, samples);
        }
        for event in &machine.events {
            let before: Substitution =
                assignments(event).map(|(var, value)| (var.name.clone(), value.clone())).collect();
            let is_closed =
                |term: &Term| event.parameters.iter().all(|var| !term.mentions(&var.name));
            let claimed = property.claim.states().into_iter().map(|state| before.apply(state));
            claimed.filter(is_closed).for_each(|term| self.add(term, 8));
        }
        let exact = intervals(vocabulary)
            .into_iter()
            .map(|term| (if term.is(Op::Eq) { 4 } else { 6 }, term));
        let partial =
            [injections(&machine.frame.variables), prefixes(property, vocabulary)].concat();
        for (cost, term) in exact.chain(partial.into_iter().map(|term| (6, term))) {
            if samples.holds_throughout(&term, admitted) {
                self.add(term, cost);
            }
        }
    }

    /// `x mod m = r`, for the greatest m that fits.
    fn add_remainder(&mut self, feature: &Term, samples: &Samples) {
        let column = samples.integers(feature);
        let values: Vec<i64> = samples.admitted.ones().filter_map(|state| column[state]).collect();
        let Some(&least) = values.iter().min().filter(|least| **least >= 0) else { return };
        let modulus = values.iter().fold(0, |gcd, value| num_integer::gcd(gcd, value - least));
        if modulus > 1 {
            let remainder = Term::binary(Op::Mod, feature.clone(), Term::int(modulus));
            self.add(Term::binary(Op::Eq, remainder, Term::int(least % modulus)), 5);
        }
    }
}

/// All of `admitted`, and then its part under each condition.
fn scopes(samples: &Samples, vocabulary: &Vocabulary, admitted: &States) -> Vec<States> {
    let mut scopes = vec![admitted.clone()];
    for condition in &vocabulary.conditions {
        let scope = samples.filter(admitted, condition);
        if scope.count_ones(..) >= MIN_SUPPORT && !scopes.contains(&scope) {
            scopes.push(scope);
        }
    }
    scopes
}

/// The variables that an event gives one value, each with that value.
pub(crate) fn assignments(event: &Event) -> impl Iterator<Item = (&Var, &Term)> {
    let pairs = event.actions.iter().filter_map(|action| match &action.assignment {
        Assignment::Becomes(vars, terms) => Some(vars.iter().zip(terms)),
        _ => None,
    });
    pairs.flatten()
}

/// The combinations whose bounds are worth knowing, without constants and with their costs.
fn bounded_forms(vocabulary: &Vocabulary) -> Vec<(Linear, u32)> {
    let features = &vocabulary.features;
    let form = |parts: &[(&Term, i64)]| Linear::new(parts.iter().map(|&(t, k)| (t.clone(), k)), 0);
    let mut forms: Vec<(Linear, u32)> =
        features.iter().map(|a| (form(&[(a, 1)]), PLAIN_FORM)).collect();
    forms.extend(vocabulary.differences.iter().map(|form| (form.with_constant(0), PLAIN_FORM)));
    let paired = &features[..features.len().min(MAX_PAIRED)];
    for (index, a) in paired.iter().enumerate() {
        for b in &paired[index + 1..] {
            forms.extend([(form(&[(a, 1), (b, -1)]), 4), (form(&[(a, 1), (b, 1)]), 6)]);
            let thirds =
                features.iter().filter(|c| *c != a && *c != b && features.len() <= MAX_TRIPLED);
            forms.extend(thirds.map(|c| (form(&[(a, 1), (b, 1), (c, -1)]), 7)));
        }
    }
    forms.retain(|(form, _)| form.parts().iter().any(|(term, _)| vocabulary.varies(term)));
    forms.into_iter().flat_map(|(form, cost)| [(form.times(-1), cost), (form, cost)]).collect()
}
