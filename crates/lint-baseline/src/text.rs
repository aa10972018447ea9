//! Normalizes the source text of a finding, so that reformatting does not change its identity.

use itertools::Itertools as _;

/// The maximum length of an excerpt's [`key`], so that an edit far into a long item is ignored.
const SIGNIFICANT: usize = 120;

const MIN_EDITED_LENGTH: usize = 32;
const MIN_LIKENESS: f64 = 0.7;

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

/// How alike two [keys](key) are, from 0 to 1, if one may be an edit of the other.
///
/// Short texts of one lint are all alike, such as `a.unwrap()` and `b.unwrap()`.
pub(crate) fn likeness(old: &str, new: &str) -> Option<f64> {
    if let Some(((old_name, old_type), (new_name, new_type))) = parameter(old).zip(parameter(new)) {
        return (old_name == new_name || old_type == new_type).then_some(1.0);
    }
    let is_long = old.len().min(new.len()) >= MIN_EDITED_LENGTH;
    let likeness = is_long.then(|| strsim::normalized_levenshtein(old, new));
    likeness.filter(|likeness| *likeness >= MIN_LIKENESS)
}

/// The name and the type in a key such as `path:PathBuf`.
fn parameter(key: &str) -> Option<(&str, &str)> {
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    key.split_once(':')
        .filter(|(name, rest)| is_name(name) && !rest.starts_with(':'))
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
