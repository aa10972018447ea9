//! Lint profiles in `cargo lints`.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::command_support::*;
use super::profiles::PROFILES;
use super::support::*;

#[cargo_test]
fn explain_and_show_name_the_profile() {
    let p = workspace(PROFILES, &[("a", INHERIT, "")]).build();
    p.gated("lints explain dead_code")
        .with_stdout_contains("[..]see `--lints ci`.")
        .run();
    p.gated("lints explain dead_code --lints wasm")
        .with_stdout_data(str![[r#"
dead_code
  detect unused, unexported items
  default: warn
  groups: unused

a (profile wasm): deny
      warn  dead_code  default
      warn  dead_code  Cargo.toml:5
        replaced by a later entry of the same name
  ->  deny  dead_code  Cargo.toml:7
        profile: ci
  It is also set in a scope: see `--for test`.

"#]])
        .run();
    p.gated("lints show")
        .with_stdout_data(str![[r#"
a
  lint          level  origin
  dead_code     warn   Cargo.toml:5
  profile ci    -      Cargo.toml:6
        see `--lints ci`
  profile wasm  -      Cargo.toml:9
        see `--lints wasm`

"#]])
        .run();
    p.gated("lints show --lints ci")
        .with_stdout_data(str![[r#"
a
  lint         level  origin
  dead_code    deny   Cargo.toml:7
        profile: ci
  unsafe_code  deny   Cargo.toml:8
        profile: ci
        reason: audited

"#]])
        .run();
    p.gated("lints show --lints cj")
        .fails_with("did you mean `ci`?")
        .run();
}

#[cargo_test]
fn check_covers_every_profile() {
    let p = package(
        "[lints.profile.ci.rust]\ndead_cod = 'deny'\nunused_doc_comment = 'deny'",
        "",
    )
    .build();
    p.gated("check")
        .with_stderr_does_not_contain("[WARNING][..]")
        .run();
    p.gated("lints check --fix --allow-no-vcs")
        .fails_with("unknown lint `dead_cod`")
        .run();
    assert!(
        p.read_file("Cargo.toml")
            .contains("unused_doc_comments = 'deny'")
    );
    p.set_lints("[lints]\nrust.unused_variables = 'allow'\nprofile.metadata.rust.unused = 'deny'");
    p.gated("lints check --lints metadata")
        .with_stderr_does_not_contain("[..]stock Cargo[..]")
        .run();
    p.set_lints("[lints.profile.ci]\ninherits = 'ci'");
    p.gated("lints check")
        .fails_with("lint profiles inherit in a cycle")
        .run();
}

#[cargo_test]
fn set_and_unset_edit_the_profile_on_the_command_line_only() {
    let p = package("", "").build();
    p.gated("lints set unsafe_code=deny --lints ci --for test")
        .run();
    p.gated("lints set dead_code=deny")
        .env("CARGO_BUILD_LINT_PROFILE", "ci")
        .run();
    snapbox::assert_data_eq!(
        p.read_file("Cargo.toml"),
        str![[r#"
[package]
name = "foo"
version = "0.1.0"
edition = "2024"

[lints.profile.ci.for.test.rust]
unsafe_code = "deny"

[lints.rust]
dead_code = "deny"

"#]]
    );
    p.gated("lints unset unsafe_code")
        .fails_with("it is set in `[lints.profile.ci.for.test.rust]`")
        .run();
    p.gated("lints unset unsafe_code --lints ci --for test")
        .run();
    assert!(!p.read_file("Cargo.toml").contains("unsafe_code"));
    p.gated("check --lints ci").run();
}

#[cargo_test]
fn sync_writes_the_base_table() {
    let p = workspace(PROFILES, &[("a", INHERIT, UNSAFE)]).build();
    p.gated("lints sync --allow-no-vcs")
        .env("CARGO_BUILD_LINT_PROFILE", "ci")
        .run();
    p.stock("check")
        .with_stderr_does_not_contain("[WARNING][..]")
        .run();
    p.gated("check --lints ci")
        .fails_with("reason: audited")
        .with_stderr_does_not_contain("[..]stale[..]")
        .run();
    p.gated("lints set unsafe_code=warn --workspace --lints ci")
        .run();
    p.gated("check --lints ci").run();
}

#[cargo_test]
fn migrate_leaves_what_a_profile_would_override() {
    let p = package(
        "[lints.profile.ci.rust]\nunsafe_code = 'deny'",
        "#![allow(unsafe_code)]\n",
    )
    .build();
    assert!(migrate(&p).contains("the lint profile `ci` would then override them"));
    assert_eq!(p.read_file("src/lib.rs"), "#![allow(unsafe_code)]\n");
}
