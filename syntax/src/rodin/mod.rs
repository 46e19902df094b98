//! Rodin's `.buc` and `.bum` files and its archives, in memory.
//!
//! A Rodin file is read by translating it to text, so that every result is reached by one path.

mod archive;
mod comments;
mod formula;
mod print;
mod read;
mod translate;
mod write;
mod xml;

use std::fmt;

use crate::items::INITIALISATION;
pub use archive::{read_archive, read_archive_from, write_archive};
pub use read::{Imported, Origin, Pragmas, read, read_with};
pub use write::{WriteError, write};

const CORE: &str = "org.eventb.core.";
const CONFIGURATION: &str = "org.eventb.core.configuration";
const DEFAULT_CONFIGURATION: &str = "org.eventb.core.fwd";
/// The attribute of a machine that holds its properties as text. Rodin keeps it and ignores it.
const PROPERTIES: &str = "eventb.ltl.properties";
/// The same for the hints of a component.
const HINTS: &str = "eventb.ltl.hints";
/// Starts a comment that holds what plug-ins put on an element: attributes, or one child.
const PRAGMA: &str = "//@rodin ";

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
    has_extension(name, &["buc", "bum"])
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
        None => !matches!(name, "name" | "version" | PROPERTIES | HINTS) && !is_camille_copy(name),
    }
}

fn is_camille_copy(attribute: &str) -> bool {
    attribute.starts_with("org.eventb.texttools.")
}
