use eventb_syntax::{Notation, TextSize, apply_edits, format, parse};

use crate::indent_on_key;

/// Types at the `$0` of a text, in an editor that itself only repeats the last indentation.
fn typed(text: &str, keys: &str) -> String {
    let (before, after) = text.split_once("$0").unwrap();
    let mut text = format!("{before}{after}");
    for key in keys.chars().map(String::from) {
        let cursor = text.len() - after.len();
        let indentation = eventb_syntax::tree::indentation(&text, TextSize::new(cursor as u32));
        let inserted = if key == "\n" { format!("\n{indentation}") } else { key.clone() };
        text.insert_str(cursor, &inserted);
        if crate::INDENTING_KEYS.contains(&key.as_str()) {
            let cursor = TextSize::new((text.len() - after.len()) as u32);
            text = apply_edits(&text, &indent_on_key(&parse(&text), cursor, &key));
        }
    }
    text
}

fn unindented(text: &str) -> String {
    text.lines().map(|line| format!("{}\n", line.trim_start())).collect()
}

const EVERY_PART: &str = "\
context C
sets
  S
  ending
constants c
axioms
  @axm1 c ∈ S ∧
    c = c
  theorem @t 1 = 1
end

machine M
refines A
sees C
variables
  x
  status
  vars
invariants
  @inv1 x ∈ ℕ
variant
  x
events
  event INITIALISATION
  end

  convergent event e
    refines f
    any
      p
    when
      @grd1 p ∈ {1,
        2}
    with
      @q q = p
    then
      // A comment stays where the new line began.
      @act1 x ≔ p
  end
properties
  @p □◇(x = 0)
    variant x
    fair e
  @q □(x ≥ 0)
end
properties of M
  @r □◇(x = 1)
    using p
end
";

#[test]
fn typed_text_is_laid_out_as_the_formatter_would() {
    let upper_case =
        "MACHINE M\nVARIABLES\n  x\nEVENTS\n  EVENT e\n    THEN\n      @a x ≔ 1\n  END\nEND\n";
    for text in [EVERY_PART, upper_case] {
        assert_eq!(format(text, Notation::Unicode).unwrap(), text);
        assert_eq!(typed("$0", &unindented(text)), text);
    }
}

#[test]
fn indentation_that_is_typed_as_well_is_not_doubled() {
    let text = "machine M\nevents\n  event e\n    then\n      @a x ≔ 1\n  end\nend\n";
    assert_eq!(typed("$0", text), text);
}

#[test]
fn new_lines_keep_the_habits_of_the_file() {
    let first = "machine M\nevents\n\tevent e\n\tthen\n\t\t@a x ≔ 1\n\tend";
    let second = "\n\tevent f\n\twhere\n\t\t@g x = 1\n\tthen\n\t\t@a x ≔ 2\n\tend";
    let text = typed(&format!("{first}$0\nend\n"), &second.replace('\t', ""));
    assert_eq!(text, format!("{first}{second}\nend\n"));
}

#[test]
fn a_name_that_is_spelt_like_a_keyword_is_not_moved() {
    for (before, after) in [
        ("machine M\nvariables\n  x\n  events", "\n  y\ninvariants\n  @i x = 1\nend"),
        ("machine M\nvariables\n  x\n  INVARIANTS", ""),
        ("machine M\ninvariants\n  @i x =\n      end", ""),
    ] {
        let text = typed(&format!("{before}$0{after}"), " ");
        assert_eq!(text, format!("{before} {after}"));
    }
}

#[test]
fn comments_are_left_alone() {
    let text = "machine M\nevents\n  event e\n    /* the\n       $0";
    assert_eq!(typed(text, "end\nevent x"), text.replace("$0", "end\n       event x"));
}
