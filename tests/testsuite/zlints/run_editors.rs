//! `cargo lints run --message-format`.

use cargo_test_support::Project;
use cargo_test_support::prelude::*;
use serde_json::Value;

use super::run_support::*;
use super::support::*;

/// Has one finding in its baseline, and a new warning and a new error.
fn with_new_findings() -> Project {
    let p = package(DENY_UNWRAP, UNWRAP).build();
    p.gated("lints baseline add").run();
    p.change_file(
        "src/lib.rs",
        &format!("{UNWRAP}fn idle() {{}}\n{}", unwrapping("g", "y")),
    );
    p
}

fn messages(p: &Project, arguments: &str) -> Vec<Value> {
    let output = p.gated(arguments).build_command().output().unwrap();
    let lines = str::from_utf8(&output.stdout).unwrap().lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn outline(messages: &[Value]) -> Vec<String> {
    let describe = |message: &Value| match message["reason"].as_str().unwrap() {
        "compiler-message" => {
            let diagnostic = &message["message"];
            format!(
                "{} {}",
                diagnostic["level"].as_str().unwrap(),
                diagnostic["spans"][0]["line_start"]
            )
        }
        "build-finished" => format!("success {}", message["success"]),
        reason => reason.to_owned(),
    };
    messages.iter().map(describe).collect()
}

#[cargo_test]
fn the_stream_is_that_of_a_build_without_the_baselined_findings() {
    let p = with_new_findings();
    let run = messages(&p, "lints run --message-format json");
    assert_eq!(
        outline(&run),
        ["compiler-artifact", "warning 2", "error 4", "success false"]
    );
    let clippy = messages(&p, "clippy --message-format json");
    assert!(
        clippy.contains(&run[1]) && clippy.contains(&run[2]),
        "{run:#?}"
    );

    let never = messages(&p, "lints run --message-format json --fail-on never");
    assert_eq!(
        outline(&never)[1..],
        ["warning 2", "error 4", "success true"]
    );
    p.change_file("src/lib.rs", "syntax error");
    let broken = messages(&p, "lints run --message-format json");
    assert_eq!(outline(&broken), ["error 1", "success false"]);
}

#[cargo_test]
fn the_variants_render_as_in_a_build() {
    let p = with_new_findings();
    let rendered = |format: &str| {
        p.change_file("src/lib.rs", &p.read_file("src/lib.rs"));
        let messages = messages(&p, &format!("lints run --message-format {format}"));
        messages[1]["message"]["rendered"]
            .as_str()
            .map(str::to_owned)
    };
    assert!(!rendered("json").unwrap().contains('\x1b'));
    assert!(
        rendered("json-diagnostic-rendered-ansi")
            .unwrap()
            .contains('\x1b')
    );
    assert_eq!(
        rendered("json-diagnostic-short")
            .unwrap()
            .replace('\\', "/"),
        "src/lib.rs:2:4: warning: function `idle` is never used\n"
    );
    assert_eq!(rendered("json-render-diagnostics"), None);
    for format in ["json-render-diagnostics", "short"] {
        p.gated(&format!("lints run --message-format {format}"))
            .fails_with("function `idle`")
            .run();
    }
    p.gated("lints run --message-format json --format sarif")
        .with_status(1)
        .with_stderr_contains("[..]cannot be used with[..]")
        .run();
}
