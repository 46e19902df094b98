use eventb_logic::Enumeration;

use crate::predicates;

#[test]
fn only_a_full_list_enumerates_a_carrier_set() {
    let cases = [
        ("partition(S, {a}, {b})", Some((true, 2, true))),
        ("partition(S, {a, b})", Some((true, 2, false))),
        ("S = {a, b}", Some((true, 2, false))),
        ("{a} = S", Some((true, 1, false))),
        ("partition(S, {a}, S ∖ {a})", Some((false, 1, true))),
        ("S ∖ {b} = {a}", Some((false, 1, false))),
        ("partition(S, S)", None),
        ("{a} ⊆ S", None),
    ];
    for (text, expected) in cases {
        let (terms, _) = predicates(text);
        let found = Enumeration::of(&terms[0])
            .map(|own| (own.carrier().is_some(), own.members().count(), own.are_distinct()));
        assert_eq!(found, expected, "{text}");
    }
}
