mod evaluator;
mod solver;

use eventb_analysis::fixture;
use eventb_logic::{Term, Valuation, Value};

/// Predicates that may name the carrier set `S = {a, b, S3}`; its elements `a` and `b` come with it.
fn predicates(lines: &str) -> (Vec<Term>, Valuation) {
    let sequent = fixture::sequent(&format!("sets S\na ∈ S ∧ b ∈ S\n{lines}\n⊢ ⊤"));
    let terms = sequent.hypotheses.to_vec().into_iter().skip(1).map(|own| own.term.clone());
    let mut valuation = Valuation::default();
    valuation.set_size("S", 3);
    valuation.insert("a", Value::element("S", 0));
    valuation.insert("b", Value::element("S", 1));
    (terms.collect(), valuation)
}
