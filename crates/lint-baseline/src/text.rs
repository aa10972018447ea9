//! Normalizes the source text of a finding, so that reformatting does not change its identity.

use itertools::Itertools as _;

/// The maximum length of an excerpt's [`key`], so that an edit far into a long item is ignored.
const SIGNIFICANT: usize = 120;

/// rustfmt adds and removes the others, as lines are joined and split.
fn is_significant(c: char) -> bool {
    !c.is_whitespace() && !matches!(c, ',' | ';' | '|' | '{' | '}')
}

/// The start of `text` on one line, as a baseline stores it.
pub fn excerpt(text: &str) -> String {
    let end = text
        .char_indices()
        .filter(|(_, c)| is_significant(*c))
        .nth(SIGNIFICANT);
    text[..end.map_or(text.len(), |(at, _)| at)]
        .split_whitespace()
        .join(" ")
}

/// The form in which texts are compared: without whitespace, `,`, `;`, `|` and braces.
pub fn key(text: &str) -> String {
    text.chars().filter(|c| is_significant(*c)).collect()
}

/// The text of a finding that has no source text: the names that its message quotes.
pub fn quoted_in(message: &str) -> String {
    excerpt(
        &message
            .split('`')
            .skip(1)
            .step_by(2)
            .map(|name| format!("`{name}`"))
            .join(" "),
    )
}

/// Whether `text` came from [`quoted_in`].
pub(crate) fn is_from_message(text: &str) -> bool {
    text.starts_with('`')
}
