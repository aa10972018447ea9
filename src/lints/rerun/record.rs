//! The record of the lints that a unit's cached diagnostics were made with.
//!
//! A record that is missing or unreadable matches nothing, which costs a rerun and loses nothing.

use std::fs::{self, File};
use std::io::{self, BufRead as _, BufReader};
use std::path::{Path, PathBuf};

use cargo_lint_table::name::Level;
use cargo_util::paths;
use serde::{Deserialize, Serialize};

use crate::CargoResult;
use crate::core::compiler::{BuildRunner, Unit};
use crate::lints::units::UnitLints;
use crate::util::hash_u64;

/// The start of the names of the lints that report what the linker said.
const LINKER_LINTS: &str = "linker_";

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Record {
    effect: u64,
    /// Which messages of the optimizer and the linker were silenced.
    silenced: u64,
}

pub struct RecordFile {
    path: PathBuf,
    /// The cached diagnostics that the record describes.
    output: PathBuf,
}

impl Record {
    pub fn of(lints: &UnitLints, unit: &Unit) -> Record {
        let levels = &lints.planned.plan.levels;
        let linker_lints = levels
            .iter()
            .filter(|(lint, _)| lint.name.starts_with(LINKER_LINTS));
        let linker_lints: Vec<_> = linker_lints
            .filter(|_| unit.requires_upstream_objects())
            .map(|(lint, decision)| (lint, decision.level == Level::Allow))
            .collect();
        Record {
            effect: lints.effect(),
            silenced: hash_u64((levels.warnings() == Level::Allow, linker_lints)),
        }
    }
}

impl RecordFile {
    pub fn of(build_runner: &BuildRunner<'_, '_>, unit: &Unit) -> RecordFile {
        RecordFile {
            path: build_runner.files().fingerprint_file_path(unit, "lints-"),
            output: build_runner.files().message_cache_path(unit),
        }
    }

    pub fn read(&self) -> Option<Record> {
        serde_json::from_slice(&fs::read(&self.path).ok()?).ok()
    }

    pub fn write(&self, record: &Record) -> CargoResult<()> {
        paths::write(&self.path, serde_json::to_vec(record)?)
    }

    pub fn output_in(&self, scratch_dir: &Path) -> PathBuf {
        super::scratch::relocate(&self.output, scratch_dir)
    }

    /// Takes over the diagnostics of a rerun that passed. Until then the old pair stays valid.
    pub fn adopt(&self, scratch_dir: &Path, record: &Record) -> CargoResult<()> {
        // A kill between the steps must leave no record, rather than one of other diagnostics.
        unless_missing(fs::remove_file(&self.path))?;
        unless_missing(fs::remove_file(&self.output))?;
        unless_missing(fs::rename(self.output_in(scratch_dir), &self.output))?;
        self.write(record)
    }

    /// Whether a rerun must optimize and link in order to say all that a clean build would.
    ///
    /// Those stages see no lint level, so if they were free to speak last time and did not, they
    /// will be silent again.
    pub fn needs_backend(&self, old: Option<&Record>, new: &Record) -> bool {
        let backend_was_silent = || match File::open(&self.output) {
            Ok(file) => BufReader::new(file)
                .lines()
                .all(|line| line.is_ok_and(|line| is_from_frontend(&line))),
            Err(error) => error.kind() == io::ErrorKind::NotFound,
        };
        !(old.is_some_and(|old| old.silenced == new.silenced) && backend_was_silent())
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

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result,
    }
}
