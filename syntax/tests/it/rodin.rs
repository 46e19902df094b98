use std::io::{Cursor, Write};

use eventb_syntax::rodin::{File, read, read_archive, write, write_archive};
use eventb_syntax::{TextSize, parse};
use expect_test::{Expect, expect};

use crate::components::{CAMILLE, CAMILLE_X, ROSSI};
use crate::show;

/// A machine file, from a body in which `~` stands for Event-B's prefix.
pub(crate) fn machine(attributes: &str, body: &str) -> Vec<u8> {
    format!("<?xml version=\"1.0\"?>\n<~machineFile version=\"5\" {attributes}>\n{body}\n</~machineFile>")
        .replace('~', "org.eventb.core.")
        .into_bytes()
}

pub(crate) fn unusual_machine() -> Vec<u8> {
    machine(
        r#"~comment="Two&#10;lines */" ~configuration="~fwd;x.y" org.eventb.texttools.text_representation="machine Old end""#,
        r#"<~event ~label="INITIALISATION" ~extended="true" ~convergence="0"/>
<~refinesMachine ~target="M 0"/>
<~variable ~identifier="end" ~comment="a keyword" x.unit="m&quot;"/>
<~variable ~identifier="INT"/>
<~variable ~identifier="status"/>
<~invariant ~label="SAF 1&#10;" ~predicate="end ∈ INT ∧&#10;  status&#xE103;status = ∅" ~theorem="true"/>
<~variant ~expression="status"/>
<~event ~label="go on" ~convergence="2"><x.diagram name="e1"><x.box w="1"/></x.diagram>
<~refinesEvent ~target="a-b"/><~refinesEvent ~target="when"/>
<~witness ~label="y'" ~predicate="y' = end'"/>
<~action ~label="+a" ~assignment="end :∣ end' &gt; 0" ~generated="true"/>
</~event>"#,
    )
}

fn export(texts: &[&str]) -> String {
    match write("P", texts) {
        Ok(files) => {
            let show =
                |file: &File| format!("{}\n{}", file.path, String::from_utf8_lossy(&file.bytes));
            files[1..].iter().map(show).collect::<String>().replace("org.eventb.core.", "~")
        }
        Err(errors) => {
            errors.iter().map(|found| show::error(texts[found.text], &found.error) + "\n").collect()
        }
    }
}

fn round_trip(texts: &[&str]) -> String {
    write("P", texts).unwrap()[1..]
        .iter()
        .map(|file| read(&file.path, &file.bytes).unwrap().parse.text().to_owned())
        .collect()
}

/// Shows the items of a machine file, and each error with the element that it is in.
fn check_faults(bytes: &[u8], expected: Expect) {
    let imported = read("M.bum", bytes).unwrap();
    let parse = parse(imported.parse.text());
    assert_eq!(parse.errors(), imported.problems);
    let mut shown = show::components(&parse);
    for error in parse.errors() {
        let origin = imported.element_at(error.range.start()).unwrap();
        shown += &format!(
            "{}:{} {}: {}\n",
            origin.line, origin.column, origin.description, error.message
        );
    }
    expected.assert_eq(&shown);
}

#[test]
fn text_says_all_that_rodin_can() {
    let imported = read("dir/M-1.bum", &unusual_machine()).unwrap();
    expect![[r#"
        // Two
        // lines */
        //@rodin org.eventb.core.configuration="org.eventb.core.fwd;x.y"
        machine M-1
        refines `M 0`
        variables
          //@rodin x.unit="m&quot;"
          `end` // a keyword
          `INT`
          status
        invariants
          theorem @`SAF 1\n` `end` ∈ `INT` ∧
          status<+status = ∅
        variant
          status
        events
          event INITIALISATION extends INITIALISATION
          end

          //@rodin <x.diagram name="e1"><x.box w="1"/></x.diagram>
          anticipated event `go on` refines a-b `when`
            with
              @y' y' = end'
            then
              //@rodin org.eventb.core.generated="true"
              @+a `end` :∣ end' > 0
          end
        end
    "#]]
    .assert_eq(imported.parse.text());
    expect![[r#"
        Machine M-1 | parents: M 0 | names: end INT status | predicates: thm[SAF 1\n](And (In end INT) (Eq (Override status status) <Empty>)) | variants: _status
          event INITIALISATION | extends: INITIALISATION
          event go on | status: Anticipated | refines: a-b when | with: [y'](Eq y' end') | then: [+a]end :| (Gt end' 0)
    "#]].assert_eq(&show::file(imported.parse.text()));
    expect![[r#"
        M-1.bum
        <?xml version="1.0" encoding="UTF-8" standalone="no"?>
        <~machineFile ~configuration="~fwd;x.y" ~comment="Two&#10;lines */" version="5">
        <~refinesMachine name="e1" ~target="M 0"/>
        <~variable name="e2" ~identifier="end" x.unit="m&quot;" ~comment="a keyword"/>
        <~variable name="e3" ~identifier="INT"/>
        <~variable name="e4" ~identifier="status"/>
        <~invariant name="e5" ~label="SAF 1&#10;" ~predicate="end ∈ INT ∧&#10;  statusstatus = ∅" ~theorem="true"/>
        <~variant name="e6" ~expression="status"/>
        <~event name="e7" ~convergence="0" ~extended="true" ~label="INITIALISATION"/>
        <~event name="e8" ~convergence="2" ~extended="false" ~label="go on">
        <x.diagram name="e1">
        <x.box w="1"/>
        </x.diagram>
        <~refinesEvent name="e2" ~target="a-b"/>
        <~refinesEvent name="e3" ~target="when"/>
        <~witness name="e4" ~label="y'" ~predicate="y' = end'"/>
        <~action name="e5" ~label="+a" ~assignment="end :∣ end' &gt; 0" ~generated="true"/>
        </~event>
        </~machineFile>
    "#]].assert_eq(&export(&[imported.parse.text()]));
    assert_eq!(round_trip(&[imported.parse.text()]), imported.parse.text());
    let offset = TextSize::new(imported.parse.text().find("y' =").unwrap() as u32);
    assert_eq!(imported.element_at(offset).unwrap().description, "witness y' of event go on");
}

#[test]
fn a_faulty_element_is_reported_and_stays_in_its_place() {
    let body = r#"<~event ~label="a"><~guard ~label="g" ~predicate="x > 0 end event b"/></~event>
<~event ~label="b"><~guard ~label="g" ~predicate="x > 0 // ∧ ⊥"/> <~guard ~predicate="(⊥)"/></~event>
<~event ~label="c"><~action ~label="a" ~assignment="x ≔ 1 @b y ≔ 2"/><~action ~label="b"/></~event>
<~event ~label="d" ~extended="true"><~invariant ~label="i" ~predicate="⊥"/></~event>
<~event ~label="e"><~guard ~label="g" ~predicate="x : NAT or x = -1"/></~event>"#;
    check_faults(
        &machine("", body),
        expect![[r#"
            Machine M
              event a BROKEN | where: [g]?
              event b BROKEN | where: [g]? [unlabelled]?
              event c BROKEN | then: [a]? [b]?
              event d BROKEN
              event e | where: [g](Or (In x <Naturals>) (Eq x (Neg 1)))
            3:50 guard g of event a: expected an operator, found `b`
            4:50 guard g of event b: a formula in Rodin cannot hold a comment
            4:142 guard of event b: the label is missing
            5:50 action a of event c: expected an operator, found `@b`
            5:145 action b of event c: the assignment is missing
            6:1 event d: the event is extended, but refines no event
            6:82 invariant i of event d: an element `org.eventb.core.invariant` does not belong here
        "#]],
    );
    check_faults(
        &machine("", r#"<~variable/><~guard ~label="g" ~predicate="⊥"/>"#),
        expect![[r#"
            Machine M BROKEN
            3:28 guard g: an element `org.eventb.core.guard` does not belong here
            3:1 variable: the name is missing
        "#]],
    );
    check_faults(
        &machine(r#"eventb.ltl.properties="@p □⊤ event e end""#, ""),
        expect![[r#"
        Machine M
          property unreadable BROKEN | is: ?
        2:1 the properties: the stored properties cannot be read: expected a property or `end`, found `event`
    "#]],
    );
}

#[test]
fn the_last_line_of_a_formula_opens_no_section() {
    let body = r#"<~invariant ~label="a" ~predicate="x =&#10;properties"/><~invariant ~label="b" ~predicate="⊤"/>"#;
    check_faults(
        &machine("", body),
        expect![[r#"
        Machine M | predicates: [a](Eq x properties) [b]<Top>
    "#]],
    );
}

#[test]
fn what_is_not_a_rodin_file_is_refused() {
    let files = [
        b"".to_vec(),
        b"<html/>".to_vec(),
        b"<!DOCTYPE a [<!ENTITY e \"x\">]><a b=\"&e;\"/>".to_vec(),
        machine("", "<~variable ~identifier=\"&e;\"/>"),
        machine("", "~variable ~identifier=\"x\"/>"),
        machine("", "")[..75].to_vec(),
        machine("", &"<a>".repeat(200)),
    ];
    let errors: String =
        files.iter().map(|bytes| format!("{}\n", read("M.bum", bytes).unwrap_err())).collect();
    expect![[r#"
        line 1, column 1: this is not well-formed XML: it has no element
        line 1, column 1: `html` is no Rodin context, machine or theory
        line 1, column 1: Rodin files have no DOCTYPE, and entities are not expanded
        line 3, column 1: this is not well-formed XML: at 1..2: unrecognized entity `e`
        line 2, column 43: there is text between the elements, which Rodin never writes
        line 4, column 1: this is not well-formed XML: syntax error: tag not closed: `>` not found before end of input
        line 3, column 298: elements nest more than 100 deep
    "#]].assert_eq(&errors);
}

#[test]
fn a_declared_code_page_is_followed() {
    let xml = b"<?xml version='1.0' encoding='ISO-8859-2'?><org.eventb.core.contextFile org.eventb.core.comment='\xb3'/>";
    assert_eq!(read("C.buc", xml).unwrap().parse.text(), "context C // ł\nend\n");
}

#[test]
fn every_style_survives_export() {
    for text in [CAMILLE, ROSSI, CAMILLE_X] {
        assert_eq!(show::file(&round_trip(&[text])), show::file(text));
    }
}

#[test]
fn comments_and_properties_survive_export() {
    let machine = "// about M
machine M variables x /* about x */
invariants
  // above
  @i x > /* inside */ 0 // after
properties // all
  // first
  @p □◇(x = 0) // here
    variant x // there
end // last";
    expect![[r#"
        machine M // about M
        variables
          x // about x
        invariants
          // above
          // inside
          // after
          @i x >   0
        properties
          // all
          // first
          @p □◇(x = 0) // here
            variant x // there
          // last
          /* apart */
          @q always x > 0
        end
    "#]]
    .assert_eq(&round_trip(&["/* apart */ properties of M\n  @q always x > 0\nend", machine]));
}

#[test]
fn an_export_is_in_rodins_notation() {
    let text = "context C axioms
        //@rodin org.eventb.core.predicate=\"⊥\"
        @a r <+ s : A <<-> B or a * -b / c / d = 1 or f = %x.x: NAT | x end";
    expect![[r#"
        C.buc
        <?xml version="1.0" encoding="UTF-8" standalone="no"?>
        <~contextFile ~configuration="~fwd" version="3">
        <~axiom name="e1" ~label="a" ~predicate="r  s ∈ A  B ∨ (a ∗ (−b) ÷ c) ÷ d = 1 ∨ f = (λx·x∈ ℕ ∣ x)" ~comment="@rodin ~predicate=&quot;⊥&quot;"/>
        </~contextFile>
    "#]].assert_eq(&export(&[text]));
}

#[test]
fn what_rodin_cannot_hold_is_refused() {
    let names = ["context `../up` end", "context c end machine C end", "properties of Absent end"];
    expect![[r#"
        error[cannot-export] at ``../up``: `../up` cannot be the name of a file
        error[cannot-export] at `C`: another component is also called `C`, and each needs a file of its own
        error[cannot-export] at `Absent`: machine `Absent` is not among the files to export
    "#]].assert_eq(&export(&names));
    expect![[r#"
        error[cannot-export] at ``a+b``: Rodin does not allow the name `a+b`, as it holds `+`
        error[cannot-export] at ``card``: Rodin does not allow the name `card`
        error[cannot-export] at `□`: `□` belongs in a property
        error[syntax-error] at `(`: expected a name, found `(`
    "#]]
    .assert_eq(&export(&["context C constants `a+b` axioms @a `card` > 0 @b □⊤ end", "context ("]));
}

fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn an_archive_gives_the_components_of_all_its_projects() {
    let bytes = archive(&[
        ("b\\M.bum", b"m"),
        ("./a/C.buc", b"c"),
        ("a/C.bpo", b""),
        ("__MACOSX/a/._C.buc", b""),
    ]);
    let file = |path: &str, bytes: &[u8]| File { path: path.into(), bytes: bytes.into() };
    assert_eq!(read_archive(&bytes).unwrap(), [file("a/C.buc", b"c"), file("b/M.bum", b"m")]);
    let written = write_archive(&[file("P/.project", b""), file("P/M.bum", b"m")]).unwrap();
    assert_eq!(read_archive(&written).unwrap(), [file("P/M.bum", b"m")]);
}

#[test]
fn an_archive_may_neither_lead_outside_nor_be_huge() {
    for path in ["../M.bum", "/M.bum", "a/../../M.bum", "C:\\M.bum"] {
        assert!(
            read_archive(&archive(&[(path, b"")])).unwrap_err().message.contains("unsafe"),
            "{path}"
        );
    }
    let mut huge = archive(&[("M.bum", b"m")]);
    let directory = huge.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    huge[directory + 24..][..4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert!(read_archive(&huge).unwrap_err().message.contains("too large"));
    assert!(read_archive(b"PK").is_err());
}

#[test]
fn two_elements_of_one_internal_name_are_an_error() {
    let body = r#"<~variable name="a" ~identifier="x"/><~event name="a" ~label="e">
<~guard name="a" ~label="g1" ~predicate="x &lt; 9"/>
<~guard name="a" ~label="g2" ~predicate="x &gt; 0"/></~event>"#;
    check_faults(
        &machine("", body),
        expect![[r#"
        Machine M | names: x
          event e BROKEN | where: [g1](Lt x 9) [g2](Gt x 0)
        5:1 guard g2 of event e: its internal name "a" is also that of the element on line 4, as after a merge, so Rodin ignores one of them; change its `name` attribute
    "#]],
    );
}

#[test]
fn a_variant_that_is_one_keyword_opens_no_section() {
    let body = r#"<~variant ~expression="properties"/><~variant ~label="v" ~expression="x"/>"#;
    let parse = read("M.bum", &machine("", body)).unwrap().parse;
    assert_eq!(show::file(parse.text()), "Machine M | variants: _properties [v]x\n");
}
