//! `cargo lints set` and `cargo lints unset`.

use std::path::Path;

use anyhow::bail;
use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::edit::{Fields, comments_of};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::layer::{Address, Root};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::problem::closest;
use cargo_lint_table::scope::Kind;
use cargo_lint_table::version::Compiler;

use super::{check, full_catalog, name_in_catalog, stack_of, sync};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::checks;
use crate::lints::edit::draft::Draft;
use crate::lints::load::profile::{HOW_TO_INHERIT, defined};
use crate::lints::report;
use crate::lints::tools::{Toolbox, names_in};

/// Which table to edit.
pub struct Destination<'a> {
    /// `None` selects the workspace's table.
    pub package: Option<&'a Package>,
    pub scope: Option<Kind>,
    pub dry_run: bool,
}

pub struct SetOptions {
    pub lints: Vec<Flag>,
    pub priority: Option<i8>,
    pub reason: Option<String>,
}

pub fn set(
    ws: &Workspace<'_>,
    destination: &Destination<'_>,
    options: &SetOptions,
) -> CargoResult<()> {
    set_in_profile(ws, destination, None, options, Unknown::Refuse)
}

/// Like [`set`], but accepts lints that no installed tool knows.
pub fn force(
    ws: &Workspace<'_>,
    destination: &Destination<'_>,
    options: &SetOptions,
) -> CargoResult<()> {
    set_in_profile(ws, destination, None, options, Unknown::Accept)
}

/// What to do about a name that no tool knows.
#[derive(PartialEq)]
pub enum Unknown {
    Refuse,
    Accept,
}

/// Edits the base table if `profile` is `None`.
pub fn set_in_profile(
    ws: &Workspace<'_>,
    destination: &Destination<'_>,
    profile: Option<&str>,
    options: &SetOptions,
    unknown: Unknown,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let (manifest, stack) = destination.open(ws)?;
    let packages = destination
        .package
        .map_or_else(|| ws.members().collect(), |package| vec![package]);
    let Some(first) = packages.first() else {
        bail!("the workspace has no members, so there is nothing to check the names against");
    };
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
    let names: Vec<_> = options.lints.iter().map(|flag| &flag.id).collect();
    let catalog = full_catalog(&toolbox, first, &names, gctx)?;
    for id in names.iter().filter(|_| unknown == Unknown::Refuse) {
        if !verify_name(id, &stack, &catalog)? {
            gctx.shell().warn(format!(
                "no installed tool lists the lints of `{}`, so `{id}` was not verified",
                id.tool
            ))?;
        }
    }

    if let Some(name) =
        profile.filter(|name| !stack.profiles().contains(name) && !defined(ws).contains(name))
    {
        gctx.shell()
            .status("Adding", format!("the lint profile `{name}`"))?;
    }
    let mut draft = Draft::new(ws);
    for Flag { level, id } in &options.lints {
        let address = destination.address(&id.tool, profile, &mut draft, manifest)?;
        let fields = Fields {
            level: Some(*level),
            priority: options.priority,
            reason: options.reason.clone(),
        };
        draft.edit(manifest, |editor| editor.set(&address, &id.name, &fields))?;
        gctx.shell().status(
            "Setting",
            format!("`{id}` to `{level}` in `[{}]`", address.dotted()),
        )?;
    }

    // A new entry may be masked, or may mask another.
    let mut findings = check::find(&draft, &packages, &toolbox)?;
    findings.retain(|finding| {
        let places = finding
            .problem
            .related
            .iter()
            .map(|related| &related.place)
            .chain([&finding.problem.place]);
        let mut places = places.filter(|place| place.source.path() == Some(manifest));
        let is_new = |key: &str| names.iter().any(|id| id.name == key.replace('-', "_"));
        finding.level > Level::Allow
            && places.any(|place| is_new(&place.source.text[place.span.clone()]))
    });
    findings
        .iter_mut()
        .for_each(|finding| finding.level = Level::Warn);
    checks::print(&findings, gctx)?;
    if destination.package.is_none() {
        name_members_out_of_reach(&draft, &packages)?;
    }
    destination.commit(draft)
}

fn name_members_out_of_reach(draft: &Draft<'_>, members: &[&Package]) -> CargoResult<()> {
    let tables = draft.tables(members)?.packages;
    let others = members
        .iter()
        .zip(&tables)
        .filter(|(_, own)| !own.inherits());
    let names: Vec<_> = others
        .map(|(member, _)| format!("`{}`", member.name()))
        .collect();
    let mut shell = draft.ws.gctx().shell();
    if names.len() == members.len() {
        shell.warn(format!(
            "no member inherits the workspace's lints, so this has no effect\nhelp: {HOW_TO_INHERIT}"
        ))
    } else if names.is_empty() {
        Ok(())
    } else {
        shell.warn(format!(
            "the workspace's lints do not reach {}\nhelp: {HOW_TO_INHERIT}",
            checks::abbreviated_list(names)
        ))
    }
}

pub fn unset(
    ws: &Workspace<'_>,
    destination: &Destination<'_>,
    lints: &[LintId],
) -> CargoResult<()> {
    unset_in_profile(ws, destination, None, lints)
}

/// Edits the base table if `profile` is `None`.
pub fn unset_in_profile(
    ws: &Workspace<'_>,
    destination: &Destination<'_>,
    profile: Option<&str>,
    lints: &[LintId],
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let (manifest, stack) = destination.open(ws)?;
    let mut draft = Draft::new(ws);
    for id in lints {
        let address = destination.address(&id.tool, profile, &mut draft, manifest)?;
        let mut keeps_heading = false;
        let removed = draft.edit(manifest, |editor| {
            let spellings = editor.spellings(&address, &id.name);
            let take = |key: &String| {
                let table = editor.table(&address.keys())?;
                let written = comments_of(&(table.key(key)?.clone(), table.get(key)?.clone()));
                let heading = editor.comments(&address.keys(), key).heading;
                let taken = comments_of(&editor.take(&address.keys(), key)?);
                keeps_heading |= heading
                    .iter()
                    .any(|line| written.contains(line) && !taken.contains(line));
                Some(())
            };
            spellings.iter().filter_map(take).count()
        })?;
        if removed == 0 {
            bail!(
                "`{id}` is not set in `[{}]`{}",
                address.dotted(),
                help_for_missing_entry(id, &stack, gctx.cwd())
            );
        }
        gctx.shell()
            .status("Removing", format!("`{id}` from `[{}]`", address.dotted()))?;
        if keeps_heading {
            gctx.shell()
                .note("the comment above it stays, since it may cover the next entries too")?;
        }
    }
    draft.tables(destination.package.as_slice())?;
    destination.commit(draft)
}

impl<'a> Destination<'a> {
    fn commit(&self, mut draft: Draft<'_>) -> CargoResult<()> {
        sync::commit(&mut draft, self.dry_run, None)
    }

    /// The manifest to edit, and the stack that its table is part of.
    fn open(&self, ws: &'a Workspace<'_>) -> CargoResult<(&'a Path, Stack)> {
        if let Some(package) = self.package {
            return Ok((package.manifest_path(), stack_of(package).clone()));
        }
        if ws
            .root_maybe()
            .original_toml()
            .is_none_or(|toml| toml.workspace.is_none())
        {
            bail!(
                "`{}` has no `[workspace]`\nhelp: leave out `--workspace` to edit the package's table",
                report::file_name(ws.root_manifest(), ws)
            );
        }
        let table = ws.gctx().lints().workspace(ws.root());
        Ok((
            ws.root_manifest(),
            table
                .map(|table| table.inherited.stack.clone())
                .unwrap_or_default(),
        ))
    }

    fn address(
        &self,
        tool: &Tool,
        profile: Option<&str>,
        draft: &mut Draft<'_>,
        manifest: &Path,
    ) -> CargoResult<Address> {
        let root = if self.package.is_some() {
            Root::Lints
        } else {
            Root::WorkspaceLints
        };
        let root = draft.edit(manifest, |editor| editor.effective_root(root))?;
        Ok(Address {
            root: profile.map_or(root, |name| root.in_profile(name)),
            scope: self.scope,
            tool: tool.clone(),
        })
    }
}

/// Rejects a name that would have no effect. Returns `false` if no installed tool can verify it.
fn verify_name(id: &LintId, stack: &Stack, catalog: &Catalog) -> CargoResult<bool> {
    if id.tool.is_third_party() && !stack.tools().contains_key(&id.tool) {
        let help = match closest(
            id.tool.as_str(),
            Tool::BUILT_IN.map(|tool| (tool.to_string(), tool)),
        ) {
            Some(tool) => format!("did you mean `{}`?", LintId::new(tool, &id.name)),
            None => format!(
                "declare it first, with `tools = [\"{}\"]` in the table",
                id.tool
            ),
        };
        bail!("unknown lint tool `{}`\nhelp: {help}", id.tool);
    }
    if let Some(entry) = stack.unprefixed_entry(id) {
        bail!(
            "`{id}` is a lint of `{}`\nhelp: did you mean `{entry}`?",
            entry.tool
        );
    }
    match catalog.unlisted.get(id) {
        Some(Unlisted::Renamed(new)) => {
            bail!("lint `{id}` has been renamed\nhelp: did you mean `{new}`?")
        }
        Some(Unlisted::Removed(explanation)) => {
            bail!("lint `{id}` has been removed: {explanation}")
        }
        Some(Unlisted::Unknown | Unlisted::Unprefixed(_) | Unlisted::Opaque) => {
            match catalog.suggest(id) {
                Some(similar) => bail!("unknown lint `{id}`\nhelp: did you mean `{similar}`?"),
                None => bail!(
                    "unknown lint `{id}`\nhelp: `cargo lints show --all` lists every lint\n\
                 help: if it is the lint of a driver such as dylint, declare that with `prefix = false`, or pass `--force`"
                ),
            }
        }
        Some(Unlisted::Alias(_)) => Ok(true),
        None => Ok(catalog.lists(&name_in_catalog(id, stack))),
    }
}

fn help_for_missing_entry(id: &LintId, stack: &Stack, base: &Path) -> String {
    let stacks = stack.with_each_profile();
    let mut entries = stacks
        .iter()
        .flat_map(|stack| stack.layers.iter().rev())
        .flat_map(|layer| layer.entries());
    if let Some(entry) = entries.find(|entry| entry.id == *id) {
        let location = report::location(entry.place(), base);
        return format!(
            "\nhelp: it is set in `[{}]`, at {location}",
            entry.address.dotted()
        );
    }
    let written = names_in(stack, Compiler::ANY)
        .into_iter()
        .map(|name| (&name.name, name));
    closest(&id.name, written)
        .map(|similar| format!("\nhelp: did you mean `{similar}`?"))
        .unwrap_or_default()
}
