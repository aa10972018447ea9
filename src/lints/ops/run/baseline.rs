//! `cargo lints baseline add` and `prune`.

use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::Ordering;

use anyhow::bail;
use cargo_lint_baseline::{Conflicts, EntryId, Matching};
use cargo_lint_table::name::LintId;
use cargo_lint_table::source::printable;
use itertools::Itertools as _;

use super::Selection;
use super::baseline_file::{Baseline, note_other_compilers};
use super::matching::match_findings;
use super::revision::Revision;
use super::runner::{LintResults, Runner};
use crate::CargoResult;
use crate::core::{PackageId, Workspace};
use crate::lints::checks::counted;
use crate::lints::report;

pub struct PruneOptions {
    pub check: bool,
    pub dry_run: bool,
}

/// Whose entries `prune` may find stale.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Compilers {
    /// Those of the compiler that runs.
    Current,
    Any,
}

/// Records the new findings of `lints`, or of every lint if it is empty.
pub fn add(
    ws: &Workspace<'_>,
    selection: &Selection,
    lints: &[LintId],
    dry_run: bool,
) -> CargoResult<()> {
    let baselines = Baseline::read_all(ws, Conflicts::Refuse)?;
    let with = [&selection.with, lints].concat();
    let runner = Runner::new(ws, selection.is_doc(), with, &baselines)?;
    let results = runner.run(&selection.build).completed()?;
    let matching = match_findings(&results, &baselines, &runner.catalog);
    let wanted = runner.members(lints);
    let mut revision = Revision::new(&baselines, &results, &matching, &HashSet::new());
    let mut added = 0;
    for (finding, entry) in results.findings.iter().zip(matching.matches()) {
        if entry.is_none() && (lints.is_empty() || wanted.contains(&finding.lint)) {
            revision.add(finding);
            added += 1;
        }
    }
    let status = format!("{} to the baseline", counted(added, "finding"));
    ws.gctx().shell().status("Adding", status)?;
    revision.draft(ws)?.commit(dry_run, None)
}

pub fn prune(ws: &Workspace<'_>, selection: &Selection, options: &PruneOptions) -> CargoResult<()> {
    prune_for(Compilers::Current, ws, selection, options)
}

pub fn prune_for(
    compilers: Compilers,
    ws: &Workspace<'_>,
    selection: &Selection,
    options: &PruneOptions,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let conflicts = match options.check {
        true => Conflicts::Refuse,
        false => Conflicts::Merge,
    };
    let baselines = Baseline::read_all(ws, conflicts)?;
    let runner = Runner::new(ws, selection.is_doc(), selection.with.clone(), &baselines)?;
    let mut results = &runner.run(&selection.build).completed()?;
    let mut matching = match_findings(results, &baselines, &runner.catalog);
    let mut stale = Stale::of(&matching, results, compilers);
    let doubtful = stale.doubtful(&baselines, results);
    let rebuilt;
    if !doubtful.is_empty() {
        rebuilt = runner.rebuild(&selection.build, doubtful).completed()?;
        results = &rebuilt;
        matching = match_findings(results, &baselines, &runner.catalog);
        stale = Stale::of(&matching, results, compilers);
    }
    let stale = stale.all;
    let kept = matching.stale_for_other_compilers();
    let kept = kept.filter(|id| !stale.contains(id)).count();
    note_other_compilers(&baselines, results, kept, gctx)?;
    let count = counted(stale.len(), "finding");
    if !options.check {
        gctx.shell()
            .status("Pruning", format!("{count} from the baseline"))?;
        let revision = Revision::new(&baselines, results, &matching, &stale);
        return revision.draft(ws)?.commit(options.dry_run, None);
    }
    for id in stale.iter().sorted() {
        let baseline = &baselines[id.baseline];
        let entry = &baseline.file.entries[id.index];
        let file = report::relative(&baseline.file_of(entry), gctx.cwd());
        gctx.shell().status(
            "Stale",
            format!("`{}` in {file}: {}", entry.lint, printable(&entry.text)),
        )?;
    }
    if !stale.is_empty() {
        bail!(
            "the baseline has {count} that no longer occurred\nhelp: run `cargo lints baseline prune`"
        );
    }
    gctx.shell()
        .status("Fresh", "the baseline has nothing to prune")
}

/// The entries to prune.
struct Stale {
    all: HashSet<EntryId>,
    /// Those whose code is gone.
    missing: HashSet<EntryId>,
}

impl Stale {
    fn of(matching: &Matching<'_>, results: &LintResults, compilers: Compilers) -> Stale {
        let missing: HashSet<_> = matching.missing_from_source(&results.sources).collect();
        let mut all: HashSet<_> = matching.stale().chain(missing.iter().copied()).collect();
        if compilers == Compilers::Any {
            all.extend(matching.stale_for_other_compilers());
        }
        Stale { all, missing }
    }

    /// The packages with a stale entry whose code is still there, on the word of a fresh unit.
    ///
    /// A file that comes back with an old mtime leaves the unit fresh.
    fn doubtful(&self, baselines: &[Baseline<'_>], results: &LintResults) -> BTreeSet<PackageId> {
        let present = self.all.difference(&self.missing);
        let packages: HashSet<_> = present
            .map(|id| baselines[id.baseline].package.package_id())
            .collect();
        let fresh = results
            .units
            .iter()
            .filter(|unit| !unit.has_run.load(Ordering::Relaxed));
        fresh
            .map(|unit| unit.package)
            .filter(|package| packages.contains(package))
            .collect()
    }
}
