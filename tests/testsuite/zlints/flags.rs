//! Which command gets which flags, and what that rebuilds.

use cargo_test_support::git;
use cargo_test_support::prelude::*;
use cargo_test_support::registry::Package;

use super::support::*;

pub const FOR_CLIPPY: &str =
    "--warn=unsafe_code --warn=clippy::todo --allow=clippy::lint_groups_priority";

#[cargo_test]
fn each_command_gets_its_own_tools() {
    assert_flags_of_each_command(
        "[lints]\nrust.unsafe_code = 'warn'\nrustdoc.bare_urls = 'warn'\nclippy.todo = 'warn'",
    );
}

pub fn assert_flags_of_each_command(lints: &str) {
    let p = package(lints, "")
        .file("examples/ex.rs", "fn main() {}")
        .build();
    let for_rustdoc = "--warn=unsafe_code --warn=rustdoc::bare_urls";
    assert_eq!(
        lint_flags(&mut p.gated("build -v"))["foo"],
        "--warn=unsafe_code"
    );
    assert_eq!(
        lint_flags(&mut p.gated("fix --allow-no-vcs --lib -v"))["foo"],
        "--warn=unsafe_code"
    );
    assert_eq!(lint_flags(&mut p.gated("clippy -v"))["foo"], FOR_CLIPPY);
    assert_eq!(
        lint_flags(&mut p.gated("clippy --fix --allow-no-vcs -v"))["foo"],
        FOR_CLIPPY
    );
    assert_eq!(lint_flags(&mut p.gated("doc -v"))["foo"], for_rustdoc);
    assert_eq!(
        lint_flags(&mut p.gated("test --doc -v"))["foo"],
        for_rustdoc
    );
    let mut scrape = p.ungated("doc -v -Zlints -Zunstable-options -Zrustdoc-scrape-examples");
    assert_eq!(
        lint_flags(scrape.env("RUSTC_BOOTSTRAP", "1"))["ex"],
        for_rustdoc
    );
}

#[cargo_test]
fn rustflags_and_trailing_arguments_win() {
    let p = package("[lints.rust]\nunsafe_code = 'deny'", UNSAFE).build();
    p.gated("check")
        .fails_with("declaration of an `unsafe` function")
        .run();
    p.gated("check").env("RUSTFLAGS", "-Aunsafe_code").run();
    p.gated("rustc -- -Aunsafe_code").run();
}

#[cargo_test]
fn a_clippy_edit_leaves_the_build_fresh() {
    let p = package("", "").build();
    p.gated("build").run();
    p.gated("clippy").run();
    p.set_lints("[lints.clippy]\ntodo = 'warn'");
    assert_eq!(ran(&mut p.gated("build -v")), "");
    assert_eq!(ran(&mut p.gated("clippy -v")), "foo");
}

#[cargo_test]
fn a_third_party_table_builds_here_and_in_dependencies() {
    let bevy = "[lints.bevy]\npedantic = 'warn'";
    let repository = git::new("remote", |remote| {
        remote
            .file("Cargo.toml", &manifest("remote", bevy))
            .file("src/lib.rs", "")
    });
    let rest = format!(
        "{bevy}\n[dependencies]\nnear.path = 'near'\nremote.git = '{}'",
        repository.url()
    );
    let p = package(&rest, "")
        .file("near/Cargo.toml", &manifest("near", bevy))
        .file("near/src/lib.rs", "")
        .build();
    let flags = lint_flags(&mut p.gated("build -v"));
    assert_eq!(flags.values().collect::<Vec<_>>(), ["", "", ""]);
}

#[cargo_test]
fn a_broken_manifest_that_nothing_uses_stays_silent() {
    let repository = git::new("bar", |remote| {
        remote
            .file("Cargo.toml", &manifest("bar", ""))
            .file("src/lib.rs", "")
            .file("fixture/Cargo.toml", &manifest("fixture", INHERIT))
            .file("fixture/src/lib.rs", "")
    });
    let p = package(
        &format!("[dependencies]\nbar.git = '{}'", repository.url()),
        "",
    )
    .build();
    p.gated("check -q").with_stderr_data("").run();
}

#[cargo_test]
fn switching_zlints_rebuilds_no_dependency_and_hides_no_denial() {
    let table = "[lints]\nrust.unused = 'warn'\nclippy.todo = 'warn'";
    Package::new("bar", "0.1.0")
        .file("Cargo.toml", &manifest("bar", table))
        .file("src/lib.rs", "")
        .publish();
    let tie =
        "[dependencies]\nbar = '0.1'\n[lints.rust]\nunused = 'deny'\nunused_variables = 'allow'";
    let p = package(tie, "pub fn f() { let x = 1; }").build();

    assert_eq!(ran(&mut p.gated("build -v")), "bar foo");
    assert_eq!(
        ran(p.ungated("build -v").fails_with("unused variable")),
        "foo"
    );
    assert_eq!(ran(&mut p.gated("build -v")), "foo");
}

#[cargo_test]
fn a_denial_outlives_cargo_fix() {
    let p = package("[lints.rust]\nunsafe_code = 'deny'", UNSAFE).build();
    p.gated("fix --lib --allow-no-vcs").run();
    p.gated("check")
        .fails_with("declaration of an `unsafe` function")
        .run();
}

#[cfg(unix)]
#[cargo_test]
fn a_missing_clippy_is_no_error() {
    let p = package(
        "[lints.clippy]\ntodo = 'deny'\n[lints.rust]\nunsafe_cod = 'deny'",
        "",
    )
    .build();
    // A rustc with no clippy beside it.
    p.symlink(toolchain_program("rustc"), "rustc");
    p.gated("check")
        .env("PATH", "")
        .env("RUSTC", p.root().join("rustc"))
        .with_stderr_contains("[FINISHED] [..]")
        .run();
}
