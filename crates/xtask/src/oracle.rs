//! Runs the tests in `tests/testsuite/corpus.rs` on directories of real lint settings.

use std::path::{Path, PathBuf, absolute};

use anyhow::Result;

use crate::repository::{self, cargo, root};

pub fn run(tables: &Path, legacy: Option<&PathBuf>) -> Result<()> {
    let mut test = cargo(root());
    // With `--workspace`, this reuses what the README's test command built.
    test.args([
        "test",
        "--workspace",
        "--test",
        "testsuite",
        "--",
        "corpus::",
        "--ignored",
        "--show-output",
    ]);
    test.env("LINT_TABLES", absolute(tables)?);
    match legacy {
        Some(dir) => test.env("LINT_LEGACY", absolute(dir)?),
        None => test.args(["--skip", "legacy"]),
    };
    repository::run(&mut test)
}
