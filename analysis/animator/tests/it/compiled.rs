//! Whatever compiled code answers, the evaluator answers too.

use eventb_animator::{Compiler, Dice};
use eventb_database::fixture;
use eventb_logic::{
    Binder, Effort, Evaluator, Hypothesis, Op, Sequent, Term, Type, Undecided, Valuation, Value,
    Var, evaluate, solutions,
};

/// The forms of each sort. A capital that names a sort stands for a term of it: a predicate, an
/// integer, an element, sets of those two, relations from elements to integers, to elements and to
/// sets, and triples. The first three of each have no operand. `b` and `j` are bound here and there.
const GRAMMAR: [(char, &str); 9] = [
    (
        'P',
        "b = e; j < i; t = TRUE; ¬P; P ∧ P; P ∨ P; P ⇒ P; P ⇔ P; I = I; I ≠ I; I < I; I ≤ I; I > I; \
         I ≥ I; E = E; E ∈ A; E ∉ A; I ∈ N; I ∉ N; I ∈ ℕ; I ∈ ℕ1 ∖ N; A = A; A ⊆ A; A ⊂ A; A ⊄ A; \
         N ⊆ N; N ⊈ N; N ⊆ ℕ; F = F; F ⊆ A × N; E ↦ I ∈ F; E ↦ E ∈ R; E ↦ A ∈ M; E ↦ E ↦ I ∈ W; \
         E ↦ A = E ↦ A; finite(N); F ∈ A ⇸ ℤ; A ∈ ℙ1(A); partition(A, A, A); t = bool(P); \
         ∀b⦂S·b ∈ A ⇒ P; ∃b⦂S·P ∧ P; ∀b⦂S·P; ∃j⦂ℤ·j ∈ N ∧ P; ∀j⦂ℤ·j ∈ N ∧ P ⇒ P; ∃j⦂ℤ·P ∧ j ∈ N; \
         ∃b⦂S,j⦂ℤ·b ↦ j ∈ F ∧ P; ∀b⦂S,j⦂ℤ·P ∧ j = I ⇒ P; ∃b⦂S,j⦂ℤ·P ∧ E ↦ b ↦ j ∈ W; ∃b⦂S·b ↦ b ∈ R; \
         ∃a⦂ℙ(S)·a ⊆ A ∧ P; ∀b⦂S,a⦂ℙ(S)·b ↦ a ∈ M ⇒ P; ∃e⦂S,b⦂S·e ∈ A ∧ b ∈ A ∧ P; ∃b⦂S·b ↦ I ∈ F",
    ),
    (
        'I',
        "i; j; 2; 0; −I; I + I; I − I; I ∗ I; I ÷ I; I mod I; I ^ 2; card(A); card(W); min(N); \
         max(N); F(E); W(E ↦ E); I ∗ 1073741824; k(I)",
    ),
    ('E', "e; b; c; R(E); F∼(I)"),
    (
        'A',
        "a; S; {e}; {E, E}; A ∪ A ∪ A; A ∩ A; A ∖ A; dom(F); dom(M); ran(R); R[A]; F∼[N]; M(E); \
         union(ran(M)); inter(ran(M)); {b⦂S·b ∈ A ∧ P ∣ E}; (⋃b⦂S·b ∈ A ∣ A)",
    ),
    ('N', "n; 0‥2; {j}; I‥I; {I, I}; N ∪ N; N ∩ N; N ∖ N; N ∩ ℕ; ran(F); F[A]; {j⦂ℤ·j ∈ N ∣ I}"),
    (
        'F',
        "f; {b ↦ j}; g; A × N; F ∪ F; F ∖ F; F \u{e103} F; F \u{e103} {E ↦ I} \u{e103} F; A ◁ F; \
         A ⩤ F; F ▷ N; F ⩥ N; (R ;F); (λb⦂S·b ∈ A ∣ I)",
    ),
    ('R', "r; {b ↦ e}; r∼; R∼; A × A; R ∩ R; R \u{e103} R; A ◁ id; dom(W); R ▷ A"),
    ('M', "m; {e ↦ a}; S × {a}; A × {A}; M ∪ M; M \u{e103} {E ↦ A}; M ⩥ {A}; (M∼)∼"),
    ('W', "w; r × n; {e ↦ b ↦ i}; R × N; W ∪ W; R ⩤ W; W ▷ N; (W∼)∼; W \u{e103} {E ↦ E ↦ I}"),
];

/// The names that vary, with the sets that their values are drawn from, and then the constants.
const VARYING: [(&str, &str); 11] = [
    ("i", "−2‥3"),
    ("j", "0‥2"),
    ("t", "BOOL"),
    ("e", "S"),
    ("b", "S"),
    ("a", "ℙ(S)"),
    ("n", "ℙ(−1‥2)"),
    ("f", "(S → −1‥2) ∪ (S ↔ 0‥1)"),
    ("r", "(S → S) ∪ {S × S, ∅}"),
    ("m", "S ⇸ ℙ(S)"),
    ("w", "S × S ⇸ {1}"),
];
const CONSTANT: [(&str, &str); 3] = [("c", "S"), ("g", "S ⇸ 0‥2"), ("k", "{(λx·x ∈ ℕ ∣ x + 1)}")];

fn random(sort: char, depth: usize, dice: &mut Dice) -> String {
    let Some((_, forms)) = GRAMMAR.iter().find(|own| own.0 == sort) else { return sort.into() };
    let forms = Vec::from_iter(forms.split("; "));
    let is_leaf = depth == 0 || sort != 'P' && dice.below(3) == 0;
    let form = forms[dice.below(if is_leaf { 3 } else { forms.len() })];
    let parts = form.split("TRUE").map(|part| {
        String::from_iter(part.chars().map(|it| random(it, depth.saturating_sub(1), dice)))
    });
    format!("({})", Vec::from_iter(parts).join("TRUE"))
}

fn parsed(predicate: &str) -> Sequent {
    let typings = VARYING.iter().chain(&CONSTANT).map(|(name, set)| format!("{name} ∈ {set}\n"));
    fixture::sequent(&format!("sets S\n{}⊢ {predicate}", String::from_iter(typings)))
}

/// Each name with its possible values.
fn names(carrier: &Valuation) -> Vec<(Var, Vec<Value>)> {
    let name = |typing: &Hypothesis| {
        let (_, [name, set]) = typing.term.as_op()? else { return None };
        let values = match set.as_op() {
            Some((Op::Listed, [only])) => vec![evaluate(only, carrier).ok()?],
            _ => evaluate(set, carrier).ok()?.as_set()?.to_vec(),
        };
        Some((name.as_var()?.clone(), values))
    };
    parsed("⊤").hypotheses.to_vec().into_iter().map(|it| name(it).expect("a small set")).collect()
}

#[derive(Default)]
struct Tally {
    answered: usize,
    declined: usize,
    undefined: usize,
    solved: usize,
}

fn compare(term: &Term, compiler: &mut Compiler, evaluator: &mut Evaluator, tally: &mut Tally) {
    let (quick, plain) = if *term.ty() == Type::Pred {
        let truth = compiler.predicate(term).and_then(|code| compiler.holds(&code));
        (truth.map(Value::Bool), evaluator.holds(term).map(Value::Bool))
    } else {
        let word = compiler.expression(term).and_then(|code| compiler.evaluate(&code));
        (word.and_then(|word| compiler.value(word, term.ty())), evaluator.evaluate(term))
    };
    match (quick, plain) {
        (_, Err(Undecided::Unknown)) => {}
        (Some(quick), plain) => {
            assert_eq!(Ok(quick), plain, "{term}");
            tally.answered += 1;
        }
        (None, Ok(_)) => tally.declined += 1,
        (None, Err(Undecided::Undefined)) => tally.undefined += 1,
    }
}

#[test]
fn compiled_terms_agree_with_the_evaluator() {
    let (mut carrier, mut tally) = (Valuation::default(), Tally::default());
    carrier.set_size("S", 3);
    let names = names(&carrier);
    let (varying, constant) = names.split_at(VARYING.len());
    for seed in 0..crate::cases(300) {
        let dice = &mut Dice::seeded(seed);
        let goal = parsed(&random('P', 1 + seed as usize % 4, dice)).goal;
        let mut draw = |all: &[Value]| all[dice.below(all.len())].clone();
        let mut instance = carrier.clone();
        for (var, set) in constant {
            instance.insert(var.name.clone(), draw(set));
        }
        let mut compiler = Compiler::new(&instance, varying.iter().map(|own| &own.0), 1);
        for round in 0..3 {
            let mut state = instance.clone();
            for (slot, (var, set)) in varying.iter().enumerate() {
                let (id, value) = ((16 * round + slot) as u32, draw(set));
                assert_eq!(compiler.assign(slot, id, || &value), Some(()));
                state.insert(var.name.clone(), value);
            }
            // The names that are bound have values outside too, so every part can be read alone.
            goal.walk(&mut |part| {
                compare(part, &mut compiler, &mut Evaluator::new(&state), &mut tally);
                tally.solved += usize::from(solves_alike(part, &mut compiler, &state).is_some());
            });
        }
    }
    let Tally { answered, declined, undefined, solved } = tally;
    println!("{answered} answered, {declined} declined, {undefined} undefined, {solved} solved");
    assert!(answered > 10 * declined && undefined > 0 && solved > 0);
}

/// Reads the body of an `∃` as a guard. `None` unless both ways find all of its solutions.
fn solves_alike(term: &Term, compiler: &mut Compiler, state: &Valuation) -> Option<()> {
    let binding = term.as_binding().filter(|binding| binding.binder == Binder::Exists)?;
    let (vars, mut words) = (&binding.vars, Vec::new());
    let plan = compiler.plan(vars, &binding.predicate)?;
    compiler.solve(&plan, usize::MAX, &mut words)?;
    assert_ne!(Evaluator::new(state).holds(term), Err(Undecided::Undefined), "{term}");
    let values = |words: &[_]| {
        words.iter().zip(vars).map(|(word, var)| compiler.value(*word, &var.ty)).collect()
    };
    let mut quick: Vec<Vec<Value>> = words.chunks(vars.len()).map(values).collect::<Option<_>>()?;
    let outside = state.only(|name| !binding.binds(name));
    let mut plain =
        solutions(vars, std::slice::from_ref(&binding.predicate), &outside, &Effort::default());
    quick.sort();
    plain.found.sort();
    plain.complete.then(|| assert_eq!(quick, plain.found, "{term}"))
}
