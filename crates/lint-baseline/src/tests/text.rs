use crate::text::{excerpt, key, quoted_in};

#[track_caller]
fn check(normalize: fn(&str) -> String, cases: &[(&str, &str)]) {
    for (input, expected) in cases {
        assert_eq!(normalize(input), *expected, "for {input:?}");
    }
}

#[test]
fn a_key_ignores_only_what_rustfmt_changes() {
    check(
        key,
        &[
            ("f(a, b)", "f(ab)"),
            ("f(\r\n\ta,\r\n\tb,\r\n)", "f(ab)"),
            ("|x| { return x; }", "xreturnx"),
            ("| A | B", "AB"),
            ("(a + b)[0].é::<'😀'>?", "(a+b)[0].é::<'😀'>?"),
            (" {};,| ", ""),
        ],
    );
}

#[test]
fn an_excerpt_is_one_line() {
    check(
        excerpt,
        &[("  if x {\r\n\ty;\n}\n", "if x { y; }"), (" \n", "")],
    );
}

#[test]
fn an_excerpt_ends_after_120_significant_characters() {
    check(
        excerpt,
        &[
            (&"x".repeat(120), &"x".repeat(120)),
            (&"é".repeat(121), &"é".repeat(120)),
            (&"x,\n".repeat(200), "x, ".repeat(120).trim_end()),
        ],
    );
}

#[test]
fn a_message_gives_its_quoted_names() {
    check(
        quoted_in,
        &[
            (
                "package `foo` is missing `package.readme` metadata",
                "`foo` `package.readme`",
            ),
            ("unclosed `a\n b", "`a b`"),
            ("missing documentation for the crate", ""),
        ],
    );
}
