//! One local unit of a run, and the diagnostics that it reports.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use cargo_lint_baseline::{Configuration, LintStatus, LintedUnit};
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::command_line::CommandLine;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_util::paths::normalize_path;

use super::diagnostic::Diagnostic;
use crate::core::{PackageId, Target};
use crate::lints::compile::overrides::DiagnosticSink;
use crate::lints::compile::retry::CAPPED_RUN;
use crate::lints::compile::units::Planned;

pub struct CheckedUnit {
    pub package: PackageId,
    pub manifest: PathBuf,
    pub target: Target,
    /// A path dependency outside the workspace has no baseline, so it fails as in any build.
    pub is_member: bool,
    /// Whether all its findings are reported. Otherwise only those that would fail a build are.
    pub is_selected: bool,
    /// Whether a flag or the table allows all warnings.
    pub is_silenced: bool,
    /// Whether `build.warnings` is `deny`.
    pub denies_warnings: bool,
    /// Whether its diagnostics are printed again as JSON.
    pub keeps_json: bool,
    pub configuration: Configuration,
    /// The directory that paths in its diagnostics are relative to.
    pub cwd: PathBuf,
    /// The user's `--remap-path-prefix` flags, in order.
    pub remaps: Vec<Remap>,
    pub planned: Arc<Planned>,
    pub catalog: Arc<Catalog>,
    pub requested: Requested,
    pub diagnostics: Mutex<Diagnostics>,
    /// Whether its tool ran, so that the diagnostics are not a replay.
    pub has_run: AtomicBool,
    /// Whether some of its findings are in files that can't be read.
    pub has_missing_files: AtomicBool,
}

pub struct Remap {
    pub from: PathBuf,
    pub to: PathBuf,
}

/// What became of the lints that the command line asked for, as with `--with`, and that were off.
#[derive(Default)]
pub struct Requested {
    pub enabled: BTreeSet<LintId>,
    /// `RUSTFLAGS` or the like allows them.
    pub overridden: BTreeSet<LintId>,
    /// The table allows them, as exceptions to a requested group.
    pub excepted: BTreeSet<LintId>,
}

#[derive(Default)]
pub struct Diagnostics {
    pub lints: Vec<LintDiagnostic>,
    pub errors: Vec<Diagnostic>,
    /// The lint behind each error code, such as `E0133`.
    numbered: HashMap<String, LintId>,
    has_denied_lint: bool,
    has_denying_attribute: bool,
    is_capped: bool,
}

pub struct LintDiagnostic {
    pub lint: LintId,
    pub level: Level,
    pub diagnostic: Diagnostic,
    /// Whether it is from the second run, which repeats the errors of the first as warnings.
    pub is_capped: bool,
}

impl CheckedUnit {
    /// The level that the table, the flags and the tool's default give `lint`.
    fn level_of(&self, lint: &LintId) -> Option<Level> {
        let line = CommandLine::new(&self.planned.plan, &self.planned.user_flags, &self.catalog);
        Some(line.outcome(lint)?.level)
    }

    /// The level that `lint` has without the user's flags.
    fn level_in_table(&self, lint: &LintId) -> Option<Level> {
        self.planned.plan.levels.effective(lint, &self.catalog)
    }

    /// Whether only `--with`, `RUSTFLAGS` or the like turns `lint` on.
    pub fn is_enabled_by_command_line(&self, lint: &LintId) -> bool {
        self.level_in_table(lint) == Some(Level::Allow) && self.status(lint) == LintStatus::On
    }

    pub fn is_allowed_by_table(&self, lint: &LintId) -> bool {
        self.planned.plan.levels.set_for(lint) == Some(Level::Allow)
    }

    /// The file that a span names.
    pub fn path_of(&self, name: &str) -> PathBuf {
        let name = Path::new(name);
        let original = |remap: &Remap| Some(remap.from.join(name.strip_prefix(&remap.to).ok()?));
        let mut originals = self.remaps.iter().rev().filter_map(original);
        let original = originals.find(|path| self.cwd.join(path).exists());
        normalize_path(&self.cwd.join(original.as_deref().unwrap_or(name)))
    }

    /// The lint that emitted the diagnostic in `line`, if one did.
    fn lint_of(
        &self,
        diagnostic: &Diagnostic,
        line: &str,
        all: &mut Diagnostics,
    ) -> Option<LintId> {
        let code = diagnostic.code()?;
        let unknown = || LintId::new(Tool::Rust, "unknown");
        if diagnostic.is_error() && (all.is_capped || !self.is_member) {
            return None;
        } else if !diagnostic.has_numbered_code() {
            return Some(code.parse().unwrap_or_else(|_| unknown()));
        }
        // Its notes about `forbid` name a lint, and the cap would hide it.
        if code == "E0453" {
            return None;
        }
        let original = Diagnostic::parse(line)?;
        let mut named = original.lints_in_notes();
        if let Some(lint) = named.find(|lint| self.catalog.lints.contains_key(lint)) {
            all.numbered.insert(code.to_owned(), lint);
        }
        let known = all.numbered.get(code).cloned();
        known.or_else(|| (!diagnostic.is_error()).then(unknown))
    }
}

impl DiagnosticSink for CheckedUnit {
    fn receive(&self, line: &str, shown: &str) -> bool {
        let all = &mut *self.diagnostics.lock().unwrap();
        if line == CAPPED_RUN {
            all.is_capped = true;
            return true;
        }
        let Some(mut diagnostic) = Diagnostic::parse(shown) else {
            return false;
        };
        let Some(lint) = self.lint_of(&diagnostic, line, all) else {
            if diagnostic.is_epilogue() {
                return all.errors.is_empty();
            }
            all.errors
                .extend(diagnostic.is_error().then_some(diagnostic));
            return false;
        };
        if !self.is_member {
            if self.denies_warnings {
                all.errors.push(diagnostic);
            }
            return !self.denies_warnings;
        }
        all.has_denied_lint |= diagnostic.is_error();
        all.has_denying_attribute |= diagnostic.may_be_denied_by_attribute();
        // A finding that only the capped run has came after the error that ended the first. The
        // tool names an attribute only once, so any of those may apply to it.
        let is_denied = diagnostic.is_error() || (all.is_capped && all.has_denying_attribute);
        let at_least = if is_denied { Level::Deny } else { Level::Warn };
        let level = match diagnostic.is_error() || all.is_capped {
            true => self.level_of(&lint).unwrap_or(at_least).max(at_least),
            false => Level::Warn,
        };
        if self.is_selected || level > Level::Warn || self.denies_warnings {
            diagnostic.json = self.keeps_json.then(|| shown.to_owned());
            all.lints.push(LintDiagnostic {
                lint,
                level,
                diagnostic,
                is_capped: all.is_capped,
            });
        }
        true
    }

    fn start(&self) {
        self.has_run.store(true, Ordering::Relaxed);
        *self.diagnostics.lock().unwrap() = Diagnostics::default();
    }

    fn failed_only_on_lints(&self) -> bool {
        let all = self.diagnostics.lock().unwrap();
        all.has_denied_lint && all.errors.is_empty()
    }
}

impl LintedUnit for CheckedUnit {
    fn configuration(&self) -> &Configuration {
        &self.configuration
    }

    fn is_incomplete(&self) -> bool {
        self.is_silenced || self.has_missing_files.load(Ordering::Relaxed)
    }

    fn status(&self, lint: &LintId) -> LintStatus {
        if self.requested.enabled.contains(lint) || self.level_of(lint) > Some(Level::Allow) {
            LintStatus::On
        } else if self.level_in_table(lint) > Some(Level::Allow) {
            LintStatus::Suppressed
        } else if !self.is_allowed_by_table(lint) {
            LintStatus::Off
        } else if self.requested.excepted.contains(lint) {
            LintStatus::Excepted
        } else {
            LintStatus::Allowed
        }
    }
}
