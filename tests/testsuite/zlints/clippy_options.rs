//! Options that reach clippy.

use cargo_test_support::prelude::*;

use super::support::*;

const SOURCE: &str = "
pub fn f(a: u8, b: u8) -> u8 { a + b }
#[test]
fn t() { std::env::args().next().unwrap(); }
";
const UNWRAP_ERROR: &str = "[ERROR] used `unwrap()` on an `Option` value";
const TOO_MANY: &str = "[WARNING] this function has too many arguments (2/1)";

#[cargo_test]
fn options_lie_over_clippy_toml_and_edits_to_either_are_noticed() {
    let with_option = |value| {
        format!(
            "[lints.clippy]\nunwrap_used = {{ level = 'deny', allow-unwrap-in-tests = {value} }}"
        )
    };
    let p = package(&with_option(true), SOURCE)
        .file(
            "clippy.toml",
            "allow-unwrap-in-tests = false\ntoo-many-arguments-threshold = 1",
        )
        .build();
    p.gated("clippy --tests")
        .with_stderr_contains(TOO_MANY)
        .run();
    assert_eq!(ran(&mut p.gated("clippy --tests -v")), "");

    p.change_file("clippy.toml", "");
    p.gated("clippy --tests")
        .with_stderr_does_not_contain(TOO_MANY)
        .run();
    p.set_lints(&with_option(false));
    p.gated("clippy --tests")
        .with_status(101)
        .with_stderr_contains(UNWRAP_ERROR)
        .run();

    p.set_lints("");
    p.gated("clippy --tests").run();
    p.change_file("clippy.toml", "too-many-arguments-threshold = 1");
    p.gated("clippy --tests")
        .with_stderr_contains(TOO_MANY)
        .run();
}

#[cargo_test]
fn metadata_is_inherited_and_overridden() {
    let root = "[workspace.lints.clippy.metadata]\ntoo-many-arguments-threshold = 1";
    let member =
        "[lints]\nworkspace = true\nclippy.too_many_arguments.too-many-arguments-threshold = 5";
    let p = workspace(root, &[("a", INHERIT, SOURCE), ("b", member, SOURCE)]).build();
    p.gated("clippy -p a").with_stderr_contains(TOO_MANY).run();
    p.gated("clippy -p b")
        .with_stderr_does_not_contain(TOO_MANY)
        .run();
}

#[cargo_test]
fn a_member_that_no_deps_skipped_is_linted_when_its_turn_comes() {
    let members = [
        ("a", "[lints.clippy]\nunwrap_used = 'deny'", UNWRAP),
        ("b", "[dependencies]\na.path = '../a'", ""),
    ];
    let p = workspace("", &members).build();
    p.gated("clippy -p b --no-deps").run();
    p.gated("clippy -p a --no-deps")
        .fails_with("used `unwrap()`")
        .run();
}

#[cargo_test]
fn the_users_own_config_dir_counts() {
    let p = package(
        "[lints.clippy.metadata]\nallow-unwrap-in-tests = true",
        SOURCE,
    )
    .file("elsewhere/.clippy.toml", "too-many-arguments-threshold = 1")
    .build();
    p.gated("clippy")
        .env("CLIPPY_CONF_DIR", "elsewhere")
        .with_stderr_contains(TOO_MANY)
        .run();
}

#[cargo_test]
fn an_options_old_and_new_name_are_one_option() {
    let (old, new) = ("blacklisted-names", "disallowed-names");
    let source = "pub fn f(first: u8, second: u8) -> u8 { first + second }";
    for (earlier, later) in [(old, new), (new, old)] {
        let (earlier, later) = (
            format!("{earlier} = ['first']"),
            format!("{later} = ['second']"),
        );
        let own = format!("[lints]\ninclude = ['policy.toml']\nclippy.metadata.{later}");
        for (file, policy) in [
            (&*earlier, String::new()),
            ("", format!("clippy.metadata.{earlier}")),
        ] {
            let p = package(&own, source)
                .file("clippy.toml", file)
                .file("policy.toml", &format!("[lints]\n{policy}"))
                .build();
            p.gated("clippy")
                .with_stderr_contains("[..]placeholder name `second`")
                .with_stderr_does_not_contain("[..]placeholder name `first`")
                .run();
        }
    }
}

/// Clippy's own way to its file, which we mirror once a table has options.
#[cfg(unix)]
#[cargo_test]
fn options_leave_clippy_with_the_file_that_it_would_have_read() {
    let script = "fn main() { println!(\"cargo::rustc-env=CLIPPY_CONF_DIR=from script/inner\"); }";
    let ban = |name| format!("disallowed-names = ['{name}']");
    let source = "pub fn f(real: u8, linked: u8, variable: u8, script: u8) -> u8 { real + linked + variable + script }";
    for (has_script, variable, banned) in [
        (false, None, "real"),
        (false, Some("link"), "real"),
        (false, Some("from variable"), "variable"),
        (true, Some("from variable"), "script"),
    ] {
        let builder = cargo_test_support::project()
            .file(
                "Cargo.toml",
                "[workspace]\nresolver = '3'\nmembers = ['link']",
            )
            .file("clippy.toml", &ban("linked"))
            .file("real/clippy.toml", &ban("real"))
            .file("from variable/.clippy.toml", &ban("variable"))
            .file("from script/clippy.toml", &ban("script"))
            .file("from script/inner/empty", "")
            .file("real/a/src/lib.rs", source)
            .symlink_dir("real/a", "link");
        let p = match has_script {
            true => builder.file("real/a/build.rs", script).build(),
            false => builder.build(),
        };
        let clippy = || {
            let mut clippy = p.gated("clippy");
            variable.map(|folder| clippy.env("CLIPPY_CONF_DIR", folder));
            stderr(&mut clippy)
        };
        for options in [
            "",
            "[lints.clippy.metadata]\ntoo-many-arguments-threshold = 1",
        ] {
            p.change_file("real/a/Cargo.toml", &manifest("a", options));
            let output = clippy();
            assert_eq!(output.matches("placeholder name").count(), 1, "{output}");
            assert!(
                output.contains(&format!("placeholder name `{banned}`")),
                "{output}"
            );
            assert_eq!(
                output.contains("too many arguments"),
                !options.is_empty(),
                "{output}"
            );
        }
        if has_script {
            p.change_file("from script/clippy.toml", &ban("real"));
            assert!(clippy().contains("placeholder name `real`"));
        }
    }
}

#[cargo_test]
fn clippys_config_dir_in_env_config_keeps_units_fresh() {
    let p = package("[lints.clippy.metadata]\nallow-unwrap-in-tests = true", "")
        .file(
            ".cargo/config.toml",
            "env.CLIPPY_CONF_DIR = { value = '.cargo', relative = true }",
        )
        .build();
    p.gated("clippy").run();
    assert_eq!(ran(&mut p.gated("clippy -v")), "");
}
