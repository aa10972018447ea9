//! Redoes only the work that a lint edit can change.
//!
//! Levels do not change what a crate means to its dependents, so they stay out of the fingerprint.
//! A fresh unit replays the diagnostics that its `History` has for the current lints. If it has
//! none, the unit runs again and keeps its artifacts: in a [`Scratch`] directory if possible, and
//! otherwise in place, with a `Stash`. Either way, its inputs must be those of the artifacts.

mod freshness;
mod history;
mod inputs;
mod schedule;
mod scratch;
mod stash;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cargo_util::{ProcessBuilder, paths};

use self::freshness::{InputCache, Inputs};
use self::history::{History, Settings};
pub use self::inputs::{DepInfoFilter, track_manifest, tracked_flags};
pub(crate) use self::schedule::Schedule;
use self::scratch::Emits;
pub use self::scratch::Scratch;
use self::stash::Stash;
use crate::CargoResult;
use crate::core::compiler::fingerprint::{FsStatus, dep_info_loc};
use crate::core::compiler::job_queue::{Freshness, Job, JobState, Work};
use crate::core::compiler::{BuildContext, BuildRunner, DirtyReason, Unit};
use crate::lints::compile::units::UnitLints;
pub use crate::lints::deprecated::rerun::*;
use crate::lints::tools::Role;
use crate::util::{hash_u64, to_hex};

/// The cost that the job queue gives an ordinary job.
const BASE_COST: usize = 100;

/// The reruns of a build.
#[derive(Default)]
pub struct Reruns {
    scratches: HashMap<Unit, Scratch>,
    stamps: HashMap<Unit, u64>,
    /// Each is read with its stamp, and kept until the unit's job is planned.
    histories: HashMap<Unit, History>,
    inputs: InputCache,
}

/// The lints' part of the fingerprint of `unit`.
pub(crate) fn fingerprint_parts(
    build_runner: &mut BuildRunner<'_, '_>,
    unit: &Unit,
) -> Vec<String> {
    let bcx = build_runner.bcx;
    let mut parts = bcx.lints.fingerprint_without_levels(unit).into_owned();
    if bcx.lints.local(unit).is_some() && rerunnable(bcx, unit).is_none() {
        parts.push(to_hex(stamp(build_runner, unit)));
    }
    parts
}

/// Whether a unit must be rebuilt although the mtimes of its files say that it is fresh.
pub(crate) fn is_stale(build_runner: &mut BuildRunner<'_, '_>, unit: &Unit) -> CargoResult<bool> {
    let bcx = build_runner.bcx;
    let Some(lints) = rerunnable(bcx, unit) else {
        return Ok(false);
    };
    stamp(build_runner, unit);
    // Without `-Zlints` the unit would be fresh too, so a no-op reads no source file.
    if build_runner.lint_reruns.histories[unit].is_checked() {
        return Ok(false);
    }
    let dep_info = dep_info_loc(build_runner, unit);
    let Reruns {
        histories, inputs, ..
    } = &mut build_runner.lint_reruns;
    Ok(!histories[unit].has_inputs(inputs.of(bcx, unit, lints)?.digest(&dep_info)))
}

/// Whether a rerun of the finished build read other inputs than its artifacts were built from.
///
/// Only the run itself can show that, and by then its dependents are planned as fresh.
pub(crate) fn must_build_again(bcx: &BuildContext<'_, '_>) -> CargoResult<bool> {
    let must = bcx.lints.has_stale_artifacts.load(Ordering::Relaxed);
    if must {
        bcx.gctx
            .shell()
            .note("a crate read files that changed since it was built, so it is rebuilt")?;
    }
    Ok(must)
}

/// Changes whenever Cargo without `-Zlints` would rebuild `unit` because of its lints, or those of
/// a dependency. The first call reads the unit's history.
fn stamp(build_runner: &mut BuildRunner<'_, '_>, unit: &Unit) -> u64 {
    if let Some(stamp) = build_runner.lint_reruns.stamps.get(unit) {
        return *stamp;
    }
    let bcx = build_runner.bcx;
    let dependencies = bcx.unit_graph[unit]
        .iter()
        .map(|dependency| &dependency.unit);
    // The binaries that a test depends on are not in its fingerprint.
    let mut below: Vec<_> = dependencies
        .filter(|unit| unit.is_local() && (!unit.target.is_bin() || unit.artifact.is_true()))
        .map(|unit| stamp(build_runner, unit))
        .collect();
    below.sort_unstable();
    let lints = bcx.lints.local(unit);
    let key = hash_u64(lints.map(|lints| (lints.effect(), lints.rebuild_triggers)));
    let mut stamp = hash_u64((key, &below));
    if rerunnable(bcx, unit).is_some() {
        let history = History::read(build_runner, unit, key, &below);
        stamp = history.stamp();
        build_runner
            .lint_reruns
            .histories
            .insert(unit.clone(), history);
    }
    *build_runner
        .lint_reruns
        .stamps
        .entry(unit.clone())
        .or_insert(stamp)
}

/// The lints of `unit`, if it can run again without its dependents.
fn rerunnable<'a>(bcx: &'a BuildContext<'_, '_>, unit: &Unit) -> Option<&'a UnitLints> {
    // Under fine-grained locking, another Cargo may be reading the unit's artifacts.
    let lints = bcx.lints.local(unit);
    let lints = lints.filter(|_| !bcx.gctx.cli_unstable().fine_grain_locking);
    // rustdoc does not say which files it read, and `cargo fix` edits sources.
    lints.filter(|lints| !matches!(lints.role, Role::Rustdoc | Role::Fix))
}

/// What a unit's job does about its lints.
pub struct Rerun(Action);

enum Action {
    /// The fingerprint covers the unit's lints, as it does without `-Zlints`.
    Usual,
    Replay(PathBuf),
    Run(Box<Run>),
}

struct Run {
    kind: RerunKind,
    history: History,
    settings: Settings,
    inputs: Inputs,
    /// Where this run's dep-info goes.
    dep_info: PathBuf,
    stash: Stash,
    has_stale_artifacts: Arc<AtomicBool>,
}

enum RerunKind {
    /// Something other than the lints has changed.
    Rebuild,
    InPlace {
        may_store_arguments: bool,
    },
    Scratch(PathBuf),
}

impl Rerun {
    /// Makes `job` dirty if it is fresh and its lints are new.
    pub(crate) fn plan(
        build_runner: &mut BuildRunner<'_, '_>,
        unit: &Unit,
        job: &mut Job,
        command: fn(&BuildRunner<'_, '_>, &Unit) -> CargoResult<ProcessBuilder>,
    ) -> CargoResult<Rerun> {
        let bcx = build_runner.bcx;
        let Some(lints) = rerunnable(bcx, unit) else {
            return Ok(Rerun(Action::Usual));
        };
        let settings = Settings::of(lints, unit);
        stamp(build_runner, unit);
        let history = build_runner.lint_reruns.histories.remove(unit);
        let mut history = history.expect("a unit is planned once");
        history.start_check();
        let is_dirty = job.freshness().is_dirty();
        if !is_dirty && let Some(diagnostics) = history.recall(settings) {
            job.before(Work::new(move |_| {
                history.touch(settings);
                Ok(())
            }));
            return Ok(Rerun(Action::Replay(diagnostics)));
        }

        let inputs = build_runner.lint_reruns.inputs.of(bcx, unit, lints)?;
        let mut dep_info = dep_info_loc(build_runner, unit);
        let may_store_arguments = !lints.has_known_programs;
        let kind = if is_dirty {
            RerunKind::Rebuild
        } else if !may_store_arguments
            && let Some(emits) = scratch::emits(&command(build_runner, unit)?)
            && (emits == Emits::Metadata || history.backend_is_silent(settings))
        {
            let dir = build_runner.files().fingerprint_file_path(unit, "rerun-");
            let scratch = Scratch {
                dir: Some(dir.clone()),
                is_shortened: emits == Emits::Code,
                cost: BASE_COST + inputs.kilobytes(&dep_info),
            };
            dep_info = scratch.dep_info_or(dep_info);
            build_runner
                .lint_reruns
                .scratches
                .insert(unit.clone(), scratch);
            RerunKind::Scratch(dir)
        } else {
            RerunKind::InPlace {
                may_store_arguments,
            }
        };
        blame_lints(job);
        Ok(Rerun(Action::Run(Box::new(Run {
            kind,
            history,
            settings,
            inputs,
            dep_info,
            stash: Stash::of(build_runner, unit)?,
            has_stale_artifacts: Arc::clone(&bcx.lints.has_stale_artifacts),
        }))))
    }

    /// Whether a dirty job leaves the unit's artifacts fresh.
    pub fn keeps_artifacts(&self) -> bool {
        matches!(&self.0, Action::Run(run) if !matches!(run.kind, RerunKind::Rebuild))
    }

    /// The diagnostics that a fresh job shows.
    pub fn output_or(self, usual: PathBuf) -> PathBuf {
        match self.0 {
            Action::Replay(diagnostics) => diagnostics,
            Action::Usual | Action::Run(_) => usual,
        }
    }

    /// The work of a dirty job, given the work that runs its tool.
    pub(crate) fn around(self, tool: Work) -> Work {
        match self.0 {
            Action::Run(run) => Work::new(move |state| run.call(tool, state)),
            Action::Usual | Action::Replay(_) => tool,
        }
    }
}

/// Makes `job` dirty because of its lints, unless Cargo has a reason of its own.
fn blame_lints(job: &mut Job) {
    if let Freshness::Fresh | Freshness::Dirty(DirtyReason::FsStatusOutdated(FsStatus::Stale)) =
        job.freshness()
    {
        let rest = std::mem::replace(job, Job::new_fresh());
        *job = Job::new_dirty(
            Work::new(|state| rest.run(state)),
            DirtyReason::LintsChanged,
        );
    }
}

impl Run {
    fn call(self, tool: Work, state: &JobState<'_, '_>) -> CargoResult<()> {
        let Run {
            kind,
            mut history,
            settings,
            inputs,
            dep_info,
            stash,
            has_stale_artifacts,
        } = self;
        let run = || tool.call(state).map(|()| inputs.digest(&dep_info));
        let digest = match &kind {
            RerunKind::Rebuild => {
                stash.clear()?;
                history.forget()?;
                let digest = run()?;
                stash.date_metadata()?;
                return history.remember(settings, digest);
            }
            RerunKind::InPlace {
                may_store_arguments,
            } => {
                stash.set_aside()?;
                state.hold_rmeta_unless(Box::new(stash.has_same_metadata()));
                let digest = run();
                if digest.is_ok() && *may_store_arguments && stash.adopt_new_artifacts()? {
                    history.forget_results()?;
                }
                stash.restore().and(digest)?
            }
            RerunKind::Scratch(dir) => {
                stash::remove(dir)?;
                paths::create_dir_all(dir)?;
                let digest = run();
                // On Windows a virus scanner may hold a new file. The next rerun tries again.
                drop(stash::remove(dir));
                digest?
            }
        };
        if history.has_inputs(digest) {
            history.remember(settings, digest)
        } else {
            has_stale_artifacts.store(true, Ordering::Relaxed);
            history.forget()
        }
    }
}
