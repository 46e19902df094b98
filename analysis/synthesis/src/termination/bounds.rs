//! Invariants for each location: lower bounds on a fixed list of forms, by abstract interpretation.

use eventb_logic::Deadline;

use super::affine::{Affine, Polyhedron, SLACK};
use super::cases::Reader;
use super::graph::{Graph, Transition};
use crate::invariants::equalities;
use crate::synthesiser::Synthesiser;
use crate::vocabulary::Distinct;

/// With more dimensions, the sums and differences of all pairs are too many.
const MAX_PAIRED: usize = 8;
const MAX_FORMS: usize = 200;
/// How often a loop may lower a bound before that is widened.
const DELAY: usize = 1;
/// Bounds beyond this are given up, which keeps them exact in floating point.
const MAX_BOUND: f64 = 1e12;

/// The forms worth bounding, plainest first: the dimensions, their sums and differences, what the
/// transitions test or assign, and what is constant in the samples.
pub(super) fn forms(graph: &Graph, synthesiser: &Synthesiser) -> Vec<Affine> {
    let width = graph.dimensions.len();
    let mut forms = Vec::from_iter((0..width).map(Affine::unknown));
    for Transition { guard, after, .. } in &graph.steps {
        // What a row says of a column, it says afterwards of a dimension that takes its value.
        let heir = |column| after.iter().position(|own| own.is_parallel(&Affine::unknown(column)));
        let inherited = |form: &Affine| {
            form.parts().try_fold(Affine::default(), |sum, (column, factor)| {
                Some(sum.plus(factor, &Affine::unknown(heir(column)?)))
            })
        };
        forms.extend(guard.rows().iter().filter(|row| row.width() <= width).cloned());
        forms.extend(guard.rows().iter().filter_map(inherited));
        for (column, value) in after.iter().enumerate() {
            forms.extend(inherited(value).map(|value| value.plus(-1, &Affine::unknown(column))));
        }
    }
    let samples = &synthesiser.samples;
    let columns = graph.dimensions.iter().cloned().collect();
    let mut reader = Reader { columns, named: &Distinct::default() };
    let cases = graph.axes.iter().flat_map(|axis| &axis.cases);
    let scopes = cases.map(|case| samples.filter(&samples.admitted, case));
    for scope in
        scopes.chain([samples.admitted.clone()]).filter(|own| own.count_ones(..) > 2 * width)
    {
        let constant = equalities(samples, &graph.dimensions, &scope);
        forms.extend(constant.iter().map(|form| reader.affine(&form.to_term())));
    }
    for a in 0..width.min(MAX_PAIRED) {
        let pairs = (0..a).flat_map(|b| [(b, -1), (b, 1)]);
        forms.extend(pairs.map(|(b, sign)| Affine::unknown(a).plus(sign, &Affine::unknown(b))));
    }
    forms.retain(|form| (1..=width).contains(&form.width()));
    let plain = forms.iter().map(|form| form.with_constant(0).tight());
    let both: Distinct<Affine> = plain.flat_map(|form| [form.negated(), form]).collect();
    let mut forms = Vec::from_iter(both.into_iter().take(MAX_FORMS));
    forms.sort_by_key(Affine::weight);
    forms
}

/// What holds at each location; `None` at one that is never reached.
#[derive(Clone)]
pub(super) struct Bounds(pub(super) Vec<Option<Polyhedron>>);

/// A location that has been reached.
struct Reached {
    /// How many were reached before it.
    order: usize,
    /// Each with how often a loop has lowered it.
    rows: Vec<(Affine, usize)>,
}

impl Bounds {
    /// `None` if the time runs out.
    pub(super) fn new(graph: &Graph, forms: &[Affine], deadline: &Deadline) -> Option<Bounds> {
        let mut reached: Vec<Option<Reached>> = graph.locations.iter().map(|_| None).collect();
        let leaving = |from| (0..graph.steps.len()).filter(move |&at| graph.steps[at].from == from);
        let mut pending: Distinct<usize> = leaving(None).collect();
        while let Some(index) = pending.shift_remove_index(0) {
            deadline.check().ok()?;
            let step = &graph.steps[index];
            let source = step.from.and_then(|from| reached[from].as_ref());
            let known = source.iter().flat_map(|own| &own.rows).map(|row| &row.0);
            let (guard, order) = (step.guard.and(known), source.map(|own| own.order));
            if guard.is_empty() {
                continue;
            }
            let has_changed = match &mut reached[step.to] {
                Some(target) => target.join(step, &guard, order >= Some(target.order)),
                None => {
                    let rows = forms.iter().filter_map(|form| Some((row(form, step, &guard)?, 0)));
                    let order = reached.iter().flatten().count();
                    reached[step.to] = Some(Reached { order, rows: rows.collect() });
                    true
                }
            };
            pending.extend(leaving(Some(step.to)).filter(|_| has_changed));
        }
        let rows = |own: Reached| essential(own.rows.into_iter().map(|row| row.0).collect());
        Some(Bounds(reached.into_iter().map(|own| own.map(rows)).collect()))
    }

    /// The forms that are bounded somewhere, plainest first.
    pub(super) fn forms(&self) -> Vec<Affine> {
        let mut rows = Vec::from_iter(self.0.iter().flatten().flat_map(Polyhedron::rows));
        rows.sort_by_key(|row| (row.weight(), row.constant.abs()));
        Vec::from_iter(Distinct::from_iter(rows.into_iter().map(|row| row.with_constant(0))))
    }

    pub(super) fn without(&self, form: &Affine) -> Bounds {
        let rest = |own: &Polyhedron| {
            Polyhedron::default().and(own.rows().iter().filter(|row| !row.is_parallel(form)))
        };
        Bounds(self.0.iter().map(|own| own.as_ref().map(rest)).collect())
    }

    /// Those of the transitions that can be taken, each with the bounds where it starts.
    pub(super) fn narrowed(&self, transitions: &[Transition]) -> Vec<Transition> {
        let narrow = |own: &Transition| {
            let guard = own.guard.and(self.0[own.from?].as_ref()?.rows());
            (!guard.is_empty()).then(|| Transition { guard, ..own.clone() })
        };
        transitions.iter().filter_map(narrow).collect()
    }
}

impl Reached {
    /// Lowers the bounds to allow for a step from `guard`. Whether any changed.
    fn join(&mut self, step: &Transition, guard: &Polyhedron, closes_loop: bool) -> bool {
        let mut has_changed = false;
        self.rows.retain_mut(|(known, lowered)| {
            if guard.states(&known.at(&step.after)) {
                return true;
            }
            let mut needed = row(known, step, guard).map(|own| own.constant);
            if needed.is_some_and(|needed| needed <= known.constant) {
                return true;
            }
            has_changed = true;
            *lowered += usize::from(closes_loop);
            // There are only so many of these, so the iteration ends.
            if let Some(least) = needed.filter(|_| closes_loop && *lowered > DELAY) {
                let guarded = row(known, step, &step.guard).map(|own| own.constant);
                needed = guarded.into_iter().chain(-1..=1).filter(|&own| own >= least).min();
            }
            needed.inspect(|&constant| known.constant = constant).is_some()
        });
        has_changed
    }
}

/// The strongest row parallel to `form` that holds after a step from `guard`.
fn row(form: &Affine, step: &Transition, guard: &Polyhedron) -> Option<Affine> {
    let least = guard.least(&form.with_constant(0).at(&step.after));
    (least.abs() < MAX_BOUND).then(|| form.with_constant(-(least - SLACK).ceil() as i64))
}

/// Without the rows that the others imply, of which the later ones go first.
pub(super) fn essential(mut rows: Vec<Affine>) -> Polyhedron {
    for index in (0..rows.len()).rev() {
        let own = rows.remove(index);
        if Polyhedron::default().and(&rows).least(&own) < -SLACK {
            rows.insert(index, own);
        }
    }
    Polyhedron::default().and(&rows)
}
