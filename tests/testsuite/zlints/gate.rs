//! The ways to turn `-Zlints` on, and what happens without it.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::support::*;

const NEW_SYNTAX: &str = "[lints.rust]\nunsafe_code = 'deny'\ndead_code = { priority = 1 }";

#[cargo_test]
fn flag_config_and_variable_each_enable_it() {
    let p = package(NEW_SYNTAX, UNSAFE).build();
    let denial = "[ERROR] declaration of an `unsafe` function";
    p.ungated("check -Zlints")
        .with_status(101)
        .with_stderr_contains(denial)
        .run();
    p.ungated("check")
        .env("CARGO_UNSTABLE_LINTS", "true")
        .with_status(101)
        .with_stderr_contains(denial)
        .run();
    p.change_file(".cargo/config.toml", "[unstable]\nlints = true");
    p.ungated("check")
        .with_status(101)
        .with_stderr_contains(denial)
        .run();
}

#[cargo_test]
fn new_syntax_without_it_gets_a_hint() {
    let p = package(NEW_SYNTAX, "").build();
    p.ungated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] missing field `level`
 --> Cargo.toml:7:13
  |
7 | dead_code = { priority = 1 }
  |             ^^^^^^^^^^^^^^^^
[HELP] this `[lints]` syntax is unstable; run `cargo -Zlints <command>` to enable it

"#]])
        .run();
}

#[cargo_test]
fn an_override_without_it_gets_a_hint() {
    let member = "[lints]\nworkspace = true\nrust.dead_code = 'allow'";
    let p = workspace("[workspace.lints]", &[("a", member, "")]).build();
    p.ungated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] failed to load manifest for workspace member `[ROOT]/foo/crates/a`
referenced via `crates/*` by workspace at `[ROOT]/foo/Cargo.toml`

Caused by:
  failed to parse manifest at `[ROOT]/foo/crates/a/Cargo.toml`

Caused by:
  cannot override `workspace.lints` in `lints`, either remove the overrides or `lints.workspace = true` and manually specify the lints

  [HELP] this `[lints]` syntax is unstable; run `cargo -Zlints <command>` to enable it

"#]])
        .run();
}

#[cargo_test]
fn a_plain_mistake_gets_no_hint() {
    let p = package("[lints.rust]\ndead_code = 'loud'", "").build();
    p.ungated("check")
        .with_status(101)
        .with_stderr_does_not_contain("[..]-Zlints[..]")
        .run();
}

#[cargo_test]
fn without_it_the_flags_are_stock() {
    let p = package(
        "[lints]\nrust.unused = 'deny'\nrust.unused_mut = 'allow'\nclippy.todo = 'warn'",
        "",
    )
    .build();
    let ours = lint_flags(&mut p.ungated("check -v"));
    assert_eq!(
        ours["foo"],
        "--allow=unused_mut --deny=unused --warn=clippy::todo"
    );
    assert_eq!(
        ours,
        lint_flags(&mut p.stock("check -v --target-dir stock"))
    );
}

#[cargo_test]
fn it_reaches_cargo_fmt() {
    let p = package(NEW_SYNTAX, "fn  f( ) { }\n").build();
    p.ungated("fmt")
        .with_status(1)
        .with_stderr_contains("[..]run `cargo -Zlints <command>`[..]")
        .run();
    p.gated("fmt").run();
    assert_eq!(p.read_file("src/lib.rs"), "fn f() {}\n");
}

#[cargo_test]
fn it_reaches_the_cargo_that_clippy_runs() {
    let p = package(
        "[lints.clippy]\ncargo_common_metadata = 'deny'\ntodo = { priority = 1 }",
        "",
    )
    .build();
    for arguments in ["-Zlints clippy", "clippy -Zlints"] {
        p.ungated(arguments)
            .with_status(101)
            .with_stderr_contains("[ERROR] package `foo` is missing `package.description` metadata")
            .run();
    }
}
