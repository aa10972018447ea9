//! Has rustfmt lay out the attributes that lost some of their lints.

use std::path::Path;

use cargo_util::ProcessBuilder;
use itertools::Itertools as _;

use super::crate_root::CrateRoot;
use crate::core::Edition;

/// Stands between the attributes of one run.
const SEPARATOR: &str = "#![separator]\n";

/// `edited` with those attributes formatted that were so in `old`. No other line changes.
pub fn reformat(
    file: &Path,
    edition: Edition,
    old: &CrateRoot,
    edited: String,
    is_emptied: impl Fn(usize) -> bool,
) -> String {
    let Ok(new) = CrateRoot::parse(edited.clone()) else {
        return edited;
    };
    let kept = old
        .attributes
        .iter()
        .enumerate()
        .filter(|(index, _)| !is_emptied(*index));
    // A list that had room on one line still has.
    let shortened = kept
        .zip(&new.attributes)
        .map(|((_, was), is)| (&old.text[was.span.clone()], is.span.clone()));
    let shortened = shortened
        .filter(|(was, span)| was.contains('\n') && **was != edited[span.clone()])
        .collect_vec();
    let snippets = shortened
        .iter()
        .flat_map(|(was, span)| [*was, &edited[span.clone()]]);
    let snippets = snippets
        .map(|snippet| snippet.replace("\r\n", "\n") + "\n")
        .collect_vec();
    let Some(formatted) = rustfmt(&snippets, file, edition) else {
        return edited;
    };
    let mut text = edited.clone();
    for (position, (was, span)) in shortened.iter().enumerate().rev() {
        if formatted[2 * position] == snippets[2 * position] {
            let line_end = if was.contains("\r\n") { "\r\n" } else { "\n" };
            text.replace_range(
                span.clone(),
                &formatted[2 * position + 1]
                    .trim_end()
                    .replace('\n', line_end),
            );
        }
    }
    text
}

/// `None` if there is nothing to format, or no rustfmt to do it.
fn rustfmt(snippets: &[String], file: &Path, edition: Edition) -> Option<Vec<String>> {
    snippets.first()?;
    let mut command = ProcessBuilder::new("rustfmt");
    // It looks for its config from the working folder up.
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
