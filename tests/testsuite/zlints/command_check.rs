//! `cargo lints check`.

use cargo_test_support::prelude::*;
use cargo_test_support::{git, str};

use super::support::*;

const FIXABLE: &str = r#"
    [lints.rust]
    # Why we deny it.
    unused_doc_comment = "deny" # after
    box_pointers = "warn"
    unused = "deny"
    unused_variables = "allow"
    unsafe_code = "deny"
    unsafe-code = "deny"

    [lints.clippy]
    drop_ref = "warn"
"#;

#[cargo_test]
fn covers_every_tool_and_scope_and_compiles_nothing() {
    let lints = "[lints.for.bench]\nclippy.tood = 'deny'\nrustdoc.bare_url = 'deny'";
    let p = package(lints, "not even Rust")
        .file("build.rs", "nor this")
        .build();
    p.gated("lints check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[WARNING] unknown lint `clippy::tood`
 --> Cargo.toml:6:8
  |
6 | clippy.tood = 'deny'
  |        ^^^^
  |
  = [NOTE] `cargo::unknown_lints` is set to `warn` by default
[HELP] did you mean `todo`?
  |
6 - clippy.tood = 'deny'
6 + clippy.todo = 'deny'
  |
[WARNING] unknown lint `rustdoc::bare_url`
 --> Cargo.toml:7:9
  |
7 | rustdoc.bare_url = 'deny'
  |         ^^^^^^^^
  |
[HELP] did you mean `bare_urls`?
  |
7 | rustdoc.bare_urls = 'deny'
  |                 +
[ERROR] found 2 problems in the lint settings

"#]])
        .run();
    assert!(!p.root().join("target/debug").exists());
}

#[cargo_test]
fn shows_an_unportable_tie_and_passes() {
    let p = package(
        "[lints.rust]\nunused = 'deny'\nunused_variables = 'allow'",
        "",
    )
    .build();
    p.gated("lints check")
        .with_stderr_data(str![[r#"
[NOTE] without `-Zlints`, `unused` overrides the entries that it ties with
 --> Cargo.toml:6:1
  |
6 | unused = 'deny'
  | ^^^^^^
  |
  = [NOTE] stock Cargo sets `unused_variables` to `deny`
  = [NOTE] `cargo::unportable_lint_order` is set to `allow` by default
  = [HELP] give `unused` `priority = -1`
[NOTE] `cargo lints check --fix` may fix 1 of these
     Checked the lints of 1 package

"#]])
        .run();
}

#[cargo_test]
fn covers_a_workspace_table_that_nobody_inherits() {
    let p = workspace(
        "[workspace.lints.rust]\nunsafe_cod = 'deny'",
        &[("a", "[lints]", "")],
    )
    .build();
    p.gated("lints check")
        .with_status(101)
        .with_stderr_contains("[WARNING] unknown lint `unsafe_cod`")
        .run();
}

#[cargo_test]
fn fix_applies_what_changes_no_level() {
    let p = package(FIXABLE, "").build();
    p.gated("lints check --fix --dry-run")
        .with_status(101)
        .with_stdout_data(str![[r#"
--- Cargo.toml
+++ Cargo.toml
@@ -4,12 +4,9 @@
 edition = "2024"
 [lints.rust]
 # Why we deny it.
-unused_doc_comment = "deny" # after
-box_pointers = "warn"
-unused = "deny"
+unused_doc_comments = "deny" # after
+unused = { level = "deny", priority = -1 }
 unused_variables = "allow"
 unsafe_code = "deny"
-unsafe-code = "deny"

-[lints.clippy]
-drop_ref = "warn"
+dropping_references = "warn"

"#]])
        .run();
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", FIXABLE));
    p.gated("lints check --fix --allow-no-vcs")
        .with_stderr_data(str![[r#"
       Wrote Cargo.toml
[FIXED] lint `unused_doc_comment` has been renamed to `unused_doc_comments`
[FIXED] lint `box_pointers` has been removed
[FIXED] without `-Zlints`, `unused` overrides the entries that it ties with
[FIXED] `unsafe_code` is written twice
[FIXED] lint `clippy::drop_ref` has been renamed to `dropping_references`
     Checked the lints of 1 package

"#]])
        .run();
    p.gated("lints check")
        .with_stderr_data("[..]Checked the lints of 1 package\n")
        .run();
}

#[cargo_test]
fn fix_skips_fixes_that_change_a_level() {
    let lints = "[lints.rust]\nunsafe_cod = 'deny'\ndead_code = 'deny'\ndead-code = 'allow'\nbare_trait_object = 'deny'\nbare_trait_objects = 'allow'\n[lints.clippy]\ndrop_ref = 'deny'";
    let p = package(lints, "").build();
    p.gated("lints check --fix --allow-no-vcs")
        .fails_with("found 4 problems")
        .run();
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", lints));
}

#[cargo_test]
fn fix_refuses_uncommitted_changes() {
    let p = git::new("foo", |p| {
        p.file("Cargo.toml", &manifest("foo", FIXABLE))
            .file("src/lib.rs", "")
            .file(".gitignore", "target")
    });
    p.change_file("src/lib.rs", "// Not committed.");
    p.gated("lints check --fix")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] the working directory has uncommitted changes:

  * src/lib.rs

[HELP] commit them, or pass `--allow-dirty`

"#]])
        .run();
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", FIXABLE));
    p.gated("lints check --fix --allow-dirty").run();
}

#[cargo_test]
fn fix_keeps_a_name_that_only_rustdoc_still_applies() {
    let lints = "[lints.rust]\nintra_doc_link_resolution_failure = 'deny'";
    let p = package(lints, "//! [nowhere]").build();
    p.gated("lints check --fix --allow-no-vcs").run();
    assert_eq!(
        p.read_file("Cargo.toml"),
        manifest("foo", "[lints.rustdoc]\nbroken_intra_doc_links = 'deny'")
            .replace("[lints", "\n[lints")
    );
    p.gated("doc").fails_with("unresolved link").run();
}

#[cargo_test]
fn a_member_that_does_not_inherit() {
    let p = workspace(
        "[workspace.lints.rust]\nunsafe_code = 'deny'",
        &[("a", "", ""), ("b", "[lints]", "")],
    )
    .build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] missing `[lints]` to inherit `[workspace.lints]`
 --> crates/a/Cargo.toml:1:1
  |
1 | [package]
  | ^^^^^^^^^
  |
 ::: Cargo.toml:4:12
  |
4 | [workspace.lints.rust]
  |            ----- these lints do not apply to the package
  |
  = [NOTE] an empty `[lints]` says that the package is not meant to inherit
  = [NOTE] `cargo::missing_lints_inheritance` is set to `warn` by default
[HELP] to inherit them, add these lines
  |
4 ~ edition = "2024"
5 + 
6 + [lints]
7 + workspace = true
  |

"#]])
        .run();
    let with_cargo_lints = stderr(&mut p.gated("-Zcargo-lints check -q"));
    assert_eq!(with_cargo_lints.matches("missing `[lints]`").count(), 1);
}

#[cargo_test]
fn a_value_that_clippy_refuses_is_an_error_at_its_line() {
    let p = package(
        "[lints.clippy.metadata]\ntoo-many-lines-threshold = '80'",
        "",
    )
    .build();
    p.gated("clippy")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] clippy refuses this value for `too-many-lines-threshold`
 --> Cargo.toml:6:1
  |
6 | too-many-lines-threshold = '80'
  | ^^^^^^^^^^^^^^^^^^^^^^^^
  |
  = [NOTE] invalid type: string "80", expected u64
  = [NOTE] `cargo::invalid_lint_options` is set to `deny` by default
  = [HELP] correct the value, or remove the option
[ERROR] could not apply `[lints]` due to 1 previous error

"#]])
        .run();
    p.gated("lints check")
        .fails_with("clippy refuses this value")
        .run();
    p.gated("check").run();
}

#[cargo_test]
fn an_unknown_option_is_reported_at_its_line_and_not_passed() {
    let lints = "
        [lints.clippy]
        todo = { level = 'warn', priorty = 1 }
        metadata = { too_many_arguments_threshold = 1, allow-unwrap-in-tests = true }
    ";
    let p = package(lints, "").build();
    p.gated("clippy -q")
        .with_stderr_data(str![[r#"
[WARNING] clippy has no option `priorty`
 --> Cargo.toml:6:26
  |
6 | todo = { level = 'warn', priorty = 1 }
  |                          ^^^^^^^
  |
  = [NOTE] `cargo::unused_lint_keys` is set to `warn` by default
[HELP] did you mean `priority`?
  |
6 | todo = { level = 'warn', priority = 1 }
  |                               +
[WARNING] clippy has no option `too_many_arguments_threshold`
 --> Cargo.toml:7:14
  |
7 | metadata = { too_many_arguments_threshold = 1, allow-unwrap-in-tests = true }
  |              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^
  |
[HELP] did you mean `too-many-arguments-threshold`?
  |
7 - metadata = { too_many_arguments_threshold = 1, allow-unwrap-in-tests = true }
7 + metadata = { too-many-arguments-threshold = 1, allow-unwrap-in-tests = true }
  |

"#]])
        .run();
    p.gated("lints check").fails_with("found 2 problems").run();
}

#[cargo_test]
fn zlints_and_its_config_count_wherever_they_stand() {
    let aliases =
        "alias = { outer = '-Zlints inner', inner = 'check', both = '-Zlints check -Zgc' }";
    let p = package("[lints.for.lib.rust]\nunsafe_code = 'deny'", UNSAFE)
        .file(".cargo/config.toml", aliases)
        .build();
    for line in [
        "-Zlints check -Zunstable-options",
        "--color never -vZ lints check -Zunstable-options",
        "--config unstable.lints=true check --config build.jobs=1",
        "outer",
        "both",
    ] {
        p.ungated(line)
            .fails_with("declaration of an `unsafe` function")
            .run();
    }

    let p = package("", UNWRAP).build();
    let config = "lints.clippy.unwrap_used='deny'";
    p.ungated("--config")
        .args(&[config, "clippy", "-Zlints"])
        .fails_with("used `unwrap()`")
        .run();
    p.gated("--config")
        .args(&[config, "check", "--config", "build.jobs=1"])
        .env(
            "RUSTC_WORKSPACE_WRAPPER",
            toolchain_program("clippy-driver"),
        )
        .fails_with("used `unwrap()`")
        .run();
}
