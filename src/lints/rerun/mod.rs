//! Redoes only the work that a lint edit can change.
//!
//! Levels do not change what a crate means to its dependents, so they stay out of the fingerprint.
//! A fresh unit replays the diagnostics that its [history](History) has for today's lints. If it
//! has none, the unit runs again in a way that leaves its artifacts as they are: with its ordinary
//! command while they are [set aside](Stash), or with a [shortened](Scratch) one.

mod history;
mod inputs;
mod pipeline;
mod scratch;
mod stash;

use std::borrow::Cow;
use std::path::PathBuf;

use cargo_util::{ProcessBuilder, paths};

use self::history::{History, Settings};
pub use self::inputs::{DepInfoFilter, doc_fingerprint, track_manifest, tracked_flags};
use self::pipeline::Link;
pub use self::pipeline::Reruns;
pub use self::scratch::Scratch;
use self::stash::Stash;
use crate::CargoResult;
use crate::core::compiler::job_queue::{Job, JobState, Work};
use crate::core::compiler::{BuildContext, BuildRunner, DirtyReason, Unit};
use crate::lints::compile::units::UnitLints;
use crate::lints::tools::Role;

/// The lints' part of the fingerprint of `unit`.
pub fn fingerprint<'a>(bcx: &'a BuildContext<'_, '_>, unit: &'a Unit) -> Cow<'a, [String]> {
    match rerunnable(bcx, unit) {
        Some(_) => bcx.lints.fingerprint_without_levels(unit),
        None => bcx.lints.fingerprint(unit),
    }
}

/// The lints of `unit`, if it can run again without its dependents.
fn rerunnable<'a>(bcx: &'a BuildContext<'_, '_>, unit: &Unit) -> Option<&'a UnitLints> {
    // A scraper's failure is not the build's, and changes what other units are given. With
    // fine-grained locks, another Cargo may be reading the unit's artifacts.
    let is_excluded = unit.mode.is_doc_scrape() || bcx.gctx.cli_unstable().fine_grain_locking;
    // The fixer edits sources, so its dependents must not be taken for fresh.
    bcx.lints
        .local(unit)
        .filter(|lints| !is_excluded && lints.role != Role::Fix)
}

/// What a unit's job does about its lints.
pub struct Rerun(Plan);

enum Plan {
    /// The fingerprint covers the unit's lints, as it does without `-Zlints`.
    Usual,
    Replay(PathBuf),
    Run(Box<Run>),
}

struct Run {
    kind: RerunKind,
    history: History,
    settings: Settings,
    stash: Stash,
}

enum RerunKind {
    /// Something other than the lints has changed.
    Rebuild,
    Ordinary {
        may_store_arguments: bool,
    },
    Shortened {
        dir: PathBuf,
        link: Link,
    },
}

impl Rerun {
    /// Makes `job` dirty if it is fresh and its lints are new.
    pub(crate) fn plan(
        build_runner: &mut BuildRunner<'_, '_>,
        unit: &Unit,
        job: &mut Job,
        command: fn(&BuildRunner<'_, '_>, &Unit) -> CargoResult<ProcessBuilder>,
    ) -> CargoResult<Rerun> {
        let Some(lints) = rerunnable(build_runner.bcx, unit) else {
            return Ok(Rerun(Plan::Usual));
        };
        let settings = Settings::of(lints, unit);
        let history = History::read(build_runner, unit);
        let kind = if job.freshness().is_dirty() {
            RerunKind::Rebuild
        } else if let Some(diagnostics) = history.recall(settings) {
            history.touch(settings);
            return Ok(Rerun(Plan::Replay(diagnostics)));
        } else {
            *job = Job::new_dirty(Work::noop(), DirtyReason::LintsChanged);
            let may_store_arguments = !lints.has_known_programs;
            let can_shorten = !may_store_arguments
                && !unit.mode.is_doc()
                && scratch::can_shorten(&command(build_runner, unit)?)
                && history.backend_is_silent(settings);
            if can_shorten {
                let dir = build_runner.files().fingerprint_file_path(unit, "rerun-");
                let scratch = Scratch {
                    dir: Some(dir.clone()),
                };
                build_runner
                    .lint_reruns
                    .scratches
                    .insert(unit.clone(), scratch);
                let link = Link::new(build_runner, unit);
                RerunKind::Shortened { dir, link }
            } else {
                RerunKind::Ordinary {
                    may_store_arguments,
                }
            }
        };
        Ok(Rerun(Plan::Run(Box::new(Run {
            kind,
            history,
            settings,
            stash: Stash::of(build_runner, unit)?,
        }))))
    }

    /// Whether a dirty job leaves the unit's artifacts fresh.
    pub fn keeps_artifacts(&self) -> bool {
        matches!(&self.0, Plan::Run(run) if !matches!(run.kind, RerunKind::Rebuild))
    }

    /// The diagnostics that a fresh job shows.
    pub fn output_or(self, usual: PathBuf) -> PathBuf {
        match self.0 {
            Plan::Replay(diagnostics) => diagnostics,
            Plan::Usual | Plan::Run(_) => usual,
        }
    }

    /// The work of a dirty job, given the work that runs its tool.
    pub(crate) fn around(self, tool: Work) -> Work {
        match self.0 {
            Plan::Run(run) => Work::new(move |state| run.call(tool, state)),
            Plan::Usual | Plan::Replay(_) => tool,
        }
    }
}

impl Run {
    fn call(self, tool: Work, state: &JobState<'_, '_>) -> CargoResult<()> {
        let Run {
            kind,
            mut history,
            settings,
            mut stash,
        } = self;
        match kind {
            RerunKind::Rebuild => {
                stash.clear()?;
                history.forget()?;
                tool.call(state)?;
                stash.date_metadata()?;
                history.remember(settings)
            }
            RerunKind::Ordinary {
                may_store_arguments,
            } => {
                stash.set_aside()?;
                state.hold_rmeta_unless(Box::new(stash.has_same_metadata()));
                let result = tool.call(state);
                if result.is_ok() {
                    if may_store_arguments && stash.adopt_new_artifacts()? {
                        history.forget()?;
                    }
                    history.remember(settings)?;
                }
                stash.restore().and(result)
            }
            RerunKind::Shortened { dir, link } => {
                link.let_dependents_start(state);
                stash::remove(&dir)?;
                paths::create_dir_all(&dir)?;
                let result = state.run_held(tool, || link.wait_for_dependencies());
                result.and(stash::remove(&dir))?;
                history.remember(settings)?;
                link.pass();
                Ok(())
            }
        }
    }
}
