//! A machine and a property, with all else that a construction needs of their workspace.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::{ComponentModel, Database, Placement, PropertyModel};
use eventb_logic::{Machine, Name, Property, Substitution, Term, Var, fresh_name};
use eventb_syntax::{Notation, Parse, line_ending, notation_of};
use rustc_hash::FxHashSet;

use crate::reduction::Reduction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    LookAhead,
    History,
}

impl Construction {
    pub fn name(self) -> &'static str {
        match self {
            Construction::LookAhead => "look-ahead",
            Construction::History => "history",
        }
    }
}

/// Quick to make, and holds no part of the database.
pub struct Original {
    pub(crate) machine: Arc<Machine>,
    /// Its parameters are named apart from those of the events, so they can become constants.
    pub(crate) property: Property,
    pub(crate) reduction: Reduction,
    /// The contexts in sight that no other extends.
    pub(crate) sees: Vec<Name>,
    /// The theories that the machine, its abstractions and its theory path name.
    pub(crate) imports: Vec<Name>,
    /// Every theory in sight but a theory path, with its file.
    pub(crate) theories: Vec<Theory>,
    pub(crate) machine_name: Name,
    pub(crate) context_name: Name,
    pub(crate) notation: Notation,
    pub(crate) line_end: &'static str,
    folder: PathBuf,
}

pub(crate) struct Theory {
    pub(crate) name: Name,
    /// None for the standard library.
    pub(crate) file: Option<(PathBuf, Parse, Placement)>,
}

impl Theory {
    fn of(db: &Database, model: &ComponentModel) -> Option<Theory> {
        let (parse, placement) = (db.parse(&model.path)?, db.placement(&model.path));
        let file = placement.map(|own| (model.path.clone(), parse.clone(), own.clone()));
        (!model.is_theory_path()).then(|| Theory { name: model.name.clone(), file })
    }
}

impl Original {
    /// For one of a component's properties. The error says why neither construction applies.
    pub fn new(
        db: &Database,
        component: &ComponentModel,
        property: &PropertyModel,
    ) -> Result<Original, String> {
        let (Some(machine), Some(property)) = (&component.machine, &property.checked.property)
        else {
            return Err("the property or its machine has an error".to_owned());
        };
        let property = with_parameters_apart(property, machine);
        let reduction = reduction(machine, &property)?;
        let home = component.subject();
        let suffix = if matches!(reduction, Reduction::Converge(_)) { "ahead" } else { "history" };
        let (machine_name, context_name) =
            component_names(db, [&home.name, &property.label, suffix]);
        let is_extended = |context: &Arc<ComponentModel>| {
            let mut extended = home.contexts.iter().flat_map(|other| &other.contexts);
            extended.any(|other| Arc::ptr_eq(other, context))
        };
        let sees = home.contexts.iter().filter(|it| !is_extended(it)).map(|it| it.name.clone());
        let text = db.parse(&component.path).map_or("", |parse| parse.text());
        Ok(Original {
            machine: machine.clone(),
            property,
            reduction,
            sees: sees.collect(),
            imports: imports(db, home),
            theories: home.theories.iter().filter_map(|model| Theory::of(db, model)).collect(),
            machine_name,
            context_name,
            notation: notation_of(text),
            line_end: line_ending(text),
            folder: home.path.parent().map(Path::to_owned).unwrap_or_default(),
        })
    }

    pub fn construction(&self) -> Construction {
        match self.reduction {
            Reduction::Converge(_) => Construction::LookAhead,
            Reduction::Diverge(_) => Construction::History,
        }
    }

    /// Where the new machine belongs: beside the original, in a file named after it.
    pub fn path(&self) -> PathBuf {
        self.folder.join(format!("{}.eventb", self.machine_name))
    }
}

fn imports(db: &Database, machine: &ComponentModel) -> Vec<Name> {
    let paths = machine.theories.iter().filter(|theory| theory.is_theory_path());
    let importers = paths.chain(machine.ancestors()).map(|model| &**model).chain([machine]);
    let written = importers.filter_map(|own| db.parse(&own.path)?.components().get(own.index));
    let mut names: Vec<Name> =
        written.flat_map(|own| &own.header.imports).map(|word| word.text.clone()).collect();
    let mut seen = FxHashSet::default();
    names.retain(|name| seen.insert(name.clone()));
    names
}

fn reduction(machine: &Machine, property: &Property) -> Result<Reduction, String> {
    if !property.fair.is_empty() {
        return Err("the constructions are for properties without `fair`".to_owned());
    }
    if machine.frame.variables.is_empty() {
        return Err(format!("`{}` has no variables", machine.frame.name));
    }
    Reduction::of(&property.claim).ok_or_else(|| {
        "the constructions are for conv(P), □◇P, ◇P and □(P ⇒ ◇Q), for div(P) and ◇□P, and for \
         what the rules reduce to one of them"
            .to_owned()
    })
}

/// Names that no component or file has, and that are safe as file names.
fn component_names(db: &Database, parts: [&str; 3]) -> (Name, Name) {
    let stems =
        db.paths().filter_map(|path| Some(path.file_stem()?.to_string_lossy().to_lowercase()));
    let components = db.paths().filter_map(|path| db.parse(path)).flat_map(|it| it.components());
    let names = components.map(|component| component.header.name.text.to_lowercase());
    let taken: FxHashSet<String> = stems.chain(names).collect();
    let words = parts.map(|part| part.trim().replace(|c: char| !c.is_alphanumeric(), "_"));
    let fresh = |base: &str| fresh_name(base, |name| taken.contains(&name.to_lowercase()));
    let machine = fresh(&words.join("_"));
    let context = fresh(&format!("{machine}_constants"));
    (machine, context)
}

fn with_parameters_apart(property: &Property, machine: &Machine) -> Property {
    let mut property = property.clone();
    let of_events = |name: &str| {
        machine.events.iter().flat_map(|event| &event.parameters).any(|var| var.name == name)
    };
    let mut renaming = Substitution::default();
    for index in 0..property.parameters.len() {
        let Var { name, ty } = property.parameters[index].clone();
        if of_events(&name) {
            let is_own = |name: &str| property.parameters.iter().any(|var| var.name == name);
            let fresh =
                fresh_name(&name, |it| of_events(it) || is_own(it) || machine.frame.declares(it));
            property.parameters[index] = Var::new(fresh, ty);
            renaming.insert(name, property.parameters[index].term());
        }
    }
    let rename = |term: &Term| renaming.apply(term);
    property.constraint = renaming.apply(&property.constraint);
    property.claim = property.claim.map_states(&rename);
    property.clauses.invariants = property.clauses.invariants.iter().map(rename).collect();
    property
}
