//! Entries with a `rust-version`.

use cargo_test_support::prelude::*;
use cargo_test_support::registry::Package;
use cargo_test_support::str;

use super::support::*;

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

#[cfg(unix)]
#[cargo_test]
fn a_proxy_that_picks_another_toolchain_is_noticed() {
    // Like rustup's proxy, it is the same file whichever compiler it stands for.
    let proxy = format!(
        "#!/bin/sh\nrustc='{}'\n[ \"$1\" = -vV ] && [ -e newer ] || exec \"$rustc\" \"$@\"\n\
         \"$rustc\" -vV | sed 's/^release: .*/release: 1.999.0/'",
        toolchain_program("rustc").display()
    );
    let lints = "[lints.rust]\nunsafe_code = { level = 'deny', rust-version = '1.999' }";
    let p = package(lints, UNSAFE)
        .executable("bin/rustc", &proxy)
        .file(".cargo/config.toml", "build.rustc = 'bin/rustc'")
        .build();
    p.gated("check").run();
    p.change_file("newer", "");
    p.gated("check")
        .fails_with("declaration of an `unsafe` function")
        .run();
}

#[cargo_test]
fn a_dependency_never_warns_or_fails_over_its_table() {
    let odd = "
        [lints.rust]
        unsafe_code = { level = 'forbid', reason = 1, rust-version = 'soon' }
        no_such_lint = 'deny'
        metadata = 'deny'
        [lints.include]
        x = 'deny'
    ";
    Package::new("bar", "0.1.0")
        .file("Cargo.toml", &manifest("bar", odd))
        .file("src/lib.rs", UNSAFE)
        .publish();
    let p = package("[dependencies]\nbar = '0.1'", "").build();
    p.gated("check")
        .with_stderr_data(str![[r#"
[UPDATING] `dummy-registry` index
[LOCKING] 1 package to [..] compatible version
[DOWNLOADING] crates ...
[DOWNLOADED] bar v0.1.0 (registry `dummy-registry`)
[CHECKING] bar v0.1.0
[CHECKING] foo v0.1.0 ([ROOT]/foo)
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]])
        .run();
    p.gated("check -vv --target-dir verbose")
        .with_stderr_does_not_contain("[..]unknown lint[..]")
        .run();
}
