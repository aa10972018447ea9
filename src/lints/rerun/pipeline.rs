//! Lets a chain of shortened reruns run side by side.
//!
//! Such a rerun leaves its artifacts alone, so it can tell the queue at once that its metadata is
//! ready. It does so only if all who wait for that are shortened reruns too. Each of those holds
//! back its outcome until it has its dependencies', so that a failure hides from view all that a
//! clean build would not have reached.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::anyhow;
use itertools::Itertools as _;

use super::Scratch;
use crate::core::compiler::job_queue::JobState;
use crate::core::compiler::{BuildRunner, Unit, UnitIndex};
use crate::{AlreadyPrintedError, CargoResult};

/// The shortened reruns of a build.
#[derive(Default)]
pub struct Reruns {
    pub(super) scratches: HashMap<Unit, Scratch>,
    /// For each unit that another needs only the metadata of. Filled with the first rerun.
    stages: Option<HashMap<UnitIndex, Arc<Stage>>>,
}

#[derive(Default)]
struct Stage {
    /// The dependents that wait for the metadata, and are no shortened reruns.
    other_dependents: AtomicUsize,
    has_let_go: AtomicBool,
    has_passed: OnceLock<bool>,
}

/// One rerun's place in the chain. To drop it before [`Link::pass`] is to fail.
pub struct Link {
    own: Option<Arc<Stage>>,
    below: Vec<Arc<Stage>>,
}

impl Link {
    pub fn new(build_runner: &mut BuildRunner<'_, '_>, unit: &Unit) -> Link {
        let bcx = build_runner.bcx;
        let index_of = |unit: &Unit| bcx.unit_to_index[unit];
        let stages = build_runner.lint_reruns.stages.take();
        let stages = stages.unwrap_or_else(|| {
            let mut stages: HashMap<UnitIndex, Arc<Stage>> = HashMap::new();
            let units = build_runner.bcx.unit_graph.keys();
            for dependency in units.flat_map(|unit| pipelined(build_runner, unit)) {
                let stage = stages.entry(index_of(dependency)).or_default();
                stage.other_dependents.fetch_add(1, Ordering::SeqCst);
            }
            stages
        });
        let below = pipelined(build_runner, unit)
            .map(|dependency| Arc::clone(&stages[&index_of(dependency)]));
        let link = Link {
            own: stages.get(&index_of(unit)).cloned(),
            below: below.collect(),
        };
        for stage in &link.below {
            stage.other_dependents.fetch_sub(1, Ordering::SeqCst);
        }
        build_runner.lint_reruns.stages = Some(stages);
        link
    }

    pub fn let_dependents_start(&self, state: &JobState<'_, '_>) {
        if let Some(stage) = &self.own
            && stage.other_dependents.load(Ordering::SeqCst) == 0
        {
            stage.has_let_go.store(true, Ordering::SeqCst);
            state.rmeta_produced();
        }
    }

    /// Those that are waited for have started, so they need nothing that this job holds.
    pub fn wait_for_dependencies(&self) -> CargoResult<()> {
        let mut early = self
            .below
            .iter()
            .filter(|stage| stage.has_let_go.load(Ordering::SeqCst));
        match early.all(|stage| *stage.has_passed.wait()) {
            true => Ok(()),
            false => Err(AlreadyPrintedError::new(anyhow!("a dependency failed its lints")).into()),
        }
    }

    pub fn pass(self) {
        self.end(true);
    }

    fn end(&self, has_passed: bool) {
        if let Some(stage) = &self.own {
            stage.has_passed.get_or_init(|| has_passed);
        }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.end(false);
    }
}

/// The dependencies of which `unit` needs only the metadata.
fn pipelined<'a>(
    build_runner: &'a BuildRunner<'_, '_>,
    unit: &'a Unit,
) -> impl Iterator<Item = &'a Unit> {
    let dependencies = build_runner
        .unit_deps(unit)
        .iter()
        .map(|dependency| &dependency.unit);
    dependencies
        .filter(move |dependency| build_runner.only_requires_rmeta(unit, dependency))
        .unique()
}
