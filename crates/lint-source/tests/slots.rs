//! Moving the keys that members share into the workspace's table.

use cargo_lint_source::slots::{
    Slots, contents, drop_outliers, leave_only_difference, put_in_workspace, shared_value,
};
use cargo_lint_table::edit::Editor;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::source::SourceText;
use itertools::Itertools as _;

/// Each of `members` is the body of a `[lints.rust]`. `expected` has the keys of the workspace's
/// table, and then those left in each member's.
#[track_caller]
fn check(members: &[&str], expected: &[&str]) {
    let texts = members
        .iter()
        .map(|body| format!("[lints.rust]\n{body}\n"))
        .collect_vec();
    let mut editors = texts
        .iter()
        .map(|text| Editor::parse(text).unwrap())
        .collect_vec();
    let mut workspace = Editor::parse("[workspace]\n").unwrap();
    let mut members = texts.iter().map(|text| slots(text)).enumerate().collect();
    drop_outliers(&mut members);
    for slot in members[0].1.keys() {
        let Some(value) = shared_value(slot, &members) else {
            continue;
        };
        let taken = members.iter().filter_map(|(member, own)| {
            leave_only_difference(&mut editors[*member], slot, &own[slot], value)
        });
        put_in_workspace(&mut workspace, slot, None, value, taken.collect());
    }
    let keys = |editor: &Editor| {
        editor
            .text()
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('['))
            .join("\n")
    };
    assert_eq!(
        [&workspace]
            .into_iter()
            .chain(&editors)
            .map(keys)
            .collect_vec(),
        expected
    );
}

fn slots(text: &str) -> Slots {
    let source = SourceText::file("Cargo.toml", text);
    contents(parse::text(&source, Holder::Package, &mut Vec::new()).as_ref())
}

#[test]
fn equal_values_move_however_they_are_spelled() {
    check(
        &["a_b = 'warn'", "a-b = { level = 'warn' } # Why."],
        &["a_b = 'warn' # Why.", "", ""],
    );
}

#[test]
fn a_key_stays_unless_all_have_it_and_two_agree() {
    check(
        &["a = 'warn'\nb = 'warn'", "a = 'deny'"],
        &["", "a = 'warn'\nb = 'warn'", "a = 'deny'"],
    );
}

#[test]
fn a_minority_overrides_the_level_and_keeps_its_priority() {
    let common = "a = { level = 'warn', priority = -1 }";
    check(
        &["a = 'deny'", common, common],
        &[common, r#"a = { level = "deny", priority = 0 }"#, "", ""],
    );
}

#[test]
fn a_value_that_cannot_be_overridden_stays() {
    let common = "unexpected_cfgs = { level = 'warn', check-cfg = ['cfg(a)'] }";
    let other = "unexpected_cfgs = 'warn'";
    check(&[common, common, other], &["", common, common, other]);
}

#[test]
fn an_unrelated_table_does_not_block_the_others() {
    check(
        &["b = 'deny'", "a = 'warn'", "a = 'warn'"],
        &["a = 'warn'", "b = 'deny'", "", ""],
    );
}
