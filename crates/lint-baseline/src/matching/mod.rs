//! Pairs findings with baseline entries one to one, in time linear in their number.

mod candidate;
mod changes;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::scope::Kind;

use self::candidate::{Candidate, Examined, candidates_of};
use crate::configuration::Configuration;
use crate::file::{Anchor, BaselineEntry};
use crate::pairing::{CodeKind, Identity, Key, Pass};
use crate::run::{FindingRef, LintedPackage, LintedUnit, Sources};
use crate::text;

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
    findings: Vec<Found<'a>>,
    candidates: Vec<Candidate<'a>>,
    /// By finding.
    matches: Vec<Option<EntryId>>,
    /// By candidate.
    is_matched: Vec<bool>,
    duplicates: HashSet<EntryId>,
    /// Whether libraries and binaries were built only as tests, so that all their code looks like a test's.
    has_only_tests: bool,
}

/// The version of the file that an entry was first written in.
#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// A finding, as each [`Version`] knows it.
struct Found<'a> {
    version_1: Identity<'a>,
    version_2: Identity<'a>,
}

impl<'a> Matching<'a> {
    /// Pairs `findings` with the entries of every member's baseline, selected or not.
    ///
    /// `catalog` is that of the tools that ran.
    pub fn of(
        findings: impl IntoIterator<Item = FindingRef<'a>>,
        baselines: impl IntoIterator<Item = (&'a [BaselineEntry], impl LintedPackage)>,
        catalog: &'a Catalog,
        sources: &impl Sources,
    ) -> Matching<'a> {
        let findings: Vec<_> = findings.into_iter().map(Found::of).collect();
        let baselines: Vec<_> = baselines.into_iter().collect();
        let packages = || baselines.iter().map(|(_, package)| package);
        let is_whole_workspace = packages().all(|package| package.units().next().is_some());
        let mut candidates = Vec::new();
        for (baseline, (entries, package)) in baselines.iter().enumerate() {
            let own = candidates_of(baseline, entries, package, catalog, sources);
            candidates.extend(own.zip(*entries).map(|(mut candidate, entry)| {
                // Any member may share a file that is outside the package.
                if entry.file.starts_with("..") && !is_whole_workspace {
                    candidate.examined = Examined::No;
                }
                candidate
            }));
        }
        let mut units = packages().flat_map(LintedPackage::units);
        let mut matching = Matching {
            has_only_tests: !units
                .any(|unit| CodeKind::of(unit.configuration()) == CodeKind::Product),
            matches: vec![None; findings.len()],
            is_matched: vec![false; candidates.len()],
            duplicates: HashSet::new(),
            findings,
            candidates,
        };
        for version in [Version::Two, Version::One] {
            for pass in [Pass::SameTarget, Pass::SameItem] {
                matching.pair(version, pass, |_| true, |_| true);
            }
        }
        if matching.matches.contains(&None) {
            matching.follow_moves(sources);
            matching.pair_alike();
        }
        matching.find_duplicates();
        matching
    }

    /// Version 1 has a finding about one manifest in the baseline of every member. These are the spare entries.
    fn find_duplicates(&mut self) {
        let in_manifest = |it: &&Identity<'_>| it.file.ends_with("Cargo.toml");
        let findings = self
            .findings
            .iter()
            .map(|finding| &finding.version_1)
            .filter(in_manifest);
        let findings: HashSet<_> = findings.map(|it| (it.lint, &it.text)).collect();
        for (entry, is_matched) in self.candidates.iter().zip(&mut self.is_matched) {
            let identity = &entry.identity;
            if entry.version == Version::One
                && in_manifest(&identity)
                && findings.contains(&(identity.lint, &identity.text))
                && !std::mem::replace(is_matched, true)
            {
                self.duplicates.insert(entry.id);
            }
        }
    }

    /// Whether another entry stands for the same finding, so that a rewrite can leave this one out.
    pub fn is_duplicate(&self, id: EntryId) -> bool {
        self.duplicates.contains(&id)
    }

    /// The entry of each finding, in the order of the findings. A new finding has none.
    pub fn matches(&self) -> &[Option<EntryId>] {
        &self.matches
    }

    /// The sets of findings of which some are new, though no entry can tell which.
    pub fn copies(&self) -> Vec<Vec<usize>> {
        let new = || (0..self.matches.len()).filter(|at| self.matches[*at].is_none());
        if new().next().is_none() {
            return Vec::new();
        }
        let matched = self
            .candidates
            .iter()
            .map(|entry| (entry.id, entry.version));
        let versions: HashMap<_, _> = matched.collect();
        let mut copies = Vec::new();
        for version in [Version::Two, Version::One] {
            let key = |at: usize| self.findings[at].identity(version).exact_key();
            let mut sets: HashMap<_, Vec<_>> = HashMap::new();
            for (at, entry) in self.matches.iter().enumerate() {
                if entry.is_none_or(|entry| versions[&entry] == version) {
                    sets.entry(key(at)).or_default().push(at);
                }
            }
            let sets = new().filter_map(|at| sets.remove(&key(at)));
            copies.extend(sets.filter(|set| set.iter().any(|at| self.matches[*at].is_some())));
        }
        copies
    }

    /// The unmatched entries that this run would have reported, or whose file is gone.
    pub fn stale(&self) -> impl Iterator<Item = EntryId> {
        self.unmatched()
            .filter(|entry| entry.examined == Examined::Yes || entry.is_file_gone)
            .map(|entry| entry.id)
    }

    /// The unmatched entries that would be stale, had this compiler recorded them.
    pub fn stale_for_other_compilers(&self) -> impl Iterator<Item = EntryId> {
        self.unmatched()
            .filter(|entry| entry.examined == Examined::ByOtherCompiler)
            .map(|entry| entry.id)
    }

    /// The unmatched entries whose file, item or text is gone, so that no build can report them.
    pub fn missing_from_source(&self, sources: &impl Sources) -> impl Iterator<Item = EntryId> {
        let is_missing = |entry: &&Candidate<'_>| {
            let Identity {
                file, anchor, text, ..
            } = &entry.identity;
            let is_quoted = !matches!(anchor, Anchor::Item(_)) && !text::is_from_message(text);
            entry.is_file_gone
                || entry.is_item_gone(sources)
                || (is_quoted && !sources.has_text(file, anchor.item(), text))
        };
        self.unmatched().filter(is_missing).map(|entry| entry.id)
    }

    fn unmatched(&self) -> impl Iterator<Item = &Candidate<'a>> {
        (self.candidates.iter().zip(&self.is_matched))
            .filter(|(entry, is_matched)| entry.is_selected && !**is_matched)
            .map(|(entry, _)| entry)
    }

    /// Pairs the unmatched entries and findings that pass their filters and have equal keys.
    fn pair(
        &mut self,
        version: Version,
        pass: Pass,
        entry_filter: impl Fn(&Candidate<'a>) -> bool,
        finding_filter: impl Fn(&Identity<'a>) -> bool,
    ) {
        // By key, and by whether the entry is for test code.
        let mut pools: HashMap<(Key<'_>, bool), Vec<usize>> = HashMap::new();
        // Pools are popped from the end. Examined entries match first, so that a surplus entry is
        // one that this run can't call stale.
        for examined in [Examined::No, Examined::ByOtherCompiler, Examined::Yes] {
            for (at, entry) in self.candidates.iter().enumerate() {
                let configuration = entry.identity.configuration;
                if !self.is_matched[at]
                    && (entry.version, entry.examined) == (version, examined)
                    && entry_filter(entry)
                    && let Some(key) = entry.identity.key(pass, CodeKind::of(configuration))
                {
                    pools.entry((key, configuration.test)).or_default().push(at);
                }
            }
        }
        if pools.is_empty() {
            return;
        }
        for (finding, matched) in self.findings.iter().zip(&mut self.matches) {
            let finding = finding.identity(version);
            if matched.is_some() || !finding_filter(finding) {
                continue;
            }
            let Configuration { test, kind, .. } = *finding.configuration;
            let code = CodeKind::of(finding.configuration);
            let mut take =
                |code, is_test| pools.get_mut(&(finding.key(pass, code)?, is_test))?.pop();
            // A test build also reports the code that is no test's, but not the reverse.
            let may_be_product = self.has_only_tests && matches!(kind, Kind::Lib | Kind::Bin);
            let other = if may_be_product {
                CodeKind::Product
            } else {
                code
            };
            if let Some(at) = take(code, test).or_else(|| take(other, false)) {
                self.is_matched[at] = true;
                *matched = Some(self.candidates[at].id);
            }
        }
    }
}

impl<'a> Found<'a> {
    fn of(finding: FindingRef<'a>) -> Found<'a> {
        let identity = |file: &Path, text, anchor| Identity {
            configuration: finding.configuration,
            file: file.into(),
            lint: finding.lint,
            anchor,
            text: text::key(text),
        };
        Found {
            version_1: identity(
                finding.version_1_file,
                finding.version_1_text,
                &Anchor::File,
            ),
            version_2: identity(finding.file, finding.text, finding.anchor),
        }
    }

    fn identity(&self, version: Version) -> &Identity<'a> {
        match version {
            Version::One => &self.version_1,
            Version::Two => &self.version_2,
        }
    }
}
