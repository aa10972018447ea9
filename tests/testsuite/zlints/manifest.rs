//! Reading the table: its forms, and its errors.

use cargo_test_support::prelude::*;
use cargo_test_support::{project, str};

use super::support::*;

#[cargo_test]
fn both_forms_and_both_spellings() {
    let p = package(
        "[lints.rust]\nunsafe-code = 'deny'\nmissing_docs = { level = 'warn', priority = -1 }",
        "",
    )
    .build();
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["foo"],
        "--warn=missing_docs --deny=unsafe_code"
    );
}

#[cargo_test]
fn check_cfg_under_a_hyphenated_name() {
    let lints = "[lints.rust]\nunexpected-cfgs = { level = 'deny', check-cfg = ['cfg(loom)'] }";
    let p = package(lints, "#[cfg(loom)] fn f() {}").build();
    p.gated("check")
        .with_stderr_data(str![[r#"
[CHECKING] foo v0.1.0 ([ROOT]/foo)
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]])
        .run();
    p.change_file("src/lib.rs", "#[cfg(other)] fn f() {}");
    p.gated("check")
        .with_status(101)
        .with_stderr_contains("[ERROR] unexpected `cfg` condition name: `other`")
        .run();
}

#[cargo_test]
fn table_in_a_virtual_manifest() {
    let p = workspace("[lints.rust]\nunsafe_code = 'deny'", &[("a", "", "")]).build();
    p.gated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] this virtual manifest specifies a `lints` section, which is not allowed
 --> Cargo.toml:4:2
  |
4 | [lints.rust]
  |  ^^^^^
  |
  = [NOTE] each member then needs `[lints]` with `workspace = true`
[HELP] to share lints with the members, use `[workspace.lints]`
  |
4 | [workspace.lints.rust]
  |  ++++++++++

"#]])
        .run();
}

#[cargo_test]
fn nothing_to_inherit() {
    let p = workspace("", &[("a", INHERIT, "")]).build();
    p.gated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] `workspace.lints` was not defined
 --> crates/a/Cargo.toml:6:1
  |
6 | workspace = true
  | ^^^^^^^^^
  |
  = [HELP] add `[workspace.lints]` to `Cargo.toml`, or remove this key
[ERROR] failed to load manifest for workspace member `[ROOT]/foo/crates/a`
referenced via `crates/*` by workspace at `[ROOT]/foo/Cargo.toml`

Caused by:
  failed to parse manifest at `[ROOT]/foo/crates/a/Cargo.toml`

"#]])
        .run();

    let p = package_at("alone", INHERIT, "").build();
    p.gated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] can't inherit lints: failed to find a workspace root
 --> Cargo.toml:6:1
  |
6 | workspace = true
  | ^^^^^^^^^
  |
  = [HELP] make the package a member of a workspace, or remove this key
[ERROR] failed to parse manifest at `[ROOT]/alone/Cargo.toml`

"#]])
        .run();
}

#[cargo_test]
fn a_name_with_its_tool() {
    let p = package(
        "[lints.rust]\n'clippy::todo' = 'warn'\n[lints.clippy]\n'clippy::exit' = 'warn'",
        "",
    )
    .build();
    p.gated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] `clippy::todo` is not a valid lint name
 --> Cargo.toml:6:1
  |
6 | 'clippy::todo' = 'warn'
  | ^^^^^^^^^^^^^^
  |
  = [HELP] write it in its tool's table: `lints.clippy.todo`
[ERROR] `clippy::exit` is not a valid lint name
 --> Cargo.toml:8:1
  |
8 | 'clippy::exit' = 'warn'
  | ^^^^^^^^^^^^^^
  |
[HELP] leave out the tool: `lints.clippy.exit`
  |
8 - 'clippy::exit' = 'warn'
8 + exit = 'warn'
  |

"#]])
        .run();
}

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

#[cargo_test]
fn the_limits_of_priority_are_accepted() {
    let p = package("[lints.rust]\ndead_code = { level = 'warn', priority = 127 }\nunused = { level = 'deny', priority = -128 }", "").build();
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["foo"],
        "--deny=unused --warn=dead_code"
    );
}

#[cargo_test]
fn other_commands_work_with_the_new_syntax() {
    let root = "[workspace.lints.for.test.rust]\ndead_code = 'allow'";
    let member = "[lints]\nworkspace = true\n\n[lints.for.lib.rust]\nunused_mut = 'deny'";
    let p = workspace(
        root,
        &[("a", member, "pub fn f() -> u8 { let mut x = 1; x }\n")],
    )
    .build();

    p.gated("new --lib --vcs none crates/b").run();
    assert!(p.read_file("crates/b/Cargo.toml").contains(INHERIT));
    p.gated("add -p a --path crates/b").run();
    p.gated("fix --allow-no-vcs").run();
    assert_eq!(
        p.read_file("crates/a/src/lib.rs"),
        "pub fn f() -> u8 { let x = 1; x }\n"
    );
    p.gated("remove -p a b").run();
    assert_eq!(p.read_file("crates/a/Cargo.toml"), manifest("a", member));
}

#[cargo_test]
fn a_script_takes_the_table_in_its_frontmatter() {
    let script = "---\npackage.edition = '2024'\nlints.for.bin.rust.unsafe_code = 'deny'\n---\nfn main() { unsafe {} }";
    let p = project().no_manifest().file("script.rs", script).build();
    p.gated("-Zscript check --manifest-path script.rs")
        .env("RUSTC_BOOTSTRAP", "1")
        .with_status(101)
        .with_stderr_contains("[ERROR] usage of an `unsafe` block")
        .run();
}

#[cargo_test]
fn a_key_in_the_wrong_table_is_told_its_place() {
    for (rest, status, help) in [
        (
            "[lints.clippy]\nworkspace = true",
            101,
            "move it to `[lints]`",
        ),
        (
            "[workspace.lints.rust]\ninclude = ['a.toml']",
            101,
            "move it to `[workspace.lints]`",
        ),
        (
            "workspace = true",
            101,
            "to inherit the workspace's lints, move it to `[lints]`",
        ),
        ("lints.workspace = true", 0, "move it to a `[lints]` table"),
        (
            "[lints.rust]\nrustdoc.all = 'warn'",
            0,
            "write `all` in `[lints.rustdoc]`",
        ),
        (
            "[lints.for.lib.rust]\nclippy.todo = { level = 'deny' }",
            0,
            "write `todo` in `[lints.for.lib.clippy]`",
        ),
        (
            "[lints]\ntools = ['marker']\nmarker.my_crate.my_lint = 'deny'",
            0,
            "for a lint with a path, write `\"my_crate::my_lint\"`",
        ),
    ] {
        package(rest, "")
            .build()
            .gated("check")
            .with_status(status)
            .with_stderr_contains(format!("[..][HELP] {help}"))
            .with_stderr_does_not_contain("[..]has been removed[..]")
            .run();
    }
}
