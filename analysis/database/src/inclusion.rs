//! CamilleX's machine inclusion. A machine gets a copy of the variables and invariants of one that
//! it includes, and an event a copy of each that it synchronises with. Under the prefix `p`, the name
//! or label `x` becomes `p_x`. The copies are checked and proved as if they were written here.

use std::sync::Arc;

use eventb_logic::Name;
use eventb_syntax::items::{
    ComponentKind, Event, FormulaKind, Header, Labelled, NodeId, Rewriter, Word,
};
use rustc_hash::FxHashSet;

use crate::db::Db;
use crate::header::checked_header;
use crate::links::{contexts_in_sight, links};
use crate::problem::Findings;
use crate::units::{Component, EventUnit, events};

/// The names and elements that inclusion may add to one header or event. Prefixes multiply them
/// at each level.
const MAX_COPIED: usize = 20_000;

/// Moves a copy to the word that asked for it, where its problems and obligations are shown.
struct Copier<'a> {
    place: NodeId,
    prefix: Option<&'a str>,
    renamed: FxHashSet<&'a str>,
    /// Those of theories that only the including machine has in sight.
    new_operators: FxHashSet<&'a str>,
    /// A name that stays as it is, and would mean something else in the copy.
    clash: Option<Name>,
}

impl Rewriter for Copier<'_> {
    fn node(&mut self, id: &mut NodeId) {
        *id = self.place;
    }

    fn name(&mut self, name: &mut Name) {
        let stem = name.trim_end_matches('\'');
        let unprefixed = || stem.strip_prefix(self.prefix?)?.strip_prefix('_');
        if self.renamed.contains(stem) {
            self.add_prefix(name);
        } else if self.new_operators.contains(stem)
            || unprefixed().is_some_and(|other| self.renamed.contains(other))
        {
            self.clash = Some(stem.into());
        }
    }
}

impl<'a> Copier<'a> {
    fn new(
        db: &'a dyn Db,
        machines: [Component<'a>; 2],
        place: &Word,
        prefix: Option<&'a str>,
        renamed: [&'a [Word]; 2],
    ) -> Copier<'a> {
        let [ours, theirs] = machines.map(|machine| operators_in_sight(db, machine));
        let new_operators = &ours - &theirs;
        let renamed = renamed.into_iter().flatten().map(|word| word.text.as_str()).collect();
        Copier { place: place.id, prefix, renamed, new_operators, clash: None }
    }

    /// Says whether the copies mean what the originals do. A bound `p_x` would capture `x`.
    fn finish(self, findings: &mut Findings) -> bool {
        if let Some(name) = &self.clash {
            let message = format!(
                "what is copied uses the name `{name}`, which the prefix or a theory gives to something else here; rename one of them"
            );
            findings.error(self.place, "duplicate-name", message);
        }
        self.clash.is_none()
    }

    fn add_prefix(&self, name: &mut Name) {
        if let Some(prefix) = self.prefix {
            *name = Name::from_iter([prefix, "_", name]);
        }
    }

    fn copies<T: Clone>(&mut self, all: &[T], rewrite: impl Fn(&mut Self, &mut T)) -> Vec<T> {
        let mut copies = all.to_vec();
        copies.iter_mut().for_each(|copy| rewrite(self, copy));
        copies
    }

    fn elements(&mut self, all: &[Labelled]) -> Vec<Labelled> {
        self.copies(all, |copier, element| {
            copier.labelled(element);
            element.label.iter_mut().for_each(|label| copier.add_prefix(&mut label.text));
        })
    }
}

fn operators_in_sight<'db>(db: &'db dyn Db, machine: Component<'db>) -> FxHashSet<&'db str> {
    let all = contexts_in_sight(db, machine).iter();
    let theories = all.filter(|own| own.kind(db) == ComponentKind::Theory);
    theories.flat_map(|&own| checked_header(db, own).symbols.keys()).map(Name::as_str).collect()
}

/// Each machine that is included, once for each of its prefixes, with the word that says so.
fn instances<'db>(
    db: &'db dyn Db,
    machine: Component<'db>,
) -> Vec<(Component<'db>, Option<&'db str>, &'db Word)> {
    let mut all = Vec::new();
    for (inclusion, included) in
        machine.header(db).includes.iter().zip(&links(db, machine).included)
    {
        let Some(included) = *included else { continue };
        all.extend(
            inclusion.prefixes.iter().map(|word| (included, Some(word.text.as_str()), word)),
        );
        all.extend(inclusion.prefixes.is_empty().then_some((included, None, &inclusion.machine)));
    }
    all
}

fn fits(count: usize, place: &Word, findings: &mut Findings) -> bool {
    if count > MAX_COPIED {
        let message =
            format!("inclusion would copy more than {MAX_COPIED} names and elements here");
        findings.error(place.id, "limit", message);
    }
    count <= MAX_COPIED
}

/// Were a context out of sight, a variable or parameter could stand in for one of its constants.
fn sees_all<'db>(
    db: &'db dyn Db,
    [machine, included]: [Component<'db>; 2],
    place: &Word,
    findings: &mut Findings,
) -> bool {
    let seen = contexts_in_sight(db, machine);
    let unseen = contexts_in_sight(db, included).iter().rfind(|own| !seen.contains(own));
    if let Some(unseen) = unseen.filter(|_| links(db, machine).findings.is_whole()) {
        let [theirs, name] = [included, *unseen].map(|own| &own.header(db).name.text);
        let message = format!("`{theirs}` builds on `{name}`, so this machine must do so too");
        findings.error(place.id, "unknown-component", message);
    }
    unseen.is_none()
}

/// A header with all that it includes, which comes first.
pub(crate) fn full_header<'db>(
    db: &'db dyn Db,
    machine: Component<'db>,
    findings: &mut Findings,
) -> &'db Header {
    if machine.header(db).includes.is_empty() {
        return machine.header(db);
    }
    let (header, found) = included_header(db, machine);
    findings.absorb(found);
    header
}

#[salsa::tracked]
fn included_header<'db>(db: &'db dyn Db, machine: Component<'db>) -> (Arc<Header>, Findings) {
    let (mut header, mut findings) = (Header::clone(machine.header(db)), Findings::default());
    let (mut names, mut predicates) = (Vec::new(), Vec::new());
    for (included, prefix, place) in instances(db, machine) {
        let mut theirs = links(db, included).findings.clone();
        let source = full_header(db, included, &mut theirs);
        header.broken |= source.broken || !theirs.is_whole();
        let count = names.len() + predicates.len() + source.names.len() + source.predicates.len();
        if !fits(count, place, &mut findings) {
            header.broken = true;
            break;
        }
        let mut copier = Copier::new(db, [machine, included], place, prefix, [&source.names, &[]]);
        names.extend(copier.copies(&source.names, Copier::word));
        let mut copies = copier.elements(&source.predicates);
        if !(copier.finish(&mut findings)
            && sees_all(db, [machine, included], place, &mut findings))
        {
            header.broken = true;
            copies.iter_mut().for_each(|copy| copy.formula.kind = FormulaKind::Missing);
        }
        predicates.extend(copies);
    }
    header.names.splice(..0, names);
    header.predicates.splice(..0, predicates);
    (Arc::new(header), findings)
}

/// An event with all that it synchronises with, which comes first.
pub(crate) fn full_event<'db>(
    db: &'db dyn Db,
    unit: EventUnit<'db>,
    findings: &mut Findings,
) -> &'db Event {
    if unit.item(db).synchronises.is_empty() {
        return unit.item(db);
    }
    let (event, found) = synchronised_event(db, unit);
    findings.absorb(found);
    event
}

#[salsa::tracked]
fn synchronised_event<'db>(db: &'db dyn Db, unit: EventUnit<'db>) -> (Arc<Event>, Findings) {
    let (item, mut findings) = (unit.item(db), Findings::default());
    let (mut all, mut count) = (Event::clone(item), 0);
    // Each is put in front of those after it.
    for word in item.synchronises.iter().rev() {
        let Some((partner, prefix)) = partner(db, unit.machine(db), word, &mut findings) else {
            all.broken = true;
            continue;
        };
        let source = full_event(db, partner, &mut Findings::default());
        count += source.parameters.len()
            + source.guards.len()
            + source.witnesses.len()
            + source.actions.len();
        all.broken |= source.broken;
        if !fits(count, word, &mut findings) {
            all.broken = true;
            break;
        }
        let variables = &full_header(db, partner.machine(db), &mut Findings::default()).names;
        let mut copier = Copier::new(
            db,
            [unit.machine(db), partner.machine(db)],
            word,
            prefix,
            [variables, &source.parameters],
        );
        all.parameters.splice(..0, copier.copies(&source.parameters, Copier::word));
        all.guards.splice(..0, copier.elements(&source.guards));
        all.witnesses.splice(..0, copier.elements(&source.witnesses));
        let actions = copier.copies(&source.actions, |copier, action| {
            copier.action(action);
            action.label.iter_mut().for_each(|label| copier.add_prefix(&mut label.text));
        });
        all.actions.splice(..0, actions);
        all.broken |= !copier.finish(&mut findings);
        if source.extended {
            let message = format!(
                "`{}` extends an abstract event, whose parameters, guards and actions are not copied; write them out, with `refines`",
                word.text
            );
            findings.error(word.id, "inherited-not-copied", message);
            all.broken = true;
        }
    }
    (Arc::new(all), findings)
}

/// The event that `e` or `p.e` names, and its prefix.
fn partner<'db>(
    db: &'db dyn Db,
    machine: Component<'db>,
    word: &Word,
    findings: &mut Findings,
) -> Option<(EventUnit<'db>, Option<&'db str>)> {
    let mut known = Vec::new();
    for (included, prefix, _) in instances(db, machine) {
        let spelled =
            |name: &Name| prefix.map_or(name.clone(), |it| Name::from_iter([it, ".", name]));
        known.extend(
            events(db, included).all.iter().map(|&own| (spelled(own.name(db)), own, prefix)),
        );
    }
    let mut meant = known.iter().filter(|own| own.0 == word.text);
    match (meant.next(), meant.next()) {
        (Some(&(_, unit, prefix)), None) => return Some((unit, prefix)),
        (Some(_), Some(_)) => {
            let message = format!(
                "several included machines have an event `{}`; give them prefixes",
                word.text
            );
            findings.error(word.id, "unknown-event", message);
        }
        _ if !links(db, machine).findings.is_whole() => {}
        _ => {
            let message = format!("no included machine has an event `{}`", word.text);
            findings.error(word.id, "unknown-event", message);
            findings.suggest(&word.text, known.iter().map(|own| &own.0));
        }
    }
    None
}
