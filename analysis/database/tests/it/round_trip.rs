//! What is written of a property reads back as the same, in a model whose names are temporal words.

use eventb_database::{citation_text, claim_text, group_text, helpful_text, term_text};
use eventb_logic::{
    Binder, Binding, Citation, Claim, Clauses, EventGroup, EventUse, Fairness, FamilyOrder,
    Helpful, Modal, Op, Property, Strength, Temporal, Term, Type, Var,
};
use eventb_syntax::{Notation, Style};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{database, models, problems};

const NUMBERS: [&str; 6] = ["x", "once", "deadlock", "since", "fair", "until"];
const FUNCTIONS: [&str; 4] = ["next", "enabled", "always", "div"];
const EVENTS: [&str; 7] = ["e", "go-on", "a−b", "the end", "next", "via", "1st"];
const LABELS: [&str; 5] = ["p", "fair", "a.b", "END", "x-1"];

fn model(property: &str) -> String {
    let events = EVENTS.map(|name| format!("event `{name}` any a b where @g a ∈ ℤ ∧ b ∈ ℤ end\n"));
    let lemmas = LABELS.map(|label| format!("@`{label}` □⊤\n")).concat();
    let (numbers, functions) = (NUMBERS.join(" "), FUNCTIONS.join(" "));
    let (integers, maps) = (NUMBERS.join(", "), FUNCTIONS.join(", "));
    format!(
        "machine M-0 properties {lemmas} end
        machine M refines M-0 variables {numbers} {functions}
        invariants @i {{{integers}}} ⊆ ℤ ∧ {{{maps}}} ⊆ ℤ → ℤ
        events {} properties {lemmas} @written {property}\nend",
        events.concat()
    )
}

fn number(name: &str) -> Var {
    Var::new(name, Type::Int)
}

/// Of the state. The parameter `k` is in scope.
fn expression() -> BoxedStrategy<Term> {
    let names = select([&NUMBERS[..], &["k"]].concat()).prop_map(|name| number(name).term());
    let leaf = prop_oneof![3 => names, 1 => (0..3).prop_map(Term::int)];
    let tree = leaf.prop_recursive(2, 4, 2, |inner| {
        let function = |name| Var::new(name, Type::set(Type::pair(Type::Int, Type::Int))).term();
        prop_oneof![
            (select(&FUNCTIONS[..]), inner.clone()).prop_map(move |(name, a)| Term::binary(
                Op::Apply,
                function(name),
                a
            )),
            (select(&[Op::Sub, Op::Div][..]), inner.clone(), inner.clone())
                .prop_map(|(op, a, b)| Term::binary(op, a, b)),
            inner.prop_map(|a| Term::unary(Op::Neg, a)),
        ]
    });
    tree.boxed()
}

fn event_use() -> impl Strategy<Value = EventUse> {
    let arguments = prop::collection::vec(prop::option::of(expression()), 0..3);
    (select(&EVENTS[..]), arguments).prop_map(|(name, all)| EventUse::new(name.into(), all))
}

fn formula(in_clause: bool) -> BoxedStrategy<Term> {
    use Modal::*;
    let leaf = prop_oneof![
        3 => (expression(), expression()).prop_map(|(a, b)| Term::binary(Op::Lt, a, b)),
        1 => select(&NUMBERS[..]).prop_map(|x| Term::binary(Op::Eq, number(x).primed().term(), Term::int(0))),
        1 => event_use().prop_map(|used| used.occurs()),
        1 => event_use().prop_map(|used| used.enabled()),
        1 => Just(Term::modal(Deadlock, [])),
    ];
    let tree = leaf.prop_recursive(4, 12, 2, move |inner| {
        let prefixes = [Always, Eventually, Next, Previously, Once, Historically].map(Op::Modal);
        let infixes = [Until, Unless, Since].map(Op::Modal);
        let connectives = [Op::And, Op::Or, Op::Implies, Op::Equiv];
        prop_oneof![
            3 => (select([&prefixes[..], &[Op::Not; 2]].concat()), inner.clone())
                .prop_map(|(op, a)| Term::unary(op, a)),
            3 => (select([&infixes[..], &connectives].concat()), inner.clone(), inner.clone())
                .prop_map(|(op, a, b)| Term::binary(op, a, b)),
            1 => inner.clone().prop_map(|a| {
                let q = number("q");
                let predicate = Term::binary(Op::Or, a, Term::binary(Op::Lt, q.term(), Term::int(0)));
                Term::bind(Binding { binder: Binder::Exists, vars: vec![q], predicate, expression: None })
            }),
            1 => (inner, any::<bool>()).prop_map(move |(a, is_timer)| match (in_clause, is_timer) {
                (false, _) => a,
                (_, true) => Term::binary(Op::Lt, Term::modal(StepsTo, [a]), Term::int(1)),
                _ => Term::binary(Op::Eq, Term::unary(Op::Bool, a), Term::op(Op::True, [])),
            }),
        ]
    });
    tree.boxed()
}

/// With or without a family, whose one name is what a `∗` for the first parameter is called.
fn group() -> impl Strategy<Value = EventGroup> {
    (prop::collection::vec(event_use(), 1..3), any::<bool>()).prop_map(
        |(mut members, is_family)| {
            let family = Vec::from_iter(is_family.then(|| number("a")));
            for (member, name) in members.iter_mut().zip(family.iter().cycle()) {
                member.arguments.splice(..member.arguments.len().min(1), [Some(name.term())]);
            }
            EventGroup { family, members }
        },
    )
}

fn variant() -> impl Strategy<Value = Term> {
    let timer = || formula(true).prop_map(|a| Term::modal(Modal::StepsTo, [a]));
    let family = timer().prop_map(|measure| {
        let pair = Term::unary(Op::Listed, Term::binary(Op::Maplet, Term::int(0), measure));
        Term::modal(Modal::Family(FamilyOrder::Multiset), [pair])
    });
    prop_oneof![expression(), timer(), family]
}

prop_compose! {
    fn property()(
        claim in formula(false),
        fair in prop::collection::vec((group(), select(&[Strength::Weak, Strength::Strong][..])), 0..3),
        variant in prop::collection::vec(variant(), 1..3),
        invariant in formula(true),
        using in prop::collection::vec((any::<bool>(), select(&LABELS[..])), 1..4),
        helpful in (group(), prop::option::of(formula(true))),
    ) -> Property {
        let cite = |(above, label): (bool, &str)| Citation { machine: above.then(|| "M-0".into()), label: label.into() };
        let claim = if claim.is_modal() { claim } else { Term::modal(Modal::Always, [claim]) };
        Property {
            label: "written".into(),
            parameters: vec![number("k")],
            constraint: Term::binary(Op::Lt, number("k").term(), Term::int(9)),
            claim: Claim::Temporal(Temporal::of(&claim)),
has_fair_star: false,
            fair: fair.into_iter().map(|(group, strength)| Fairness { strength, group }).collect(),
            clauses: Clauses {
                variant,
                invariants: vec![invariant],
                using: using.into_iter().map(cite).collect(),
                helpful: vec![Helpful { group: helpful.0, when: helpful.1 }],
                ..Clauses::default()
            },
        }
    }
}

fn text(property: &Property) -> String {
    let Clauses { variant, invariants, using, helpful, .. } = &property.clauses;
    let mut lines = vec![claim_text(property, &property.claim)];
    lines.push(format!("using {}", using.iter().map(citation_text).collect::<Vec<_>>().join(" ")));
    lines.extend(property.fair.iter().map(|fair| {
        format!("{} {}", fair.strength.keyword(), group_text(&fair.group, &term_text))
    }));
    lines.extend(invariants.iter().map(|term| format!("invariant {}", term_text(term))));
    lines.push(format!("variant {}", variant.iter().map(term_text).collect::<Vec<_>>().join(", ")));
    lines.extend(helpful.iter().map(|own| helpful_text(own, &term_text)));
    lines.join("\n")
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_written_property_reads_back_the_same(property in property(), is_ascii: bool) {
        let empty = eventb_syntax::parse("");
        let mut style = Style::of(&empty);
        style.notation = if is_ascii { Notation::Ascii } else { Notation::Unicode };
        let written = style.formula(&text(&property));
        let db = database(&model(&written));
        let errors: Vec<_> = db.paths().flat_map(|path| db.parse(path).unwrap().errors()).collect();
        prop_assert!(errors.is_empty(), "{errors:?}\n{written}");
        let read = models(&db)[1].properties.last().unwrap().checked.property.clone();
        prop_assert_eq!(read.as_deref(), Some(&property), "{}\n{}", written, problems(&db));
    }
}
