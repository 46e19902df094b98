//! Theories as text, and as the files of Rodin's Theory plug-in.

use eventb_syntax::items::Component;
use eventb_syntax::{Notation, format, parse, parse_formula, rodin};
use expect_test::{Expect, expect};

use crate::show;

/// As the formatter lays it out, and as it comes back from an export.
pub(crate) const TREES: &str = "\
theory Trees
imports Lib.Base
types
  T
sets
  Colour // never empty

// A binary tree,
// with labels.
datatype Tree(T)
  case leaf // the end
  case fork(left : Tree(T), label : T, right : Tree(T))

operator depth(t : Tree(T))
  cases t
  case leaf then 0
  case fork(l, x, r) then 1 + max({depth(l), depth(r)}) // the deeper side

predicate shallow(t : Tree(T), n : ℕ)
  where n > 0
  is depth(t) < n

operator `⊕`(a : ℤ, b : ℤ) infix associative commutative
  is a + b

operator total(n : ℕ) : ℤ
  variant n
  is COND(n = 0, 0, n `⊕` total(n − 1))

operator shade(c : Colour) : ℤ
axioms
  @bright ∀c·shade(c) > 0
theorems
  @flat depth(leaf ⦂ Tree(T)) = 0
end
";

fn errors(text: &str) -> String {
    let line = |error: &eventb_syntax::SyntaxError| {
        format!("{} at `{}`: {}\n", error.code, &text[error.range], error.message)
    };
    parse(text).errors().iter().map(line).collect()
}

fn only(text: &str) -> Component {
    let parsed = parse(text);
    assert_eq!(parsed.errors(), [], "{text}");
    let [component] = parsed.components() else { panic!("{text}") };
    component.clone()
}

/// `~` is Event-B's prefix and `^` the plug-in's.
pub(crate) fn xml(root: &str, body: &str) -> Vec<u8> {
    let text = format!("<^{root}>\n{body}\n</^{root}>");
    text.replace('~', "org.eventb.core.").replace('^', "org.eventb.theory.core.").into_bytes()
}

fn check_read(name: &str, bytes: &[u8], expected: Expect) -> String {
    let imported = rodin::read(name, bytes).unwrap();
    assert_eq!(imported.parse.errors(), imported.problems);
    expected.assert_eq(imported.parse.text());
    imported.parse.text().to_owned()
}

fn exported(text: &str, name: &str) -> Vec<u8> {
    rodin::write("P", &[text]).unwrap().into_iter().find(|file| file.path == name).unwrap().bytes
}

#[test]
fn a_theory_keeps_its_layout_and_comes_back_from_rodin() {
    assert_eq!(format(TREES, Notation::Keep).unwrap(), TREES);
    assert_eq!(only(&format(TREES, Notation::Ascii).unwrap()), only(TREES));
    let back = rodin::read("Trees.tuf", &exported(TREES, "Trees.tuf")).unwrap();
    assert_eq!(back.parse.text(), TREES);
}

#[test]
fn recursion_by_a_variant_is_an_axiom_to_rodin_and_stays_one_if_that_is_edited() {
    let file = String::from_utf8(exported(TREES, "Trees.tuf")).unwrap();
    assert!(
        file.contains("∀n·n ∈ (ℕ) ⇒ (total(n) = (COND(n = 0, 0, n ⊕ total(n − 1))))"),
        "{file}"
    );
    let edited = file.replace("(total(n) = (", "(total(n) ≥ (");
    let text = rodin::read("Trees.tuf", edited.as_bytes()).unwrap().parse.text().to_owned();
    assert!(!text.contains("variant") && text.contains("total(n) ≥ ("), "{text}");
}

#[test]
fn applications_and_infix_words_are_left_to_typing() {
    let shown = |text| show::formula(&parse_formula(text).unwrap().0);
    assert_eq!(shown("f(a, b)(c)"), "(Apply (Apply f a b) c)");
    assert_eq!(shown("a + 1 plus b leq c ∪ d"), "(Words (Add a 1) plus b leq (Union c d))");
    assert_eq!(shown("x ↦ a AND (b) = y"), "(Eq (Maplet x (Words a AND b)) y)");
}

#[test]
fn no_word_of_theories_is_taken_from_other_components() {
    let names =
        "types datatype operator predicate is case cases infix imports theory includes COND";
    let typing = format!("{{{}}} ⊆ ℕ", names.replace(' ', ", "));
    for gap in [" ", "\n  "] {
        let list = names.replace(' ', gap);
        let text = format!("machine M\nvariables{gap}{list}\ninvariants\n  @i {typing}\nend");
        assert_eq!(only(&text).header.names.len(), 12, "{text}");
    }
    let within = only("theory T operator case(is : ℤ, cases : ℤ) is is + cases end");
    assert_eq!(within.header.definitions.operators[0].name.text, "case");
}

#[test]
fn an_error_gives_up_one_clause() {
    let text = "theory T
operator a(x : ℤ)
  is x +
operator b(x : ) is x
datatype D
  case one(
  case two
predicate c(d : D)
  case one then ⊤
operator e(d : D)
  cases d
  case one 1
  case two then 2
axioms
  @x 1 > 0 and 2 > 0 < 3
end";
    expect![[r#"
        syntax-error at `+`: expected a formula after `+`
        syntax-error at `)`: expected a formula, found `)`
        syntax-error at `(`: expected an argument's name after `(`
        syntax-error at `case`: `cases` and an argument come before the first `case`
        syntax-error at `1`: expected `then`, found `1`
        needs-parentheses at `>`: `>` cannot follow `>`: join two comparisons with `∧`
    "#]]
    .assert_eq(&errors(text));
    let definitions = &parse(text).components()[0].header.definitions.clone();
    assert_eq!((definitions.operators.len(), definitions.datatypes[0].constructors.len()), (4, 1));
    expect![[r#"
        syntax-error at `and`: expected an operator, found `and`
    "#]]
    .assert_eq(&errors("context C axioms @a 1 > 0 and 2 > 0 end"));
}

pub(crate) const SOURCE: &str = r#"
<^importTheory ^importTheory="/Old/Base.tcf|^scTheoryRoot#Base"/>
<^importTheoryProject ^importTheoryProject="/My Lib"><^importTheory ^importTheory="/My Lib/Seq.dtf|^deployedTheoryRoot#Seq"/></^importTheoryProject>
<^theorem ~label="thm1" ~predicate="TRUE&#10;  or FALSE ∈ BOOL"/>
<^newOperatorDefinition ~label="or" ^formulaType="true" ^notationType="INFIX" ^commutative="true">
<^directOperatorDefinition ^formula="bool(case=TRUE ∨ b=TRUE)"/>
<^operatorArgument ~identifier="case" ~expression="BOOL" ~comment="the first"/>
<^operatorArgument ~identifier="b" ~expression="BOOL"/>
</^newOperatorDefinition>
<^proofRulesBlock name="r" ~label="rules"><^rewriteRule ~label="rew1" ^formula="a or a"/></^proofRulesBlock>
<^axiomaticDefinitionsBlock ~label="xdb1">
<^axiomaticTypeDefinition ~identifier="operator"/>
<^axiomaticOperatorDefinition ~label="odd" ^formulaType="false"><^operatorArgument ~identifier="x" ~expression="operator"/></^axiomaticOperatorDefinition>
<^axiomaticDefinitionAxiom ~label="axm1" ~predicate="∃x·odd(x)"/>
</^axiomaticDefinitionsBlock>"#;

#[test]
fn a_source_keeps_its_proof_rules_unread() {
    let source = xml("theoryRoot", SOURCE);
    let text = check_read(
        "T.tuf",
        &source,
        expect![[r#"
        //@rodin <org.eventb.theory.core.proofRulesBlock name="r" org.eventb.core.label="rules"><org.eventb.theory.core.rewriteRule org.eventb.core.label="rew1" org.eventb.theory.core.formula="a or a"/></org.eventb.theory.core.proofRulesBlock>
        theory T
        imports Old.Base `My Lib.Seq`
        sets
          `operator`

        // case: the first
        operator `or`(`case` : BOOL, b : BOOL) infix commutative
          is bool(`case`=TRUE ∨ b=TRUE)

        predicate odd(x : `operator`)
        axioms
          @axm1 ∃x·odd(x)
        theorems
          @thm1 TRUE `or` FALSE ∈ BOOL
        end
    "#]],
    );
    assert!(rodin::carries_proof_rules(&text));
    let back = rodin::read("T.tuf", &exported(&text, "T.tuf")).unwrap();
    // The argument's comment is now the operator's own, and so ends its line.
    let moved = text.replace("// case: the first\n", "");
    assert_eq!(back.parse.text(), moved.replace("commutative", "commutative // case: the first"));
}

#[test]
fn a_pragma_cannot_add_an_axiom() {
    let pragma = r#"//@rodin <org.eventb.theory.core.theorem org.eventb.core.label="t" org.eventb.core.predicate="⊥"/>"#;
    let back =
        rodin::read("T.tuf", &exported(&format!("{pragma}\ntheory T end"), "T.tuf")).unwrap();
    assert_eq!(only(back.parse.text()).header.predicates, []);
}

#[test]
fn a_deployed_theory_is_read_without_what_was_generated() {
    let body = r#"<^useTheory ~scTarget="/Lib/Base.dtf|^deployedTheoryRoot#Base"/>
<^scTypeParameter name="E" ~type="ℙ(E)"/>
<^scDatatypeDefinition name="Bag"><^scTypeArgument name="E" ^givenType="E"/><^scDatatypeConstructor name="none"/>
<^scDatatypeConstructor name="put"><^scConstructorArgument name="top" ~type="E"/><^scConstructorArgument name="rest" ~type="Bag"/></^scDatatypeConstructor></^scDatatypeDefinition>
<^scNewOperatorDefinition name="x" ~label="count" ~predicate="b≠(none ⦂ Bag(E))" ^formulaType="true" ^type="ℤ">
<^scOperatorArgument name="b" ~type="Bag(E)"/>
<^scRecursiveOperatorDefinition ^inductiveArgument="b"><^scRecursiveDefinitionCase name="1" ~expression="none ⦂ Bag(E)" ^formula="0"/>
<^scRecursiveDefinitionCase name="2" ~expression="put(e,r)" ^formula="1"/></^scRecursiveOperatorDefinition></^scNewOperatorDefinition>
<^scTheorem name="a" ~generated="true" ~label="axm1" ~predicate="⊥"/>
<^scProofRulesBlock name="generatedBlock"><^scRewriteRule ~label="T.count"/></^scProofRulesBlock>"#;
    check_read(
        "T.dtf",
        &xml("deployedTheoryRoot", body),
        expect![[r#"
        theory T
        imports Lib.Base
        types
          E

        datatype Bag(E)
          case none
          case put(top : E, rest : Bag)

        operator count(b : Bag(E)) : ℤ
          where b≠(none ⦂ Bag(E))
          cases b
          case none then 0
          case put(e, r) then 1
        end
    "#]],
    );
}

#[test]
fn what_cannot_be_read_is_an_error_in_its_place() {
    let body = r#"<^axiomaticDatatype ~identifier="D"/>
<^newOperatorDefinition ~label="bare" ^formulaType="true"/>
<^newOperatorDefinition ~label="f"><^operatorArgument ~identifier="x"/>
<^recursiveOperatorDefinition ^inductiveArgument="x"><^recursiveDefinitionCase ~expression="c(1)" ^formula="⊤ end"/></^recursiveOperatorDefinition></^newOperatorDefinition>"#;
    check_read(
        "T.tuf",
        &xml("theoryRoot", body),
        expect![[r#"
        theory T
        ?`an element \`org.eventb.core.axiomaticDatatype\` does not belong here`

        operator bare
          is ?`an operator needs one definition, direct or recursive`

        predicate f(x : ?`the type is missing`)
          cases x
          case ?`a case is a constructor with a name for each of its arguments` then ?`expected an operator, found \`\`end\`\``
        end
    "#]],
    );
}

#[test]
fn the_imports_of_models_become_the_theory_path() {
    let text = "theory A end context C imports A end machine M imports Lib.B A sees C end";
    check_read(
        "TheoryPath.tul",
        &exported(text, "TheoryPath.tul"),
        expect![[r#"
        theory TheoryPath
        imports P.A Lib.B
        end
    "#]],
    );
    let clash =
        "theory A operator size is 1 end context C imports A end context D constants size end";
    let errors = rodin::write("P", &[clash]).unwrap_err();
    expect!["in Rodin the theory `A` is in sight of the whole project, and takes the name `size`"]
        .assert_eq(&errors[0].error.message);
}

#[test]
fn a_context_may_be_named_imports() {
    let lists = |text: &str| {
        let parse = eventb_syntax::parse(text);
        let header = eventb_syntax::Written::nth(&parse, 0).unwrap().header().clone();
        (header.sees.len(), header.imports.len())
    };
    assert_eq!(lists("machine M sees A imports B end"), (3, 0));
    assert_eq!(lists("machine M\nsees\n  A\n  imports\n  B\nend"), (3, 0));
    assert_eq!(lists("machine M\nsees A\nimports B\nend"), (1, 1));
}
