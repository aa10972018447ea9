//! Runs scratch reruns side by side, the largest first, and reports them in dependency order.
//!
//! They read only artifacts that stay as they are, so none waits for another to start. Each one's
//! messages are held until its dependencies have passed, so that a failure hides whatever a clean
//! build would not have reached.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use crate::core::compiler::Unit;
use crate::core::compiler::job_queue::{Job, JobId};
use crate::util::DependencyQueue;

/// `Edge` and `Message` are the job queue's.
pub(crate) struct Schedule<Edge, Message> {
    deferred: Vec<Deferred>,
    dependencies: HashMap<Unit, HashMap<Unit, Edge>>,
    /// For each rerun, the reruns below it that have not passed yet.
    awaited: HashMap<Unit, HashSet<Unit>>,
    held: Vec<Held<Message>>,
}

struct Deferred {
    unit: Unit,
    job: Job,
    cost: usize,
}

/// A rerun that has ended, with all that it reported.
pub(crate) struct Held<Message> {
    pub id: JobId,
    pub unit: Unit,
    pub messages: Vec<Message>,
}

impl<Edge: Copy + Eq + Hash, Message> Schedule<Edge, Message> {
    pub fn new() -> Self {
        Schedule {
            deferred: Vec::new(),
            dependencies: HashMap::new(),
            awaited: HashMap::new(),
            held: Vec::new(),
        }
    }

    /// Keeps a rerun until it is known which of its dependencies are reruns too.
    pub fn defer(
        &mut self,
        unit: &Unit,
        job: Job,
        dependencies: impl IntoIterator<Item = (Unit, Edge)>,
        cost: usize,
    ) {
        let unit = unit.clone();
        self.dependencies
            .insert(unit.clone(), dependencies.into_iter().collect());
        self.deferred.push(Deferred { unit, job, cost });
    }

    pub fn add_to(&mut self, queue: &mut DependencyQueue<Unit, Edge, Job>) {
        for Deferred { unit, job, cost } in std::mem::take(&mut self.deferred) {
            // In place of another rerun, it waits for what that one waits for: a build script's
            // output, or an artifact that is being replaced.
            let (mut reruns, mut edges) = (HashSet::new(), HashSet::new());
            let mut unvisited = vec![&unit];
            while let Some(dependent) = unvisited.pop() {
                for (dependency, edge) in &self.dependencies[dependent] {
                    if !self.dependencies.contains_key(dependency) {
                        edges.insert((dependency.clone(), *edge));
                    } else if reruns.insert(dependency.clone()) {
                        unvisited.push(dependency);
                    }
                }
            }
            self.awaited.insert(unit.clone(), reruns);
            queue.queue(unit, job, edges, cost);
        }
    }

    /// Whether the messages of `unit` must be held.
    pub fn is_early(&self, unit: &Unit) -> bool {
        self.awaited
            .get(unit)
            .is_some_and(|reruns| !reruns.is_empty())
    }

    pub fn hold(&mut self, id: JobId, unit: Unit, messages: Vec<Message>) {
        self.held.push(Held { id, unit, messages });
    }

    pub fn pass(&mut self, unit: &Unit) {
        if self.awaited.remove(unit).is_some() {
            for reruns in self.awaited.values_mut() {
                reruns.remove(unit);
            }
        }
    }

    /// Takes a held rerun whose dependencies have all passed.
    pub fn release(&mut self) -> Option<Held<Message>> {
        let position = self
            .held
            .iter()
            .position(|held| !self.is_early(&held.unit))?;
        Some(self.held.remove(position))
    }
}
