//! What the names in a hint stand for. That depends on the obligations which it applies to, and a
//! name stands for all that it does in any of them.

use eventb_logic::{Fact, Frame, Name, Sequent, Term};
use eventb_syntax::Unit;
use eventb_syntax::hints::Hint;
use eventb_syntax::items::{Citation, Word};

use crate::Kind;
use crate::occurrence::{Occurrence, Role};
use crate::resolve::{
    Declaration, abstract_parameters, component, event, global, parameter, property,
};
use crate::source::Source;

/// An obligation or premise.
pub(crate) struct Subject<'m> {
    pub(crate) name: &'m Name,
    pub(crate) sequent: Sequent,
    pub(crate) event: Option<&'m Name>,
    /// For a premise, the block and the label of its property.
    property: Option<(&'m Source<'m>, &'m Name)>,
}

/// The component that a `hints of` is for, then its lists of properties.
pub(crate) struct Target<'a>(Vec<Source<'a>>);

impl<'a> Target<'a> {
    pub(crate) fn of(block: &Source<'a>) -> Option<Target<'a>> {
        let own = block.model.hinted()?;
        let lists = block.db.lists_of(own);
        [own].into_iter().chain(&lists).map(|it| block.other(it)).collect::<Option<_>>().map(Target)
    }

    pub(crate) fn source(&self) -> &Source<'a> {
        &self.0[0]
    }

    pub(crate) fn subjects(&self) -> impl Iterator<Item = Subject<'_>> {
        let model = &self.source().model;
        let events = model.events.iter().map(|it| (Some(&it.checked.event.name), &it.obligations));
        let own = [(None, &model.header_obligations)].into_iter().chain(events).flat_map(|own| {
            let (event, all) = (own.0, own.1.all.iter());
            all.map(move |it| Subject {
                name: &it.name,
                sequent: it.goal.sequent().clone(),
                event,
                property: None,
            })
        });
        let properties =
            self.0.iter().flat_map(|list| list.model.properties.iter().map(move |it| (list, it)));
        own.chain(properties.flat_map(|(list, property)| {
            let premises = property.attempt.iter().flat_map(|attempt| attempt.premises());
            premises.map(move |(premise, goal)| Subject {
                name: &premise.name,
                sequent: goal.sequent().clone(),
                event: premise.event.as_ref(),
                property: Some((list, &property.label)),
            })
        }))
    }

    /// The lemma that a label means in the hint at `index` of a block.
    fn lemma(&self, block: &Source<'a>, index: usize, label: &str) -> Option<Declaration<'a>> {
        let place = (&block.model.path, block.model.index, index);
        let hint = self
            .source()
            .model
            .hints
            .all()
            .iter()
            .find(|it| (&it.path, it.block, it.index) == place)?;
        let lemma = hint.lemmas.iter().rfind(|own| own.item().name().text == label)?;
        let source = Source::in_file(block.db, &lemma.path).into_iter().nth(lemma.block)?;
        let word = lemma.item().steps.first()?.label.as_ref()?;
        Some(Declaration::new(&source, Unit::Hint(lemma.index), word, Kind::Label))
    }

    /// Those that a hint's patterns match; for a lemma, the component itself.
    pub(crate) fn matched(&self, hint: &Hint) -> impl Iterator<Item = Subject<'_>> {
        let Frame { name, hypotheses, .. } = &*self.source().model.header.frame;
        let whole = Subject {
            name,
            sequent: Sequent::new(hypotheses.clone(), Term::top()),
            event: None,
            property: None,
        };
        let matched =
            self.subjects().filter(|it| hint.patterns.iter().any(|own| own.matches(it.name)));
        matched.chain(hint.is_lemma().then_some(whole))
    }

    /// How many hints do not fit an obligation that they apply to.
    pub(crate) fn misfits(&self) -> usize {
        let hints = &self.source().model.hints;
        let is_misfit = |it: &Subject<'_>| {
            hints.find(it.name).is_some_and(|hint| hint.fit(it.name, &it.sequent).is_err())
        };
        self.subjects().filter(is_misfit).count()
    }

    /// A name in a formula, or the label of a witness.
    fn name(&self, subject: &Subject<'_>, name: &str) -> Vec<Declaration<'a>> {
        let source = self.source();
        let unit = subject.event.and_then(|event| source.written.event_named(event));
        let own = global(source, name).or_else(|| parameter(source, unit?, name));
        let own = own.or_else(|| self.parameter_of_property(subject, name));
        let above = || unit.map(|unit| abstract_parameters(source, unit, name)).unwrap_or_default();
        own.map_or_else(above, |own| vec![own])
    }

    fn property(&self, subject: &Subject<'_>) -> Option<Declaration<'a>> {
        let (list, label) = subject.property?;
        property(&self.source().other(&list.model)?, label)
    }

    fn parameter_of_property(&self, subject: &Subject<'_>, name: &str) -> Option<Declaration<'a>> {
        let Declaration { source, unit, .. } = self.property(subject)?;
        let all = crate::occurrence::occurrences(source.written, unit);
        let bound =
            all.iter().find(|it| it.role == Role::Declares(Kind::Bound) && it.name == name)?;
        crate::resolve::declarations(&source, bound).pop()
    }

    /// A part of the subject's name.
    fn part(&self, subject: &Subject<'_>, name: &str, is_first: bool) -> Vec<Declaration<'a>> {
        let source = self.source();
        let own_event = || event(source, subject.event.filter(|event| *event == name)?);
        let unit = subject.event.and_then(|event| source.written.event_named(event));
        let found = match (subject.name.rsplit('/').next(), unit) {
            _ if subject.property.is_some() && is_first => self.property(subject),
            _ if subject.property.is_some() || subject.event.is_some() && is_first => own_event(),
            (Some("EQL" | "WWD" | "WFIS"), _) => return self.name(subject, name),
            (Some("GRD" | "SIM"), Some(unit)) => {
                let above = source.abstract_events(unit);
                return above.iter().filter_map(|it| event_label(&it.0, it.1, name)).collect();
            }
            (Some("WD" | "THM" | "FIS"), Some(unit)) => event_label(source, unit, name),
            _ => header_label(source, name),
        };
        found.into_iter().collect()
    }

    fn fact(&self, fact: &Fact) -> Option<Declaration<'a>> {
        let owner = self.component(&fact.component)?;
        match fact.owner.as_ref().map(|event| owner.written.event_named(event)) {
            None => header_label(&owner, &fact.label),
            Some(Some(unit)) => event_label(&owner, unit, &fact.label),
            Some(None) => self.0.iter().find_map(|list| property(list, &fact.label)),
        }
    }

    fn component(&self, name: &str) -> Option<Source<'a>> {
        let source = self.source();
        source.other(source.foundations().find(|model| model.name == name)?)
    }

    /// The whole of a citation, or the component or the label within it.
    fn cited(
        &self,
        subject: &Subject<'_>,
        cited: &Citation,
        part: &Occurrence,
    ) -> Option<Declaration<'a>> {
        let hypotheses = &subject.sequent.hypotheses;
        let fact = hypotheses.to_vec()[eventb_database::cited_hypothesis(hypotheses, cited)?]
            .fact
            .clone()?;
        let is_whole = fact.label == cited.whole.text;
        match part.role {
            Role::CitedMachine if !is_whole && part.name == fact.component => {
                self.component(&fact.component).map(component)
            }
            Role::Lemma | Role::CitedLabel if part.name == fact.label => self.fact(&fact),
            _ => None,
        }
    }
}

fn labelled<'a, 'w>(
    source: &Source<'a>,
    unit: Unit,
    labels: impl Iterator<Item = &'w Option<Word>>,
    name: &str,
) -> Option<Declaration<'a>> {
    let word = labels.flatten().find(|word| word.text == name)?;
    Some(Declaration::new(source, unit, word, Kind::Label))
}

fn header_label<'a>(source: &Source<'a>, name: &str) -> Option<Declaration<'a>> {
    let header = source.written.header();
    let all = header.predicates.iter().chain(&header.variants);
    labelled(source, Unit::Header, all.map(|own| &own.label), name)
}

fn event_label<'a>(source: &Source<'a>, unit: Unit, name: &str) -> Option<Declaration<'a>> {
    source.extension_chain(unit).find_map(|(source, unit)| {
        let event = source.written.event(unit)?;
        let guards = event.guards.iter().map(|own| &own.label);
        labelled(&source, unit, guards.chain(event.actions.iter().map(|own| &own.label)), name)
    })
}

/// For a name in the hint at `index` that the hint itself does not declare.
pub(crate) fn declarations<'a>(
    block: &Source<'a>,
    index: usize,
    of: &Occurrence,
) -> Vec<Declaration<'a>> {
    let (Some(target), Some(hint)) = (Target::of(block), block.written.items.hints.get(index))
    else {
        return Vec::new();
    };
    let holds = |word: &Word| block.written.range(of.unit, word.id).contains_range(of.range);
    let mut found: Vec<_> = match of.role {
        Role::Part { is_first } => {
            let pattern = hint.patterns.iter().find(|own| holds(&own.whole));
            let matched =
                target.subjects().filter(|it| pattern.is_some_and(|own| own.matches(it.name)));
            matched.flat_map(|it| target.part(&it, &of.name, is_first)).collect()
        }
        Role::Lemma | Role::CitedMachine | Role::CitedLabel => {
            if let Some(lemma) =
                target.lemma(block, index, &of.name).filter(|_| of.role == Role::Lemma)
            {
                return vec![lemma];
            }
            let cited = hint.citations().into_iter().find(|own| holds(&own.whole));
            target.matched(hint).filter_map(|it| target.cited(&it, cited?, of)).collect()
        }
        _ if let Some(own) = global(target.source(), &of.name) => vec![own],
        _ => target.matched(hint).flat_map(|it| target.name(&it, &of.name)).collect(),
    };
    found.dedup_by_key(|own| own.place());
    found
}
