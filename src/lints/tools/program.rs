//! Tells the programs whose answers hold for every crate from those that may do anything.

use std::env::consts::EXE_EXTENSION;
use std::path::Path;

use cargo_util::paths;

use crate::util::try_canonicalize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// The compiler, rustdoc or clippy, in its own toolchain.
    Toolchain,
    /// rustup's stand-in for one of those. It picks a toolchain anew each time that it runs.
    Proxy,
    /// sccache, which hands every lint flag to the compiler.
    Cache,
    /// It may run another tool for a real crate than it does for a probe.
    Unknown,
}

pub fn nature(program: &Path) -> Nature {
    let resolved = paths::resolve_executable(program).ok();
    let Some((path, real)) =
        resolved.and_then(|path| try_canonicalize(&path).ok().map(|real| (path, real)))
    else {
        return Nature::Unknown;
    };
    let rustup = path.with_file_name("rustup").with_extension(EXE_EXTENSION);
    match (stem(&path), stem(&real)) {
        (_, "sccache") => Nature::Cache,
        ("rustc" | "rustdoc" | "clippy-driver", real_stem) => {
            if real_stem == "rustup" || same_file::is_same_file(&path, rustup).unwrap_or(false) {
                Nature::Proxy
            } else if real
                .ancestors()
                .nth(2)
                .is_some_and(|root| root.join("lib/rustlib").is_dir())
            {
                Nature::Toolchain
            } else {
                Nature::Unknown
            }
        }
        _ => Nature::Unknown,
    }
}

fn stem(path: &Path) -> &str {
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    stem.unwrap_or_default()
}
