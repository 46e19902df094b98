//! The words of ProB's LTL. They need no space between them, so `GFe(a)` is three.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prefix {
    Not,
    Globally,
    Finally,
    Next,
    Historically,
    Once,
    Yesterday,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Equivalent,
    Implies,
    And,
    Or,
    Until,
    WeakUntil,
    Release,
    Since,
    Trigger,
}

/// How many of some events are enabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Count {
    None,
    AtMostOne,
    One,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Prefix(Prefix),
    Infix(Infix),
    Truth(bool),
    Deadlock,
    Enabled,
    Count(Count),
    /// With the sign between an expression's values after and before a step.
    Change(&'static str),
    BeforeAfter,
    Fair {
        is_strong: bool,
    },
    AllFair {
        is_strong: bool,
    },
    /// An atom that has no counterpart, and why.
    Unsupported(&'static str),
}

const WORDS: &[(&[&str], Token)] = &[
    (&["not", "¬"], Token::Prefix(Prefix::Not)),
    (&["G", "globally", "always", "□", "[]"], Token::Prefix(Prefix::Globally)),
    (&["F", "finally", "eventually", "<>", "⋄", "◇"], Token::Prefix(Prefix::Finally)),
    (&["X", "next", "○"], Token::Prefix(Prefix::Next)),
    (&["H", "historically"], Token::Prefix(Prefix::Historically)),
    (&["O", "once"], Token::Prefix(Prefix::Once)),
    (&["Y", "yesterday", "previously"], Token::Prefix(Prefix::Yesterday)),
    (&["<=>", "⇔", "equivalent", "<->"], Token::Infix(Infix::Equivalent)),
    (&["=>", "⇒", "implies", "->"], Token::Infix(Infix::Implies)),
    (&["&", "∧", "and", "&&"], Token::Infix(Infix::And)),
    (&["or", "∨", "||"], Token::Infix(Infix::Or)),
    (&["U", "until", "stronguntil"], Token::Infix(Infix::Until)),
    (&["W", "weakuntil", "unless"], Token::Infix(Infix::WeakUntil)),
    (&["R", "release"], Token::Infix(Infix::Release)),
    (&["S", "since"], Token::Infix(Infix::Since)),
    (&["T", "trigger"], Token::Infix(Infix::Trigger)),
    (&["true", "⊤"], Token::Truth(true)),
    (&["false", "⊥"], Token::Truth(false)),
    (&["deadlock"], Token::Deadlock),
    (&["e", "enabled"], Token::Enabled),
    (&["deterministic"], Token::Count(Count::AtMostOne)),
    (&["controller"], Token::Count(Count::One)),
    (&["unchanged", "UNCHANGED"], Token::Change("=")),
    (&["changed"], Token::Change("≠")),
    (&["increasing"], Token::Change(">")),
    (&["decreasing"], Token::Change("<")),
    (&["BA", "before_after"], Token::BeforeAfter),
    (&["WF", "wf"], Token::Fair { is_strong: false }),
    (&["SF", "sf"], Token::Fair { is_strong: true }),
    (&["WEF"], Token::AllFair { is_strong: false }),
    (&["SEF"], Token::AllFair { is_strong: true }),
    (
        &["sink", "det_output"],
        Token::Unsupported("speaks of all steps from a state, not of one trace"),
    ),
    (
        &["current", "goal", "error"],
        Token::Unsupported("speaks of ProB's session, not of the machine"),
    ),
    (&["Av", "available"], Token::Unsupported("speaks of ProB's state space, not of the machine")),
];

/// The longest word that begins `text`.
pub(super) fn first(text: &str) -> Option<(&'static str, Token)> {
    let all = WORDS.iter().flat_map(|(words, token)| words.iter().map(|word| (*word, *token)));
    // `SF{P}` is `S F {P}`.
    let fits = |(word, token): &(&str, Token)| {
        text.strip_prefix(word).is_some_and(|rest| {
            !matches!(token, Token::Fair { .. } | Token::Enabled)
                || rest.trim_start().starts_with('(')
        })
    };
    all.filter(fits).max_by_key(|(word, _)| word.len())
}

/// Whether a word is no sign of ProB: we have it too, or it is a common slip for a connective.
pub(super) fn is_shared(word: &str) -> bool {
    !word.is_ascii()
        || matches!(word, "->" | "<->" | "&&" | "||" | "and" | "implies" | "equivalent")
        || matches!(word, "not" | "or" | "&" | "=>" | "<=>" | "[]" | "<>" | "true" | "false")
        || matches!(word, "always" | "eventually" | "next" | "historically" | "once" | "previously")
        || matches!(word, "until" | "unless" | "since" | "enabled" | "deadlock")
}
