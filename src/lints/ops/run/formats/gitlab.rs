//! The format `gitlab`: a Code Quality report.

use std::collections::HashMap;

use cargo_lint_baseline::text;
use serde::Serialize;

use super::annotation::{Annotation, Severity};

#[derive(Serialize)]
pub struct Issue<'a> {
    description: String,
    check_name: &'a str,
    fingerprint: String,
    severity: &'static str,
    location: Location<'a>,
}

#[derive(Serialize)]
struct Location<'a> {
    path: &'a str,
    lines: Lines,
}

#[derive(Serialize)]
struct Lines {
    begin: usize,
    end: usize,
}

pub fn issues<'a>(annotations: &'a [Annotation<'_>]) -> Vec<Issue<'a>> {
    let mut seen = HashMap::new();
    let issue = |annotation: &'a Annotation<'_>| {
        // Equal fingerprints collapse into one, and a line number would make a moved finding new.
        let (path, rule) = (&*annotation.path, &*annotation.rule);
        let key = text::key(&annotation.site.text);
        let identity = format!("{path}\0{rule}\0{key}");
        let copy = seen
            .entry(identity.clone())
            .and_modify(|count| *count += 1)
            .or_insert(0_usize);
        Issue {
            // GitLab does not show `check_name`.
            description: format!("{rule}: {}", annotation.message.replace('\n', "; ")),
            check_name: rule,
            fingerprint: blake3::hash(format!("{identity}\0{copy}").as_bytes())
                .to_hex()
                .to_string(),
            severity: match annotation.severity {
                Severity::BuildError => "blocker",
                Severity::Denied => "major",
                Severity::Warning => "minor",
            },
            location: Location {
                path,
                lines: Lines {
                    begin: annotation.site.start.line,
                    end: annotation.site.end.line,
                },
            },
        }
    };
    annotations.iter().map(issue).collect()
}
