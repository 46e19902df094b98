//! Rodin's contexts, machines and theories and its archives, in memory.
//!
//! A Rodin file is read by translating it to text, so that every result is reached by one path.

mod archive;
mod comments;
mod formula;
mod print;
mod read;
mod theory_xml;
mod translate;
mod write;
mod xml;

use std::fmt;

use crate::items::INITIALISATION;
pub use archive::{is_description, read_archive, read_archive_from, write_archive};
pub use formula::reads_as_built_in;
pub use read::{Imported, Origin, Pragmas, read, read_with};
pub use write::{WriteError, write};

const CORE: &str = "org.eventb.core.";
const CONFIGURATION: &str = "org.eventb.core.configuration";
const DEFAULT_CONFIGURATION: &str = "org.eventb.core.fwd";
/// Begins the attributes that hold what Rodin has no place for.
const OWN: &str = "eventb.ltl.";
/// The attribute of a machine that holds its properties as text. Rodin keeps it and ignores it.
const PROPERTIES: &str = "eventb.ltl.properties";
/// The same for the hints of a component.
const HINTS: &str = "eventb.ltl.hints";
/// Starts a comment that holds what plug-ins put on an element: attributes, or one child.
const PRAGMA: &str = "//@rodin ";
/// Stands for a theory's proof rules where pragmas are left out.
const HIDDEN_RULES: &str = "// The proof rules of this theory are not shown.";

/// A file of a project or an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Relative, with `/` between folders, and safe to join to a folder.
    pub path: String,
    pub bytes: Vec<u8>,
}

/// Why a file or an archive cannot be read at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RodinError {
    pub message: String,
    /// The line and column in the XML, from 1.
    pub position: Option<(u32, u32)>,
}

impl RodinError {
    fn new(message: impl ToString) -> Self {
        RodinError { message: message.to_string(), position: None }
    }
}

impl fmt::Display for RodinError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some((line, column)) => write!(f, "line {line}, column {column}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for RodinError {}

fn has_extension(name: &str, among: &[&str]) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    among.iter().any(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether `name` is that of a context, a machine, a theory or a theory path.
pub fn is_component_file(name: &str) -> bool {
    has_extension(name, &["buc", "bum"]) || is_theory_file(name)
}

/// Whether it is a theory's source, its deployed copy or a theory path.
pub fn is_theory_file(name: &str) -> bool {
    has_extension(name, &["tuf", "dtf", "tul"])
}

/// The source that a deployed theory was made from, which is read in its place where it exists.
pub fn source_of_deployed(name: &str) -> Option<String> {
    Some(format!("{}.tuf", name.strip_suffix(".dtf")?))
}

/// The name that a `.project` gives its project.
pub fn project_name(description: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(description);
    let name = text.split_once("<name>")?.1.split_once("</name>")?.0;
    Some(quick_xml::escape::unescape(name.trim()).ok()?.into_owned())
}

/// Whether these comments before a theory carry rewrite or inference rules.
pub fn carries_proof_rules(comments: &str) -> bool {
    comments.lines().map(str::trim_start).any(|line| {
        let element = line.strip_prefix(PRAGMA).and_then(|pragma| xml::parse(pragma).ok());
        line == HIDDEN_RULES || element.as_ref().is_some_and(theory_xml::holds_rules)
    })
}

/// Whether it is a `.tul`, which lists the theories that its project uses.
pub fn is_theory_path(name: &str) -> bool {
    has_extension(name, &["tul"])
}

/// Whether the theory path beside this file applies to it.
pub fn follows_theory_path(name: &str) -> bool {
    has_extension(name, &["buc", "bum", "bucx", "bumx"])
}

/// Whether `name` is one ordinary file or folder, which leads nowhere else.
pub fn is_safe_file_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).to_ascii_uppercase();
    let is_device = matches!(
        stem.as_bytes(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'1'..=b'9']
            | [b'L', b'P', b'T', b'1'..=b'9']
    );
    let has_sign = name.contains(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c));
    let only_dots = name.trim_matches(['.', ' ']).is_empty();
    !(has_sign || only_dots || name.len() > 255 || cfg!(windows) && is_device)
}

/// Whether text carries this attribute in a pragma. Camille's copy of a component is not carried:
/// it would go stale, and Camille would show it in place of the model.
fn is_carried(name: &str, value: &str) -> bool {
    match name.strip_prefix(CORE) {
        Some("configuration") => value != DEFAULT_CONFIGURATION,
        Some("generated") => value != "false",
        Some(_) => false,
        None if name.starts_with(OWN) || name.starts_with(theory_xml::THEORY) => false,
        None => !matches!(name, "name" | "version") && !is_camille_copy(name),
    }
}

fn is_camille_copy(attribute: &str) -> bool {
    attribute.starts_with("org.eventb.texttools.")
}
