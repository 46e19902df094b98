//! `import`.

use std::path::{Path, PathBuf};

use eventb_engine::Format;
use eventb_syntax::encoding::encode;

use super::converting::{Input, open, relative_folders, save};
use super::{Exit, Outcome, print};

const EXAMPLES: &str = "\
Examples:
  eventb-ltl import bridge.zip -o bridge/
  eventb-ltl import workspace/Bridge -o bridge/ --force";

/// Turn a Rodin project into text, a file for each component
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Import {
    /// Project folders, .zip archives, or .buc and .bum files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Overwrite files that exist
    #[arg(long)]
    force: bool,
}

impl Import {
    pub(super) fn run(self) -> Outcome {
        let (_, mut inputs) = open(&self.paths)?;
        if inputs.iter().all(|input| input.source.is_text()) {
            return Err("there is no .buc or .bum file to import".into());
        }
        // Properties beside the components go along, but not the text of an earlier import.
        inputs.retain(|input| !input.source.is_text() || holds_only_properties(input));
        let (mut files, mut is_whole) = (Vec::new(), true);
        for (input, folder) in inputs.iter().zip(relative_folders(&inputs)?) {
            is_whole &= input.is_readable();
            let folder = self.output.join(folder);
            let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
            match &input.source.format {
                Format::Rodin(imported) => {
                    imported.problems.iter().for_each(|problem| input.report(problem));
                    is_whole &= imported.problems.is_empty();
                    files.push((
                        folder.join(format!("{stem}.eventb")),
                        imported.parse.text().into(),
                    ));
                }
                Format::Text(encoding) if !is_same_folder(input.folder(), &folder) => {
                    let name =
                        format!("{}.properties.eventb", stem.trim_end_matches(".properties"));
                    files.push((folder.join(name), encode(input.source.text(), encoding)?));
                }
                _ => {}
            }
        }
        save(&files, self.force)?;
        let noun = if files.len() == 1 { "file" } else { "files" };
        print(format_args!("wrote {} {noun} to {}\n", files.len(), self.output.display()))?;
        Ok(Exit::success_if(is_whole))
    }
}

fn holds_only_properties(input: &Input) -> bool {
    use eventb_syntax::items::ComponentKind::Properties;
    let components = input.source.parse.components();
    !components.is_empty() && components.iter().all(|component| component.header.kind == Properties)
}

fn is_same_folder(one: &Path, other: &Path) -> bool {
    let real = |folder| Path::new(".").join(folder).canonicalize().ok();
    real(one).is_some_and(|one| Some(one) == real(other))
}
