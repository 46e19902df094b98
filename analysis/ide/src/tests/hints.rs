use expect_test::{Expect, expect};

use super::Fixture;

const MODEL: &str = "\
//- m.eventb
context C constants top axioms @top top ∈ ℕ theorem @all ∀k·k ≤ top ⇒ k < top + 1 end
machine M sees C variables x invariants @top x ∈ 0‥top
events
  event INITIALISATION then @start x ≔ 0 end
  event up any d where @room d ∈ 1‥top − x @some 1 ÷ d ≥ 0 then @add x ≔ x + d end
properties
  @ends ◇□(x = top) variant top − x
end
//- hints.eventb
hints of M
  @up/top/INV
    have @less x' ≤ top by room, top
    obtain y where y = x + d
    use all with y
    only less, C.top
  @_/some/WD only room
  @ends/up/_ case d = 1
end
";

fn at(around: &str) -> Fixture {
    let plain = around.replace("$0", "");
    assert!(MODEL.contains(&plain), "{plain}");
    Fixture::new(&MODEL.replacen(&plain, around, 1))
}

/// The lines of the hints that change, or the refusal.
fn renamed(around: &str, name: &str) -> String {
    let fixture = at(around);
    match crate::rename(&fixture.db, &fixture.path, fixture.offset, name) {
        Ok(files) => {
            let hints: Vec<_> =
                files.into_iter().filter(|it| it.path.ends_with("hints.eventb")).collect();
            let after = fixture.after(&hints);
            let changed = after.lines().filter(|line| !MODEL.lines().any(|old| old == *line));
            changed.map(str::trim).collect::<Vec<_>>().join(" | ")
        }
        Err(reason) => format!("refused: {reason}"),
    }
}

#[test]
fn rename_follows_into_hints() {
    let all = [
        ("constants $0top", "most"),
        ("axioms @$0top", "most"),
        ("invariants @$0top", "most"),
        ("variables $0x", "level"),
        ("any $0d", "step"),
        ("event $0up", "rise"),
        ("@$0room", "fits"),
        ("@$0some", "any1"),
        ("@$0ends", "stops"),
        ("context $0C", "Sizes"),
        ("machine $0M", "Tank"),
        ("only $0less", "below"),
        ("with $0y", "next"),
        ("use $0all", "each"),
        ("constants $0top", "y"),
        ("@$0room", "less"),
    ];
    let lines = all.map(|(around, name)| format!("{around}: {}\n", renamed(around, name)));
    expect![[r#"
        constants $0top: have @less x' ≤ most by room, top
        axioms @$0top: only less, C.most
        invariants @$0top: @up/most/INV | have @less x' ≤ top by room, most
        variables $0x: have @less level' ≤ top by room, top | obtain y where y = level + d
        any $0d: obtain y where y = x + step | @ends/up/_ case step = 1
        event $0up: @rise/top/INV | @ends/rise/_ case d = 1
        @$0room: have @less x' ≤ top by fits, top | @_/some/WD only fits
        @$0some: @_/any1/WD only room
        @$0ends: @stops/up/_ case d = 1
        context $0C: only less, Sizes.top
        machine $0M: hints of Tank
        only $0less: have @below x' ≤ top by room, top | only below, C.top
        with $0y: obtain next where next = x + d | use all with next
        use $0all: use each with y
        constants $0top: refused: with the name `y`, a hint would no longer fit
        @$0room: have @less x' ≤ top by less, top | @_/some/WD only less
    "#]]
    .assert_eq(&lines.concat());
}

fn check_completions(around: &str, expected: Expect) {
    let fixture = at(around);
    let all = crate::completions(&fixture.db, &fixture.path, fixture.offset);
    let labels: Vec<&str> = all.iter().take(7).map(|own| own.label.as_str()).collect();
    expected.assert_eq(&labels.join(" "));
}

#[test]
fn completion_knows_steps_labels_names_and_obligations() {
    check_completions("    $0use all", expect!["have suffices case fix assume split witness"]);
    check_completions("only $0less", expect!["less some room top all C.top"]);
    check_completions("with $0y", expect!["y d x x' top ⊤ true ⊥ false"]);
    check_completions("@$0_/some", expect!["@INITIALISATION/top/INV @ends/DLF"]);
}

#[test]
fn the_outline_has_each_hint_with_its_facts() {
    let fixture = at("hints $0of");
    let block = crate::document_symbols(&fixture.db, &fixture.path).remove(0);
    let hints: Vec<_> = block.children.iter().map(|it| (&*it.name, it.children.len())).collect();
    assert_eq!(block.name, "hints of M");
    assert_eq!(hints, [("up/top/INV", 1), ("_/some/WD", 0), ("ends/up/_", 0)]);
}
