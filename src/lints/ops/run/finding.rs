//! Turns diagnostics into findings: one for each primary span, however many units report it.

use std::collections::{BTreeMap, HashMap};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use cargo_lint_baseline::{OUT_DIR, text};
use cargo_lint_table::merge::Setting;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_util::paths::normalize_path;
use itertools::Itertools as _;

use super::collector::CheckedUnit;
use super::diagnostic::{Diagnostic, Span};
use crate::core::{Package, Workspace};

pub struct Finding {
    pub lint: LintId,
    /// `warn`, unless the table, a flag or the default is stricter.
    pub level: Level,
    pub site: Site,
    pub diagnostic: Rc<Diagnostic>,
    /// Of the units that report it, the one that a baseline records.
    pub unit: Arc<CheckedUnit>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    /// A generated file is under [`OUT_DIR`] in the package root.
    pub file: PathBuf,
    pub start: Position,
    pub end: Position,
    pub text: String,
}

/// One-based. A column counts characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// An error that failed the build.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct BuildError {
    pub site: Site,
    pub message: String,
}

impl Finding {
    /// A fix to a generated file would be overwritten.
    pub fn is_fixable(&self) -> bool {
        self.diagnostic.is_fixable() && !self.site.is_generated()
    }

    /// The `[lints]` entry that enabled the lint.
    pub fn setting(&self) -> Option<&Setting> {
        let step = self.unit.planned.plan.winner(&self.lint)?;
        (step.flag.level > Level::Allow).then_some(&step.setting)
    }
}

impl Site {
    pub fn is_generated(&self) -> bool {
        self.file.iter().any(|part| part == OUT_DIR)
    }

    pub fn whole(file: &Path, text: String) -> Site {
        let start = Position { line: 1, column: 1 };
        Site {
            file: file.to_owned(),
            start,
            end: start,
            text,
        }
    }
}

/// Both lists are sorted by location, and do not depend on the order in which units finished.
pub fn gather(units: &[Arc<CheckedUnit>], ws: &Workspace<'_>) -> (Vec<Finding>, Vec<BuildError>) {
    let members: HashMap<_, _> = ws
        .members()
        .map(|member| (member.package_id(), member))
        .collect();
    let build_dir = normalize_path(ws.build_dir().as_path_unlocked());
    let mut findings: BTreeMap<FindingKey, Finding> = BTreeMap::new();
    let mut errors = Vec::new();
    for unit in units
        .iter()
        .sorted_by_key(|unit| (&unit.configuration, unit.package))
    {
        let diagnostics = std::mem::take(&mut *unit.diagnostics.lock().unwrap());
        let locator = Locator {
            unit,
            package: members.get(&unit.package).copied(),
            ws,
            build_dir: &build_dir,
        };
        errors.extend(diagnostics.errors.into_iter().map(|error| BuildError {
            site: locator.sites(&error).swap_remove(0),
            message: error.message,
        }));

        let mut levels = HashMap::new();
        let mut messages: HashMap<LintSite, Vec<String>> = HashMap::new();
        for diagnostic in diagnostics.warnings.into_iter().map(Rc::new) {
            let code = diagnostic.code().unwrap_or_default();
            let lint = diagnostics
                .numbered
                .get(code)
                .cloned()
                .or_else(|| code.parse().ok());
            let lint = lint.unwrap_or_else(|| LintId::new(Tool::Rust, "unknown"));
            let level = *levels
                .entry(lint.clone())
                .or_insert_with(|| unit.level_of(&lint).unwrap_or(Level::Warn).max(Level::Warn));
            for site in locator.sites(&diagnostic) {
                // A macro body is flagged per call, and a lint may have two messages for a span.
                let lint_site = LintSite {
                    site: site.clone(),
                    lint: lint.clone(),
                };
                let seen = messages.entry(lint_site.clone()).or_default();
                if seen.contains(&diagnostic.message) {
                    continue;
                }
                seen.push(diagnostic.message.clone());
                let key = FindingKey {
                    lint_site,
                    nth_message: seen.len(),
                };
                let finding = Finding {
                    lint: lint.clone(),
                    level,
                    site,
                    diagnostic: Rc::clone(&diagnostic),
                    unit: Arc::clone(unit),
                };
                findings
                    .entry(key)
                    .and_modify(|known| known.level = known.level.max(level))
                    .or_insert(finding);
            }
        }
    }
    (
        findings.into_values().collect(),
        errors.into_iter().sorted().dedup().collect(),
    )
}

/// `path` relative to `base`, with `/` on every platform.
pub(super) fn relative_path(path: &Path, base: &Path) -> String {
    let relative = pathdiff::diff_paths(path, base).unwrap_or(path.to_owned());
    relative.iter().map(|part| part.to_string_lossy()).join("/")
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

struct Locator<'a> {
    unit: &'a CheckedUnit,
    /// `None` for a path dependency that is not a workspace member.
    package: Option<&'a Package>,
    ws: &'a Workspace<'a>,
    build_dir: &'a Path,
}

impl Locator<'_> {
    /// Never empty.
    fn sites(&self, diagnostic: &Diagnostic) -> Vec<Site> {
        let site = |span: &Span| {
            // A finding in another package's macro is reported at the call site.
            let located = span.macro_backtrace().map(|span| (self.file(span), span));
            let own = located.clone().find(|(file, _)| {
                self.package
                    .is_some_and(|package| file.starts_with(package.root()))
            });
            let (file, span) = own.or_else(|| located.last())?;
            let text =
                Some(text::excerpt(&diagnostic.text_at(span))).filter(|text| !text.is_empty());
            Some(Site {
                file,
                start: Position {
                    line: span.line_start.max(1),
                    column: span.column_start.max(1),
                },
                end: Position {
                    line: span.line_end.max(1),
                    column: span.column_end.max(1),
                },
                text: text.unwrap_or_else(|| text::quoted_in(&diagnostic.message)),
            })
        };
        let mut sites = diagnostic
            .spans
            .iter()
            .filter(|span| span.is_primary && !span.is_dummy())
            .filter_map(site)
            .collect_vec();
        if sites.is_empty() {
            let manifest = self
                .package
                .map_or(self.ws.root_manifest(), Package::manifest_path);
            sites.push(Site::whole(manifest, text::quoted_in(&diagnostic.message)));
        }
        sites
    }

    fn file(&self, span: &Span) -> PathBuf {
        let file = normalize_path(&self.unit.cwd.join(&span.file_name));
        let generated = || {
            let below = file.strip_prefix(self.build_dir).ok()?.components();
            let is = |name: &'static str| move |part: &Component<'_>| part.as_os_str() == name;
            let (is_build, is_out) = (is("build"), is("out"));
            let mut rest = below
                .skip_while(|part| !is_build(part))
                .skip_while(|part| !is_out(part));
            rest.next()?;
            Some(
                self.package?
                    .root()
                    .join(OUT_DIR)
                    .join(rest.collect::<PathBuf>()),
            )
        };
        generated().unwrap_or(file)
    }
}
