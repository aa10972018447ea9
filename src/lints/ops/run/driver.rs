//! Makes builds in this process run clippy, as `cargo clippy` does, or the user's own driver.

use std::env::consts::EXE_EXTENSION;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cargo_lint_table::name::Tool;
use cargo_util::{ProcessBuilder, paths};

use crate::core::compiler::BuildContext;
use crate::lints::paths::canonical;
use crate::lints::tools::{CLIPPY_DRIVER, Role, Toolbox, clippy_driver};
use crate::util::context::ConfigRelativePath;
use crate::{CargoResult, GlobalContext};

const WRAPPER: &str = "RUSTC_WORKSPACE_WRAPPER";
const ARGUMENTS: &str = "CLIPPY_ARGS";

/// A workspace wrapper that has lints of its own stays. Call this before the workspace is loaded.
pub fn use_clippy(gctx: &mut GlobalContext) -> CargoResult<()> {
    let driver = match users_driver(gctx)? {
        Some(driver) => Some(driver),
        None => find_clippy(gctx)?,
    };
    let Some(driver) = driver else {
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

/// The name of the workspace wrapper, unless that is clippy.
pub fn other_driver(bcx: &BuildContext<'_, '_>) -> Option<String> {
    let name = bcx
        .rustc()
        .workspace_wrapper
        .as_ref()?
        .file_stem()?
        .to_string_lossy();
    (name != CLIPPY_DRIVER && !bcx.build_config.intent.is_doc()).then(|| name.into_owned())
}

/// The user's workspace wrapper, unless it is known to add no lint.
fn users_driver(gctx: &GlobalContext) -> CargoResult<Option<PathBuf>> {
    let configured = gctx.build_config()?.rustc_workspace_wrapper.as_ref();
    let Some(wrapper) = program(WRAPPER, configured, gctx) else {
        return Ok(None);
    };
    let rustc = gctx.load_global_rustc(None)?;
    let toolbox = Toolbox::new(gctx, &rustc, None);
    let (wrapped, plain) = (
        toolbox.linter(Role::MemberRustc, &[])?,
        toolbox.linter(Role::Rustc, &[])?,
    );
    toolbox.forget();
    let mut lints = wrapped.catalog.lints.keys();
    if wrapped.answered && lints.all(|lint| plain.catalog.lists(lint)) {
        if !wrapped.is_proven {
            gctx.shell().warn(format!(
                "`{}` lists no lints of its own, so clippy runs in its place",
                wrapper.display()
            ))?;
        }
        return Ok(None);
    }
    if !wrapped.answered || !wrapped.tools.contains(&Tool::Clippy) {
        gctx.shell().warn(format!(
            "`{}` runs in place of clippy\nhelp: for clippy's lints, run this again with `{WRAPPER}` set to nothing",
            wrapper.display()
        ))?;
    }
    Ok(Some(wrapper))
}

/// A program that a variable names, or else config. An empty name is none.
fn program(
    variable: &str,
    configured: Option<&ConfigRelativePath>,
    gctx: &GlobalContext,
) -> Option<PathBuf> {
    let program = match gctx.get_env_os(variable).map(PathBuf::from) {
        Some(path) if path.components().count() > 1 => gctx.cwd().join(path),
        Some(name) => name,
        None => configured?.resolve_program(gctx),
    };
    (!program.as_os_str().is_empty()).then_some(program)
}

/// Finds the driver at the path that `cargo clippy` uses, since artifact names hash that path.
///
/// Like every other command, it prefers the one beside the compiler.
fn find_clippy(gctx: &GlobalContext) -> CargoResult<Option<PathBuf>> {
    let name = Path::new(CLIPPY_DRIVER).with_extension(EXE_EXTENSION);
    let in_toolchain = |driver: PathBuf| {
        let driver = canonical(&driver).ok()?;
        (driver.ends_with(&name) && driver.ancestors().nth(2)?.join("lib/rustlib").is_dir())
            .then_some(driver)
    };
    let config = gctx.build_config()?;
    // Asking Cargo for the compiler would run it. Unless it is set, rustdoc is found in the same way.
    let compiler = match program("RUSTC", config.rustc.as_ref(), gctx) {
        Some(rustc) => rustc,
        None if program("RUSTDOC", config.rustdoc.as_ref(), gctx).is_some() => "rustc".into(),
        None => gctx.rustdoc()?.to_owned(),
    };
    let driver = clippy_driver(&compiler);
    // rustup has a proxy whether or not clippy is installed, so run it.
    let by_running = || {
        let mut command = ProcessBuilder::new(&driver);
        let output = command
            .args(&["--print", "sysroot"])
            .exec_with_output()
            .ok()?;
        let sysroot = PathBuf::from(String::from_utf8(output.stdout).ok()?.trim());
        in_toolchain(sysroot.join("bin").join(&name))
            .or_else(|| paths::resolve_executable(&driver).ok())
    };
    let in_place = driver.is_absolute().then(|| in_toolchain(driver.clone()));
    Ok(in_place.flatten().or_else(by_running))
}
