//! Plain tables: reading, comparing and writing them.

use cargo_lint_table::layer::Root;
use cargo_lint_table::lower::PlainTable;
use cargo_lint_table::plain::{Mismatch, Plain, stock_flags};
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;
use cargo_lint_table::weakening::weakenings;

use crate::catalog::catalog;
use crate::support::{check, join, layer, stack, text_at};

fn plain(keys: &str) -> Plain {
    Plain::read(&layer(keys)).0
}

pub fn entries(keys: &str) -> PlainTable {
    match plain(keys) {
        Plain::Table(table) => table,
        Plain::Inherited => panic!("`{keys}` inherits"),
    }
}

#[test]
#[rustfmt::skip]
fn syntax_that_needs_zlints_is_located() {
    check(|keys| join(Plain::read(&layer(keys)).1.iter().map(text_at), ""), &[
        ("rust.a = { level = 'warn', priority = 1 }", ""),
        ("rust.a = { level = 'warn', reason = 'x' }", "a"),
        ("rust.a.priority = 1", "a"),
        ("cargo.a = 'warn'", "cargo"),
        ("workspace = true\nrust.a = 'warn'", "rust"),
    ]);
}

#[test]
#[rustfmt::skip]
fn stock_cargo_sorts_by_priority_then_reverse_name_then_flag() {
    check(|keys| join(stock_flags(&entries(keys)), " "), &[
        ("rust = { a = { level = 'warn', priority = -1 }, b = 'warn', c = 'warn' }", "--warn=a --warn=c --warn=b"),
        ("rust.a = 'warn'\nclippy.a = 'deny'", "--deny=clippy::a --warn=a"),
    ]);
}

#[test]
#[rustfmt::skip]
fn levels_are_compared_and_not_text() {
    let mismatch = |(old, new)| match plain(old).mismatch(&plain(new), true, &catalog()) {
        Some(Mismatch::Levels(changes)) => join(changes.iter().map(|change| format!("{} {:?} {:?}", change.lint, change.from, change.to)), ", "),
        other => format!("{other:?}"),
    };
    check(mismatch, &[
        (("rust.idioms = 'deny'", "rust = { bare_dyn = 'deny', unused_mut = 'deny' }"), "None"),
        (("rust.dead_code = 'warn'", ""), "None"),
        (("rustdoc.all = 'deny'", ""), "None"),
        (("rust.dead_code = 'deny'", ""), "dead_code Some(Deny) Some(Warn)"),
        (("rust.dead_cod = 'allow'", ""), "dead_cod Some(Allow) None"),
        (("workspace = true", ""), "Some(Inheritance)"),
        (("", "rust.unexpected_cfgs = { level = 'warn', check-cfg = ['cfg(a)'] }"), "Some(CheckCfg)"),
        (("rust = { unused = 'deny', dead_code = 'allow' }", "rust = { unused = { level = 'deny', priority = -1 }, dead_code = 'allow' }"), "Some(Tie)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn entries_that_lose_strictness_are_found() {
    let lost = |(source, plain)| {
        let tables = [stack(source).resolve(Shape::default(), Compiler::ANY)];
        let found = weakenings(&tables, &entries(plain), &catalog());
        join(found.iter().map(|found| format!("{} {:?}", found.setting.id(), found.level)), ", ")
    };
    check(lost, &[
        (("rust.unused = 'deny'", "rust.unused = 'forbid'"), ""),
        (("rust.unused = 'deny'", ""), "unused Some(Warn)"),
        (("rust.dead_code = 'warn'", "rust.warnings = 'allow'"), "dead_code Some(Allow)"),
        (("cargo = { a = 'warn', b = 'allow' }", ""), "cargo::a None"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_weakening_names_its_lints_and_knows_a_denial() {
    let lost = |(sources, plain): (&[&str], _)| {
        let tables: Vec<_> = sources.iter().map(|source| stack(source).resolve(Shape::default(), Compiler::ANY)).collect();
        let found = weakenings(&tables, &entries(plain), &catalog());
        join(found.iter().map(|found| format!("{}: {} {}", found.setting.id(), join(&found.lints, " "), found.is_denial)), ", ")
    };
    check(lost, &[
        ((&["rust.unused = 'deny'"], "rust = { unused = { level = 'deny', priority = -1 }, dead_code = 'allow' }"), "unused: dead_code true"),
        ((&["", "rust.dead_code = 'allow'"], "rust.dead_code = 'allow'"), "dead_code: dead_code false"),
        ((&["rust.warnings = 'deny'", "rust.dead_code = 'allow'"], "rust = { warnings = 'deny', dead_code = 'allow' }"), "dead_code: dead_code true"),
    ]);
}

#[test]
#[rustfmt::skip]
fn text_is_by_tool_and_then_by_priority() {
    check(|keys| plain(keys).text(Root::Lints), &[
        ("", "[lints]\n"),
        ("workspace = true", "[lints]\nworkspace = true\n"),
        (
            "clippy.a = 'warn'\nrust = { a = 'deny', b = { level = 'warn', priority = -1 } }",
            "[lints.rust]\nb = { level = \"warn\", priority = -1 }\na = \"deny\"\n\n[lints.clippy]\na = \"warn\"\n",
        ),
    ]);
}
