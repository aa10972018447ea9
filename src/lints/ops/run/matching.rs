//! Pairs findings with the entries of baselines, each entry with at most one.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;
use std::path::{Path, PathBuf};

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::LintId;

use super::baseline_file::{Baseline, Entry};
use super::finding::{Finding, OUT_DIR};
use super::runner::Outcome;
use super::text;

/// An entry, by the position of its baseline and its position there.
pub type EntryId = (usize, usize);

pub struct Matching<'a> {
    findings: &'a [Finding],
    candidates: Vec<Candidate<'a>>,
    /// By finding.
    pub partners: Vec<Option<EntryId>>,
}

struct Candidate<'a> {
    id: EntryId,
    entry: &'a Entry,
    file: PathBuf,
    /// Under the name that it has now.
    lint: &'a LintId,
    key: String,
    is_selected: bool,
    /// Whether this run would have reported it, or no run ever will.
    is_examined: bool,
    is_file_gone: bool,
    is_taken: bool,
}

impl<'a> Matching<'a> {
    pub fn of(
        outcome: &'a Outcome,
        baselines: &'a [Baseline<'_>],
        catalog: &'a Catalog,
    ) -> Matching<'a> {
        let selected = outcome.packages();
        let mut candidates = Vec::new();
        for (index, baseline) in baselines.iter().enumerate() {
            let package = baseline.package;
            let (mut examined, mut files) = (HashMap::new(), HashMap::new());
            for (position, entry) in baseline.entries.iter().enumerate() {
                let status = catalog.unlisted.get(&entry.lint);
                let lint = if let Some(Unlisted::Renamed(new)) = status {
                    new
                } else {
                    &entry.lint
                };
                let is_examined = *examined
                    .entry((std::rc::Rc::as_ptr(&entry.configuration), lint))
                    .or_insert_with(|| {
                        let units = outcome
                            .units
                            .iter()
                            .filter(|unit| unit.package == package.package_id());
                        let mut alike = units.filter(|unit| {
                            !unit.is_silenced
                                && unit.configuration.repeats(&entry.configuration, package)
                        });
                        matches!(status, Some(Unlisted::Removed(_)))
                            || (catalog.lints.contains_key(lint)
                                && alike.any(|unit| !entry.configuration.with || unit.was_on(lint)))
                    });
                // Any member may share a file that is outside the package.
                let is_examined = is_examined
                    && (!entry.file.starts_with("..") || selected.len() == baselines.len());
                let (file, is_file_gone) = files.entry(&entry.file).or_insert_with(|| {
                    let file = baseline.file_of(entry);
                    let is_gone = !entry.file.starts_with(OUT_DIR) && !file.exists();
                    (file, is_gone)
                });
                candidates.push(Candidate {
                    id: (index, position),
                    entry,
                    file: file.clone(),
                    lint,
                    key: text::key(&entry.text),
                    is_selected: selected.contains(&package.package_id()),
                    is_examined,
                    is_file_gone: *is_file_gone,
                    is_taken: false,
                });
            }
        }
        let findings = &outcome.findings;
        let mut matching = Matching {
            findings,
            partners: vec![None; findings.len()],
            candidates,
        };
        let keys: Vec<_> = findings
            .iter()
            .map(|finding| text::key(&finding.site.text))
            .collect();
        // Equal texts are told apart by their target, so that the right entry is the one to go.
        matching.pair(
            |entry| {
                Some((
                    entry.file.clone(),
                    entry.lint,
                    entry.key.clone(),
                    entry.entry.configuration.test,
                    &entry.entry.configuration.name,
                ))
            },
            |at, finding| {
                (
                    finding.site.file.clone(),
                    &finding.lint,
                    keys[at].clone(),
                    finding.unit.configuration.test,
                    &finding.unit.configuration.name,
                )
            },
        );
        // An entry for test code excuses no finding in the rest.
        for only_tests in [true, false] {
            matching.pair(
                |entry| {
                    (only_tests || !entry.entry.configuration.test)
                        .then(|| (true, entry.file.clone(), entry.lint, entry.key.clone()))
                },
                |at, finding| {
                    (
                        !only_tests || finding.unit.configuration.test,
                        finding.site.file.clone(),
                        &finding.lint,
                        keys[at].clone(),
                    )
                },
            );
        }
        // A file that is gone may have become one that has no entries.
        let known: HashSet<_> = matching
            .candidates
            .iter()
            .map(|entry| entry.file.clone())
            .collect();
        matching.pair(
            |entry| {
                entry
                    .is_file_gone
                    .then(|| (true, entry.lint, entry.key.clone()))
            },
            |at, finding| {
                (
                    !known.contains(&finding.site.file),
                    &finding.lint,
                    keys[at].clone(),
                )
            },
        );
        matching
    }

    /// Pairs what is left by file and lint alone, for entries whose text a fix may have changed.
    pub fn follow_edits(
        &mut self,
        may_have_changed: impl Fn(EntryId) -> bool,
        is_changed: impl Fn(&Finding) -> bool,
    ) {
        self.pair(
            |entry| may_have_changed(entry.id).then(|| (true, entry.file.clone(), entry.lint)),
            |_, finding| {
                (
                    is_changed(finding),
                    finding.site.file.clone(),
                    &finding.lint,
                )
            },
        );
    }

    fn pair<K: Hash + Eq>(
        &mut self,
        of_entry: impl Fn(&Candidate<'a>) -> Option<K>,
        of_finding: impl Fn(usize, &'a Finding) -> K,
    ) {
        let mut pools: HashMap<K, Vec<usize>> = HashMap::new();
        // The last of a pool goes first. What this run did not examine is then what is left over.
        for is_examined in [false, true] {
            let free = self
                .candidates
                .iter()
                .enumerate()
                .filter(|(_, entry)| !entry.is_taken && entry.is_examined == is_examined);
            for (key, position) in
                free.filter_map(|(position, entry)| Some((of_entry(entry)?, position)))
            {
                pools.entry(key).or_default().push(position);
            }
        }
        for (at, partner) in self
            .partners
            .iter_mut()
            .enumerate()
            .filter(|(_, partner)| partner.is_none())
        {
            if let Some(position) = pools
                .get_mut(&of_finding(at, &self.findings[at]))
                .and_then(Vec::pop)
            {
                self.candidates[position].is_taken = true;
                *partner = Some(self.candidates[position].id);
            }
        }
    }

    fn unpaired(&self) -> impl Iterator<Item = &Candidate<'a>> {
        self.candidates
            .iter()
            .filter(|entry| entry.is_selected && !entry.is_taken)
    }

    /// The entries that this run shows to be needless.
    pub fn stale(&self) -> impl Iterator<Item = EntryId> {
        self.unpaired()
            .filter(|entry| entry.is_examined || entry.is_file_gone)
            .map(|entry| entry.id)
    }

    /// The others whose text is no longer in their file, and which no run can report.
    pub fn vanished(&self) -> Vec<EntryId> {
        let mut sources: BTreeMap<&Path, Option<String>> = BTreeMap::new();
        let others = self.unpaired().filter(|entry| {
            !entry.is_examined && !entry.is_file_gone && !text::is_from_message(&entry.entry.text)
        });
        let mut has_vanished = |file, key: &str| {
            let source = sources
                .entry(file)
                .or_insert_with(|| Some(text::key(&std::fs::read_to_string(file).ok()?)));
            source.as_ref().is_some_and(|source| !source.contains(key))
        };
        others
            .filter(|entry| has_vanished(&entry.file, &entry.key))
            .map(|entry| entry.id)
            .collect()
    }
}
