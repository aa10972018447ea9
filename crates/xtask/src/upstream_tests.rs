//! Upstream's own test suite, as proof that nothing else changed.

use std::collections::BTreeSet;

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::Tree;
use serde::Deserialize;

use crate::libtest::{self, Outcome};
use crate::repository::read;
use crate::series;

use crate::series::release::Release;

const LIST: &str = "ci/upstream-tests.toml";

/// The modules that test lints, freshness, docs, fixes and packaging.
const AFFECTED_BY_GATE: [&str; 12] = [
    "check_cfg",
    "doc",
    "docscrape",
    "fix",
    "freshness",
    "freshness_checksum",
    "lints",
    "lints_table",
    "package",
    "rustdoc",
    "vendor",
    "warning_override",
];

#[derive(Deserialize)]
struct List {
    excluded: Vec<Group>,
    differs_with_gate: Vec<Group>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    cause: String,
    /// For tests that would contact a public host, or whose outcome varies.
    #[serde(default)]
    never_run: bool,
    tests: Vec<String>,
}

pub fn patched() -> Result<()> {
    let excluded = names(&list()?.excluded, |_| true)?;
    let tree = patched_tree()?;
    let mut failed = failures(&tree, |name| !excluded.contains(name))?;
    // Some of upstream's tests depend on timing, and the first run keeps every core busy.
    if !failed.is_empty() {
        println!("trying these once more: {failed:#?}");
        failed = failures(&tree, |name| failed.contains(name))?;
    }
    ensure!(
        failed.is_empty(),
        "these tests fail with the series: {failed:#?}"
    );
    Ok(())
}

/// An exclusion must not hide a test that passes without our changes.
pub fn unpatched() -> Result<()> {
    let excluded = names(&list()?.excluded, |group| !group.never_run)?;
    let failed = failures(&series::unpatched(&Release::named(None)?)?, |name| {
        excluded.contains(name)
    })?;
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
    // The suite clears `CARGO_*` variables and acts as the stable channel, so `-Zlints` is built in.
    let mut tree = patched_tree()?;
    let hook = "        crate::lints::load::config::require_gate(self)?;\n";
    tree.replace(
        "src/cargo/util/context/mod.rs",
        hook,
        &format!("        self.unstable_flags.lints = true;\n{hook}"),
    )?;
    let excluded = names(&list.excluded, |_| true)?;
    let is_affected = |name: &str| {
        name.split_once("::")
            .is_some_and(|(module, _)| AFFECTED_BY_GATE.contains(&module))
    };
    let failed = failures(&tree, |name| is_affected(name) && !excluded.contains(name))?;
    let expected = names(&list.differs_with_gate, |_| true)?;
    let surprises: Vec<_> = failed.symmetric_difference(&expected).collect();
    ensure!(
        surprises.is_empty(),
        "`{LIST}` is wrong about these with `-Zlints` on: {surprises:#?}"
    );
    println!(
        "{} tests differ with `-Zlints` on, each for a listed cause",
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

fn patched_tree() -> Result<Tree> {
    Ok(series::stages(&Release::named(None)?)?
        .last()
        .context("there are no patches")?
        .buildable())
}

/// Runs the wanted tests, and returns the names of those that failed or timed out.
fn failures(tree: &Tree, is_wanted: impl Fn(&str) -> bool) -> Result<BTreeSet<String>> {
    let release = &Release::named(None)?;
    series::build::lay_out(tree, release)?;
    let cargo_test = || {
        let mut cargo = series::build::cargo_in_tree(release);
        cargo.args([
            "test",
            "--package",
            "cargo",
            "--lib",
            "--test",
            "testsuite",
            "--no-fail-fast",
        ]);
        if let Ok(runner) = std::env::var("UPSTREAM_TEST_RUNNER") {
            let runner = toml_edit::Value::from(runner);
            cargo
                .arg("--config")
                .arg(format!("target.'cfg(all())'.runner={runner}"));
        }
        cargo
            .env("CFG_DISABLE_CROSS_TESTS", "1")
            .env("RUST_BACKTRACE", "0")
            .arg("--");
        cargo
    };
    let mut outcomes = libtest::run(cargo_test, is_wanted)?;

    let count = |wanted| {
        outcomes
            .values()
            .filter(|outcome| **outcome == wanted)
            .count()
    };
    let (passed, ignored) = (count(Outcome::Passed), count(Outcome::Ignored));
    outcomes.retain(|_, outcome| matches!(outcome, Outcome::Failed | Outcome::TimedOut));
    println!(
        "upstream: {passed} passed, {} failed, {ignored} skipped",
        outcomes.len()
    );
    Ok(outcomes.into_keys().collect())
}
