//! A translated formula holds of a trace exactly when ProB's holds of the path.
//!
//! Both are read here by their definitions: ProB's on a path that may end, and ours on its
//! extension. A lasso is unrolled until what looks back has become periodic.

use eventb_syntax::items::{ClauseKind, Formula, FormulaKind, Op, Strength};
use eventb_syntax::{parse, prob};
use proptest::prelude::*;
use proptest::sample::select;

/// The value of `x`, the events that are enabled, and the one that is taken.
#[derive(Clone, Debug)]
struct Position {
    x: i64,
    enabled: Vec<&'static str>,
    taken: Option<&'static str>,
}

/// After the last position comes the one at `back`, if any.
#[derive(Clone, Debug)]
struct Path {
    positions: Vec<Position>,
    back: Option<usize>,
}

impl Path {
    /// More than a formula has nested past operators.
    const ROUNDS: usize = 8;

    fn unrolled(mut self) -> Path {
        let Some(back) = self.back else { return self };
        let round = self.positions[back..].to_vec();
        (0..Self::ROUNDS).for_each(|_| self.positions.extend_from_slice(&round));
        Path { back: Some(self.positions.len() - round.len()), ..self }
    }

    fn extended(&self) -> Path {
        Path { back: self.back.or(Some(self.positions.len() - 1)), ..self.clone() }
    }

    fn after(&self, at: usize) -> Option<usize> {
        if at + 1 < self.positions.len() { Some(at + 1) } else { self.back }
    }

    /// The positions from `at` on, until all that are to come have come.
    fn onwards(&self, at: usize) -> Vec<usize> {
        std::iter::successors(Some(at), |&at| self.after(at)).take(self.positions.len()).collect()
    }

    fn each(&self, holds: impl Fn(usize) -> bool) -> Vec<bool> {
        (0..self.positions.len()).map(holds).collect()
    }

    fn is_fair(&self, event: &str, is_strong: bool) -> bool {
        let round = &self.positions[self.back.unwrap_or(self.positions.len())..];
        let enabled = round.iter().filter(|own| own.enabled.contains(&event)).count();
        let is_due = enabled > 0 && (is_strong || enabled == round.len());
        !is_due || round.iter().any(|own| own.taken == Some(event))
    }
}

/// Whether `goal` holds at one of `order`, and `hold` at all before that.
fn reaches(order: &[usize], hold: &[bool], goal: &[bool]) -> bool {
    order.iter().find(|&&at| goal[at] || !hold[at]).is_some_and(|&at| goal[at])
}

/// Whether `hold` holds along `order` up to and with the first position of `release`.
fn lasts(order: &[usize], release: &[bool], hold: &[bool]) -> bool {
    order.iter().find(|&&at| release[at] || !hold[at]).is_none_or(|&at| hold[at])
}

fn backwards(at: usize) -> Vec<usize> {
    (0..=at).rev().collect()
}

#[derive(Clone, Debug)]
enum Ltl {
    Atom(&'static str),
    Prefix(&'static str, Box<Ltl>),
    Infix(&'static str, Box<Ltl>, Box<Ltl>),
}

const ATOMS: [&str; 16] = [
    "{x = 0}",
    "{x > 0}",
    "[a]",
    "[b]",
    "e(a)",
    "deadlock",
    "true",
    "BA({x >= x$0})",
    "BA({x = 1})",
    "unchanged({x})",
    "changed({x})",
    "increasing({x})",
    "decreasing({x})",
    "deadlock(a)",
    "deterministic(a, b)",
    "controller(a, b)",
];

impl Ltl {
    fn text(&self) -> String {
        match self {
            Ltl::Atom(atom) => (*atom).into(),
            Ltl::Prefix(word, a) => format!("{word} {}", a.text()),
            Ltl::Infix(word, a, b) => format!("({} {word} {})", a.text(), b.text()),
        }
    }

    fn truths(&self, path: &Path) -> Vec<bool> {
        match self {
            Ltl::Atom(atom) => path.each(|at| {
                let Position { x, enabled, taken } = &path.positions[at];
                let step = |holds: fn(i64, i64) -> bool| {
                    path.after(at).is_some_and(|next| holds(*x, path.positions[next].x))
                };
                match *atom {
                    "{x = 0}" => *x == 0,
                    "{x > 0}" => *x > 0,
                    "[a]" | "[b]" => *taken == Some(&atom[1..2]),
                    "e(a)" => enabled.contains(&"a"),
                    "deadlock" => enabled.is_empty(),
                    "true" => true,
                    "BA({x >= x$0})" => step(|old, new| new >= old),
                    "BA({x = 1})" => step(|_, new| new == 1),
                    "unchanged({x})" => step(|old, new| new == old),
                    "changed({x})" => step(|old, new| new != old),
                    "increasing({x})" => step(|old, new| new > old),
                    "decreasing({x})" => step(|old, new| new < old),
                    "deadlock(a)" => !enabled.contains(&"a"),
                    "deterministic(a, b)" => enabled.len() <= 1,
                    _ => enabled.len() == 1,
                }
            }),
            Ltl::Prefix(word, a) => {
                let a = a.truths(path);
                path.each(|at| match *word {
                    "not" => !a[at],
                    "G" => path.onwards(at).iter().all(|&at| a[at]),
                    "F" => path.onwards(at).iter().any(|&at| a[at]),
                    "X" => path.after(at).is_some_and(|at| a[at]),
                    "H" => !a[..=at].contains(&false),
                    "O" => a[..=at].contains(&true),
                    _ => at > 0 && a[at - 1],
                })
            }
            Ltl::Infix(word, a, b) => {
                let (a, b) = (a.truths(path), b.truths(path));
                path.each(|at| match *word {
                    "&" => a[at] && b[at],
                    "or" => a[at] || b[at],
                    "=>" => !a[at] || b[at],
                    "<=>" => a[at] == b[at],
                    "U" => reaches(&path.onwards(at), &a, &b),
                    "W" => {
                        reaches(&path.onwards(at), &a, &b)
                            || path.onwards(at).iter().all(|&at| a[at])
                    }
                    "R" => lasts(&path.onwards(at), &a, &b),
                    "S" => reaches(&backwards(at), &a, &b),
                    _ => lasts(&backwards(at), &a, &b),
                })
            }
        }
    }
}

fn value(expression: &Formula, trace: &Path, at: usize) -> i64 {
    match &expression.kind {
        FormulaKind::Name(name) if name == "x" => trace.positions[at].x,
        FormulaKind::Name(name) if name == "x'" => trace.positions[trace.after(at).unwrap()].x,
        FormulaKind::Int(digits) => digits.parse().unwrap(),
        other => panic!("{other:?}"),
    }
}

/// One of our formulas, on a trace that never ends.
fn truths(formula: &Formula, trace: &Path) -> Vec<bool> {
    let FormulaKind::Op(op, operands) = &formula.kind else { panic!("{formula:?}") };
    let parts: Vec<_> =
        operands.iter().filter(|own| own.is_predicate()).map(|own| truths(own, trace)).collect();
    let event = || match &operands[0].kind {
        FormulaKind::Event(used) => used.event.text.as_str(),
        other => panic!("{other:?}"),
    };
    trace.each(|at| {
        let (here, side) =
            (&trace.positions[at], |index: usize| value(&operands[index], trace, at));
        let always = || trace.onwards(at).iter().all(|&at| parts[0][at]);
        match op {
            Op::Top => true,
            Op::Eq => side(0) == side(1),
            Op::Ne => side(0) != side(1),
            Op::Lt => side(0) < side(1),
            Op::Gt => side(0) > side(1),
            Op::Ge => side(0) >= side(1),
            Op::Occurs => here.taken == Some(event()),
            Op::Enabled => here.enabled.contains(&event()),
            Op::Deadlock => here.enabled.is_empty(),
            Op::Not => !parts[0][at],
            Op::And => parts.iter().all(|part| part[at]),
            Op::Or => parts.iter().any(|part| part[at]),
            Op::Implies => !parts[0][at] || parts[1][at],
            Op::Equiv => parts[0][at] == parts[1][at],
            Op::Always => always(),
            Op::Eventually => trace.onwards(at).iter().any(|&at| parts[0][at]),
            Op::Next => parts[0][trace.after(at).unwrap()],
            Op::Until => reaches(&trace.onwards(at), &parts[0], &parts[1]),
            Op::Unless => reaches(&trace.onwards(at), &parts[0], &parts[1]) || always(),
            Op::Previously => at > 0 && parts[0][at - 1],
            Op::Once => parts[0][..=at].contains(&true),
            Op::Historically => !parts[0][..=at].contains(&false),
            Op::Since => reaches(&backwards(at), &parts[0], &parts[1]),
            other => panic!("{other:?}"),
        }
    })
}

fn formula() -> impl Strategy<Value = Ltl> {
    select(&ATOMS[..]).prop_map(Ltl::Atom).prop_recursive(4, 12, 2, |inner| {
        let prefixes = ["not", "G", "F", "X", "H", "O", "Y", "Y"];
        let infixes = ["&", "or", "=>", "<=>", "U", "W", "R", "S", "T"];
        prop_oneof![
            (select(prefixes.to_vec()), inner.clone())
                .prop_map(|(word, a)| Ltl::Prefix(word, a.into())),
            (select(infixes.to_vec()), inner.clone(), inner).prop_map(|(word, a, b)| Ltl::Infix(
                word,
                a.into(),
                b.into()
            )),
        ]
    })
}

fn path() -> impl Strategy<Value = Path> {
    let position =
        (0..3_i64, select(&["a", "b"][..]), any::<bool>()).prop_map(|(x, taken, both)| Position {
            x,
            enabled: if both { vec!["a", "b"] } else { vec![taken] },
            taken: Some(taken),
        });
    (prop::collection::vec(position, 1..4), 0..8_usize).prop_map(|(mut positions, back)| {
        let back = Some(back).filter(|back| *back < positions.len());
        if let Some(last) = positions.last_mut().filter(|_| back.is_none()) {
            (last.enabled, last.taken) = (Vec::new(), None);
        }
        Path { positions, back }
    })
}

/// ProB's fairness, and whether a path meets it.
type Assumption = (&'static str, fn(&Path) -> bool);

const ASSUMPTIONS: [Assumption; 6] = [
    ("", |_| true),
    ("", |_| true),
    ("WF(a) =>", |path| path.is_fair("a", false)),
    ("SEF =>", |path| path.is_fair("a", true) && path.is_fair("b", true)),
    ("WF(a) or WF(b) =>", |path| path.is_fair("a", false) || path.is_fair("b", false)),
    ("WF(b) & SF(a) or SF(b) =>", |path| {
        path.is_fair("b", false) && (path.is_fair("a", true) || path.is_fair("b", true))
    }),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 4 * ProptestConfig::default().cases, ..crate::seeded() })]

    #[test]
    fn a_translation_means_the_same(
        formula in formula(),
        (fairness, is_fair) in select(&ASSUMPTIONS[..]),
        paths in prop::collection::vec(path(), 6),
    ) {
        let code = format!("{fairness} {}", formula.text());
        let translation = prob::translate(&code, Some(&["x"])).unwrap();
        let text = format!("properties of M @p {} {} end", translation.claim, translation.fairness.join(" "));
        let parsed = parse(&text);
        prop_assert_eq!(parsed.errors(), [], "{}", text);
        let property = &parsed.components()[0].properties[0];
        for path in paths {
            let trace = path.extended().unrolled();
            let counts = property.clauses.iter().all(|clause| {
                let ClauseKind::Fair(strength, groups) = &clause.kind else { return true };
                let names = groups.iter().flat_map(|group| match &group.members[..] {
                    [] => vec!["a", "b"],
                    members => vec![members[0].event.text.as_str()],
                });
                names.into_iter().all(|name| trace.is_fair(name, *strength != Strength::Weak))
            });
            let theirs = !is_fair(&path) || formula.truths(&path.clone().unrolled())[0];
            let ours = !counts || truths(&property.formula, &trace)[0];
            prop_assert_eq!(theirs, ours, "{}\n{}\n{:?}", code, text, path);
        }
    }
}
