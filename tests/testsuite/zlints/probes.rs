//! Asking the tools, and what a build does when their answer is in doubt.

use cargo_test_support::prelude::*;

use super::support::*;

const TIE: &str = "[lints.rust]\nunused = 'deny'\nunused_variables = 'allow'\nunsafe_code = 'deny'";

#[cargo_test]
fn a_missing_temporary_folder_costs_nothing() {
    let p = package(TIE, "pub fn f(x: u8) {}").build();
    let check = || {
        let mut check = p.gated("check");
        check.env("TMPDIR", p.root().join("nonexistent"));
        check
    };
    check().run();
    p.change_file("src/lib.rs", UNSAFE);
    check()
        .fails_with("declaration of an `unsafe` function")
        .run();
}

#[cfg(unix)]
#[cargo_test]
fn a_passing_failure_is_not_remembered() {
    for failing in ["-W help", "lint_probe.rs", "--forbid=bad_style"] {
        let wrapper = format!(
            "#!/bin/sh\ncase \"$*\" in *'{failing}'*) [ -e broken ] && exit 1;; esac\nexec \"$@\""
        );
        let lints = "[lints.rust]\nbad_style = 'warn'\nnon_snake_case = 'deny'";
        let p = package(lints, "")
            .executable("wrapper", &wrapper)
            .file(
                ".cargo/config.toml",
                "build.rustc-workspace-wrapper = './wrapper'",
            )
            .file("broken", "")
            .build();
        let flags = lint_flags(&mut p.gated("check -v"));
        assert!(flags["foo"].contains("--warn=bad_style"), "{failing}");

        p.root().join("broken").rm_rf();
        p.change_file("src/lib.rs", "pub fn Loud() {}");
        p.gated("check")
            .fails_with("should have a snake case name")
            .run();
    }
}
