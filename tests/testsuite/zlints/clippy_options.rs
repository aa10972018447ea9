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
fn the_users_own_config_folder_counts() {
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
fn clippys_complaint_about_an_option_shows_its_origin() {
    let p = package("[lints.clippy.metadata]\nno-such-option = 1", "").build();
    p.gated("clippy")
        .with_status(101)
        .with_stderr_contains("[..]no-such-option = 1 # from Cargo.toml:6")
        .run();
}
