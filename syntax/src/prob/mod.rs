//! ProB's LTL: its formulas and the files that hold them, as properties that mean the same.

mod files;
mod formula;
mod predicate;
mod tokens;
mod translate;
mod write;

pub use self::files::{Entry, Section, read_file};
pub use self::write::{Machine, Refused, properties_text};

/// The code of the error that a pasted formula gets, and the title of its fix.
pub const PASTED: &str = "prob-formula";
pub const FIX_TITLE: &str = "Translate from ProB's syntax";

/// How a refusal ends that knowing the machine's variables would lift.
pub(crate) const NEEDS_MACHINE: &str = "is a variable, and it is not at hand";

/// Why a formula has no translation, as a clause without a full stop.
pub type Refusal = String;

/// A property without its label, in Unicode.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    pub claim: String,
    /// Its `fair` and `strongly fair` clauses.
    pub fairness: Vec<String>,
}

/// The variables of the machine, if it is at hand. ProB writes their values after a step like
/// constants, so only these tell where a prime belongs.
pub type Variables<'a> = Option<&'a [&'a str]>;

/// Translates a formula that is all in ProB's syntax.
pub fn translate(code: &str, variables: Variables<'_>) -> Result<Translation, Refusal> {
    translate::property(&formula::parse(code, false)?.0, variables)
}

/// Translates a claim that may mix ProB's syntax with ours, onto one line. `None` if it is no such
/// text, or has nothing of ProB's.
pub fn translate_pasted(text: &str, variables: Variables<'_>) -> Option<Result<String, Refusal>> {
    let (formula, _) = formula::parse(text, true).ok().filter(|(_, is_foreign)| *is_foreign)?;
    let line = |own: Translation| [vec![own.claim], own.fairness].concat().join(" ");
    Some(translate::property(&formula, variables).map(line))
}
