//! Edits that keep a file's form.

use cargo_lint_table::edit::{Editor, Fields};
use cargo_lint_table::layer::{Address, Root};
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::problem::Fix;

use crate::support::{check, id, layer};

pub const RUST: &[&str] = &["lints", "rust"];

pub fn edited(text: &str, edit: impl FnOnce(&mut Editor)) -> String {
    let mut editor = Editor::parse(text).unwrap();
    edit(&mut editor);
    editor.text()
}

#[test]
#[rustfmt::skip]
fn set_follows_the_style_of_the_file() {
    let address = Address { root: Root::Lints, scope: None, tool: Tool::Rust };
    let deny = |(priority, text)| edited(text, |editor| editor.set(&address, "a_b", &Fields { level: Some(Level::Deny), priority, reason: None }));
    check(deny, &[
        ((None, ""), "[lints.rust]\na_b = \"deny\"\n"),
        ((None, "[lints.rust]\na-b  =  'warn' # why\n"), "[lints.rust]\na-b  =  \"deny\" # why\n"),
        ((None, "\u{feff}[lints.rust]\r\nx = 'warn'"), "\u{feff}[lints.rust]\r\nx = 'warn'\r\na_b = \"deny\""),
        ((None, "lints = { rust = { x = 'warn' } }\n"), "lints = { rust = { x = 'warn', a_b = \"deny\" } }\n"),
        ((None, "[lints.rust]\n[package.metadata.zlints.rust]\n"), "[lints.rust]\n[package.metadata.zlints.rust]\na_b = \"deny\"\n"),
        ((Some(1), "[lints.rust]\na_b = 'warn' # why\n"), "[lints.rust]\na_b = { level = \"deny\", priority = 1 } # why\n"),
        ((Some(1), "[lints.rust]\na_b = { reason = 'x' }\n"), "[lints.rust]\na_b = { reason = 'x', level = \"deny\", priority = 1 }\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_new_table_goes_where_a_person_would_put_it() {
    let set = |(root, text)| {
        let address = Address { root, scope: None, tool: Tool::Rust };
        let text = edited(text, |editor| editor.set(&address, "a", &Fields { level: Some(Level::Deny), ..Fields::default() }));
        text.replace(&format!("\n[{}]\na = \"deny\"\n", address.dotted()), "NEW\n")
    };
    check(set, &[
        ((Root::Lints, "[package]\n[dependencies]\n[features]\n[dependencies.x]\n[profile.dev]\n"), "[package]\n[dependencies]\n[features]\n[dependencies.x]\nNEW\n[profile.dev]\n"),
        ((Root::Lints, "[package]\n[lints.clippy]\n[dependencies]\n"), "[package]\n[lints.clippy]\nNEW\n[dependencies]\n"),
        ((Root::WorkspaceLints, "[workspace]\n[package]\n"), "[workspace]\nNEW\n[package]\n"),
        ((Root::Lints, "[dependencies]\n# x = 1\n\n# Fast.\n[profile.dev]\n"), "[dependencies]\n# x = 1\nNEW\n\n# Fast.\n[profile.dev]\n"),
        ((Root::Lints, "[dependencies]\n# Fast.\n[profile.dev]\n"), "[dependencies]\nNEW\n# Fast.\n[profile.dev]\n"),
        ((Root::Lints, "### BEGIN X\n[dependencies]\n\n### END X\n"), "### BEGIN X\n[dependencies]\n\n### END X\nNEW\n"),
        ((Root::Lints, "### BEGIN X\n[dependencies]\n\n### END X\n[patch.a]\n"), "### BEGIN X\n[dependencies]\n\n### END X\nNEW\n[patch.a]\n"),
        ((Root::WorkspaceLints, "[workspace]\n# BEGIN X\n[workspace.dependencies]\n[patch.a]\n# END X\n"), "[workspace]\n# BEGIN X\n[workspace.dependencies]\n[patch.a]\n# END X\nNEW\n"),
        ((Root::Lints, "# @generated-begin\n[dependencies]\n\n# @generated-end\n[patch.a]\n"), "# @generated-begin\n[dependencies]\n\n# @generated-end\nNEW\n[patch.a]\n"),
        ((Root::Lints, "[lints.clippy]\n### BEGIN X\n\n[dependencies]\n### END X\n"), "[lints.clippy]\nNEW\n### BEGIN X\n\n[dependencies]\n### END X\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn take_removes_the_tables_that_it_empties() {
    check(|(path, text)| edited(text, |editor| drop(editor.take(path, "a"))), &[
        ((RUST, "[lints.rust]\r\n# Hygiene.\r\na = 1\r\n"), ""),
        ((RUST, "[lints.rust]\nb = 1\n"), "[lints.rust]\nb = 1\n"),
        ((RUST, "# Ours.\n[lints.rust]\na = 1\n"), "# Ours.\n[lints.rust]\n"),
        ((RUST, "[lints]\nworkspace = true\n# Ours.\n[lints.rust]\na = 1\n"), "# Ours.\n[lints]\nworkspace = true\n"),
        ((&["workspace", "lints", "rust"], "[workspace.lints.rust]\na = 1\n"), "[workspace.lints]\n"),
        ((&["lints", "profile", "ci", "rust"], "[lints.profile.ci.rust]\na = 1\n"), "[lints.profile.ci]\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_rename_keeps_the_position_and_the_comments() {
    let entry = layer("rust.a = 'warn'").entries().next().unwrap().clone();
    let text = "[lints.rust]\n# About `a`.\na = 'warn' # why\nb = 'deny'\n";
    check(|new| edited(text, |editor| editor.apply(&Fix::Rename(entry.clone(), id(new)))), &[
        ("z", "[lints.rust]\n# About `a`.\nz = 'warn' # why\nb = 'deny'\n"),
        ("clippy::z", "[lints.rust]\nb = 'deny'\n\n[lints.clippy]\n# About `a`.\nz = 'warn' # why\n"),
        ("b", text),
    ]);
}
