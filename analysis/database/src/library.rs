//! The standard library: theories that ship in the executable and are imported by name.

use std::sync::LazyLock;

use eventb_syntax::{Parse, parse_lazily};

/// What stands for its path. No file has this one.
pub(crate) const PATH: &str = "<standard library>";

const TEXTS: [&str; 4] = [
    include_str!("../library/Conditional.eventb"),
    include_str!("../library/Sequences.eventb"),
    include_str!("../library/Sums.eventb"),
    include_str!("../library/Closure.eventb"),
];

/// All its theories as one text, which is read only once a model imports something.
pub fn standard_library() -> &'static Parse {
    static PARSE: LazyLock<Parse> = LazyLock::new(|| parse_lazily(&TEXTS.join("\n")));
    &PARSE
}
