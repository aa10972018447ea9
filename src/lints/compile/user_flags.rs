//! The arguments that follow the table's on a unit's command line.

use cargo_lint_table::flags::{self, UserFlags};
use cargo_lint_table::name::Level;
use cargo_util::paths;

use crate::GlobalContext;
use crate::core::compiler::{BuildContext, Unit};
use crate::lints::tools::{Role, tool_variable};
use crate::util::path_args;

/// The user's own arguments for a unit, in the order of the command line.
pub fn user_arguments<'a>(
    unit: &'a Unit,
    role: Role,
    bcx: &'a BuildContext<'_, '_>,
) -> Vec<&'a str> {
    let (profile, flags) = match role {
        Role::Rustdoc => (&[][..], &unit.rustdocflags),
        _ => (&unit.profile.rustflags[..], &unit.rustflags),
    };
    let trailing = bcx.extra_args_for(unit).into_iter().flatten();
    let profile = profile.iter().map(|argument| argument.as_str());
    profile
        .chain(trailing.chain(flags.iter()).map(String::as_str))
        .collect()
}

/// The lint flags from the user and from Cargo itself, which follow the table's.
pub fn of(unit: &Unit, role: Role, bcx: &BuildContext<'_, '_>) -> UserFlags {
    if !unit.is_local() {
        // A dependency's lints are capped, so none of them can fail the build.
        return UserFlags {
            demands: Vec::new(),
            cap: Some(Level::Allow),
        };
    }
    UserFlags::parse(&all_arguments(unit, role, bcx))
}

/// Whether the arguments hide flags from us, or have the tool do something else than compile.
pub fn are_opaque(unit: &Unit, role: Role, bcx: &BuildContext<'_, '_>) -> bool {
    all_arguments(unit, role, bcx).iter().any(|argument| {
        let option = argument.split('=').next().unwrap_or_default();
        let queries = [
            "--print",
            "--explain",
            "--help",
            "-h",
            "--version",
            "-V",
            "-vV",
            "-Wall",
            "all",
        ];
        argument.starts_with('@') || argument.ends_with("help") || queries.contains(&option)
    })
}

/// The user's arguments and Cargo's own, as the tool will read them.
pub fn all_arguments(unit: &Unit, role: Role, bcx: &BuildContext<'_, '_>) -> Vec<String> {
    let mut given = user_arguments(unit, role, bcx);
    if let (Role::Fix, Some(fixer)) = (role, &bcx.build_config.primary_unit_rustc) {
        given.push(match fixer.get_env("__CARGO_FIX_EDITION") {
            Some(_) => "--cap-lints=allow",
            None => "--cap-lints=warn",
        });
    }
    if heeds_clippy_arguments(role, bcx) {
        given.extend(clippy_arguments(bcx.gctx));
    }
    let mut arguments = Vec::new();
    for argument in given {
        let file = argument.strip_prefix('@');
        match file.and_then(|file| paths::read(&path_args(bcx.ws, unit).1.join(file)).ok()) {
            Some(text) => arguments.extend(text.lines().map(str::to_owned)),
            None => arguments.push(argument.to_owned()),
        }
    }
    arguments
}

/// Whether the command has the driver that `cargo clippy` would put in it.
pub fn heeds_clippy_arguments(role: Role, bcx: &BuildContext<'_, '_>) -> bool {
    matches!(role, Role::MemberRustc | Role::Fix) && bcx.rustc().workspace_wrapper.is_some()
}

/// Whether `cargo clippy --no-deps` has its driver act as plain rustc for `unit`.
pub fn is_skipped_by_clippy(unit: &Unit, bcx: &BuildContext<'_, '_>) -> bool {
    clippy_arguments(bcx.gctx).any(|argument| argument == "--no-deps") && !is_primary(unit, bcx)
}

pub fn is_primary(unit: &Unit, bcx: &BuildContext<'_, '_>) -> bool {
    bcx.roots.iter().any(|root| root.pkg == unit.pkg)
}

/// Those of clippy's arguments that set no level, such as `--cfg`.
pub fn other_clippy_arguments(role: Role, bcx: &BuildContext<'_, '_>) -> Vec<String> {
    let given = clippy_arguments(bcx.gctx)
        .filter(|arg| !arg.is_empty() && heeds_clippy_arguments(role, bcx));
    let given: Vec<_> = given.collect();
    flags::without_levels(&given)
        .into_iter()
        .map(str::to_owned)
        .collect()
}

/// What `cargo clippy` passes to its driver: `--no-deps`, and the arguments after `--`.
pub fn clippy_arguments(gctx: &GlobalContext) -> impl Iterator<Item = &str> {
    let arguments = tool_variable("CLIPPY_ARGS", gctx).and_then(|value| value.to_str());
    arguments.unwrap_or_default().split("__CLIPPY_HACKERY__")
}
