//! Decides whether a run would have reported an entry.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::LintId;

use super::{EntryId, Version};
use crate::configuration::Configuration;
use crate::file::{BaselineEntry, OUT_DIR};
use crate::pairing::Identity;
use crate::run::{LintStatus, LintedPackage, LintedUnit, Sources};
use crate::text;

/// An entry, with what this run knows about it.
pub struct Candidate<'a> {
    pub id: EntryId,
    pub identity: Identity<'a>,
    pub version: Version,
    /// Whether its package was selected.
    pub is_selected: bool,
    pub examined: Examined,
    pub is_file_gone: bool,
}

/// Whether a run would have reported an entry.
#[derive(Clone, Copy, PartialEq, PartialOrd, Ord, Eq)]
pub enum Examined {
    No,
    /// It repeated the entry's build, but with another compiler.
    ByOtherCompiler,
    /// It would have, or no run ever will.
    Yes,
}

impl Candidate<'_> {
    pub fn is_item_gone(&self, sources: &impl Sources) -> bool {
        let Identity { file, anchor, .. } = &self.identity;
        anchor
            .item()
            .is_some_and(|item| !sources.has_item(file, item))
    }
}

/// Entries of one group with one lint, which are examined or not together.
#[derive(PartialEq, Eq, Hash)]
struct GroupKey<'a> {
    /// By address, since hashing a configuration for each entry is slow.
    configuration: *const Configuration,
    lint: &'a LintId,
}

pub fn candidates_of<'a>(
    baseline: usize,
    entries: &'a [BaselineEntry],
    package: &impl LintedPackage,
    catalog: &'a Catalog,
    sources: &impl Sources,
) -> impl Iterator<Item = Candidate<'a>> {
    let is_selected = package.units().next().is_some();
    let (mut groups, mut files) = (HashMap::new(), HashMap::new());
    entries.iter().enumerate().map(move |(index, entry)| {
        let configuration = &*entry.configuration;
        let status = catalog.unlisted.get(&entry.lint);
        let lint = match status {
            Some(Unlisted::Renamed(new)) => new,
            _ => &entry.lint,
        };
        let group = GroupKey {
            configuration,
            lint,
        };
        let examined = *groups.entry(group).or_insert_with(|| {
            let is_removed = matches!(status, Some(Unlisted::Removed(_)));
            let is_listed = catalog.lints.contains_key(lint) && !catalog.unstable.contains(lint);
            let target_exists = package.has_target(configuration.kind, &configuration.name);
            let units = package.units().filter(|unit| {
                (is_removed && unit.configuration().driver == configuration.driver)
                    || (is_listed && could_report(*unit, configuration, lint, target_exists))
            });
            let examined = units.map(|unit| match configuration.compiler {
                Some(own) if unit.configuration().compiler != Some(own) => {
                    Examined::ByOtherCompiler
                }
                _ => Examined::Yes,
            });
            examined.max().unwrap_or(Examined::No)
        });
        let (file, is_file_gone) = files.entry(&entry.file).or_insert_with(|| {
            let file = package.path_of(entry);
            let is_gone = !entry.file.starts_with(OUT_DIR) && !sources.exists(&file);
            (Rc::<Path>::from(file), is_gone)
        });
        Candidate {
            id: EntryId::new(baseline, index),
            identity: Identity {
                configuration,
                file: Rc::clone(file),
                lint,
                anchor: &entry.anchor,
                text: text::key(&entry.text),
            },
            version: configuration
                .compiler
                .map_or(Version::One, |_| Version::Two),
            is_selected,
            examined,
            is_file_gone: *is_file_gone,
        }
    })
}

/// Whether `unit` repeated the `recorded` build, with `lint` as the user now wants it.
fn could_report(
    unit: &impl LintedUnit,
    recorded: &Configuration,
    lint: &LintId,
    target_exists: bool,
) -> bool {
    let is_decided = || match unit.status(lint) {
        status if !recorded.with => status != LintStatus::Suppressed,
        LintStatus::On => true,
        LintStatus::Off | LintStatus::Suppressed => false,
        LintStatus::Excepted => !recorded.allowed,
        // Version 1 does not say whether the lint was already allowed.
        LintStatus::Allowed => !recorded.allowed && recorded.compiler.is_some(),
    };
    !unit.is_incomplete() && unit.configuration().covers(recorded, target_exists) && is_decided()
}
