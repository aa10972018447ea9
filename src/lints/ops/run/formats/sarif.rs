//! The format `sarif`: version 2.1.0, with the fields that GitHub's code scanning requires.

use itertools::Itertools as _;
use serde_json::{Value, json};

use super::annotation::{Annotation, BUILD_ERROR, annotations, truncate};
use crate::CargoResult;
use crate::lints::ops::run::report::Report;

/// GitHub's limits.
const MAX_RESULTS: usize = 25_000;
const MAX_DESCRIPTION_LENGTH: usize = 1024;

pub fn log(report: &Report<'_>) -> CargoResult<Value> {
    let mut annotations = annotations(report);
    if annotations.len() > MAX_RESULTS {
        let left_out = annotations.split_off(MAX_RESULTS).len();
        report.ws.gctx().shell().warn(format!(
            "the report leaves out {left_out} findings, since GitHub takes only {MAX_RESULTS}"
        ))?;
    }
    let names = annotations
        .iter()
        .map(|annotation| annotation.rule.as_str())
        .sorted()
        .dedup()
        .collect_vec();
    let result = |Annotation {
                      rule,
                      severity,
                      message,
                      path,
                      site,
                  }: &Annotation| {
        let region = json!({ "startLine": site.start.line, "startColumn": site.start.column, "endLine": site.end.line, "endColumn": site.end.column });
        json!({
            "ruleId": rule,
            "ruleIndex": names.binary_search(&rule.as_str()).unwrap_or_default(),
            "level": severity.level(),
            "message": { "text": escape_message(message) },
            "locations": [{ "physicalLocation": { "artifactLocation": { "uri": uri(path) }, "region": region } }],
        })
    };
    let rules = names.iter().map(|name| rule(name, report)).collect_vec();
    Ok(json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "cargo lints", "rules": rules } },
            "invocations": [{ "executionSuccessful": report.errors.is_empty() }],
            "columnKind": "unicodeCodePoints",
            "results": annotations.iter().map(result).collect_vec(),
        }],
    }))
}

fn rule(name: &str, report: &Report<'_>) -> Value {
    let listed = name
        .parse()
        .ok()
        .and_then(|id| report.catalog.lints.get(&id));
    let description = listed
        .map(|lint| lint.description.as_str())
        .filter(|text| !text.is_empty());
    let description = json!({ "text": truncate(&escape_message(description.unwrap_or(name)), MAX_DESCRIPTION_LENGTH) });
    let help = match name {
        BUILD_ERROR => "The build failed, so findings may be missing.".to_owned(),
        lint => format!("`cargo lints explain {lint}` says why this lint is on."),
    };
    json!({ "id": name, "shortDescription": description, "fullDescription": description, "help": { "text": help } })
}

/// In a message, brackets make a link and braces a placeholder.
fn escape_message(text: &str) -> String {
    text.replace('\\', r"\\")
        .replace('[', r"\[")
        .replace(']', r"\]")
        .replace('{', "{{")
        .replace('}', "}}")
}

fn uri(path: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}
