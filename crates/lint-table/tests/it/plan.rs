//! The order of a table's flags.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hasher as _};

use cargo_lint_table::name::Tool;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;

use crate::catalog::catalog;
use crate::support::{check, join, stack};

fn plan(layers: &str) -> Plan {
    let table = stack(layers).resolve(Shape::default(), Compiler::ANY);
    Plan::new(
        &table,
        &BTreeSet::from([Tool::Rust, Tool::Clippy]),
        &catalog(),
    )
}

#[test]
#[rustfmt::skip]
fn priority_decides_then_size_then_layer_then_strictness() {
    check(|layers| plan(layers).arguments().join(" "), &[
        ("rust = { dead_code = 'allow', unused = { level = 'deny', priority = 1 } }", "--allow=dead_code --deny=unused"),
        ("rust = { dead_code = 'allow', idioms = 'warn', unused = 'deny' }", "--deny=unused --warn=idioms --allow=dead_code"),
        ("rust.dead_code = 'allow' | rust.unused = 'deny'", "--deny=unused --allow=dead_code"),
        ("rust.alias = 'deny' | rust.idioms = 'allow'", "--deny=alias --allow=idioms"),
        ("rust = { alias = 'deny', idioms = 'allow' }", "--allow=idioms --deny=alias"),
        ("rust = { dead_code = 'warn', bare_dyn = 'warn' }", "--warn=bare_dyn --warn=dead_code"),
    ]);
}

#[test]
#[rustfmt::skip]
fn stock_order_is_kept_where_it_can_show() {
    check(|layers| plan(layers).arguments().join(" "), &[
        ("rust = { bare_dyn = 'warn', never_probed = 'warn' }", "--warn=never_probed --warn=bare_dyn"),
        ("rust = { unused = 'forbid', unused_mut = 'forbid' }", "--forbid=unused_mut --forbid=unused"),
        ("rust = { unused = 'forbid', dead_code = 'forbid' }", "--forbid=unused --forbid=dead_code"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_command_gets_only_what_its_tools_accept() {
    check(|layers| plan(layers).arguments().join(" "), &[
        ("rust = { old_name = 'deny', gone = 'deny', dead_cod = 'deny', shiny = 'deny' }", "--deny=dead_code"),
        ("rustdoc.all = 'deny' | clippy.todo = 'warn' | rust.unused.priority = 1", "--warn=clippy::todo"),
        ("rust.unexpected_cfgs.check-cfg = ['cfg(a)']", "--check-cfg cfg(a)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn stock_cargo_sorts_by_priority_then_reverse_key_then_flag() {
    check(|layers| join(plan(layers).stock_order().iter().map(|step| &step.flag), " "), &[
        ("rust = { a = { level = 'warn', priority = -1 }, b = 'warn', c = 'warn' }", "--warn=a --warn=c --warn=b"),
        ("rust = { a_a = 'warn', a-b = 'warn' }", "--warn=a_a --warn=a_b"),
        ("rust.a = 'warn' | clippy.a = 'deny'", "--deny=clippy::a --warn=a"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_hash_changes_only_with_the_effect() {
    let hash = |layers| {
        let mut state = DefaultHasher::new();
        plan(layers).hash_effect(&catalog(), &mut state);
        state.finish()
    };
    check(|(a, b)| if hash(a) == hash(b) { "same" } else { "different" }.to_owned(), &[
        (("rust.dead_code = 'deny'", "rust.old-name = { level = 'deny', priority = 3, reason = 'x' }"), "same"),
        (("rust.dead_code = 'deny'", "rust.dead_code = 'warn'"), "different"),
        (("rust.idioms = 'deny'", "rust = { bare_dyn = 'deny', unused_mut = 'deny' }"), "same"),
        (("rust.idioms = 'forbid'", "rust = { bare_dyn = 'forbid', unused_mut = 'forbid' }"), "different"),
    ]);
}
