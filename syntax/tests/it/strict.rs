//! A strict reader of Rodin's formulas, which shares nothing with our parser.
//!
//! Its rules are those of RodinCore's `org.eventb.internal.core.parser` and `lexer`: an operator
//! takes what follows it while the next operator has priority, two operators with neither priority
//! nor compatibility are an error, and so is an operand whose own operator is looser than its parent.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// The groups of infix operators, loosest first, with `¬` in its place.
const GROUPS: [&str; 12] = [
    "⇒ ⇔",
    "∧ ∨",
    "¬",
    "= ≠ < ≤ > ≥ ∈ ∉ ⊂ ⊄ ⊆ ⊈",
    "↦",
    "⦂",
    "↔ \u{e100} \u{e101} \u{e102} ⇸ → ⤔ ↣ ⤀ ↠ ⤖",
    "∪ ∩ ∖ × ; ∘ \u{e103} ⊗ ∥ ◁ ⩤ ▷ ⩥",
    "‥",
    "+ −",
    "∗ ÷ mod",
    "^",
];
const ASSOCIATIVE: &str = "∧ ∨ ∪ ∩ ; ∘ \u{e103} + ∗";
const COMPATIBLE: &str = "↦↦ ×× ∩∖ ∩▷ ∩⩥ ;▷ ;⩥ ◁∩ ◁∖ ◁; ◁⊗ ◁▷ ◁⩥ ⩤∩ ⩤∖ ⩤; ⩤⊗ ⩤▷ ⩤⩥ \
    +− −+ −− ∗÷ ∗mod ÷∗ ÷mod mod÷ mod∗";
const GENERIC: &str = "∅ id prj1 prj2";
const CONSTANTS: &str = "∅ id prj1 prj2 succ pred ℤ ℕ ℕ1 BOOL TRUE FALSE";
const CALLS: &str = "card dom ran min max union inter ℙ ℙ1 bool finite partition";

fn has(list: &str, token: &str) -> bool {
    list.split(' ').any(|own| own == token)
}

fn priority(operator: &str) -> Option<usize> {
    GROUPS.iter().position(|group| has(group, operator))
}

/// As `Character.isJavaIdentifierStart` says, but for `λ` and `$`.
fn is_letter(c: char) -> bool {
    use GeneralCategory::*;
    let letters = [UppercaseLetter, LowercaseLetter, TitlecaseLetter, ModifierLetter, OtherLetter];
    let others = [LetterNumber, CurrencySymbol, ConnectorPunctuation];
    !"λ$".contains(c) && letters.iter().chain(&others).any(|&own| own == c.general_category())
}

fn is_name(token: &str) -> bool {
    token.starts_with(is_letter) && !has(CONSTANTS, token) && !has(CALLS, token) && token != "mod"
}

fn tokens(text: &str) -> Vec<&str> {
    use GeneralCategory::{DecimalNumber, NonspacingMark, SpacingMark};
    let in_name = |c: char| {
        is_letter(c) || [DecimalNumber, NonspacingMark, SpacingMark].contains(&c.general_category())
    };
    let (mut found, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let after = match first {
            _ if is_letter(first) => {
                let after = rest.trim_start_matches(in_name);
                after.strip_prefix('\'').unwrap_or(after)
            }
            '0'..='9' => rest.trim_start_matches(|c: char| c.is_ascii_digit()),
            ':' if rest[1..].starts_with(['∈', '∣']) => &rest[":∈".len()..],
            _ => &rest[first.len_utf8()..],
        };
        found.push(&rest[..rest.len() - after.len()]);
        rest = after.trim_start();
    }
    found.reverse();
    found
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Predicate,
    Expression,
    /// An expression that is also a type.
    Type,
}

struct Formula {
    /// With parentheses round every operation.
    text: String,
    sort: Sort,
}

type Read<T> = Result<T, String>;

impl Formula {
    fn of(self, sort: Sort) -> Read<String> {
        let fits = self.sort == sort || (self.sort, sort) == (Sort::Type, Sort::Expression);
        if fits { Ok(self.text) } else { Err(format!("{} is no {sort:?}", self.text)) }
    }
}

/// The formula with all its parentheses, or why Rodin rejects it.
pub(crate) fn formula(text: &str, sort: Sort) -> Read<String> {
    let mut reader = Reader(tokens(text));
    let formula = reader.whole(sort)?;
    reader.expect("").map(|()| formula)
}

pub(crate) fn assignment(text: &str) -> Read<String> {
    let mut reader = Reader(tokens(text));
    let mut targets = reader.list(Reader::name)?;
    if targets.len() == 1 && reader.eat("(") {
        targets[0] += &format!("({})", reader.closed(Sort::Expression, ")")?);
    }
    let sign = reader.take();
    let values = match sign {
        "≔" => reader.list(|reader| reader.whole(Sort::Expression))?,
        ":∈" if targets.len() == 1 => vec![reader.whole(Sort::Expression)?],
        ":∣" => vec![reader.whole(Sort::Predicate)?],
        _ => return Err(format!("{sign} does not assign")),
    };
    reader.expect("").map(|()| format!("{} {sign} {}", targets.join(", "), values.join(", ")))
}

/// The tokens to come, last first.
struct Reader<'t>(Vec<&'t str>);

impl<'t> Reader<'t> {
    fn next(&self) -> &'t str {
        self.0.last().copied().unwrap_or("")
    }

    fn take(&mut self) -> &'t str {
        self.0.pop().unwrap_or("")
    }

    fn eat(&mut self, token: &str) -> bool {
        self.next() == token && self.take() == token
    }

    fn expect(&mut self, token: &str) -> Read<()> {
        if self.eat(token) { Ok(()) } else { Err(format!("{} where {token} is due", self.next())) }
    }

    fn list(&mut self, read: impl Fn(&mut Self) -> Read<String>) -> Read<Vec<String>> {
        let mut items = vec![read(self)?];
        while self.eat(",") {
            items.push(read(self)?);
        }
        Ok(items)
    }

    fn name(&mut self) -> Read<String> {
        let name = self.take();
        if is_name(name) {
            Ok(format!("`{name}`").replace("'`", "`'"))
        } else {
            Err(format!("{name} is no name"))
        }
    }

    fn whole(&mut self, sort: Sort) -> Read<String> {
        self.under(None)?.of(sort)
    }

    fn closed(&mut self, sort: Sort, closer: &str) -> Read<String> {
        let inner = self.whole(sort)?;
        self.expect(closer).map(|()| inner)
    }

    /// What follows the operator `parent`, as far as it has priority.
    fn under(&mut self, parent: Option<&str>) -> Read<Formula> {
        let floor = parent.and_then(priority);
        let mut left = self.operand(floor)?;
        while let Some(own) = priority(self.next()).filter(|_| self.next() != "¬") {
            if let Some(parent) = parent.filter(|_| floor == Some(own)) {
                let chains = parent == self.next() && has(ASSOCIATIVE, parent);
                if !chains && !has(COMPATIBLE, &format!("{parent}{}", self.next())) {
                    return Err(format!("{parent} and {} are incompatible", self.next()));
                }
            }
            if floor >= Some(own) {
                break;
            }
            left = self.infix(left, own)?;
        }
        Ok(left)
    }

    fn infix(&mut self, left: Formula, own: usize) -> Read<Formula> {
        let operator = self.take();
        let (takes, mut sort) = match operator {
            "⦂" if !has(GENERIC, &left.text) => return Err(format!("⦂ after {}", left.text)),
            _ if Some(own) < priority("=") => (Sort::Predicate, Sort::Predicate),
            _ if Some(own) == priority("=") => (Sort::Expression, Sort::Predicate),
            "×" | "↔" => (Sort::Expression, left.sort),
            _ => (Sort::Expression, Sort::Expression),
        };
        let mut operands = vec![left.of(takes)?];
        while operands.len() == 1 || has(ASSOCIATIVE, operator) && self.eat(operator) {
            let right = self.under(Some(operator))?;
            if sort == Sort::Type {
                sort = right.sort;
            }
            operands.push(right.of(if operator == "⦂" { Sort::Type } else { takes })?);
        }
        Ok(Formula { text: format!("({})", operands.join(&format!(" {operator} "))), sort })
    }

    fn operand(&mut self, floor: Option<usize>) -> Read<Formula> {
        let first = self.next();
        let (text, sort) = match first {
            "∀" | "∃" | "λ" | "⋃" | "⋂" if floor.is_some() => {
                return Err(format!("{first} as an operand needs parentheses"));
            }
            "−" if floor >= priority("−") => return Err("this − needs parentheses".into()),
            "¬" | "−" => {
                let sort = if self.take() == "¬" { Sort::Predicate } else { Sort::Expression };
                (self.under(Some(first))?.of(sort)?, sort)
            }
            "∀" | "∃" => {
                self.take();
                (self.declarations()? + &self.whole(Sort::Predicate)?, Sort::Predicate)
            }
            "λ" | "⋃" | "⋂" => {
                self.take();
                (self.comprehension(first == "λ")?, Sort::Expression)
            }
            _ => return self.postfix(),
        };
        Ok(Formula { text: format!("({first} {text})"), sort })
    }

    fn declaration(&mut self) -> Read<String> {
        let name = self.name()?;
        if !self.eat("⦂") {
            return Ok(name);
        }
        Ok(format!("{name} ⦂ {}", self.under(Some("⦂"))?.of(Sort::Type)?))
    }

    fn declarations(&mut self) -> Read<String> {
        let names = self.list(Self::declaration)?.join(", ");
        self.expect("·").map(|()| names + "·")
    }

    fn pattern(&mut self) -> Read<String> {
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat("↦") {
            if self.eat("(") {
                parts.push(format!("({})", self.pattern()?));
                self.expect(")")?;
            } else {
                parts.push(self.declaration()?);
            }
        }
        Ok(parts.join(" ↦ "))
    }

    /// Rodin tries the form with declarations first.
    fn declares(&self) -> bool {
        Reader(self.0.clone()).declarations().is_ok()
    }

    fn comprehension(&mut self, is_lambda: bool) -> Read<String> {
        let (head, before, after) = if is_lambda {
            let pattern = self.pattern()?;
            (self.expect("·").map(|()| pattern + "·")?, Sort::Predicate, Sort::Expression)
        } else if self.declares() {
            (self.declarations()?, Sort::Predicate, Sort::Expression)
        } else {
            (String::new(), Sort::Expression, Sort::Predicate)
        };
        Ok(format!("{head}{} ∣ {}", self.closed(before, "∣")?, self.whole(after)?))
    }

    fn postfix(&mut self) -> Read<Formula> {
        let mut formula = self.primary()?;
        while has("( [ ∼", self.next()) {
            let suffix = match self.take() {
                "(" => format!("({})", self.closed(Sort::Expression, ")")?),
                "[" => format!("[{}]", self.closed(Sort::Expression, "]")?),
                _ => "∼".into(),
            };
            let text = format!("({}{suffix})", formula.of(Sort::Expression)?);
            formula = Formula { text, sort: Sort::Expression };
        }
        Ok(formula)
    }

    fn primary(&mut self) -> Read<Formula> {
        if is_name(self.next()) {
            return Ok(Formula { text: self.name()?, sort: Sort::Type });
        }
        let first = self.take();
        let (text, sort) = match first {
            "(" => return self.under(None).and_then(|inner| self.expect(")").map(|()| inner)),
            "{" => (format!("{{{}}}", self.braces()?), Sort::Expression),
            "⊤" | "⊥" => (first.into(), Sort::Predicate),
            "ℤ" | "BOOL" => (first.into(), Sort::Type),
            _ if has(CALLS, first) => return self.call(first),
            _ if has(CONSTANTS, first) || first.starts_with(|c: char| c.is_ascii_digit()) => {
                (first.into(), Sort::Expression)
            }
            _ => return Err(format!("`{first}` starts no formula")),
        };
        Ok(Formula { text, sort })
    }

    fn braces(&mut self) -> Read<String> {
        let inner = if self.next() == "}" {
            String::new()
        } else if self.declares() {
            self.comprehension(false)?
        } else {
            let members = self.list(|reader| reader.whole(Sort::Expression))?;
            match &members[..] {
                [only] if self.eat("∣") => format!("{only} ∣ {}", self.whole(Sort::Predicate)?),
                _ => members.join(", "),
            }
        };
        self.expect("}").map(|()| inner)
    }

    fn call(&mut self, name: &str) -> Read<Formula> {
        self.expect("(")?;
        let first = self.under(None)?;
        let sort = match name {
            "finite" | "partition" => Sort::Predicate,
            "ℙ" => first.sort,
            _ => Sort::Expression,
        };
        let mut text = first.of(if name == "bool" { Sort::Predicate } else { Sort::Expression })?;
        while name == "partition" && self.eat(",") {
            text += &format!(", {}", self.whole(Sort::Expression)?);
        }
        self.expect(")").map(|()| Formula { text: format!("{name}({text})"), sort })
    }
}
