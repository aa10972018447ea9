//! Checks how a migration affects builds with stock Cargo.

use anyhow::bail;
use cargo_lint_source::slots::{are_equal, contents};
use cargo_lint_table::layer::Layer;
use cargo_lint_table::lower::{PLAIN_TOOLS, lower_for_every_compiler};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::plain::{Mismatch, Plain};
use cargo_lint_table::version::{Compiler, Version};
use itertools::Itertools as _;

use super::config::config_file;
use super::migration::Migration;
use crate::CargoResult;
use crate::lints::checks::abbreviated_list;
use crate::lints::edit::draft::{Draft, Tables};
use crate::lints::export::package::oldest_supported_compiler;
use crate::lints::paths::identity;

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

/// Whether stock Cargo reads each table of `after` that has changed, as it is written.
pub fn stays_plain(migration: &Migration<'_>, after: &Tables, members: &[usize]) -> bool {
    let packages = members
        .iter()
        .map(|member| migration.members[*member])
        .collect_vec();
    let Ok(before) = migration.state.draft.try_tables(&packages) else {
        return false;
    };
    let root_manifest = migration.state.draft.ws.root_manifest();
    let mismatch = |layer: &Layer, stack: &Stack| {
        let (plain, new_syntax) = Plain::read(layer);
        if new_syntax.is_some() || plain == Plain::Inherited {
            return new_syntax.map(Mismatch::NewSyntax);
        }
        let catalog = migration.resolver.catalog(members[0]);
        let lowered =
            lower_for_every_compiler(stack, Compiler::OLDEST, &PLAIN_TOOLS.into(), catalog);
        let is_in_root = layer.place.source.path() == Some(root_manifest);
        plain.mismatch(&Plain::Table(lowered), is_in_root, catalog)
    };
    let is_plain = |(old, new): (TableOf<'_>, TableOf<'_>)| {
        let inherits = |layer: Option<&Layer>| layer.is_some_and(|layer| layer.inherits.is_some());
        let is_unchanged =
            inherits(old.0) == inherits(new.0) && are_equal(&contents(old.0), &contents(new.0));
        let of = |(layer, stack): TableOf<'_>| mismatch(layer?, stack);
        is_unchanged
            || of(new)
                .is_none_or(|new| matches!((of(old), new), (Some(Mismatch::Tie), Mismatch::Tie)))
    };
    each_table(&before).zip(each_table(after)).all(is_plain)
}

/// A manifest's table, and the stack that it ends.
type TableOf<'t> = (Option<&'t Layer>, &'t Stack);

fn each_table(tables: &Tables) -> impl Iterator<Item = TableOf<'_>> {
    let own = tables
        .packages
        .iter()
        .map(|package| (package.own.as_deref(), &package.stack));
    own.chain([(tables.workspace.as_deref(), &tables.inherited)])
}

pub fn old_cargo_warning(migration: &Migration<'_>) -> Option<String> {
    let draft = &migration.state.draft;
    let config = identity(&config_file(draft.ws.root()));
    let has_moved_flags = draft
        .changed_since(&Draft::new(draft.ws))
        .contains(&*config);
    let removed = migration.state.removed.iter();
    let edited = removed
        .map(|mention| migration.roots.files[mention.file].member)
        .chain(
            migration
                .all_members()
                .into_iter()
                .filter(|_| has_moved_flags),
        )
        .unique();
    let old = edited
        .map(|member| migration.members[member])
        .filter(|package| {
            package.rust_version().is_some()
                && oldest_supported_compiler(package).version < FIRST_WITH_LINTS
        });
    let old = old
        .map(|package| format!("`{}`", package.name()))
        .collect_vec();
    (!old.is_empty()).then(|| {
        format!(
            "Cargo before 1.74 ignores `[lints]`, and the `rust-version` of {} is older",
            abbreviated_list(old)
        )
    })
}
