//! Anything that a solver may print: reading ends, and only the word itself reads as `unsat`.

#![no_main]

#[path = "../../analysis/prover/src/solver/reply.rs"]
mod reply;

use reply::Reply;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let reply = Reply::parse(&text);
    let is_unsat = reply.as_ref().and_then(Reply::as_atom) == Some("unsat");
    assert_eq!(is_unsat, ["unsat", "|unsat|", "\"unsat\""].contains(&text.trim()));
    assert!(reply.as_ref().and_then(Reply::value).is_none() || text.trim().starts_with('('));
});
