//! Keeps a baseline through a repository's history, and prints the cases to label.
//!
//! Git's diff picks the cases, so that the matcher does not judge itself.

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::{Path, absolute};
use std::process::Command;

use anyhow::{Context as _, Result, ensure};
use serde::Deserialize;

use crate::repository::{self, git, run, stdout};

const OPTIONS: &str = "--workspace --all-targets --with clippy::pedantic --ignore-rust-version -q";

#[derive(Deserialize)]
struct Report {
    complete: bool,
    findings: Vec<Finding>,
}

#[derive(Deserialize)]
struct Finding {
    lint: String,
    file: String,
    start: Position,
    text: String,
    item: Option<String>,
    baselined: bool,
    ambiguous: bool,
}

#[derive(Deserialize)]
struct Position {
    line: usize,
}

/// One side of a hunk.
struct Lines(String, Range<usize>);

impl Lines {
    /// `range` is `START` or `START,COUNT`.
    fn parse(file: &str, range: &str) -> Result<Self> {
        let (start, count) = range.split_once(',').unwrap_or((range, "1"));
        let (start, count): (usize, usize) = (start.parse()?, count.parse()?);
        Ok(Self(file.to_owned(), start..start + count))
    }

    fn have(&self, finding: &Finding) -> bool {
        self.0 == finding.file && self.1.contains(&finding.start.line)
    }
}

pub fn replay(binary: &Path, source: &Path, end: &str, count: usize, scratch: &Path) -> Result<()> {
    let scratch = absolute(scratch)?;
    let clone = &scratch.join("clone");
    fs::create_dir_all(&scratch)?;
    let source = absolute(source)?;
    ensure!(
        !source.starts_with(clone),
        "the repository is where the scratch clone goes"
    );
    repository::remove_dir(clone)?;
    run(git(&scratch).args(["clone", "-q"]).arg(&source).arg(clone))?;
    let lints = |command: &str| {
        let mut cargo = Command::new(binary);
        cargo.current_dir(clone).args(["-Zlints", "lints"]);
        cargo.args(command.split(' ')).args(OPTIONS.split(' '));
        cargo.env("CARGO_TARGET_DIR", scratch.join("target"));
        cargo
    };

    // One more than `count`, to record the first baseline at.
    let limit = format!("--max-count={}", count + 1);
    let log = ["rev-list", "--first-parent", &limit, end, "--", "*.rs"];
    let commits = stdout(git(&source).args(log))?;
    let mut previous: Option<(&str, Vec<Finding>)> = None;
    let (mut counted, mut skipped, mut failed, mut new, mut suspects) = (0, 0, 0, 0, 0);
    for commit in commits.lines().rev() {
        // Forced, since Cargo may have rewritten the lockfile.
        run(git(clone).args(["checkout", "-q", "--force", "--detach", commit]))?;
        let output = lints("run --format json").output();
        let output = output.with_context(|| format!("failed to start `{}`", binary.display()))?;
        let report = match output.stdout.as_slice() {
            [] => None,
            json => Some(serde_json::from_slice::<Report>(json)?),
        };
        let Some(Report { findings, .. }) = report.filter(|report| report.complete) else {
            println!("{commit} does not build");
            eprint!("{}", String::from_utf8_lossy(&output.stderr));
            skipped += 1;
            continue;
        };
        fs::write(scratch.join(format!("{commit}.json")), &output.stdout)?;
        let Some((parent, before)) = previous else {
            run(&mut lints("baseline add"))?;
            println!("{commit} starts with {} findings", findings.len());
            previous = Some((commit, findings));
            continue;
        };

        let mut vanished = entries(clone)?;
        run(&mut lints("baseline prune"))?;
        for kept in entries(clone)? {
            if let Some(index) = vanished.iter().position(|entry| *entry == kept) {
                vanished.remove(index);
            }
        }
        run(&mut lints("baseline add"))?;

        let fails = !output.status.success();
        println!("{commit} {}", if fails { "fails" } else { "passes" });
        counted += 1;
        failed += usize::from(fails);
        let hunks = hunks(clone, parent, commit)?;
        let mut related = BTreeSet::new();
        for finding in &findings {
            let lint = &finding.lint;
            let hunk = hunks.iter().find(|(_, added)| added.have(finding));
            if !finding.baselined {
                new += 1;
                let line = hunk.map_or("untouched", |_| "touched");
                let quoted = format!(", \"{lint}\", ");
                let gone = vanished.iter().filter(|entry| entry.contains(&quoted));
                let count = gone.clone().count();
                print_case(&format!("new, line {line}, {count} vanished"), finding);
                related.extend(gone);
            } else if let Some((removed, _)) = hunk
                && !(before.iter()).any(|old| old.lint == *lint && removed.have(old))
            {
                suspects += 1;
                print_case("passed, line added", finding);
            }
        }
        for entry in related {
            println!("  vanished: {entry}");
        }
        previous = Some((commit, findings));
    }
    println!("{counted} commits counted, {failed} failed, {skipped} did not build");
    println!("to label: {new} findings reported as new, {suspects} that passed on an added line");
    Ok(())
}

fn print_case(case: &str, finding: &Finding) {
    let Finding { lint, file, .. } = finding;
    let (line, text) = (finding.start.line, &finding.text);
    let item = finding.item.as_deref().unwrap_or_default();
    let note = if finding.ambiguous { ", ambiguous" } else { "" };
    println!("  {case}{note}: {lint} {file}:{line} ({item}) {text}");
}

/// The entries of every baseline, which has one on each line.
fn entries(clone: &Path) -> Result<Vec<String>> {
    let list = ["ls-files", "--others", "*lints-baseline.toml"];
    let mut entries = Vec::new();
    for path in stdout(git(clone).args(list))?.lines() {
        let text = repository::read(clone.join(path))?;
        let lines = text.lines().map(str::trim);
        entries.extend(lines.filter(|it| it.starts_with("[\"")).map(String::from));
    }
    Ok(entries)
}

/// The lines that each hunk removes, and those that it adds.
fn hunks(clone: &Path, from: &str, to: &str) -> Result<Vec<(Lines, Lines)>> {
    let diff = ["diff", "-U0", "-M", from, to, "--", "*.rs", "*.toml"];
    let diff = stdout(git(clone).args(diff))?;
    let (mut old, mut new, mut hunks) = ("", "", Vec::new());
    for line in diff.lines() {
        // Git ends a name that has a space with a tab.
        if let Some(file) = line.strip_prefix("--- a/") {
            old = file.trim_end();
        } else if let Some(file) = line.strip_prefix("+++ b/") {
            new = file.trim_end();
        } else if let Some(header) = line.strip_prefix("@@ -")
            && let Some((ranges, _)) = header.split_once(" @@")
            && let Some((removed, added)) = ranges.split_once(" +")
        {
            hunks.push((Lines::parse(old, removed)?, Lines::parse(new, added)?));
        }
    }
    Ok(hunks)
}
