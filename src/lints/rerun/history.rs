//! The diagnostics of a unit's last few passing runs, each under the lints that it ran with.
//!
//! They all describe the unit's present sources: a rebuild forgets them before it starts. A result
//! that is missing or damaged matches nothing, which costs a rerun and loses nothing.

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
    /// Those that decide what becomes of a message from the optimizer or the linker.
    backend: u64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Remembered {
    settings: Settings,
    /// Of the diagnostics. With none, there is no file.
    length: u64,
}

pub struct History {
    index: PathBuf,
    /// Where a run leaves its diagnostics.
    latest: PathBuf,
    /// The one that was used last comes first.
    results: Vec<Remembered>,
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
            backend: hash_u64((levels, demands, planned.user_flags.cap)),
        }
    }
}

impl History {
    pub fn read(build_runner: &BuildRunner<'_, '_>, unit: &Unit) -> History {
        let index = build_runner.files().fingerprint_file_path(unit, "lints-");
        let results = fs::read(&index)
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok());
        History {
            index,
            latest: build_runner.files().message_cache_path(unit),
            results: results.unwrap_or_default(),
        }
    }

    /// The file with the diagnostics of a run with `settings`. It does not exist if there were none.
    pub fn recall(&self, settings: Settings) -> Option<PathBuf> {
        let result = self
            .results
            .iter()
            .find(|result| result.settings == settings)?;
        let file = self.file(settings);
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        (length == result.length).then_some(file)
    }

    /// Keeps a result that is in use from being the next to go.
    pub fn touch(mut self, settings: Settings) {
        let position = self
            .results
            .iter()
            .position(|result| result.settings == settings);
        if let Some(position @ 1..) = position {
            self.results[..=position].rotate_right(1);
            // A build directory that can't be written may still be fresh.
            drop(self.write());
        }
    }

    /// Whether the optimizer and the linker would say nothing under `settings`.
    ///
    /// They see no lint level, so if they were as free to speak before and did not, they won't.
    pub fn backend_is_silent(&self, settings: Settings) -> bool {
        let alike = self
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

    pub fn forget(&mut self) -> CargoResult<()> {
        self.results.clear();
        Ok(unless_missing(fs::remove_file(&self.index))?)
    }

    /// Takes over the diagnostics of the run that just passed.
    pub fn remember(&mut self, settings: Settings) -> CargoResult<()> {
        let length = self.latest.metadata().map_or(0, |metadata| metadata.len());
        self.results.retain(|result| result.settings != settings);
        self.results.truncate(CAPACITY - 1);
        self.remove_other_files()?;
        unless_missing(fs::rename(&self.latest, self.file(settings)))?;
        self.results.insert(0, Remembered { settings, length });
        self.write()
    }

    fn remove_other_files(&self) -> CargoResult<()> {
        let kept: Vec<_> = self
            .results
            .iter()
            .map(|result| self.file(result.settings))
            .collect();
        for entry in fs::read_dir(self.index.parent().unwrap_or(&self.index))? {
            let path = entry?.path();
            if path.with_extension("") == self.index && path != self.index && !kept.contains(&path)
            {
                unless_missing(fs::remove_file(path))?;
            }
        }
        Ok(())
    }

    fn write(&self) -> CargoResult<()> {
        paths::write(&self.index, serde_json::to_vec(&self.results)?)
    }

    fn file(&self, settings: Settings) -> PathBuf {
        self.index.with_added_extension(to_hex(settings.effect))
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
