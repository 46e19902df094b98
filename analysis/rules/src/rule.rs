//! The rules by name.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rule {
    Conv,
    Div,
    Inv1,
    Inv2,
    Live,
    Pers,
    Prog,
    Box,
    BoxOr,
    BoxDia1,
    BoxDia2,
    BoxDia3,
    DiaBox1,
    DiaBox2,
    DiaBox3,
    Ext,
    Resp,
    Until,
    Start,
    Stable,
    And,
    Trans,
    Fair,
    Step,
    Unless,
    Settle,
    Hence,
    Wait,
    Cases,
    All,
    Normal,
    Timer,
}

impl Rule {
    pub const ALL: [Rule; 32] = {
        use Rule::*;
        [
            Conv, Div, Inv1, Inv2, Live, Pers, Prog, Box, BoxOr, BoxDia1, BoxDia2, BoxDia3,
            DiaBox1, DiaBox2, DiaBox3, Ext, Resp, Until, Start, Stable, And, Trans, Fair, Step,
            Unless, Settle, Hence, Wait, Cases, All, Normal, Timer,
        ]
    };

    /// The rule with this name or symbol, in any case.
    pub fn named(name: &str) -> Option<Rule> {
        let name = name.replace('◊', "◇");
        let is_named =
            |rule: &Rule| rule.name().eq_ignore_ascii_case(&name) || rule.symbol() == name;
        Rule::ALL.into_iter().find(is_named)
    }

    /// Its name in ASCII, as it is displayed.
    pub fn name(self) -> &'static str {
        self.entry().0
    }

    /// Its name in the paper: `□◇1` for `BOX_DIA1`.
    pub fn symbol(self) -> &'static str {
        match self {
            Rule::Box => "□",
            Rule::BoxOr => "□∨",
            Rule::BoxDia1 => "□◇1",
            Rule::BoxDia2 => "□◇2",
            Rule::BoxDia3 => "□◇3",
            Rule::DiaBox1 => "◇□1",
            Rule::DiaBox2 => "◇□2",
            Rule::DiaBox3 => "◇□3",
            _ => self.name(),
        }
    }

    /// Its conclusion and premises in one line.
    pub fn statement(self) -> &'static str {
        self.entry().1
    }

    /// How it argues, as an instruction to someone who has not read the rule.
    pub fn idea(self) -> &'static str {
        use Rule::*;
        match self {
            Conv => "Show that a variant falls until the condition ends",
            Div => "Show that a variant falls whenever the condition is false",
            Inv1 => "Show that it holds at first and that each step keeps it",
            Inv2 => "Derive it from a stronger invariant",
            Live => "Show that a variant falls until the goal is reached",
            Pers => "Show that a variant falls whenever it is false, and never rises",
            Prog => "Show that waiting for the response stops for good",
            Box | DiaBox1 => "Drop the repeated “always”",
            BoxOr => "Show that the trigger never holds",
            BoxDia1 => "Show that the response keeps coming, with or without the trigger",
            BoxDia2 | DiaBox3 => "Show that it holds for good from some point on",
            BoxDia3 | DiaBox2 => "Show that each trigger gets its response, from the start",
            Ext => "Treat a deadlock as an event that changes nothing",
            Resp => "Show that a variant falls from the trigger to the response",
            Until => "Show that a variant falls up to the response, while the condition holds",
            Start => "Show that a variant falls from the start to the goal",
            Stable => "Show that a condition is reached which then stays true",
            And => "Prove each conjunct by itself",
            Trans => "Chain the lemmas, one after another",
            Fair => "Rely on fair events to lower a variant",
            Step => "Check each step of each event",
            Unless => "Show that each step keeps the condition, or reaches its end",
            Settle => "Show that the trigger leads to a condition which then stays true",
            Hence => "Show that a condition stays true after the trigger, and implies the rest",
            Wait => "Start from the moment at which the trigger holds",
            Cases => "Split the trigger into the cases of the lemmas",
            All => "Prove it for an arbitrary value",
            Normal => "Prove its normal form",
            Timer => "Show that a variant falls on each step of any trace against it",
        }
    }

    /// Whether it only passes its goal on to one with fewer temporal operators, or to M̃.
    pub(crate) fn is_reduction(self) -> bool {
        use Rule::*;
        matches!(self, Box | BoxOr | BoxDia1 | BoxDia2 | BoxDia3 | DiaBox1 | DiaBox2 | DiaBox3)
            || matches!(self, Ext | Hence | Wait | All | Normal)
    }

    fn entry(self) -> (&'static str, &'static str) {
        match self {
            Rule::Conv => ("CONV", "conv(P) from var_c(t, P) and dlf(P)"),
            Rule::Div => ("DIV", "div(P) from var_d(t, P)"),
            Rule::Inv1 => ("INV1", "□P from init(P) and leadsto(P, P)"),
            Rule::Inv2 => ("INV2", "□Q from P ⇒ Q and □P"),
            Rule::Live => ("LIVE", "□◇P from conv(¬P)"),
            Rule::Pers => ("PERS", "◇□P from div(P) and dlf(¬P)"),
            Rule::Prog => (
                "PROG",
                "□(P ⇒ ◇Q) from div(¬R), leadsto(R ∧ ¬Q, R ∨ Q), □(P ∧ ¬Q ⇒ R) and dlf(R ∧ ¬Q)",
            ),
            Rule::Box => ("BOX", "□□F from □F"),
            Rule::BoxOr => ("BOX_OR", "□(P ⇒ ◇F) from □¬P"),
            Rule::BoxDia1 => ("BOX_DIA1", "□(P ⇒ ◇F) from □◇F"),
            Rule::BoxDia2 => ("BOX_DIA2", "□◇□F from ◇□F"),
            Rule::BoxDia3 => ("BOX_DIA3", "□◇□(P ⇒ ◇F) from □(P ⇒ ◇F)"),
            Rule::DiaBox1 => ("DIA_BOX1", "◇□□F from ◇□F"),
            Rule::DiaBox2 => ("DIA_BOX2", "◇□□(P ⇒ ◇F) from □(P ⇒ ◇F)"),
            Rule::DiaBox3 => ("DIA_BOX3", "◇□◇□F from ◇□F"),
            Rule::Ext => ("EXT", "a temporal formula from the same of the machine with ext added"),
            Rule::Resp => {
                ("RESP", "□(P ⇒ ◇Q) from conv(R ∧ ¬Q), leadsto(R ∧ ¬Q, R ∨ Q) and □(P ∧ ¬Q ⇒ R)")
            }
            Rule::Until => ("UNTIL", "□(P ⇒ (S until Q)) from RESP's premises and □(R ∧ ¬Q ⇒ S)"),
            Rule::Start => (
                "START",
                "◇Q or S until Q from RESP's or UNTIL's premises, with init(R ∨ Q) for □(P ∧ ¬Q ⇒ R)",
            ),
            Rule::Stable => ("STABLE", "◇□P from □◇R, leadsto(R, R) and □(R ⇒ P)"),
            Rule::And => ("AND", "F ∧ G from F and G"),
            Rule::Trans => ("TRANS", "□(P ⇒ ◇Q) from lemmas □(P ⇒ ◇S) and □(S ⇒ ◇Q)"),
            Rule::Fair => (
                "FAIR",
                "conv(P) on fair traces from a variant that no event raises and a helpful one lowers",
            ),
            Rule::Step => ("STEP", "□P from P for each step of each event, and for ext"),
            Rule::Unless => (
                "UNLESS",
                "□(P ⇒ (S unless Q)) or □(P ⇒ □S) from leadsto(R ∧ ¬Q, R ∨ Q), □(P ∧ ¬Q ⇒ R) and □(R ∧ ¬Q ⇒ S)",
            ),
            Rule::Settle => ("SETTLE", "□(P ⇒ ◇□Q) from □(P ⇒ ◇R), leadsto(R, R) and □(R ⇒ Q)"),
            Rule::Hence => ("HENCE", "□(P ⇒ □F) from □(R ⇒ F) and □(P ⇒ □R)"),
            Rule::Wait => ("WAIT", "□(◇P ⇒ ◇F) from □(P ⇒ ◇F)"),
            Rule::Cases => (
                "CASES",
                "□(P ⇒ ◇Q) from lemmas whose triggers cover P, each of which reaches Q or a later one's trigger",
            ),
            Rule::All => ("ALL", "∀p·F from F for an arbitrary p"),
            Rule::Normal => ("NORMAL", "a temporal formula from its normal form"),
            Rule::Timer => (
                "TIMER",
                "any temporal formula from a variant that falls on every step of a fair trace that violates it",
            ),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
