//! Checks how a migration affects builds with stock Cargo.

use anyhow::bail;
use cargo_lint_table::version::Version;
use itertools::Itertools as _;

use super::migration::Migration;
use crate::CargoResult;
use crate::lints::checks::abbreviated_list;
use crate::lints::export::package::oldest_supported_compiler;

/// The first Cargo that reads `[lints]`.
const FIRST_WITH_LINTS: Version = Version(1, 74, 0);

/// Steps are verified against the levels under `-Zlints`, so stock Cargo must agree at the start.
pub fn require_agreement(migration: &Migration<'_>) -> CargoResult<()> {
    for (member, package) in migration.members.iter().enumerate() {
        if let Some(lint) = migration.verifier.tied_lint(member) {
            bail!(
                "stock Cargo and `-Zlints` already give `{lint}` different levels in `{}`\n\
                 help: give the entries that tie a `priority`; `cargo lints check` shows them",
                package.name()
            );
        }
    }
    Ok(())
}

pub fn warnings(migration: &Migration<'_>) -> CargoResult<Vec<String>> {
    let mut warnings = Vec::new();
    if migration.is_portable {
        let edited = migration
            .state
            .removed
            .iter()
            .map(|mention| migration.roots.files[mention.file].member)
            .unique();
        let old = edited.map(|member| migration.members[member]);
        let old = old.filter(|package| {
            package.rust_version().is_some()
                && oldest_supported_compiler(package).version < FIRST_WITH_LINTS
        });
        let old = old
            .map(|package| format!("`{}`", package.name()))
            .collect_vec();
        if !old.is_empty() {
            warnings.push(format!(
                "Cargo before 1.74 ignores `[lints]`, and the `rust-version` of {} is older",
                abbreviated_list(old)
            ));
        }
    }
    Ok(warnings)
}
