//! Redoes only the work that a lint edit can change.
//!
//! Levels do not change what a crate means to its dependents, so they stay out of the fingerprint
//! and are kept in a [record](record) beside it. A fresh unit whose record differs is run again
//! into a [scratch folder](Scratch), for its diagnostics alone.
//!
//! A rerun has two halves. The silent one runs the tool and [waits for no other](Reruns). The
//! other is the unit's ordinary fresh job, which shows the outcome in the order of dependencies, so
//! that a failure hides from view all that a clean build would not have reached.

mod inputs;
mod record;
mod schedule;
mod scratch;

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use anyhow::anyhow;

pub use self::inputs::{DepInfoFilter, doc_fingerprint, track_manifest};
use self::record::{Record, RecordFile};
pub use self::schedule::Reruns;
pub use self::scratch::Scratch;
use super::units::{UnitLints, user_arguments};
use crate::core::compiler::job_queue::{Job, Work};
use crate::core::compiler::{BuildContext, BuildRunner, DirtyReason, Unit};

/// What stands for the lints in the fingerprint of `unit`.
pub fn fingerprint<'a>(bcx: &'a BuildContext<'_, '_>, unit: &'a Unit) -> Cow<'a, [String]> {
    match rerunnable(bcx, unit) {
        Some(_) => bcx.lints.fingerprint_without_levels(unit),
        None => bcx.lints.fingerprint(unit),
    }
}

/// The lints of `unit`, if it can run without touching its artifacts.
fn rerunnable<'a>(bcx: &'a BuildContext<'_, '_>, unit: &Unit) -> Option<&'a UnitLints> {
    let lints = bcx.lints.local(unit)?;
    let names_output = |argument: &&str| {
        ["-o", "--out", "--emit"]
            .iter()
            .any(|option| argument.starts_with(option))
    };
    let is_excluded = user_arguments(unit, lints.role, bcx).iter().any(names_output)
        // Its failure is not the build's, and changes what other units are given.
        || unit.mode.is_doc_scrape()
        // Another Cargo may be reading the unit's cached diagnostics.
        || bcx.gctx.cli_unstable().fine_grain_locking;
    (!is_excluded).then_some(lints)
}

pub struct Rerun {
    unit: Unit,
    record: Record,
    record_file: RecordFile,
    scratch_dir: PathBuf,
}

impl Rerun {
    /// Returns a rerun if `job` is fresh and its lints are not. If `job` is dirty, has it record
    /// the lints that it runs with.
    pub(crate) fn plan(
        build_runner: &mut BuildRunner<'_, '_>,
        unit: &Unit,
        job: &mut Job,
    ) -> Option<Rerun> {
        let is_dirty = job.freshness().is_dirty();
        if is_dirty {
            build_runner.lint_reruns.note_rebuild(unit);
        }
        let record = Record::of(rerunnable(build_runner.bcx, unit)?, unit);
        let record_file = RecordFile::of(build_runner, unit);
        if is_dirty {
            // This runs before the fingerprint is written, so a fresh unit never has an old record.
            job.before(Work::new(move |_| record_file.write(&record)));
            return None;
        }

        let old = record_file.read();
        if old.as_ref() == Some(&record) {
            return None;
        }
        let scratch_dir = build_runner.files().fingerprint_file_path(unit, "rerun-");
        let needs_backend = record_file.needs_backend(old.as_ref(), &record);
        build_runner
            .lint_reruns
            .add(unit, Scratch::new(scratch_dir.clone(), needs_backend));
        Some(Rerun {
            unit: unit.clone(),
            record,
            record_file,
            scratch_dir,
        })
    }

    /// The file that the rerun's diagnostics go to.
    pub fn output(&self) -> PathBuf {
        self.record_file.output_in(&self.scratch_dir)
    }

    /// Queues `run`, and makes the unit's fresh `job` fail with it, after `replay` has shown why.
    pub(crate) fn schedule(
        self,
        run: Work,
        replay: Work,
        job: &mut Job,
        build_runner: &mut BuildRunner<'_, '_>,
    ) {
        let Rerun {
            unit,
            record,
            record_file,
            scratch_dir,
        } = self;
        let outcome = Arc::new(Mutex::new(Err(anyhow!(
            "the lints of `{}` were not checked",
            unit.pkg
        ))));

        let (shared_outcome, dir) = (Arc::clone(&outcome), scratch_dir.clone());
        let silent_half = Work::new(move |state| {
            let result = scratch::recreate(&dir)
                .and_then(|()| state.run_silently(run))
                .and_then(|()| record_file.adopt(&dir, &record));
            if result.is_ok() {
                scratch::discard(&dir);
            }
            *shared_outcome.lock().unwrap() = result;
            Ok(())
        });
        build_runner.lint_reruns.queue(
            &unit,
            Job::new_dirty(silent_half, DirtyReason::LintsChanged),
        );

        job.before(Work::new(move |state| {
            let result = std::mem::replace(&mut *outcome.lock().unwrap(), Ok(()));
            if result.is_err() {
                replay.call(state)?;
                scratch::discard(&scratch_dir);
            }
            result
        }));
    }
}
