//! Sizes of unions, intersections and differences, by the regions of a Venn diagram.
//!
//! Some sets cut their type into disjoint regions. Each region gets two new names: whether it is
//! finite, and its size, which is taken to be 1 if it is infinite. Whatever the sets are, these
//! values make the facts below true, so the facts prove nothing false. With them, what `∪`, `∩`
//! and `∖` say of sizes is linear arithmetic.

use eventb_logic::{Op, Term, Type, Var};
use indexmap::{IndexMap, IndexSet};

use crate::names::Names;
use crate::terms::{
    and, at_most, boolean, chain, element_type, equal, equivalent, implies, is_in, not, or, unary,
};

/// Each set of a diagram doubles its regions.
const MAX_CIRCLES: usize = 6;

#[derive(Default)]
struct Diagram {
    circles: IndexSet<Term>,
    /// Each is made of the circles.
    sets: Vec<Term>,
}

/// Facts on as many of `sets` as fit in one diagram for each type, the first ones first.
pub(super) fn facts<'t>(sets: impl Iterator<Item = &'t Term>, names: &mut Names) -> Vec<Term> {
    let mut diagrams: IndexMap<&Type, Diagram> = IndexMap::new();
    for set in sets {
        let diagram = diagrams.entry(element_type(set)).or_default();
        let mut circles = diagram.circles.clone();
        add_circles(set, &mut circles);
        if circles.len() <= MAX_CIRCLES {
            diagram.circles = circles;
            diagram.sets.push(set.clone());
        }
    }
    diagrams.retain(|_, diagram| diagram.circles.len() > 1);
    diagrams.iter().flat_map(|(ty, diagram)| diagram.facts(ty, names)).collect()
}

fn add_circles(set: &Term, circles: &mut IndexSet<Term>) {
    match set.as_op() {
        Some((Op::Union | Op::Inter | Op::Minus, parts)) => {
            parts.iter().for_each(|part| add_circles(part, circles));
        }
        _ if set.is(Op::Empty) || set.is_type_expression() => {}
        _ => drop(circles.insert(set.clone())),
    }
}

impl Diagram {
    /// A region has one bit for each circle, which is set if it lies inside.
    fn covers(&self, set: &Term, region: usize) -> bool {
        match (self.circles.get_index_of(set), set.as_op()) {
            (Some(circle), _) => region >> circle & 1 == 1,
            (_, Some((Op::Union, parts))) => parts.iter().any(|part| self.covers(part, region)),
            (_, Some((Op::Inter, parts))) => parts.iter().all(|part| self.covers(part, region)),
            (_, Some((Op::Minus, [a, b]))) => self.covers(a, region) && !self.covers(b, region),
            _ => set.is_type_expression(),
        }
    }

    fn facts(&self, ty: &Type, names: &mut Names) -> Vec<Term> {
        let (zero, member) = (Term::int(0), names.var("x", ty));
        let (mut facts, mut regions) = (Vec::new(), Vec::new());
        for region in 0..1 << self.circles.len() {
            let size = names.var("size", &Type::Int).term();
            let is_finite = equal(&names.var("finite", &Type::Bool).term(), &boolean(true));
            let is_void = equal(&size, &zero);
            facts.extend([
                at_most(&zero, &size),
                equivalent(not(&is_void), self.has_member(region, &member)),
                or([not(&is_void), is_finite.clone()]),
            ]);
            regions.push((region, size, is_finite));
        }
        for set in &self.sets {
            let own = || regions.iter().filter(|(region, ..)| self.covers(set, *region));
            let sizes: Vec<Term> =
                [&zero].into_iter().chain(own().map(|own| &own.1)).cloned().collect();
            let is_finite = unary(Op::Finite, set);
            facts.push(equivalent(is_finite.clone(), and(own().map(|own| own.2.clone()))));
            facts.push(implies(is_finite, equal(&unary(Op::Card, set), &chain(Op::Add, &sizes))));
        }
        facts
    }

    fn has_member(&self, region: usize, member: &Var) -> Term {
        let sides = self.circles.iter().map(|circle| {
            let is_inside = is_in(&member.term(), circle);
            if self.covers(circle, region) { is_inside } else { not(&is_inside) }
        });
        Term::exists(std::slice::from_ref(member), and(sides))
    }
}
