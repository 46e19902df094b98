//! Bounds on input, each far above real use.

/// How deeply one formula may nest. A chain of one associative operator is one level.
pub const MAX_DEPTH: u32 = 1000;

/// The steps of one hint, and how deeply its proofs may nest.
pub const MAX_HINT_STEPS: usize = 500;
pub const MAX_HINT_DEPTH: usize = 50;

/// The digits of one number.
pub const MAX_DIGITS: usize = 10_000;

/// The bytes of one file, loose or in an archive.
pub const MAX_FILE_SIZE: usize = 64 << 20;

/// The bytes of all components of one archive, unpacked.
pub const MAX_ARCHIVE_SIZE: usize = 256 << 20;

pub const MAX_ARCHIVE_COMPONENTS: usize = 10_000;

/// The bytes of one file of ProB's, and of one of its formulas.
pub const MAX_PROB_FILE_SIZE: usize = 16 << 20;
pub const MAX_PROB_FORMULA_SIZE: usize = 16 << 10;

/// The temporal operators, connectives and parentheses of one of ProB's formulas.
pub const MAX_PROB_OPERATORS: usize = 200;

/// The events of one `deterministic(…)` or `controller(…)`, which has a part for each two.
pub const MAX_PROB_EVENTS: usize = 32;
