//! From ProB's meaning to ours.
//!
//! For ProB a path that deadlocks ends in that state. Our trace goes on with `ext` steps. Each
//! translation agrees with ProB at the positions that the path has. At the others it is *settled*
//! if it keeps the value that it has at the last. A future operator reads a settled operand as it
//! is; any other, which only `Y` brings about, is told to pass over those positions.

use super::formula::Ltl;
use super::predicate::{Time, items, rewritten};
use super::tokens::{Count, Infix, Prefix};
use super::{Refusal, Translation, Variables};
use crate::items::{FormulaKind, Op};
use crate::{spell_name, spell_reference};

/// What decides where a formula needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// `[e]`, `enabled(e)` or `deadlock`.
    Atom,
    Temporal,
    Negation,
    Comparison,
    Chain(&'static str),
    Loose,
}

#[derive(Clone)]
struct Text {
    text: String,
    form: Form,
    is_settled: bool,
}

impl Text {
    fn new(text: impl Into<String>, form: Form) -> Text {
        Text { text: text.into(), form, is_settled: true }
    }

    fn deadlock() -> Text {
        Text::new("deadlock", Form::Atom)
    }

    /// True at exactly the positions that ProB's path lacks.
    fn is_over() -> Text {
        Text::deadlock().under("previously ")
    }

    fn enclosed_unless(&self, is_plain: bool) -> String {
        if is_plain { self.text.clone() } else { format!("({})", self.text) }
    }

    fn not(self) -> Text {
        let operand = self.enclosed_unless(matches!(self.form, Form::Atom | Form::Temporal));
        Text { text: format!("¬{operand}"), form: Form::Negation, ..self }
    }

    /// With parentheses also where a connective after it would draw a warning.
    fn under(self, prefix: &str) -> Text {
        let is_plain = self.form == Form::Temporal || self.form == Form::Atom && prefix != "□";
        Text {
            text: format!("{prefix}{}", self.enclosed_unless(is_plain)),
            form: Form::Temporal,
            ..self
        }
    }

    fn join(self, sign: &'static str, right: Text) -> Text {
        let form = if matches!(sign, "∧" | "∨") { Form::Chain(sign) } else { Form::Loose };
        let side = |own: &Text| {
            own.enclosed_unless(match own.form {
                Form::Loose => false,
                Form::Chain(_) => own.form == form || matches!(sign, "⇒" | "⇔"),
                _ => true,
            })
        };
        let text = format!("{} {sign} {}", side(&self), side(&right));
        Text { text, form, is_settled: self.is_settled && right.is_settled }
    }

    fn or_over(self) -> Text {
        if self.is_settled { self } else { Text::is_over().join("∨", self) }
    }

    fn and_not_over(self) -> Text {
        if self.is_settled { self } else { Text::is_over().not().join("∧", self) }
    }

    fn until(self, goal: Text) -> Text {
        // The goal is first met on the path if at all, so `self` does not matter past its end.
        self.join("until", goal.and_not_over())
    }
}

fn all(parts: impl IntoIterator<Item = Text>, sign: &'static str) -> Option<Text> {
    parts.into_iter().reduce(|left, right| left.join(sign, right))
}

pub(super) fn property(
    formula: &Ltl<'_>,
    variables: Variables<'_>,
) -> Result<Translation, Refusal> {
    let mut translator = Translator { variables, bound: Vec::new() };
    let Ltl::Assuming(fairness, formula) = formula else {
        return Ok(Translation {
            claim: translator.formula(formula, false)?.text,
            fairness: Vec::new(),
        });
    };
    let (mut lists, mut premises) = ([Vec::new(), Vec::new()], Vec::new());
    for conjunct in conjuncts(fairness) {
        match conjunct {
            Ltl::Fair { is_strong, event } => {
                lists[usize::from(*is_strong)].push(event.map_or(Ok("∗".into()), event_use)?);
            }
            alternatives => premises.push(translator.formula(alternatives, false)?),
        }
    }
    let mut claim = translator.formula(formula, false)?;
    if let Some(premise) = all(premises, "∧") {
        claim = premise.join("⇒", claim);
    }
    // After a list, `strongly` could be an event's name, so that clause comes first.
    let clauses = [("strongly fair", &lists[1]), ("fair", &lists[0])].into_iter();
    let clauses = clauses.filter(|(_, list)| !list.is_empty());
    let fairness = clauses.map(|(keyword, list)| format!("{keyword} {}", list.join(", ")));
    Ok(Translation { claim: claim.text, fairness: fairness.collect() })
}

fn conjuncts<'f, 't>(formula: &'f Ltl<'t>) -> Vec<&'f Ltl<'t>> {
    match formula {
        Ltl::Infix(Infix::And, left, right) => [conjuncts(left), conjuncts(right)].concat(),
        _ => vec![formula],
    }
}

/// Whether it is false in a deadlock.
fn needs_step(formula: &Ltl<'_>) -> bool {
    match formula {
        Ltl::Occurs(_) | Ltl::Enabled(_) | Ltl::BeforeAfter(_) | Ltl::Change(..) => true,
        Ltl::Prefix(Prefix::Next, _) => true,
        Ltl::Prefix(Prefix::Not, operand) => matches!(**operand, Ltl::Deadlock),
        Ltl::Infix(Infix::And, left, right) => needs_step(left) || needs_step(right),
        Ltl::Infix(Infix::Or, left, right) => needs_step(left) && needs_step(right),
        _ => false,
    }
}

fn event_use(written: &str) -> Result<String, Refusal> {
    let written = written.trim();
    let (name, arguments) = match written.split_once('(') {
        Some((name, rest)) => (name.trim_end(), rest.strip_suffix(')').map(items)),
        None => (written, Some(Vec::new())),
    };
    let is_name = !name.is_empty() && !name.contains(|c| "|,()[]{}\n\r".contains(c));
    let Some(arguments) = arguments.filter(|_| is_name) else {
        return Err(format!(
            "`{}` is not an event with arguments",
            written.replace(['\n', '\r'], " ")
        ));
    };
    let name = if name.starts_with('`') { crate::name_text(name) } else { name.into() };
    let name = spell_reference(&name);
    if arguments.iter().all(|own| matches!(*own, "" | "_")) {
        return Ok(name.into_owned());
    }
    let value =
        |own: &&str| if own.is_empty() { Ok("_".into()) } else { expression(own, Time::Now) };
    Ok(format!(
        "{name}({})",
        arguments.iter().map(value).collect::<Result<Vec<_>, _>>()?.join(", ")
    ))
}

fn expression(written: &str, time: Time<'_>) -> Result<String, Refusal> {
    let (text, formula) = rewritten(written, time)?;
    match formula.kind {
        _ if formula.is_predicate() => {
            Err(format!("`{text}` is a predicate, where an expression is due"))
        }
        FormulaKind::Bind(_) => Ok(format!("({text})")),
        _ => Ok(text),
    }
}

fn predicate(written: &str, time: Time<'_>) -> Result<Text, Refusal> {
    let (text, formula) = rewritten(written, time)?;
    match formula.kind {
        _ if !formula.is_predicate() => Err(format!("`{text}` is no predicate")),
        FormulaKind::Bind(_)
        | FormulaKind::Op(Op::Not | Op::And | Op::Or | Op::Implies | Op::Equiv, _) => {
            Ok(Text::new(text, Form::Loose))
        }
        _ => Ok(Text::new(text, Form::Comparison)),
    }
}

fn enabled(event: &str) -> Result<Text, Refusal> {
    Ok(Text::new(format!("enabled({})", event_use(event)?), Form::Atom))
}

fn occurs(event: &str) -> Result<Text, Refusal> {
    Ok(Text::new(format!("[{}]", event_use(event)?), Form::Atom))
}

fn counted(count: Count, events: &[&str]) -> Result<Text, Refusal> {
    let each = events.iter().map(|event| enabled(event)).collect::<Result<Vec<_>, _>>()?;
    let some = all(each.iter().cloned(), "∨");
    let pairs = each.iter().enumerate().flat_map(|(index, one)| {
        each[index + 1..].iter().map(|other| one.clone().join("∧", other.clone()).not())
    });
    let counted = match count {
        Count::None => some.map(Text::not),
        Count::AtMostOne => all(pairs, "∧"),
        Count::One => all(some.into_iter().chain(pairs), "∧"),
    };
    Ok(counted.unwrap_or(Text::new("⊤", Form::Comparison)))
}

struct Translator<'a> {
    variables: Variables<'a>,
    bound: Vec<&'a str>,
}

impl<'a> Translator<'a> {
    /// `has_step` says that its value matters only where the path goes on.
    fn formula(&mut self, formula: &Ltl<'a>, has_step: bool) -> Result<Text, Refusal> {
        let stepping =
            |text: Text| if has_step { text } else { Text::deadlock().not().join("∧", text) };
        let after = Time::After(self.variables, &self.bound);
        Ok(match formula {
            Ltl::Truth(value) => Text::new(if *value { "⊤" } else { "⊥" }, Form::Comparison),
            Ltl::Predicate(written) => predicate(written, Time::Now)?,
            Ltl::Unbraced(written) => predicate(written, Time::Ours)?,
            Ltl::BeforeAfter(written) => stepping(predicate(written, after)?),
            Ltl::Change(sign, written) => {
                let (new, old) = (expression(written, after)?, expression(written, Time::Now)?);
                let change = Text::new(format!("{new} {sign} {old}"), Form::Comparison);
                // `ext` changes nothing, so the other comparisons are false of it anyway.
                if *sign == "=" { stepping(change) } else { change }
            }
            Ltl::Occurs(event) => occurs(event)?,
            Ltl::Enabled(event) => enabled(event)?,
            Ltl::Deadlock => Text::deadlock(),
            Ltl::Count(count, events) => counted(*count, events)?,
            Ltl::Prefix(prefix, operand) => {
                let operand = self.formula(operand, has_step && *prefix == Prefix::Not)?;
                match prefix {
                    Prefix::Not => operand.not(),
                    Prefix::Globally => operand.or_over().under("□"),
                    Prefix::Finally => operand.and_not_over().under("◇"),
                    Prefix::Next => stepping(Text { is_settled: true, ..operand.under("next ") }),
                    Prefix::Historically => operand.under("historically "),
                    Prefix::Once => operand.under("once "),
                    Prefix::Yesterday => Text { is_settled: false, ..operand.under("previously ") },
                }
            }
            Ltl::Infix(infix, left, right) => self.infix(*infix, left, right, has_step)?,
            Ltl::Quantified { is_universal, name, range, body } => {
                self.bound.push(name);
                let body = self.formula(body, has_step)?;
                self.bound.pop();
                let (binder, sign) = if *is_universal { ("∀", "⇒") } else { ("∃", "∧") };
                let body = predicate(range, Time::Now)?.join(sign, body);
                Text {
                    text: format!("{binder}{}·{}", spell_name(name), body.text),
                    form: Form::Loose,
                    ..body
                }
            }
            Ltl::Fair { is_strong, event: Some(event) } => {
                let recurs = |text: Text| text.under("◇").under("□");
                match is_strong {
                    true => recurs(enabled(event)?).join("⇒", recurs(occurs(event)?)),
                    false => recurs(enabled(event)?.not().join("∨", occurs(event)?)),
                }
            }
            Ltl::Fair { .. } => {
                return Err("`WEF` and `SEF` cannot be one of two alternatives".into());
            }
            Ltl::Assuming(..) => {
                return Err("fairness can be assumed only of the whole formula".into());
            }
            Ltl::Unsupported(why) => return Err(why.clone()),
        })
    }

    fn infix(
        &mut self,
        infix: Infix,
        left: &Ltl<'a>,
        right: &Ltl<'a>,
        has_step: bool,
    ) -> Result<Text, Refusal> {
        use Infix::*;
        let has_step = has_step && matches!(infix, Equivalent | Implies | And | Or);
        let is_guarded = matches!(infix, Implies | And) && needs_step(left);
        let (left, right) =
            (self.formula(left, has_step)?, self.formula(right, has_step || is_guarded)?);
        Ok(match infix {
            Equivalent => left.join("⇔", right),
            Implies => left.join("⇒", right),
            And => left.join("∧", right),
            Or => left.join("∨", right),
            Until => left.until(right),
            WeakUntil => left.or_over().join("unless", right.and_not_over()),
            Release => left.not().until(right.not()).not(),
            Since => left.join("since", right),
            Trigger => left.not().join("since", right.not()).not(),
        })
    }
}
