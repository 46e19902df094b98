//! How an argument names a property or an obligation.

/// The argument as it is, and without what may be the name of `component` or the `@` of a label.
pub(super) fn readings<'a>(argument: &'a str, component: &str) -> impl Iterator<Item = &'a str> {
    let own = argument.strip_prefix(component).and_then(|rest| rest.strip_prefix([':', '.', '/']));
    [argument].into_iter().chain(own).chain(argument.strip_prefix('@'))
}

/// Rodin's labels may have white space around them, which need not be typed.
pub(super) fn means(argument: &str, component: &str, name: &str) -> bool {
    let is_name = |typed: &str| typed.split('/').map(str::trim).eq(name.split('/').map(str::trim));
    readings(argument, component).any(is_name)
}
