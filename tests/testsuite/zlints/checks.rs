//! The checks on the table, in a build.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::support::*;

pub fn assert_silent(lints: &str) {
    let p = package(lints, "").build();
    assert_eq!(stderr(&mut p.gated("clippy -q")), "", "{lints}");
}

#[cargo_test]
fn no_false_alarms() {
    assert_silent("[lints.rust]\nunused = { level = 'deny', priority = 1 }\ndead_code = 'deny'");
    assert_silent("[lints.rust]\nbad_style = 'deny'\nnon_snake_case = 'allow'\nwarnings = 'deny'");
    assert_silent(
        "[lints.rust]\ndead_code = 'deny'\n[lints.for.lib.rust]\nunused = { level = 'allow', priority = 1 }",
    );
    assert_silent("[lints.clippy]\nall = 'deny'\nstyle = 'warn'\npedantic = 'allow'");
    assert_silent("[lints]\ntools = ['bevy']\nbevy.anything = 'deny'");
    assert_silent(
        "
        [lints.rust]
        rust_2018_idioms = 'deny'
        rust_2021_compatibility = 'allow'
        bare_trait_objects = 'deny'
        ellipsis_inclusive_range_patterns = 'deny'
        ",
    );
}

#[cargo_test]
fn a_misspelt_lint_is_reported_once() {
    let members = ["a", "b", "c"].map(|name| (name, INHERIT, ""));
    let p = workspace("[workspace.lints.rust]\nunsafe_cod = 'deny'", &members).build();
    p.gated("check -q --all-targets")
        .with_stderr_data(str![[r#"
[WARNING] unknown lint `unsafe_cod`
 --> Cargo.toml:5:1
  |
5 | unsafe_cod = 'deny'
  | ^^^^^^^^^^
  |
  = [NOTE] `cargo::unknown_lints` is set to `warn` by default
[HELP] did you mean `unsafe_code`?
  |
5 | unsafe_code = 'deny'
  |           +

"#]])
        .run();
}

#[cargo_test]
fn a_lint_under_the_wrong_tool() {
    let p = package(
        "[lints.clippy]\nunsafe_code = 'deny'\n[lints.rust]\nunwrap_used = 'deny'",
        "",
    )
    .build();
    p.gated("clippy -q")
        .with_stderr_data(str![[r#"
[WARNING] unknown lint `clippy::unsafe_code`
 --> Cargo.toml:6:1
  |
6 | unsafe_code = 'deny'
  | ^^^^^^^^^^^
  |
  = [NOTE] `cargo::unknown_lints` is set to `warn` by default
  = [HELP] did you mean `unsafe_code` in `[lints.rust]`?
[WARNING] unknown lint `unwrap_used`
 --> Cargo.toml:8:1
  |
8 | unwrap_used = 'deny'
  | ^^^^^^^^^^^
  |
  = [HELP] did you mean `unwrap_used` in `[lints.clippy]`?

"#]])
        .run();
}

#[cargo_test]
fn unknown_tools() {
    let p = package("[lints.bevy]\npedantic = 'warn'\n[lints.clipy]\ntodo = 'warn'\n[lints.test.rust]\ndead_code = 'allow'", "").build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] unknown lint tool `bevy`
 --> Cargo.toml:5:8
  |
5 | [lints.bevy]
  |        ^^^^
  |
  = [NOTE] its lints go only to a driver that lists them
  = [NOTE] `cargo::unknown_lints` is set to `warn` by default
  = [HELP] if it is a third-party tool, add `tools = ["bevy"]` to `[lints]`
[WARNING] unknown lint tool `clipy`
 --> Cargo.toml:7:8
  |
7 | [lints.clipy]
  |        ^^^^^
  |
[HELP] did you mean `clippy`?
  |
7 | [lints.clippy]
  |            +
[WARNING] unknown lint tool `test`
 --> Cargo.toml:9:8
  |
9 | [lints.test.rust]
  |        ^^^^
  |
  = [HELP] for a scope, write `[lints.for.test.<tool>]`

"#]])
        .run();
}

#[cargo_test]
fn a_renamed_lint_still_applies_and_a_removed_one_is_named() {
    let p = package(
        "[lints.rust]\nunused_doc_comment = 'deny'\nbox_pointers = 'deny'",
        "",
    )
    .build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] lint `unused_doc_comment` has been renamed to `unused_doc_comments`
 --> Cargo.toml:6:1
  |
6 | unused_doc_comment = 'deny'
  | ^^^^^^^^^^^^^^^^^^
  |
  = [NOTE] `cargo::renamed_and_removed_lints` is set to `warn` by default
[HELP] use the new name, `unused_doc_comments`
  |
6 | unused_doc_comments = 'deny'
  |                   +
[WARNING] lint `box_pointers` has been removed
 --> Cargo.toml:7:1
  |
7 | box_pointers = 'deny'
  | ^^^^^^^^^^^^
  |
  = [NOTE] it does not detect other kinds of allocations, and existed only for historical reasons
  = [HELP] remove the entry

"#]])
        .run();
    assert_eq!(
        lint_flags(&mut p.gated("build -v"))["foo"],
        "--deny=unused_doc_comments"
    );
}

#[cargo_test]
fn lints_that_cannot_run_here() {
    let p = package(
        "[lints]\nrust.must_not_suspend = 'deny'\ncargo.unused_dependencies = 'deny'",
        "",
    )
    .build();
    p.gated("check -q")
        .env("RUSTC_BOOTSTRAP", "-1")
        .with_stderr_data(str![[r#"
[WARNING] lint `must_not_suspend` needs a nightly compiler
 --> Cargo.toml:6:6
  |
6 | rust.must_not_suspend = 'deny'
  |      ^^^^^^^^^^^^^^^^
  |
  = [NOTE] `cargo::unstable_lints` is set to `warn` by default
  = [HELP] add `rust-version = "nightly"` to the entry
[WARNING] lint `cargo::unused_dependencies` needs `-Zcargo-lints`
 --> Cargo.toml:7:7
  |
7 | cargo.unused_dependencies = 'deny'
  |       ^^^^^^^^^^^^^^^^^^^
  |
  = [HELP] pass `-Zcargo-lints` as well, or remove the entry

"#]])
        .run();
}

#[cargo_test]
fn one_lint_twice_and_the_stricter_wins() {
    let p = package("[lints.rust]\ndead_code = 'deny'\ndead-code = 'allow'", "").build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] `dead_code` is written twice
 --> Cargo.toml:7:1
  |
6 | dead_code = 'deny'
  | --------- this entry wins
7 | dead-code = 'allow'
  | ^^^^^^^^^
  |
  = [NOTE] `-` and `_` in a lint name are the same
  = [NOTE] `cargo::duplicate_lints` is set to `warn` by default
  = [HELP] remove `dead-code`

"#]])
        .run();
    assert_eq!(
        lint_flags(&mut p.gated("build -v"))["foo"],
        "--deny=dead_code"
    );
}

#[cargo_test]
fn a_workspace_table_that_nobody_inherits() {
    let p = workspace(
        "[workspace.lints]\ncargo.masked_lint = 'deny'\nclipy.todo = 'deny'",
        &[("a", "[lints]", "")],
    )
    .build();
    p.gated("check")
        .with_stderr_contains("[WARNING] unknown lint `cargo::masked_lint`")
        .with_stderr_contains("[WARNING] unknown lint tool `clipy`")
        .run();
}

#[cargo_test]
fn an_option_that_rust_does_not_take() {
    let p = package(
        "[lints.rust]\ndead_code = { level = 'deny', priorty = 1 }",
        "",
    )
    .build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] unused manifest key: `lints.rust.dead_code.priorty`
 --> Cargo.toml:6:31
  |
6 | dead_code = { level = 'deny', priorty = 1 }
  |                               ^^^^^^^
  |
  = [NOTE] `cargo::unused_lint_keys` is set to `warn` by default
[HELP] did you mean `priority`?
  |
6 | dead_code = { level = 'deny', priority = 1 }
  |                                    +

"#]])
        .run();
}

#[cargo_test]
fn rustcs_lints_about_names_decide_the_level() {
    assert_silent("[lints.rust]\nunknown_lints = 'allow'\nweb_x = 'deny'\naaa = 'deny'");
    assert_silent("[lints.rust]\nrenamed_and_removed_lints = 'allow'\nbox_pointers = 'deny'");
    let p = package("[lints.rust]\nunknown_lints = 'deny'\nnew_x = 'allow'", "").build();
    p.gated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] unknown lint `new_x`
 --> Cargo.toml:7:1
  |
7 | new_x = 'allow'
  | ^^^^^
  |
  = [NOTE] `unknown_lints` is set to `deny` at Cargo.toml:6
  = [HELP] remove the entry, or give it a `rust-version` if a newer compiler has it
[ERROR] could not apply `[lints]` due to 1 previous error

"#]])
        .run();

    // The compiler reads this name before it comes to `unknown_lints`.
    p.set_lints("[lints.rust]\nunknown_lints = 'deny'\nweb_x = 'allow'");
    p.gated("check")
        .with_stderr_contains("[..]`unknown_lints` is set to `deny` at Cargo.toml:6, and needs a lower `priority` to reach this entry")
        .run();
    p.gated("check -q")
        .env("RUSTFLAGS", "-Aunknown-lints")
        .with_stderr_data("")
        .run();
}

#[cargo_test]
fn the_cargo_table_sets_the_level_by_name_or_group() {
    let twice = "[lints]\nrust = { dead_code = 'deny', dead-code = 'deny' }";
    assert_silent(&format!(
        "{twice}\ncargo = {{ suspicious = 'deny', duplicate_lints = 'allow' }}"
    ));
    let p = package(&format!("{twice}\ncargo.suspicious = 'deny'"), "").build();
    p.gated("check")
        .with_status(101)
        .with_stderr_contains("[ERROR] `dead_code` is written twice")
        .run();
}

#[cargo_test]
fn findings_obey_build_warnings() {
    let p = package("[lints.rust]\nunsafe_cod = 'deny'", "").build();
    p.gated("check -q")
        .env("CARGO_BUILD_WARNINGS", "allow")
        .with_stderr_data("")
        .run();
    p.gated("check")
        .env("CARGO_BUILD_WARNINGS", "deny")
        .with_status(101)
        .with_stderr_contains("[ERROR] warnings are denied by `build.warnings` configuration")
        .run();
}

#[cargo_test]
fn a_build_checks_only_the_tools_that_it_runs() {
    let p = package(
        "[lints]\nclippy.tood = 'deny'\nrustdoc.bare_url = 'deny'",
        "",
    )
    .build();
    p.gated("check -q").with_stderr_data("").run();
    for (command, name) in [
        ("clippy -q", "clippy::tood"),
        ("doc -q", "rustdoc::bare_url"),
    ] {
        let output = stderr(&mut p.gated(command));
        assert!(
            output.starts_with(&format!("warning: unknown lint `{name}`")),
            "{output}"
        );
        assert_eq!(output.matches("warning:").count(), 1);
    }
}

#[cfg(unix)]
#[cargo_test]
fn a_declared_tool_behind_a_mute_driver_is_not_dropped_in_silence() {
    let p = package("[lints]\ntools = ['bevy']\nbevy.pedantic = 'deny'", "")
        .executable("driver", MUTE_DRIVER)
        .build();
    p.gated("check")
        .env("RUSTC_WORKSPACE_WRAPPER", "./driver")
        .with_stderr_data(str![[r#"
[WARNING] `[lints.bevy]` is not applied: the compiler's wrapper lists none of its lints for `-W help`
[CHECKING] foo v0.1.0 ([ROOT]/foo)
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]])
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

#[cargo_test]
fn only_a_real_option_can_have_two_values() {
    let table = |key| {
        format!(
            "[lints.clippy]\ntodo = {{ level = 'warn', {key} = 1 }}\nexit = {{ level = 'warn', {key} = 2 }}"
        )
    };
    let p = package(&table("priorty"), "").build();
    p.gated("clippy").run();
    p.set_lints(&table("too-many-lines-threshold"));
    p.gated("clippy")
        .fails_with("`too-many-lines-threshold` has two values")
        .run();
}

#[cargo_test]
fn cargos_own_lints_take_the_merged_table() {
    let root = "[workspace.lints.cargo]\nnon-kebab-case-packages = 'deny'";
    let member = "[lints]\nworkspace = true\ncargo.non_kebab_case_packages = 'allow'";
    let p = workspace(root, &[("a_b", member, "")]).build();
    p.gated("-Zcargo-lints check").run();
    p.change_file("crates/a_b/Cargo.toml", &manifest("a_b", INHERIT));
    p.gated("-Zcargo-lints check")
        .with_status(101)
        .with_stderr_contains("[ERROR] package[..] should have a kebab-case name")
        .run();
}
