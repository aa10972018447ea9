//! From TOML to a layer, and the problems on the way.

use cargo_lint_table::parse::Holder;

use crate::support::{check, describe, join, layer, problems, read, text_at};

#[test]
#[rustfmt::skip]
fn bad_values_are_reported_where_they_are() {
    check(problems, &[
        ("rust.a = 'warn'", ""),
        ("rust.a = 'wran'", "<'wran'> unknown lint level `wran`; did you mean `warn`?"),
        ("rust.a = 'loud'", "<'loud'> unknown lint level `loud`; use `allow`, `warn`, `deny` or `forbid`"),
        ("rust.a = 1", "<1> expected a level or a table for `a`, found integer; write it like `a = \"warn\"`"),
        ("rust.a.priority = -128", ""),
        ("rust.a.priority = 128", "<128> `priority` is out of range; use a number from -128 to 127"),
        ("rust.a.priority = '1'", "<'1'> expected an integer for `priority`, found string; write it like `priority = -1`"),
        ("rust.a.levle = 'deny'", "<levle> unknown field `levle`; did you mean `level`?"),
        ("rust.unexpected_cfgs.check-cfg = ['loom']", "<'loom'> `loom` is not a `check-cfg` item; write it like `\"cfg(loom)\"`"),
        ("workspace = false", "<false> `lints.workspace` can only be `true`; write `workspace = true` to inherit, or remove this key"),
    ]);
}

#[test]
#[rustfmt::skip]
fn bad_keys_are_told_where_they_belong() {
    check(problems, &[
        ("dead_code = 'deny'", "<dead_code> `dead_code` is not a tool's table; lints go in their tool's table, as `dead_code` in `[lints.rust]`"),
        ("rust.'clippy::todo' = 'deny'", "<'clippy::todo'> `clippy::todo` is not a valid lint name; write it in its tool's table: `lints.clippy.todo`"),
        ("clippy.'clippy::todo' = 'deny'", "<'clippy::todo'> `clippy::todo` is not a valid lint name; leave out the tool: `lints.clippy.todo`"),
        ("rust.'a b' = 'deny'", "<'a b'> `a b` is not a valid lint name; a lint name has only letters, digits, `_` and `-`"),
        ("rust.workspace = true", "<workspace> `workspace` does not belong in `[lints.rust]`; move it to `[lints]`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_problem_costs_only_the_value_at_fault() {
    let entries = |text| {
        let layer = read(text, Holder::Package).0.unwrap();
        join(layer.entries().map(|entry| format!("{} {:?} {:?}", entry.id, entry.level(), entry.priority())), ", ")
    };
    check(entries, &[
        ("lints.rust = { a = 'wran', b = 'deny' }", "a None None, b Some(Deny) None"),
        ("lints.rust = { 'a b' = 'warn', c-d = 'deny' }", "c_d Some(Deny) None"),
        ("lints.rust.a = { level = 'deny', priority = 999 }", "a Some(Deny) None"),
        ("lints = { rust = 1, clippy.a.priority = 0x10 }", "clippy::a None Some(16)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn keys_that_nothing_reads_are_recorded() {
    let ignored = |keys| {
        let layer = layer(keys);
        join(layer.unused.iter().map(|key| &key.value), " ") + &describe(&layer.misplaced)
    };
    check(ignored, &[
        ("rust.a = { level = 'warn', extra = 1 }", "lints.rust.a.extra"),
        ("clippy.a = { level = 'warn', extra = 1 }", ""),
        ("clippy.a.check-cfg = []", "lints.clippy.a.check-cfg"),
        ("rust.metadata.extra = 1", "lints.rust.metadata.extra"),
        ("rust.clippy.todo = 'deny'", "<clippy> `clippy.todo` in `[lints.rust]` sets no level; write `todo` in `[lints.clippy]`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn only_a_package_inherits() {
    let inherits = |(holder, text)| match read(text, holder) {
        (None, _) => "no table".to_owned(),
        (Some(layer), problems) => join(layer.inherits.iter().map(text_at), "") + &describe(&problems),
    };
    check(inherits, &[
        ((Holder::Package, "lints.workspace = true"), "workspace"),
        ((Holder::Workspace, "lints.workspace = true"), "no table"),
        ((Holder::Workspace, "workspace.lints.workspace = true"), "<workspace> only a package's `[lints]` can inherit from the workspace; remove this key"),
    ]);
}
