//! Upstream's own test suite, as proof that nothing else changed.

use std::collections::BTreeSet;
use std::fs;
use std::process::Stdio;

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::Tree;
use serde::Deserialize;

use crate::repository::{pin, read};
use crate::series::{self, in_buildable_copy, series_dir};

const LIST: &str = "ci/upstream-tests.toml";

/// A test that takes four times this long is ended, and fails.
const RUNNER_CONFIG: &str = "[profile.default]\nslow-timeout = { period = \"60s\", terminate-after = 4 }\nfail-fast = false\n";

/// The tests of lints, freshness, docs, fixes and packaging.
const AFFECTED_BY_GATE: &str = "test(/^(lints|lints_table|check_cfg|freshness|freshness_checksum|doc|docscrape|rustdoc|fix|package|vendor|warning_override)::/)";

#[derive(Deserialize)]
struct List {
    excluded: Vec<Group>,
    differs_with_gate: Vec<Group>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    cause: String,
    /// For tests that would contact a public host, or hang.
    #[serde(default)]
    never_run: bool,
    tests: Vec<String>,
}

pub fn patched() -> Result<()> {
    let excluded = names(&list()?.excluded, |_| true)?;
    let failed = failures(&patched_tree()?, &format!("not ({})", any_of(&excluded)))?;
    ensure!(
        failed.is_empty(),
        "these tests fail with the series: {failed:#?}"
    );
    Ok(())
}

/// An exclusion must not hide a test that passes without our changes.
pub fn unpatched() -> Result<()> {
    let excluded = names(&list()?.excluded, |group| !group.never_run)?;
    let package = pin()?.unpack()?;
    let failed = failures(
        &series::buildable(&package, &package, &[])?,
        &any_of(&excluded),
    )?;
    let passed: Vec<_> = excluded.difference(&failed).collect();
    ensure!(
        passed.is_empty(),
        "these pass unpatched, so take them out of `{LIST}`: {passed:#?}"
    );
    println!(
        "all {} excluded tests that can be run fail unpatched",
        excluded.len()
    );
    Ok(())
}

pub fn with_gate() -> Result<()> {
    let list = list()?;
    // The suite clears `CARGO_*` variables and acts as the stable channel, so the gate is built in.
    let mut tree = patched_tree()?;
    let hook = "        crate::lints::config::require_gate(self)?;\n";
    tree.replace(
        "src/cargo/util/context/mod.rs",
        hook,
        &format!("        self.unstable_flags.lints = true;\n{hook}"),
    )?;
    let filter = format!(
        "{AFFECTED_BY_GATE} - ({})",
        any_of(&names(&list.excluded, |_| true)?)
    );
    let (failed, expected) = (
        failures(&tree, &filter)?,
        names(&list.differs_with_gate, |_| true)?,
    );
    let surprises: Vec<_> = failed.symmetric_difference(&expected).collect();
    ensure!(
        surprises.is_empty(),
        "`{LIST}` is wrong about these with the gate on: {surprises:#?}"
    );
    println!(
        "{} tests differ with the gate on, each for a listed cause",
        expected.len()
    );
    Ok(())
}

fn list() -> Result<List> {
    toml::from_str(&read(LIST)?).with_context(|| format!("failed to parse `{LIST}`"))
}

fn names(groups: &[Group], is_wanted: impl Fn(&Group) -> bool) -> Result<BTreeSet<String>> {
    ensure!(
        groups.iter().all(|group| !group.cause.is_empty()),
        "each group in `{LIST}` needs a cause"
    );
    Ok(groups
        .iter()
        .filter(|group| is_wanted(group))
        .flat_map(|group| group.tests.clone())
        .collect())
}

fn any_of(tests: &BTreeSet<String>) -> String {
    format!(
        "test(/^({})$/)",
        Vec::from_iter(tests.iter().cloned()).join("|")
    )
}

fn patched_tree() -> Result<Tree> {
    let package = pin()?.unpack()?;
    series::stages(&package)?
        .last()
        .context("there are no patches")?
        .buildable(&package)
}

/// Runs the tests that `filter` picks, and returns the names of those that did not pass.
fn failures(tree: &Tree, filter: &str) -> Result<BTreeSet<String>> {
    let mut tree = tree.clone();
    let report = series_dir().join("report.xml");
    let junit = format!(
        "junit.path = {}\n",
        toml_edit::Value::from(report.to_string_lossy().as_ref())
    );
    tree.insert(".config/nextest.toml", format!("{RUNNER_CONFIG}{junit}"));
    let mut nextest = in_buildable_copy(&tree)?;
    fs::write(&report, "")?;
    nextest.args([
        "nextest",
        "run",
        "--package",
        "cargo",
        "--lib",
        "--test",
        "testsuite",
        "--status-level",
        "slow",
    ]);
    if let Ok(runner) = std::env::var("UPSTREAM_TEST_RUNNER") {
        let runner = toml_edit::Value::from(runner);
        nextest
            .arg("--config")
            .arg(format!("target.'cfg(all())'.runner={runner}"));
    }
    // Our own tests have run already, in this repository.
    nextest
        .arg("--filterset")
        .arg(format!("({filter}) - test(/^zlints::/)"));
    // Some tests are expected to fail, so the report decides and not the exit status.
    nextest
        .env("CFG_DISABLE_CROSS_TESTS", "1")
        .stdin(Stdio::null())
        .status()
        .context("failed to start Cargo")?;

    let report = read(&report)?;
    let cases: Vec<_> = report.split("<testcase name=\"").skip(1).collect();
    ensure!(
        !cases.is_empty(),
        "no test ran; is cargo-nextest installed, and does the tree build?"
    );
    let failed = cases
        .iter()
        .filter(|case| case.contains("<failure") || case.contains("<error"));
    Ok(failed
        .filter_map(|case| Some(case.split_once('"')?.0.to_owned()))
        .collect())
}
