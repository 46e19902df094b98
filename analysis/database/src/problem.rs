//! What checking a unit finds, placed by node and not by offset.

use eventb_logic::{Name, Type};
use eventb_syntax::items::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub node: NodeId,
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    /// The name that a fix would write: the likely spelling, or what lacks a value or a witness.
    pub subject: Option<Name>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    pub problems: Vec<Problem>,
    /// The type of each bound name, by the node that declares it.
    pub bound_types: Vec<(NodeId, Type)>,
    /// Something is wrong, even if it was reported elsewhere.
    failed: bool,
}

impl Findings {
    pub(crate) fn error(&mut self, node: NodeId, code: &'static str, message: String) {
        self.failed = true;
        self.push(node, Severity::Error, code, message);
    }

    pub(crate) fn warning(&mut self, node: NodeId, code: &'static str, message: String) {
        self.push(node, Severity::Warning, code, message);
    }

    fn push(&mut self, node: NodeId, severity: Severity, code: &'static str, message: String) {
        self.problems.push(Problem { node, severity, code, message, subject: None });
    }

    /// Names the subject of the last problem.
    pub(crate) fn about(&mut self, subject: &Name) {
        if let Some(problem) = self.problems.last_mut() {
            problem.subject = Some(subject.clone());
        }
    }

    /// Adds to the last problem the candidate that `written` most likely misspells.
    pub(crate) fn suggest<'a>(&mut self, written: &str, known: impl Iterator<Item = &'a Name>) {
        let lower = written.to_lowercase();
        let tolerance = written.chars().count().div_ceil(3).min(3);
        let nearest = known
            .filter(|name| name.len().abs_diff(written.len()) <= 2 * tolerance)
            .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
            .filter(|(distance, _)| *distance <= tolerance && *distance < written.chars().count())
            .min();
        if let (Some((_, name)), Some(problem)) = (nearest, self.problems.last_mut()) {
            problem.message += &format!("; did you mean `{name}`?");
            problem.subject = Some(name.clone());
        }
    }

    /// Notes a failure whose cause has its own error.
    pub(crate) fn fail_if(&mut self, failed: bool) {
        self.failed |= failed;
    }

    pub(crate) fn absorb(&mut self, other: &Findings) {
        self.problems.extend_from_slice(&other.problems);
        self.failed |= other.failed;
    }

    /// Whether the unit and all that it builds on are free of errors.
    pub fn is_whole(&self) -> bool {
        !self.failed
    }
}
