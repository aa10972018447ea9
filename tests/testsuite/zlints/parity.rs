//! A plain table ends with `-Zlints` as it does without it.

use cargo_test_support::Project;
use cargo_test_support::prelude::*;

use super::support::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum End {
    Passes,
    Fails,
}
use End::{Fails, Passes};

/// Variables, as in `RUSTFLAGS=-Dwarnings`, may stand before the command.
#[track_caller]
fn assert_both(p: &Project, line: &str, expected: End) {
    let (variables, words): (Vec<_>, Vec<_>) = line
        .split(' ')
        .partition(|word| word.starts_with(char::is_uppercase));
    let command = words.join(" ");
    for mut execs in [p.ungated(&command), p.gated(&command)] {
        for (name, value) in variables.iter().filter_map(|word| word.split_once('=')) {
            execs.env(name, value);
        }
        let output = execs.build_command().output().unwrap();
        let end = if output.status.success() {
            Passes
        } else {
            Fails
        };
        let (table, stderr) = (
            p.read_file("Cargo.toml"),
            String::from_utf8_lossy(&output.stderr),
        );
        assert_eq!(
            end,
            expected,
            "{}\n{table}\n{stderr}",
            execs
                .build_command()
                .get_args()
                .filter_map(|word| word.to_str())
                .collect::<Vec<_>>()
                .join(" ")
        );
    }
}

#[track_caller]
fn check(source: &str, cases: &[(&str, &str, End)]) {
    let p = package("", source).build();
    for (entries, line, expected) in cases {
        p.set_lints(&format!("[lints]\n{}", entries.replace("; ", "\n")));
        assert_both(&p, line, *expected);
    }
}

#[cargo_test]
fn warnings_governs_bad_names() {
    #[rustfmt::skip]
    check("", &[
        ("rust.warnings = 'deny'; rust.unsafe_cod = 'forbid'", "check", Fails),
        ("rust.warnings = 'deny'; rust.box_pointers = 'allow'", "check", Fails),
        ("rust.warnings = 'deny'; rust.unused_doc_comment = 'allow'", "check", Fails),
        ("rust.warnings = 'deny'; rust.must_not_suspend = 'warn'", "RUSTC_BOOTSTRAP=-1 check", Fails),
        ("rust.warnings = 'deny'; clippy.tood = 'warn'", "clippy", Fails),
        ("rust.warnings = 'deny'; clippy.tood = 'warn'", "check", Passes),
        ("rust.warnings = 'deny'; rustdoc.bare_url = 'warn'", "doc", Fails),
        ("rust.warnings = 'deny'; clipy.todo = 'warn'", "RUSTC_BOOTSTRAP=-1 check", Fails),
        ("rust.warnings = 'deny'; other = {}", "check", Passes),
        ("rust.warnings = 'deny'; other.x = 'warn'", "RUSTC_BOOTSTRAP=1 rustc -- -Zcrate-attr=feature(register_tool) -Zcrate-attr=register_tool(other)", Passes),
        ("rust.unexpected_cfgs = { level = 'warn', check-cfg = ['cfg(a) // why'] }", "check", Passes),
        ("rust.warnings = 'deny'; cargo.no_such_lint = 'warn'", "check", Passes),
        ("rust.warnings = 'deny'; rust.unknown_lints = 'allow'; rust.aaa = 'warn'", "check", Passes),
        ("rust.warnings = 'allow'; rust.aaa = 'warn'", "CARGO_BUILD_WARNINGS=deny check", Passes),
    ]);
}

#[cargo_test]
fn a_cap_holds_for_bad_names() {
    let p = package(
        "[lints.rust]\nunknown_lints = 'deny'\nlint_of_next_year = 'warn'",
        "",
    )
    .file("flags", "--cap-lints\nwarn\n")
    .build();
    for (line, expected) in [
        ("check", Fails),
        ("RUSTFLAGS=--cap-lints=warn check", Passes),
        ("RUSTFLAGS=--cap-lints=deny check", Fails),
        ("RUSTFLAGS=@flags check", Passes),
        (
            "RUSTFLAGS=--cap-lints=warn RUSTDOCFLAGS=--cap-lints=allow doc",
            Passes,
        ),
        ("rustc -- --cap-lints warn", Passes),
        ("clippy -- --cap-lints warn", Passes),
        ("clippy -- @flags", Passes),
        (
            "RUSTC_BOOTSTRAP=1 rustc -- -Zshell-argfiles @shell:flags",
            Passes,
        ),
        ("clippy -- -W help", Passes),
        ("rustc -- --print cfg", Passes),
        ("fix --lib --allow-no-vcs", Passes),
        ("build --unit-graph -Zunstable-options", Passes),
    ] {
        assert_both(&p, line, expected);
    }
}

#[cargo_test]
fn build_warnings_denies_only_what_the_compiler_would_say() {
    let masked = "rust.unused = { level = 'warn', priority = 1 }; rust.dead_code = 'allow'";
    #[rustfmt::skip]
    check("", &[
        (masked, "CARGO_BUILD_WARNINGS=deny check", Passes),
        ("rust.aaa = 'warn'", "CARGO_BUILD_WARNINGS=deny check", Fails),
        ("rust.aaa = 'warn'", "CARGO_BUILD_WARNINGS=deny check --message-format json", Passes),
        ("rust.zzz = 'warn'; rust.unknown_lints = 'allow'", "CARGO_BUILD_WARNINGS=deny check", Fails),
    ]);
}

#[cargo_test]
fn keep_going_builds_the_members_whose_tables_are_good() {
    let bad = "[lints.rust]\nunknown_lints = 'deny'\nlint_of_next_year = 'warn'";
    let members = [
        ("bad", bad, ""),
        ("good", "[lints]", ""),
        ("above", "[dependencies]\nbad.path = '../bad'\n[lints]", ""),
        ("orphan", "", ""),
    ];
    let root = "[workspace.lints.cargo]\nmissing_lints_inheritance = 'deny'";
    let p = workspace(root, &members).build();
    let mut check = p.gated("check -v --keep-going");
    check
        .fails_with("could not apply `[lints]` to `bad` (lib)")
        .fails_with("could not apply `[lints]` to `orphan` (lib)");
    assert_eq!(ran(&mut check), "good");
}

#[cargo_test]
fn a_clippy_name_in_the_rust_table_sets_nothing() {
    let source = "pub fn f(x: u8) -> bool { x == x }";
    check(
        source,
        &[
            ("rust.all = 'allow'", "clippy", Fails),
            ("rust.eq_op = 'allow'", "clippy", Fails),
        ],
    );
    // Clippy calls such a name deprecated, where rustc calls it unknown.
    #[rustfmt::skip]
    check("pub fn f() -> u8 { 1 }", &[
        ("rust.pedantic = 'deny'", "clippy", Passes),
        ("rust.pedantic = 'deny'; rust.unknown_lints = 'deny'", "check", Fails),
        ("rust.pedantic = 'deny'; rust.unknown_lints = 'deny'", "clippy", Passes),
        ("rust.pedantic = 'deny'; rust.renamed_and_removed_lints = 'deny'", "clippy", Fails),
        ("rust.clippy_pedantic = 'deny'", "clippy", Fails),
    ]);
    let p = package("[lints.rust]\npedantic = 'deny'", "").build();
    p.gated("clippy")
        .with_stderr_contains("[..]did you mean `pedantic` in `[lints.clippy]`?")
        .run();
}

#[cargo_test]
fn a_lint_whose_feature_is_off_is_judged_where_stock_cargo_puts_it() {
    let with = |others: &str| format!("rust.must_not_suspend = 'warn'; {others}");
    let nightly = "RUSTC_BOOTSTRAP=1 check";
    for reporter in ["warnings", "unknown_lints"] {
        let p = package("", "").build();
        for (priority, expected) in [(1, Passes), (0, Fails), (1, Passes), (-1, Fails)] {
            let entries = with(&format!(
                "rust.{reporter} = {{ level = 'deny', priority = {priority} }}"
            ));
            p.set_lints(&format!("[lints]\n{}", entries.replace("; ", "\n")));
            // In one build directory, so that a stale result would show.
            let mut warm = p.gated("check --target-dir warm");
            let status = if expected == Fails { 101 } else { 0 };
            warm.env("RUSTC_BOOTSTRAP", "1")
                .with_status(status)
                .with_stderr_data("...")
                .run();
            assert_both(&p, nightly, expected);
        }
    }
}

#[cargo_test]
fn a_tool_that_does_not_run_fails_nothing() {
    let typo = "rust.warnings = 'deny'; rustdoc.bare_url = 'warn'";
    check(
        "",
        &[(typo, "test --no-run", Passes), (typo, "test", Fails)],
    );

    let members = [
        (
            "a",
            "[lints]\nrust.warnings = 'deny'\nclippy.tood = 'warn'",
            "",
        ),
        ("b", "[dependencies]\na.path = '../a'", ""),
    ];
    let p = workspace("", &members).build();
    assert_both(&p, "clippy -p b --no-deps", Passes);
    assert_both(&p, "clippy -p b", Fails);
}

#[cargo_test]
fn a_lint_that_is_forbidden_twice_keeps_stock_cargos_order() {
    #[rustfmt::skip]
    check("#[allow(unused_variables)] pub fn f() {}\n#[allow(dead_code)] pub fn g() {}", &[
        ("rust.unused = 'forbid'; rust.unused_variables = 'forbid'", "check", Fails),
        ("rust.unused = 'forbid'; rust.dead_code = 'forbid'", "check", Passes),
    ]);
}

#[cargo_test]
fn flags_after_a_bad_name_do_not_change_its_level() {
    #[rustfmt::skip]
    check("", &[
        ("rust.aaa = 'warn'", "RUSTFLAGS=-Dwarnings check", Passes),
        ("rust.aaa = 'warn'", "clippy -- -Dwarnings -Dunknown_lints", Passes),
        ("rust.aaa = 'warn'; rust.unknown_lints = 'deny'", "RUSTFLAGS=-Aunknown_lints check", Fails),
        ("rust.unsafe_cod = 'warn'; rust.unknown_lints = 'deny'", "check", Passes),
        ("rust.aaa = 'warn'; rust.warnings = { level = 'deny', priority = 1 }", "check", Passes),
        ("rust.zzz = 'warn'; rust.warnings = { level = 'deny', priority = -1 }", "check", Fails),
    ]);
}
