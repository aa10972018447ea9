//! The diagnostics of a unit's last few passing runs, each under the lints that it ran with.
//!
//! All of them are for the inputs that the artifacts were built from: a rebuild forgets them before
//! it starts. A missing or damaged result matches nothing.

use std::fs::{self, File};
use std::io::{self, BufRead as _, BufReader};
use std::path::PathBuf;

use cargo_lint_table::name::LintId;
use cargo_util::paths;
use serde::{Deserialize, Serialize};

use crate::CargoResult;
use crate::core::compiler::{BuildRunner, Unit};
use crate::lints::compile::units::UnitLints;
use crate::util::{hash_u64, to_hex};

/// Enough to undo a few edits, and to switch between an editor's settings and CI's.
const CAPACITY: usize = 4;

/// The start of the names of the lints that report what the linker said.
const LINKER_LINTS: &str = "linker_";

/// The lints of one run.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    effect: u64,
    /// The same for runs that differ only in whether `warnings` is `warn` or `deny`.
    effect_without_warnings: Option<u64>,
    /// The lint flags that affect the messages of the optimizer and the linker.
    backend: u64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Remembered {
    settings: Settings,
    /// The size of the diagnostics. If there are none, there is no file.
    length: u64,
}

#[derive(Default, Serialize, Deserialize)]
struct Index {
    /// The digest of the inputs that the artifacts were built from.
    inputs: Option<u64>,
    /// When the inputs were last compared with that. `None` until the unit's job has passed.
    checked: Option<Check>,
    /// Counts the changes of lints, so that dependents notice one that was undone before they ran.
    generation: u64,
    /// The most recently used comes first.
    results: Vec<Remembered>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Check {
    /// Of the unit's own lints.
    key: u64,
    stamp: u64,
}

pub struct History {
    current: Check,
    path: PathBuf,
    /// Where a run leaves its diagnostics.
    latest: PathBuf,
    index: Index,
}

impl Settings {
    pub fn of(lints: &UnitLints, unit: &Unit) -> Settings {
        let links = unit.requires_upstream_objects();
        let counts =
            |id: &LintId| *id == LintId::warnings() || (links && id.name.starts_with(LINKER_LINTS));
        let planned = &lints.planned;
        let levels = planned.plan.levels.iter().filter(|(lint, _)| counts(lint));
        let levels: Vec<_> = levels
            .map(|(lint, decision)| (lint, decision.level))
            .collect();
        // One of the user's names may be a group that holds a linker lint.
        let demands = planned.user_flags.demands.iter();
        let demands: Vec<_> = demands.filter(|(id, _)| links || counts(id)).collect();
        Settings {
            effect: lints.effect(),
            effect_without_warnings: lints.effect_without_warnings(),
            backend: hash_u64((levels, demands, planned.user_flags.cap)),
        }
    }
}

impl History {
    /// `key` is a hash of the unit's lints, and `below` are the stamps of its dependencies.
    pub fn read(
        build_runner: &BuildRunner<'_, '_>,
        unit: &Unit,
        key: u64,
        below: &[u64],
    ) -> History {
        let path = build_runner.files().fingerprint_file_path(unit, "lints-");
        let json = fs::read(&path).unwrap_or_default();
        let mut index: Index = serde_json::from_slice(&json).unwrap_or_default();
        if index.checked.is_none_or(|checked| checked.key != key) {
            index.generation = index.generation.wrapping_add(1);
        }
        let stamp = hash_u64((key, index.generation, below));
        History {
            current: Check { key, stamp },
            path,
            latest: build_runner.files().message_cache_path(unit),
            index,
        }
    }

    /// Whether the artifacts were built from inputs with this digest.
    pub fn has_inputs(&self, digest: Option<u64>) -> bool {
        digest.is_some() && digest == self.index.inputs
    }

    pub fn stamp(&self) -> u64 {
        self.current.stamp
    }

    /// Whether the inputs have been checked since the stamp last changed.
    pub fn is_checked(&self) -> bool {
        self.index.checked == Some(self.current)
    }

    /// If the inputs needed a check, has the next build check them too, unless the unit's job passes.
    pub fn start_check(&mut self) {
        if !self.is_checked() && self.index.checked.take().is_some() {
            drop(self.write());
        }
    }

    /// The file with the diagnostics of a run with `settings`. It does not exist if there were none.
    pub fn recall(&self, settings: Settings) -> Option<PathBuf> {
        let position = self.position(settings)?;
        Some(self.file(self.index.results[position].settings))
    }

    fn position(&self, settings: Settings) -> Option<usize> {
        self.index.results.iter().position(|result| {
            // Denying `warnings` turns no lint on or off in any scope, so a silent run stays silent.
            // That does not hold for any other lint, because of `#[allow(warnings)]`.
            let stays_silent = result.length == 0
                && settings.effect_without_warnings.is_some()
                && settings.effect_without_warnings == result.settings.effect_without_warnings;
            let file = || self.file(result.settings).metadata();
            (result.settings == settings || stays_silent)
                && file().map_or(0, |file| file.len()) == result.length
        })
    }

    /// Marks a replayed result as the most recently used, and the inputs as checked.
    pub fn touch(mut self, settings: Settings) {
        let position = self.position(settings).unwrap_or(0);
        if position > 0 || !self.is_checked() {
            self.index.results[..=position].rotate_right(1);
            self.index.checked = Some(self.current);
            // A read-only build directory may still be fresh.
            drop(self.write());
        }
    }

    /// Whether the optimizer and the linker would say nothing under `settings`.
    ///
    /// They see no lint level, so an earlier run that would have shown their messages is proof.
    pub fn backend_is_silent(&self, settings: Settings) -> bool {
        let alike = self
            .index
            .results
            .iter()
            .filter(|result| result.settings.backend == settings.backend);
        let mut files = alike.filter_map(|result| self.recall(result.settings));
        files.any(|file| match File::open(file) {
            Ok(file) => BufReader::new(file)
                .lines()
                .all(|line| line.is_ok_and(|line| is_from_frontend(&line))),
            Err(error) => error.kind() == io::ErrorKind::NotFound,
        })
    }

    /// After this, the unit is rebuilt unless [`Self::remember`] follows.
    pub fn forget(&mut self) -> CargoResult<()> {
        self.index.results.clear();
        Ok(unless_missing(fs::remove_file(&self.path))?)
    }

    pub fn forget_results(&mut self) -> CargoResult<()> {
        self.index.results.clear();
        self.write()
    }

    /// Takes over the diagnostics of the run that just passed, and that read `inputs`.
    pub fn remember(&mut self, settings: Settings, inputs: Option<u64>) -> CargoResult<()> {
        let length = self.latest.metadata().map_or(0, |metadata| metadata.len());
        self.index
            .results
            .retain(|result| result.settings != settings);
        self.index.results.truncate(CAPACITY - 1);
        self.remove_other_files()?;
        unless_missing(fs::rename(&self.latest, self.file(settings)))?;
        self.index
            .results
            .insert(0, Remembered { settings, length });
        (self.index.inputs, self.index.checked) = (inputs, Some(self.current));
        self.write()
    }

    fn remove_other_files(&self) -> CargoResult<()> {
        let kept: Vec<_> = self
            .index
            .results
            .iter()
            .map(|result| self.file(result.settings))
            .collect();
        for entry in fs::read_dir(self.path.parent().unwrap_or(&self.path))? {
            let path = entry?.path();
            if path.with_extension("") == self.path && path != self.path && !kept.contains(&path) {
                unless_missing(fs::remove_file(path))?;
            }
        }
        Ok(())
    }

    fn write(&self) -> CargoResult<()> {
        paths::write(&self.path, serde_json::to_vec(&self.index)?)
    }

    fn file(&self, settings: Settings) -> PathBuf {
        self.path.with_added_extension(to_hex(settings.effect))
    }
}

fn is_from_frontend(line: &str) -> bool {
    #[derive(Deserialize)]
    struct Message {
        message: Option<String>,
        level: Option<String>,
        code: Option<Code>,
    }
    #[derive(Deserialize)]
    struct Code {
        code: String,
    }

    match serde_json::from_str(line) {
        Ok(Message {
            code: Some(Code { code }),
            ..
        }) => !code.starts_with(LINKER_LINTS),
        Ok(Message {
            message: Some(message),
            level,
            ..
        }) => {
            let is_summary =
                message.ends_with(" warning emitted") || message.ends_with(" warnings emitted");
            is_summary || level.as_deref() == Some("failure-note")
        }
        // Reports on future incompatibilities and unused dependencies.
        Ok(Message { message: None, .. }) => true,
        Err(_) => false,
    }
}

pub fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result,
    }
}
