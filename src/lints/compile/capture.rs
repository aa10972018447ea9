//! Hands what the lints of `-Zcargo-lints` print to the hook of a `cargo lints` command.
//!
//! Each of them prints straight to the shell, and a report can only be rendered, not inspected.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use cargo_util_terminal::Shell;

use super::hook::UnitHook;
use crate::GlobalContext;

/// While it lasts, the context's shell writes to a buffer.
pub struct Capture<'a> {
    gctx: &'a GlobalContext,
    active: Option<Active>,
}

struct Active {
    hook: Arc<dyn UnitHook>,
    shell: Shell,
    buffer: Buffer,
}

/// The errors in the captured output.
#[derive(Default)]
pub struct Errors {
    printed: usize,
    /// Those that became findings, and should not fail the build.
    pub taken: usize,
}

impl Errors {
    pub fn has_only_lint_errors(&self) -> bool {
        self.taken > 0 && self.taken == self.printed
    }
}

#[derive(Clone, Default)]
struct Buffer(Arc<Mutex<Vec<u8>>>);

impl<'a> Capture<'a> {
    /// Does nothing without a hook, or without `-Zcargo-lints`.
    pub fn start(gctx: &'a GlobalContext) -> Capture<'a> {
        let hook = gctx.lints().mode.hook();
        let active = hook
            .filter(|_| gctx.cli_unstable().cargo_lints)
            .map(|hook| {
                let buffer = Buffer::default();
                let capturing = Shell::from_write(Box::new(buffer.clone()));
                let shell = std::mem::replace(&mut *gctx.shell(), capturing);
                Active {
                    hook,
                    shell,
                    buffer,
                }
            });
        Capture { gctx, active }
    }

    pub fn finish(self) -> Errors {
        let Some(Active {
            hook,
            shell,
            buffer,
        }) = self.active
        else {
            return Errors::default();
        };
        *self.gctx.shell() = shell;
        let output = buffer.0.lock().unwrap();
        let output = String::from_utf8_lossy(&output);
        Errors {
            printed: output
                .lines()
                .filter(|line| line.starts_with("error") && !is_summary(line))
                .count(),
            taken: hook.take_cargo_lints(&output, self.gctx),
        }
    }
}

/// Whether `line` only counts the lints of a manifest.
pub fn is_summary(line: &str) -> bool {
    line.contains(" (manifest) generated ") || line.contains(" (manifest) due to ")
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
