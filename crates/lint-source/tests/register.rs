//! The flags that register a tool.

use cargo_lint_source::register::register;

const FEATURE: &str = "feature(register_tool)";
const TOOL: &str = "register_tool(bevy)";
const MUTED: &str = "muted unstable_features";

/// Registers `bevy`. `expected` has the arguments without `-Zcrate-attr=`, then the muted lints.
#[track_caller]
fn check(source: &str, user_arguments: &[&str], arguments: &[&str], expected: &[&str]) {
    let tools = ["bevy::x"
        .parse::<cargo_lint_table::name::LintId>()
        .unwrap()
        .tool];
    let mut arguments = arguments.iter().map(|flag| flag.to_string()).collect();
    let mut muted = Vec::new();
    register(&tools, source, user_arguments, &mut arguments, &mut muted);
    let found = arguments
        .iter()
        .map(|argument| match argument.strip_prefix("-Zcrate-attr=") {
            Some(attribute) => attribute.to_owned(),
            None => format!("flag {argument}"),
        });
    let muted = muted.iter().map(|lint| format!("muted {lint}"));
    assert_eq!(Vec::from_iter(found.chain(muted)), expected);
}

#[test]
fn a_source_without_features_gets_both_attributes() {
    check("", &[], &[], &[FEATURE, TOOL, MUTED]);
    check(
        "#![register_tool(other)]",
        &[],
        &[],
        &[FEATURE, TOOL, MUTED],
    );
    check(
        "#![feature(register_tool)] fn f() {",
        &[],
        &[],
        &[FEATURE, TOOL, MUTED],
    );
}

#[test]
fn what_the_user_declares_is_not_repeated() {
    let expected = [
        FEATURE,
        "cfg_attr(not(any(all())),register_tool(bevy))",
        MUTED,
    ];
    check(
        "\u{feff}#![register_tool(other, bevy)]",
        &[],
        &[],
        &expected,
    );
    check("", &["-Zcrate-attr=register_tool(bevy)"], &[], &expected);
    check(
        "",
        &["-Z", "crate-attr=register_tool(bevy)"],
        &[],
        &expected,
    );
}

#[test]
fn conditions_are_negated_and_put_on_one_line() {
    check(
        "#![cfg_attr(a, cfg_attr(not(\r\nb), feature(register_tool)))]\n#![cfg_attr(c, feature(x))]",
        &[],
        &[],
        &[
            "cfg_attr(not(any(all(a,not (b)))),feature(register_tool))",
            TOOL,
            "cfg_attr(not(any(all(a,not (b)),all(c))),allow(unstable_features,reason=\"Cargo's\"))",
        ],
    );
}

#[test]
fn a_forbid_applies_only_to_the_features_of_the_source() {
    check(
        "#![cfg_attr(a, feature(x))]",
        &[],
        &["--forbid=unstable_features"],
        &[
            "flag --deny=unstable_features",
            FEATURE,
            TOOL,
            "cfg_attr(any(all(a)),forbid(unstable_features))",
            "cfg_attr(not(any(all(a))),allow(unstable_features,reason=\"Cargo's\"))",
        ],
    );
}
