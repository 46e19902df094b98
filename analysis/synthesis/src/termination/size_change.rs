//! The least or the greatest of several terms that the guards bound, told from how each step
//! compares their values before with their values after.

use eventb_logic::Op;

use super::affine::{Affine, SLACK};
use super::graph::{Graph, Transition};
use super::ranks::{Duty, Rank};
use crate::vocabulary::Distinct;

/// Each subset of so many is tried.
const MAX_FORMS: usize = 8;

/// What one transition does to the forms.
struct Changes {
    /// How far at least each form before the step is above each form after it.
    falls: Vec<Vec<f64>>,
    is_bounded: Vec<bool>,
}

impl Changes {
    fn new(transition: &Transition, forms: &[Affine]) -> Changes {
        let Transition { guard, after, .. } = transition;
        let above = |own: &Affine| {
            Vec::from_iter(forms.iter().map(|other| guard.least(&own.plus(-1, &other.at(after)))))
        };
        let is_bounded = forms.iter().map(|own| guard.least(own) > -SLACK).collect();
        Changes { falls: forms.iter().map(above).collect(), is_bounded }
    }

    /// What `min` or `max` of some of the forms does on it; `None` if it may rise.
    fn duty(&self, op: Op, chosen: &[usize]) -> Option<Duty> {
        let fall =
            |a: usize, b: usize| if op == Op::Min { self.falls[a][b] } else { self.falls[b][a] };
        let exceeds = |least| chosen.iter().all(|&a| chosen.iter().any(|&b| fall(a, b) > least));
        let bounded = chosen.iter().filter(|&&own| self.is_bounded[own]).count();
        let is_bounded = bounded >= if op == Op::Min { chosen.len() } else { 1 };
        match is_bounded && exceeds(SLACK) {
            true => Some(Duty::Settle),
            false => exceeds(-SLACK).then_some(Duty::Keep),
        }
    }
}

/// The one that settles most of the transitions with the fewest terms, and its duty on each.
pub(super) fn best(graph: &Graph, left: &[Transition]) -> Option<(Vec<Rank>, Vec<Duty>)> {
    let rows = left.iter().flat_map(|own| own.guard.rows());
    let rows = rows.filter(|row| row.width() <= graph.dimensions.len());
    let forms = Distinct::from_iter(rows.map(|row| row.with_constant(row.constant.max(0))));
    let mut forms = Vec::from_iter(forms);
    forms.sort_by_key(|form| (form.weight(), form.constant, form.width()));
    forms.truncate(MAX_FORMS);
    let changes = Vec::from_iter(left.iter().map(|own| Changes::new(own, &forms)));
    let members = |mask: usize| Vec::from_iter((0..forms.len()).filter(|own| mask >> own & 1 == 1));
    let subsets = (0..1 << forms.len()).map(members).filter(|chosen| chosen.len() > 1);
    let fits = subsets.flat_map(|chosen| [(Op::Min, chosen.clone()), (Op::Max, chosen)]);
    let fits = fits.filter_map(|(op, chosen)| {
        let duties: Vec<Duty> =
            changes.iter().map(|own| own.duty(op, &chosen)).collect::<Option<_>>()?;
        duties.contains(&Duty::Settle).then_some((op, chosen, duties))
    });
    let (op, chosen, duties) = fits.min_by_key(|(_, chosen, duties)| {
        (duties.iter().filter(|&&own| own == Duty::Keep).count(), chosen.len())
    })?;
    let everywhere = |index: usize| vec![Some(forms[index].clone()); graph.locations.len()];
    Some((vec![Rank::Extreme(op, chosen.into_iter().map(everywhere).collect())], duties))
}
