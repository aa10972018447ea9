//! Starts the silent half of each rerun as soon as it can run, ahead of the queue's order.
//!
//! A unit's own job is held back until its silent half is over, so the two are never active
//! together and the unit tells them apart.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::Scratch;
use crate::core::compiler::job_queue::Job;
use crate::core::compiler::{BuildRunner, Unit};
use crate::util::DependencyQueue;

/// Below that of any job from the queue, which are ready to show something now.
const HIGHEST_EARLY_PRIORITY: usize = 99;

/// A job with its priority.
type Ready = (Unit, Job, usize);

#[derive(Default)]
pub struct Reruns {
    scratches: HashMap<Unit, Scratch>,
    /// The units whose artifacts this build replaces.
    rebuilt: HashSet<Unit>,
    /// How far each unit is above the leaves, or `None` if something below it is rebuilt.
    depths: HashMap<Unit, Option<usize>>,
    not_started: HashMap<Unit, Job>,
    started: HashSet<Unit>,
    held_back: HashMap<Unit, Ready>,
    released: Vec<Ready>,
}

impl Reruns {
    /// The next job that can run, from `queue` or from the reruns.
    pub(crate) fn next<E: Clone + Eq + Hash>(
        build_runner: &mut BuildRunner<'_, '_>,
        queue: &mut DependencyQueue<Unit, E, Job>,
    ) -> Option<Ready> {
        if build_runner.lint_reruns.scratches.is_empty() {
            return queue.dequeue();
        }
        let mut reruns = std::mem::take(&mut build_runner.lint_reruns);
        if reruns.released.is_empty() {
            reruns.release(build_runner, queue);
        }
        let next = reruns.released.pop();
        build_runner.lint_reruns = reruns;
        next
    }

    /// Whether the job that `unit` has under way is the silent half of a rerun.
    pub fn is_silent(&self, unit: &Unit) -> bool {
        self.started.contains(unit)
    }

    pub fn finish(&mut self, unit: &Unit) {
        self.started.remove(unit);
        self.released.extend(self.held_back.remove(unit));
    }

    pub(super) fn note_rebuild(&mut self, unit: &Unit) {
        self.rebuilt.insert(unit.clone());
    }

    pub(super) fn add(&mut self, unit: &Unit, scratch: Scratch) {
        self.scratches.insert(unit.clone(), scratch);
    }

    pub(super) fn scratch(&self, unit: &Unit) -> Scratch {
        self.scratches.get(unit).cloned().unwrap_or_default()
    }

    pub(super) fn queue(&mut self, unit: &Unit, silent_half: Job) {
        self.not_started.insert(unit.clone(), silent_half);
    }

    fn release<E: Clone + Eq + Hash>(
        &mut self,
        build_runner: &BuildRunner<'_, '_>,
        queue: &mut DependencyQueue<Unit, E, Job>,
    ) {
        while let Some((unit, job, priority)) = queue.dequeue() {
            self.start(&unit, priority);
            if self.is_silent(&unit) {
                self.held_back.insert(unit.clone(), (unit, job, priority));
            } else {
                self.released.push((unit, job, priority));
            }
        }
        for unit in self.not_started.keys().cloned().collect::<Vec<_>>() {
            if let Some(depth) = self.depth(&unit, build_runner)
                && has_build_script_outputs(&unit, build_runner)
            {
                self.start(&unit, HIGHEST_EARLY_PRIORITY.saturating_sub(depth));
            }
        }
    }

    fn start(&mut self, unit: &Unit, priority: usize) {
        if let Some(silent_half) = self.not_started.remove(unit) {
            self.started.insert(unit.clone());
            self.released.push((unit.clone(), silent_half, priority));
        }
    }

    fn depth(&mut self, unit: &Unit, build_runner: &BuildRunner<'_, '_>) -> Option<usize> {
        if let Some(&known) = self.depths.get(unit) {
            return known;
        }
        let depth = build_runner
            .unit_deps(unit)
            .iter()
            .try_fold(0, |depth: usize, dep| {
                let below = self.depth(&dep.unit, build_runner)?;
                (!self.rebuilt.contains(&dep.unit)).then_some(depth.max(below + 1))
            });
        self.depths.insert(unit.clone(), depth);
        depth
    }
}

/// Part of the unit's command comes from build scripts, whose own jobs load what they printed.
fn has_build_script_outputs(unit: &Unit, build_runner: &BuildRunner<'_, '_>) -> bool {
    let linked = build_runner.build_scripts.get(unit).into_iter();
    let linked = linked.flat_map(|scripts| scripts.to_link.iter().chain(&scripts.plugins));
    let own = build_runner
        .find_build_script_metadatas(unit)
        .into_iter()
        .flatten();
    let outputs = build_runner.build_script_outputs.lock().unwrap();
    linked
        .map(|(_, script)| *script)
        .chain(own)
        .all(|script| outputs.get(script).is_some())
}
