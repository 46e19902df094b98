use eventb_logic::{
    Cancel, Hypotheses, Hypothesis, Modal, Op, Role, Sequent, Term, Undecided, Valuation, holds,
};
use eventb_prover::{Budget, Config, Prover, Reason, Satisfiability, Verdict, smt_text};

#[test]
fn a_temporal_operator_is_refused() {
    let (prover, budget, cancel) =
        (Prover::new(Config::default()), Budget::default(), Cancel::default());
    let formula = Term::modal(Modal::Always, [Term::top()]);
    let given = Hypotheses::default().with(Hypothesis::new(Role::Assumption, formula.clone()));
    let tautology = Term::op(Op::Or, [Term::top(), formula.clone()]);
    for sequent in
        [Sequent::new(given, Term::top()), Sequent::new(Hypotheses::default(), tautology.clone())]
    {
        assert_eq!(prover.prove(&sequent, &budget, &cancel), Verdict::Open(Reason::Temporal));
        assert!(!smt_text(&sequent).contains("check-sat"));
    }
    assert_eq!(prover.find_model(&[formula], &[], &budget, &cancel), Satisfiability::Unknown);
    assert_eq!(holds(&tautology, &Valuation::default()), Err(Undecided::Unknown));
}
