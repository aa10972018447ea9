//! `cargo lints set` and `cargo lints unset`.

use cargo_test_support::prelude::*;
use cargo_test_support::str;
use snapbox::assert_data_eq;

use super::support::*;

const TABLE: &str = r#"
    [lints.rust]
    # Correctness.

    # No exceptions.
    unsafe-code = "warn"   # audited
    dead_code = { level = "warn" }

    [dependencies]
"#;

#[cargo_test]
fn set_keeps_comments_order_and_spelling() {
    let p = package(TABLE, "").build();
    p.gated("lints set unsafe_code=deny clippy::todo=warn")
        .with_stderr_data(str![[r#"
     Setting `unsafe_code` to `deny` in `[lints.rust]`
     Setting `clippy::todo` to `warn` in `[lints.clippy]`
       Wrote Cargo.toml

"#]])
        .run();
    p.gated("lints set dead-code=allow unused=deny --priority -1 --reason tidy")
        .run();
    p.gated("lints set clippy::unwrap_used=allow --for test")
        .run();
    assert_data_eq!(
        p.read_file("Cargo.toml"),
        str![[r#"
[package]
name = "foo"
version = "0.1.0"
edition = "2024"
[lints.rust]
# Correctness.

# No exceptions.
unsafe-code = "deny"   # audited
dead_code = { level = "allow", priority = -1, reason = "tidy" }

unused = { level = "deny", priority = -1, reason = "tidy" }

[lints.clippy]
todo = "warn"

[lints.for.test.clippy]
unwrap_used = "allow"

[dependencies]

"#]]
    );
}

#[cargo_test]
fn set_follows_inline_and_dotted_tables() {
    let p = package("[lints]\nrust.dead_code = 'warn'\nclippy = { todo = 'warn' }\n[lints.rustdoc.bare_urls]\nlevel = 'warn'", "").build();
    p.gated("lints set unsafe_code=deny clippy::exit=deny rustdoc::bare_urls=deny")
        .run();
    assert_data_eq!(
        p.read_file("Cargo.toml"),
        str![[r#"
[package]
name = "foo"
version = "0.1.0"
edition = "2024"
[lints]
rust.dead_code = 'warn'
rust.unsafe_code = "deny"
clippy = { todo = 'warn', exit = "deny" }
[lints.rustdoc.bare_urls]
level = "deny"

"#]]
    );
}

#[cargo_test]
fn set_and_unset_keep_line_ends_and_a_byte_order_mark() {
    let p = package("", "").build();
    let original = format!(
        "\u{feff}# Unix\n{}",
        manifest("foo", TABLE).trim_end().replace('\n', "\r\n")
    );
    p.change_file("Cargo.toml", &original);
    p.gated("lints set unused_mut=deny").run();
    let expected = original.replace(
        "\"warn\" }\r\n",
        "\"warn\" }\r\n\r\nunused_mut = \"deny\"\r\n",
    );
    assert_eq!(p.read_file("Cargo.toml"), expected);
    p.gated("lints unset unused_mut").run();
    assert_eq!(p.read_file("Cargo.toml"), original);
}

#[cargo_test]
fn a_dry_run_shows_a_diff() {
    let p = package(TABLE, "").build();
    p.gated("lints unset unsafe_code --dry-run")
        .with_stdout_data(str![[r#"
--- Cargo.toml
+++ Cargo.toml
@@ -6,7 +6,6 @@
 # Correctness.

 # No exceptions.
-unsafe-code = "warn"   # audited
 dead_code = { level = "warn" }

 [dependencies]

"#]])
        .with_stderr_data(str![[r#"
[REMOVING] `unsafe_code` from `[lints.rust]`
[NOTE] the comment above it stays, since it may cover the next entries too
[WARNING] not writing any file, due to dry run

"#]])
        .run();
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", TABLE));
}

#[cargo_test]
fn one_bad_name_changes_nothing() {
    let p = package(TABLE, "").build();
    let cases = [
        (
            "set unused=deny unsafe_cod=deny",
            "unknown lint `unsafe_cod`\n[HELP] did you mean `unsafe_code`?",
        ),
        (
            "set unwrap_used=deny",
            "unknown lint `unwrap_used`\n[HELP] did you mean `clippy::unwrap_used`?",
        ),
        (
            "set clipy::todo=deny",
            "unknown lint tool `clipy`\n[HELP] did you mean `clippy::todo`?",
        ),
        (
            "set bare_trait_object=deny",
            "lint `bare_trait_object` has been renamed\n[HELP] did you mean `bare_trait_objects`?",
        ),
        (
            "set unused=deny --workspace",
            "`Cargo.toml` has no `[workspace]`\n[HELP] [..]",
        ),
        (
            "unset unsafe_code dead_cod",
            "`dead_cod` is not set in `[lints.rust]`\n[HELP] did you mean `dead_code`?",
        ),
    ];
    for (arguments, error) in cases {
        p.gated(&format!("lints {arguments} --quiet"))
            .with_status(101)
            .with_stderr_data(format!("[ERROR] {error}\n"))
            .run();
        assert_eq!(p.read_file("Cargo.toml"), manifest("foo", TABLE));
    }
}

#[cargo_test]
fn a_workspace_table_that_no_member_inherits_gets_a_warning() {
    let p = workspace("", &[("a", "", ""), ("b", "[lints]", "")]).build();
    let warning = "[WARNING] no member inherits the workspace's lints, so this has no effect";
    p.gated("lints set unsafe_code=deny --workspace")
        .with_stderr_contains(warning)
        .run();
    p.change_file("crates/b/Cargo.toml", &manifest("b", INHERIT));
    p.gated("lints set unsafe_code=warn --workspace")
        .with_stderr_does_not_contain(warning)
        .run();
}

#[cargo_test]
fn the_workspace_table_and_a_members() {
    let p = workspace("[workspace.lints]", &[("a", INHERIT, "")]).build();
    p.gated("lints set unused=deny")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] no single table to edit
[HELP] pass `--workspace`, or name one member with `--package`

"#]])
        .run();
    p.gated("lints set unused=forbid --workspace").run();
    p.gated("lints set dead_code=allow -p a")
        .with_stderr_data(str![[r#"
     Setting `dead_code` to `allow` in `[lints.rust]`
[WARNING] setting `dead_code` to `allow` has no effect
 --> crates/a/Cargo.toml:9:1
  |
9 | dead_code = "allow"
  | ^^^^^^^^^
  |
 ::: Cargo.toml:7:1
  |
7 | unused = "forbid"
  | ------ `unused` is forbidden here
  |
  = [NOTE] `dead_code` is part of `unused`, and nothing overrides `forbid`
  = [NOTE] `cargo::masked_lints` is set to `warn` by default
[HELP] set `unused` to `deny`, which allows exceptions
 --> Cargo.toml:7:10
  |
7 - unused = "forbid"
7 + unused = "deny"
  |
       Wrote crates/a/Cargo.toml
[WARNING] stock Cargo, and editors that use it, may refuse or misread the result
[HELP] run `cargo lints sync --allow-dirty` to add tables that they can read

"#]])
        .run();
    p.gated("lints unset unused -p a")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] `unused` is not set in `[lints.rust]`
[HELP] it is set in `[workspace.lints.rust]`, at Cargo.toml:7

"#]])
        .run();

    p.gated("lints unset unused --workspace").run();
    p.gated("lints unset dead_code --manifest-path crates/a/Cargo.toml")
        .run();
    assert_eq!(
        p.read_file("Cargo.toml"),
        root_manifest("[workspace.lints]")
    );
    assert_eq!(p.read_file("crates/a/Cargo.toml"), manifest("a", INHERIT));
}

#[cfg(unix)]
#[cargo_test]
fn an_edit_follows_a_symlink_and_keeps_permissions() {
    use std::os::unix::fs::PermissionsExt as _;

    let p = package("", "").build();
    let real = p.root().join("real.toml");
    std::fs::rename(p.root().join("Cargo.toml"), &real).unwrap();
    std::fs::set_permissions(&real, std::fs::Permissions::from_mode(0o640)).unwrap();
    p.symlink("real.toml", "Cargo.toml");
    p.gated("lints set unused=deny").run();
    assert!(p.root().join("Cargo.toml").is_symlink());
    assert!(p.read_file("real.toml").contains("unused = \"deny\""));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cargo_test]
fn force_sets_a_drivers_own_lint() {
    let p = package("", "").build();
    p.gated("lints set non_thread_safe_call_in_test=deny")
        .fails_with("pass `--force`")
        .run();
    p.gated("lints set non_thread_safe_call_in_test=deny --force")
        .run();
    assert!(
        p.read_file("Cargo.toml")
            .ends_with("[lints.rust]\nnon_thread_safe_call_in_test = \"deny\"\n")
    );
}

#[cargo_test]
fn comments_stay_with_their_entries() {
    let table = "
        [lints.clippy]
        # Panics.
        unwrap_used = 'deny'
        expect_used = 'deny'
        # `panic` is too noisy.
        panic = 'allow'
        exit = 'deny'

        # `todo` is for drafts.
        todo = 'warn'
        dbg_macro = 'warn'

        # For later:
        # pedantic = 'warn'

        # Output.
        print_stdout = 'warn'
    ";
    let p = package(table, "").build();
    p.gated("lints set clippy::print_stderr=warn").run();
    assert!(
        p.read_file("Cargo.toml")
            .ends_with("print_stdout = 'warn'\n\nprint_stderr = \"warn\"\n")
    );
    p.gated("lints unset clippy::print_stderr clippy::unwrap_used clippy::panic clippy::todo clippy::print_stdout")
        .with_stderr_contains("[NOTE] the comment above it stays[..]")
        .run();
    let rest = "
        [lints.clippy]
        # Panics.
        expect_used = 'deny'
        exit = 'deny'

        dbg_macro = 'warn'

        # For later:
        # pedantic = 'warn'
    ";
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", rest));
}

#[cargo_test]
fn the_edit_that_shuts_out_stock_cargo_says_so() {
    let p = package("", "").build();
    let warning = "[WARNING] stock Cargo[..]may refuse or misread the result";
    p.gated("lints set dead_code=deny")
        .with_stderr_does_not_contain(warning)
        .run();
    p.gated("lints set dead_code=allow --for test")
        .with_stderr_contains(warning)
        .run();
    p.stock("check")
        .with_status(101)
        .with_stderr_contains("[ERROR][..]")
        .run();
    p.gated("lints sync --allow-no-vcs").run();
    p.stock("check").run();
}

#[cargo_test]
fn an_edit_to_the_workspace_names_the_members_that_it_misses() {
    let members = [("a", INHERIT, ""), ("b", "[lints]", "")];
    let p = workspace("[workspace.lints]", &members).build();
    p.gated("lints set unsafe_code=deny --workspace")
        .with_stderr_contains("[WARNING] the workspace's lints do not reach `b`")
        .with_stderr_contains("[HELP] [..]`[package.metadata.zlints]` if it has one")
        .run();
}
