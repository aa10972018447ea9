//! `cargo lints migrate`: moves lint settings from elsewhere into the table.
//!
//! Each step is tried on a copy of the draft, and kept only if every target of the packages that
//! it touches is [verified](verifier) to have the levels that it had at the start.

mod adopt;
mod attributes;
mod cause;
mod clippy_toml;
mod cranky;
mod destination;
mod hoist;
mod modules;
mod overrides;
mod reformat;
mod resolver;
mod roots;
mod rustflags;
mod state;
mod stock;
mod summary;
mod verifier;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools as _;

use self::resolver::Resolver;
use self::roots::Roots;
use self::state::{Elsewhere, State};
use self::summary::Summary;
use self::verifier::{Obstacle, Verifier};
use super::{VcsGuard, sync};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::edit::draft::{Draft, PackageTables, Tables};
use crate::lints::edit::tree::Tree;
use crate::lints::report;
use crate::lints::tools::Toolbox;

pub struct MigrateOptions {
    pub dry_run: bool,
    pub guard: VcsGuard,
}

/// Which settings may move.
pub struct Selection {
    pub sources: Vec<Source>,
    /// Whether stock Cargo must go on enforcing all that it does.
    pub is_portable: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Rustflags,
    Cranky,
    ClippyToml,
    Attributes,
    /// What members' tables share.
    Tables,
}

impl Source {
    /// Flags come before attributes, since each source's entries follow those before.
    pub const ALL: [Source; 5] = [
        Source::Rustflags,
        Source::Cranky,
        Source::ClippyToml,
        Source::Attributes,
        Source::Tables,
    ];

    pub fn as_str(self) -> &'static str {
        match self {
            Source::Rustflags => "rustflags",
            Source::Cranky => "cranky",
            Source::ClippyToml => "clippy-toml",
            Source::Attributes => "attributes",
            Source::Tables => "tables",
        }
    }
}

pub fn migrate(ws: &Workspace<'_>, options: &MigrateOptions) -> CargoResult<()> {
    migrate_selected(
        ws,
        options,
        &Selection {
            sources: Source::ALL.to_vec(),
            is_portable: false,
        },
    )
}

pub fn migrate_selected(
    ws: &Workspace<'_>,
    options: &MigrateOptions,
    selection: &Selection,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
    let members: Vec<_> = ws.members().collect();
    let tree = &Tree::of(ws);
    let roots = &Roots::read(&members, tree);
    let draft = Draft::new(ws);
    let state = State {
        elsewhere: Elsewhere::read(&draft, &members, None)?,
        draft,
        removed: BTreeSet::new(),
    };
    let tables = state.draft.tables(&members)?;
    let overrides = overrides::read(&state.draft)?;
    let resolver = &Resolver::new(&state, &members, roots, &tables, &overrides, &toolbox)?;
    let verifier = &Verifier::new(&state, &members, roots, tables, overrides, resolver);
    let is_portable = selection.is_portable;
    let mut migration = Migration {
        state,
        members,
        tree,
        roots,
        resolver,
        verifier,
        is_portable,
        summary: Summary::default(),
        steps: 0,
    };
    if is_portable {
        stock::require_agreement(&migration)?;
    }
    // One step can make another possible. Each leaves fewer settings outside the workspace's table.
    loop {
        let steps = migration.steps;
        migration.round(&selection.sources)?;
        if migration.steps == steps {
            break;
        }
    }

    let warnings = stock::warnings(&migration)?;
    roots.write(&migration.state.removed, &mut migration.state.draft)?;
    migration.print_summary(options.dry_run)?;
    let mut draft = migration.state.draft;
    if draft.is_empty() {
        return gctx.shell().status("Finished", "nothing to migrate");
    }
    warnings
        .iter()
        .try_for_each(|warning| gctx.shell().warn(warning))?;
    if is_portable && !draft.tables(&migration.members)?.has_source_table() {
        sync::bring_up_to_date(&mut draft, &toolbox)?;
    }
    sync::commit(&mut draft, options.dry_run, Some(options.guard))
}

struct Migration<'a> {
    state: State<'a>,
    /// Other lists name a member by its position here.
    members: Vec<&'a Package>,
    tree: &'a Tree,
    roots: &'a Roots,
    resolver: &'a Resolver<'a>,
    verifier: &'a Verifier<'a>,
    is_portable: bool,
    summary: Summary,
    /// How many trials have been kept.
    steps: usize,
}

impl<'a> Migration<'a> {
    fn round(&mut self, sources: &[Source]) -> CargoResult<()> {
        self.summary.left.clear();
        self.summary.attributes.clear();
        // The more members inherit, the more can go into one table.
        if sources.contains(&Source::Tables) {
            adopt::migrate(self)?;
        }
        for source in Source::ALL
            .into_iter()
            .filter(|source| sources.contains(source))
        {
            match source {
                Source::Rustflags => rustflags::migrate(self)?,
                Source::Cranky => cranky::migrate(self)?,
                Source::ClippyToml => clippy_toml::migrate(self)?,
                Source::Attributes => attributes::migrate(self)?,
                Source::Tables => hoist::migrate(self)?,
            }
        }
        Ok(())
    }

    fn tables(&self) -> CargoResult<Tables> {
        self.state.draft.tables(&self.members)
    }

    fn everyone(&self) -> Vec<usize> {
        (0..self.members.len()).collect()
    }

    /// Keeps `trial` if it changes nothing for `members`.
    fn attempt(&mut self, trial: State<'a>, members: &[usize]) -> Result<(), Obstacle> {
        let packages = members
            .iter()
            .map(|member| self.members[*member])
            .collect_vec();
        let tables = trial
            .draft
            .try_tables(&packages)
            .map_err(|problems| Obstacle::Invalid(problems[0].title.clone()))?;
        if tables.workspace.is_none() && tables.packages.iter().any(PackageTables::inherits) {
            return Err(Obstacle::Invalid(
                "there would be nothing to inherit".to_owned(),
            ));
        }
        for (member, own) in members.iter().zip(&tables.packages) {
            self.verifier
                .verify(*member, &trial, &own.stack, self.is_portable)?;
        }
        self.state = trial;
        self.steps += 1;
        Ok(())
    }

    /// Like [`Self::attempt`] for the whole workspace, where files other than manifests may have changed.
    fn attempt_everywhere(&mut self, draft: Draft<'a>) -> CargoResult<Result<(), String>> {
        let elsewhere = Elsewhere::read(&draft, &self.members, Some(&self.state.elsewhere))?;
        let trial = State {
            draft,
            elsewhere,
            removed: self.state.removed.clone(),
        };
        Ok(self
            .attempt(trial, &self.everyone())
            .map_err(|obstacle| obstacle.to_string()))
    }

    /// Moves the settings of `files` together, since removing one uncovers the next one up, or
    /// else each alone.
    fn move_files(
        &mut self,
        noun: &str,
        files: &[SettingsFile],
        edit: impl Fn(&Self, &mut Draft<'a>, &SettingsFile) -> CargoResult<Result<(), String>>,
    ) -> CargoResult<()> {
        let batches = [files]
            .into_iter()
            .filter(|files| files.len() > 1)
            .chain(files.chunks(1));
        for batch in batches {
            let mut trial = self.state.draft.clone();
            let edits: Vec<_> = batch
                .iter()
                .map(|file| edit(self, &mut trial, file))
                .try_collect()?;
            let outcome = match edits.into_iter().collect() {
                Ok(()) => self.attempt_everywhere(trial)?,
                Err(why) => Err(why),
            };
            let names = batch.iter().map(|file| self.name_of(&file.path)).join(", ");
            match outcome {
                Ok(()) => self.summary.moved.push(format!("the {noun} of {names}")),
                Err(why) if batch.len() == 1 => self.leave(names, &why),
                Err(_) => continue,
            }
            if batch.len() == files.len() {
                break;
            }
        }
        Ok(())
    }

    fn leave(&mut self, what: String, why: &str) {
        self.summary
            .left
            .entry(why.to_owned())
            .or_default()
            .insert(what);
    }

    fn name_of(&self, file: &Path) -> String {
        format!(
            "`{}`",
            report::relative(file, self.state.draft.ws.gctx().cwd())
        )
    }
}

/// A file that a tool finds by looking upwards from a package.
struct SettingsFile {
    path: PathBuf,
    users: Vec<usize>,
}

impl SettingsFile {
    /// `nearest` has the file of each member.
    fn group(nearest: Vec<Option<PathBuf>>) -> Vec<SettingsFile> {
        let found = nearest
            .into_iter()
            .enumerate()
            .filter_map(|(member, file)| Some((file?, member)));
        found
            .into_group_map()
            .into_iter()
            .sorted()
            .map(|(path, users)| SettingsFile { path, users })
            .collect()
    }
}

/// Deletes a settings file that has nothing but comments left, and returns those.
fn delete_if_spent(draft: &mut Draft<'_>, file: &Path) -> CargoResult<Vec<String>> {
    let text = draft.text(file)?.unwrap_or_default();
    let text = text.trim_start_matches('\u{feff}');
    // To delete what a link points to would take it from the link's other users.
    if file.is_symlink()
        || !text
            .parse::<toml::Table>()
            .is_ok_and(|rest| rest.is_empty())
    {
        return Ok(Vec::new());
    }
    draft.write(file, None)?;
    Ok(cargo_lint_table::comments::lines_in(text))
}
