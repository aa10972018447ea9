//! A member's overrides of the workspace's table.

use cargo_test_support::prelude::*;

use super::support::*;

#[cargo_test]
fn a_member_overrides_forbid_and_keeps_the_rest() {
    let root = "[workspace.lints.rust]\nunsafe_code = 'forbid'\ndead_code = 'deny'";
    let member = "[lints]\nworkspace = true\nrust.unsafe_code = 'allow'";
    let p = workspace(root, &[("a", member, UNSAFE), ("b", INHERIT, UNSAFE)]).build();
    p.gated("check -p a").run();
    p.gated("check -p b")
        .fails_with("declaration of an `unsafe` function")
        .run();
    p.change_file("crates/a/src/lib.rs", "fn unused() {}");
    p.gated("check -p a").fails_with("is never used").run();
}

#[cargo_test]
fn an_override_keeps_the_priority_and_the_exceptions() {
    let root = "[workspace.lints.rust]\nunused = { level = 'warn', priority = -2 }\ndead_code = { level = 'allow', priority = -1 }";
    let p = workspace(
        root,
        &[("a", "[lints]\nworkspace = true\nrust.unused = 'deny'", "")],
    )
    .build();
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["a"],
        "--deny=unused --allow=dead_code"
    );
}

#[cargo_test]
fn check_cfg_accumulates_in_one_member_only() {
    let root =
        "[workspace.lints.rust]\nunexpected_cfgs = { level = 'deny', check-cfg = ['cfg(a)'] }";
    let member = "[lints]\nworkspace = true\nrust.unexpected_cfgs = { check-cfg = ['cfg(b)'] }";
    let source = "#[cfg(any(a, b))] fn f() {}";
    let p = workspace(root, &[("a", member, source), ("b", INHERIT, source)]).build();
    p.gated("check -p a").run();
    p.gated("check -p b")
        .with_status(101)
        .with_stderr_contains("[ERROR] unexpected `cfg` condition name: `b`")
        .run();
}
