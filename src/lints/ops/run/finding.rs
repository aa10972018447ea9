//! Turns diagnostics into findings: one for each primary span, however many units report it.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use cargo_lint_baseline::{Anchor, text};
use cargo_lint_table::merge::Setting;
use cargo_lint_table::name::{Level, LintId};
use itertools::Itertools as _;

use super::diagnostic::Diagnostic;
use super::site::{Located, Locator, Site};
use super::sources::{Excerpt, SourceFiles};
use super::unit::{CheckedUnit, LintDiagnostic};
use crate::core::Workspace;

pub struct Finding {
    pub lint: LintId,
    /// The strictest that a build gives it in any unit.
    pub level: Level,
    pub site: Site,
    /// What a baseline knows it by.
    pub excerpt: Excerpt,
    /// Whether it has a machine-applicable suggestion, in a file that no tool generates.
    pub is_fixable: bool,
    pub diagnostic: Rc<Diagnostic>,
    /// Of the units that report it, the one that a baseline records.
    pub unit: Arc<CheckedUnit>,
    has_span: bool,
}

/// An error that failed the build.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct BuildError {
    pub site: Site,
    pub message: String,
}

/// The lists are sorted by location, and do not depend on the order in which units finished.
#[derive(Default)]
pub struct Gathered {
    pub findings: Vec<Finding>,
    pub errors: Vec<BuildError>,
    pub sources: SourceFiles,
    /// The files that diagnostics name, and that can't be read.
    pub missing_files: BTreeSet<PathBuf>,
}

impl Finding {
    /// The `[lints]` entry that enabled the lint.
    pub fn setting(&self) -> Option<&Setting> {
        let step = self.unit.planned.plan.winner(&self.lint)?;
        (step.flag.level > Level::Allow).then_some(&step.setting)
    }

    /// Version 1 of the baseline has a finding with no span at the manifest of the unit.
    pub fn file_in_version_1(&self) -> &Path {
        match self.has_span {
            true => &self.site.file,
            false => &self.unit.manifest,
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct LintSite {
    site: Site,
    lint: LintId,
}

/// Equal for the reports of one finding by several units.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FindingKey {
    lint_site: LintSite,
    nth_message: usize,
}

pub fn gather(units: &[Arc<CheckedUnit>], ws: &Workspace<'_>) -> Gathered {
    let mut all = Gathered::default();
    let mut findings: BTreeMap<FindingKey, Finding> = BTreeMap::new();
    let units = units.iter();
    for unit in units.sorted_by_key(|unit| (!unit.is_selected, &unit.configuration, unit.package)) {
        let diagnostics = std::mem::take(&mut *unit.diagnostics.lock().unwrap());
        let mut locator = Locator::new(unit, ws);
        for error in diagnostics.errors {
            let site = locator.locate(&error).swap_remove(0).site;
            let message = error.message;
            all.errors.push(BuildError { site, message });
        }

        let mut messages: HashMap<LintSite, Vec<String>> = HashMap::new();
        for LintDiagnostic {
            lint,
            level,
            diagnostic,
            is_capped,
        } in diagnostics.lints
        {
            let diagnostic = Rc::new(diagnostic);
            for located in locator.locate(&diagnostic) {
                // A macro body is flagged per call, and a lint may have two messages for a span.
                let lint_site = LintSite {
                    site: located.site.clone(),
                    lint: lint.clone(),
                };
                let seen = messages.entry(lint_site.clone()).or_default();
                let known = seen.iter().position(|it| *it == diagnostic.message);
                if known.is_some() && is_capped {
                    continue;
                }
                let nth_message = known.unwrap_or(seen.len());
                seen.extend(known.is_none().then(|| diagnostic.message.clone()));
                match findings.entry(FindingKey {
                    lint_site,
                    nth_message,
                }) {
                    Entry::Vacant(slot) => {
                        slot.insert(all.finding(&lint, level, &diagnostic, located, unit));
                    }
                    Entry::Occupied(known) => known.into_mut().merge(level, &diagnostic, unit),
                }
            }
        }
    }
    all.findings = findings.into_values().collect();
    all.errors.sort();
    all.errors.dedup();
    all
}

impl Finding {
    /// Takes in another report of this finding.
    fn merge(&mut self, level: Level, diagnostic: &Rc<Diagnostic>, unit: &Arc<CheckedUnit>) {
        if level > self.level {
            (self.level, self.diagnostic) = (level, Rc::clone(diagnostic));
        }
        // A finding about a manifest belongs in that package's baseline.
        if self.site.file == unit.manifest && self.unit.package != unit.package {
            self.unit = Arc::clone(unit);
        }
    }
}

impl Gathered {
    fn finding(
        &mut self,
        lint: &LintId,
        level: Level,
        diagnostic: &Rc<Diagnostic>,
        Located { site, source }: Located<'_>,
        unit: &Arc<CheckedUnit>,
    ) -> Finding {
        let file = source.as_ref().and_then(|(_, file)| {
            let read = self.sources.get(&file.path);
            if read.is_none() {
                unit.has_missing_files.store(true, Ordering::Relaxed);
                self.missing_files.insert(file.path.clone());
            }
            read
        });
        let excerpt = source
            .as_ref()
            .zip(file.as_ref())
            .and_then(|((span, _), file)| {
                let mut excerpt = file.excerpt(span.bytes())?;
                match diagnostic.fixed_text(span) {
                    Some(text) if text.is_empty() => return None,
                    // A glob has no name of its own.
                    Some(text) if text != "*" => excerpt.text = site.text.clone(),
                    _ => {}
                }
                // The way to a glob's module changes as code moves.
                if let Some(module) = excerpt.text.strip_suffix("::*") {
                    excerpt.text = format!("{}::*", module.rsplit("::").next().unwrap_or(module));
                }
                Some(excerpt)
            });
        let excerpt = excerpt.unwrap_or_else(|| Excerpt {
            anchor: Anchor::File,
            text: match source {
                Some(_) => site.text.clone(),
                None => text::quoted_in(&diagnostic.message.replace('"', "`")),
            },
        });
        Finding {
            lint: lint.clone(),
            level,
            // A fix to a generated file would be overwritten.
            is_fixable: diagnostic.fixes().next().is_some()
                && !site.is_generated()
                && file.is_some_and(|file| !file.is_marked_generated),
            site,
            excerpt,
            diagnostic: Rc::clone(diagnostic),
            unit: Arc::clone(unit),
            has_span: source.is_some(),
        }
    }
}
