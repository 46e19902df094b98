//! Typed Event-B terms, sequents, machines and their evaluator. Knows no syntax tree.

mod build;
mod cancel;
mod carriers;
mod enumeration;
mod eval;
mod machine;
mod op;
mod print;
mod property;
mod retype;
mod sequent;
mod step;
mod subst;
mod temporal;
mod term;
mod theory;
mod ty;
mod variant;
mod wd;
pub mod work;

pub use cancel::{Cancel, Deadline, Interruption};
pub use carriers::AsIntegers;
pub use enumeration::Enumeration;
pub use eval::{
    Constraints, Constructed, Effort, Evaluator, FiniteSet, Int, Solutions, Symbolic, Undecided,
    Valuation, Value, as_function_definition, evaluate, holds, solutions,
};
pub use machine::{
    Action, Assignment, Convergence, Event, Frame, Guard, INITIALISATION, Machine, Statics,
};
pub use num_bigint::BigInt;
pub use op::{Arrow, Op};
pub use property::{Citation, Claim, Clauses, Helpful, Judgement, Property};
pub use sequent::{ANY_TYPE, Digest, Fact, Hypotheses, Hypothesis, Role, Sequent};
pub use step::{Inference, Misfit, Step};
pub use subst::{Substitution, fresh_name};
pub use temporal::{
    EventGroup, EventUse, Fairness, FamilyOrder, Modal, Shape, Strength, Temporal, Trigger,
};
pub use term::{Binder, Binding, GENERATED_MARKS, Kind, Name, Term, Var};
pub use theory::{
    Callee, Case, Constructor, Data, Datatype, Definition, Flaw, Meaning, Native, Operator,
    Signature,
};
pub use ty::Type;
pub use variant::{VariantGoal, variant_finiteness, variant_goals};
pub use wd::well_definedness;
