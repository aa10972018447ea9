//! Pairs findings with baseline entries one to one, in time linear in their number.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::LintId;
use cargo_lint_table::scope::Kind;

use crate::configuration::Configuration;
use crate::file::{BaselineEntry, OUT_DIR};
use crate::text;

/// A workspace member, as a run saw it.
pub trait LintedPackage {
    /// Its units whose findings were collected: none if the package was not selected.
    fn units(&self) -> impl Iterator<Item = &impl LintedUnit>;
    /// Whether its manifest has this target, built or not.
    fn has_target(&self, kind: Kind, name: &str) -> bool;
    /// The path of an entry's file, in the form that findings have.
    fn path_of(&self, entry: &BaselineEntry) -> PathBuf;
    /// Whether there is a file at a path from [`path_of`](Self::path_of).
    fn file_exists(&self, path: &Path) -> bool;
}

/// One invocation of the compiler, clippy or rustdoc.
pub trait LintedUnit {
    /// What was built, and how.
    fn configuration(&self) -> &Configuration;
    /// Whether all warnings were allowed, so that it could report nothing.
    fn is_silenced(&self) -> bool;
    /// Whether `lint` was enabled, not counting attributes in the source.
    fn is_enabled(&self, lint: &LintId) -> bool;
}

/// The parts of a finding that identify it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FindingRef<'a> {
    configuration: &'a Configuration,
    file: &'a Path,
    lint: &'a LintId,
    text: &'a str,
}

impl<'a> FindingRef<'a> {
    /// A finding of `lint` that flags `text`, an [excerpt](text::excerpt), in `file`.
    pub fn new(
        configuration: &'a Configuration,
        file: &'a Path,
        lint: &'a LintId,
        text: &'a str,
    ) -> FindingRef<'a> {
        FindingRef {
            configuration,
            file,
            lint,
            text,
        }
    }
}

/// The position of an entry among those given to [`Matching::of`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct EntryId {
    /// The index of its baseline.
    pub baseline: usize,
    /// Its index in that baseline.
    pub index: usize,
}

impl EntryId {
    /// The entry at `index` of the baseline at `baseline`.
    pub fn new(baseline: usize, index: usize) -> EntryId {
        EntryId { baseline, index }
    }
}

/// The findings of one run, paired with the entries of a workspace's baselines.
#[non_exhaustive]
pub struct Matching<'a> {
    findings: Vec<FindingRef<'a>>,
    candidates: Vec<Candidate<'a>>,
    partners: Vec<Option<EntryId>>,
}

struct Candidate<'a> {
    id: EntryId,
    entry: &'a BaselineEntry,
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
    /// Pairs `findings` with the entries of every member's baseline, selected or not.
    ///
    /// `catalog` is that of the tool that ran, and `is_whole_workspace` tells whether every member
    /// was selected.
    pub fn of(
        findings: impl IntoIterator<Item = FindingRef<'a>>,
        baselines: impl IntoIterator<Item = (&'a [BaselineEntry], impl LintedPackage)>,
        catalog: &'a Catalog,
        is_whole_workspace: bool,
    ) -> Matching<'a> {
        let findings: Vec<_> = findings.into_iter().collect();
        let mut candidates = Vec::new();
        for (baseline, (entries, package)) in baselines.into_iter().enumerate() {
            let is_selected = package.units().next().is_some();
            let (mut examined, mut files) = (HashMap::new(), HashMap::new());
            for (index, entry) in entries.iter().enumerate() {
                let status = catalog.unlisted.get(&entry.lint);
                let lint = if let Some(Unlisted::Renamed(new)) = status {
                    new
                } else {
                    &entry.lint
                };
                let recorded = &entry.configuration;
                let is_examined =
                    *examined
                        .entry((Rc::as_ptr(recorded), lint))
                        .or_insert_with(|| {
                            let target_exists = package.has_target(recorded.kind, &recorded.name);
                            let mut alike = package.units().filter(|unit| {
                                !unit.is_silenced()
                                    && unit.configuration().covers(recorded, target_exists)
                            });
                            matches!(status, Some(Unlisted::Removed(_)))
                                || (catalog.lints.contains_key(lint)
                                    && alike.any(|unit| !recorded.with || unit.is_enabled(lint)))
                        });
                // Any member may share a file that is outside the package.
                let is_examined =
                    is_examined && (!entry.file.starts_with("..") || is_whole_workspace);
                let (file, is_file_gone) = files.entry(&entry.file).or_insert_with(|| {
                    let file = package.path_of(entry);
                    let is_gone = !entry.file.starts_with(OUT_DIR) && !package.file_exists(&file);
                    (file, is_gone)
                });
                candidates.push(Candidate {
                    id: EntryId::new(baseline, index),
                    entry,
                    file: file.clone(),
                    lint,
                    key: text::key(&entry.text),
                    is_selected,
                    is_examined,
                    is_file_gone: *is_file_gone,
                    is_taken: false,
                });
            }
        }
        let mut matching = Matching {
            findings: findings.clone(),
            partners: vec![None; findings.len()],
            candidates,
        };
        let keys: Vec<_> = findings
            .iter()
            .map(|finding| text::key(finding.text))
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
                    finding.file.to_owned(),
                    finding.lint,
                    keys[at].clone(),
                    finding.configuration.test,
                    &finding.configuration.name,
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
                        !only_tests || finding.configuration.test,
                        finding.file.to_owned(),
                        finding.lint,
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
                    !known.contains(finding.file),
                    finding.lint,
                    keys[at].clone(),
                )
            },
        );
        matching
    }

    /// Pairs what is left by file and lint alone, since a fix may have changed a finding's text.
    ///
    /// `before` is the run before the fix, with the same baselines. A finding that was new then
    /// stays new, and an entry that was unmatched then stays unmatched.
    pub fn follow_edits(&mut self, before: &Matching<'a>) {
        let known: HashSet<_> = before.partners.iter().flatten().collect();
        let new: HashSet<_> = (before.findings.iter().zip(&before.partners))
            .filter(|(_, entry)| entry.is_none())
            .map(|(finding, _)| (finding.file, finding.lint, finding.text))
            .collect();
        self.pair(
            |entry| {
                known
                    .contains(&entry.id)
                    .then(|| (true, entry.file.clone(), entry.lint))
            },
            |_, finding| {
                (
                    !new.contains(&(finding.file, finding.lint, finding.text)),
                    finding.file.to_owned(),
                    finding.lint,
                )
            },
        );
    }

    /// The entry of each finding, in the order of the findings. A new finding has none.
    pub fn matches(&self) -> &[Option<EntryId>] {
        &self.partners
    }

    /// The unmatched entries that this run would have reported, or whose file is gone.
    pub fn stale(&self) -> impl Iterator<Item = EntryId> {
        self.unpaired()
            .filter(|entry| entry.is_examined || entry.is_file_gone)
            .map(|entry| entry.id)
    }

    /// The other unmatched entries whose text is no longer in their file, so that no build can
    /// report them. `read` is called at most once for each file, and gives `None` if it fails.
    pub fn missing_from_source(
        &self,
        mut read: impl FnMut(&Path) -> Option<String>,
    ) -> Vec<EntryId> {
        let mut sources = HashMap::new();
        let others = self.unpaired().filter(|entry| {
            !entry.is_examined && !entry.is_file_gone && !text::is_from_message(&entry.entry.text)
        });
        let missing = others.filter(|entry| {
            let source = sources
                .entry(&entry.file)
                .or_insert_with(|| Some(text::key(&read(&entry.file)?)));
            source
                .as_ref()
                .is_some_and(|source| !source.contains(&entry.key))
        });
        missing.map(|entry| entry.id).collect()
    }

    fn pair<K: Hash + Eq>(
        &mut self,
        of_entry: impl Fn(&Candidate<'a>) -> Option<K>,
        of_finding: impl Fn(usize, &FindingRef<'a>) -> K,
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
}
