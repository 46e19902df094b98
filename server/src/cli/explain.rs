//! `explain`.

use std::path::PathBuf;

use eventb_engine::{
    ComponentReport, Depth, Details, FileReport, ObligationReport, ObligationStatus,
    PropertyReport, Severity, Task, Urgency, explain,
};
use eventb_syntax::TextRange;

use super::proving::{Options, Proving};
use super::{Exit, Outcome, human, names, print};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl explain lift.eventb arrives
  eventb-ltl explain lift.eventb up/inv1/INV
  eventb-ltl explain project.zip m1:ML_out/grd1/GRD --smt";

/// Show a property's derivation, or an obligation's sequent
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Explain {
    /// A file, a folder or a Rodin archive
    path: PathBuf,
    /// A property's label or an obligation's name; COMPONENT:NAME picks one component's
    name: String,
    /// Print the solver's input instead
    #[arg(long)]
    smt: bool,
    /// Say whether the machine is tail-homogeneous for the property's goal, whatever its status
    #[arg(long)]
    homogeneity: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Property(&'a PropertyReport),
    Obligation(&'a ObligationReport),
}

impl Explain {
    fn matches<'a>(&self, component: &'a ComponentReport) -> Vec<Item<'a>> {
        let is_named = |name: &str| names::means(&self.name, &component.model.name, name);
        let properties = component.properties.iter().filter(|property| is_named(&property.label));
        let obligations =
            component.all_obligations().filter(|obligation| is_named(&obligation.name));
        properties.map(Item::Property).chain(obligations.map(Item::Obligation)).collect()
    }

    /// Whether the work asked for at `range` bears on the name. Which premises a property has
    /// depends on which of them prove, so a premise needs all of its property's.
    fn concerns(&self, file: &FileReport, range: TextRange) -> bool {
        file.components.iter().any(|component| {
            let owns = |label: &str| {
                names::readings(&self.name, &component.model.name).any(|name| {
                    name.strip_prefix(label)
                        .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
                })
            };
            let is_here =
                |item: &Item<'_>| matches!(item, Item::Obligation(own) if own.range == range);
            component.properties.iter().any(|own| own.range == range && owns(&own.label))
                || component.obligations.iter().any(|own| own.range == range)
                    && self.matches(component).iter().any(is_here)
        })
    }

    fn needs(&self, file: &FileReport, task: &Task) -> bool {
        match task.urgency {
            Urgency::Axioms => file
                .components
                .iter()
                .any(|own| !own.properties.is_empty() || !self.matches(own).is_empty()),
            Urgency::Vacuity => false,
            Urgency::Search => {
                let is_open = |own: &PropertyReport| own.range == task.range && !own.status.holds();
                !self.smt && file.properties().any(is_open) && self.concerns(file, task.range)
            }
            _ => self.concerns(file, task.range),
        }
    }

    pub(super) fn run(self) -> Outcome {
        let proving = self.options.open(std::slice::from_ref(&self.path))?;
        let Proving { project, files, engine, bar } = &proving;
        engine.ask_for(Details::OfAll);
        let reports = engine
            .settle_some(project, files, Depth::Advice, bar, |file, task| self.needs(file, task));
        proving.finish();
        let components = reports.iter().flat_map(|file| &file.components);
        let found: Vec<_> = components
            .flat_map(|own| self.matches(own).into_iter().map(move |item| (own, item)))
            .collect();
        let mut text =
            human::diagnostics(&reports, |found| found.severity == Severity::Error && !self.smt);
        if found.is_empty() {
            print(text)?;
            return Err(format!("{} has no property or obligation named `{}`; `check --no-prove --format json` lists them", self.path.display(), self.name).into());
        }
        let texts: Vec<String> = found
            .iter()
            .map(|&(component, item)| self.describe(&proving, component, item))
            .collect();
        text += &texts.join(if self.smt { explain::BETWEEN_SCRIPTS } else { "\n" });
        print(text)?;
        let holds = found.iter().all(|(_, item)| match item {
            Item::Property(property) => property.status.holds(),
            Item::Obligation(obligation) => obligation.status == ObligationStatus::Proved,
        });
        let mut diagnostics = reports.iter().flat_map(|file| &file.diagnostics);
        let met_bug = diagnostics.any(|found| found.code == "internal-error");
        Ok(Exit::success_if((self.smt || holds) && !met_bug))
    }

    fn describe(&self, proving: &Proving, component: &ComponentReport, item: Item<'_>) -> String {
        let text = match item {
            Item::Obligation(obligation) if self.smt => return explain::smt_script(obligation),
            Item::Property(property) if self.smt => {
                return property
                    .premises
                    .iter()
                    .map(|premise| explain::smt_script(&premise.1))
                    .collect::<Vec<_>>()
                    .join(explain::BETWEEN_SCRIPTS);
            }
            Item::Obligation(obligation) => explain::obligation(obligation),
            Item::Property(property) => {
                let decide =
                    || proving.engine.tail_homogeneity(&proving.project, component, property);
                let homogeneity = property
                    .homogeneity
                    .clone()
                    .or_else(|| self.homogeneity.then(decide)?.map(Into::into));
                let notes = homogeneity.map(|found| found.to_string()).into_iter();
                let fix = property
                    .fix
                    .iter()
                    .map(|found| format!("`fix` would prove it: {}", found.fix.title));
                let notes = notes.chain(explain::fairness(property)).chain(fix).chain(
                    property.near_miss.iter().map(|best| format!("No clauses were found; {best}")),
                );
                notes.fold(explain::property(property), |text, note| {
                    format!("{text}\n{}\n", note.trim_end())
                })
            }
        };
        human::sanitised(&format!("{}: {text}", component.model.name))
    }
}
