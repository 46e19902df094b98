//! The words that give a text its structure, and what each is for.

use eventb_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};

/// The usual spelling, the others, and the meaning.
const KEYWORDS: &[(&str, &[&str], &str)] = &[
    ("context", &[], "Sets, constants and what is assumed of them."),
    ("machine", &[], "Variables, invariants and the events that change them."),
    ("extends", &["ext", "extend"], "Takes over all that the named context or abstract event has."),
    ("refines", &[], "The abstract machine or events that this one must simulate."),
    ("sees", &[], "The contexts whose sets, constants and axioms are in sight."),
    ("sets", &["set"], "Carrier sets: new types, never empty and maybe infinite."),
    (
        "constants",
        &["cst", "constant"],
        "Names whose values never change; axioms give them their types.",
    ),
    (
        "variables",
        &["vars", "var", "variable"],
        "The state; invariants give the variables their types.",
    ),
    ("axioms", &["axm", "axiom"], "What is assumed of the sets and constants."),
    ("invariants", &["invs", "inv"], "What the initialisation sets up and every event keeps true."),
    ("theorems", &[], "Predicates that must follow from what comes before."),
    ("theorem", &["thm"], "A predicate that must follow from what comes before."),
    ("variant", &["variants"], "An integer or finite set that shrinks as progress is made."),
    ("events", &[], "The steps that the machine can take."),
    ("event", &[], "A step that can be taken whenever its guards hold."),
    ("ordinary", &[], "An event that owes the machine's variant nothing."),
    ("convergent", &[], "An event that must decrease the machine's variant."),
    ("anticipated", &[], "An event that must not increase the machine's variant."),
    ("status", &[], "Whether the event is ordinary, convergent or anticipated."),
    ("any", &[], "Parameters: they take any values that satisfy the guards."),
    ("where", &["when"], "Guards: the conditions that must hold."),
    ("with", &["witness"], "Witnesses: the values of what only the abstract event has."),
    ("then", &["begin"], "Actions: they all happen at once."),
    ("theory", &[], "Types, operators and theorems for models to import."),
    ("imports", &[], "The theories whose definitions and theorems are in sight."),
    (
        "includes",
        &[],
        "Copies the variables and invariants of a machine, once for each prefix after `as`.",
    ),
    (
        "synchronises",
        &[],
        "Copies the parameters, guards and actions of an included machine's event.",
    ),
    ("properties", &[], "Temporal properties of the machine."),
    ("hints", &[], "Steps that help to prove the obligations of a component."),
    ("end", &[], "Closes an event or a component."),
    ("via", &[], "What holds from the trigger until the goal is reached."),
    ("invariant", &[], "A helper invariant: proved for this property, then assumed in it."),
    ("using", &[], "Earlier properties, or those of an abstraction as in M0.p, as lemmas."),
    ("by", &[], "The rule for the innermost goal."),
    ("fair", &[], "Part of the claim: only traces weakly fair to these events count."),
    (
        "strongly",
        &[],
        "Part of the claim: only traces count that take these events again and again, if they are enabled again and again.",
    ),
    ("helpful", &[], "A fair event or group that makes the progress while a condition holds."),
    ("search", &[], "Values of the constants to look for a trace with. No proof rests on them."),
    ("leadsto", &[], "leadsto(P, Q): every step from a state in P ends in Q."),
    ("dlf", &[], "dlf(P): no state in P is a deadlock."),
    ("conv", &[], "conv(P): no trace stays in P for good, or ends in it."),
    ("div", &[], "div(P): every infinite trace stays in P for good."),
];

/// The words that are keywords within a theory alone, or mean something else there.
pub(crate) const THEORY_WORDS: &[(&str, &str)] = &[
    ("types", "Type parameters: each use of a definition or theorem may put any types for them."),
    ("sets", "Axiomatic types: new types, never empty, of which only axioms tell more."),
    ("datatype", "A type whose values are the finite trees of its constructors."),
    (
        "operator",
        "An expression with arguments. Without a definition, only axioms tell what it is.",
    ),
    ("predicate", "A predicate with arguments. Without a definition, only axioms tell what it is."),
    ("where", "A condition that each use must meet to be well defined."),
    ("variant", "A natural number or finite set that shrinks at each call of the operator itself."),
    ("is", "The definition."),
    ("cases", "A definition by the constructor of this argument, which may recur on its parts."),
    ("case", "A constructor of the datatype, or the definition for one."),
    ("then", "The definition for this constructor."),
    ("infix", "It is written between its two arguments."),
    ("associative", "A claim, which gets an obligation: the grouping does not matter."),
    (
        "commutative",
        "A claim, which gets an obligation: the order of the arguments does not matter.",
    ),
];

pub(crate) const CONDITIONAL_MEANING: &str = "COND(P, a, b): a if P holds, and otherwise b. Only the one that is chosen need be well defined.";

pub(crate) fn of_theory(word: &str) -> Option<(&'static str, &'static str)> {
    THEORY_WORDS.iter().copied().find(|own| own.0.eq_ignore_ascii_case(word))
}

fn is_in_theory(node: &SyntaxNode) -> bool {
    node.ancestors().any(|outer| outer.kind() == K::Theory)
}

pub(crate) fn meaning_at(keyword: &SyntaxToken) -> Option<&'static str> {
    let own =
        of_theory(keyword.text()).filter(|_| keyword.parent().is_some_and(|it| is_in_theory(&it)));
    own.map(|own| own.1).or_else(|| meaning(keyword.text()))
}

/// The words of temporal formulas that have no sign, and where each can stand.
pub(crate) const TEMPORAL_WORDS: &[(&str, Usage, &str)] = &[
    (
        "enabled",
        Usage::Operand,
        "enabled(e(a)): the guards of e hold for some parameters that begin with a.",
    ),
    ("deadlock", Usage::Operand, "No event is enabled."),
    ("previously", Usage::Operand, "previously F: there is a step before, and F holds at it."),
    ("once", Usage::Operand, "once F: F holds now or held at some earlier step."),
    ("historically", Usage::Operand, "historically F: F holds now and held at every earlier step."),
    ("unless", Usage::Infix, "F unless G: F holds until G does, or for ever."),
    ("since", Usage::Infix, "F since G: G has held, and F at every step after that, up to now."),
    (
        "steps_to",
        Usage::Clause,
        "steps_to(F): the number of steps until F next holds, or −1 if it never does.",
    ),
    ("pointwise", Usage::Variant, "pointwise(f): no member's measure rises, and one falls."),
    (
        "multiset",
        Usage::Variant,
        "multiset(f): a measure may rise, if it stays below one that falls.",
    ),
    (
        "lexicographic",
        Usage::Variant,
        "lexicographic(f): a member's measure may rise, if that of a smaller member falls.",
    ),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    Operand,
    Infix,
    Clause,
    Variant,
}

/// The meaning of a temporal word. Of a name, that is what it means if nothing declares it.
pub(crate) fn temporal_meaning(token: &SyntaxToken) -> Option<&'static str> {
    let (_, usage, meaning) = TEMPORAL_WORDS.iter().find(|(word, ..)| *word == token.text())?;
    let is_function = matches!(usage, Usage::Clause | Usage::Variant)
        && token.parent_ancestors().any(|node| node.kind() == K::Clause);
    (token.kind().is_temporal() || is_function).then_some(meaning)
}

fn entry(word: &str) -> Option<&'static (&'static str, &'static [&'static str], &'static str)> {
    let is_word = |spelling: &&str| spelling.eq_ignore_ascii_case(word);
    KEYWORDS.iter().find(|(usual, others, _)| is_word(usual) || others.iter().any(is_word))
}

pub(crate) fn usual(word: &str) -> Option<&'static str> {
    Some(entry(word)?.0)
}

pub(crate) fn meaning(word: &str) -> Option<&'static str> {
    Some(entry(word)?.2)
}

/// The usual spelling of the keyword that opens a section or clause.
pub(crate) fn opener(node: &SyntaxNode) -> Option<&'static str> {
    let opens = matches!(node.kind(), K::Section | K::Clause | K::Definition);
    let first = node.first_token().filter(|_| opens)?;
    if let Some((word, _)) = of_theory(first.text()).filter(|_| is_in_theory(node)) {
        return Some(word);
    }
    let is_single_invariant = node.kind() == K::Section && first.text() == "invariant";
    usual(if is_single_invariant { "invariants" } else { first.text() })
        .map(|word| if word == "strongly" { "fair" } else { word })
}
