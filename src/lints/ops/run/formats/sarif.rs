//! The format `sarif`: version 2.1.0, with the fields that GitHub's code scanning requires.

use std::collections::BTreeMap;

use cargo_lint_table::name::Tool;
use itertools::Itertools as _;
use serde_json::{Value, json};

use super::annotation::{Annotation, BUILD_ERROR, annotations, truncate};
use crate::CargoResult;
use crate::lints::ops::run::diagnostic::Span;
use crate::lints::ops::run::finding::Finding;
use crate::lints::ops::run::report::Report;
use crate::lints::ops::run::site::Position;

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
    let by_name = annotations
        .iter()
        .map(|annotation| (&*annotation.rule, annotation));
    // The first of each rule stands for it.
    let by_name: BTreeMap<_, _> = by_name.rev().collect();
    let names = by_name.keys().copied().collect_vec();
    let result = |annotation: &Annotation<'_>| {
        let Annotation {
            rule, path, site, ..
        } = annotation;
        let location = json!({ "artifactLocation": { "uri": uri(path) }, "region": region(site.start, site.end) });
        let mut result = json!({
            "ruleId": rule,
            "ruleIndex": names.binary_search(&rule.as_str()).unwrap_or_default(),
            "level": annotation.severity.level(),
            "message": { "text": escape_message(&annotation.message) },
            "locations": [{ "physicalLocation": location }],
        });
        if let Some(fix) = fix(annotation) {
            result["fixes"] = json!([fix]);
        }
        result
    };
    let rules = by_name
        .values()
        .map(|first| rule(first, report))
        .collect_vec();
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

fn region(start: Position, end: Position) -> Value {
    json!({ "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column })
}

/// All the machine-applicable edits, as `cargo fix` would make them, if they are in the finding's file.
fn fix(annotation: &Annotation<'_>) -> Option<Value> {
    let finding = annotation.finding.filter(|finding| finding.is_fixable)?;
    let fixes = finding.diagnostic.fixes().collect_vec();
    let replacement = |span: &Span| {
        let text = span.suggested_replacement.as_ref()?;
        (finding.unit.path_of(&span.file_name) == finding.site.file).then(|| {
            json!({ "deletedRegion": region(span.start(), span.end()), "insertedContent": { "text": text } })
        })
    };
    let replacements: Option<Vec<_>> = fixes
        .iter()
        .flat_map(|fix| &fix.spans)
        .map(replacement)
        .collect();
    Some(json!({
        "description": { "text": escape_message(&fixes.first()?.message) },
        "artifactChanges": [{ "artifactLocation": { "uri": uri(&annotation.path) }, "replacements": replacements? }],
    }))
}

fn rule(first: &Annotation<'_>, report: &Report<'_>) -> Value {
    let name = &*first.rule;
    let listed = first
        .finding
        .and_then(|finding| report.catalog.lints.get(&finding.lint));
    let description = listed
        .map(|lint| lint.description.as_str())
        .filter(|text| !text.is_empty());
    let description = json!({ "text": truncate(&escape_message(description.unwrap_or(name)), MAX_DESCRIPTION_LENGTH) });
    let help = match name {
        BUILD_ERROR => "The build failed, so findings may be missing.".to_owned(),
        lint => format!("`cargo lints explain {lint}` says why this lint is on."),
    };
    let mut rule = json!({ "id": name, "shortDescription": description, "fullDescription": description, "help": { "text": help } });
    if let Some(link) = first.finding.and_then(help_uri) {
        rule["helpUri"] = link.into();
    }
    rule
}

fn help_uri(finding: &Finding) -> Option<String> {
    let name = &finding.lint.name;
    Some(match finding.lint.tool {
        // Its page depends on its default level, which depends on the edition.
        Tool::Rust => {
            format!("https://doc.rust-lang.org/rustc/lints/listing/index.html?search={name}")
        }
        Tool::Rustdoc => format!("https://doc.rust-lang.org/rustdoc/lints.html#{name}"),
        _ => finding.diagnostic.link()?.to_owned(),
    })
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
