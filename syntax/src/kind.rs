//! The kinds of tokens and nodes, and every spelling of every operator.

use logos::Logos;

/// An operator or sign of the mathematical language.
#[derive(Debug, PartialEq, Eq)]
pub struct Operator {
    pub kind: SyntaxKind,
    /// As Rodin shows it. Four operators have no standard character, and keep their ASCII here.
    pub unicode: &'static str,
    /// The usual spelling first. Empty where `unicode` is ASCII already.
    pub ascii: &'static [&'static str],
    pub name: &'static str,
    pub meaning: &'static str,
}

macro_rules! kinds {
    (
        operators { $($op:ident $unicode:tt [$($ascii:tt)*] [$($alike:tt)*] $name:tt $meaning:tt,)* }
        others { $($(#[$attribute:meta])* $other:ident,)* }
    ) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $(#[token($unicode)] $(#[token($ascii)])* $(#[token($alike)])* $op,)*
            $($(#[$attribute])* $other,)*
        }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$op,)* $(SyntaxKind::$other,)*];

        pub static OPERATORS: &[Operator] = &[$(Operator {
            kind: SyntaxKind::$op,
            unicode: $unicode,
            ascii: &[$($ascii),*],
            name: $name,
            meaning: $meaning,
        },)*];
    };
}

// Each row: Unicode, ASCII, other characters that are read as the same sign, name, meaning.
kinds! {
    operators {
        Top "⊤" ["true"] [] "true" "The predicate that always holds.",
        Bottom "⊥" ["false"] [] "false" "The predicate that never holds.",
        Not "¬" ["not"] ["￢"] "not" "¬P: P does not hold.",
        And "∧" ["&"] [] "and" "P ∧ Q: both hold.",
        Or "∨" ["or"] [] "or" "P ∨ Q: at least one holds.",
        Implies "⇒" ["=>"] ["⟹"] "implies" "P ⇒ Q: if P holds, so does Q.",
        Equiv "⇔" ["<=>"] ["⟺"] "equivalent" "P ⇔ Q: both hold or neither does.",
        ForAll "∀" ["!"] [] "for all" "∀x·P: P holds for every x.",
        Exists "∃" ["#"] [] "exists" "∃x·P: P holds for some x.",
        Dot "·" ["."] ["⋅" "∙" "•" "\u{387}"] "dot" "Ends the list of bound names.",
        Eq "=" [] [] "equal" "E = F: the same value.",
        Ne "≠" ["/="] ["=\u{338}"] "not equal" "E ≠ F: different values.",
        Lt "<" [] [] "less" "m < n: m is less than n.",
        Le "≤" ["<="] ["⩽" "≦"] "at most" "m ≤ n: m is less than or equal to n.",
        Gt ">" [] [] "greater" "m > n: m is greater than n.",
        Ge "≥" [">="] ["⩾" "≧"] "at least" "m ≥ n: m is greater than or equal to n.",
        In "∈" [":"] ["∊"] "member" "x ∈ S: x is an element of S.",
        NotIn "∉" ["/:"] ["∈\u{338}"] "not a member" "x ∉ S: x is no element of S.",
        Subset "⊂" ["<<:"] [] "proper subset" "S ⊂ T: S ⊆ T and S ≠ T.",
        NotSubset "⊄" ["/<<:"] ["⊂\u{338}"] "not a proper subset" "S ⊄ T: ¬ S ⊂ T.",
        SubsetEq "⊆" ["<:"] [] "subset" "S ⊆ T: every element of S is in T.",
        NotSubsetEq "⊈" ["/<:"] ["⊆\u{338}"] "not a subset" "S ⊈ T: ¬ S ⊆ T.",
        Finite "finite" [] [] "finite" "finite(S): S has finitely many elements.",
        Partition "partition" [] [] "partition" "partition(S, A, B): A and B are disjoint and make up S.",
        True "TRUE" [] [] "TRUE" "One of the two Boolean values.",
        False "FALSE" [] [] "FALSE" "One of the two Boolean values.",
        Bools "BOOL" [] [] "Booleans" "The set {TRUE, FALSE}.",
        Bool "bool" [] [] "truth value" "bool(P): TRUE if P holds, otherwise FALSE.",
        Integers "ℤ" ["INT"] [] "integers" "The set of all integers.",
        Naturals "ℕ" ["NAT"] [] "naturals" "The integers from 0 up.",
        Naturals1 "ℕ1" ["NAT1"] ["ℕ₁"] "positive naturals" "The integers from 1 up.",
        Plus "+" [] [] "plus" "m + n: the sum.",
        Minus "−" ["-"] ["–" "—" "‐" "‑" "‒"] "minus" "m − n: the difference. −n: the negation.",
        Star "∗" ["*"] ["⁎"] "times" "m ∗ n: the product.",
        Slash "÷" ["/"] ["∕"] "divided by" "m ÷ n: the quotient, rounded towards zero; n ≠ 0.",
        Mod "mod" [] [] "modulo" "m mod n: the remainder; m ≥ 0 and n > 0.",
        Caret "^" [] ["ˆ"] "power" "m ^ n: m to the power n; m ≥ 0 and n ≥ 0.",
        UpTo "‥" [".."] ["․․"] "interval" "m‥n: the integers from m to n, both included.",
        Succ "succ" [] [] "successor" "The function that adds 1.",
        Pred "pred" [] [] "predecessor" "The function that subtracts 1.",
        Min "min" [] [] "minimum" "min(S): the least element; S is not empty and has a lower bound.",
        Max "max" [] [] "maximum" "max(S): the greatest element; S is not empty and has an upper bound.",
        Card "card" [] [] "cardinality" "card(S): the number of elements; S is finite.",
        Empty "∅" ["{}"] ["⌀"] "empty set" "The set with no element.",
        Bar "∣" ["|"] ["│"] "such that" "{x·P ∣ E}: the values of E for every x that satisfies P.",
        Union "∪" ["\\/"] [] "union" "S ∪ T: the elements of either.",
        Inter "∩" ["/\\"] [] "intersection" "S ∩ T: the elements of both.",
        SetMinus "∖" ["\\"] ["⧵" "⧹"] "difference" "S ∖ T: the elements of S that are not in T.",
        Product "×" ["**"] ["⨯"] "Cartesian product" "S × T: all pairs of an element of S and one of T.",
        Pow "ℙ" ["POW"] [] "power set" "ℙ(S): all subsets of S.",
        Pow1 "ℙ1" ["POW1"] ["ℙ₁"] "non-empty subsets" "ℙ1(S): all subsets of S but ∅.",
        BigUnion "union" [] [] "generalised union" "union(U): the elements of any set in U.",
        BigInter "inter" [] [] "generalised intersection" "inter(U): the elements of every set in U; U ≠ ∅.",
        QuantifiedUnion "⋃" ["UNION"] [] "quantified union" "⋃x·P ∣ S: the union of S over every x that satisfies P.",
        QuantifiedInter "⋂" ["INTER"] [] "quantified intersection" "⋂x·P ∣ S: the intersection of S over every x that satisfies P; some x does.",
        Maplet "↦" ["|->" ",,"] ["⟼"] "maplet" "x ↦ y: the ordered pair.",
        Dom "dom" [] [] "domain" "dom(r): the first parts of the pairs of r.",
        Ran "ran" [] [] "range" "ran(r): the second parts of the pairs of r.",
        Tilde "∼" ["~"] ["˜" "⁻¹"] "inverse" "r∼: r with every pair turned round.",
        Id "id" [] [] "identity" "The relation of every value to itself.",
        Prj1 "prj1" [] [] "first projection" "The function from x ↦ y to x.",
        Prj2 "prj2" [] [] "second projection" "The function from x ↦ y to y.",
        Compose ";" [] ["\u{37e}"] "forward composition" "p ; q: first p, then q.",
        Circ "∘" ["circ"] ["◦"] "backward composition" "q ∘ p: first p, then q.",
        Override "<+" [] ["\u{e103}"] "override" "r <+ s: s, and r outside the domain of s.",
        Direct "⊗" ["><"] [] "direct product" "p ⊗ q: x ↦ (y ↦ z) for x ↦ y in p and x ↦ z in q.",
        Parallel "∥" ["||"] ["‖"] "parallel product" "p ∥ q: (x ↦ y) ↦ (m ↦ n) for x ↦ m in p and y ↦ n in q.",
        DomRestrict "◁" ["<|"] ["⊲"] "domain restriction" "S ◁ r: the pairs of r whose first part is in S.",
        DomSubtract "⩤" ["<<|"] [] "domain subtraction" "S ⩤ r: the pairs of r whose first part is not in S.",
        RanRestrict "▷" ["|>"] ["⊳"] "range restriction" "r ▷ T: the pairs of r whose second part is in T.",
        RanSubtract "⩥" ["|>>"] [] "range subtraction" "r ⩥ T: the pairs of r whose second part is not in T.",
        Relations "↔" ["<->"] ["⟷"] "relations" "S ↔ T: all relations from S to T.",
        TotalRelations "<<->" [] ["\u{e100}"] "total relations" "S <<-> T: the relations whose domain is S.",
        SurjectiveRelations "<->>" [] ["\u{e101}"] "surjective relations" "S <->> T: the relations whose range is T.",
        TotalSurjectiveRelations "<<->>" [] ["\u{e102}"] "total surjective relations" "S <<->> T: the relations with domain S and range T.",
        PartialFunctions "⇸" ["+->"] [] "partial functions" "S ⇸ T: the relations that map no value twice.",
        TotalFunctions "→" ["-->"] ["⟶"] "total functions" "S → T: the functions whose domain is S.",
        PartialInjections "⤔" [">+>"] [] "partial injections" "S ⤔ T: the one-to-one partial functions.",
        TotalInjections "↣" [">->"] [] "total injections" "S ↣ T: the one-to-one total functions.",
        PartialSurjections "⤀" ["+>>" "+->>"] [] "partial surjections" "S ⤀ T: the partial functions whose range is T.",
        TotalSurjections "↠" ["->>" "-->>"] [] "total surjections" "S ↠ T: the total functions whose range is T.",
        Bijections "⤖" [">->>"] [] "bijections" "S ⤖ T: the one-to-one total functions whose range is T.",
        Lambda "λ" ["%"] ["𝜆"] "lambda" "λx·P ∣ E: the function from each x that satisfies P to E.",
        OfType "⦂" ["oftype"] [] "of type" "E ⦂ T: E, which has the type T.",
        Becomes "≔" [":="] ["∶="] "becomes" "x ≔ E: x takes the value of E.",
        BecomesIn ":∈" ["::"] [] "becomes a member" "x :∈ S: x takes any value in S.",
        BecomesSuch ":∣" [":|"] [] "becomes such that" "x :∣ P: x takes any value x' that satisfies P.",
        Always "□" ["[]"] ["◻" "☐"] "always" "□F: F holds now and at every later step.",
        Eventually "◇" ["<>"] ["◊" "⋄" "♢"] "eventually" "◇F: F holds now or at some later step.",
        Next "○" [] ["◯"] "next" "next F: F holds at the following step.",
        Until "𝒰" [] [] "until" "F until G: G comes to hold, and F holds at every step before.",
    }
    others {
        #[token("(")] LParen,
        #[token(")")] RParen,
        #[token("[")] LBracket,
        #[token("]")] RBracket,
        #[token("{")] LBrace,
        #[token("}")] RBrace,
        #[token(",")] Comma,
        #[regex("[0-9]+")] Int,
        /// A name, plain or between backquotes.
        Ident,
        /// With its `@` and any colon.
        Label,
        /// A word that gives structure where it stands, such as `event` or `via`.
        Keyword,
        /// The `:` of `var x : T`, which is never respelt.
        Colon,
        /// `leadsto`, `dlf`, `conv` or `div`, as a judgement.
        Judgement,
        /// Like the six after it, a word of a temporal formula, where it is not a name.
        Unless,
        Since,
        Previously,
        Once,
        Historically,
        Enabled,
        Deadlock,
        /// The reason after `reviewed`, with its quotes.
        Text,
        Whitespace,
        /// `// …`, `/* … */` or `"…"`.
        Comment,
        /// An operator of other languages, which has a counterpart here.
        #[token("!=")] #[token("==")] #[token("&&")] #[token("->")] Foreign,
        /// A `/*` that nothing closes, with the rest of the file.
        OpenComment,
        /// `?` and a backquoted message: stands for what could not be read from a Rodin file.
        Fault,
        Unknown,
        /// Never in a tree.
        Eof,

        File,
        Context,
        Machine,
        PropertiesOf,
        Theory,
        /// A datatype or an operator of a theory.
        Definition,
        /// A keyword such as `variables`, `events` or `where`, and what it introduces.
        Section,
        Event,
        Property,
        HintsOf,
        Hint,
        /// A step of a hint, with its own proof.
        Step,
        /// A clause under a property or a definition.
        Clause,
        /// An axiom, invariant, guard, witness or variant.
        Labelled,
        Action,
        /// The `: T` or `= E` after a declared name, which stands for a predicate or an action.
        Implied,
        /// A name outside formulas, or one that a binder or an action introduces.
        Name,
        /// A name, number or constant in a formula.
        Atom,
        Parenthesised,
        Prefix,
        Infix,
        /// `f(x)`, `r[S]` or `r∼`.
        Postfix,
        /// A built-in such as `card(S)`.
        Call,
        /// A set in braces.
        Braces,
        /// `[e(a)]`.
        Occurs,
        /// An event's name and arguments, in a property.
        EventUse,
        /// `∀`, `∃`, `λ`, `⋃` or `⋂`.
        Binder,
        /// Text that was skipped.
        Error,
    }
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Whitespace | Self::Comment)
    }

    /// Whether it is a temporal operator that may be written as a word, or an atom about events.
    pub fn is_temporal(self) -> bool {
        use SyntaxKind::*;
        matches!(self, Always | Eventually | Next | Until | Unless | Enabled | Deadlock)
            || matches!(self, Previously | Once | Historically | Since)
    }

    pub fn operator(self) -> Option<&'static Operator> {
        OPERATORS.get(self as usize)
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum EventB {}

impl rowan::Language for EventB {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        KINDS.get(usize::from(raw.0)).copied().unwrap_or(SyntaxKind::Error)
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<EventB>;
pub type SyntaxToken = rowan::SyntaxToken<EventB>;
pub type SyntaxElement = rowan::SyntaxElement<EventB>;
