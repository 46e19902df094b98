//! Reads what a solver prints. Nothing in it is trusted to be well formed.

/// Replies to our commands nest far less than this.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// A symbol, number or string, without its quotes.
    Atom(String),
    List(Vec<Reply>),
}

impl Reply {
    /// The one expression that `text` holds.
    pub(crate) fn parse(text: &str) -> Option<Reply> {
        let (reply, rest) = expression(text, MAX_DEPTH)?;
        rest.trim().is_empty().then_some(reply)
    }

    pub(crate) fn as_atom(&self) -> Option<&str> {
        match self {
            Reply::Atom(text) => Some(text),
            Reply::List(_) => None,
        }
    }

    pub(crate) fn as_list(&self) -> Option<&[Reply]> {
        match self {
            Reply::Atom(_) => None,
            Reply::List(items) => Some(items),
        }
    }

    /// The `value` of `(key value)`.
    pub(crate) fn value(&self) -> Option<&Reply> {
        match self.as_list()? {
            [_, value] => Some(value),
            _ => None,
        }
    }
}

fn expression(text: &str, depth: usize) -> Option<(Reply, &str)> {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('(') {
        let mut items = Vec::new();
        loop {
            if let Some(after) = rest.trim_start().strip_prefix(')') {
                return Some((Reply::List(items), after));
            }
            let (item, after) = expression(rest, depth.checked_sub(1)?)?;
            items.push(item);
            rest = after;
        }
    }
    let (atom, rest) = match text.chars().next()? {
        ')' => return None,
        quote @ ('"' | '|') => text[1..].split_once(quote)?,
        _ => text.split_at(
            text.find(|c: char| c.is_whitespace() || "()".contains(c)).unwrap_or(text.len()),
        ),
    };
    Some((Reply::Atom(atom.to_owned()), rest))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn print(reply: &Reply) -> String {
        match reply {
            Reply::Atom(text) => format!("|{text}|"),
            Reply::List(items) => {
                format!("({})", items.iter().map(print).collect::<Vec<_>>().join("\n"))
            }
        }
    }

    fn replies() -> impl Strategy<Value = Reply> {
        let atom = "[^|]{0,6}".prop_map(Reply::Atom);
        atom.prop_recursive(4, 24, 4, |inner| {
            prop::collection::vec(inner, 0..4).prop_map(Reply::List)
        })
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_reply_is_read_whole_or_not_at_all(reply in replies(), cut: prop::sample::Index) {
            let text: Vec<char> = print(&reply).chars().collect();
            prop_assert_eq!(Reply::parse(&String::from_iter(&text)), Some(reply));
            prop_assert_eq!(Reply::parse(&String::from_iter(&text[..cut.index(text.len())])), None);
        }

        #[test]
        fn only_the_word_itself_reads_as_unsat(text in "(unsat|[()\"| \n\u{0}é𝔸;-]|.){0,12}") {
            let is_unsat = Reply::parse(&text) == Some(Reply::Atom("unsat".into()));
            prop_assert_eq!(is_unsat, ["unsat", "|unsat|", "\"unsat\""].contains(&text.trim()));
        }
    }

    #[test]
    fn deep_nesting_is_refused() {
        assert_eq!(Reply::parse(&("(".repeat(1_000_000) + &")".repeat(1_000_000))), None);
    }
}
