//! Names in scope, and those of components, events, lemmas and rules.

use eventb_database::{SymbolKind, citation_text, standard_library};
use eventb_logic::{Citation, INITIALISATION, Name, Type};
use eventb_rules::Rule;
use eventb_syntax::items::{ComponentKind, Word};
use eventb_syntax::rodin::is_theory_path;
use eventb_syntax::{Unit, Written, name_text};

use super::List;
use crate::Kind;
use crate::occurrence::{Role, occurrences};
use crate::resolve::symbol_kind;
use crate::source::Source;
use crate::spelling::spell;

impl List<'_> {
    pub(super) fn name(&mut self, kind: Kind, name: &str, ty: Option<&Type>) {
        let detail = match ty.filter(|_| kind != Kind::Set) {
            Some(ty) => self.style.formula(&ty.to_string()),
            None => kind.noun().to_owned(),
        };
        if !name.is_empty() {
            self.add(kind, spell(kind, name), detail);
        }
    }

    /// Whether a list holds a name, other than as the word being typed.
    fn lists(&self, source: &Source<'_>, words: &[Word], name: &str) -> bool {
        let start = |word: &Word| source.written.spans_of(self.unit).of(word.id).start();
        words.iter().any(|word| word.text == name && start(word) != self.cursor.typed.start())
    }

    pub(super) fn names_in_scope(&mut self, chooses_after_values: bool) {
        let Some(source) = self.source.clone() else { return };
        let bound = self.bound_names(&source);
        let event = source.written.event(self.unit);
        let is_witness = self.cursor.section == Some("with");
        self.parameters(&source, self.unit);
        if is_witness {
            source
                .abstract_events(self.unit)
                .iter()
                .for_each(|(m, unit)| self.parameters(m, *unit));
        }
        let reads_state = event.is_none_or(|event| event.name.text != INITIALISATION);
        let reads_abstract_state =
            is_witness || self.unit == Unit::Header && self.cursor.section != Some("variant");
        let speaks_of_steps = matches!(self.unit, Unit::Property(_) | Unit::Hint(_))
            && !matches!(self.cursor.section, Some("variant" | "fair"));
        let assigned: Vec<Name> =
            self.cursor.formula_so_far().iter().map(|token| name_text(token.text())).collect();
        for (name, symbol) in source.model.header.symbols.iter().rev() {
            let is_variable = match symbol.kind {
                SymbolKind::Variable => true,
                SymbolKind::AbstractVariable if reads_abstract_state => true,
                SymbolKind::CarrierSet | SymbolKind::Constant => false,
                _ => continue,
            };
            if (reads_state || !is_variable) && !bound.contains(name) {
                self.name(symbol_kind(symbol), name, symbol.ty.as_ref());
            }
            if is_variable
                && (is_witness
                    || speaks_of_steps
                    || chooses_after_values && assigned.contains(name))
            {
                self.name(Kind::Variable, &format!("{name}'"), symbol.ty.as_ref());
            }
        }
        for word in &source.written.header().definitions.type_parameters {
            self.add(Kind::Set, spell(Kind::Set, &word.text), "type parameter");
        }
        let mut seen = rustc_hash::FxHashSet::default();
        self.all.retain(|completion| seen.insert(completion.label.clone()));
    }

    fn bound_names(&mut self, source: &Source<'_>) -> Vec<Name> {
        let types = source.findings(self.unit).map_or(&[][..], |found| &found.bound_types);
        let spans = source.written.spans_of(self.unit);
        let mut names = Vec::new();
        for token in self.cursor.bound() {
            let ty = types.iter().find(|(node, _)| spans.of(*node) == token.text_range());
            let name = name_text(token.text());
            self.name(Kind::Bound, &name, ty.map(|(_, ty)| ty));
            names.push(name);
        }
        names
    }

    pub(super) fn parameters(&mut self, source: &Source<'_>, unit: Unit) {
        let typed = source.checked_event(unit).map_or(&[][..], |it| &it.event.parameters);
        for (machine, unit) in source.extension_chain(unit) {
            for word in machine.written.event(unit).iter().flat_map(|event| &event.parameters) {
                let ty = typed.iter().find(|var| var.name == word.text).map(|var| &var.ty);
                self.name(Kind::Parameter, &word.text, ty);
            }
        }
    }

    /// The variables that no other action of the event assigns.
    pub(super) fn assignable(&mut self) {
        let Some(source) = self.source.clone() else { return };
        let own = self.cursor.typed.start();
        let taken: Vec<Name> = (source.extension_chain(self.unit).enumerate())
            .flat_map(|(depth, (machine, unit))| {
                let all = occurrences(machine.written, unit).into_iter();
                all.filter(move |it| {
                    it.role == Role::Assigned && (depth > 0 || it.range.start() != own)
                })
            })
            .map(|occurrence| occurrence.name)
            .collect();
        for (name, symbol) in &source.model.header.symbols {
            if symbol.kind == SymbolKind::Variable && !taken.contains(name) {
                self.name(Kind::Variable, name, symbol.ty.as_ref());
            }
        }
    }

    /// The next name of a section or clause that lists names.
    pub(super) fn listed(&mut self, section: &str) {
        let Some(source) = self.source.clone() else { return };
        match (section, source.written.event(self.unit)) {
            ("refines" | "extends", Some(event)) => {
                let initialises = event.name.text == INITIALISATION;
                source.parent().iter().for_each(|parent| self.events(parent, initialises));
            }
            ("imports", _) => self.components(Kind::Theory),
            ("synchronises", _) => {
                for (machine, prefix) in source.included() {
                    for event in &machine.written.items.events {
                        let name = spell(Kind::Event, &event.name.text);
                        let name = prefix.map_or(name.to_string(), |it| format!("{it}.{name}"));
                        self.add(Kind::Event, name, Kind::Event.noun());
                    }
                }
            }
            ("refines" | "includes", None) => self.components(Kind::Machine),
            ("extends" | "sees", None) => self.components(Kind::Context),
            ("fair" | "helpful", _) => {
                source.machine().iter().for_each(|it| self.events(it, false))
            }
            ("using", _) => self.lemmas(&source),
            ("by", _) => {
                Rule::ALL
                    .iter()
                    .for_each(|rule| self.add(Kind::Rule, rule.name(), rule.statement()));
            }
            _ => {}
        }
    }

    fn events(&mut self, machine: &Source<'_>, initialisation: bool) {
        for event in &machine.written.items.events {
            if (event.name.text == INITIALISATION) == initialisation {
                self.name(Kind::Event, &event.name.text, None);
            }
        }
    }

    fn lemmas(&mut self, source: &Source<'_>) {
        let Unit::Property(index) = self.unit else { return };
        let machine = source.parent().filter(|_| source.model.kind == ComponentKind::Properties);
        let of_machine = machine.iter().flat_map(|machine| &machine.written.items.properties);
        for property in of_machine.chain(source.written.items.properties.iter().take(index)) {
            self.name(Kind::Property, &property.label.text, None);
        }
        for above in std::iter::successors(source.machine(), Source::parent).skip(1) {
            for list in source.lists_of(&above) {
                for property in &list.model.properties {
                    let (machine, label) = (Some(above.model.name.clone()), property.label.clone());
                    let text = citation_text(&Citation { machine, label });
                    self.add(Kind::Property, text, Kind::Property.noun());
                }
            }
        }
    }

    /// Those of this folder first.
    pub(super) fn components(&mut self, kind: Kind) {
        let Some(source) = self.source.clone() else { return };
        let (db, own) = (self.db, source.written.header());
        let mut paths: Vec<_> = db.paths().collect();
        paths.sort_by_key(|path| (path.parent() != self.path.parent(), *path));
        let mut seen = rustc_hash::FxHashSet::default();
        paths.retain(|path| !is_theory_path(&path.to_string_lossy()));
        let library = (kind == Kind::Theory).then(standard_library);
        let parses = paths.into_iter().filter_map(|path| db.parse(path)).chain(library);
        for other in parses.flat_map(Written::all) {
            let name = &other.header().name.text;
            if Kind::of(other) == kind
                && !matches!(other.header().kind, ComponentKind::Properties | ComponentKind::Hints)
                && !std::ptr::eq(other.header(), own)
                && !self.lists(&source, &own.parents, name)
                && !self.lists(&source, &own.sees, name)
                && !self.lists(&source, &own.imports, name)
                && seen.insert(name)
            {
                self.name(kind, name, None);
            }
        }
    }
}
