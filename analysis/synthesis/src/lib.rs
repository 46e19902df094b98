//! Finds the variants, intermediate predicates and invariants that a proof needs.
