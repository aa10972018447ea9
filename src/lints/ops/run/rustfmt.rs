//! Asks rustfmt whether fixes undid the formatting of a file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cargo_util::ProcessBuilder;

use super::finding::Finding;
use super::sources::SourceFiles;
use crate::core::Edition;

/// The files that fixes may change, as they were before.
#[derive(Default)]
pub struct Originals(HashMap<PathBuf, Original>);

struct Original {
    text: String,
    edition: Edition,
}

impl Originals {
    /// A file that is already recorded keeps its first text.
    pub fn record(&mut self, findings: &[&Finding], sources: &SourceFiles) {
        for Finding { site, unit, .. } in findings {
            if let Some(file) = sources.get(&site.file) {
                self.0.entry(site.file.clone()).or_insert_with(|| Original {
                    text: file.text().to_owned(),
                    edition: unit.target.edition(),
                });
            }
        }
    }

    /// Whether rustfmt accepted one of the files before, and would now change it.
    pub fn need_formatting(&self) -> bool {
        self.0.iter().any(|(path, Original { text, edition })| {
            let fixed = std::fs::read_to_string(path)
                .ok()
                .filter(|fixed| fixed != text);
            fixed.is_some_and(|fixed| is_formatted(&fixed, path, *edition) == Some(false))
                && is_formatted(text, path, *edition) == Some(true)
        })
    }
}

/// `None` if rustfmt is missing, or fails.
fn is_formatted(text: &str, path: &Path, edition: Edition) -> Option<bool> {
    let mut rustfmt = ProcessBuilder::new(std::env::var_os("RUSTFMT").unwrap_or("rustfmt".into()));
    // For standard input, it looks for its config from its working directory.
    rustfmt
        .arg(format!("--edition={edition}"))
        .cwd(path.parent()?)
        .stdin(text);
    Some(rustfmt.exec_with_output().ok()?.stdout == text.as_bytes())
}
