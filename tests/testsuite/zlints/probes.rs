//! Asking the tools, and what a build does when their answer is in doubt.

use cargo_test_support::prelude::*;

use super::support::*;

const TIE: &str = "[lints.rust]\nunused = 'deny'\nunused_variables = 'allow'\nunsafe_code = 'deny'";

#[cargo_test]
fn a_missing_temporary_dir_costs_nothing() {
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

#[cfg(unix)]
#[cargo_test]
fn a_wrapper_that_picks_its_tool_by_the_crate_loses_no_denial() {
    let wrapper =
        "#!/bin/sh\n[ \"$CARGO_PKG_NAME\" = foo ] && exec clippy-driver \"$@\"\nexec \"$@\"";
    for variable in ["RUSTC_WORKSPACE_WRAPPER", "RUSTC_WRAPPER"] {
        let lints = "[lints.clippy]\nrestriction = 'allow'\nunwrap_used = 'deny'";
        let p = package(lints, UNWRAP)
            .executable("wrapper", wrapper)
            .build();
        p.gated("check")
            .env(variable, "./wrapper")
            .fails_with("used `unwrap()`")
            .run();
    }
}

#[cfg(unix)]
#[cargo_test]
fn behind_an_unknown_wrapper_the_tool_judges_the_names() {
    let lints = "[lints.rust]\nunknown_lints = 'deny'\ndrivers_own = 'deny'";
    let p = package(lints, "")
        .executable("plain", "#!/bin/sh\nexec \"$@\"")
        .executable("capping", "#!/bin/sh\nexec \"$@\" --cap-lints=warn")
        .build();
    p.gated("check")
        .env("RUSTC_WRAPPER", "./plain")
        .fails_with("[E0602]: unknown lint: `drivers_own`")
        .run();
    p.gated("check").env("RUSTC_WRAPPER", "./capping").run();
}
