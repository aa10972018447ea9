//! Describes a run to [`Matching`], which knows no Cargo type.

use std::path::PathBuf;
use std::sync::Arc;

use cargo_lint_baseline::{BaselineEntry, FindingRef, LintedPackage, LintedUnit, Matching};
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::scope::Kind;

use super::baseline_file::Baseline;
use super::runner::LintResults;
use super::unit::CheckedUnit;
use crate::lints::compile::units::kind_of;

pub(super) fn match_findings<'a>(
    results: &'a LintResults,
    baselines: &'a [Baseline<'_>],
    catalog: &'a Catalog,
) -> Matching<'a> {
    let findings = results.findings.iter().map(|finding| {
        let (site, excerpt) = (&finding.site, &finding.excerpt);
        FindingRef::new(
            &finding.unit.configuration,
            &site.file,
            &finding.lint,
            &excerpt.text,
            &excerpt.anchor,
        )
        .in_version_1(finding.file_in_version_1(), &site.text)
    });
    let units = &results.units;
    let members = baselines
        .iter()
        .map(|baseline| (&baseline.file.entries[..], Member { baseline, units }));
    Matching::of(findings, members, catalog, &results.sources)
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
}
