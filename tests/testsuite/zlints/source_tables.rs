//! Source tables, which `-Zlints` reads instead of the generated `[lints]` tables.

use cargo_test_support::prelude::*;
use cargo_test_support::{ProjectBuilder, git, project};

use super::support::*;

const DENIAL: &str = "declaration of an `unsafe` function";

/// The source denies what the plain table allows.
fn disagreeing(builder: ProjectBuilder) -> ProjectBuilder {
    let root = "
        [workspace.metadata.zlints]
        include = ['policy.toml']
        cargo.stale_plain_lints = 'allow'
        [workspace.lints.rust]
        unsafe_code = 'allow'
    ";
    let member = "
        [package.metadata.docs]
        kept = true
        [package.metadata.zlints]
        workspace = true
        for.lib.rust.missing_docs = 'allow'
        [lints.rust]
        unsafe_code = 'allow'
    ";
    builder
        .file("Cargo.toml", &root_manifest(root))
        .file("policy.toml", "[lints.rust]\nunsafe_code = 'deny'")
        .file("crates/bar/Cargo.toml", &manifest("bar", member))
        .file("crates/bar/src/lib.rs", UNSAFE)
}

#[cargo_test]
fn zlints_reads_the_source_and_stock_cargo_the_plain_table() {
    let p = disagreeing(project()).build();
    p.stock("check -q").with_stderr_data("").run();
    p.ungated("check -q").with_stderr_data("").run();
    p.gated("check").fails_with(DENIAL).run();
}

#[cargo_test]
fn a_source_table_needs_no_plain_one_and_notes_point_into_it() {
    let root = "[workspace.metadata.zlints.rust]\nunsafe_code = 'deny'";
    let members = [
        ("a", INHERIT, UNSAFE),
        ("b", "[package.metadata.zlints]\nworkspace = true", UNSAFE),
    ];
    let p = workspace(root, &members).build();
    for member in ["a", "b"] {
        p.gated(&format!("check -p {member}"))
            .fails_with("`unsafe_code` is set to `deny` at Cargo.toml:5")
            .with_stderr_does_not_contain("[..]missing `[lints]`[..]")
            .run();
    }
}

#[cargo_test]
fn an_edit_to_the_source_is_a_lint_edit() {
    let table = |level| {
        format!(
            "[package.metadata.zlints]\ncargo.stale_plain_lints = 'allow'\nrustdoc.bare_urls = '{level}'"
        )
    };
    let p = package(&table("warn"), "").build();
    p.gated("clippy").run();
    p.set_lints(&table("deny"));
    assert_eq!(ran(&mut p.gated("clippy -v")), "");
}

#[cargo_test]
fn packaging_drops_the_source_table() {
    let p = disagreeing(project()).build();
    p.change_file("crates/bar/src/lib.rs", "");
    p.gated("package --no-metadata").run();
    let packaged = p.read_file("target/package/bar-0.1.0/Cargo.toml");
    assert!(
        !packaged.contains("zlints") && packaged.contains("kept = true"),
        "{packaged}"
    );
    assert!(packaged.contains("unsafe_code = \"deny\""), "{packaged}");
}

#[cargo_test]
fn a_crate_that_stock_cargo_packaged_uses_its_plain_table() {
    let p = disagreeing(project()).build();
    p.stock("package --no-metadata").run();
    assert!(
        p.read_file("target/package/bar-0.1.0/Cargo.toml")
            .contains("zlints")
    );
    p.gated("check -q")
        .cwd("target/package/bar-0.1.0")
        .with_stderr_data("")
        .run();
}

#[cargo_test]
fn a_dependency_uses_its_plain_table() {
    let repository = git::new("bar", |remote| {
        disagreeing(remote).file("policy.toml", "not a table")
    });
    let p = package(
        &format!("[dependencies]\nbar.git = '{}'", repository.url()),
        "",
    )
    .build();
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["bar"],
        "--allow=unsafe_code"
    );
}

#[cargo_test]
fn an_include_of_a_root_manifest_gets_its_source() {
    let p = disagreeing(project())
        .file(
            "fuzz/Cargo.toml",
            &manifest("fuzz", "[workspace]\n[lints]\ninclude = ['../Cargo.toml']"),
        )
        .file("fuzz/src/lib.rs", UNSAFE)
        .build();
    p.gated("check").cwd("fuzz").fails_with(DENIAL).run();
}
