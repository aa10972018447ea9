//! Sends all that a rerun writes to a scratch folder, so that the unit's artifacts stay untouched.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cargo_util::{ProcessBuilder, paths};

use crate::CargoResult;
use crate::core::compiler::{BuildRunner, Unit};

/// For a unit that is not being rerun, changes nothing.
#[derive(Clone, Default)]
pub struct Scratch {
    dir: Option<PathBuf>,
    needs_backend: bool,
}

impl Scratch {
    pub(super) fn new(dir: PathBuf, needs_backend: bool) -> Scratch {
        Scratch {
            dir: Some(dir),
            needs_backend,
        }
    }

    pub fn of(build_runner: &BuildRunner<'_, '_>, unit: &Unit) -> Scratch {
        build_runner.lint_reruns.scratch(unit)
    }

    pub fn dir_or(&self, usual: PathBuf) -> PathBuf {
        self.dir.clone().unwrap_or(usual)
    }

    pub fn file_or(&self, usual: PathBuf) -> PathBuf {
        self.dir
            .as_ref()
            .map(|dir| relocate(&usual, dir))
            .unwrap_or(usual)
    }

    /// Hides the unit's real outputs from the code that deletes and touches them.
    pub fn nothing_or<T: Default>(&self, outputs: T) -> T {
        if self.dir.is_some() {
            T::default()
        } else {
            outputs
        }
    }

    pub fn redirect_rustc(&self, mut command: ProcessBuilder) -> ProcessBuilder {
        let Some(dir) = &self.dir else {
            return command;
        };
        let mut programs: Vec<_> = [command.get_program()]
            .into_iter()
            .chain(command.get_args())
            .cloned()
            .collect();
        let first_argument = programs
            .iter()
            .position(|word| word == "--crate-name")
            .unwrap_or(1);
        let usual = programs.split_off(first_argument);
        let is_optimized = usual
            .iter()
            .any(|argument| starts_with(argument, "opt-level="));

        let mut arguments: Vec<OsString> = Vec::new();
        let mut skips_backend = false;
        for argument in usual {
            if arguments.last().is_some_and(|option| option == "--out-dir") {
                arguments.push(dir.into());
            } else if starts_with(&argument, "incremental=") && is_optimized {
                // Whether an optimized build is incremental decides what it inlines.
                arguments.push(prefixed("incremental=", &dir.join("incremental")));
            } else if starts_with(&argument, "incremental=") {
                arguments.pop();
            } else if let Some(others) = argument
                .to_str()
                .and_then(|emit| emit.strip_suffix(",link"))
                && others.starts_with("--emit=")
                && !self.needs_backend
            {
                // Some lints fire only with code generation, so `metadata` alone is not enough.
                arguments.push(format!("{others},llvm-bc").into());
                skips_backend = true;
            } else {
                arguments.push(argument);
            }
        }
        if skips_backend {
            arguments.extend(
                ["-Cno-prepopulate-passes", "-Clto=off", "-Cdebuginfo=0"].map(OsString::from),
            );
        }

        // Replacing the arguments drops the wrappers, so they are put on again.
        command.args_replace(&arguments);
        if let Some(rustc) = programs.pop() {
            command.program(rustc);
        }
        programs
            .iter()
            .rfold(command, |command, wrapper| command.wrapped(Some(wrapper)))
    }

    pub fn redirect_rustdoc(&self, mut command: ProcessBuilder) -> ProcessBuilder {
        let Some(dir) = &self.dir else {
            return command;
        };
        let mut arguments: Vec<OsString> = Vec::new();
        for argument in command.get_args() {
            let text = argument.to_string_lossy();
            arguments.push(if arguments.last().is_some_and(|option| option == "-o") {
                dir.into()
            } else if text.starts_with("--parts-out-dir=") {
                prefixed("--parts-out-dir=", dir)
            } else if let Some((emit, file)) = text.split_once("dep-info=") {
                prefixed(&format!("{emit}dep-info="), &relocate(Path::new(file), dir))
            } else {
                argument.clone()
            });
        }
        command.args_replace(&arguments);
        command
    }
}

pub fn relocate(file: &Path, dir: &Path) -> PathBuf {
    dir.join(file.file_name().unwrap_or_default())
}

/// Starts from an empty folder, whatever a killed rerun left.
pub fn recreate(dir: &Path) -> CargoResult<()> {
    if dir.exists() {
        paths::remove_dir_all(dir)?;
    }
    paths::create_dir_all(dir)
}

pub fn discard(dir: &Path) {
    if let Err(error) = paths::remove_dir_all(dir) {
        tracing::warn!("{error:#}");
    }
}

fn starts_with(argument: &OsString, prefix: &str) -> bool {
    argument.as_encoded_bytes().starts_with(prefix.as_bytes())
}

fn prefixed(option: &str, path: &Path) -> OsString {
    [option.as_ref(), path.as_os_str()].into_iter().collect()
}
