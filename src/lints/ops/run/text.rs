//! The text that a finding flags, in a form that outlasts reformatting.

use itertools::Itertools as _;

/// How many characters of a [`key`] count. An edit far into a long item leaves its finding known.
const SIGNIFICANT: usize = 120;

/// rustfmt adds and removes the others, as lines are joined and split.
fn counts(c: char) -> bool {
    !c.is_whitespace() && !matches!(c, ',' | ';' | '|' | '{' | '}')
}

/// The start of `text`, on one line.
pub fn excerpt(text: &str) -> String {
    let end = text
        .char_indices()
        .filter(|(_, c)| counts(*c))
        .nth(SIGNIFICANT);
    text[..end.map_or(text.len(), |(at, _)| at)]
        .split_whitespace()
        .join(" ")
}

/// Equal for two texts that differ only in their layout.
pub fn key(text: &str) -> String {
    text.chars().filter(|c| counts(*c)).collect()
}

/// Stands in for the text of a finding that flags none: the names that its message quotes.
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

pub fn is_from_message(text: &str) -> bool {
    text.starts_with('`')
}
