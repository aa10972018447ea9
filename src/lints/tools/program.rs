//! Distinguishes programs whose lints are the same for every crate from unknown wrappers.

use std::env::consts::EXE_EXTENSION;
use std::path::Path;

use cargo_util::paths;

use crate::lints::paths::canonical;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramKind {
    /// The compiler, rustdoc or clippy, in its own toolchain.
    Toolchain,
    /// rustup's proxy for one of those. It picks a toolchain anew each time that it runs.
    Proxy,
    /// sccache, which hands every lint flag to the compiler.
    Cache,
    /// It may run another tool for a real crate than it does for a probe.
    Unknown,
}

pub fn program_kind(program: &Path) -> ProgramKind {
    let resolved = paths::resolve_executable(program).ok();
    let Some((path, real)) =
        resolved.and_then(|path| canonical(&path).ok().map(|real| (path, real)))
    else {
        return ProgramKind::Unknown;
    };
    let rustup = path.with_file_name("rustup").with_extension(EXE_EXTENSION);
    match (stem(&path), stem(&real)) {
        (_, "sccache") => ProgramKind::Cache,
        ("rustc" | "rustdoc" | "clippy-driver", real_stem) => {
            if real_stem == "rustup" || same_file::is_same_file(&path, rustup).unwrap_or(false) {
                ProgramKind::Proxy
            } else if real
                .ancestors()
                .nth(2)
                .is_some_and(|root| root.join("lib/rustlib").is_dir())
            {
                ProgramKind::Toolchain
            } else {
                ProgramKind::Unknown
            }
        }
        _ => ProgramKind::Unknown,
    }
}

fn stem(path: &Path) -> &str {
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    stem.unwrap_or_default()
}
