//! `cargo lints explain`: why a lint has the level that it has.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::bail;
use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::command_line::{Author, CommandLine, Word};
use cargo_lint_table::flags::{Demand, UserFlags};
use cargo_lint_table::layer::Entry;
use cargo_lint_table::merge::{Stack, Table};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::{Kind, Shape};
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::columns::{self, Row};
use super::{full_catalog, shape_for, stack_of, tools_in, tools_with};
use crate::core::compiler::{CompileKind, RustcTargetData};
use crate::core::{Package, Workspace};
use crate::lints::checks::counted;
use crate::lints::report;
use crate::lints::tools::{Toolbox, names_in};
use crate::util::context::StringList;
use crate::util::style;
use crate::{CargoResult, GlobalContext};

use super::explain_options::{OptionHistory, OptionSources};

pub struct ExplainOptions {
    pub lint: LintId,
    pub scope: Option<Kind>,
}

/// The lint flags of `RUSTFLAGS`, or of the setting that stands in for it.
struct Configured {
    flags: UserFlags,
    source: String,
}

/// How one package comes by its level.
#[derive(PartialEq)]
struct Explanation {
    level: Option<Level>,
    rows: Vec<Row>,
    notes: Vec<String>,
    options: Vec<OptionHistory>,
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
    let mut listed = None;
    let mut explanations: Vec<(Explanation, Vec<&Package>)> = Vec::new();
    for package in packages {
        let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
        let names = [names_in(stack, Compiler::ANY), vec![&options.lint]].concat();
        let mut catalog = full_catalog(&toolbox, package, &names, gctx)?;
        let is_written = packages
            .iter()
            .any(|package| names_in(stack_of(package), Compiler::ANY).contains(&&options.lint));
        let lint = identify(&options.lint, is_written, &catalog)?;
        let user = user_flags(&lint.tool, &target_data, gctx)?;
        let flagged = user.flags.demands.iter().map(|(id, _)| id).collect_vec();
        catalog.absorb(&full_catalog(&toolbox, package, &flagged, gctx)?);
        description.get_or_insert_with(|| (lint.clone(), describe(&lint, &options.lint, &catalog)));

        let query = LintQuery {
            lint: &lint,
            stack,
            shape: shape_for(options.scope),
            compiler,
            catalog: &catalog,
            base: gctx.cwd(),
        };
        let mut explanation = query.explanation(&user);
        let sources = OptionSources {
            ws,
            package,
            stack,
            shape: query.shape,
            compiler,
        };
        explanation.options = sources.histories(
            &lint,
            listed.get_or_insert_with(|| toolbox.options_of(&lint)),
        );
        match explanations
            .iter_mut()
            .find(|(known, _)| *known == explanation)
        {
            Some((_, same)) => same.push(package),
            None => explanations.push((explanation, vec![package])),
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
    for (explanation, packages) in explanations {
        let names = packages.iter().map(|package| package.name()).join(", ");
        let scope = options
            .scope
            .map(|kind| format!(" (for {kind})"))
            .unwrap_or_default();
        let level = explanation.level.map_or("not set", Level::as_str);
        let scope = scope
            + &gctx
                .lints()
                .selected_profile()
                .map(|name| format!(" (profile {name})"))
                .unwrap_or_default();
        writeln!(out)?;
        columns::write_title(out, &format!("{names}{scope}: {level}"))?;
        columns::write_rows(out, &explanation.rows)?;
        explanation
            .notes
            .iter()
            .try_for_each(|note| columns::write_wrapped(out, "  ", note))?;
        for option in &explanation.options {
            columns::write_wrapped(out, "  ", &option.title)?;
            columns::write_rows(out, &option.rows)?;
        }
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
) -> CargoResult<Configured> {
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
    let flags = UserFlags::parse(arguments);
    Ok(Configured { flags, source })
}

struct LintQuery<'a> {
    lint: &'a LintId,
    stack: &'a Stack,
    shape: Shape,
    compiler: Compiler,
    catalog: &'a Catalog,
    base: &'a Path,
}

impl LintQuery<'_> {
    fn explanation(&self, user: &Configured) -> Explanation {
        let table = self.stack.resolve(self.shape, self.compiler);
        let tools = tools_with(&self.lint.tool);
        let (plan, flags) = self.given(&table, &user.flags, &tools);
        let line = CommandLine::new(&plan, &flags, self.catalog);
        let outcome = line.outcome(self.lint);
        let level = outcome.as_ref().map(|outcome| outcome.level);

        let mut rows = self.trace(self.lint, &line, &user.source);
        let mut notes = Vec::new();
        let warnings = line.outcome(&LintId::warnings()).and_then(|own| own.set_by);
        if let Some(word) = outcome.as_ref().and_then(|outcome| outcome.warnings) {
            notes.push(format!(
                "`warnings` then turns `warn` into `{}`.",
                word.demand.level()
            ));
            rows.extend(
                self.trace(&word.id, &line, &user.source)
                    .into_iter()
                    .skip(1),
            );
        } else if level == Some(Level::Warn)
            && self.catalog.exempt.contains(self.lint)
            && warnings.is_some_and(|word| word.demand.level() > Level::Warn)
        {
            notes.push("The compiler exempts this lint from `warnings`.".to_owned());
        }
        if let Some(capped) = outcome.filter(|outcome| outcome.is_capped) {
            let (source, level) = (&user.source, capped.level);
            notes.push(format!(
                "`--cap-lints` in {source} then lowers it to `{level}`."
            ));
        }

        if self.catalog.is_group(self.lint) {
            let members = self.catalog.members(self.lint).iter();
            let counts = members
                .filter_map(|lint| Some(line.outcome(lint)?.level))
                .counts();
            let counts = counts
                .into_iter()
                .sorted()
                .map(|(level, count)| format!("{count} at `{level}`"));
            notes.push(format!("Its lints end up with {}.", counts.format(", ")));
        }
        // A tool's old name for a lint that the compiler took over counts under that tool alone.
        let others = tools_in(self.stack)
            .into_iter()
            .filter(|tool| *tool != Tool::Cargo);
        for tool in others.filter(|_| self.lint.tool == Tool::Rust) {
            let (plan, flags) = self.given(&table, &user.flags, &tools_with(&tool));
            let line = CommandLine::new(&plan, &flags, self.catalog);
            let other = line
                .outcome(self.lint)
                .filter(|other| Some(other.level) != level);
            notes.extend(other.map(|other| format!("Under {tool} it is `{}`.", other.level)));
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
        let parts = self.stack.layers.iter().flat_map(|layer| &layer.profiles);
        let unselected = parts.filter(|(_, part)| {
            !self
                .stack
                .layers
                .iter()
                .any(|layer| Arc::ptr_eq(layer, &part.layer))
        });
        let touching = unselected.filter(|(_, part)| {
            part.layer
                .entries()
                .any(|entry| self.catalog.covers(&entry.id, self.lint))
        });
        notes.extend(
            touching
                .map(|(name, _)| name)
                .unique()
                .map(|name| format!("It is also set in a profile: see `--lints {name}`.")),
        );
        Explanation {
            level,
            rows,
            notes,
            options: Vec::new(),
        }
    }

    /// What a command that runs `tools` heeds, of the table and of the user's flags.
    fn given(&self, table: &Table, user: &UserFlags, tools: &BTreeSet<Tool>) -> (Plan, UserFlags) {
        let mut flags = user.clone();
        flags.demands.retain(|(id, _)| tools.contains(&id.tool));
        (Plan::new(table, tools, self.catalog), flags)
    }

    /// The default and every entry and flag that touches `lint`, in the order that they act.
    fn trace(&self, lint: &LintId, line: &CommandLine<'_>, source: &str) -> Vec<Row> {
        let winner = line.outcome(lint).and_then(|outcome| outcome.set_by);
        let default = self.catalog.default_level(lint);
        let mut rows =
            Vec::from_iter(default.map(|_| row(winner.is_none(), default, lint, "default")));

        let steps = line.words_for(lint).filter_map(Word::step).collect_vec();
        let entries = self.entries_for(lint);
        for entry in entries.filter(|entry| self.shape.takes(entry.address.scope)) {
            if !steps
                .iter()
                .any(|step| Arc::ptr_eq(&step.setting.origin, entry))
            {
                let origin = report::location(entry.place(), self.base);
                let mut row = row(false, entry.level(), &entry.id, &origin);
                row.details.extend(
                    entry
                        .address
                        .root
                        .profile()
                        .map(|name| format!("profile: {name}")),
                );
                row.details.push(self.why_idle(entry));
                rows.push(row);
            }
        }

        let mut overruled_by = None;
        for word in line.words_for(lint) {
            let wins = winner.is_some_and(|winner| std::ptr::eq(winner, word));
            rows.push(self.acting_row(word, wins, overruled_by, source));
            overruled_by = overruled_by.or(wins.then_some(word.demand));
        }
        rows
    }

    fn acting_row(
        &self,
        word: &Word<'_>,
        wins: bool,
        overruled_by: Option<Demand>,
        source: &str,
    ) -> Row {
        let (name, origin) = match word.author {
            Author::Table(step) => (
                step.setting.id(),
                report::location(step.setting.place(), self.base),
            ),
            Author::Gate => (&word.id, "-Zlints".to_owned()),
            Author::User => (&word.id, source.to_owned()),
        };
        let mut row = row(wins, Some(word.demand.level()), name, &origin);
        let details = &mut row.details;
        details.extend(overruled_by.map(|demand| match demand {
            Demand::Level(level) => format!("no effect: nothing overrides `{level}`"),
            Demand::ForceWarn => "no effect: nothing overrides `--force-warn`".to_owned(),
            Demand::Mute => "no effect: only the lint's own name turns it on".to_owned(),
        }));
        details.extend((word.demand == Demand::ForceWarn).then(|| "by `--force-warn`".to_owned()));
        if let Some(setting) = word.step().map(|step| &step.setting) {
            details.extend(
                setting
                    .origin
                    .address
                    .root
                    .profile()
                    .map(|name| format!("profile: {name}")),
            );
            let priority = Some(setting.priority()).filter(|priority| *priority != 0);
            details.extend(priority.map(|priority| format!("priority: {priority}")));
            details.extend(
                setting
                    .gate
                    .iter()
                    .map(|gate| format!("rust-version: {}", gate.as_str())),
            );
            details.extend(
                setting
                    .reason
                    .iter()
                    .map(|reason| format!("reason: {reason}")),
            );
        }
        row
    }

    fn entries_for<'s>(&'s self, lint: &'s LintId) -> impl Iterator<Item = &'s Arc<Entry>> {
        let entries = self.stack.layers.iter().flat_map(|layer| layer.entries());
        entries.filter(|entry| self.catalog.covers(&entry.id, lint))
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
            _ if !tools_with(&self.lint.tool).contains(&entry.id.tool) => {
                format!("skipped: only {} is given this entry", entry.id.tool)
            }
            _ if self.catalog.accepted_name(&entry.id).is_none() => {
                "skipped: the tool does not accept this name".to_owned()
            }
            _ => "replaced by a later entry of the same name".to_owned(),
        }
    }
}

fn row(wins: bool, level: Option<Level>, name: &LintId, origin: &str) -> Row {
    let marker = Row::default().styled(if wins { "->" } else { "" }, style::GOOD);
    marker.level(level).cell(name).cell(origin)
}
