//! `cargo lints migrate` leaves a repository simpler and no weaker, or leaves it alone.

use cargo_test_support::prelude::*;
use cargo_test_support::{git, str};
use snapbox::assert_data_eq;

use super::command_support::*;
use super::support::*;

const CI: &str = ".github/workflows/ci.yml";

#[cargo_test]
fn a_portable_migration_writes_only_plain_tables() {
    let source = format!(
        "#![deny(unsafe_code)]\n#![deny(unused_must_use, reason = \"audited\")]\n#![cfg_attr(not(test), deny(dead_code))]\n{UNSAFE}"
    );
    let only_a = format!("#![deny(trivial_casts)]\n{source}");
    let p = workspace(
        "[workspace.lints.rust]\nunused_mut = 'deny'",
        &[("a", INHERIT, &only_a), ("b", INHERIT, &source)],
    )
    .file(
        ".cargo/config.toml",
        "build.rustflags = ['-Dwarnings', '-Dclippy::todo']\n",
    )
    .file("clippy.toml", "msrv = '1.80'")
    .build();
    assert_data_eq!(
        migrate_with(&p, "--portable"),
        str![[r#"
      Moving 2 lints from the attributes of 2 packages
      Moving 1 lint flag of `build.rustflags` in `.cargo/config.toml`
warning: leaving `clippy.toml`: stock clippy reads its options only from that file
warning: leaving `--deny=warnings` in `.cargo/config.toml`: the table would also pass it to another command
warning: leaving 2 lints in attributes: only some targets set them, and stock Cargo has no scopes
  `dead_code` (2)
warning: leaving 3 lints in attributes: they would need an override or a `reason`, which stock Cargo lacks
  `unused_must_use` (2), `trivial_casts`
note: pass `--verbose` to see the location of each
warning: not writing any file, due to dry run
--- .cargo/config.toml
+++ .cargo/config.toml
@@ -1 +1 @@
-build.rustflags = ['-Dwarnings', '-Dclippy::todo']
+build.rustflags = ['-Dwarnings']
--- Cargo.toml
+++ Cargo.toml
@@ -3,3 +3,7 @@
 members = ["crates/*"]
 [workspace.lints.rust]
 unused_mut = 'deny'
+unsafe_code = "deny"
+
+[workspace.lints.clippy]
+todo = "deny"
--- crates/a/src/lib.rs
+++ crates/a/src/lib.rs
@@ -1,5 +1,4 @@
 #![deny(trivial_casts)]
-#![deny(unsafe_code)]
 #![deny(unused_must_use, reason = "audited")]
 #![cfg_attr(not(test), deny(dead_code))]
 pub unsafe fn f() {}
--- crates/b/src/lib.rs
+++ crates/b/src/lib.rs
@@ -1,4 +1,3 @@
-#![deny(unsafe_code)]
 #![deny(unused_must_use, reason = "audited")]
 #![cfg_attr(not(test), deny(dead_code))]
 pub unsafe fn f() {}

"#]]
    );
    p.stock("check").fails_with("-D unsafe-code").run();
    p.gated("lints sync --check").run();
}

#[cargo_test]
fn a_portable_migration_shares_only_equal_tables() {
    let table = "[lints.rust]\nunsafe_code = 'deny'\ndead_code = 'deny'";
    let longer = format!("{table}\nunused_mut = 'deny'");
    let p = workspace(
        "",
        &[("a", &longer, ""), ("b", table, ""), ("c", table, "")],
    )
    .build();
    migrate_with(&p, "--portable");
    assert_eq!(p.read_file("crates/a/Cargo.toml"), manifest("a", &longer));
    assert!(p.read_file("crates/b/Cargo.toml").ends_with(INHERIT));
    p.gated("lints sync --check").run();
}

#[cargo_test]
fn what_makes_the_files_longer_moves_only_with_all() {
    let shared = ["exit", "panic", "todo", "dbg_macro", "unwrap_used"]
        .map(|lint| format!("\n{lint} = 'warn'"));
    let shared = format!("[workspace.lints.clippy]{}", shared.concat());
    let three_lines = "#![deny(unsafe_code)]\n#![deny(dead_code)]\n#![deny(unused_mut)]\n";
    for (root, own, source, options) in [
        ("", "", "#![deny(unsafe_code)]\n", "--portable"),
        // As short as the attributes, until `sync` copies the workspace's table.
        (&shared, INHERIT, three_lines, ""),
    ] {
        let p = workspace(root, &[("a", own, source), ("b", own, "")]).build();
        assert!(migrate_with(&p, options).contains("would gain more lines"));
        assert_eq!(p.read_file("crates/a/src/lib.rs"), source);
        migrate_with(&p, &format!("{options} --all"));
        assert!(p.read_file("crates/a/Cargo.toml").contains("unsafe_code"));
    }
}

#[cargo_test]
fn a_denial_that_stock_cargo_would_lose_moves_only_with_all() {
    for (source, ci) in [
        ("#![forbid(unsafe_code)]\n", ""),
        ("#![deny(warnings)]\n", ""),
        // The tests would lose the denial that they have by default.
        ("#![allow(clippy::approx_constant)]\n", ""),
        ("#![warn(unsafe_code)]\n", "env:\n  RUSTFLAGS: -D warnings"),
    ] {
        let p = package("", source)
            .file("tests/t.rs", "")
            .file(CI, ci)
            .build();
        assert!(migrate(&p).contains("would lose a denial"), "{source}");
        assert_eq!(p.read_file("src/lib.rs"), source);
        migrate_with(&p, "--all");
        assert!(p.read_file("Cargo.toml").contains("[lints.for.lib."));
    }
}

#[cargo_test]
fn the_flags_of_a_script_keep_their_result() {
    let source = "#![allow(clippy::print_stdout)]\n";
    for (file, text) in [
        (
            CI,
            "steps:\n  - run: cargo clippy -- -D clippy::print_stdout",
        ),
        (
            "justfile",
            "lint:\n    cargo clippy -- -Wclippy::restriction",
        ),
        (
            "Makefile",
            "lint: ; cargo clippy -- \\\n\t--deny clippy::print_stdout",
        ),
    ] {
        let p = package("", source).file(file, text).build();
        let report = migrate_with(&p, "--portable");
        assert!(
            report.contains(&format!("the flags of `{file}:2`")),
            "{report}"
        );
        assert_eq!(p.read_file("src/lib.rs"), source);
    }
}

#[cargo_test]
fn rustflags_stay_that_a_script_replaces() {
    let p = package("", "")
        .file(".cargo/config.toml", "build.rustflags = ['-Wunsafe_code']")
        .file("check.sh", "RUSTFLAGS=-Dwarnings cargo check")
        .build();
    assert!(migrate(&p).contains("under the flags of `RUSTFLAGS` at `check.sh:1`"));
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", ""));
}

#[cargo_test]
fn rustflags_stay_whose_reach_would_change() {
    let flags = "build.rustflags = ['-Aunused_mut', '-Dunsafe_code']\n";
    let other = "target.'cfg(unix)'.rustflags = ['-Cdebuginfo=0']";
    let fallback =
        "build.rustflags = ['--cfg=x']\ntarget.'cfg(all())'.rustflags = ['-Dunsafe_code']";
    let [including, cross] = [
        "include = ['more.toml']",
        "build.target = 'x86_64-unknown-linux-gnu'",
    ]
    .map(|key| format!("{key}\n{flags}"));
    #[rustfmt::skip]
    let cases = [
        (flags, "ci.sh", "RUSTFLAGS=-Cdebuginfo=0 cargo clippy -- -Dwarnings", "`RUSTFLAGS` at"),
        (flags, "ci.sh", "cargo rustc -- -D unused_mut", "under the flags of `../ci.sh:1`"),
        (flags, "crates/a/.cargo/config.toml", other, "may replace them"),
        (&including, ".cargo/more.toml", "build.rustflags = ['-Dunused_mut']", "more.toml"),
        (&cross, "crates/a/build.rs", "fn main() {}", "skip build scripts"),
        (flags, "fuzz/Cargo.toml", "package.name = 'fuzz'", "not workspace members"),
    ];
    let elsewhere = (fallback, "ci.sh", "", "start to use `build.rustflags`");
    for (config, file, text, why) in cases.into_iter().chain([elsewhere]) {
        let p = workspace("", &[("a", "", "")])
            .file(".cargo/config.toml", config)
            .file(file, text)
            .build();
        let mut migration = p.gated("lints migrate --allow-no-vcs --manifest-path");
        let dir = if config == fallback { ".." } else { "crates" };
        let report = stderr(migration.arg(p.root().join("Cargo.toml")).cwd(dir));
        assert!(report.contains(why), "{report}");
        assert_eq!(p.read_file(".cargo/config.toml"), config);
    }
}

#[cargo_test]
fn files_that_git_ignores_stay_and_files_that_it_tracks_count() {
    let (flags, options) = ("build.rustflags = ['-Dunsafe_code']", "msrv = '1.80'");
    let source = "#![allow(clippy::print_stdout)]\n";
    let p = package("", source)
        .file(".gitignore", ".*\nclippy.toml")
        .file(".cargo/config.toml", flags)
        .file("clippy.toml", options)
        .file(CI, "cargo clippy -- -D clippy::print_stdout")
        .build();
    let repository = git::init(&p.root());
    let mut index = repository.index().unwrap();
    index
        .add_path(CI.as_ref())
        .and_then(|()| index.write())
        .unwrap();
    let report = stderr(&mut p.gated("lints migrate --allow-dirty"));
    assert!(report.contains("git ignores the file"), "{report}");
    assert!(report.contains("ci.yml:1"), "{report}");
    let files = [".cargo/config.toml", "clippy.toml", "src/lib.rs"];
    assert_eq!(
        files.map(|file| p.read_file(file)),
        [flags, options, source]
    );
}

#[cfg(unix)]
#[cargo_test]
fn files_that_another_workspace_links_to_stay() {
    let (flags, options) = ("build.rustflags = ['-Dunsafe_code']", "msrv = '1.80'");
    let p = package_at("outer/foo", "", "")
        .file("../shared/config.toml", flags)
        .symlink_dir("../shared", ".cargo")
        .file("clippy.toml", options)
        .symlink("clippy.toml", "../two/clippy.toml")
        .build();
    git::init(p.root().parent().unwrap());
    p.gated("lints migrate --allow-dirty")
        .with_stderr_contains("[..]other workspaces may be using it")
        .run();
    let files = [".cargo/config.toml", "clippy.toml"];
    assert_eq!(files.map(|file| p.read_file(file)), [flags, options]);
}

#[cargo_test]
fn attributes_stay_that_a_non_member_compiles_or_a_generator_would_drop() {
    let source = "#![deny(unsafe_code)]\n#![deny(dead_code)]\n";
    let generated = format!("# @generated\n{}", manifest("foo", ""));
    let twin = manifest("twin", "[lib]\npath = '../src/lib.rs'\n[workspace]");
    for (file, text, why) in [
        ("twin/Cargo.toml", twin, "also part of another crate"),
        ("Cargo.toml", generated, "their manifest is generated"),
    ] {
        let p = package("", source).build();
        p.change_file(file, &text);
        assert!(migrate(&p).contains(why), "{why}");
        assert_eq!(p.read_file("src/lib.rs"), source);
    }
}

#[cargo_test]
fn moved_rustflags_come_with_a_warning_about_old_cargos() {
    let p = package("", "")
        .file(".cargo/config.toml", "build.rustflags = ['-Dunsafe_code']")
        .build();
    let old = manifest("foo", "rust-version = '1.63'").replace("2024", "2021");
    p.change_file("Cargo.toml", &old);
    assert!(migrate(&p).contains("Cargo before 1.74 ignores `[lints]`"));
}

#[cargo_test]
fn the_allows_of_most_members_do_not_start_the_policy() {
    let allows = [
        "dead_code",
        "unused_mut",
        "unused_imports",
        "deprecated",
        "unused_variables",
    ]
    .map(|lint| format!("#![allow({lint})]\n"))
    .concat();
    let p = workspace("", &[("a", "", &allows), ("b", "", &allows), ("c", "", "")]).build();
    migrate_with(&p, "--portable");
    assert_eq!(p.read_file("Cargo.toml"), root_manifest(""));
}

#[cargo_test]
fn an_exception_does_not_become_the_policy() {
    let allow = "#![allow(clippy::print_stdout)]\nfn main() {}\n";
    let policy = "[workspace.lints.clippy]\nprint_stdout = 'warn'";
    let overriding = format!("{INHERIT}clippy.print_stdout = 'allow'");
    for (root, own, bins) in [
        (policy, INHERIT, &["a", "b"][..]),
        (policy, INHERIT, &["a", "b", "c"]),
        (
            "[workspace.lints.clippy]\ntodo = 'warn'",
            INHERIT,
            &["a", "b"],
        ),
        (policy, &overriding, &[]),
    ] {
        let members = workspace(root, &["a", "b", "c"].map(|name| (name, own, "")));
        let with_bin = |p: cargo_test_support::ProjectBuilder, name| {
            p.file(format!("crates/{name}/src/main.rs"), allow)
        };
        let p = bins.iter().fold(members, with_bin).build();
        migrate(&p);
        assert_eq!(p.read_file("Cargo.toml"), root_manifest(root));
    }
}

#[cargo_test]
fn a_heading_is_written_once_and_a_deletion_is_not_called_a_move() {
    let source = "// Tidy.\n#![warn(missing_docs)]\n#![warn(clippy::exit)]\n#![warn(unused_results)]\n\n#![deny(dead_code)]\n";
    let p = package("[lints.rust]\ndead_code = 'deny'", source).build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving 3 lints from the attributes of `foo`
    Deleting 1 lint from the attributes of `foo`, where it had no effect
warning: not writing any file, due to dry run
--- Cargo.toml
+++ Cargo.toml
@@ -4,3 +4,10 @@
 edition = "2024"
 [lints.rust]
 dead_code = 'deny'
+
+# Tidy.
+missing_docs = "warn"
+unused_results = "warn"
+
+[lints.clippy]
+exit = "warn"
--- src/lib.rs
+++ src/lib.rs
@@ -1,6 +1 @@
-// Tidy.
-#![warn(missing_docs)]
-#![warn(clippy::exit)]
-#![warn(unused_results)]

-#![deny(dead_code)]

"#]]
    );
}
