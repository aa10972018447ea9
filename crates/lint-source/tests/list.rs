//! Cutting flags out of a TOML array.

use cargo_lint_source::list::{List, toml_strings};
use toml::de::DeTable;

/// Removes the `-W` flags from the array `a`.
#[track_caller]
fn check(text: &str, expected: &str) {
    let document = DeTable::parse(text).unwrap();
    let array = document.get_ref().get("a").unwrap();
    let strings = toml_strings(array).unwrap();
    let is_lint = |index: usize| strings[index].starts_with("-W");
    let list = List::from_toml(text, array, is_lint).unwrap();
    assert_eq!(list.without(text, is_lint), expected);
}

#[test]
fn an_item_takes_its_comma() {
    check("a = ['-Wx', '-g', '-Wy']", "a = ['-g']");
    check(
        "a = [\r\n  '-g',\r\n  '-Wx',\r\n]\r\n",
        "a = [\r\n  '-g',\r\n]\r\n",
    );
}

#[test]
fn only_the_comments_of_removed_items_are_cut() {
    check(
        "a = [\n  # Lints.\n  '-Wx', # Why.\n  '-g', # Debug.\n]\n",
        "a = [\n  '-g', # Debug.\n]\n",
    );
    check(
        "a = [\n  '-g', '-Wx', # Both.\n]\n",
        "a = [\n  '-g', # Both.\n]\n",
    );
}

#[test]
fn no_blank_line_is_left_beside_a_bracket() {
    check(
        "a = [\n  '-Wx',\n\n  '-g',\n\n  '-Wy',\n]\n",
        "a = [\n  '-g',\n]\n",
    );
}
