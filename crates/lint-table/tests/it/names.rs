//! Names and places.

use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::source::SourceText;

#[test]
fn a_name_has_one_spelling() {
    assert_eq!(
        "clippy::dbg-macro".parse(),
        Ok(LintId::new(Tool::Clippy, "dbg_macro"))
    );
    assert_eq!(
        "rust::dead-code".parse::<LintId>().unwrap().to_string(),
        "dead_code"
    );
    assert!("dead code".parse::<LintId>().is_err());
}

#[test]
fn a_column_counts_characters_and_no_byte_order_mark() {
    let source = SourceText::file("Cargo.toml", "\u{feff}é = 1\nb");
    assert_eq!(
        [6, 10].map(|offset| source.position(offset)),
        [(1, 3), (2, 1)]
    );
}
