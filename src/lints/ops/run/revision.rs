//! The entries that the baselines have after a run.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use cargo_lint_baseline::{BaselineEntry, Configuration, EntryId, Matching, text};

use super::baseline_file::Baseline;
use super::finding::Finding;
use super::runner::LintResults;
use crate::CargoResult;
use crate::core::{PackageId, Workspace};
use crate::lints::edit::draft::Draft;

pub struct Revision<'a> {
    baselines: HashMap<PackageId, (&'a Baseline<'a>, Vec<BaselineEntry>)>,
}

impl<'a> Revision<'a> {
    /// Leaves out the `dropped` entries, and updates each matched one from its finding.
    pub fn new(
        baselines: &'a [Baseline<'a>],
        results: &LintResults,
        matching: &Matching<'_>,
        dropped: &HashSet<EntryId>,
    ) -> Revision<'a> {
        let matched = matching.matches().iter().zip(&results.findings);
        let matched: HashMap<_, _> = matched
            .filter_map(|(entry, finding)| Some(((*entry)?, finding)))
            .collect();
        let empty =
            |baseline: &'a Baseline<'a>| (baseline.package.package_id(), (baseline, Vec::new()));
        let mut revision = Revision {
            baselines: baselines.iter().map(empty).collect(),
        };
        for (index, baseline) in baselines.iter().enumerate() {
            let package = baseline.package.package_id();
            for (position, entry) in baseline.file.entries.iter().enumerate() {
                let id = EntryId::new(index, position);
                match matched.get(&id) {
                    _ if dropped.contains(&id) || matching.is_duplicate(id) => {}
                    None => revision.push(package, entry.clone()),
                    Some(finding) if baseline.file_of(entry) == finding.site.file => {
                        revision.push(package, updated(entry, finding));
                    }
                    // It may now be in another target, or another package.
                    Some(finding) => {
                        let mut moved = revision.entry_for(finding);
                        moved.comments = entry.comments.clone();
                        revision.push(finding.unit.package, moved);
                    }
                }
            }
        }
        revision
    }

    pub fn add(&mut self, finding: &Finding) {
        self.push(finding.unit.package, self.entry_for(finding));
    }

    /// Has only the files whose entries changed, or that need mending.
    pub fn draft<'w>(self, ws: &'w Workspace<'w>) -> CargoResult<Draft<'w>> {
        let mut draft = Draft::new(ws);
        for (baseline, entries) in self.baselines.into_values() {
            if entries != baseline.file.entries || baseline.file.has_conflicts {
                draft.write(&baseline.path(), baseline.file.render(&entries))?;
            }
        }
        Ok(draft)
    }

    fn push(&mut self, package: PackageId, entry: BaselineEntry) {
        let baseline = self.baselines.get_mut(&package);
        baseline.expect("only members have findings").1.push(entry);
    }

    fn entry_for(&self, finding: &Finding) -> BaselineEntry {
        let Finding {
            unit,
            lint,
            excerpt,
            ..
        } = finding;
        let mut configuration = unit.configuration.clone();
        configuration.with = unit.is_enabled_by_command_line(lint);
        configuration.allowed = configuration.with && unit.is_allowed_by_table(lint);
        BaselineEntry::new(
            Rc::new(configuration),
            self.baselines[&unit.package].0.name_for(&finding.site.file),
            lint.clone(),
            excerpt.text.clone(),
            excerpt.anchor.clone(),
        )
    }
}

/// `entry`, for a finding that is still in its file.
fn updated(entry: &BaselineEntry, finding: &Finding) -> BaselineEntry {
    let Finding {
        unit,
        lint,
        excerpt,
        ..
    } = finding;
    let mut entry = entry.clone();
    // The newest compiler that finds it takes it over, so two compilers don't take turns.
    let (recorded, current) = (&entry.configuration, &unit.configuration);
    if recorded.compiler < current.compiler
        && (recorded.driver == current.driver || recorded.compiler.is_none())
    {
        let mut configuration = Configuration::clone(&entry.configuration);
        configuration.compiler = unit.configuration.compiler;
        configuration.allowed = configuration.with && unit.is_allowed_by_table(lint);
        entry.configuration = Rc::new(configuration);
    }
    (entry.lint, entry.anchor) = (lint.clone(), excerpt.anchor.clone());
    // Reformatting alone should not change the baseline.
    if text::key(&entry.text) != text::key(&excerpt.text) {
        entry.text = excerpt.text.clone();
    }
    entry
}
