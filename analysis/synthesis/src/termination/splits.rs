//! Splits each location by the value of a form, where no rank fits the locations as they are.

use eventb_logic::Term;
use indexmap::IndexMap;

use super::affine::{Affine, Polyhedron};
use super::graph::{Axis, Graph, Transition};
use super::spelling;
use crate::vocabulary::{Distinct, Vocabulary};

const MAX_CUTS: usize = 4;
/// The most forms that are tried in pairs.
const MAX_PAIRED: usize = 5;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Split {
    /// With no constant.
    form: Affine,
    /// The least value in each cell but the first, in increasing order.
    cuts: Vec<i64>,
}

impl Split {
    /// By where each of some parallel rows holds.
    fn by(rows: &[Affine]) -> Split {
        let upright = |row: &Affine| match row.parts().next() {
            Some((_, ..0)) => row.opposite().tight(),
            _ => row.tight(),
        };
        let rows = Vec::from_iter(rows.iter().map(upright));
        Split::at(rows[0].with_constant(0), rows.iter().map(|row| -row.constant))
    }

    fn at(form: Affine, cuts: impl Iterator<Item = i64>) -> Split {
        let mut cuts = Vec::from_iter(Distinct::from_iter(cuts).into_iter().take(MAX_CUTS));
        cuts.sort_unstable();
        Split { form, cuts }
    }

    /// The rows of each cell.
    fn cells(&self) -> Vec<Vec<Affine>> {
        let from = |index: usize| self.cuts.get(index).map(|cut| self.form.with_constant(-cut));
        let cell = |index: usize| {
            let below = from(index).map(|row| row.opposite());
            index.checked_sub(1).and_then(from).into_iter().chain(below).collect()
        };
        (0..=self.cuts.len()).map(cell).collect()
    }
}

/// The splits to try, alone or in pairs: by whether a step raises or lowers a dimension, by a guard,
/// and by the sign of a dimension. The first kind finds the side of a fixed point that a state is on.
pub(super) fn candidates(graph: &Graph, left: &[Transition]) -> Vec<Vec<Split>> {
    let width = graph.dimensions.len();
    let sign = |form: Affine| vec![form.shifted(-1), form];
    let changes = left.iter().flat_map(|own| own.after.iter().enumerate());
    let changes = changes.map(|(column, value)| sign(value.plus(-1, &Affine::unknown(column))));
    let guards = left.iter().flat_map(|own| own.guard.rows()).map(|row| vec![row.clone()]);
    let all = changes.chain(guards).chain((0..width).map(Affine::unknown).map(sign));
    let of_states = all.filter(|rows| (1..=width).contains(&rows[0].width()));
    let mut singles: Distinct<Split> = of_states.map(|rows| Split::by(&rows)).collect();
    let is_met = |cell: &&Vec<Affine>| left.iter().any(|own| !own.guard.and(*cell).is_empty());
    singles.retain(|split| split.cells().iter().filter(is_met).count() > 1);

    let mut merged: IndexMap<Affine, Split> = IndexMap::new();
    let mut found: Distinct<Vec<Split>> = Distinct::default();
    for split in singles {
        let all = merged.entry(split.form.clone()).or_insert_with(|| split.clone());
        *all = Split::at(split.form.clone(), all.cuts.iter().chain(&split.cuts).copied());
        found.extend([vec![split], vec![all.clone()]]);
    }
    for (index, a) in merged.values().enumerate().take(MAX_PAIRED) {
        found.extend(merged.values().take(index).map(|b| vec![b.clone(), a.clone()]));
    }
    Vec::from_iter(found)
}

/// The graph with these splits, in which only `left` remains to be ranked.
pub(super) fn refined(
    graph: &Graph,
    left: &[Transition],
    splits: &[Split],
    vocabulary: &Vocabulary,
) -> Graph {
    let mut finer = Graph { ranked: left.to_vec(), ..graph.clone() };
    for cells in splits.iter().map(Split::cells) {
        let case = |rows: &Vec<Affine>| match &rows[..] {
            [low, high] if *low == high.negated() => {
                spelling::linear(graph, low).is_zero(|term| vocabulary.varies(term))
            }
            _ => Term::and(rows.iter().map(|row| spelling::row(graph, row, vocabulary))),
        };
        finer.add_axis(Axis { cases: cells.iter().map(case).collect(), phase: None });
        for transitions in [&mut finer.steps, &mut finer.ranked] {
            *transitions = transitions.iter().flat_map(|own| parts(own, &cells)).collect();
        }
    }
    finer
}

/// The parts of a transition that lead from one cell to another.
fn parts(whole: &Transition, cells: &[Vec<Affine>]) -> Vec<Transition> {
    let within = |location: usize, cell: usize| location * cells.len() + cell;
    let sources: Vec<(Option<usize>, Polyhedron)> = match whole.from {
        None => vec![(None, whole.guard.clone())],
        Some(from) => (cells.iter().enumerate())
            .map(|(cell, rows)| (Some(within(from, cell)), whole.guard.and(rows)))
            .collect(),
    };
    let mut found = Vec::new();
    for (from, guard) in sources {
        for (cell, rows) in cells.iter().enumerate() {
            let guard = guard.and(&Vec::from_iter(rows.iter().map(|row| row.at(&whole.after))));
            let to = within(whole.to, cell);
            found.extend((!guard.is_empty()).then(|| Transition {
                from,
                to,
                guard,
                ..whole.clone()
            }));
        }
    }
    found
}
