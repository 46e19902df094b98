//! Every name that a unit writes, with what its position says about it.

mod hints;

use eventb_logic::Name;
use eventb_syntax::items::{
    Action, Assignment, Binder, Binding, Body, Bound, Citation, Clause, ClauseKind, ComponentKind,
    Definitions, Event, EventUse, Formula, FormulaKind, Header, Labelled, NodeId, Op, Property,
    Spans, Strength, Word,
};
use eventb_syntax::{SyntaxKind as K, TextRange, TextSize, Unit, Written, name_text};
use rustc_hash::FxHashSet;

use crate::{Access, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Declares(Kind),
    /// A set, constant, variable or parameter.
    Free,
    /// Like `Free`, but it may also be a parameter of an abstract event.
    InWitness,
    /// Like `Free`, as far as one can tell: it stands in text that does not parse.
    Stray,
    Assigned,
    /// Bound at this node.
    Bound(NodeId),
    Context,
    Machine,
    Theory,
    IncludedMachine,
    /// An event of an included machine.
    Synchronised,
    AbstractEvent,
    Event,
    Lemma,
    /// The `M0` of `using M0.p`. Each way to read a citation has its occurrences.
    CitedMachine,
    /// Its `p`.
    CitedLabel,
    Rule,
    /// What stands between the slashes of a hint's pattern.
    Part {
        is_first: bool,
    },
    /// A label that the step of a hint gives at this node. One of the model's is cited like a lemma.
    Labelled(NodeId),
}

#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    /// Without its prime.
    pub(crate) name: Name,
    pub(crate) is_primed: bool,
    /// What stands before its dot, if it is the `Base` of `Lib.Base` or the `e` of `p.e`.
    pub(crate) qualifier: Option<Name>,
    pub(crate) role: Role,
    pub(crate) unit: Unit,
    /// `None` for a stray one.
    pub(crate) node: Option<NodeId>,
    /// The whole token, with any `@` or prime.
    pub(crate) range: TextRange,
}

impl Occurrence {
    pub(crate) fn access(&self) -> Access {
        match self.role {
            Role::Declares(_) => Access::Declaration,
            Role::Assigned => Access::Write,
            _ => Access::Read,
        }
    }
}

/// The names that a header declares for formulas to use.
pub(crate) fn declared_in(header: &Header) -> impl Iterator<Item = (&Word, Kind)> {
    let Definitions { type_parameters, datatypes, operators } = &header.definitions;
    let sets = if header.kind == ComponentKind::Theory { Kind::Type } else { Kind::Set };
    let names = if header.kind == ComponentKind::Context { Kind::Constant } else { Kind::Variable };
    let lists = [(&header.sets, sets), (&header.names, names), (type_parameters, Kind::Set)];
    let constructors = datatypes.iter().flat_map(|own| &own.constructors);
    (lists.into_iter().flat_map(|(words, kind)| words.iter().map(move |word| (word, kind))))
        .chain(datatypes.iter().map(|own| (&own.name, Kind::Type)))
        .chain(constructors.map(|own| (&own.name, Kind::Constructor)))
        .chain(datatypes.iter().flat_map(|own| own.fields()).map(|own| (&own.name, Kind::Defined)))
        .chain(operators.iter().map(|own| (&own.name, Kind::Defined)))
}

/// In the order of the text.
pub(crate) fn occurrences(written: Written<'_>, unit: Unit) -> Vec<Occurrence> {
    let spans = written.spans_of(unit);
    let mut walk =
        Walk { unit, written, spans, bound: Vec::new(), free: Role::Free, found: Vec::new() };
    let broken = match unit {
        Unit::Header => walk.header(written.header()),
        Unit::Event(_) => written.event(unit).is_some_and(|event| walk.event(event)),
        Unit::Property(index) => {
            written.items.properties.get(index).is_some_and(|property| walk.property(property))
        }
        Unit::Hint(index) => written.items.hints.get(index).is_some_and(|hint| walk.hint(hint)),
    };
    if broken {
        walk.strays();
    }
    // A λ or `{E ∣ P}` binds a name at one of its uses. The sort is stable, so the binding stays.
    walk.found.sort_by_key(|occurrence| occurrence.range.start());
    walk.found.dedup_by(|later, earlier| {
        later.range.start() == earlier.range.start() && later.role != Role::CitedMachine
    });
    walk.found
}

struct Walk<'a> {
    unit: Unit,
    written: Written<'a>,
    spans: &'a Spans,
    bound: Vec<&'a Word>,
    /// The role of a name that nothing binds.
    free: Role,
    found: Vec<Occurrence>,
}

impl<'a> Walk<'a> {
    fn push(&mut self, text: &Name, role: Role, node: Option<NodeId>, range: TextRange) {
        let may_be_primed =
            matches!(role, Role::Free | Role::InWitness | Role::Stray | Role::Part { .. });
        let stem = text.strip_suffix('\'').filter(|_| may_be_primed);
        let (name, is_primed) = (stem.map_or_else(|| text.clone(), Name::new), stem.is_some());
        if !name.is_empty() && !range.is_empty() {
            let (unit, qualifier) = (self.unit, None);
            self.found.push(Occurrence { name, is_primed, qualifier, role, unit, node, range });
        }
    }

    fn words(&mut self, words: impl IntoIterator<Item = &'a Word>, role: Role) {
        for word in words {
            self.push(&word.text, role, Some(word.id), self.spans.of(word.id));
        }
    }

    /// Names that may be qualified. Each has an occurrence as a whole, and one for its last part.
    fn links(&mut self, words: impl IntoIterator<Item = &'a Word>, role: Role) {
        for word in words {
            self.words([word], role);
            let range = self.spans.of(word.id);
            if let Some((qualifier, name)) = word.qualified()
                && self.written.text(range).ends_with(name)
                && let Some(whole) = self.found.last()
            {
                let range = TextRange::new(range.end() - TextSize::of(name), range.end());
                let (name, qualifier) = (name.into(), Some(qualifier.into()));
                self.found.push(Occurrence { name, qualifier, range, ..whole.clone() });
            }
        }
    }

    /// The names of a datatype's parameters, of arguments and of fields are bound within.
    fn definitions(&mut self, all: &'a Definitions) {
        for datatype in &all.datatypes {
            self.bind_words(&datatype.parameters);
            self.formulas(datatype.fields().map(|field| &field.set));
            self.bound.clear();
        }
        for operator in &all.operators {
            self.formulas(operator.arguments.iter().map(|own| &own.set).chain(&operator.result));
            self.bind_words(operator.arguments.iter().map(|own| &own.name));
            self.formulas(operator.conditions.iter().chain(&operator.variant));
            match &operator.body {
                Body::Axiomatic => {}
                Body::Direct(body) => self.formula(body),
                Body::Cases(on, cases) => {
                    self.read(&on.text, on.id);
                    for case in cases {
                        self.words([&case.constructor], Role::Free);
                        self.bind_words(&case.names);
                        self.formula(&case.formula);
                        self.bound.truncate(operator.arguments.len());
                    }
                }
            }
            self.bound.clear();
        }
    }

    fn bind_words(&mut self, words: impl IntoIterator<Item = &'a Word> + Clone) {
        self.words(words.clone(), Role::Declares(Kind::Bound));
        self.bound.extend(words);
    }

    fn read(&mut self, name: &Name, node: NodeId) {
        let binding = self.bound.iter().rfind(|word| word.text == *name);
        let role = binding.map_or(self.free, |word| Role::Bound(word.id));
        self.push(name, role, Some(node), self.spans.of(node));
    }

    /// Like `event` and `property`, says whether the unit is broken.
    fn header(&mut self, header: &'a Header) -> bool {
        let (own, parents) = match header.kind {
            ComponentKind::Context => (Role::Declares(Kind::Context), Role::Context),
            ComponentKind::Theory => (Role::Declares(Kind::Theory), Role::Theory),
            ComponentKind::Machine => (Role::Declares(Kind::Machine), Role::Machine),
            ComponentKind::Properties | ComponentKind::Hints => (Role::Machine, Role::Machine),
        };
        self.words([&header.name], own);
        self.links(&header.parents, parents);
        self.links(&header.sees, Role::Context);
        self.links(&header.imports, Role::Theory);
        self.links(header.includes.iter().map(|own| &own.machine), Role::IncludedMachine);
        declared_in(header).for_each(|(word, kind)| self.words([word], Role::Declares(kind)));
        self.definitions(&header.definitions);
        self.labelled(&header.predicates, Role::Declares(Kind::Label));
        self.labelled(&header.variants, Role::Declares(Kind::Label));
        header.broken
    }

    fn labelled(&mut self, elements: &'a [Labelled], label: Role) {
        for element in elements {
            self.words(&element.label, label);
            self.formula(&element.formula);
        }
    }

    fn event(&mut self, event: &'a Event) -> bool {
        self.words([&event.name], Role::Declares(Kind::Event));
        self.words(&event.refines, Role::AbstractEvent);
        self.links(&event.synchronises, Role::Synchronised);
        self.words(&event.parameters, Role::Declares(Kind::Parameter));
        self.labelled(&event.guards, Role::Declares(Kind::Label));
        event.actions.iter().for_each(|action| self.action(action));
        self.free = Role::InWitness;
        self.labelled(&event.witnesses, Role::InWitness);
        event.broken
    }

    fn action(&mut self, action: &'a Action) {
        use std::slice::from_ref;
        self.words(&action.label, Role::Declares(Kind::Label));
        let (targets, formulas): (&[Word], Vec<&Formula>) = match &action.assignment {
            Assignment::Missing => return,
            Assignment::Becomes(targets, values) => (targets, values.iter().collect()),
            Assignment::BecomesAt(target, at, value) => (from_ref(target), vec![at, value]),
            Assignment::BecomesIn(target, set) => (from_ref(target), vec![set]),
            Assignment::BecomesSuch(targets, predicate) => (targets, vec![predicate]),
        };
        self.words(targets, Role::Assigned);
        self.formulas(formulas);
    }

    fn property(&mut self, property: &'a Property) -> bool {
        // The parser makes up a label that is missing, and places it on the formula.
        if self.written.text(self.spans.of(property.label.id)).starts_with('@') {
            self.words([&property.label], Role::Declares(Kind::Property));
        }
        self.claim(&property.formula);
        for (index, clause) in property.clauses.iter().enumerate() {
            self.clause(clause, property.clauses[..index].last());
        }
        property.broken
    }

    /// The outer ∀ of a property binds in its clauses too.
    fn claim(&mut self, formula: &'a Formula) {
        match &formula.kind {
            FormulaKind::Bind(binding)
                if binding.binder == Binder::ForAll && formula.is_temporal() =>
            {
                self.bind(&binding.names);
                match &binding.predicate.kind {
                    FormulaKind::Op(Op::Implies, parts) if !parts[0].is_temporal() => {
                        self.formula(&parts[0]);
                        self.claim(&parts[1]);
                    }
                    _ => self.claim(&binding.predicate),
                }
            }
            _ => self.formula(formula),
        }
    }

    fn clause(&mut self, clause: &'a Clause, before: Option<&Clause>) {
        match &clause.kind {
            ClauseKind::Variant(terms) => self.formulas(terms),
            ClauseKind::Via(formula)
            | ClauseKind::Invariant(formula)
            | ClauseKind::SearchWith(formula) => self.formula(formula),
            ClauseKind::Using(citations) => citations.iter().for_each(|own| self.citation(own)),
            ClauseKind::By(rule) => self.words([rule], Role::Rule),
            ClauseKind::Fair(strength, groups) => {
                if let Strength::StrongUnlessNamed(word) = strength {
                    let cites =
                        before.is_some_and(|list| matches!(list.kind, ClauseKind::Using(_)));
                    self.words([word], if cites { Role::Lemma } else { Role::Event });
                }
                groups.iter().flat_map(|own| &own.members).for_each(|used| self.event_use(used));
            }
            ClauseKind::Helpful { family, group, when } => {
                let outer = self.bound.len();
                self.bind(family);
                group.members.iter().for_each(|used| self.event_use(used));
                self.formulas(when);
                self.bound.truncate(outer);
            }
        }
    }

    fn citation(&mut self, citation: &'a Citation) {
        self.words([&citation.whole], Role::Lemma);
        self.words(citation.splits.iter().map(|own| &own.0), Role::CitedMachine);
        self.words(citation.splits.iter().map(|own| &own.1), Role::CitedLabel);
    }

    fn event_use(&mut self, used: &'a EventUse) {
        self.words([&used.event], Role::Event);
        self.formulas(&used.arguments);
    }

    fn formulas(&mut self, formulas: impl IntoIterator<Item = &'a Formula>) {
        formulas.into_iter().for_each(|formula| self.formula(formula));
    }

    fn formula(&mut self, formula: &'a Formula) {
        match &formula.kind {
            FormulaKind::Missing | FormulaKind::Int(_) => {}
            FormulaKind::Name(name) => self.read(name, formula.id),
            // Few models declare `steps_to`. In those, a rename that this misleads fails its trial.
            FormulaKind::Op(Op::Ambiguous, readings) => self.formulas(readings.last()),
            FormulaKind::Op(_, operands) => self.formulas(operands),
            FormulaKind::Typed(inner, ty) => self.formulas([&**inner, ty]),
            FormulaKind::Event(used) => self.event_use(used),
            FormulaKind::Bind(binding) => self.binding(binding),
        }
    }

    fn bind(&mut self, names: &'a [Bound]) {
        self.words(names.iter().map(|bound| &bound.name), Role::Declares(Kind::Bound));
        self.formulas(names.iter().flat_map(|bound| &bound.ty));
        self.bound.extend(names.iter().map(|bound| &bound.name));
    }

    fn binding(&mut self, binding: &'a Binding) {
        let outer = self.bound.len();
        self.bind(&binding.names);
        self.formulas([&binding.predicate].into_iter().chain(&binding.expression));
        self.bound.truncate(outer);
    }

    fn strays(&mut self) {
        let Some(unit) = self.written.node(self.unit) else { return };
        let known: FxHashSet<TextRange> = self.found.iter().map(|found| found.range).collect();
        let mut waiting = vec![unit];
        while let Some(node) = waiting.pop() {
            waiting.extend(
                node.children().filter(|n| !matches!(n.kind(), K::Event | K::Hint | K::Property)),
            );
            for token in node.children_with_tokens().filter_map(|child| child.into_token()) {
                if token.kind() == K::Ident && !known.contains(&token.text_range()) {
                    self.push(&name_text(token.text()), Role::Stray, None, token.text_range());
                }
            }
        }
    }
}
