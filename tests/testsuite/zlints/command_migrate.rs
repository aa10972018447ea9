//! `cargo lints migrate`.

use cargo_test_support::prelude::*;
use cargo_test_support::str;
use rand::SeedableRng as _;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom as _;
use snapbox::assert_data_eq;

use super::command_support::*;
use super::oracle::{Oracle, differences, random_entries};
use super::support::*;

#[cargo_test]
fn rustflags_keep_their_order_comments_and_other_flags() {
    let config = r#"
        [build]
        rustflags = [
            "--cfg", "loom",
            "-Aclippy::similar_names", # the group below overrides this
            # Be strict.
            "-W", "clippy::pedantic",
            "-Aclippy::too-many-lines", # we like them long
            "--force-warn=unused", # stays
            "--deny=unsafe_code"
        ]
    "#;
    let p = package("", "")
        .file(".cargo/config.toml", &text(config))
        .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving 3 lint flags of `build.rustflags` in `.cargo/config.toml`
    Deleting `--allow=clippy::similar_names` from `.cargo/config.toml`, where it had no effect
warning: not writing any file, due to dry run
--- .cargo/config.toml
+++ .cargo/config.toml
@@ -1,10 +1,5 @@
 [build]
 rustflags = [
     "--cfg", "loom",
-    "-Aclippy::similar_names", # the group below overrides this
-    # Be strict.
-    "-W", "clippy::pedantic",
-    "-Aclippy::too-many-lines", # we like them long
     "--force-warn=unused", # stays
-    "--deny=unsafe_code"
 ]
--- Cargo.toml
+++ Cargo.toml
@@ -2,3 +2,14 @@
 name = "foo"
 version = "0.1.0"
 edition = "2024"
+
+[lints.clippy]
+# Be strict.
+pedantic = { level = "warn", priority = -1 }
+too_many_lines = "allow" # we like them long
+
+# There was `--allow=clippy::similar_names`, which had no effect.
+# the group below overrides this
+
+[lints.rust]
+unsafe_code = "deny"

"#]]
    );
}

#[cargo_test]
fn rustflags_that_the_table_cannot_express_stay() {
    let config = r#"
        [build]
        rustflags = "--cfg fallback -Dunused_mut"
        [target.'cfg(all())']
        rustflags = ["-Dunsafe_code"]
        [target.'cfg(windows)']
        rustflags = ["-Ddead_code", "-Wbevy::x"]
    "#;
    let p = package("", "")
        .file(".cargo/config.toml", &text(config))
        .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
warning: leaving the lint flags of `build.rustflags` in `.cargo/config.toml`: a `target` list replaces them, so they are not in use
warning: leaving the lint flags of `target.cfg(windows).rustflags` in `.cargo/config.toml`: the table can't depend on the platform
warning: leaving `--warn=bevy::x` in `.cargo/config.toml`: the table would also pass it to another command
warning: leaving the lint flags of `target.cfg(all()).rustflags` in `.cargo/config.toml`: without them, Cargo would start to use `build.rustflags`
    Finished nothing to migrate

"#]]
    );
}

#[cargo_test]
fn cranky_and_clippy_toml_end_up_in_the_workspace_table() {
    let p = workspace("", &[("a", "", ""), ("b", "", "")])
        .file("Cranky.toml", "allow = [\"clippy::todo\"]\nwarn = [\n  \"clippy::restriction\", # bold\n]\ndeny = [\"unsafe_code\"]\n")
        .file("clippy.toml", "# Tests may panic.\nallow-unwrap-in-tests = true\nmsrv = \"1.80\"\n")
        .file("crates/b/clippy.toml", "allow-unwrap-in-tests = true\n")
        .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving the lints of `Cranky.toml`
      Moving the options of `clippy.toml`, `crates/b/clippy.toml`
      Moving 1 shared setting to `[workspace.lints]`
warning: not writing any file, due to dry run
warning: stock Cargo, and editors that use it, may refuse or misread the result
help: run `cargo lints sync --allow-dirty` to add tables that they can read
--- Cargo.toml
+++ Cargo.toml
@@ -1,3 +1,14 @@
 [workspace]
 resolver = "3"
 members = ["crates/*"]
+
+[workspace.lints.rust]
+unsafe_code = "deny"
+
+[workspace.lints.clippy]
+restriction = { level = "warn", priority = -1 } # bold
+todo = "allow"
+
+[workspace.lints.clippy.metadata]
+# Tests may panic.
+allow-unwrap-in-tests = true
--- Cranky.toml
+++ /dev/null
@@ -1,5 +0,0 @@
-allow = ["clippy::todo"]
-warn = [
-  "clippy::restriction", # bold
-]
-deny = ["unsafe_code"]
--- clippy.toml
+++ /dev/null
@@ -1,3 +0,0 @@
-# Tests may panic.
-allow-unwrap-in-tests = true
-msrv = "1.80"
--- crates/a/Cargo.toml
+++ crates/a/Cargo.toml
@@ -2,3 +2,9 @@
 name = "a"
 version = "0.1.0"
 edition = "2024"
+
+[lints]
+workspace = true
+
+[lints.clippy.metadata]
+msrv = "1.80"
--- crates/b/Cargo.toml
+++ crates/b/Cargo.toml
@@ -2,3 +2,6 @@
 name = "b"
 version = "0.1.0"
 edition = "2024"
+
+[lints]
+workspace = true
--- crates/b/clippy.toml
+++ /dev/null
@@ -1 +0,0 @@
-allow-unwrap-in-tests = true

"#]]
    );
    assert!(!p.root().join("Cranky.toml").exists());
}

#[cargo_test]
fn what_members_share_is_hoisted() {
    let table = |level| {
        format!(
            "\n\n[lints.rust]\n# Why.\nunsafe_code = \"{level}\"\nunused = {{ level = \"deny\", priority = -1 }}"
        )
    };
    let (strict, lax) = (
        table("forbid"),
        table("allow") + "\nmissing_docs = \"warn\"",
    );
    let p = workspace(
        "",
        &[
            ("a", &strict, ""),
            ("b", &strict, ""),
            ("c", &lax, ""),
            ("d", "", ""),
        ],
    )
    .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving 2 shared settings to `[workspace.lints]`
warning: not writing any file, due to dry run
warning: stock Cargo, and editors that use it, may refuse or misread the result
help: run `cargo lints sync --allow-dirty` to add tables that they can read
--- Cargo.toml
+++ Cargo.toml
@@ -1,3 +1,8 @@
 [workspace]
 resolver = "3"
 members = ["crates/*"]
+
+[workspace.lints.rust]
+# Why.
+unsafe_code = "forbid"
+unused = { level = "deny", priority = -1 }
--- crates/a/Cargo.toml
+++ crates/a/Cargo.toml
@@ -3,7 +3,5 @@
 version = "0.1.0"
 edition = "2024"

-[lints.rust]
-# Why.
-unsafe_code = "forbid"
-unused = { level = "deny", priority = -1 }
+[lints]
+workspace = true
--- crates/b/Cargo.toml
+++ crates/b/Cargo.toml
@@ -3,7 +3,5 @@
 version = "0.1.0"
 edition = "2024"

-[lints.rust]
-# Why.
-unsafe_code = "forbid"
-unused = { level = "deny", priority = -1 }
+[lints]
+workspace = true
--- crates/c/Cargo.toml
+++ crates/c/Cargo.toml
@@ -3,8 +3,10 @@
 version = "0.1.0"
 edition = "2024"

+[lints]
+workspace = true
+
 [lints.rust]
 # Why.
 unsafe_code = "allow"
-unused = { level = "deny", priority = -1 }
 missing_docs = "warn"
--- crates/d/Cargo.toml
+++ crates/d/Cargo.toml
@@ -2,3 +2,5 @@
 name = "d"
 version = "0.1.0"
 edition = "2024"
+
+[lints]

"#]]
    );
    p.gated("lints check").run();
}

#[cargo_test]
fn a_copy_becomes_overrides_with_its_drift_kept() {
    let shared = "dead_code = \"deny\"\nunused_mut = \"deny\"\ntrivial_casts = \"warn\"";
    let root = format!(
        "[workspace.lints.rust]\n{shared}\nunsafe_code = \"forbid\"\nunreachable_pub = \"warn\""
    );
    let copy = format!("[lints.rust]\n{shared}\nunsafe_code = \"allow\" # FFI");
    let p = workspace(&root, &[("a", INHERIT, ""), ("b", &copy, "")]).build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving `b` from its copy of the table to `workspace = true`, with 2 overrides
warning: not writing any file, due to dry run
warning: stock Cargo, and editors that use it, may refuse or misread the result
help: run `cargo lints sync --allow-dirty` to add tables that they can read
--- crates/b/Cargo.toml
+++ crates/b/Cargo.toml
@@ -2,8 +2,9 @@
 name = "b"
 version = "0.1.0"
 edition = "2024"
+
+[lints]
+workspace = true
 [lints.rust]
-dead_code = "deny"
-unused_mut = "deny"
-trivial_casts = "warn"
 unsafe_code = "allow" # FFI
+unreachable_pub = "allow"

"#]]
    );
}

#[cargo_test]
fn a_copy_takes_over_priorities_that_make_no_difference() {
    let root =
        "[workspace.lints.rust]\nunused = { level = 'deny', priority = -1 }\ndead_code = 'allow'";
    let copy = "[lints.rust]\nunused = 'deny'\ndead_code = { level = 'allow', priority = 1 }";
    let p = workspace(root, &[("a", copy, "")]).build();
    migrate(&p);
    assert_eq!(
        p.read_file("crates/a/Cargo.toml"),
        manifest("a", &format!("\n\n{INHERIT}"))
    );
}

#[cargo_test]
fn nothing_is_written_unless_everything_can_be() {
    let p = package("", "#![deny(unused)]\n")
        .file("Cranky.toml", "deny = ['unsafe_code']")
        .build();
    hide_outer_clippy_toml();
    p.gated("lints migrate")
        .with_status(101)
        .with_stderr_contains("[ERROR] no VCS found[..]")
        .run();

    let source = p.root().join("src/lib.rs");
    let mut permissions = source.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&source, permissions).unwrap();
    p.gated("lints migrate --allow-no-vcs -q")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] failed to write `src/lib.rs`; no file was changed

Caused by:
  it is read-only

"#]])
        .run();
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", ""));
    assert_eq!(p.read_file("Cranky.toml"), "deny = ['unsafe_code']");
}

#[cargo_test]
fn random_flags_over_random_tables_keep_their_levels() {
    let mut rng = StdRng::seed_from_u64(5034);
    let oracle = Oracle::ask();
    let names = [
        "unused",
        "dead_code",
        "rust_2018_idioms",
        "clippy::all",
        "clippy::style",
        "clippy::needless_return",
        "bad_style",
        "warnings",
    ];
    for round in 0..6 {
        let shared = random_entries(&mut rng, 6);
        let tables = ["a", "b", "c"].map(|name| {
            (
                name,
                format!(
                    "[lints]\n{}",
                    shared
                        .sample(&mut rng, 5)
                        .cloned()
                        .collect::<Vec<_>>()
                        .join("\n")
                ),
            )
        });
        let flags = [(); 6]
            .map(|()| {
                format!(
                    "{}{}",
                    ["-A", "-W", "-D"].choose(&mut rng).unwrap(),
                    names.choose(&mut rng).unwrap()
                )
            })
            .join(" ");
        let members = tables.each_ref().map(|(name, table)| (*name, &**table, ""));
        let p = workspace_at(&format!("round{round}"), "", &members)
            .file(
                ".cargo/config.toml",
                &format!("build.rustflags = '{flags}'"),
            )
            .build();

        let before = flags_for_clippy(p.gated("check --target-dir before"));
        let report = migrate(&p);
        assert!(!p.root().join(".cargo/config.toml").exists(), "{report}");
        for (name, after) in flags_for_clippy(p.gated("check")) {
            let before = oracle.levels(&format!("{} {flags}", before[&name]));
            assert_eq!(
                differences(&before, &oracle.levels(&after)),
                [""; 0],
                "{report}"
            );
        }
    }
}
