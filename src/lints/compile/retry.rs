//! Runs a unit again with its lints capped, if denied lints are all that it failed on.
//!
//! The first run is that of any build, so it has the true levels, and the errors about `forbid`
//! that a cap hides. The second produces the artifacts that dependents need to be linted at all.

use std::collections::HashSet;
use std::sync::Arc;

use cargo_util::ProcessBuilder;

use super::origin::Origins;
use super::overrides::DiagnosticSink;
use crate::CargoResult;
use crate::core::compiler::{CompileMode, Executor};
use crate::core::{PackageId, Target};

/// Stands between the output of the two runs, also when it is replayed.
pub const CAPPED_RUN: &str = r#"{"$message_type":"capped_run"}"#;

type OnLine<'a> = &'a mut dyn FnMut(&str) -> CargoResult<()>;

/// Stands in for the executor of rustc, or the command of rustdoc. Outside `cargo lints`, it only
/// passes the call on.
pub struct Retrying<'a, T> {
    inner: &'a T,
    sink: Option<&'a dyn DiagnosticSink>,
}

impl<'a, T> Retrying<'a, T> {
    pub fn new(inner: &'a T, origins: &'a Origins) -> Retrying<'a, T> {
        let sink = origins.sink();
        Retrying { inner, sink }
    }

    fn run(
        &self,
        command: &ProcessBuilder,
        on_stderr: OnLine<'_>,
        mut exec: impl FnMut(&ProcessBuilder, OnLine<'_>) -> CargoResult<()>,
    ) -> CargoResult<()> {
        let Some(sink) = self.sink else {
            return exec(command, on_stderr);
        };
        sink.start();
        let mut seen = HashSet::new();
        let result = exec(command, &mut |line| {
            seen.insert(blake3::hash(line.as_bytes()));
            on_stderr(line)
        });
        if result.is_ok() || !sink.failed_only_on_lints() {
            return result;
        }
        on_stderr(CAPPED_RUN)?;
        exec(&capped(command), &mut |line| {
            // An error that the cap leaves was no lint after all.
            let is_error = line.contains(r#""level":"error""#);
            match seen.contains(&blake3::hash(line.as_bytes())) && !is_error {
                true => Ok(()),
                false => on_stderr(line),
            }
        })
    }
}

fn capped(command: &ProcessBuilder) -> ProcessBuilder {
    let mut arguments = Vec::from_iter(command.get_args().cloned());
    // rustc uses the first cap.
    let users = arguments
        .iter()
        .position(|it| it.to_string_lossy().starts_with("--cap-lints"));
    arguments.insert(users.unwrap_or(arguments.len()), "--cap-lints=warn".into());
    let mut command = command.clone();
    command.args_replace(&arguments);
    command
}

impl Retrying<'_, Arc<dyn Executor>> {
    pub fn exec(
        &self,
        command: &ProcessBuilder,
        id: PackageId,
        target: &Target,
        mode: CompileMode,
        on_stdout: OnLine<'_>,
        on_stderr: OnLine<'_>,
    ) -> CargoResult<()> {
        self.run(command, on_stderr, |command, on_stderr| {
            self.inner
                .exec(command, id, target, mode, on_stdout, on_stderr)
        })
    }
}

impl Retrying<'_, ProcessBuilder> {
    pub fn exec_with_streaming(
        &self,
        on_stdout: OnLine<'_>,
        on_stderr: OnLine<'_>,
        capture_output: bool,
    ) -> CargoResult<()> {
        self.run(self.inner, on_stderr, |command, on_stderr| {
            command
                .exec_with_streaming(on_stdout, on_stderr, capture_output)
                .map(drop)
        })
    }
}
