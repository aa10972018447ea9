//! Reading the table: its forms, and its errors.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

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
fn the_limits_of_priority_are_accepted() {
    let p = package("[lints.rust]\ndead_code = { level = 'warn', priority = 127 }\nunused = { level = 'deny', priority = -128 }", "").build();
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["foo"],
        "--deny=unused --warn=dead_code"
    );
}
