//! Sequent in, verdict out: simplifier, SMT encoding, solver pool and cache.
