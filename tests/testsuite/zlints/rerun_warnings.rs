//! A run with no diagnostic also holds when `warnings` moves between `warn` and `deny`.

use cargo_test_support::prelude::*;

use super::support::*;

const QUIET: &str = "#[allow(warnings)] fn a() {}\n#[expect(dead_code)] fn b() {}";

#[cargo_test]
fn denying_warnings_after_a_clean_run_runs_nothing() {
    let p = package("", QUIET).build();
    for command in ["clippy", "check", "build"] {
        p.set_lints("");
        p.gated(command).run();
        let verbose = || p.gated(&format!("{command} -v"));
        assert_eq!(
            ran(verbose().env("RUSTFLAGS", "-Dwarnings")),
            "",
            "{command}"
        );
        p.set_lints("[lints.rust]\nwarnings = 'deny'");
        assert_eq!(ran(&mut verbose()), "", "{command}");
    }
    assert_eq!(ran(&mut p.gated("clippy -v -- -D warnings")), "");
}

#[cargo_test]
fn nothing_else_is_inferred() {
    for (source, first, second) in [
        ("fn unused() {}", "", "-Dwarnings"),
        ("fn unused() {}", "-Awarnings", "-Dwarnings"),
        (
            "fn unused() {}",
            "-Dwarnings -Awarnings",
            "-Awarnings -Dwarnings",
        ),
        (QUIET, "", "-Ddead_code"),
        (QUIET, "", "-Dwarnings -Ddead_code"),
        (
            "#![allow(warnings)]",
            "",
            "-Fwarnings -Dforbidden_lint_groups",
        ),
    ] {
        let p = package("", source).build();
        p.gated("check").env("RUSTFLAGS", first).run();
        let mut check = p.gated("check -v");
        check
            .env("RUSTFLAGS", second)
            .fails_with("could not compile");
        assert_eq!(ran(&mut check), "foo", "{first}, then {second}");
    }
}

#[cfg(unix)]
#[cargo_test]
fn an_unknown_wrapper_runs_again() {
    let p = package("", QUIET).build();
    for flags in ["", "-Dwarnings"] {
        let mut check = p.gated("check -v");
        check.env("RUSTC_WRAPPER", "env").env("RUSTFLAGS", flags);
        assert_eq!(ran(&mut check), "foo");
    }
}
