//! Makes builds in this process run clippy, as `cargo clippy` does.

use std::env::consts::EXE_EXTENSION;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cargo_util::{ProcessBuilder, paths};

use crate::util::try_canonicalize;
use crate::{CargoResult, GlobalContext};

const WRAPPER: &str = "RUSTC_WORKSPACE_WRAPPER";
const ARGUMENTS: &str = "CLIPPY_ARGS";

/// Call this before the workspace is loaded.
pub fn use_clippy(gctx: &mut GlobalContext) -> CargoResult<()> {
    let Some(driver) = find(gctx)? else {
        return gctx
            .shell()
            .warn("clippy is not installed, so only the compiler's lints are run");
    };
    let own = [(WRAPPER, &*driver.to_string_lossy()), (ARGUMENTS, "")]
        .map(|(name, value)| (name.to_owned(), value.to_owned()));
    let inherited = gctx
        .env()
        .map(|(name, value)| (name.to_owned(), value.to_owned()));
    gctx.set_env(inherited.chain(own).collect());
    Ok(())
}

/// The variables that [`use_clippy`] set, which child processes do not inherit from `gctx`.
pub fn variables(gctx: &GlobalContext) -> Vec<(&'static str, OsString)> {
    let value = |name| Some((name, gctx.get_env_os(name)?.to_owned()));
    [WRAPPER, ARGUMENTS].into_iter().filter_map(value).collect()
}

/// Finds the driver at the path that `cargo clippy` uses, since artifact names hash that path.
fn find(gctx: &GlobalContext) -> CargoResult<Option<PathBuf>> {
    let name = Path::new("clippy-driver").with_extension(EXE_EXTENSION);
    let in_toolchain = |driver: PathBuf| {
        let driver = try_canonicalize(driver).ok()?;
        (driver.ends_with(&name) && driver.ancestors().nth(2)?.join("lib/rustlib").is_dir())
            .then_some(driver)
    };
    let beside_rustdoc = paths::resolve_executable(gctx.rustdoc()?).ok();
    // rustup has a proxy whether or not clippy is installed, so run the one in `PATH`.
    let in_path = || {
        let output = ProcessBuilder::new(&name)
            .args(&["--print", "sysroot"])
            .exec_with_output()
            .ok()?;
        let sysroot = PathBuf::from(String::from_utf8(output.stdout).ok()?.trim());
        in_toolchain(sysroot.join("bin").join(&name))
            .or_else(|| paths::resolve_executable(&name).ok())
    };
    Ok(beside_rustdoc
        .and_then(|rustdoc| in_toolchain(rustdoc.with_file_name(&name)))
        .or_else(in_path))
}
