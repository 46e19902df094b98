//! `refine`.

use std::path::PathBuf;

use eventb_engine::{Depth, Severity};
use eventb_logic::Cancel;
use eventb_refine::{Original, refine};

use super::proving::Options;
use super::{Exit, Outcome, check, human, names, note, print};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl refine lift.eventb arrives > lift_ahead.eventb
  eventb-ltl refine models/ Lift:arrives

The new machine sees the original's contexts, so save it in the original's folder.";

/// Print the look-ahead or history machine that carries a variant for a property
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Refine {
    /// A file, a folder or a Rodin archive
    path: PathBuf,
    /// A property's label; MACHINE:LABEL picks one machine's
    property: String,
    #[command(flatten)]
    options: Options,
}

impl Refine {
    pub(super) fn run(self) -> Outcome {
        let proving = self.options.open(std::slice::from_ref(&self.path))?;
        let db = proving.project.database();
        let models: Vec<_> = proving.files.iter().flat_map(|path| db.models(path)).collect();
        let all =
            models.iter().flat_map(|model| model.properties.iter().map(move |it| (model, it)));
        let found: Vec<_> = all
            .filter(|(model, own)| names::means(&self.property, &model.name, &own.label))
            .collect();
        if found.iter().all(|(_, property)| property.attempt.is_none()) {
            let reports = check::reports(&proving, Depth::Obligations, &proving.bar, |_, _| true);
            let errors = human::diagnostics(&reports, |found| found.severity == Severity::Error);
            Some(errors.trim_end()).filter(|errors| !errors.is_empty()).into_iter().for_each(note);
        }
        let (path, label) = (self.path.display(), &self.property);
        let (model, property) = match found[..] {
            [only] => only,
            [] => return Err(format!("{path} has no property `{label}`").into()),
            [(first, own), ..] => {
                let example = human::sanitised(&format!("{}:{}", first.name, own.label));
                let message = format!("{path} has several properties `{label}`");
                return Err(format!("{message}; name one file, or write `{example}`").into());
            }
        };
        let refined = Original::new(db, model, property)
            .and_then(|subject| refine(&subject, proving.engine.prover(), &Cancel::default()));
        proving.finish();
        match &refined {
            Ok(text) => print(text)?,
            Err(why) => note(human::sanitised(&format!("cannot refine for `{label}`: {why}"))),
        }
        Ok(Exit::success_if(refined.is_ok()))
    }
}
