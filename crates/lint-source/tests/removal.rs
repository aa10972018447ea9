//! Removing lints from attributes, and the comments that go with them.

use cargo_lint_source::crate_root::CrateRoot;

/// Removes the lints whose names start with `x`. `comments` has those of each, in order.
#[track_caller]
fn check(source: &str, expected: &str, comments: &[&str]) {
    let root = CrateRoot::parse(source.to_owned()).unwrap();
    let is_removed = |attribute: usize, lint: usize| {
        root.attributes[attribute].lints[lint]
            .flag
            .id
            .name
            .starts_with('x')
    };
    assert_eq!(root.without(is_removed, format), expected);

    let mut moved = Vec::new();
    for lint in root
        .attributes
        .iter()
        .flat_map(|attribute| &attribute.lints)
    {
        let (name, own) = (&lint.flag.id.name, &lint.comments);
        let roles = [
            ("detached", &own.detached),
            ("heading", &own.heading),
            ("trailing", &own.trailing),
        ];
        for (role, lines) in roles.iter().filter(|_| name.starts_with('x')) {
            moved.extend(lines.iter().map(|line| format!("{name} {role}:{line}")));
        }
    }
    assert_eq!(moved, comments);
}

/// Stands in for rustfmt. It changes a list of just `short`, and one that is indented by tabs.
fn format(snippets: &[String]) -> Option<Vec<String>> {
    let format = |text: &String| {
        text.replace('\t', "    ")
            .replace("(\n    short,\n)", "(short)")
    };
    Some(snippets.iter().map(format).collect())
}

#[test]
fn a_lint_takes_its_comma() {
    check("#![warn(x, a)]\n", "#![warn(a)]\n", &[]);
    check("#![warn(a, x, b)]\n", "#![warn(a, b)]\n", &[]);
    check("#![warn(a, x1, x2)]\n", "#![warn(a)]\n", &[]);
    check(
        "#![warn(reason = \"r\", a, x)]\n",
        "#![warn(reason = \"r\", a)]\n",
        &[],
    );
}

#[test]
fn an_emptied_attribute_goes_with_its_blank_line() {
    check(
        "#![warn(x, reason = \"r\")]\n\nfn f() {}\n",
        "fn f() {}\n",
        &[],
    );
    check(
        "//! Docs.\n\n#![cfg_attr(test, warn(x))]\n\nfn f() {}\n",
        "//! Docs.\n\nfn f() {}\n",
        &[],
    );
    check("#![warn()]\n#![warn(x)]\n", "#![warn()]\n", &[]);
    check("#![warn(x)]\n", "\n", &[]);
}

#[test]
fn line_endings_a_byte_order_mark_and_a_shebang_stay() {
    check(
        "\u{feff}#![warn(x)]\r\n#![warn(a, x2)]\r\n",
        "\u{feff}#![warn(a)]\r\n",
        &[],
    );
    check(
        "#!/bin/é\n#![warn(x)]\nfn f() {}\n",
        "#!/bin/é\nfn f() {}\n",
        &[],
    );
    check("// Why.\r\n#![warn(x)]\r\n", "\r\n", &["x heading: Why."]);
}

#[test]
fn a_heading_stays_while_one_of_its_lints_does() {
    check(
        "// Why.\n#![warn(x)]\n#![warn(a)]\n",
        "// Why.\n#![warn(a)]\n",
        &["x heading: Why."],
    );
    check(
        "// Why.\n#![warn(x)]\n\n#![warn(a)]\n",
        "#![warn(a)]\n",
        &["x heading: Why."],
    );
    check(
        "// Why.\n#![warn(x)]\n#![no_std]\n",
        "#![no_std]\n",
        &["x heading: Why."],
    );
}

#[test]
fn a_heading_that_names_a_lint_covers_only_that() {
    check(
        "// For `x`.\n#![warn(x)]\n#![warn(a)]\n",
        "#![warn(a)]\n",
        &["x heading: For `x`."],
    );
}

#[test]
fn comments_in_a_list_move() {
    check(
        "// All.\n#![warn(\n    // One.\n    x1,\n\n    // Two.\n    a,\n    x2, // Three.\n)]\n",
        "// All.\n#![warn(\n    // Two.\n    a,\n)]\n",
        &[
            "x1 detached: All.",
            "x1 heading: One.",
            "x2 heading: Two.",
            "x2 trailing: Three.",
        ],
    );
}

#[test]
fn an_aligned_comment_continues_a_trailing_one() {
    check(
        "#![warn(x)] // One\n            // two.\nfn f() {}\n",
        "fn f() {}\n",
        &["x trailing: One", "x trailing: two."],
    );
}

#[test]
fn a_licence_and_a_detached_comment_stay() {
    check("// Copyright us.\n#![warn(x)]\n", "// Copyright us.\n", &[]);
    check(
        "// SPDX-License-Identifier: MIT\n// Why.\n#![warn(x)]\n",
        "// SPDX-License-Identifier: MIT\n",
        &["x heading: Why."],
    );
    check("// The file.\n\n#![warn(x)]\n", "// The file.\n", &[]);
}

#[test]
fn a_shortened_list_is_formatted_only_if_it_was_before() {
    check(
        "#![deny(x1)]\n#![warn(\n    short,\n    x2,\n)]\n",
        "#![warn(short)]\n",
        &[],
    );
    check(
        "#![warn(\n\tshort,\n\tx,\n)]\n",
        "#![warn(\n\tshort,\n)]\n",
        &[],
    );
    check(
        "#![warn(\r\n    a,\r\n    x,\r\n)]\r\n",
        "#![warn(\r\n    a,\r\n)]\r\n",
        &[],
    );
}
