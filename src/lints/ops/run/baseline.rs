//! `cargo lints baseline add` and `prune`.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use anyhow::bail;
use cargo_lint_baseline::{BaselineEntry, Conflicts, EntryId, Matching, text};
use cargo_lint_table::name::LintId;
use cargo_lint_table::source::printable;
use itertools::Itertools as _;

use super::Selection;
use super::baseline_file::Baseline;
use super::finding::Finding;
use super::matching::match_findings;
use super::runner::{LintResults, Runner};
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::checks::counted;
use crate::lints::edit::draft::Draft;
use crate::lints::report;

pub struct PruneOptions {
    pub check: bool,
    pub dry_run: bool,
}

/// Records the new findings of `lints`, or of every lint if it is empty.
pub fn add(
    ws: &Workspace<'_>,
    selection: &Selection,
    lints: &[LintId],
    dry_run: bool,
) -> CargoResult<()> {
    let baselines = Baseline::read_all(ws, Conflicts::Refuse)?;
    let runner = Runner::new(
        ws,
        selection.is_doc(),
        [&selection.with, lints].concat(),
        &baselines,
    )?;
    let (results, catalog) = (
        runner.run_to_completion(&selection.build)?,
        runner.catalog(),
    );
    let matching = match_findings(&results, &baselines, &catalog);
    let wanted = runner.members(lints);
    let new = results
        .findings
        .iter()
        .zip(matching.matches())
        .filter(|(_, entry)| entry.is_none());
    let new = new
        .map(|(finding, _)| finding)
        .filter(|finding| lints.is_empty() || wanted.contains(&finding.lint))
        .collect_vec();
    let by_package = new.iter().into_group_map_by(|finding| finding.unit.package);
    let mut draft = Draft::new(ws);
    for baseline in &baselines {
        let Some(findings) = by_package.get(&baseline.package.package_id()) else {
            continue;
        };
        let entry = |finding: &&&Finding| {
            let mut configuration = finding.unit.configuration.clone();
            configuration.with = finding.unit.enabled_lints.contains(&finding.lint);
            BaselineEntry::new(
                Rc::new(configuration),
                baseline.name_for(&finding.site.file),
                finding.lint.clone(),
                finding.site.text.clone(),
            )
        };
        let entries = baseline
            .file
            .entries
            .iter()
            .cloned()
            .chain(findings.iter().map(entry))
            .collect_vec();
        draft.write(&baseline.path(), baseline.file.render(&entries))?;
    }
    ws.gctx().shell().status(
        "Adding",
        format!("{} to the baseline", counted(new.len(), "finding")),
    )?;
    draft.commit(dry_run, None)
}

pub fn prune(ws: &Workspace<'_>, selection: &Selection, options: &PruneOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let baselines = Baseline::read_all(
        ws,
        if options.check {
            Conflicts::Refuse
        } else {
            Conflicts::Merge
        },
    )?;
    let runner = Runner::new(ws, selection.is_doc(), selection.with.clone(), &baselines)?;
    let (results, catalog) = (
        runner.run_to_completion(&selection.build)?,
        runner.catalog(),
    );
    let matching = match_findings(&results, &baselines, &catalog);
    let missing = matching.missing_from_source(|path| std::fs::read_to_string(path).ok());
    let stale: HashSet<_> = matching.stale().chain(missing).collect();
    if !options.check {
        gctx.shell().status(
            "Pruning",
            format!("{} from the baseline", counted(stale.len(), "finding")),
        )?;
        return rewrite(ws, &baselines, &results, &matching, &stale)?.commit(options.dry_run, None);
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
            "the baseline has {} that no longer occurred\nhelp: run `cargo lints baseline prune`",
            counted(stale.len(), "finding")
        );
    }
    gctx.shell()
        .status("Fresh", "the baseline has nothing to prune")
}

/// Removes the `dropped` entries, and updates the file, lint and text of the matched ones.
pub(super) fn rewrite<'a>(
    ws: &'a Workspace<'a>,
    baselines: &[Baseline<'_>],
    results: &LintResults,
    matching: &Matching<'_>,
    dropped: &HashSet<EntryId>,
) -> CargoResult<Draft<'a>> {
    let matched = matching.matches().iter().zip(&results.findings);
    let matched: BTreeMap<_, _> = matched
        .filter_map(|(entry, finding)| Some(((*entry)?, finding)))
        .collect();
    let mut draft = Draft::new(ws);
    for (index, baseline) in baselines.iter().enumerate() {
        let current = |(position, entry): (usize, &BaselineEntry)| {
            let id = EntryId::new(index, position);
            let mut entry = entry.clone();
            if let Some(Finding { lint, site, .. }) = matched.get(&id) {
                (entry.file, entry.lint) = (baseline.name_for(&site.file), lint.clone());
                // Reformatting alone should not change the baseline.
                if text::key(&entry.text) != text::key(&site.text) {
                    entry.text = site.text.clone();
                }
            }
            (!dropped.contains(&id)).then_some(entry)
        };
        let entries = baseline
            .file
            .entries
            .iter()
            .enumerate()
            .filter_map(current)
            .collect_vec();
        if entries != baseline.file.entries || baseline.file.has_conflicts || entries.is_empty() {
            draft.write(&baseline.path(), baseline.file.render(&entries))?;
        }
    }
    Ok(draft)
}
