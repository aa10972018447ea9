//! Describes a run to [`Matching`], which knows no Cargo type.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_lint_baseline::{
    BaselineEntry, Configuration, FindingRef, LintedPackage, LintedUnit, Matching,
};
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::name::{Level, LintId};
use cargo_lint_table::scope::Kind;

use super::baseline_file::Baseline;
use super::collector::CheckedUnit;
use super::runner::LintResults;
use crate::lints::compile::units::kind_of;

pub(super) fn match_findings<'a>(
    results: &'a LintResults,
    baselines: &'a [Baseline<'_>],
    catalog: &'a Catalog,
) -> Matching<'a> {
    let findings = results.findings.iter().map(|finding| {
        let site = &finding.site;
        FindingRef::new(
            &finding.unit.configuration,
            &site.file,
            &finding.lint,
            &site.text,
        )
    });
    let units = &results.units;
    let members = baselines
        .iter()
        .map(|baseline| (&baseline.file.entries[..], Member { baseline, units }));
    let is_whole_workspace = results.packages().len() == baselines.len();
    Matching::of(findings, members, catalog, is_whole_workspace)
}

struct Member<'a> {
    baseline: &'a Baseline<'a>,
    /// The selected units of all packages.
    units: &'a [Arc<CheckedUnit>],
}

impl LintedPackage for Member<'_> {
    fn units(&self) -> impl Iterator<Item = &impl LintedUnit> {
        let package = self.baseline.package.package_id();
        let units = self.units.iter().map(|unit| &**unit);
        units.filter(move |unit| unit.package == package)
    }

    fn has_target(&self, kind: Kind, name: &str) -> bool {
        let mut targets = self.baseline.package.targets().iter();
        targets.any(|target| kind_of(target) == kind && target.name() == name)
    }

    fn path_of(&self, entry: &BaselineEntry) -> PathBuf {
        self.baseline.file_of(entry)
    }

    fn file_exists(&self, path: &Path) -> bool {
        path.exists()
    }
}

impl LintedUnit for CheckedUnit {
    fn configuration(&self) -> &Configuration {
        &self.configuration
    }

    fn is_silenced(&self) -> bool {
        self.is_silenced
    }

    fn is_enabled(&self, lint: &LintId) -> bool {
        self.enabled_lints.contains(lint) || self.level_of(lint) > Some(Level::Allow)
    }
}
