//! What is amiss with a property or its clauses, whatever the prover says.

/// A part of a property. Indices count from 0, through all the clauses of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Clause {
    Claim,
    Variant(usize),
    Using(usize),
    By,
    Fair(usize),
    Helpful(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// A fault in the text. No derivation is complete while it stands.
    Error,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub clause: Clause,
    pub severity: Severity,
    pub message: String,
}

impl Problem {
    pub(crate) fn error(clause: Clause, message: String) -> Problem {
        Problem { clause, severity: Severity::Error, message }
    }

    pub(crate) fn note(clause: Clause, message: String) -> Problem {
        Problem { clause, severity: Severity::Note, message }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
