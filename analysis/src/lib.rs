//! The incremental database: names, types and obligations.
