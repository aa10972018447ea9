//! The compiler's version, as it is now.
//!
//! Cargo caches it under the mtime of the program, which stays the same when a proxy or a shim
//! comes to pick another toolchain.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use cargo_util::ProcessBuilder;

use super::program::{ProgramKind, program_kind};
use crate::GlobalContext;
use crate::core::compiler::apply_env_config;
use crate::util::Rustc;

#[derive(Debug)]
pub struct Release {
    pub version: semver::Version,
    /// All of `rustc -vV`.
    pub verbose: String,
}

/// Asks for the [`Release`] once, on whichever thread needs it first.
#[derive(Debug)]
pub struct ReleaseQuery {
    /// `None` if Cargo's cached answer can't be out of date.
    command: Option<ProcessBuilder>,
    cached: Arc<Release>,
    answer: OnceLock<Arc<Release>>,
}

impl Release {
    pub fn cached(rustc: &Rustc) -> Release {
        Release {
            version: rustc.version.clone(),
            verbose: rustc.verbose_version.clone(),
        }
    }

    fn ask(command: &ProcessBuilder) -> Option<Release> {
        let verbose = String::from_utf8(command.exec_with_output().ok()?.stdout).ok()?;
        let version = verbose
            .lines()
            .find_map(|line| line.strip_prefix("release: "));
        let version = version?.parse().ok()?;
        Some(Release { version, verbose })
    }
}

impl ReleaseQuery {
    /// `cwd` is where the compiler will run.
    pub fn new(rustc: &Rustc, cwd: &Path, gctx: &GlobalContext) -> ReleaseQuery {
        let command = || {
            let mut command = rustc.workspace_process();
            apply_env_config(gctx, &mut command).ok()?;
            command.env(crate::CARGO_ENV, gctx.cargo_exe().ok()?);
            command.cwd(cwd).arg("-vV");
            Some(command)
        };
        let is_fixed = program_kind(&rustc.path) == ProgramKind::Toolchain;
        ReleaseQuery {
            command: (!is_fixed).then(command).flatten(),
            cached: Arc::new(Release::cached(rustc)),
            answer: OnceLock::new(),
        }
    }

    pub fn start(self: Arc<Self>) {
        if self.command.is_some() {
            // If no thread can be started, `answer` asks when it is needed.
            drop(std::thread::Builder::new().spawn(move || self.answer()));
        }
    }

    pub fn answer(&self) -> Arc<Release> {
        let ask = || {
            let asked = self.command.as_ref().and_then(Release::ask);
            asked.map_or_else(|| Arc::clone(&self.cached), Arc::new)
        };
        Arc::clone(self.answer.get_or_init(ask))
    }
}
