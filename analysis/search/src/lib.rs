//! State exploration and counterexample traces.
