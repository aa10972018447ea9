//! The scratch rerun, which writes to a directory of its own and leaves the artifacts alone.
//!
//! It rewrites the compiler's command, so every argument of that must be known. A command that
//! generates code is also shortened: no debug info, optimizer or linker.

use std::ffi::OsString;
use std::path::PathBuf;

use cargo_lint_table::flags;
use cargo_util::ProcessBuilder;

use crate::core::compiler::{BuildRunner, Unit};

/// Options that take a value, write no file, and are unaffected by [`SHORTCUTS`].
const KNOWN_OPTIONS: &str = "--crate-name --crate-type --edition --error-format --json \
    --diagnostic-width --cfg --check-cfg --cap-lints --force-warn --extern --target \
    --remap-path-prefix -L -l";

const KNOWN_CODEGEN_OPTIONS: &str = "opt-level embed-bitcode lto linker-plugin-lto codegen-units \
    debuginfo split-debuginfo strip debug-assertions overflow-checks panic metadata extra-filename \
    rpath prefer-dynamic linker link-arg link-args target-cpu target-feature force-frame-pointers";

/// Some lints fire only with code generation, so the command still emits bitcode.
const SHORTCUTS: [&str; 5] = [
    "--emit=dep-info,llvm-bc",
    "-Cno-prepopulate-passes",
    "-Clto=off",
    "-Cdebuginfo=0",
    "-Ccodegen-units=1",
];

/// Changes nothing for a unit that has no scratch rerun.
#[derive(Clone, Default)]
pub struct Scratch {
    pub(super) dir: Option<PathBuf>,
    pub(super) is_shortened: bool,
    /// Its cost in the job queue.
    pub(super) cost: usize,
}

/// What a command that can be redirected emits.
#[derive(Clone, Copy, PartialEq)]
pub enum Emits {
    Metadata,
    Code,
}

impl Scratch {
    pub fn of(build_runner: &BuildRunner<'_, '_>, unit: &Unit) -> Scratch {
        let scratch = build_runner.lint_reruns.scratches.get(unit);
        scratch.cloned().unwrap_or_default()
    }

    pub fn dir_or(&self, usual: PathBuf) -> PathBuf {
        self.dir.clone().unwrap_or(usual)
    }

    pub(crate) fn cost(&self) -> Option<usize> {
        self.dir.as_ref().map(|_| self.cost)
    }

    /// Where Cargo's own form of the dep-info goes.
    pub(crate) fn dep_info_or(&self, usual: PathBuf) -> PathBuf {
        self.dir.as_ref().map_or(usual, |dir| dir.join("dep"))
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
        let (mut programs, usual) = split(&command);
        let mut arguments: Vec<OsString> = Vec::new();
        for argument in usual {
            if arguments.last().is_some_and(|option| option == "--out-dir") {
                arguments.push(dir.into());
            } else if !(self.is_shortened && argument.to_string_lossy().starts_with("--emit=")) {
                arguments.push(argument);
            }
        }
        if self.is_shortened {
            arguments.extend(SHORTCUTS.map(OsString::from));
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
}

/// `None` if `command` can't be redirected.
pub fn emits(command: &ProcessBuilder) -> Option<Emits> {
    let (_, arguments) = split(command);
    let arguments: Vec<_> = arguments.iter().map(|arg| arg.to_string_lossy()).collect();
    let mut args = flags::without_levels(&arguments).into_iter();
    let is_among =
        |known: &str, option: &str| known.split_whitespace().any(|known| known == option);
    let (mut emitted, mut out_dirs, mut is_incremental) = (Vec::new(), 0, false);
    while let Some(arg) = args.next() {
        if arg == "--test" || (arg.ends_with(".rs") && !arg.starts_with(['-', '@'])) {
            continue;
        }
        let (option, attached) = match arg.starts_with("--") {
            true => arg.split_once('=').unwrap_or((arg, "")),
            false => arg.split_at_checked(2).unwrap_or_default(),
        };
        let value = match attached {
            "" => args.next().unwrap_or_default(),
            attached => attached,
        };
        match option {
            "--emit" => emitted.push(value),
            "--out-dir" => out_dirs += 1,
            "--target" if value.ends_with(".json") => return None,
            "-C" if value.starts_with("incremental=") => is_incremental = true,
            "-C" if is_among(
                KNOWN_CODEGEN_OPTIONS,
                value.split('=').next().unwrap_or(value),
            ) => {}
            option if is_among(KNOWN_OPTIONS, option) => {}
            _ => return None,
        }
    }
    match emitted[..] {
        _ if out_dirs != 1 => None,
        ["dep-info,metadata"] => Some(Emits::Metadata),
        // Generated code in the incremental cache is of use only with the ordinary command.
        [outputs] if outputs.ends_with(",link") && !is_incremental => Some(Emits::Code),
        _ => None,
    }
}

/// The wrappers and the compiler, and then the compiler's arguments.
fn split(command: &ProcessBuilder) -> (Vec<OsString>, Vec<OsString>) {
    let program = [command.get_program()].into_iter();
    let mut programs: Vec<_> = program.chain(command.get_args()).cloned().collect();
    let first_argument = programs.iter().position(|arg| arg == "--crate-name");
    let arguments = programs.split_off(first_argument.unwrap_or(1));
    (programs, arguments)
}
