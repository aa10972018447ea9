//! `cargo lints run` behind the user's own workspace wrapper.
#![cfg(unix)]

use cargo_test_support::Project;
use cargo_test_support::prelude::*;

use super::run_support::*;
use super::support::*;

/// Clippy, with `bevy::` in place of `clippy::` in all that goes in and out.
const DRIVER: &str = r#"#!/bin/bash
    set -o pipefail
    rename() { sed 's/clippy::/bevy::/g'; }
    for word; do shift; case "$word" in *=clippy::*) ;; *) set -- "$@" "${word/=bevy::/=clippy::}";; esac; done
    { CLIPPY_ARGS= clippy-driver "$@" 2>&1 >&3 | rename >&2; } 3>&1 | rename
"#;

const LINTS: &str = "[lints]\ntools = ['bevy']\nbevy.unwrap_used = 'deny'\nclippy.todo = 'deny'";

fn behind(script: &str) -> Project {
    let source =
        format!("{UNWRAP}pub fn g(x: u8) -> u32 {{ x as u32 }}\nfn idle() {{ todo!() }}\n");
    package(LINTS, &source)
        .executable("driver", script)
        .file(
            ".cargo/config.toml",
            "build.rustc-workspace-wrapper = './driver'",
        )
        .build()
}

#[cargo_test]
fn one_baseline_serves_the_driver_and_clippy() {
    let p = behind(DRIVER);
    let with_clippy = |command: &str| {
        p.gated(command).env("RUSTC_WORKSPACE_WRAPPER", "").run();
    };
    p.gated("lints run")
        .fails_with("2 new findings")
        .fails_with("runs in place of clippy")
        .run();
    p.gated("lints baseline add").run();
    with_clippy("lints baseline add");
    let baseline = p.read_file("lints-baseline.toml");
    assert!(baseline.contains("bevy::unwrap_used") && baseline.contains("clippy::todo"));
    assert_eq!(entries(&p).len(), 3);
    for command in ["lints run", "lints baseline prune"] {
        p.gated(command).run();
        with_clippy(command);
    }
    assert_eq!(p.read_file("lints-baseline.toml"), baseline);
}

#[cargo_test]
fn the_drivers_lints_are_priced_and_fixed() {
    let p = behind(DRIVER);
    p.gated("lints run --with bevy::cast_lossless --format summary --fail-on never")
        .with_stdout_contains("  bevy::cast_lossless  1      0          1    1")
        .run();
    p.gated("lints fix bevy::cast_lossless --allow-no-vcs")
        .run();
    assert!(p.read_file("src/lib.rs").contains("u32::from(x)"));
}

#[cargo_test]
fn a_wrapper_with_no_lints_makes_way_for_clippy() {
    let p = behind("#!/bin/sh\nexec \"$@\"");
    assert!(new_findings(&p, "").contains(&"src/lib.rs clippy::todo todo!()".to_owned()));
    p.gated("lints run")
        .fails_with("lists no lints of its own, so clippy runs")
        .run();
}

#[cargo_test]
fn clippy_is_the_one_beside_the_compiler() {
    let script = |name: &str| {
        format!(
            "#!/bin/sh\necho \"$*\" >> \"$0.log\"\nexec '{}' \"$@\"",
            toolchain_program(name).display()
        )
    };
    let clippy =
        script("clippy-driver").replace("echo", "[ \"$1\" != --print ] || exec echo /\necho");
    let p = package("", "")
        .executable("bin/rustc", &script("rustc"))
        .executable("bin/clippy-driver", &clippy)
        .build();
    for command in ["lints run", "lints explain clippy::todo"] {
        p.change_file("bin/clippy-driver.log", "");
        p.gated(command)
            .env("RUSTC", p.root().join("bin/rustc"))
            .run();
        assert!(
            p.read_file("bin/clippy-driver.log").contains("-W help"),
            "{command}"
        );
    }
}

#[cargo_test]
fn flags_that_the_drivers_own_table_would_override_get_a_warning() {
    let p = behind(DRIVER);
    p.set_lints(
        "[lints]\ntools = [{ name = 'bevy', metadata = 'bevy_lint' }]\n\
         bevy.unwrap_used = 'allow'\nprofile.ci.bevy.unwrap_used = 'warn'",
    );
    p.gated("lints sync --allow-no-vcs").run();
    let warning = "[WARNING] the driver may lower `bevy::unwrap_used`[..]";
    p.gated("check").with_stderr_does_not_contain(warning).run();
    for command in [
        "check --lints ci",
        "lints run --fail-on never --with bevy::unwrap_used",
    ] {
        p.gated(command).with_stderr_contains(warning).run();
    }
}
