use std::path::Path;

use crate::Conflicts::{self, Merge, Refuse};
use crate::{BaselineEntry, BaselineFile};

const HEAD: &str = "# The findings that `cargo lints run` lets pass. `cargo lints baseline` writes this file.\nversion = 2\n";
const LIB: &str = r#"kind = "lib", name = "foo", platform = "host""#;
const A: &str = "    [\"a.rs\", \"dead_code\", \"a\"],\n";
const A2: &str = "    [\"a.rs\", \"clippy::todo\", \"todo!()\"],\n";
const B: &str = "    [\"b.rs\", \"dead_code\", \"b\"],\n";
const C: &str = "    [\"c.rs\", \"dead_code\", \"c\"],\n";
const RESTORE: &str = "correct it, or restore the file from version control";

fn group(build: &str, lines: &[&str]) -> String {
    let lines = lines.concat();
    format!("\n[[group]]\nbuild = {{ {build} }}\nfindings = [\n{lines}]\n")
}

/// A file with one group, whose `lines` start at line 7.
fn file(lines: &[&str]) -> String {
    HEAD.to_owned() + &group(LIB, lines)
}

/// Parses `input` and renders its entries, other than those of `gone.rs`. An error is shown as
/// `line:column: title; help`, and a file to delete as the empty string.
#[track_caller]
fn check(input: impl AsRef<[u8]>, conflicts: Conflicts, expected: &str) {
    let actual = match BaselineFile::parse(Path::new("file"), input.as_ref(), conflicts) {
        Ok(file) => {
            assert_eq!(file.has_conflicts, conflicts == Merge);
            let is_kept = |entry: &&BaselineEntry| entry.file != "gone.rs";
            // Reversed, since rendering must not rely on the order.
            let kept: Vec<_> = file.entries.iter().rev().filter(is_kept).cloned().collect();
            file.render(&kept).unwrap_or_default()
        }
        Err(problem) => {
            let (line, column) = problem.place.source.position(problem.place.span.start);
            let title = problem.title.strip_prefix("the baseline can't be read: ");
            format!("{line}:{column}: {}; {}", title.unwrap(), problem.help)
        }
    };
    assert_eq!(actual, expected);
}

#[test]
fn a_rendered_file_round_trips() {
    let every_key = r#"doc = true, test = true, kind = "build-script", name = "foo", platform = "host", release = true, features = ["a", "b"], without-features = ["c"], cfg = ["x"], lint-profile = "ci", with = true, allowed = true, compiler = "1.95""#;
    let escapes = r#"    ["a b/é.rs", "dead_code", "\"\\n\" '😀' \u0001"],"#;
    for text in [
        file(&[A]),
        file(&[A, A, A2, "\n", B]),
        file(&[A, "\n", B]).replace('\n', "\r\n"),
        file(&[escapes, "\n"]),
        file(&[&A.replace(']', r#", { in = "impl A::b" }]"#)]),
        file(&[&A.replace(']', r#", { item = "fn a" }]"#)]),
        file(&[B]) + &group(every_key, &[A]),
    ] {
        check(&text, Refuse, &text);
    }
}

#[test]
fn comments_stay_with_their_entries() {
    let (why, beside) = ("    # \"why\"\n", &*A.replace('\n', " # \"why\"\n"));
    let text = format!("# Licence\n{}# End\n", file(&[A, "\n", why, B]));
    check(&text, Refuse, &text);
    check(file(&[why, B, A]), Refuse, &file(&[A, "\n", why, B]));
    check(file(&[B, beside]), Refuse, &file(&[why, A, "\n", B]));
    let text = HEAD.to_owned() + &group(&format!(r##"{LIB}, cfg = ["#"]"##), &[A]);
    check(&text, Refuse, &text);
}

#[test]
fn version_1_is_written_as_version_2() {
    check(file(&[A]).replace("= 2", "= 1"), Refuse, &file(&[A]));
}

#[test]
fn rendering_sorts_and_joins_groups() {
    let test = group(&format!("test = true, {LIB}"), &[A]);
    check(file(&[B, A2, A]), Refuse, &file(&[A, A2, "\n", B]));
    check(file(&[A]) + &group(LIB, &[A]), Refuse, &file(&[A, A]));
    check(
        HEAD.to_owned() + &test + &group(LIB, &[B]),
        Refuse,
        &(file(&[B]) + &test),
    );
}

#[test]
fn removed_entries_leave_a_blank_line_until_the_next_write() {
    let (gone, last) = (&*A.replace("a.rs", "gone.rs"), &*A.replace("a.rs", "z.rs"));
    let with_gap = file(&[A, "\n\n", last]);
    check(file(&[A, gone, last]), Refuse, &with_gap);
    check(&with_gap, Refuse, &file(&[A, "\n", last]));
    let test = group(&format!("test = true, {LIB}"), &[gone]);
    check(file(&[A]) + &test, Refuse, &file(&[A]));
}

#[test]
fn an_empty_baseline_is_deleted() {
    check(HEAD, Refuse, "");
    check(file(&[&A.replace("a.rs", "gone.rs")]), Refuse, "");
}

#[test]
fn an_invalid_file_is_refused_at_the_error() {
    let edited = |from, to| file(&[A]).replace(from, to);
    for (input, error) in [
        ("group = []".to_owned(), "1:1: missing field `version`"),
        (
            edited("[[group]]", "[[groups]]"),
            "4:3: unknown field `groups`, expected `version` or `group`",
        ),
        (
            edited("findings =", "found ="),
            "6:1: unknown field `found`, expected `build` or `findings`",
        ),
        (
            edited(", platform = \"host\"", ""),
            "5:9: missing field `platform`",
        ),
        (
            edited(", \"a\"", ""),
            "7:5: invalid length 2, expected a file, a lint, a text and perhaps an item",
        ),
        (
            edited("host\"", "host\", compiler = \"new\""),
            "5:69: `new` is not a release such as `1.95`",
        ),
        (
            edited("dead_code", "dead code"),
            "7:5: `dead code` is not a lint name",
        ),
        (
            edited("= 2", "= é"),
            "2:11: string values must be quoted, expected literal string",
        ),
    ] {
        check(input, Refuse, &format!("{error}; {RESTORE}"));
    }
    check(
        b"version = 1\n# \xff",
        Refuse,
        "2:3: it is not UTF-8; save the file as UTF-8",
    );
}

#[test]
fn another_version_is_reported_before_its_unknown_keys() {
    for input in ["version = 3", "version = 3\nnew = 1"] {
        check(
            input,
            Refuse,
            "1:11: its version is not 1 or 2; use a newer Cargo",
        );
    }
}

#[test]
fn conflict_markers_are_refused_only_at_the_start_of_a_line() {
    let error = "it has a merge conflict; run `cargo lints baseline prune`, which resolves it";
    let conflict = file(&["<<<<<<< ours\n", A, "=======\n", B, ">>>>>>> theirs\n"]);
    check(conflict, Refuse, &format!("7:1: {error}"));
    check("<<<<<<< ours\n", Refuse, &format!("1:1: {error}"));
    let quoted = file(&[&A.replace("\"a\"", "\"<<<<<<<\"")]);
    check(&quoted, Refuse, &quoted);
}

#[test]
fn merging_keeps_the_larger_count_of_each_side_and_ignores_the_base() {
    let (ours, base, theirs, end) = ("<<<<<<< a\n", "||||||| b\n", "=======\n", ">>>>>>> c\n");
    for (input, expected) in [
        (
            file(&[ours, A, theirs, B, end, C]),
            file(&[A, "\n", B, "\n", C]),
        ),
        (
            file(&[ours, A, A, theirs, A, A2, A2, end]),
            file(&[A, A, A2, A2]),
        ),
        (file(&[ours, A, base, A, A, B, theirs, A, end]), file(&[A])),
        (
            file(&[ours, A, theirs, end, ours, theirs, B, end]),
            file(&[A, "\n", B]),
        ),
    ] {
        check(&input, Merge, &expected);
        check(
            input.replace('\n', "\r\n"),
            Merge,
            &expected.replace('\n', "\r\n"),
        );
    }
    let error = format!(
        "10:1: invalid length 0, expected a file, a lint, a text and perhaps an item; {RESTORE}"
    );
    check(file(&[ours, A, theirs, "[],\n", end]), Merge, &error);
}

#[test]
fn an_empty_file_has_no_entries_and_a_byte_order_mark_stays() {
    for empty in ["", "\n", "\u{feff}", "# none\n"] {
        check(empty, Refuse, "");
    }
    let marked = format!("\u{feff}{}", file(&[A]));
    check(&marked, Refuse, &marked);
}

#[test]
fn a_file_with_bare_carriage_returns_is_not_one_comment() {
    let text = file(&[A]).replace('\n', "\r");
    assert!(BaselineFile::parse(Path::new("file"), text.as_bytes(), Refuse).is_err());
}
