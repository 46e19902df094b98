//! Rodin lets a theory list its definitions in any order.

use eventb_syntax::items::{Body, Datatype, Formula, Operator, Word};
use rustc_hash::FxHashMap;

use crate::infer::unlisted_names;
use crate::problem::Findings;

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Datatype(&'a Datatype),
    Operator(&'a Operator),
}

impl<'a> Item<'a> {
    /// The first is its own.
    pub(super) fn names(self) -> Vec<&'a Word> {
        match self {
            Item::Datatype(item) => item.names().collect(),
            Item::Operator(item) => vec![&item.name],
        }
    }

    /// The names in its formulas that it does not bind.
    fn uses(self) -> Vec<&'a str> {
        let outside = |formula: &'a Formula, bound: &[&Word]| {
            let is_free = |name: &&str| bound.iter().all(|word| word.text != *name);
            unlisted_names(formula).into_iter().map(|name| name.as_str()).filter(is_free).collect()
        };
        let item = match self {
            Item::Datatype(item) => {
                return item.fields().flat_map(|it| -> Vec<_> { outside(&it.set, &[]) }).collect();
            }
            Item::Operator(item) => item,
        };
        let arguments: Vec<&Word> = item.arguments.iter().map(|own| &own.name).collect();
        let signature = item.arguments.iter().map(|own| &own.set).chain(&item.result);
        let mut all: Vec<Vec<&str>> = signature.map(|set| outside(set, &[])).collect();
        all.extend(item.conditions.iter().chain(&item.variant).map(|it| outside(it, &arguments)));
        match &item.body {
            Body::Axiomatic => {}
            Body::Direct(body) => all.push(outside(body, &arguments)),
            Body::Cases(_, cases) => all.extend(cases.iter().map(|case| {
                let bound: Vec<&Word> =
                    case.names.iter().chain(arguments.iter().copied()).collect();
                outside(&case.formula, &bound)
            })),
        }
        all.concat()
    }
}

/// Those that are in a cycle get an error and are left out, as are those that use them.
pub(super) fn in_order_of_use<'a>(items: &[Item<'a>], findings: &mut Findings) -> Vec<Item<'a>> {
    let mut homes = FxHashMap::default();
    for (index, item) in items.iter().enumerate() {
        homes.extend(item.names().into_iter().map(|word| (word.text.as_str(), index)));
    }
    let mut graph = petgraph::Graph::<(), ()>::new();
    let nodes: Vec<_> = items.iter().map(|_| graph.add_node(())).collect();
    for (index, item) in items.iter().enumerate() {
        let used = item.uses().into_iter().filter_map(|name| homes.get(name));
        graph.extend_with_edges(used.map(|&used| (nodes[index], nodes[used])));
    }
    let mut sorted = Vec::new();
    for mut group in petgraph::algo::kosaraju_scc(&graph) {
        group.sort();
        let name = |at: usize| items[group[at].index()].names()[0];
        if let [only] = group[..] {
            sorted.push(items[only.index()]);
        } else {
            let message = format!(
                "`{}` and `{}` are defined by each other; a definition may only recur on itself",
                name(0).text,
                name(1).text
            );
            findings.error(name(0).id, "cycle", message);
        }
    }
    sorted
}
