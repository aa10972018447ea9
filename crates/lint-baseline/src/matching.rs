//! Pairs findings with baseline entries one to one, in time linear in their number.

use std::collections::{HashMap, HashSet};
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
    findings: Vec<Identity<'a>>,
    candidates: Vec<Candidate<'a>>,
    /// By finding.
    matches: Vec<Option<EntryId>>,
    /// By candidate.
    is_matched: Vec<bool>,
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
        let findings: Vec<_> = findings.into_iter().map(Identity::of).collect();
        let mut candidates = Vec::new();
        for (baseline, (entries, package)) in baselines.into_iter().enumerate() {
            candidates.extend(candidates_of(
                baseline,
                entries,
                &package,
                catalog,
                is_whole_workspace,
            ));
        }
        let recorded_files: HashSet<_> = candidates
            .iter()
            .map(|entry| Rc::clone(&entry.identity.file))
            .collect();
        let mut matching = Matching {
            matches: vec![None; findings.len()],
            is_matched: vec![false; candidates.len()],
            findings,
            candidates,
        };
        // Equal texts are told apart by their target first, so that the right entry goes stale.
        matching.pair(Pass::SameTarget, |_| true, |_| true);
        matching.pair(Pass::SameFile, |_| true, |_| true);
        // A file that is gone may have been renamed to one that has no entries.
        matching.pair(
            Pass::RenamedFile,
            |entry| entry.is_file_gone,
            |finding| !recorded_files.contains(&finding.file),
        );
        matching
    }

    /// Pairs what is left by file and lint alone, since a fix may have changed a finding's text.
    ///
    /// `before` is the run before the fix, with the same baselines. A finding that was new then
    /// stays new, and an entry that was unmatched then stays unmatched.
    pub fn follow_edits(&mut self, before: &Matching<'a>) {
        let known: HashSet<_> = before.matches.iter().flatten().collect();
        let new: HashSet<_> = (before.findings.iter().zip(&before.matches))
            .filter(|(_, entry)| entry.is_none())
            .map(|(finding, _)| finding.verbatim_key())
            .collect();
        self.pair(
            Pass::EditedText,
            |entry| known.contains(&entry.id),
            |finding| !new.contains(&finding.verbatim_key()),
        );
    }

    /// The entry of each finding, in the order of the findings. A new finding has none.
    pub fn matches(&self) -> &[Option<EntryId>] {
        &self.matches
    }

    /// The unmatched entries that this run would have reported, or whose file is gone.
    pub fn stale(&self) -> impl Iterator<Item = EntryId> {
        self.unmatched()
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
        let others = self.unmatched().filter(|entry| {
            !entry.is_examined && !entry.is_file_gone && !text::is_from_message(entry.identity.text)
        });
        let missing = others.filter(|entry| {
            let Identity {
                file,
                normalized_text,
                ..
            } = &entry.identity;
            let source = sources
                .entry(file)
                .or_insert_with(|| Some(text::key(&read(file)?)));
            source
                .as_ref()
                .is_some_and(|source| !source.contains(normalized_text))
        });
        missing.map(|entry| entry.id).collect()
    }

    fn unmatched(&self) -> impl Iterator<Item = &Candidate<'a>> {
        (self.candidates.iter().zip(&self.is_matched))
            .filter(|(entry, is_matched)| entry.is_selected && !**is_matched)
            .map(|(entry, _)| entry)
    }

    /// Pairs the unmatched entries and findings that pass their filters and have equal keys.
    ///
    /// An entry for test code matches only findings in test code.
    fn pair(
        &mut self,
        pass: Pass,
        entry_filter: impl Fn(&Candidate<'a>) -> bool,
        finding_filter: impl Fn(&Identity<'a>) -> bool,
    ) {
        self.pair_any(pass, &entry_filter, |finding| {
            finding.is_test() && finding_filter(finding)
        });
        self.pair_any(
            pass,
            |entry| !entry.identity.is_test() && entry_filter(entry),
            &finding_filter,
        );
    }

    fn pair_any(
        &mut self,
        pass: Pass,
        entry_filter: impl Fn(&Candidate<'a>) -> bool,
        finding_filter: impl Fn(&Identity<'a>) -> bool,
    ) {
        let mut pools: HashMap<Key<'_>, Vec<usize>> = HashMap::new();
        // Pools are popped from the end. Examined entries match first, so that a surplus entry is
        // one that this run can't call stale.
        for is_examined in [false, true] {
            for (at, entry) in self.candidates.iter().enumerate() {
                if !self.is_matched[at] && entry.is_examined == is_examined && entry_filter(entry) {
                    pools.entry(entry.identity.key(pass)).or_default().push(at);
                }
            }
        }
        for (finding, matched) in self.findings.iter().zip(&mut self.matches) {
            if matched.is_none()
                && finding_filter(finding)
                && let Some(at) = pools.get_mut(&finding.key(pass)).and_then(Vec::pop)
            {
                self.is_matched[at] = true;
                *matched = Some(self.candidates[at].id);
            }
        }
    }
}

/// What a finding and an entry are compared by.
struct Identity<'a> {
    configuration: &'a Configuration,
    file: Rc<Path>,
    /// The current name, if the lint was renamed.
    lint: &'a LintId,
    text: &'a str,
    normalized_text: String,
}

/// A round of pairing, named for what it compares besides the lint.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// The file, the text and the target.
    SameTarget,
    /// The file and the text.
    SameFile,
    /// The text alone.
    RenamedFile,
    /// The file alone.
    EditedText,
}

/// The parts of an [`Identity`] that one [`Pass`] compares. The others are `None`.
#[derive(PartialEq, Eq, Hash)]
struct Key<'a> {
    lint: &'a LintId,
    file: Option<&'a Path>,
    text: Option<&'a str>,
    target: Option<TargetKey<'a>>,
}

#[derive(PartialEq, Eq, Hash)]
struct TargetKey<'a> {
    name: &'a str,
    is_test: bool,
}

impl<'a> Identity<'a> {
    fn of(finding: FindingRef<'a>) -> Identity<'a> {
        Identity {
            configuration: finding.configuration,
            file: finding.file.into(),
            lint: finding.lint,
            text: finding.text,
            normalized_text: text::key(finding.text),
        }
    }

    fn is_test(&self) -> bool {
        self.configuration.test
    }

    fn key(&self, pass: Pass) -> Key<'_> {
        Key {
            lint: self.lint,
            file: (pass != Pass::RenamedFile).then_some(&self.file),
            text: (pass != Pass::EditedText).then_some(&self.normalized_text),
            target: (pass == Pass::SameTarget).then_some(TargetKey {
                name: &self.configuration.name,
                is_test: self.is_test(),
            }),
        }
    }

    /// The lint, the file and the text before normalization.
    fn verbatim_key(&self) -> Key<'_> {
        Key {
            text: Some(self.text),
            ..self.key(Pass::SameFile)
        }
    }
}

/// An entry, with what this run knows about it.
struct Candidate<'a> {
    id: EntryId,
    identity: Identity<'a>,
    /// Whether its package was selected.
    is_selected: bool,
    /// Whether this run would have reported it, or no run ever will.
    is_examined: bool,
    is_file_gone: bool,
}

/// Entries of one group with one lint, which are examined or not together.
#[derive(PartialEq, Eq, Hash)]
struct GroupKey<'a> {
    /// By address, since hashing a configuration for each entry is slow.
    configuration: *const Configuration,
    lint: &'a LintId,
}

fn candidates_of<'a>(
    baseline: usize,
    entries: &'a [BaselineEntry],
    package: &impl LintedPackage,
    catalog: &'a Catalog,
    is_whole_workspace: bool,
) -> impl Iterator<Item = Candidate<'a>> {
    let is_selected = package.units().next().is_some();
    let (mut examined, mut files) = (HashMap::new(), HashMap::new());
    entries.iter().enumerate().map(move |(index, entry)| {
        let configuration = &*entry.configuration;
        let status = catalog.unlisted.get(&entry.lint);
        let lint = match status {
            Some(Unlisted::Renamed(new)) => new,
            _ => &entry.lint,
        };
        let is_examined = *examined
            .entry(GroupKey {
                configuration,
                lint,
            })
            .or_insert_with(|| {
                matches!(status, Some(Unlisted::Removed(_)))
                    || (catalog.lints.contains_key(lint)
                        && was_checked(package, configuration, lint))
            });
        // Any member may share a file that is outside the package.
        let may_be_elsewhere = entry.file.starts_with("..") && !is_whole_workspace;
        let (file, is_file_gone) = files.entry(&entry.file).or_insert_with(|| {
            let file = package.path_of(entry);
            let is_gone = !entry.file.starts_with(OUT_DIR) && !package.file_exists(&file);
            (Rc::<Path>::from(file), is_gone)
        });
        Candidate {
            id: EntryId::new(baseline, index),
            identity: Identity {
                configuration,
                file: Rc::clone(file),
                lint,
                text: &entry.text,
                normalized_text: text::key(&entry.text),
            },
            is_selected,
            is_examined: is_examined && !may_be_elsewhere,
            is_file_gone: *is_file_gone,
        }
    })
}

/// Whether a unit of `package` repeated the `recorded` build, and could report `lint`.
fn was_checked(package: &impl LintedPackage, recorded: &Configuration, lint: &LintId) -> bool {
    let target_exists = package.has_target(recorded.kind, &recorded.name);
    package.units().any(|unit| {
        !unit.is_silenced()
            && unit.configuration().covers(recorded, target_exists)
            && (!recorded.with || unit.is_enabled(lint))
    })
}
