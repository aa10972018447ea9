//! `cargo lints explain`: why a lint has the level that it has.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::bail;
use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::flags::{self, Flag, Levels};
use cargo_lint_table::layer::Entry;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::{Kind, Shape};
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::columns::{self, Row};
use super::{full_catalog, shape_for, stack_of, tools_in};
use crate::core::compiler::{CompileKind, RustcTargetData};
use crate::core::{Package, Workspace};
use crate::lints::checks::counted;
use crate::lints::report;
use crate::lints::tools::{Toolbox, names_in};
use crate::util::context::StringList;
use crate::util::style;
use crate::{CargoResult, GlobalContext};

pub struct ExplainOptions {
    pub lint: LintId,
    pub scope: Option<Kind>,
}

/// The lint flags of `RUSTFLAGS`, or of the setting that stands in for it.
struct UserFlags {
    flags: Vec<Flag>,
    source: String,
}

/// How one package comes by its level.
#[derive(PartialEq)]
struct Account {
    level: Option<Level>,
    rows: Vec<Row>,
    notes: Vec<String>,
}

pub fn explain(
    ws: &Workspace<'_>,
    packages: &[&Package],
    options: &ExplainOptions,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let target_data = RustcTargetData::new(ws, &[CompileKind::Host])?;
    let toolbox = Toolbox::new(gctx, &target_data.rustc, Some(ws));

    let mut description = None;
    let mut accounts: Vec<(Account, Vec<&Package>)> = Vec::new();
    for package in packages {
        let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
        let names = [names_in(stack, Compiler::ANY), vec![&options.lint]].concat();
        let mut catalog = full_catalog(&toolbox, package, &names, gctx)?;
        let is_written = packages
            .iter()
            .any(|package| names_in(stack_of(package), Compiler::ANY).contains(&&options.lint));
        let lint = identify(&options.lint, is_written, &catalog)?;
        let user = user_flags(&lint.tool, &target_data, gctx)?;
        let flagged = user.flags.iter().map(|flag| &flag.id).collect_vec();
        catalog.absorb(&full_catalog(&toolbox, package, &flagged, gctx)?);
        description.get_or_insert_with(|| (lint.clone(), describe(&lint, &options.lint, &catalog)));

        let inquiry = Inquiry {
            lint: &lint,
            stack,
            shape: shape_for(options.scope),
            compiler,
            catalog: &catalog,
            base: gctx.cwd(),
        };
        let account = inquiry.account(&user);
        match accounts.iter_mut().find(|(known, _)| *known == account) {
            Some((_, same)) => same.push(package),
            None => accounts.push((account, vec![package])),
        }
    }

    let mut shell = gctx.shell();
    let out = shell.out();
    if let Some((lint, lines)) = description {
        columns::write_title(out, &lint.to_string())?;
        lines
            .iter()
            .try_for_each(|line| columns::write_wrapped(out, "  ", line))?;
    }
    for (account, packages) in accounts {
        let names = packages.iter().map(|package| package.name()).join(", ");
        let scope = options
            .scope
            .map(|kind| format!(" (for {kind})"))
            .unwrap_or_default();
        let level = account.level.map_or("not set", Level::as_str);
        writeln!(out)?;
        columns::write_title(out, &format!("{names}{scope}: {level}"))?;
        columns::write_rows(out, &account.rows)?;
        account
            .notes
            .iter()
            .try_for_each(|note| columns::write_wrapped(out, "  ", note))?;
    }
    Ok(())
}

/// The lint that the user asks about. The tool may be left out where only one has the name.
fn identify(asked: &LintId, is_written: bool, catalog: &Catalog) -> CargoResult<LintId> {
    let suggestion = || catalog.suggest(asked);
    match catalog.unlisted.get(asked) {
        Some(Unlisted::Renamed(new)) => Ok(new.clone()),
        Some(Unlisted::Alias(_)) => Ok(asked.clone()),
        _ if catalog.lists(asked) || is_written => Ok(asked.clone()),
        Some(Unlisted::Removed(explanation)) => {
            bail!("lint `{asked}` has been removed: {explanation}")
        }
        _ => match suggestion() {
            Some(meant) if asked.tool == Tool::Rust && meant.name == asked.name => {
                Ok(meant.clone())
            }
            Some(meant) => bail!("unknown lint `{asked}`\nhelp: did you mean `{meant}`?"),
            None => {
                bail!("unknown lint `{asked}`\nhelp: `cargo lints show --all` lists every lint")
            }
        },
    }
}

fn describe(lint: &LintId, asked: &LintId, catalog: &Catalog) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(info) = catalog.lints.get(lint) {
        let groups = catalog.groups_of(lint).join(", ");
        lines.push(info.description.clone());
        lines.push(format!("default: {}", info.default));
        lines.push(format!(
            "groups: {}",
            if groups.is_empty() { "none" } else { &groups }
        ));
    } else if catalog.is_group(lint) {
        lines.push(format!(
            "a group of {}",
            counted(catalog.members(lint).len(), "lint")
        ));
    } else if let Some(Unlisted::Removed(explanation)) = catalog.unlisted.get(lint) {
        lines.push(format!("removed: {explanation}"));
    } else {
        lines.push("no installed tool lists this lint".to_owned());
    }
    if let Some(Unlisted::Renamed(_)) = catalog.unlisted.get(asked) {
        lines.push(format!("renamed from: {asked}"));
    }
    if catalog.unstable.contains(lint) {
        let needs = if lint.tool == Tool::Cargo {
            "`-Zcargo-lints`"
        } else {
            "a nightly compiler"
        };
        lines.push(format!("needs {needs}"));
    }
    lines
}

fn user_flags(
    tool: &Tool,
    target_data: &RustcTargetData<'_>,
    gctx: &GlobalContext,
) -> CargoResult<UserFlags> {
    let host = target_data.info(CompileKind::Host);
    let (key, arguments) = match tool {
        Tool::Rustdoc => ("rustdocflags", &host.rustdocflags[..]),
        Tool::Cargo => ("rustflags", &[][..]),
        _ => ("rustflags", &host.rustflags[..]),
    };
    let variables = [
        format!("CARGO_ENCODED_{}", key.to_uppercase()),
        key.to_uppercase(),
    ];
    let build_key = format!("build.{key}");
    let source = match variables
        .into_iter()
        .find(|name| gctx.get_env_os(name).is_some())
    {
        Some(name) => format!("${name}"),
        None if gctx
            .get::<Option<StringList>>(&build_key)?
            .is_some_and(|list| list.as_slice() == arguments) =>
        {
            build_key
        }
        None => format!("target.*.{key}"),
    };
    let flags = flags::find(arguments)
        .into_iter()
        .map(|(flag, _)| flag)
        .collect();
    Ok(UserFlags { flags, source })
}

struct Inquiry<'a> {
    lint: &'a LintId,
    stack: &'a Stack,
    shape: Shape,
    compiler: Compiler,
    catalog: &'a Catalog,
    base: &'a Path,
}

impl Inquiry<'_> {
    fn account(&self, user: &UserFlags) -> Account {
        let table = self.stack.resolve(self.shape, self.compiler);
        let plan = Plan::new(&table, &tools_in(self.stack), self.catalog);
        let mut notes = Vec::new();

        let (mut level, mut rows) = self.trace(self.lint, &plan, user);
        let warnings = LintId::warnings();
        // Cargo's own lints do not heed rustc's `warnings`.
        if level == Some(Level::Warn) && *self.lint != warnings && self.lint.tool != Tool::Cargo {
            let (raised, more) = self.trace(&warnings, &plan, user);
            if let Some(raised) = raised.filter(|raised| *raised != Level::Warn) {
                notes.push(format!("`warnings` then turns `warn` into `{raised}`."));
                rows.extend(more.into_iter().skip(1));
                level = Some(raised);
            }
        }

        if self.catalog.is_group(self.lint) {
            let levels = Levels::of(plan.flags().chain(&user.flags), self.catalog);
            let members = self.catalog.members(self.lint).iter();
            let counts = members
                .filter_map(|lint| levels.effective(lint, self.catalog))
                .counts();
            let counts = counts
                .into_iter()
                .sorted()
                .map(|(level, count)| format!("{count} at `{level}`"));
            notes.push(format!("Its lints end up with {}.", counts.format(", ")));
        }
        let elsewhere = self
            .entries_for(self.lint)
            .filter_map(|entry| entry.address.scope);
        let elsewhere: BTreeSet<_> = elsewhere
            .filter(|kind| !self.shape.takes(Some(*kind)))
            .collect();
        notes.extend(
            elsewhere
                .iter()
                .map(|kind| format!("It is also set in a scope: see `--for {kind}`.")),
        );
        Account { level, rows, notes }
    }

    /// The default and every entry and flag that touches `lint`, in the order that they act.
    fn trace(&self, lint: &LintId, plan: &Plan, user: &UserFlags) -> (Option<Level>, Vec<Row>) {
        let steps = plan
            .steps
            .iter()
            .filter(|step| self.touches(&step.flag.id, lint))
            .collect_vec();
        let silencer = plan.silences(lint).then(|| Flag {
            level: Level::Allow,
            id: lint.clone(),
        });
        let users = user
            .flags
            .iter()
            .filter(|flag| self.touches(&flag.id, lint))
            .map(|flag| (flag, user.source.as_str()));
        let flags = silencer
            .iter()
            .map(|flag| (flag, "-Zlints"))
            .chain(users)
            .collect_vec();
        let levels = steps
            .iter()
            .map(|step| step.flag.level)
            .chain(flags.iter().map(|(flag, _)| flag.level))
            .collect_vec();
        let forbidding = levels.iter().position(|level| *level == Level::Forbid);
        let winner = forbidding.or(levels.len().checked_sub(1));

        let row = |wins: bool, level, name: &dyn ToString, origin: &str| {
            let marker = Row::default().styled(if wins { "->" } else { "" }, style::GOOD);
            marker.level(level).cell(name.to_string()).cell(origin)
        };
        let acting_row = |position: usize, name: &LintId, origin: &str| {
            let mut row = row(
                winner == Some(position),
                Some(levels[position]),
                name,
                origin,
            );
            if forbidding.is_some_and(|first| position > first) {
                row.details
                    .push("no effect: nothing overrides `forbid`".to_owned());
            }
            row
        };

        let default = self.catalog.default_level(lint);
        let mut rows =
            Vec::from_iter(default.map(|_| row(winner.is_none(), default, lint, "default")));
        for entry in self
            .entries_for(lint)
            .filter(|entry| self.shape.takes(entry.address.scope))
        {
            if !steps
                .iter()
                .any(|step| Arc::ptr_eq(&step.setting.origin, entry))
            {
                let mut row = row(
                    false,
                    entry.level(),
                    &entry.id,
                    &report::location(entry.place(), self.base),
                );
                row.details.push(self.why_idle(entry));
                rows.push(row);
            }
        }
        for (position, step) in steps.iter().enumerate() {
            let setting = &step.setting;
            let mut row = acting_row(
                position,
                setting.id(),
                &report::location(setting.place(), self.base),
            );
            row.details.extend(
                (setting.priority() != 0).then(|| format!("priority: {}", setting.priority())),
            );
            row.details.extend(
                setting
                    .gate
                    .iter()
                    .map(|gate| format!("rust-version: {}", gate.as_str())),
            );
            row.details.extend(
                setting
                    .reason
                    .iter()
                    .map(|reason| format!("reason: {reason}")),
            );
            rows.push(row);
        }
        rows.extend(
            (steps.len()..)
                .zip(flags)
                .map(|(position, (flag, source))| acting_row(position, &flag.id, source)),
        );
        (winner.map(|position| levels[position]).or(default), rows)
    }

    fn entries_for<'s>(&'s self, lint: &'s LintId) -> impl Iterator<Item = &'s Arc<Entry>> {
        let entries = self.stack.layers.iter().flat_map(|layer| layer.entries());
        entries.filter(|entry| self.touches(&entry.id, lint))
    }

    fn touches(&self, name: &LintId, lint: &LintId) -> bool {
        name == lint
            || (!self.catalog.members(lint).is_empty() && self.catalog.contains(name, lint))
    }

    fn why_idle(&self, entry: &Entry) -> String {
        match &entry.gate {
            Some(gate) if !entry.applies_to(self.compiler) => {
                format!(
                    "skipped: the compiler does not meet `rust-version = \"{}\"`",
                    gate.value.as_str()
                )
            }
            _ if entry.level.is_none() => "sets no level".to_owned(),
            _ if self.catalog.accepted_name(&entry.id).is_none() => {
                "skipped: the tool does not accept this name".to_owned()
            }
            _ => "replaced by a later entry of the same name".to_owned(),
        }
    }
}
