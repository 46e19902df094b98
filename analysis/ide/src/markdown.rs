//! Users' text within Markdown.

/// Text that shows as it is written, whatever it holds.
pub fn escape_markdown(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        let numbers_item = matches!(c, '.' | ')') && escaped.parse::<u32>().is_ok();
        if numbers_item || "\\`*_[]<>#|~&!$+-=".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// A block that nothing within can close.
pub fn code_block(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}eventb\n{code}\n{fence}")
}
