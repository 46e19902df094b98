//! The proof rules for temporal properties, and their obligations.
