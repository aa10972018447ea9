//! The compiler's version, as it is now.
//!
//! Cargo caches it under the mtime of the program, which stays the same when a proxy or a shim
//! comes to pick another toolchain.

use std::path::Path;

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

impl Release {
    /// `cwd` is where the compiler will run.
    pub fn of(rustc: &Rustc, cwd: &Path, gctx: &GlobalContext) -> Release {
        let is_fixed = program_kind(&rustc.path) == ProgramKind::Toolchain;
        let asked = (!is_fixed).then(|| Release::ask(rustc, cwd, gctx));
        asked.flatten().unwrap_or_else(|| Release::cached(rustc))
    }

    pub fn cached(rustc: &Rustc) -> Release {
        Release {
            version: rustc.version.clone(),
            verbose: rustc.verbose_version.clone(),
        }
    }

    fn ask(rustc: &Rustc, cwd: &Path, gctx: &GlobalContext) -> Option<Release> {
        let mut command = rustc.workspace_process();
        apply_env_config(gctx, &mut command).ok()?;
        command.env(crate::CARGO_ENV, gctx.cargo_exe().ok()?);
        let output = command.cwd(cwd).arg("-vV").exec_with_output().ok()?;
        let verbose = String::from_utf8(output.stdout).ok()?;
        let version = verbose
            .lines()
            .find_map(|line| line.strip_prefix("release: "));
        let version = version?.parse().ok()?;
        Some(Release { version, verbose })
    }
}
