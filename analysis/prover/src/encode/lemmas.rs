//! The formulas that give the script's own symbols their meaning. Each holds in every
//! interpretation of the model's names, so a proof that uses one rests on nothing more.

use std::fmt::Write;

use eventb_logic::{Op, Term, Type, Var};
use indexmap::IndexSet;

use super::lower::{is_ground, is_opaque};
use super::skeleton::Skeleton;
use super::symbols::{Hints, call, select};
use super::{Encoder, order, regions};
use crate::names::{Names, REGION};
use crate::terms::{
    binary, element_type, equal, halves, implies, is_in, is_set, maplet, unary, walk_scoped,
};

/// The most sets of one type that are all compared with each other.
const MAX_COMPARED: usize = 7;
/// The most rows over which `card` is summed.
const MAX_SUMMED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Lemma {
    /// The array that names a set holds exactly its members.
    Members,
    /// The name of `r(x)` is related to `x` by `r`, if anything is.
    Image,
    /// The same, for every argument of a name or of an opaque relation.
    Choice,
    /// What an atom that is kept as a symbol means.
    Meaning,
    /// Facts on `finite` and `card`.
    Size,
    /// Facts on `min` or `max`.
    Extreme(Op),
    /// What defines an operator of a theory.
    Definition,
}

/// A lemma about a term, for all values of the parameters in it.
pub(super) struct Pending {
    lemma: Lemma,
    about: Term,
    parameters: Vec<Var>,
}

impl Encoder<'_> {
    /// A symbol for `term`, applied to the parts that its skeleton leaves open.
    pub(super) fn named(&mut self, term: &Term, meaning: Lemma) -> Vec<String> {
        self.require(meaning, term);
        let Skeleton { term: skeleton, parameters, arguments } = Skeleton::of(term);
        let next = self.skeletons.len();
        let name = format!("term@{}", self.skeletons.entry(skeleton).or_insert(next));
        let types: Vec<&Type> = parameters.iter().map(|var| &var.ty).collect();
        let names = self.symbols.functions(&name, &types, term.ty());
        let arguments = self.all_leaves(&arguments);
        names.iter().map(|name| call(name, &arguments)).collect()
    }

    pub(super) fn require(&mut self, lemma: Lemma, term: &Term) {
        let (about, parameters) = if is_ground(term) && (lemma != Lemma::Choice || !is_opaque(term))
        {
            (term.clone(), Vec::new())
        } else {
            let skeleton = if matches!(lemma, Lemma::Image | Lemma::Meaning) {
                Skeleton::of(term)
            } else {
                Skeleton::of_set(term)
            };
            (skeleton.term, skeleton.parameters)
        };
        self.require_once(lemma, about, parameters);
    }

    pub(super) fn require_once(&mut self, lemma: Lemma, about: Term, parameters: Vec<Var>) {
        if self.required.insert((lemma, about.clone())) {
            self.pending.push(Pending { lemma, about, parameters });
        }
    }

    pub(super) fn is_measured(&self, set: &Term) -> bool {
        self.required.contains(&(Lemma::Size, set.clone()))
    }

    /// Writes the lemmas required so far, and those that they require in turn.
    pub(super) fn write_lemmas(&mut self) {
        while let Some(Pending { lemma, about, mut parameters }) = self.pending.pop() {
            let (body, triggers) = match lemma {
                Lemma::Members => self.members(&about, &mut parameters),
                Lemma::Choice => self.choice(&about, &mut parameters),
                Lemma::Image => self.image(&about),
                Lemma::Meaning => self.meaning(&about),
                Lemma::Size => self.size(&about, !parameters.is_empty()),
                Lemma::Definition => {
                    (format!("(and true {})", self.definition(&about).join(" ")), Vec::new())
                }
                Lemma::Extreme(op) => {
                    let limits = order::limits(&self.given);
                    let fact =
                        order::of_extreme(op, &about, &limits, &mut self.lowering.bound_names);
                    let body = self.predicate(&fact);
                    (
                        body,
                        vec![self.of_set(
                            if op == Op::Min { "min" } else { "max" },
                            &about,
                            &Type::Int,
                        )],
                    )
                }
            };
            let hints = Hints { triggers, is_heavy: lemma == Lemma::Choice };
            let formula = self.symbols.quantified("forall", &parameters, body, &hints);
            let _ = writeln!(self.lemmas, "(assert {formula})");
        }
    }

    fn members(&mut self, set: &Term, vars: &mut Vec<Var>) -> (String, Vec<String>) {
        let element = self.lowering.bound_names.pattern("x", element_type(set), vars);
        let selected = select(&self.value(set), &self.leaves(&element));
        let body = format!("(= {selected} {})", self.predicate(&is_in(&element, set)));
        // A trigger may not hold an `ite` or a connective.
        let is_plain = [
            "(ite ", "(= ", "(<", "(and ", "(or ", "(not ", "(forall ", "(exists ", "div@", "mod@",
        ]
        .iter()
        .all(|operator| !selected.contains(operator));
        (body, Vec::from_iter((is_plain && set.as_var().is_none()).then_some(selected)))
    }

    fn choice(&mut self, relation: &Term, vars: &mut Vec<Var>) -> (String, Vec<String>) {
        let pair = self.lowering.bound_names.pattern("x", element_type(relation), vars);
        let x = halves(&pair).0;
        let related = self.predicate(&is_in(&pair, relation));
        let chosen =
            self.predicate(&is_in(&maplet(&x, &binary(Op::Apply, relation, &x)), relation));
        (format!("(=> {related} {chosen})"), vec![related])
    }

    fn image(&mut self, application: &Term) -> (String, Vec<String>) {
        let Some((_, [relation, x])) = application.as_op() else { return ("true".into(), vec![]) };
        let has_image = is_in(x, &unary(Op::Dom, relation));
        let body = self.predicate(&implies(has_image, is_in(&maplet(x, application), relation)));
        (body, self.leaves(application))
    }

    fn meaning(&mut self, atom: &Term) -> (String, Vec<String>) {
        let meaning = match atom.as_op() {
            Some((_, [left, right])) => match right.as_op() {
                Some((Op::Arrow(arrow), [from, to])) if atom.is(Op::In) => {
                    self.lowering.in_arrow(left, arrow, from, to)
                }
                _ => self.lowering.all_in(left, right),
            },
            _ => atom.clone(),
        };
        let symbol = self.lowered(atom);
        (format!("(= {symbol} {})", self.lowered(&meaning)), vec![symbol])
    }

    fn size(&mut self, set: &Term, is_general: bool) -> (String, Vec<String>) {
        let mut facts = vec![self.facts.of_set(set)];
        if self.facts.counting
            && let Some(sum) = self.lowering.count(set, MAX_SUMMED)
        {
            facts.push(equal(&unary(Op::Card, set), &sum));
        }
        if self.style.by_regions && !is_general && *element_type(set) == Type::Int {
            let limits = order::limits(&self.given);
            facts.push(order::of_finiteness(set, &limits, &mut self.lowering.bound_names));
        }
        // Lowering decides `finite` for some sets, but the solver may find one equal to another.
        let finite = self.of_set("finite", set, &Type::Bool);
        let decided = self.predicate(&unary(Op::Finite, set));
        let body = format!("(and (= {finite} {decided}) {})", self.predicate(&Term::and(facts)));
        let card = is_general.then(|| self.of_set("card", set, &Type::Int));
        (body, card.into_iter().chain([finite]).collect())
    }

    /// Counts by the regions of Venn diagrams: first the sets that were measured by the goal and the
    /// newest assumptions, and those that they name if a quantifier may come to measure them.
    pub(super) fn count_regions(&mut self) {
        let measured = self.required.iter().filter(|(lemma, _)| *lemma == Lemma::Size);
        let (ground, general): (Vec<&Term>, Vec<&Term>) =
            measured.map(|(_, set)| set).partition(|set| is_ground(set));
        let mut sets = IndexSet::new();
        for term in self.given.iter().rev() {
            walk_scoped(term, &mut |part, is_closed| {
                let may_be_measured = (part.as_var().is_some() || part.is(Op::Apply))
                    && general.iter().any(|set| set.ty() == part.ty());
                if is_set(part) && (may_be_measured || ground.contains(&part)) && is_closed(part) {
                    sets.insert(part);
                }
            });
        }
        let sets = sets.into_iter().chain(ground).collect::<IndexSet<&Term>>().into_iter();
        let facts = regions::facts(sets, &mut Names::marked(REGION));
        let facts = self.predicate(&Term::and(facts));
        let _ = writeln!(self.lemmas, "(assert {facts})");
    }

    /// Relates the sizes of the sets measured so far to each other and to their members.
    pub(super) fn compare_sets(&mut self) {
        let measured =
            self.required.iter().filter(|(lemma, set)| *lemma == Lemma::Size && is_ground(set));
        let sets: Vec<Term> = measured.map(|(_, set)| set.clone()).collect();
        let alike = |set: &Term| -> Vec<&Term> {
            sets.iter().filter(|other| other.ty() == set.ty()).take(MAX_COMPARED).collect()
        };
        for part in sets.iter().filter(|set| alike(set).contains(set)) {
            let others = alike(part).into_iter().filter(|whole| *whole != part);
            let facts = others.map(|whole| self.facts.compare(part, whole));
            let facts = self.predicate(&Term::and(facts.chain([self.facts.of_members(part)])));
            let _ = writeln!(self.lemmas, "(assert {facts})");
        }
    }
}
