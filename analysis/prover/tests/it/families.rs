//! Random sequents in the shapes that the prover's procedures look for, most of them nearly true.
//!
//! `«a¦b»` is a choice. A family gives values to its names, and then has hypotheses and a goal.

use eventb_logic::{Sequent, Term, Var};

use crate::generate::Generator;

const ELEMENTS: &str = "«{c}¦{d}¦{c, d}¦{c} ∖ {c}»";
const NUMBERS: &str = "«{0}¦{1, 3}¦−2‥1¦0‥3¦2‥1¦ℕ¦ℤ ∖ ℕ¦{−1, 2}»";
const NUMBER: &str = "«0¦1¦2¦3¦−1»";
const RELATION: &str =
    "«{c ↦ d}¦{c ↦ d, d ↦ c}¦{c ↦ c, d ↦ d}¦{c ↦ c, d ↦ c}¦{c ↦ c, c ↦ d}¦{c, d} × {c, d}»";
const TABLE: &str = "(λi·i ∈ 0‥4 ∣ «2 ∗ i¦i + 1¦i ∗ i¦i ÷ 2¦i mod 2¦3 − i¦0»)";
const ARROW: &str = "«↔¦⇸¦→¦⤔¦↣¦↠¦⤖¦<<->¦<->>»";
const ORDER: &str = "«<¦≤¦=¦≥¦>»";
const JOIN: &str = "«∪¦∩¦∖»";

const FAMILIES: &[(&str, &str)] = &[
    // Regions.
    (
        "A = NUMBERS ;; B = NUMBERS ;; C = NUMBERS",
        "finite(A) ;; finite(B) ;; finite(C) ;; card(A) ORDER NUMBER ;; card(B JOIN C) ORDER card(A) ;; A ⊆ B JOIN C
         ⊢ «card((A JOIN B) JOIN C) + card(A JOIN B) ORDER card(A) + card(«B¦B JOIN C»)¦(A JOIN B) JOIN C ≠ ∅¦finite(A JOIN (B JOIN C))»",
    ),
    // Sizes of comprehensions, images and restrictions.
    (
        "A = NUMBERS ;; f = TABLE ;; n = NUMBER",
        "finite(A) ;; f ∈ 0‥4 ARROW ℤ ;; A ⊆ dom(f)
         ⊢ card(«{x·x ∈ A ∣ «x + n¦n − x¦x ∗ n¦2 ∗ x¦0 ∗ x¦x ∗ x¦x − x¦x ÷ 2»}¦{x,y·x ∈ A ∧ y ∈ A ∣ «x + y¦x ↦ y¦x ↦ n»}¦f[A]¦A ◁ «id¦succ¦f»¦«id¦f» ▷ A¦ran(f ⩥ A)¦(⋃x·x ∈ A ∣ {x, n})») ORDER card(«A¦A¦ran(f)»)",
    ),
    // Sizes of a function's values.
    (
        "m = {c ↦ NUMBERS, d ↦ NUMBERS} ;; n = NUMBER",
        "m ∈ S → ℙ(ℤ) ;; ∀s·finite(m(s)) ;; ∀s·card(m(s)) ≤ n + 1 ;; card(m(c)) ORDER n
         ⊢ ∀s·«card((m <+ {c ↦ m(«c¦d») JOIN {NUMBER}})(s)) ≤ n + «0¦1»¦finite((m <+ {d ↦ NUMBERS})(s))»",
    ),
    // Sizes of sets of sets.
    (
        "n = NUMBER",
        "n ∈ 0‥3 ;; n ORDER NUMBER ⊢ card(«ℙ(1‥n)¦ℙ1(1‥n)¦1‥n «→¦⇸¦↣» BOOL») ORDER «n¦2 ∗ n¦n + 1»",
    ),
    // Bounds and least members.
    (
        "A = NUMBERS ;; n = NUMBER ;; f = TABLE",
        "A ≠ ∅ ;; ∀x·x ∈ A ⇒ x ORDER n ;; ∀x·x ∈ A ⇒ NUMBER ORDER x ;; f ∈ 0‥4 → ℕ
         ⊢ «finite(A)¦¬finite(A)¦«min¦max»(A) ORDER n¦∃t·t ∈ A ∧ (∀u·u ∈ A ⇒ t ORDER u)¦∃t·t ∈ 0‥n ∧ (∀u·u ∈ 0‥NUMBER ⇒ f(t) ORDER f(u))»",
    ),
    // Witnesses in intervals.
    (
        "n = NUMBER ;; k = NUMBER ;; f = TABLE",
        "n ORDER k ;; n + 1 ORDER k ;; f ∈ 0‥4 → ℕ
         ⊢ «∃x·n «<¦≤» x ∧ x «<¦≤» k ∧ «⊤¦¬(x ORDER 1)¦x + x ORDER k»¦∀x·x ∈ n‥k ⇒ x ORDER NUMBER¦∃i,x·i ∈ 0‥4 ∧ x ∈ f(i) + 1‥k»",
    ),
    // Compositions, and goals that are taken apart.
    (
        "p = RELATION ;; q = RELATION ;; E = ELEMENTS",
        "p ∈ S ARROW S ;; p ∈ S ARROW S ;; q ∈ S ARROW S ;; q ∈ «S¦E» ARROW S ;; p[E] ⊆ E
         ⊢ ««p¦p∼» ; «q¦q∼» ∈ S ARROW «S¦E»¦{x,y·x ↦ y ∈ p ∧ y ∈ E ∣ «x ↦ y¦y ↦ x¦x ↦ x»} «⊂¦=¦⊆» p ; q¦(p ; q)[E] ⊆ E¦(∀x·x ∈ p[E]) ⇔ (∀y·∃x·x ∈ E ∧ «x ↦ y¦y ↦ x» ∈ p)»",
    ),
    // Induction on numbers.
    (
        "f = TABLE ;; n = NUMBER",
        "f ∈ 0‥4 → ℤ ;; f(0) ORDER NUMBER ;; f(«0¦1») = «0¦1» ;; n ≥ «0¦1» ;; n ≤ 4 ;; ∀i·i ∈ «0¦1»‥«2¦3» ⇒ f(i + 1) ORDER f(i) + «0¦1¦2» ;; ∀i·i ∈ 0‥3 ⇒ f(i + 1) ≥ f(i)
         ⊢ «∀i·i ∈ «0¦1»‥«3¦4» ⇒ f(i) ORDER «i¦2 ∗ i¦0¦n»¦f(n) ORDER «n¦2 ∗ n»¦∀i,j·i ∈ 0‥4 ∧ j ∈ i‥4 ⇒ f(i) ORDER f(j)»",
    ),
    // Induction on sets.
    (
        "w = (λs·s ⊆ S ∣ «card(s)¦2 ∗ card(s)¦card(s) ÷ 2¦card(s ∖ {c})¦1») ;; E = ELEMENTS",
        "w ∈ ℙ(S) → ℤ ;; finite(E) ;; w(∅) = «0¦1» ;; ∀s,x·x ∉ s ∧ «⊤¦s = ∅¦x ≠ c» ⇒ w(s ∪ {x}) ORDER w(s) + «0¦1¦2»
         ⊢ «w(E) ORDER card(E)¦∀s·finite(s) ⇒ w(s) ORDER «0¦card(s)»»",
    ),
    // Least sets.
    (
        "p = RELATION ;; t = RELATION ;; E = ELEMENTS",
        "p ⊆ t ;; t ; p ⊆ t ;; ∀s·p ⊆ s ∧ «s ; p ⊆ s¦s∼ ⊆ s¦s ; t ⊆ s» ⇒ t ⊆ s ;; p[E] ⊆ E
         ⊢ «t ; t ⊆ «t¦p»¦t[E] ⊆ E¦t = p ∪ (p ; t)¦t∼ ⊆ t»",
    ),
    // Lengths of sequences, and division.
    (
        "n = NUMBER ;; k = NUMBER ;; Q = {s·∃m·m ∈ 0‥2 ∧ s ∈ 1‥m → 0‥1 ∣ s}",
        "n ≥ 0 ;; k ORDER NUMBER ;; Q = {s·∃m·m ∈ 0‥2 ∧ s ∈ 1‥m → 0‥1 ∣ s}
         ⊢ ««{n ↦ k}¦{1 ↦ 0} ∪ {n ↦ k}¦(1‥n) × {k}¦(λi·i ∈ 1‥n ∣ k)» ∈ Q¦(n + 1) «÷¦mod» k ORDER n «÷¦mod» k + «0¦1»¦n ÷ k ORDER n»",
    ),
    // Quotients among multiples, and the extremes of unions.
    (
        "n = NUMBER ;; k = NUMBER ;; q = NUMBER ;; A = NUMBERS ;; B = NUMBERS",
        "n ORDER k ∗ q ;; n ORDER q ∗ k + k ;; k ORDER NUMBER ;; finite(A) ;; B ≠ ∅ ;; A ≠ ∅ ;; min(A) ORDER «min¦max»(B)
         ⊢ «n «÷¦mod» k ORDER «q¦0¦n − k ∗ q»¦«min¦max»(A ∪ B) ORDER «min¦max»(«A¦B»)¦∃x·n = x «+¦−» k ∧ x ORDER q¦∀x·x «+¦−» «k¦x» = n ⇒ x ORDER q»",
    ),
    // Hypotheses that are matched or applied, and definitions that are written out.
    (
        "f = TABLE ;; n = NUMBER ;; A = «{0}¦0‥3¦{1, 3}» ;; g = (λi·i ∈ 0‥3 ∣ «0‥i¦{i}¦1‥i») ;; w = (λi·i ∈ 0‥2 ∣ (0‥i + «0¦1») × {i}) ;; Q = {x·x ∈ 0‥3 ∧ (∃m·m ∈ 0‥2 ∧ x = m + «m¦1») ∣ x}",
        "f ∈ 0‥4 → ℤ ;; g ∈ 0‥3 → ℙ(ℤ) ;; w ∈ 0‥2 → (0‥«0¦1¦3» «→¦⇸» ℕ) ;; g = (λi·i ∈ 0‥3 ∣ «0‥i¦{i}») ;; Q = {x·x ∈ 0‥3 ∧ (∃m·m ∈ 0‥2 ∧ x = m + «m¦1») ∣ x} ;; ∀i·i ∈ «0¦1»‥«2¦3» ⇒ g(i) = «0‥i¦{i}¦1‥i» ;; ∀i,j·i ∈ 0‥«1¦2» ∧ 0 ≤ j ∧ j ≤ «0¦1» ⇒ f(i + 1) ORDER f(i + j) ;; ∀x·x ∈ A ∧ x ORDER n ⇒ f(x) ORDER x
         ⊢ «∀x·x ∈ «Q¦A» ∧ x ORDER n ⇒ «f(x) ORDER x¦x ∈ g(x)¦f(x) ORDER f(x + 1)»¦n ∈ dom(w(«n¦0¦1»)) ∧ n ORDER NUMBER¦g(n) ⊆ «A¦Q¦ℕ1»¦∀x·x ∈ A ⇒ (∃x·x ∈ Q ∧ x ORDER n)»",
    ),
    // Hypotheses whose premises are at hand, with witnesses in their conclusions.
    (
        "p = RELATION ;; q = RELATION ;; E = ELEMENTS",
        "∀x,y·x ∈ E ∧ y ∈ «E¦S ∖ E» ∧ x ≠ y ⇒ (∃z·x ↦ z ∈ p ∧ «z ≠ y¦z ∈ E¦z ↦ y ∈ q») ;; ∀x,y,z·x ∈ E ∧ x ↦ z ∈ p ∧ «z ≠ y¦y ≠ x¦z ∈ E» ∧ y ∈ E ⇒ (∃z·«x ↦ z ∈ q¦y ↦ z ∈ q¦z = y ∧ z ∈ dom(q)»)
         ⊢ ∀x,y·x ∈ «E¦E ∖ {c}» ∧ y ∈ «E¦E ∖ {x}» ∧ «y ≠ x¦x ≠ y¦⊤» ⇒ «(∃z·y ↦ z ∈ q)¦x ↦ y ∈ q¦(∃z·x ↦ z ∈ p ∧ z ↦ y ∈ q)»",
    ),
    // Sequences in named sets, their lengths, and functions of them.
    (
        "n = NUMBER ;; t = «{1 ↦ 0}¦{1 ↦ 1, 2 ↦ 0}¦{2 ↦ 1}» ;; Q = {s·∃m·m ∈ 0‥2 ∧ s ∈ 1‥m → 0‥1 ∣ s} ;; w = (λs·s ∈ 1‥3 ⇸ 0‥1 ∣ card(s) + «0¦0¦1») ;; g = (λi·i ∈ 0‥2 ∣ (1‥i) × {1})",
        "Q = {s·∃m·m ∈ 0‥2 ∧ s ∈ 1‥m → 0‥1 ∣ s} ;; Q = {s·s ∈ 1‥card(s) → 0‥1 ∧ s ∈ 1‥2 ⇸ 0‥1 ∣ s} ;; g ∈ 0‥2 → Q ;; w ∈ (1‥3 ⇸ 0‥1) → ℕ ;; t ∈ «Q¦dom(w)¦1‥n → 0‥1» ;; «∀s,m·m ∈ 0‥2 ∧ s ∈ 1‥m → 0‥1 ⇒ w(s) = m¦∀s,m,v·m ∈ 1‥3 ∧ s ∈ 1‥m → 0‥1 ∧ m ↦ v ∈ s ⇒ w(s) = w({m} ⩤ s) + 1»
         ⊢ «{i,v·i ↦ v ∈ «t¦g(n)» ∣ «i¦i + 1» ↦ «1 − v¦v + 1»} ∈ Q¦∀s·s ∈ Q ∖ {t} ⇒ w(«s¦(1‥n) ◁ s») ORDER «n¦2»¦w(t ∪ {n + 1 ↦ «0¦1»}) = w(«t¦{1} ⩤ t») + 1¦w({i,v·i ↦ v ∈ {1 ↦ n} ∣ «i¦v» ↦ «v¦0»}) = 1»",
    ),
    // Quantifiers over the subsets of a set.
    (
        "p = RELATION ;; E = ELEMENTS",
        "∀s·s ⊆ E ∧ s ≠ ∅ ∧ p[s] ⊆ s ⇒ E ⊆ s ;; p ∈ «E¦S» ↔ «E¦S»
         ⊢ ∀s·s ⊆ E ∪ {c} ∧ s ≠ ∅ ∧ (p ∪ «{c ↦ d, d ↦ c}¦{c ↦ d}»)[s] ⊆ s ⇒ «E¦E ∪ {c}» ⊆ s",
    ),
    // Conditions of well-definedness, which are false in some hypotheses.
    (
        "A = NUMBERS ;; n = NUMBER ;; f = TABLE",
        "f ∈ 0‥4 → ℤ ;; f(n) = f(n) ;; card(A) = card(A) ;; min(A) = min(A) ;; 1 ÷ n = 1 ÷ n
         ⊢ «finite(A)¦A ≠ ∅¦n ≠ 0¦n ∈ dom(f)»",
    ),
];

/// Makes the choices of `text`, from the innermost.
pub(crate) fn chosen(text: &str, random: &mut Generator) -> String {
    let words = [
        ("ELEMENTS", ELEMENTS),
        ("NUMBERS", NUMBERS),
        ("NUMBER", NUMBER),
        ("RELATION", RELATION),
        ("TABLE", TABLE),
        ("ARROW", ARROW),
        ("ORDER", ORDER),
        ("JOIN", JOIN),
    ];
    let mut text = words.iter().fold(text.to_owned(), |text, (word, by)| text.replace(word, by));
    while let Some((before, after)) = text.split_once('»') {
        let (before, options) = before.rsplit_once('«').unwrap();
        let option = random.pick(&Vec::from_iter(options.split('¦')));
        text = [before, option, after].concat();
    }
    text
}

/// A sequent over `S`, with its elements `c` and `d`, and a value for each of its other names.
pub(crate) fn draw(random: &mut Generator) -> (Sequent, Vec<(Var, Term)>) {
    let (values, rest) = random.pick(FAMILIES);
    let text = chosen(&format!("sets S ;; c ∈ S ∧ d ∈ S ;; {values} ;; {rest}"), random);
    let whole = crate::sequent(&text);
    let all = whole.hypotheses.to_vec();
    let (definitions, stated) = all[1..].split_at(values.split(";;").count());
    let definitions = definitions.iter().map(|known| {
        let sides = known.term.as_op().unwrap().1;
        (sides[0].as_var().unwrap().clone(), sides[1].clone())
    });
    let stated = eventb_logic::Hypotheses::default().with_all(stated.iter().copied().cloned());
    (Sequent::new(stated, whole.goal.clone()), definitions.collect())
}
