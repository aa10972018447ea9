//! When `cargo lints` is built in, and its help.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::support::*;

#[cargo_test]
fn has_a_manual_page() {
    let p = package("", "").build();
    for arguments in ["help lints", "-Zlints help lints schema"] {
        p.ungated(arguments)
            .env("__CARGO_TEST_FORCE_HELP_TXT", "1")
            .with_stdout_data("CARGO-LINTS(1)\n...")
            .run();
    }
}

#[cargo_test]
fn completes() {
    let p = package("", "").build();
    let mut completion = p.ungated("-- cargo -Zlints lints show --for b");
    completion
        .env("CARGO_COMPLETE", "fish")
        .with_stdout_data(str![[r#"
bin
bench
build-script

"#]])
        .run();
}

#[cargo_test]
fn completes_lints_and_profiles() {
    let p = package("[lints.profile.strict.rust]\nwarnings = 'deny'", "").build();
    for (line, expected) in [
        (
            "lints explain clippy::unwrap_us",
            "clippy::unwrap_used\t[..]\n",
        ),
        ("lints explain clippy::pedan", "clippy::pedantic\n"),
        ("check --lints s", "strict\n"),
    ] {
        p.ungated(&format!("-- cargo -Zlints {line}"))
            .env("CARGO_COMPLETE", "fish")
            .with_stdout_data(expected)
            .with_stderr_data("")
            .run();
    }
}

#[cargo_test]
fn zlints_is_accepted_in_any_position() {
    let p = package("", "")
        .file(".cargo/config.toml", "alias.levels = 'lints show -Zlints'")
        .build();
    let table = "foo\n  the table sets no lints\n";
    for arguments in [
        "lints show -Z lints",
        "lints -Zlints show",
        "--config unstable.lints=true lints show",
        "levels",
    ] {
        p.ungated(arguments).with_stdout_data(table).run();
    }
    p.ungated("lints show")
        .env("CARGO_UNSTABLE_LINTS", "true")
        .with_stdout_data(table)
        .run();
}

#[cargo_test]
fn without_zlints_an_alias_runs() {
    let p = package("", "").build();
    p.ungated("lints")
        .with_status(101)
        .with_stderr_contains("[ERROR] no such command: `lints`")
        .with_stderr_contains("[HELP] it is unstable; pass `-Zlints` [..]")
        .with_stderr_does_not_contain("[..]cargo search[..]")
        .run();
    p.change_file(".cargo/config.toml", "alias.lints = 'locate-project'");
    p.ungated("lints --message-format plain")
        .with_stdout_data("[ROOT]/foo/Cargo.toml\n")
        .run();

    for (arguments, status) in [
        ("lints --message-format plain", 1),
        ("lints", 1),
        ("lints show", 0),
    ] {
        let output = stderr(
            p.gated(arguments)
                .with_status(status)
                .with_stderr_data("..."),
        );
        assert_eq!(
            output.matches("alias `lints` is ignored").count(),
            1,
            "{output}"
        );
    }
}

#[cfg(unix)]
#[cargo_test]
fn without_zlints_an_installed_program_runs() {
    let p = package("", "")
        .executable("bin/cargo-lints", "#!/bin/sh\necho \"$*\"")
        .build();
    for (arguments, received) in [
        ("lints clippy --odd", "lints clippy --odd\n"),
        ("help lints", "lints --help\n"),
    ] {
        p.ungated(arguments)
            .env("PATH", p.root().join("bin"))
            .with_stdout_data(received)
            .run();
    }
    p.gated("lints clippy --odd")
        .env("PATH", p.root().join("bin"))
        .with_status(1)
        .with_stderr_contains(
            "[WARNING] `[ROOT]/foo/bin/cargo-lints` is ignored, because `-Zlints` [..]",
        )
        .run();
}
