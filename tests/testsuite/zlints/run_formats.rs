//! The reports of `cargo lints run`.

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, git, paths, str};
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
::error file=foo/src/a b%25%2C%3A#.rs,line=1,endLine=1,col=46,endColumn=56,title=clippy%3A%3Aunwrap_used::used `unwrap()` on an `Option` value%0A`clippy::unwrap_used` is set to `deny` at foo/Cargo.toml:6%0Areason: 100%25, [a](b) {0} ::x
::error file=foo/src/a b%25%2C%3A#.rs,line=1,endLine=1,col=59,endColumn=69,title=clippy%3A%3Aunwrap_used::used `unwrap()` on an `Option` value%0A`clippy::unwrap_used` is set to `deny` at foo/Cargo.toml:6%0Areason: 100%25, [a](b) {0} ::x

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
