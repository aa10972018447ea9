//! `cargo lints migrate`: moves lint settings from elsewhere into the table.
//!
//! Each step is tried on a copy of the draft, and kept only if every target of the packages that
//! it touches is [observed](observation) to have the levels that it had at the start.

mod adopt;
mod attributes;
mod clippy_toml;
mod cranky;
mod crate_root;
mod hoist;
mod list;
mod observation;
mod rustflags;
mod slots;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use cargo_lint_table::edit::Fields;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::layer::{Address, Root};
use cargo_lint_table::migrate::entries_after;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::{Kind, Shape};
use cargo_lint_table::version::Compiler;

use self::observation::Observation;
use super::draft::Draft;
use super::{VcsGuard, full_catalog, sync, tools_in};
use crate::CargoResult;
use crate::core::{Package, PackageId, Workspace};
use crate::lints::report;
use crate::lints::tools::{Toolbox, names_in};

pub struct MigrateOptions {
    pub dry_run: bool,
    pub guard: VcsGuard,
}

pub fn migrate(ws: &Workspace<'_>, options: &MigrateOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
    let members: Vec<_> = ws.members().collect();
    let draft = Draft::new(ws);
    let observations = observation::observe(&draft, &members, &toolbox)?;
    let at_start = members
        .iter()
        .map(|member| member.package_id())
        .zip(observations)
        .collect();
    let mut migration = Migration {
        draft,
        members,
        toolbox: &toolbox,
        at_start,
        moved: Vec::new(),
        left: BTreeSet::new(),
    };

    // In the order that the sources act, since each one's entries follow those before.
    rustflags::migrate(&mut migration)?;
    cranky::migrate(&mut migration)?;
    attributes::migrate(&mut migration)?;
    clippy_toml::migrate(&mut migration)?;
    hoist::migrate(&mut migration)?;

    let Migration {
        mut draft,
        moved,
        left,
        ..
    } = migration;
    moved
        .iter()
        .try_for_each(|what| gctx.shell().status("Moving", what))?;
    left.iter()
        .try_for_each(|what| gctx.shell().warn(format!("leaving {what}")))?;
    if draft.is_empty() {
        return gctx.shell().status("Finished", "nothing to migrate");
    }
    sync::commit(&mut draft, options.dry_run, Some(options.guard))
}

struct Migration<'a> {
    draft: Draft<'a>,
    members: Vec<&'a Package>,
    toolbox: &'a Toolbox<'a>,
    at_start: HashMap<PackageId, Observation>,
    moved: Vec<String>,
    /// What stays where it is, and why.
    left: BTreeSet<String>,
}

/// A setting on its way into the table.
#[derive(Clone)]
struct Moved {
    flag: Flag,
    reason: Option<String>,
    /// Each without its `#` or `//`.
    comments: Vec<String>,
}

impl<'a> Migration<'a> {
    /// Keeps `trial` if it changes no level of `packages`. Otherwise returns what it would change.
    fn attempt(
        &mut self,
        trial: Draft<'a>,
        packages: &[&Package],
    ) -> CargoResult<Result<(), String>> {
        if let Err(problems) = trial.try_tables(packages) {
            return Ok(Err(format!(
                "the table would be invalid: {}",
                problems[0].title
            )));
        }
        for (package, now) in
            packages
                .iter()
                .zip(observation::observe(&trial, packages, self.toolbox)?)
        {
            if let Some(change) = self.at_start[&package.package_id()].difference(&now) {
                return Ok(Err(format!(
                    "{change} would change in `{}`",
                    package.name()
                )));
            }
        }
        self.draft = trial;
        Ok(Ok(()))
    }

    /// Like [`Self::attempt`] for the whole workspace, and notes the outcome for the user.
    fn attempt_everywhere(&mut self, trial: Draft<'a>, what: String) -> CargoResult<bool> {
        let outcome = self.attempt(trial, &self.members.clone())?;
        match &outcome {
            Ok(()) => self.moved.push(what),
            Err(why) => self.leave(what, why),
        }
        Ok(outcome.is_ok())
    }

    fn leave(&mut self, what: String, why: &str) {
        self.left.insert(format!("{what}: {why}"));
    }

    /// Writes `moved` into the package's table, so that it acts after all that is there.
    fn append(
        &self,
        trial: &mut Draft<'_>,
        package: &Package,
        scope: Option<Kind>,
        moved: &[Moved],
    ) -> CargoResult<()> {
        if moved.is_empty() {
            return Ok(());
        }
        let stack = trial.tables(&[package])?.packages.remove(0).stack;
        let flags: Vec<_> = moved.iter().map(|moved| moved.flag.clone()).collect();
        let names = [
            names_in(&stack, Compiler::ANY),
            flags.iter().map(|flag| &flag.id).collect(),
        ]
        .concat();
        let catalog = full_catalog(self.toolbox, package, &names, trial.ws.gctx())?;

        let shapes = match scope {
            Some(_) => Shape::all().filter(|shape| shape.takes(scope)).collect(),
            None => vec![Shape::default()],
        };
        let tables: Vec<_> = shapes
            .into_iter()
            .map(|shape| stack.resolve(shape, self.toolbox.compiler(package)))
            .collect();
        let plans: Vec<_> = tables
            .iter()
            .map(|table| Plan::new(table, &tools_in(&stack), &catalog))
            .collect();
        let existing: Vec<_> = plans.iter().flat_map(|plan| &plan.steps).collect();

        let entries = entries_after(&existing, &flags, &catalog);
        let is_dropped = |moved: &&Moved| entries.iter().all(|(flag, _)| *flag != moved.flag);
        let dropped: Vec<_> = moved.iter().filter(is_dropped).collect();

        trial.edit(package.manifest_path(), |editor| {
            for (flag, priority) in entries.iter().cloned() {
                let mut old = tables
                    .iter()
                    .filter_map(|table| table.settings.get(&flag.id));
                let is_implied = old.clone().all(|setting| setting.priority() == priority)
                    && (priority == 0 || old.next().is_some());
                let sources = moved.iter().filter(|moved| moved.flag == flag);
                let fields = Fields {
                    level: Some(flag.level),
                    priority: (!is_implied).then_some(priority),
                    reason: sources.clone().find_map(|moved| moved.reason.clone()),
                };
                let address = Address {
                    root: Root::Lints,
                    scope,
                    tool: flag.id.tool.clone(),
                };
                editor.set(&address, &flag.id.name, &fields);
                for source in sources {
                    editor.comment(&address.keys(), &flag.id.name, &source.comments);
                }
                // What had no effect gets no entry, but its author should hear of it.
                for lost in dropped.iter().filter(|lost| lost.flag.level != flag.level) {
                    if catalog.shared(&lost.flag.id, &flag.id).next().is_some() {
                        let comment =
                            format!(" This overrode `{}`, which had no effect.", lost.flag);
                        editor.comment(
                            &address.keys(),
                            &flag.id.name,
                            &[vec![comment], lost.comments.clone()].concat(),
                        );
                    }
                }
            }
        })
    }

    fn name_of(&self, file: &Path) -> String {
        format!("`{}`", report::relative(file, self.draft.ws.gctx().cwd()))
    }
}

/// Whether a flag from elsewhere does in the table what it did there.
fn is_movable(flag: &Flag) -> bool {
    crate::lints::package::PLAIN_TOOLS.contains(&flag.id.tool)
}

/// Stores what remains of a settings file, or deletes the file if that is nothing.
fn write_remainder(draft: &mut Draft<'_>, file: &Path) -> CargoResult<()> {
    let is_blank = draft
        .text(file)?
        .is_some_and(|text| text.trim_start_matches('\u{feff}').trim().is_empty());
    // To delete what a link points to would take it from the link's other users.
    if is_blank && !file.is_symlink() {
        draft.write(file, None)
    } else {
        Ok(())
    }
}
