//! The reports of `cargo lints run`.

use cargo_test_support::prelude::*;
use cargo_test_support::str;
#[cfg(unix)]
use cargo_test_support::{Project, git, paths};
use snapbox::assert_data_eq;

use super::run_support::*;
use super::support::*;

/// A workspace below its repository's root, with an awkward path and reason.
#[cfg(unix)]
fn awkward() -> Project {
    let lints = "[lints.clippy]\nunwrap_used = { level = 'deny', reason = '100%, [a](b) {0} ::x' }";
    let source = "pub fn f(x: Option<u8>) -> u8 { let _ = '😀'; x.unwrap() + x.unwrap() }\n";
    let p = package_at(
        "repository/foo",
        lints,
        "#[path = \"a b%,:#.rs\"]\npub mod odd;\n",
    )
    .file("src/a b%,:#.rs", source)
    .build();
    git::init(&paths::root().join("repository"));
    p
}

#[cfg(unix)]
#[cargo_test]
fn each_format_escapes_paths_and_messages() {
    let p = awkward();
    let run = |format: &str| p.gated(&format!("lints run --format {format}"));
    run("github")
        .with_status(101)
        .with_stdout_data(str![[r#"
::error file=foo/src/a b%25%2C%3A#.rs,line=1,endLine=1,col=46,endColumn=56,title=clippy%3A%3Aunwrap_used::foo/src/a b%25,:#.rs:1:46: clippy::unwrap_used: used `unwrap()` on an `Option` value%0A[HELP] consider using `expect()` to provide a better panic message%0A`clippy::unwrap_used` is set to `deny` at foo/Cargo.toml:6%0Areason: 100%25, [a](b) {0} ::x
::error file=foo/src/a b%25%2C%3A#.rs,line=1,endLine=1,col=59,endColumn=69,title=clippy%3A%3Aunwrap_used::foo/src/a b%25,:#.rs:1:59: clippy::unwrap_used: used `unwrap()` on an `Option` value%0A[HELP] consider using `expect()` to provide a better panic message%0A`clippy::unwrap_used` is set to `deny` at foo/Cargo.toml:6%0Areason: 100%25, [a](b) {0} ::x

"#]])
        .run();
    let mut json = report(&mut run("json"));
    assert_eq!(
        json["findings"][0]["origin"]["file"].take(),
        p.root().join("Cargo.toml").to_str().unwrap()
    );
    assert_data_eq!(
        format!("{:#}", json["findings"][0]),
        str![[r#"
{
  "ambiguous": false,
  "baselined": false,
  "end": {
    "column": 56,
    "line": 1
  },
  "file": "src/a b%,:#.rs",
  "fixable": false,
  "item": "fn f",
  "level": "deny",
  "lint": "clippy::unwrap_used",
  "message": "used `unwrap()` on an `Option` value",
  "origin": {
    "column": 1,
    "file": null,
    "line": 6
  },
  "package": "foo",
  "reason": "100%, [a](b) {0} ::x",
  "start": {
    "column": 46,
    "line": 1
  },
  "text": "x.unwrap()"
}
"#]]
    );
    let mut sarif = report(&mut run("sarif"));
    sarif["runs"][0]["results"]
        .as_array_mut()
        .unwrap()
        .truncate(1);
    assert_eq!(
        sarif["runs"][0]["results"][0]["message"]["text"]
            .take()
            .as_str()
            .unwrap()
            .lines()
            .last(),
        Some(r"reason: 100%, \[a\](b) {{0}} ::x")
    );
    assert_data_eq!(
        format!("{:#}", sarif["runs"][0]["results"][0]),
        str![[r#"
{
  "level": "error",
  "locations": [
    {
      "physicalLocation": {
        "artifactLocation": {
          "uri": "foo/src/a%20b%25%2C%3A%23.rs"
        },
        "region": {
          "endColumn": 56,
          "endLine": 1,
          "startColumn": 46,
          "startLine": 1
        }
      }
    }
  ],
  "message": {
    "text": null
  },
  "ruleId": "clippy::unwrap_used",
  "ruleIndex": 0
}
"#]]
    );

    let gitlab = report(&mut run("gitlab"));
    assert_eq!(gitlab[0]["location"]["path"], "foo/src/a b%,:#.rs");
    assert!(
        gitlab[0]["description"]
            .as_str()
            .unwrap()
            .starts_with("clippy::unwrap_used: ")
    );
    assert_ne!(gitlab[0]["fingerprint"], gitlab[1]["fingerprint"]);
    p.change_file(
        "src/a b%,:#.rs",
        &format!("\n{}", p.read_file("src/a b%,:#.rs")),
    );
    assert_eq!(
        report(&mut run("gitlab"))[0]["fingerprint"],
        gitlab[0]["fingerprint"]
    );
}

#[cargo_test]
fn a_clean_run_writes_an_empty_report_and_a_failed_one_never_does() {
    let p = package(DENY_UNWRAP, UNWRAP).build();
    p.gated("lints baseline add").run();
    let run = |format: &str| p.gated(&format!("lints run --format {format}"));
    assert_eq!(stdout(&mut run("github")), "");
    assert_eq!(stdout(&mut run("gitlab")), "[]\n");
    assert_eq!(
        report(&mut run("sarif"))["runs"][0]["results"],
        serde_json::json!([])
    );

    for (file, source) in [
        ("src/lib.rs", "pub fn f() -> u8 {}"),
        ("build.rs", "fn main() { std::process::exit(1) }"),
    ] {
        p.change_file(file, source);
        run("github")
            .with_status(101)
            .with_stdout_contains("::error [..]title=build-[..]")
            .run();
        run("summary")
            .with_status(101)
            .with_stdout_contains("The build failed[..]")
            .run();
        assert_eq!(report(&mut run("json"))["complete"], false);
        assert_eq!(report(&mut run("gitlab"))[0]["severity"], "blocker");
        assert_eq!(
            report(&mut run("sarif"))["runs"][0]["invocations"][0]["executionSuccessful"],
            false
        );
    }
}

#[cargo_test]
fn github_lists_errors_first_and_counts_hidden_annotations() {
    let idle: String = (0..12)
        .map(|number| format!("fn idle{number}() {{}}\n"))
        .collect();
    let p = package(DENY_UNWRAP, &(idle + UNWRAP)).build();
    let commands = stdout(
        p.gated("lints run --format github")
            .fails_with("13 new findings"),
    );
    assert!(commands.starts_with("::error "), "{commands}");
    assert!(
        commands.ends_with("::2 more not shown here; the log has them all\n"),
        "{commands}"
    );
}

#[cargo_test]
fn what_a_macro_prints_stays_out_of_the_report() {
    let mac = "#[proc_macro] pub fn m(x: proc_macro::TokenStream) -> proc_macro::TokenStream { println!(\"generating\"); x }";
    let p = package("[dependencies]\nmac.path = 'mac'", "mac::m!();")
        .file(
            "mac/Cargo.toml",
            &manifest("mac", "[lib]\nproc-macro = true"),
        )
        .file("mac/src/lib.rs", mac)
        .build();
    for options in ["", "--doc"] {
        p.gated(&format!("lints run --format gitlab {options}"))
            .with_stdout_data("[]\n")
            .with_stderr_contains("generating")
            .run();
    }
}

#[cargo_test]
fn a_report_also_goes_to_the_log_unless_quiet() {
    let p = package(DENY_UNWRAP, UNWRAP).build();
    for format in ["json", "sarif", "github", "gitlab"] {
        let run = |quiet: &str| {
            stderr(
                p.gated(&format!("lints run {quiet} --format {format}"))
                    .fails_with("1 new finding"),
            )
        };
        assert!(run("").contains("--> src/lib.rs:1:33"));
        assert!(!run("-q").contains("src/lib.rs"));
    }
}

#[cargo_test]
fn sarif_has_links_advice_and_fixes() {
    let p = package(
        "",
        "pub fn f(v: &[u8]) -> bool { v.len() == 0 }\nfn idle() {}",
    )
    .build();
    let run = &report(&mut p.gated("lints run --format sarif"))["runs"][0];
    let links = run["tool"]["driver"]["rules"].as_array().unwrap().iter();
    assert_data_eq!(
        String::from_iter(links.map(|rule| format!("{}\n", rule["helpUri"]))),
        str![[r#"
"https://rust-lang.github.io/rust-clippy/[..]/index.html#len_zero"
"https://doc.rust-lang.org/rustc/lints/listing/index.html?search=dead_code"

"#]]
    );
    let [fixable, other] = [0, 1].map(|at| &run["results"][at]);
    assert!(
        fixable["message"]["text"]
            .as_str()
            .unwrap()
            .ends_with(": `v.is_empty()`")
    );
    assert_eq!(
        fixable["fixes"][0]["artifactChanges"],
        serde_json::json!([{
            "artifactLocation": { "uri": "src/lib.rs" },
            "replacements": [{
                "deletedRegion": { "startLine": 1, "startColumn": 30, "endLine": 1, "endColumn": 42 },
                "insertedContent": { "text": "v.is_empty()" },
            }],
        }])
    );
    assert!(other.get("fixes").is_none());
}

#[cargo_test]
fn copies_in_one_item_are_all_named() {
    let source = |calls: usize| {
        format!(
            "pub fn f(x: Option<u8>) {{\n{}}}",
            "x.unwrap();\n".repeat(calls)
        )
    };
    let p = package(DENY_UNWRAP, &source(2)).build();
    p.gated("lints baseline add").run();
    p.change_file("src/lib.rs", &source(3));
    let note = "the findings at 2:1, 3:1, 4:1 can't be told apart, and the baseline has 2 of them";
    p.gated("lints run").fails_with(note).run();
    for format in ["--format github", "--message-format json"] {
        assert!(
            stdout(
                p.gated(&format!("lints run {format}"))
                    .fails_with("1 new finding")
            )
            .contains(note)
        );
    }
}

#[cargo_test]
fn fail_on_chooses_the_findings_that_fail() {
    let p = package("", "fn idle() {}").build();
    let passes = |level: &str| {
        let mut execs = p.gated(&format!("lints run --fail-on {level}"));
        execs.build_command().output().unwrap().status.success()
    };
    for (source, expected) in [
        ("fn idle() {}", [false, true, true]),
        (
            "fn idle() {}\n#[deny(warnings)] fn denied() {}",
            [false, false, true],
        ),
        ("syntax error", [false, false, false]),
    ] {
        p.change_file("src/lib.rs", source);
        assert_eq!(["warn", "deny", "never"].map(passes), expected, "{source}");
    }
}

#[cargo_test]
fn the_summary_lists_free_lints_and_is_suggested_for_many_findings() {
    let idle = String::from_iter((0..100).map(|at| format!("fn idle{at}() {{}}\n")));
    let p = package("", &idle).build();
    p.gated("lints run")
        .fails_with("`--format summary` counts them by lint")
        .run();
    p.gated("lints run --with unsafe_code --format summary --fail-on never")
        .with_stdout_data(str![[r#"
Free to turn on: unsafe_code

  lint          total  baselined  new  fixable
  dead_code     100    0          100  0
  (every lint)  100    0          100  0

"#]])
        .run();
    p.change_file("src/lib.rs", "pub fn f() -> u8 {}");
    p.gated("lints run --with unsafe_code --format summary")
        .with_status(101)
        .with_stdout_contains("The build failed, so these counts are incomplete.")
        .with_stdout_does_not_contain("[..]unsafe_code[..]")
        .run();
}
