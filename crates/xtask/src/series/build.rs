//! Builds the trees of the series, without the crates that the package leaves out.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use cargo_zlints_vendor::Tree;

use super::Stage;
use super::release::Release;
use crate::repository::{self, cargo, run};

/// How far a commit is checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Types,
    /// Also runs the tests that it adds.
    Tests,
}

pub fn series_dir(release: &Release) -> PathBuf {
    let suffix = if release.is_pinned() {
        String::new()
    } else {
        format!("-{}", release.version)
    };
    repository::target_dir().join(format!("series{suffix}"))
}

/// Writes `tree` to the one place where trees are built.
pub fn lay_out(tree: &Tree, release: &Release) -> Result<()> {
    let dir = series_dir(release).join("tree");
    for entry in walkdir::WalkDir::new(&dir)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file())
    {
        let name = entry
            .path()
            .strip_prefix(&dir)?
            .to_string_lossy()
            .replace('\\', "/");
        if !tree.contains(&name) {
            fs::remove_file(entry.path())?;
        }
    }
    tree.write_to(&dir)
}

pub fn cargo_in_tree(release: &Release) -> Command {
    let mut cargo = cargo(&series_dir(release).join("tree"));
    cargo
        .env("CARGO_TARGET_DIR", series_dir(release).join("target"))
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    cargo
}

/// Checks those of `stages` whose number `is_wanted`, and goes on after a failure.
pub fn verify(
    stages: &[Stage],
    release: &Release,
    depth: Depth,
    is_wanted: impl Fn(usize) -> bool,
) -> Result<()> {
    let mut failed = Vec::new();
    for (number, stage) in (1..).zip(stages).filter(|(number, _)| is_wanted(*number)) {
        eprintln!("--> {number}: {}", stage.subject());
        let mut tree = stage.buildable();
        // Upstream's suite takes minutes to build, and `upstream-tests` runs it.
        tree.insert(
            "tests/testsuite/main.rs",
            if tree.contains("tests/testsuite/zlints/mod.rs") {
                "mod zlints;\n"
            } else {
                ""
            },
        );
        lay_out(&tree, release)?;
        let cargo = |arguments: &[&str]| {
            let mut cargo = cargo_in_tree(release);
            cargo
                .args(arguments)
                .args(["--workspace", "--locked", "--ignore-rust-version"]);
            cargo
        };
        let outcome = match depth {
            Depth::Types => run(&mut cargo(&[
                "check",
                "--lib",
                "--bins",
                "--test",
                "testsuite",
            ])),
            Depth::Tests => {
                // With no filter, all tests would run.
                let filters = ["--", "no test has this name"]
                    .into_iter()
                    .chain(stage.tests.iter().map(String::as_str));
                let mut engine = cargo(&["test", "--exclude", "cargo"]);
                let engine = if stage.changes_engine {
                    run(&mut engine)
                } else {
                    Ok(())
                };
                run(cargo(&["test", "--test", "testsuite"]).args(filters)).and(engine)
            }
        };
        failed.extend(outcome.is_err().then_some(number));
    }
    ensure!(failed.is_empty(), "these commits fail: {failed:?}");
    Ok(())
}
