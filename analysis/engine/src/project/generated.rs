//! CamilleX keeps a component twice: as text, and as the Rodin file that it generates from that.
//! Where the text needs a plug-in, the Rodin file has the plug-in's work done and is read instead.

use std::path::{Path, PathBuf};

use eventb_syntax::items::Inclusion;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Source;

/// `M.bum` for `M.bumx`, and `C.buc` for `C.bucx`.
fn generated_from(text: &Path) -> Option<PathBuf> {
    let ending = text.extension()?.to_str()?;
    let is_camillex = ["bumx", "bucx"].iter().any(|own| ending.eq_ignore_ascii_case(own));
    is_camillex.then(|| text.with_extension(&ending[..3]))
}

/// Whether this is CamilleX text that cannot be read without its generated file.
pub(super) fn is_needed_for(path: &Path, source: &Source) -> bool {
    generated_from(path).is_some()
        && source.parse.errors().iter().any(|error| error.code == "unsupported-plug-in")
}

/// Whether it includes a machine that no file holds.
fn lacks_included(source: &Source, sources: &FxHashMap<&Path, &Source>) -> bool {
    let mut inclusions = source.parse.components().iter().flat_map(|own| &own.header.includes);
    inclusions.any(|Inclusion { machine, .. }| {
        let name = machine.qualified().map_or(&*machine.text, |own| own.1);
        let mut all = sources.values().flat_map(|other| other.parse.components());
        all.all(|other| other.header.name.text != name)
    })
}

/// The texts that are not read, each with the Rodin file that is read in its place. A text that
/// builds on such a one goes the same way, as it would otherwise see each context in both forms.
pub(super) fn superseded(sources: &FxHashMap<&Path, &Source>) -> FxHashMap<PathBuf, PathBuf> {
    let mut pairs = Vec::new();
    for (&path, &source) in sources {
        let generated = generated_from(path).filter(|own| sources.contains_key(own.as_path()));
        pairs.extend(generated.map(|generated| (path, source, generated)));
    }
    let (mut found, mut names) = (FxHashMap::default(), FxHashSet::default());
    loop {
        let before = pairs.len();
        pairs.retain(|(path, source, generated)| {
            let is_superseded = is_needed_for(path, source)
                || lacks_included(source, sources)
                || source
                    .links()
                    .any(|(_, name)| names.contains(&path.with_file_name(name.as_str())));
            if is_superseded {
                names.insert(path.with_extension(""));
                found.insert(path.to_path_buf(), generated.clone());
            }
            !is_superseded
        });
        if pairs.len() == before {
            return found;
        }
    }
}
