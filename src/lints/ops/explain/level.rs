//! Traces the entries and flags that give a lint its level.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::command_line::{CommandLine, FlagSource, LintFlag};
use cargo_lint_table::flags::Action;
use cargo_lint_table::layer::Entry;
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use crate::lints::ops::columns::Row;
use crate::lints::ops::rustflags::Rustflags;
use crate::lints::ops::{tools_in, tools_with};
use crate::lints::report;
use crate::util::style;

#[derive(PartialEq)]
pub struct LevelHistory {
    pub result: Option<Level>,
    pub rows: Vec<Row>,
    pub notes: Vec<String>,
}

pub struct LintQuery<'a> {
    pub lint: &'a LintId,
    pub stack: &'a Stack,
    pub shape: Shape,
    pub compiler: Compiler,
    pub catalog: &'a Catalog,
    pub base: &'a Path,
}

impl LintQuery<'_> {
    pub fn history(&self, rustflags: &Rustflags) -> LevelHistory {
        let table = self.stack.resolve(self.shape, self.compiler);
        let mut history = self.with_command_line(&self.lint.tool, &table, rustflags, |line| {
            self.history_on(line, &rustflags.source)
        });
        // A tool's old name for a lint that was uplifted to rustc applies only under that tool.
        let others = tools_in(self.stack)
            .into_iter()
            .filter(|tool| *tool != Tool::Cargo);
        for tool in others.filter(|_| self.lint.tool == Tool::Rust) {
            let level = self.with_command_line(&tool, &table, rustflags, |line| {
                Some(line.outcome(self.lint)?.level)
            });
            if let Some(level) = level.filter(|level| Some(*level) != history.result) {
                history.notes.push(format!("Under {tool} it is `{level}`."));
            }
        }
        history.notes.extend(self.notes_on_other_scopes());
        history.notes.extend(self.notes_on_other_profiles());
        history
    }

    /// Calls `read` with the lint flags that `tool` would be run with.
    fn with_command_line<T>(
        &self,
        tool: &Tool,
        table: &MergedTable,
        rustflags: &Rustflags,
        read: impl FnOnce(&CommandLine<'_>) -> T,
    ) -> T {
        let tools = tools_with(tool);
        let mut flags = rustflags.flags.clone();
        flags.demands.retain(|(id, _)| tools.contains(&id.tool));
        let plan = Plan::new(table, &tools, self.catalog);
        read(&CommandLine::new(&plan, &flags, self.catalog))
    }

    fn history_on(&self, line: &CommandLine<'_>, source: &str) -> LevelHistory {
        let outcome = line.outcome(self.lint);
        let level = outcome.as_ref().map(|outcome| outcome.level);

        let mut rows = self.trace(self.lint, line, source);
        let mut notes = Vec::new();
        let warnings = line.outcome(&LintId::warnings()).and_then(|own| own.set_by);
        if let Some(flag) = outcome.as_ref().and_then(|outcome| outcome.warnings) {
            notes.push(format!(
                "`warnings` then turns `warn` into `{}`.",
                flag.demand.level()
            ));
            rows.extend(self.trace(&flag.id, line, source).into_iter().skip(1));
        } else if level == Some(Level::Warn)
            && self.catalog.exempt.contains(self.lint)
            && warnings.is_some_and(|flag| flag.demand.level() > Level::Warn)
        {
            notes.push("The compiler exempts this lint from `warnings`.".to_owned());
        }
        if let Some(capped) = outcome.filter(|outcome| outcome.is_capped) {
            let level = capped.level;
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
        LevelHistory {
            result: level,
            rows,
            notes,
        }
    }

    fn notes_on_other_scopes(&self) -> impl Iterator<Item = String> {
        let scopes: BTreeSet<_> = self
            .entries_for(self.lint)
            .filter_map(|entry| entry.address.scope)
            .filter(|kind| !self.shape.takes(Some(*kind)))
            .collect();
        scopes
            .into_iter()
            .map(|kind| format!("It is also set in a scope: see `--for {kind}`."))
    }

    fn notes_on_other_profiles(&self) -> Vec<String> {
        let layers = &self.stack.layers;
        layers
            .iter()
            .flat_map(|layer| &layer.profiles)
            .filter(|(_, profile)| {
                !layers
                    .iter()
                    .any(|layer| Arc::ptr_eq(layer, &profile.layer))
            })
            .filter(|(_, profile)| {
                let mut entries = profile.layer.entries();
                entries.any(|entry| self.catalog.covers(&entry.id, self.lint))
            })
            .map(|(name, _)| name)
            .unique()
            .map(|name| format!("It is also set in a profile: see `--lints {name}`."))
            .collect()
    }

    /// The default and every entry and flag that affects `lint`, in the order they apply.
    fn trace(&self, lint: &LintId, line: &CommandLine<'_>, source: &str) -> Vec<Row> {
        let winner = line.outcome(lint).and_then(|outcome| outcome.set_by);
        let default = self.catalog.default_level(lint);
        let mut rows =
            Vec::from_iter(default.map(|_| row(winner.is_none(), default, lint, "default")));

        let steps = line
            .flags_for(lint)
            .filter_map(LintFlag::step)
            .collect_vec();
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
                row.details.push(self.why_unused(entry));
                rows.push(row);
            }
        }

        let mut overridden_by = None;
        for flag in line.flags_for(lint) {
            let wins = winner.is_some_and(|winner| std::ptr::eq(winner, flag));
            rows.push(self.flag_row(flag, wins, overridden_by, source));
            overridden_by = overridden_by.or(wins.then_some(flag.demand));
        }
        rows
    }

    fn flag_row(
        &self,
        flag: &LintFlag<'_>,
        wins: bool,
        overridden_by: Option<Action>,
        source: &str,
    ) -> Row {
        let (name, origin) = match flag.author {
            FlagSource::Table(step) => (
                step.setting.id(),
                report::location(step.setting.place(), self.base),
            ),
            FlagSource::Gate => (&flag.id, "-Zlints".to_owned()),
            FlagSource::User => (&flag.id, source.to_owned()),
        };
        let mut row = row(wins, Some(flag.demand.level()), name, &origin);
        let details = &mut row.details;
        details.extend(overridden_by.map(|action| match action {
            Action::Level(level) => format!("no effect: nothing overrides `{level}`"),
            Action::ForceWarn => "no effect: nothing overrides `--force-warn`".to_owned(),
            Action::Mute => "no effect: only the lint's own name turns it on".to_owned(),
        }));
        details.extend((flag.demand == Action::ForceWarn).then(|| "by `--force-warn`".to_owned()));
        if let Some(setting) = flag.step().map(|step| &step.setting) {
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
                    .map(|version| format!("rust-version: {}", version.as_str())),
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

    fn why_unused(&self, entry: &Entry) -> String {
        match &entry.gate {
            Some(version) if !entry.applies_to(self.compiler) => {
                format!(
                    "skipped: the compiler does not meet `rust-version = \"{}\"`",
                    version.value.as_str()
                )
            }
            _ if entry.level.is_none() => "sets no level".to_owned(),
            _ if !tools_with(&self.lint.tool).contains(&entry.id.tool) => {
                format!("skipped: this entry is passed only to {}", entry.id.tool)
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
