//! `fmt`.

use std::path::PathBuf;

use eventb_engine::{Format, Project, write_atomically};
use eventb_syntax::encoding::encode;
use eventb_syntax::{Notation, format};

use super::converting::{Input, open};
use super::human::sanitised;
use super::{Exit, Outcome, note, print};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl fmt models/
  eventb-ltl fmt lift.eventb --unicode
  eventb-ltl fmt models/ --check";

/// Format text files; one with a syntax error is left as it is
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Fmt {
    /// Files or folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// Spell every operator in ASCII
    #[arg(long, conflicts_with = "unicode")]
    ascii: bool,
    /// Spell every operator in Unicode
    #[arg(long)]
    unicode: bool,
}

impl Fmt {
    pub(super) fn run(self) -> Outcome {
        let (project, mut inputs) = open(&self.paths)?;
        inputs.retain(|input| !matches!(input.source.format, Format::Rodin(_)));
        if inputs.is_empty() {
            return Err(
                "only text is formatted; `eventb-ltl import` turns Rodin files into text".into()
            );
        }
        let mut worst = Exit::Success;
        for input in &inputs {
            let outcome = match input.is_readable() {
                true => self.format(&project, input),
                false => Ok(Exit::Unsettled),
            };
            worst = worst.max(outcome.unwrap_or_else(|error| {
                note(format_args!("error: {error}"));
                Exit::Broken
            }));
        }
        Ok(worst)
    }

    fn notation(&self) -> Notation {
        match (self.ascii, self.unicode) {
            (true, _) => Notation::Ascii,
            (_, true) => Notation::Unicode,
            _ => Notation::Keep,
        }
    }

    fn format(&self, project: &Project, input: &Input) -> Outcome {
        let Format::Text(encoding) = &input.source.format else { return Ok(Exit::Success) };
        let path = sanitised(&input.path.display().to_string());
        let formatted = match format(input.source.text(), self.notation()) {
            Ok(formatted) if formatted == input.source.text() => return Ok(Exit::Success),
            Ok(formatted) => formatted,
            Err(errors) => {
                errors.iter().for_each(|error| input.report(error));
                return Ok(Exit::Unsettled);
            }
        };
        match encode(&formatted, encoding) {
            Err(error) => input.report_at(0.into(), &error.to_string()),
            Ok(_) if self.check => print(format_args!("would format {path}\n"))?,
            Ok(bytes) if project.has_changed_on_disk(&input.path) => {
                // A hard link to it may have been formatted just now.
                return match std::fs::read(&input.path).is_ok_and(|now| now == bytes) {
                    true => Ok(Exit::Success),
                    false => {
                        Err(format!("{path} changed since it was read; run `fmt` again").into())
                    }
                };
            }
            Ok(bytes) => {
                write_atomically(&input.path, &bytes)
                    .map_err(|cause| format!("cannot write {path}: {cause}"))?;
                print(format_args!("formatted {path}\n"))?;
                return Ok(Exit::Success);
            }
        }
        Ok(Exit::Unsettled)
    }
}
