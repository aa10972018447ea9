//! The texts that Cargo loaded as config, whose values have no spans.
//!
//! They are recorded as Cargo reads them, so that we need not copy its discovery rules, and a pipe
//! is read only once. Whether `-Zlints` is on is not yet known then.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use cargo_lint_table::source::{Origin, SourceText};
use itertools::Itertools as _;

use crate::util::context::ConfigValue;

#[derive(Debug, Default)]
pub struct ConfigLog {
    texts: Mutex<Texts>,
    /// The first error that [`Self::reconcile`] kept Cargo's merge from reporting.
    pub(in crate::lints) merge_error: OnceLock<String>,
}

/// Each list has the lowest precedence first.
#[derive(Debug, Default)]
struct Texts {
    pending: Vec<Arc<SourceText>>,
    discovered: Vec<Arc<SourceText>>,
    /// From the arguments that Cargo did not keep.
    dropped: Vec<Arc<SourceText>>,
    arguments: Option<Vec<Arc<SourceText>>>,
}

impl ConfigLog {
    /// Config is discovered anew for `install --path` and for a script.
    pub(crate) fn start_discovery(&self) {
        let mut texts = self.texts.lock().unwrap();
        texts.pending.clear();
        texts.discovered.clear();
    }

    /// Files are discovered nearest first, each after its includes have been noted.
    pub(crate) fn finish_discovered_file(&self) {
        let texts = &mut *self.texts.lock().unwrap();
        texts.discovered.splice(..0, texts.pending.drain(..));
    }

    pub(crate) fn start_arguments(&self) {
        self.texts.lock().unwrap().pending.clear();
    }

    /// Keeps the first load, since a second one would find a pipe empty.
    pub(crate) fn finish_arguments(&self) {
        let texts = &mut *self.texts.lock().unwrap();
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

    pub fn add_dropped(&self, sources: Vec<Arc<SourceText>>) {
        self.texts.lock().unwrap().dropped.extend(sources);
    }

    pub fn discovered(&self) -> Vec<Arc<SourceText>> {
        self.texts.lock().unwrap().discovered.clone()
    }

    pub fn arguments(&self) -> Vec<Arc<SourceText>> {
        let texts = self.texts.lock().unwrap();
        texts
            .dropped
            .iter()
            .chain(texts.arguments.iter().flatten())
            .cloned()
            .collect()
    }

    /// Lets Cargo merge `x = "deny"` in one config with `x = { .. }` in another. Returns `from`.
    ///
    /// Config is loaded before `-Zlints` is known, so the error is deferred, not dropped.
    pub(crate) fn reconcile(
        &self,
        into: &mut ConfigValue,
        mut from: ConfigValue,
        from_wins: bool,
    ) -> ConfigValue {
        self.reconcile_key(into, &mut from, "lints", from_wins);
        from
    }

    pub(in crate::lints) fn reconcile_key(
        &self,
        into: &mut ConfigValue,
        from: &mut ConfigValue,
        key: &str,
        from_wins: bool,
    ) {
        use ConfigValue::{String, Table};
        let (Table(into, _), Table(from, _)) = (into, from) else {
            return;
        };
        let (Some(old), Some(new)) = (into.get_mut(key), from.get_mut(key)) else {
            return;
        };
        match (&*old, &*new) {
            (Table(..), Table(entries, _)) => {
                for key in entries.keys().cloned().collect_vec() {
                    self.reconcile_key(old, new, &key, from_wins);
                }
            }
            (Table(..), String(..)) | (String(..), Table(..)) => {
                self.merge_error.get_or_init(|| {
                    format!(
                        "failed to merge config value from `{}` into `{}`: expected {}, but found {}",
                        new.definition(),
                        old.definition(),
                        old.desc(),
                        new.desc(),
                    )
                });
                if from_wins { into } else { from }.remove(key);
            }
            _ => {}
        }
    }

    fn note(&self, origin: Origin, text: &str) {
        if text.contains("lints") {
            self.texts
                .lock()
                .unwrap()
                .pending
                .push(SourceText::new(origin, text));
        }
    }
}
