//! Finds the files that a source file uses as modules or includes.
//!
//! This searches the text without parsing it, so it also matches in macros, comments and strings.

use std::sync::LazyLock;

use regex::Regex;

/// The `.rs` paths in `#[path = ".."]`, `include!` and `include_str!`.
pub fn paths(text: &str) -> impl Iterator<Item = &str> {
    static PATH: LazyLock<Regex> = LazyLock::new(|| {
        regex(r#"(?:path\s*=|include(?:_str)?!\s*[(\[{][^;]{0,80}?)\s*r?#*"([^"\n]*\.rs)""#)
    });
    PATH.captures_iter(text)
        .map(|found| found.extract::<1>().1[0])
}

/// The names in `mod name;` declarations.
pub fn names(text: &str) -> impl Iterator<Item = &str> {
    static NAME: LazyLock<Regex> = LazyLock::new(|| regex(r"mod\s+(?:r#)?([0-9A-Z_a-z]+)\s*;"));
    NAME.captures_iter(text)
        .map(|found| found.extract::<1>().1[0])
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}
