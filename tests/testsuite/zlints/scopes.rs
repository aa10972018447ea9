//! `[lints.for.<kind>]`.

use cargo_test_support::prelude::*;
use cargo_test_support::{project, str};

use super::support::*;

#[cargo_test]
fn scopes_spare_build_scripts_and_tests() {
    let lints = "
        [lints.rust]
        missing_docs = 'deny'
        [lints.for.build-script.rust]
        missing_docs = 'allow'
        [lints.for.test.rust]
        missing_docs = 'allow'
    ";
    let p = package(lints, "//! Documented.")
        .file("build.rs", "fn main() {}")
        .file("tests/t.rs", "")
        .build();
    p.gated("check --all-targets").run();
    p.change_file("src/lib.rs", "");
    p.gated("check --all-targets")
        .with_status(101)
        .with_stderr_contains("[ERROR] missing documentation for the crate")
        .run();
}

#[cargo_test]
fn a_unit_takes_its_own_kind_and_then_test() {
    let lints = "
        [lints.for]
        lib.rust = { dead_code = 'warn', unsafe_code = 'warn' }
        bin.rust.unused_mut = 'warn'
        example.rust.unused_imports = 'warn'
        bench.rust.unused_macros = 'warn'
        test.rust.dead_code = 'allow'
    ";
    let p = package(lints, "")
        .file("src/bin/app.rs", "fn main() {}")
        .file("examples/ex.rs", "fn main() {}")
        .file("benches/speed.rs", "")
        .file("tests/it.rs", "")
        .build();
    let commands = commands(&mut p.gated("check -v --all-targets"));
    let mut lines: Vec<_> = commands
        .iter()
        .map(|(name, words)| format!("{name}: {}\n", lint_flags_in(words)))
        .collect();
    lines.sort();
    snapbox::assert_data_eq!(
        lines.concat(),
        str![[r#"
app: --warn=unused_mut
app: --warn=unused_mut --allow=dead_code
ex: --warn=unused_imports
foo: --warn=dead_code --warn=unsafe_code
foo: --warn=unsafe_code --allow=dead_code
it: --allow=dead_code
speed: --warn=unused_macros

"#]]
    );
}

#[cargo_test]
fn the_integration_test_scope_lies_over_the_test_scope() {
    let lints = "[lints.for]\ntest.rust = { dead_code = 'deny', unused_mut = 'deny' }\nintegration-test.rust.dead_code = 'allow'";
    let p = package(lints, "").file("tests/outer.rs", "").build();
    assert_eq!(
        lint_flags(&mut p.gated("check -v --lib --profile test"))["foo"],
        "--deny=dead_code --deny=unused_mut"
    );
    assert_eq!(
        lint_flags(&mut p.gated("check -v --test outer"))["outer"],
        "--deny=unused_mut --allow=dead_code"
    );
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
