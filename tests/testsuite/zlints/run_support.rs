//! Helpers to inspect what `cargo lints run` found.

use cargo_test_support::{Execs, Project};
use serde_json::Value;

use super::support::*;

pub const DENY_UNWRAP: &str =
    "[lints.clippy]\nunwrap_used = { level = 'deny', reason = 'no panics' }";

/// A function whose one finding of `clippy::unwrap_used` has the text `<argument>.unwrap()`.
pub fn unwrapping(name: &str, argument: &str) -> String {
    format!("pub fn {name}({argument}: Option<u8>) -> u8 {{\n    {argument}.unwrap()\n}}\n")
}

/// The JSON report, whatever the exit status.
pub fn report(execs: &mut Execs) -> Value {
    let output = execs.build_command().output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

/// Each new finding, as `file lint text`.
pub fn new_findings(p: &Project, options: &str) -> Vec<String> {
    let report = report(&mut p.gated(&format!("lints run --format json {options}")));
    assert_eq!(report["complete"], true, "{report}");
    let new = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["baselined"] == false);
    new.map(|finding| {
        ["file", "lint", "text"]
            .map(|field| finding[field].as_str().unwrap())
            .join(" ")
    })
    .collect()
}

/// The lines of the root package's baseline that are entries.
pub fn entries(p: &Project) -> Vec<String> {
    let text = std::fs::read_to_string(p.root().join("lints-baseline.toml")).unwrap_or_default();
    text.lines()
        .filter_map(|line| line.strip_prefix("    "))
        .map(str::to_owned)
        .collect()
}
