//! The texts that Cargo loaded as config, whose values have no spans.
//!
//! They are noted as they are read, so that no rule on which files count is ours, and so that a
//! pipe is read once. The gate is not known by then.

use std::path::Path;
use std::sync::{Arc, Mutex};

use cargo_lint_table::source::{Origin, Source};

#[derive(Debug, Default)]
pub struct ConfigLog(Mutex<Texts>);

/// Each list has the lowest precedence first.
#[derive(Debug, Default)]
struct Texts {
    pending: Vec<Arc<Source>>,
    discovered: Vec<Arc<Source>>,
    /// From the arguments that Cargo did not keep.
    dropped: Vec<Arc<Source>>,
    arguments: Option<Vec<Arc<Source>>>,
}

impl ConfigLog {
    /// Config is discovered anew for `install --path` and for a script.
    pub(crate) fn start_discovery(&self) {
        let mut texts = self.0.lock().unwrap();
        texts.pending.clear();
        texts.discovered.clear();
    }

    /// Files are discovered nearest first, each after its includes have been noted.
    pub(crate) fn finish_discovered_file(&self) {
        let texts = &mut *self.0.lock().unwrap();
        texts.discovered.splice(..0, texts.pending.drain(..));
    }

    pub(crate) fn start_arguments(&self) {
        self.0.lock().unwrap().pending.clear();
    }

    /// The first reading counts, since a second one finds a pipe empty.
    pub(crate) fn finish_arguments(&self) {
        let texts = &mut *self.0.lock().unwrap();
        texts
            .arguments
            .get_or_insert(std::mem::take(&mut texts.pending));
    }

    pub(crate) fn note_file(&self, path: &Path, text: &str) {
        self.note(Origin::File(path.to_owned()), text);
    }

    pub(crate) fn note_argument(&self, text: &str) {
        self.note(Origin::Argument(text.to_owned()), text);
    }

    pub fn add_dropped(&self, sources: Vec<Arc<Source>>) {
        self.0.lock().unwrap().dropped.extend(sources);
    }

    pub fn discovered(&self) -> Vec<Arc<Source>> {
        self.0.lock().unwrap().discovered.clone()
    }

    pub fn arguments(&self) -> Vec<Arc<Source>> {
        let texts = self.0.lock().unwrap();
        texts
            .dropped
            .iter()
            .chain(texts.arguments.iter().flatten())
            .cloned()
            .collect()
    }

    fn note(&self, origin: Origin, text: &str) {
        if text.contains("lints") {
            self.0
                .lock()
                .unwrap()
                .pending
                .push(Source::new(origin, text));
        }
    }
}
