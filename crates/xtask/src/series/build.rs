//! Builds the trees of the series, without the crates that the package leaves out.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use cargo_zlints_vendor::Tree;

use super::Stage;
use super::manifest::CRATES;
use super::release::Release;
use crate::repository::{self, cargo, run, stdout};

/// How far a commit is checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Types,
    /// Also runs the tests that it adds. The last commit runs all of ours.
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
    let has_new_page = tree
        .files()
        .any(|(path, _)| path.ends_with(".1") && !dir.join(path).exists());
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
        // The build script watches only the manual pages that it has seen, so it is written anew.
        if !tree.contains(&name) || (has_new_page && name == "build.rs") {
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
        let is_last = number == stages.len();
        let build = || match depth {
            Depth::Types => cargo(&["check", "--lib", "--bins", "--test", "testsuite"]),
            Depth::Tests => cargo(&["test", "--test", "testsuite", "--no-run"]),
        };
        let mut outcome = run(&mut build()).and_then(|()| deny_our_warnings(build()));
        if outcome.is_ok() && depth == Depth::Tests {
            let mut suite = cargo(&["test", "--test", "testsuite"]);
            if !is_last {
                // With no filter, all tests would run.
                suite
                    .args(["--", "no test has this name"])
                    .args(&stage.tests);
            }
            outcome = run(&mut suite);
            if stage.changes_crates || is_last {
                outcome = outcome.and(run(&mut cargo(&["test", "--exclude", "cargo"])));
            }
        }
        if let Err(error) = outcome {
            eprintln!("error: {error:#}");
            failed.push(number);
        }
    }
    ensure!(failed.is_empty(), "these commits fail: {failed:?}");
    Ok(())
}

/// Upstream's CI denies warnings. Its own code may have some on another compiler.
fn deny_our_warnings(mut build: Command) -> Result<()> {
    let ours = our_warnings(&stdout(build.args(["--quiet", "--message-format=json"]))?);
    ensure!(
        ours.is_empty(),
        "our code must have no warning:\n{}",
        ours.join("\n")
    );
    Ok(())
}

fn our_warnings(messages: &str) -> Vec<String> {
    let warning = |line: &str| {
        let line: serde_json::Value = serde_json::from_str(line).ok()?;
        let diagnostic = &line["message"];
        let file = diagnostic["spans"][0]["file_name"].as_str()?;
        let is_ours = file.contains("lints/") || file.starts_with(CRATES);
        is_ours.then_some(format!("{file}: {}", diagnostic["message"].as_str()?))
    };
    messages.lines().filter_map(warning).collect()
}

#[test]
fn only_warnings_in_our_files_count() {
    let files = [
        "src/cargo/ops/fix.rs",
        "src/cargo/lints/units.rs",
        "crates/cargo-lint-table/src/plan.rs",
    ];
    let messages = files.map(|file| {
        let diagnostic =
            serde_json::json!({ "message": "unused", "spans": [{ "file_name": file }] });
        serde_json::json!({ "message": diagnostic }).to_string()
    });
    assert_eq!(
        our_warnings(&messages.join("\n")),
        [
            format!("{}: unused", files[1]),
            format!("{}: unused", files[2])
        ]
    );
}
