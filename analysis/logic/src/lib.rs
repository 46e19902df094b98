//! Typed Event-B terms, sequents, machines and their evaluator.
