//! `cargo lints migrate`: moves lint settings from elsewhere into the table.
//!
//! Each step is tried on a copy of the draft, and kept only if every target of the packages that
//! it touches is [verified](verifier) to have the levels that it had at the start, and if the
//! step is [worth] making.

mod adopt;
mod attributes;
mod cause;
mod clippy_toml;
mod config;
mod cranky;
mod destination;
mod hoist;
mod migration;
mod modules;
mod obstacle;
mod overrides;
mod reformat;
mod resolver;
mod roots;
mod rustflags;
mod state;
mod stock;
mod summary;
mod tool_files;
mod verifier;
mod worth;

use std::collections::BTreeSet;

use self::migration::{Migration, Summary};
use self::resolver::Resolver;
use self::roots::Roots;
use self::state::{ExternalSettings, State};
use self::verifier::{Keep, Verifier};
use super::{VcsGuard, sync};
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::edit::draft::Draft;
use crate::lints::edit::tree::Tree;
use crate::lints::tools::Toolbox;

pub struct MigrateOptions {
    pub dry_run: bool,
    pub guard: VcsGuard,
}

/// Which settings may move.
pub struct Selection {
    pub sources: Vec<SettingSource>,
    /// Whether stock Cargo must keep enforcing the same levels.
    pub is_portable: bool,
}

/// What may move although it would otherwise stay.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Leniency {
    /// Even a denial that stock Cargo would lose, an exception, or what a script's flags would override.
    pub moves_all: bool,
    /// Even settings that a package outside the workspace would lose.
    pub ignores_non_members: bool,
}

pub use crate::lints::deprecated::migrate::*;

/// Where settings are moved from.
#[derive(Clone, Copy, PartialEq)]
pub enum SettingSource {
    Rustflags,
    Cranky,
    ClippyToml,
    Attributes,
    /// What members' tables share.
    Tables,
}

impl SettingSource {
    /// Flags come before attributes, since each source's entries follow those before.
    pub const ALL: [SettingSource; 5] = [
        SettingSource::Rustflags,
        SettingSource::Cranky,
        SettingSource::ClippyToml,
        SettingSource::Attributes,
        SettingSource::Tables,
    ];

    pub fn as_str(self) -> &'static str {
        match self {
            SettingSource::Rustflags => "rustflags",
            SettingSource::Cranky => "cranky",
            SettingSource::ClippyToml => "clippy-toml",
            SettingSource::Attributes => "attributes",
            SettingSource::Tables => "tables",
        }
    }
}

pub fn migrate(ws: &Workspace<'_>, options: &MigrateOptions) -> CargoResult<()> {
    migrate_selected(
        ws,
        options,
        &Selection {
            sources: SettingSource::ALL.to_vec(),
            is_portable: false,
        },
    )
}

pub fn migrate_selected(
    ws: &Workspace<'_>,
    options: &MigrateOptions,
    selection: &Selection,
) -> CargoResult<()> {
    migrate_with(ws, options, selection, Leniency::default())
}

pub fn migrate_with(
    ws: &Workspace<'_>,
    options: &MigrateOptions,
    selection: &Selection,
    leniency: Leniency,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
    let members: Vec<_> = ws.members().collect();
    let tree = &Tree::of(ws);
    let roots = &Roots::read(&members, tree);
    let draft = Draft::new(ws);
    let state = State {
        external: ExternalSettings::read(&draft, &members, None)?,
        draft,
        removed: BTreeSet::new(),
        ineffective: BTreeSet::new(),
    };
    let tables = state.draft.tables(&members)?;
    let mut overrides = overrides::read(&state.draft)?;
    if !leniency.moves_all {
        overrides.extend(overrides::in_scripts(tree, &*toolbox.all_tools(&[])?, ws));
    }
    let resolver = &Resolver::new(&state, &members, roots, &tables, &overrides, &toolbox)?;
    let (is_portable, policy) = (selection.is_portable, tables.inherited.clone());
    let stock = match (is_portable, leniency.moves_all) {
        (true, _) => Some(Keep::Levels),
        (false, false) => Some(Keep::Denials),
        (false, true) => None,
    };
    let verifier = &Verifier::new(&state, &members, roots, tables, overrides, resolver, stock);
    let mut migration = Migration {
        state,
        members,
        tree,
        roots,
        resolver,
        verifier,
        is_portable,
        leniency,
        policy,
        summary: Summary::default(),
        steps: 0,
    };
    if is_portable {
        stock::require_agreement(&migration)?;
    }
    // One step can make another possible. Each leaves fewer settings outside the workspace's table.
    loop {
        let steps = migration.steps;
        round(&mut migration, &selection.sources)?;
        if migration.steps == steps {
            break;
        }
    }

    let warning = stock::old_cargo_warning(&migration);
    roots.write(&migration.state.removed, &mut migration.state.draft)?;
    migration.print_summary(options.dry_run)?;
    let mut draft = migration.state.draft;
    if draft.is_empty() {
        return gctx.shell().status("Finished", "nothing to migrate");
    }
    warning.map_or(Ok(()), |warning| gctx.shell().warn(warning))?;
    sync::commit(&mut draft, options.dry_run, Some(options.guard))
}

fn round(migration: &mut Migration<'_>, sources: &[SettingSource]) -> CargoResult<()> {
    migration.summary.left.clear();
    migration.summary.attributes.clear();
    // The more members inherit, the more can go into one table.
    if sources.contains(&SettingSource::Tables) {
        adopt::migrate(migration)?;
    }
    for source in SettingSource::ALL
        .into_iter()
        .filter(|source| sources.contains(source))
    {
        match source {
            SettingSource::Rustflags => rustflags::migrate(migration)?,
            SettingSource::Cranky => cranky::migrate(migration)?,
            SettingSource::ClippyToml => clippy_toml::migrate(migration)?,
            SettingSource::Attributes => attributes::migrate(migration)?,
            SettingSource::Tables => hoist::migrate(migration)?,
        }
    }
    Ok(())
}
