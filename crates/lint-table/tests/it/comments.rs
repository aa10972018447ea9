//! Which comments go with a key, and which stay.

use cargo_lint_table::comments::Comments;
use cargo_lint_table::edit::Editor;

use crate::edit::{RUST, edited};
use crate::support::check;

const HEADER: &str = "[lints.rust]\n";

fn edited_keys(keys: &str, edit: impl FnOnce(&mut Editor)) -> String {
    edited(&format!("{HEADER}{keys}"), edit).replacen(HEADER, "", 1)
}

#[test]
#[rustfmt::skip]
fn a_heading_covers_its_block_unless_it_names_a_key() {
    let of_b = |keys| {
        let comments = Editor::parse(&format!("{HEADER}{keys}")).unwrap().comments(RUST, "b");
        [comments.heading, comments.trailing].concat().concat()
    };
    check(of_b, &[
        ("# Group.\na = 1\nb = 1 # Why.\n", " Group. Why."),
        ("# About `a`.\na = 1\nb = 1\n", ""),
        ("# Group.\na = 1\n\nb = 1\n", ""),
        ("# Paragraph.\n\n# Own.\nb = 1\n", " Own."),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_removed_key_takes_only_its_own_comments() {
    check(|keys| edited_keys(keys, |editor| drop(editor.take(RUST, "a"))), &[
        ("# Group.\na = 1 # Why.\nb = 1\n", "# Group.\nb = 1\n"),
        ("# About `a`.\na = 1\nb = 1\n", "b = 1\n"),
        ("# One.\na = 1\n\n# Two.\nb = 1\n", "# Two.\nb = 1\n"),
        ("# Paragraph.\n\na = 1\nb = 1\n", "# Paragraph.\n\nb = 1\n"),
        ("b = 1\n\n# Paragraph.\n\na = 1\n", "b = 1\n\n# Paragraph.\n"),
        ("# One.\nb = 1\n\na = 1\nc = 1\n", "# One.\nb = 1\n\nc = 1\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_added_heading_covers_no_other_key() {
    let comments = Comments { heading: vec![" New.".to_owned()], ..Comments::default() };
    check(|keys| edited_keys(keys, |editor| editor.annotate(RUST, "b", &comments)), &[
        ("a = 1\nb = 1\nc = 1\n", "a = 1\n\n# New.\nb = 1\n\nc = 1\n"),
        ("# Old.\nb = 1\nc = 1\n", "# Old.\n# New.\nb = 1\n\n# Old.\nc = 1\n"),
        ("# New.\na = 1\nb = 1\n", "# New.\na = 1\nb = 1\n"),
        ("# New.\na = 1\n\nb = 1\n", "# New.\na = 1\nb = 1\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_added_key_is_under_no_old_heading() {
    let pair = || (toml_edit::Key::new("b"), toml_edit::value(1));
    check(|keys| edited_keys(keys, |editor| editor.put(RUST, pair())), &[
        ("a = 1\n", "a = 1\nb = 1\n"),
        ("# Old.\na = 1\n", "# Old.\na = 1\n\nb = 1\n"),
    ]);
}
