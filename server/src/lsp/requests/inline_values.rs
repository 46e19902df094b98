//! The values of a counterexample, beside the formulas that name them.

use eventb_database::{ComponentModel, Purpose};
use eventb_engine::{ObligationReport, explain::shortened};
use eventb_logic::{Name, Term, Var};
use eventb_syntax::items::Word;
use eventb_syntax::{TextRange, Unit, Written};
use rustc_hash::FxHashSet;
use serde::Serialize;
use tower_lsp::lsp_types::Location;

use crate::lsp::view::View;

const LONGEST_VALUE: usize = 40;
const LONGEST_LINE: usize = 120;

#[derive(Serialize)]
pub(super) struct InlineValues {
    location: Location,
    text: String,
}

struct Annotator<'a> {
    view: &'a View<'a>,
    values: &'a [(Name, String)],
    /// A value is given once in an event, or it would push the others off the screen.
    given: FxHashSet<Name>,
    all: Vec<InlineValues>,
}

/// For the event's guards and actions and for the statement at stake, as far as they are written.
pub(super) fn of(
    view: &View<'_>,
    model: &ComponentModel,
    report: &ObligationReport,
) -> Option<Vec<InlineValues>> {
    let found = report.counterexample()?;
    let mut notes =
        Annotator { view, values: &found.values, given: FxHashSet::default(), all: Vec::new() };
    let machine = model.subject();
    let written =
        Written::nth(&view.workspace.project.source(&machine.path)?.parse, machine.index)?;
    match &report.event {
        Some(event) => drop(notes.event(machine, written, event, report)),
        None => notes.add(model, report.range, "", &found.false_conjunct.free_vars()),
    }
    if let Some(Purpose::Preserves(label)) = &report.purpose
        && let Some(own) = machine.header.predicates.iter().find(|own| own.label == *label)
    {
        let range = written.range(Unit::Header, own.node);
        notes.given.clear();
        notes.add(machine, range, "false for ", &report.sequent.goal.free_vars());
    }
    Some(notes.all)
}

impl Annotator<'_> {
    fn event(
        &mut self,
        machine: &ComponentModel,
        written: Written<'_>,
        name: &Name,
        report: &ObligationReport,
    ) -> Option<()> {
        let model = machine.event(name)?;
        let (text, event) = (written.event(model.unit)?, &model.checked.event);
        let range = |id| written.range(model.unit, id);
        let has =
            |word: &Option<Word>, label: &Name| word.as_ref().is_some_and(|own| own.text == *label);
        let mut inherited: Vec<Var> = Vec::new();
        // The sequent's own terms are read, since a premise may have renamed a parameter.
        for known in report.sequent.hypotheses.to_vec() {
            let Some(fact) = known.fact.as_ref().filter(|own| own.owner.as_ref() == Some(name))
            else {
                continue;
            };
            match text.guards.iter().chain(&text.witnesses).find(|own| has(&own.label, &fact.label))
            {
                Some(own) => self.add(machine, range(own.id), "", &known.term.free_vars()),
                None => inherited.extend(known.term.free_vars()),
            }
        }
        for action in &event.actions {
            let mut names = Term::free_vars(&action.assignment.before_after());
            names.retain(|var| report.purpose.is_some() || !event.parameters.contains(var));
            names.sort_by_key(|var| !var.is_primed());
            match text.actions.iter().find(|own| has(&own.label, &action.label)) {
                Some(own) => self.add(machine, range(own.id), "", &names),
                None => inherited.extend(names),
            }
        }
        // What the event inherits has no line here, so its name stands in.
        inherited.retain(|var| {
            report.sequent.goal.mentions(&var.name) || event.parameters.contains(var)
        });
        self.add(machine, written.name_range(model.unit), "", &inherited);
        Some(())
    }

    fn add(&mut self, model: &ComponentModel, range: TextRange, lead: &str, names: &[Var]) {
        let mut equations: Vec<String> = Vec::new();
        for var in names.iter().filter(|var| self.given.insert(var.name.clone())) {
            let value = self.values.iter().find(|(name, value)| *name == var.name && name != value);
            let equation = value.map(|(name, value)| {
                format!("{name} = {}", shortened(value.clone(), LONGEST_VALUE))
            });
            equations.extend(equation);
        }
        if !equations.is_empty()
            && let Some(location) = self.view.workspace.location(&model.path, range)
        {
            let text = shortened(format!("{lead}{}", equations.join(", ")), LONGEST_LINE);
            self.all.push(InlineValues { location, text });
        }
    }
}
