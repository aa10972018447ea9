//! `cargo lints migrate`, on the attributes of crate roots.

use cargo_test_support::prelude::*;
use cargo_test_support::str;
use snapbox::assert_data_eq;

use super::command_support::*;
use super::support::*;

#[cargo_test]
fn attributes_move_where_a_scope_expresses_them() {
    let lib = r#"
        //! Docs.
        #![forbid(unsafe_code, reason = "audited")]
        #![warn(
            missing_docs, // public API
            unused_results,
        )]
        #![cfg_attr(test, allow(dead_code))]
        #![cfg_attr(feature = "x", deny(unused_mut))]
        #![no_std]
    "#;
    let p = package("", &text(lib))
        .file(
            "src/bin/a.rs",
            "#![forbid(unsafe_code)]\n#![warn(trivial_casts, unused_results)]\n\nfn main() {}\n",
        )
        .file(
            "src/bin/b.rs",
            "#![forbid(unsafe_code)]\n#![warn(unused_results)]\n\nfn main() {}\n",
        )
        .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving 7 lints from the attributes of `foo`
warning: leaving 2 lints in attributes: each scope that they could go to has targets without them
  `dead_code`, `trivial_casts`
warning: leaving 1 lint in attributes: the table can't depend on their `cfg` conditions
  `unused_mut`
note: pass `--verbose` to see the location of each
warning: not writing any file, due to dry run
warning: stock Cargo, and editors that use it, may refuse or misread the result
help: run `cargo lints sync --allow-dirty` to add tables that they can read
--- Cargo.toml
+++ Cargo.toml
@@ -2,3 +2,10 @@
 name = "foo"
 version = "0.1.0"
 edition = "2024"
+
+[lints.rust]
+unsafe_code = { level = "forbid", reason = "audited" }
+unused_results = "warn"
+
+[lints.for.lib.rust]
+missing_docs = "warn" # public API
--- src/bin/a.rs
+++ src/bin/a.rs
@@ -1,4 +1,3 @@
-#![forbid(unsafe_code)]
-#![warn(trivial_casts, unused_results)]
+#![warn(trivial_casts)]

 fn main() {}
--- src/bin/b.rs
+++ src/bin/b.rs
@@ -1,4 +1 @@
-#![forbid(unsafe_code)]
-#![warn(unused_results)]
-
 fn main() {}
--- src/lib.rs
+++ src/lib.rs
@@ -1,9 +1,4 @@
 //! Docs.
-#![forbid(unsafe_code, reason = "audited")]
-#![warn(
-    missing_docs, // public API
-    unused_results,
-)]
 #![cfg_attr(test, allow(dead_code))]
 #![cfg_attr(feature = "x", deny(unused_mut))]
 #![no_std]

"#]]
    );
}

#[cargo_test]
fn an_attribute_that_a_conditional_one_would_then_override_stays() {
    let source = "#![cfg_attr(unix, allow(unsafe_code))]\n#![deny(unsafe_code, unused_mut)]\n#![cfg_attr(test, allow(dead_code))]\n";
    let p = package("", source).build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving 2 lints from the attributes of `foo`
warning: leaving 1 lint in attributes: the table can't depend on their `cfg` conditions
  `unsafe_code`
warning: leaving 1 lint in attributes: a flag, an entry or an attribute that stays would then override them
  `unsafe_code`
note: pass `--verbose` to see the location of each
note: a `-W` or `-D` flag overrides the table, so one for the lint or its group now overrides the `allow` of `dead_code`
warning: not writing any file, due to dry run
warning: stock Cargo, and editors that use it, may refuse or misread the result
help: run `cargo lints sync --allow-dirty` to add tables that they can read
--- Cargo.toml
+++ Cargo.toml
@@ -2,3 +2,9 @@
 name = "foo"
 version = "0.1.0"
 edition = "2024"
+
+[lints.rust]
+unused_mut = "deny"
+
+[lints.for.test.rust]
+dead_code = "allow"
--- src/lib.rs
+++ src/lib.rs
@@ -1,3 +1,2 @@
 #![cfg_attr(unix, allow(unsafe_code))]
-#![deny(unsafe_code, unused_mut)]
-#![cfg_attr(test, allow(dead_code))]
+#![deny(unsafe_code)]

"#]]
    );
}

#[cargo_test]
fn an_allow_that_an_alias_would_override_stays() {
    let source = "#![allow(clippy::must_use_candidate, clippy::unwrap_used)]\n\npub fn f() -> u8 {\n    1\n}\n";
    let aliases = "[alias]\nbase = 'clippy --'\nstrict = ['base', '-Dclippy::pedantic']";
    let p = package("", source)
        .file(".cargo/config.toml", aliases)
        .build();
    p.stock("strict").run();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
      Moving 1 lint from the attributes of `foo`
warning: leaving 1 lint in attributes: the flags of `cargo strict` would then override them
  `clippy::must_use_candidate`
note: pass `--verbose` to see the location of each
note: a `-W` or `-D` flag overrides the table, so one for the lint or its group now overrides the `allow` of `clippy::unwrap_used`
warning: not writing any file, due to dry run
--- Cargo.toml
+++ Cargo.toml
@@ -2,3 +2,6 @@
 name = "foo"
 version = "0.1.0"
 edition = "2024"
+
+[lints.clippy]
+unwrap_used = "allow"
--- src/lib.rs
+++ src/lib.rs
@@ -1,4 +1,4 @@
-#![allow(clippy::must_use_candidate, clippy::unwrap_used)]
+#![allow(clippy::must_use_candidate)]

 pub fn f() -> u8 {
     1

"#]]
    );
    p.gated("strict").run();
}

#[cargo_test]
fn a_root_that_is_also_a_module_keeps_its_attributes() {
    let allow = "#![allow(dead_code)]\n";
    let user = "#[path = \"../src/lib.rs\"]\nmod library;\nmod common;\n";
    let p = package("", allow)
        .file("tests/user.rs", &format!("{allow}{user}"))
        .file("tests/common.rs", allow)
        .build();
    assert_data_eq!(
        migrate_with(&p, "--verbose"),
        str![[r#"
      Moving 1 lint from the attributes of `foo`
warning: leaving 2 lints in attributes: their file is also part of another crate
  src/lib.rs:1: allow(dead_code)
  tests/common.rs:1: allow(dead_code)
note: a `-W` or `-D` flag overrides the table, so one for the lint or its group now overrides the `allow` of `dead_code`
warning: not writing any file, due to dry run
--- Cargo.toml
+++ Cargo.toml
@@ -2,3 +2,6 @@
 name = "foo"
 version = "0.1.0"
 edition = "2024"
+
+[lints.rust]
+dead_code = "allow"
--- tests/user.rs
+++ tests/user.rs
@@ -1,4 +1,3 @@
-#![allow(dead_code)]
 #[path = "../src/lib.rs"]
 mod library;
 mod common;

"#]]
    );
}

#[cargo_test]
fn an_expectation_takes_part_in_the_order() {
    let p = package(
        "",
        "#![expect(dead_code)]\n#![allow(unused)]\n#![deny(unsafe_code)]\n",
    )
    .build();
    migrate(&p);
    assert_eq!(
        p.read_file("src/lib.rs"),
        "#![expect(dead_code)]\n#![allow(unused)]\n"
    );
}

#[cargo_test]
fn what_members_share_goes_to_one_scope_of_the_workspace() {
    let source = "#![warn(missing_docs)]\n#![cfg_attr(not(test), warn(unused_crate_dependencies))]\n//! Docs.\n";
    let members = ["a", "b", "c"].map(|name| (name, INHERIT, source));
    let p = workspace("[workspace.lints.rust]\nunsafe_code = 'deny'", &members)
        .file(
            "crates/a/tests/one.rs",
            "#![allow(unused_imports)]\n\nfn main() {}\n",
        )
        .file(
            "crates/a/tests/two.rs",
            "#![allow(unused_imports)]\n\nfn main() {}\n",
        )
        .file("crates/b/tests/one.rs", "")
        .build();
    migrate(&p);
    assert_data_eq!(
        p.read_file("Cargo.toml") + &p.read_file("crates/a/Cargo.toml"),
        str![[r#"
[workspace]
resolver = "3"
members = ["crates/*"]
[workspace.lints.rust]
unsafe_code = 'deny'
unused_crate_dependencies = "warn"

[workspace.lints.for.lib.rust]
missing_docs = "warn"

[workspace.lints.for.test.rust]
unused_crate_dependencies = "allow"
[package]
name = "a"
version = "0.1.0"
edition = "2024"
[lints]
workspace = true

[lints.for.integration-test.rust]
unused_imports = "allow"

"#]]
    );
    assert_eq!(p.read_file("crates/b/Cargo.toml"), manifest("b", INHERIT));
    assert_eq!(p.read_file("crates/c/src/lib.rs"), "//! Docs.\n");
}

#[cargo_test]
fn a_small_minority_is_reset_in_its_own_table() {
    let mut members =
        ["a", "b", "c", "d", "e"].map(|name| (name, INHERIT, "#![deny(unsafe_code)]\n"));
    members[4].2 = UNSAFE;
    let p = workspace("[workspace.lints]", &members).build();
    migrate(&p);
    assert_data_eq!(
        p.read_file("Cargo.toml") + &p.read_file("crates/e/Cargo.toml"),
        str![[r#"
[workspace]
resolver = "3"
members = ["crates/*"]
[workspace.lints]

[workspace.lints.rust]
unsafe_code = "deny"
[package]
name = "e"
version = "0.1.0"
edition = "2024"
[lints]
workspace = true

[lints.rust]
unsafe_code = "allow"

"#]]
    );
    p.gated("check").run();
}

#[cargo_test]
fn comments_move_with_their_lints_and_the_source_stays_formatted() {
    let lib = r#"
        // Copyright the authors.
        #![deny(unsafe_code)] // audited
        // Style.
        #![warn(
            // For readers.
            missing_docs,
            unreachable_pub,
            // Not in every version.
            a_lint_of_the_future,
            trivial_casts, // noisy
            // unused_results,
        )]
        #![no_std]
        // Speed.
        #![warn(
            absolute_paths_not_starting_with_crate,
            another_lint_of_the_future,
            keyword_idents
        )]

        pub fn f() {}
    "#;
    let p = package("", &text(lib))
        .file("src/main.rs", "#![deny(unsafe_code)]\n")
        .build();
    assert_data_eq!(
        migrate_with(&p, "--all"),
        str![[r#"
      Moving 7 lints from the attributes of `foo`
warning: leaving 2 lints in attributes: the installed tools have no stable lints of these names
  `a_lint_of_the_future`, `another_lint_of_the_future`
note: pass `--verbose` to see the location of each
warning: not writing any file, due to dry run
warning: stock Cargo, and editors that use it, may refuse or misread the result
help: run `cargo lints sync --allow-dirty` to add tables that they can read
--- Cargo.toml
+++ Cargo.toml
@@ -2,3 +2,22 @@
 name = "foo"
 version = "0.1.0"
 edition = "2024"
+
+[lints.rust]
+unsafe_code = "deny" # audited
+
+[lints.for.lib.rust]
+# Style.
+
+# For readers.
+missing_docs = "warn"
+unreachable_pub = "warn"
+
+# unused_results,
+
+# Not in every version.
+trivial_casts = "warn" # noisy
+
+# Speed.
+absolute_paths_not_starting_with_crate = "warn"
+keyword_idents = "warn"
--- src/lib.rs
+++ src/lib.rs
@@ -1,21 +1,11 @@
 // Copyright the authors.
-#![deny(unsafe_code)] // audited
 // Style.
 #![warn(
-    // For readers.
-    missing_docs,
-    unreachable_pub,
     // Not in every version.
     a_lint_of_the_future,
-    trivial_casts, // noisy
-    // unused_results,
 )]
 #![no_std]
 // Speed.
-#![warn(
-    absolute_paths_not_starting_with_crate,
-    another_lint_of_the_future,
-    keyword_idents
-)]
+#![warn(another_lint_of_the_future)]

 pub fn f() {}
--- src/main.rs
+++ src/main.rs
@@ -1 +1 @@
-#![deny(unsafe_code)]
+

"#]]
    );
    p.gated("fmt --check").run();
}

#[cargo_test]
fn line_ends_and_a_byte_order_mark_stay() {
    let p = package(
        "",
        "\u{feff}#![deny(unsafe_code)] // é\r\n\r\n#![warn(x, missing_docs)]\r\n",
    )
    .build();
    migrate(&p);
    assert_eq!(p.read_file("src/lib.rs"), "\u{feff}#![warn(x)]\r\n");
}

#[cargo_test]
fn a_portable_migration_refuses_a_tie_that_stock_cargo_breaks_otherwise() {
    let p = package(
        "[lints.rust]\nbad_style = 'deny'\nnon_snake_case = 'allow'",
        "#![deny(unsafe_code)]",
    )
    .build();
    p.gated("lints migrate --portable --dry-run")
        .fails_with("already give `non_snake_case` different levels")
        .run();
}

#[cargo_test]
fn attributes_stay_where_a_move_would_change_how_a_build_ends() {
    for (source, config) in [
        ("#![cfg(any())]\n#![deny(missing_docs)]\n", ""),
        ("#![allow(lint_of_the_future)]\n#![deny(warnings)]\n", ""),
        (
            "#![deny(warnings)]\n",
            "target.'cfg(unix)'.rustflags = '-Wlint_of_the_future'",
        ),
        (
            "#![allow(rustdoc::bare_urls)]\n",
            "build.rustdocflags = '-D rustdoc::all'",
        ),
        (
            "#![allow(dead_code)]\n",
            "alias.ci = ['check', '--config', 'build.rustflags=[\"-Dunused\"]']",
        ),
        ("// @generated\n#![allow(dead_code)]\n", ""),
    ] {
        let p = package("", source)
            .file(".cargo/config.toml", config)
            .build();
        assert!(migrate(&p).contains("in attributes: "), "{source}");
        assert_eq!(p.read_file("src/lib.rs"), source);
    }
}

#[cargo_test]
fn a_comment_on_two_lines_moves_whole() {
    let source = "// SPDX-License-Identifier: MIT\n// Above.\n#![deny(dead_code)] // first\n                    // second\n\npub fn f() {}\n";
    let p = package("", source).build();
    migrate(&p);
    assert_eq!(
        p.read_file("src/lib.rs"),
        "// SPDX-License-Identifier: MIT\n\npub fn f() {}\n"
    );
    assert!(
        p.read_file("Cargo.toml")
            .ends_with("# Above.\n# first\n# second\ndead_code = \"deny\"\n")
    );
}
