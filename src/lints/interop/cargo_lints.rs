//! Gives the lints of `-Zcargo-lints` their levels from the merged table.

use std::collections::BTreeSet;

use cargo_lint_table::catalog::{Catalog, Lint};
use cargo_lint_table::lower::lower;
use cargo_lint_table::merge::MergedTable;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_util_schemas::manifest::TomlLints;

use super::plain;
use crate::diagnostics::{LINT_GROUPS, LINTS, LintLevel};

pub fn catalog() -> Catalog {
    let id = |name| LintId::new(Tool::Cargo, name);
    let mut catalog = Catalog::default();
    catalog
        .groups
        .extend(LINT_GROUPS.iter().map(|group| (id(group.name), Vec::new())));
    for lint in LINTS {
        let default = match lint.primary_group.default_level {
            LintLevel::Allow => Level::Allow,
            LintLevel::Warn => Level::Warn,
            LintLevel::Deny => Level::Deny,
            LintLevel::Forbid => Level::Forbid,
        };
        add(
            &mut catalog,
            lint.name,
            lint.primary_group.name,
            Lint {
                default,
                description: lint.desc.to_owned(),
            },
        );
    }
    catalog
}

/// Adds one of Cargo's lints to `catalog`, and to its group there.
pub fn add(catalog: &mut Catalog, name: &str, group: &str, lint: Lint) {
    let id = LintId::new(Tool::Cargo, name);
    let members = catalog
        .groups
        .entry(LintId::new(Tool::Cargo, group))
        .or_default();
    if let Err(position) = members.binary_search(&id) {
        members.insert(position, id.clone());
    }
    catalog.lints.insert(id, lint);
}

/// Cargo's lints read the `cargo` table themselves, so it gets the priorities of our order.
pub(super) fn lower_cargo_table(lints: &mut TomlLints, mut table: MergedTable) {
    if lints.remove(Tool::Cargo.as_str()).is_none() {
        return;
    }
    let catalog = catalog();
    table.settings.retain(|id, _| catalog.lists(id));
    lints.extend(plain::to_toml(lower(
        &[table],
        &BTreeSet::from([Tool::Cargo]),
        &catalog,
    )));
}
