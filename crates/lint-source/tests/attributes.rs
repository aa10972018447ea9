//! Reading crate-level lint attributes.

use cargo_lint_source::crate_root::{CrateRoot, LintAttribute, When};
use itertools::Itertools as _;

#[track_caller]
fn check(source: &str, expected: &[&str]) {
    let found = match CrateRoot::parse(source.to_owned()) {
        Ok(root) => root.attributes.iter().map(describe).collect(),
        Err(_) => vec!["error".to_owned()],
    };
    assert_eq!(found, expected);
}

fn describe(attribute: &LintAttribute) -> String {
    let lints = attribute.lints.iter().map(|lint| match &lint.reason {
        Some(reason) => format!("{} ({reason})", lint.flag),
        None => lint.flag.to_string(),
    });
    let when = &attribute.when;
    let notes = [
        (*when != When::Always).then(|| format!("{when:?}").replace('"', "")),
        attribute.is_expectation.then(|| "expect".to_owned()),
        (!attribute.is_editable).then(|| "fixed".to_owned()),
    ];
    format!(
        "{}: {}",
        attribute.line,
        lints.chain(notes.into_iter().flatten()).format(" ")
    )
}

#[test]
fn levels_tools_and_reasons_are_read() {
    check(
        "#![warn(a, clippy::b)]\n#![forbid(c)]",
        &["1: --warn=a --warn=clippy::b", "2: --forbid=c"],
    );
    check(
        r#"#![deny(a, b, reason = "why")]"#,
        &["1: --deny=a (why) --deny=b (why)"],
    );
    check("#![expect(a)]", &["1: --allow=a expect"]);
}

#[test]
fn only_the_crate_level_counts() {
    check("#[allow(a)]\nmod m { #![allow(b)] }", &[]);
    check(
        "// #![allow(a)]\n//! #![allow(b)]\n#![no_std]\n#![warn(c)]",
        &["4: --warn=c"],
    );
}

#[test]
fn a_byte_order_mark_and_a_shebang_are_skipped() {
    check("\u{feff}#![warn(a)]", &["1: --warn=a"]);
    check("#!/usr/bin/env it's\n#![warn(a)]", &["2: --warn=a"]);
    check(
        "\u{feff}#!/bin/é\r\n#![cfg_attr(test, warn(a))]",
        &["2: --warn=a Test"],
    );
    check("#! [warn(a)]", &["1: --warn=a"]);
    check("#!/bin/warn", &[]);
}

#[test]
fn crlf_is_one_line_break() {
    check(
        "//! Docs.\r\n\r\n#![warn(\r\n    a,\r\n)]\r\n#![deny(b)]\r\n",
        &["3: --warn=a", "6: --deny=b"],
    );
}

#[test]
fn cfg_attr_gives_the_condition() {
    check("#![cfg_attr(test, allow(a))]", &["1: --allow=a Test"]);
    check(
        "#![cfg_attr(not( test ), deny(a))]",
        &["1: --deny=a NotTest"],
    );
    check("#![cfg_attr(true, deny(a))]", &["1: --deny=a Other(true)"]);
    check(
        "#![cfg_attr(unix, cfg_attr(test, deny(a)))]",
        &["1: --deny=a Other(unix,test)"],
    );
    check(
        "#![cfg_attr(not(test), cfg_attr(unix, deny(a)))]",
        &["1: --deny=a Other(not(test),unix)"],
    );
}

#[test]
fn what_follows_a_cfg_is_conditional() {
    check(
        "#![warn(a)]\n#![cfg(unix)]\n#![warn(b)]",
        &["1: --warn=a", "3: --warn=b Other(#![cfg(unix)])"],
    );
}

#[test]
fn an_attribute_with_other_content_is_not_editable() {
    check(
        "#![cfg_attr(test, no_std, warn(a))]",
        &["1: --warn=a Test fixed"],
    );
    check(
        "#![cfg_attr(test, // Why.\n warn(a))]",
        &["1: --warn=a Test fixed"],
    );
    check("#![warn(a, b = 1)]", &["1: --warn=a fixed"]);
    check("#![warn(a /* Why. */)]", &["1: --warn=a fixed"]);
    check("/* Why. */\n#![warn(a)]", &["2: --warn=a fixed"]);
    check("/* Copyright. */\n#![warn(a)]", &["2: --warn=a"]);
}

#[test]
fn bad_tokens_are_an_error_only_where_there_may_be_lints() {
    check("#![warn(a)]\nfn f() {", &["error"]);
    check("#![warn(a)]\nfn fn fn", &["1: --warn=a"]);
    check("fn f() {", &[]);
}
