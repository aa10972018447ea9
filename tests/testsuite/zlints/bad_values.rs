//! The error for each kind of bad value in a table.

use cargo_test_support::prelude::*;

use super::support::*;

#[cargo_test]
fn each_bad_value_is_named_with_its_line_and_a_fix() {
    let cases = [
        ("rust.dead_code = 'warning'", "unknown lint level `warning`"),
        (
            "rust.dead_code = 3",
            "expected a level or a table for `dead_code`, found integer",
        ),
        (
            "rust.dead_code = { level = 'warn', priority = 128 }",
            "`priority` is out of range",
        ),
        (
            "rust.dead_code = { level = 'warn', priority = -129 }",
            "`priority` is out of range",
        ),
        (
            "rust.dead_code = { level = 'warn', reason = 1 }",
            "expected a string for `reason`, found integer",
        ),
        (
            "rust.dead_code = { level = 'warn', rust-version = '^1' }",
            "`^1` is not a Rust version",
        ),
        ("clippy.todo = { levle = 'deny' }", "unknown field `levle`"),
        (
            "rust.unexpected_cfgs.check-cfg = 'cfg(a)'",
            "expected an array for `check-cfg`, found string",
        ),
        (
            "rust.unexpected_cfgs.check-cfg = ['loom']",
            "`loom` is not a `check-cfg` item",
        ),
        (
            "rust.'a --cap-lints=allow' = 'deny'",
            "`a --cap-lints=allow` is not a valid lint name",
        ),
        (
            "rust.\"a\\n-Awarnings\" = 'deny'",
            "`a[..]n-Awarnings` is not a valid lint name",
        ),
        (
            "rust.metadata = 'deny'",
            "expected a table for `metadata`, found string",
        ),
        ("dead_code = 'deny'", "`dead_code` is not a tool's table"),
        ("workspace = false", "`lints.workspace` can only be `true`"),
        (
            "for.tests.rust.dead_code = 'allow'",
            "unknown kind of target `tests`",
        ),
        (
            "for.test.include = ['a.toml']",
            "`include` is not a valid tool name",
        ),
        ("tools = ['clippy']", "`clippy` is built in"),
        (
            "tools = [{ name = 'a) -Zx' }]",
            "`a) -Zx` is not a valid tool name",
        ),
        (
            "include = [{ path = 'a.toml', tag = 'v1' }]",
            "missing field `git`",
        ),
        (
            "include = [{ path = 'a', git = 'b', file = 'c', tag = 'd', rev = 'e' }]",
            "an include takes only one of[..]",
        ),
    ];
    let p = package("", "").build();
    for (line, error) in cases {
        p.set_lints(&format!("[lints]\n{line}"));
        p.gated("check")
            .with_status(101)
            .with_stderr_data(format!(
                "[ERROR] {error}\n --> Cargo.toml:6:[..]\n...\n[..][HELP] [..]\n..."
            ))
            .run();
    }
}
