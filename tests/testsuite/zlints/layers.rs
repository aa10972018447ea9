//! Overrides, scopes and `rust-version`.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::support::*;

#[cargo_test]
fn a_member_overrides_forbid_and_keeps_the_rest() {
    let root = "[workspace.lints.rust]\nunsafe_code = 'forbid'\ndead_code = 'deny'";
    let member = "[lints]\nworkspace = true\nrust.unsafe_code = 'allow'";
    let p = workspace(root, &[("a", member, UNSAFE), ("b", INHERIT, UNSAFE)]).build();
    p.gated("check -p a").run();
    p.gated("check -p b")
        .fails_with("declaration of an `unsafe` function")
        .run();
    p.change_file("crates/a/src/lib.rs", "fn unused() {}");
    p.gated("check -p a").fails_with("is never used").run();
}

#[cargo_test]
fn an_override_keeps_the_priority_and_the_exceptions() {
    let root = "[workspace.lints.rust]\nunused = { level = 'warn', priority = -2 }\ndead_code = { level = 'allow', priority = -1 }";
    let p = workspace(
        root,
        &[("a", "[lints]\nworkspace = true\nrust.unused = 'deny'", "")],
    )
    .build();
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["a"],
        "--deny=unused --allow=dead_code"
    );
}

#[cargo_test]
fn check_cfg_accumulates_in_one_member_only() {
    let root =
        "[workspace.lints.rust]\nunexpected_cfgs = { level = 'deny', check-cfg = ['cfg(a)'] }";
    let member = "[lints]\nworkspace = true\nrust.unexpected_cfgs = { check-cfg = ['cfg(b)'] }";
    let source = "#[cfg(any(a, b))] fn f() {}";
    let p = workspace(root, &[("a", member, source), ("b", INHERIT, source)]).build();
    p.gated("check -p a").run();
    p.gated("check -p b")
        .with_status(101)
        .with_stderr_contains("[ERROR] unexpected `cfg` condition name: `b`")
        .run();
}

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
fn an_entry_for_a_later_compiler_is_not_there() {
    let p = package(
        "[lints.rust]\nfrom_the_future = { level = 'deny', rust-version = '1.999' }",
        "",
    )
    .build();
    p.gated("check")
        .with_stderr_data(str![[r#"
[CHECKING] foo v0.1.0 ([ROOT]/foo)
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]])
        .run();
    assert_eq!(lint_flags(&mut p.gated("build -v"))["foo"], "");
}

#[cargo_test]
fn a_rust_version_hides_only_its_own_entry() {
    let root = "
        [workspace.lints.rust]
        dead_code = 'warn'
        unsafe_code = { level = 'warn', rust-version = '1.999' }
        unused_mut = { level = 'deny', rust-version = '1.74' }
    ";
    let member = "
        [lints]
        workspace = true
        rust.dead_code = { level = 'deny', rust-version = 'nightly' }
        rust.unsafe_code = 'deny'
    ";
    let p = workspace(root, &[("a", member, "")]).build();
    let flags = |bootstrap| {
        lint_flags(p.gated("check -v").env("RUSTC_BOOTSTRAP", bootstrap))
            .remove("a")
            .unwrap()
    };
    assert_eq!(
        flags("-1"),
        "--warn=dead_code --deny=unused_mut --deny=unsafe_code"
    );
    assert_eq!(
        flags("1"),
        "--deny=unused_mut --deny=dead_code --deny=unsafe_code"
    );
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
