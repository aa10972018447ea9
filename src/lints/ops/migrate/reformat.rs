//! Runs rustfmt on the attributes that lost some of their lints.

use std::path::Path;

use cargo_util::ProcessBuilder;
use itertools::Itertools as _;

use crate::core::Edition;

/// Separates the attributes, so that one run of rustfmt formats them all.
const SEPARATOR: &str = "#![separator]\n";

/// `None` if rustfmt is missing or fails.
pub(super) fn rustfmt(snippets: &[String], file: &Path, edition: Edition) -> Option<Vec<String>> {
    let mut command = ProcessBuilder::new("rustfmt");
    // rustfmt looks for its config from the working directory up.
    command
        .cwd(file.parent()?)
        .arg(format!("--edition={edition}"))
        .stdin(snippets.join(SEPARATOR));
    let output = String::from_utf8(command.exec_with_output().ok()?.stdout).ok()?;
    let formatted = output
        .replace("\r\n", "\n")
        .split(SEPARATOR)
        .map(str::to_owned)
        .collect_vec();
    (formatted.len() == snippets.len()).then_some(formatted)
}
