//! From layers to a merged table.

use cargo_lint_table::merge::MergedTable;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;

use crate::support::{check, id, join, settings, stack};

fn merged(layers: &str) -> MergedTable {
    stack(layers).resolve(Shape::default(), Compiler::ANY)
}

#[test]
#[rustfmt::skip]
fn a_later_entry_wins_and_inherits_the_fields_that_it_omits() {
    check(|layers| settings(&merged(layers)), &[
        ("rust.a = 'deny' | rust.b = 'warn'", "a=deny b=warn"),
        ("rust.a = 'deny' | clippy.a = 'warn'", "a=deny clippy::a=warn"),
        ("rust.a_b = 'deny' | rust.a-b = 'allow'", "a_b=allow"),
        ("rust.a = { level = 'forbid', priority = -1 } | rust.a = 'warn'", "a=warn@-1"),
        ("rust.a = { level = 'deny', priority = -1 } | rust.a.priority = 0", "a=deny@0"),
        ("rust.a.priority = 2", "a=none@2"),
    ]);
}

#[test]
#[rustfmt::skip]
fn of_two_spellings_priority_wins_and_then_strictness() {
    check(|layers| settings(&merged(layers)), &[
        ("rust = { a_b = 'deny', a-b = 'allow' }", "a_b=deny"),
        ("rust = { a_b = 'allow', a-b = 'deny' }", "a_b=deny"),
        ("rust = { a_b = 'deny', a-b = { level = 'allow', priority = 1 } }", "a_b=allow@1"),
        ("rust = { a_b = 'allow', a-b = { level = 'deny', priority = -1 } }", "a_b=allow"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_reason_lasts_until_the_level_changes() {
    check(|layers| join(&merged(layers).settings[&id("a")].reason, ""), &[
        ("rust.a = { level = 'deny', reason = 'x' } | rust.a = 'deny'", "x"),
        ("rust.a = { level = 'deny', reason = 'x' } | rust.a.priority = 1", "x"),
        ("rust.a = { level = 'deny', reason = 'x' } | rust.a.reason = 'y'", "y"),
        ("rust.a = { level = 'deny', reason = 'x' } | rust.a = 'warn'", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn check_cfg_accumulates() {
    check(|layers| merged(layers).check_cfg().join(" "), &[
        ("rust.unexpected_cfgs.check-cfg = ['cfg(a)'] | rust.unexpected_cfgs = 'deny'", "cfg(a)"),
        ("rust.unexpected_cfgs.check-cfg = ['cfg(b)'] | rust.unexpected-cfgs.check-cfg = ['cfg(a)', 'cfg(b)']", "cfg(b) cfg(a)"),
    ]);
}
