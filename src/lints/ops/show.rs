//! `cargo lints show`: the merged table.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::bail;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::command_line::CommandLine;
use cargo_lint_table::flags::UserFlags;
use cargo_lint_table::merge::{Setting, Table};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::Kind;
use cargo_lint_table::source::{Origin, Place};
use itertools::Itertools as _;
use serde::Serialize;

use super::show_human::{self, Item, scoped};
use super::show_plain::show_plain_table;
use super::{full_catalog, shape_for, stack_of, tools_in, tools_with};
use crate::CargoResult;
use crate::core::{Package, PackageIdSpec, Workspace};
use crate::lints::tools::{Toolbox, names_in};

/// Fields are only ever added within a version.
const JSON_VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Human,
    Json,
    Toml,
}

pub struct ShowOptions {
    pub all: bool,
    pub scope: Option<Kind>,
    pub tool: Option<Tool>,
    pub format: Format,
}

#[derive(Serialize)]
struct Report {
    version: u32,
    packages: Vec<PackageReport>,
}

#[derive(Serialize)]
struct PackageReport {
    name: String,
    id: PackageIdSpec,
    scope: Option<Kind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<String>,
    lints: Vec<Line>,
    options: BTreeMap<Tool, BTreeMap<String, OptionLine>>,
}

#[derive(Serialize)]
struct Line {
    lint: LintId,
    level: Option<Level>,
    priority: Option<i8>,
    /// The group whose entry set the level, or `warnings`.
    via: Option<LintId>,
    origin: Option<Location>,
    /// The profile that the entry stands in.
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<&'static str>,
    reason: Option<String>,
    check_cfg: Vec<String>,
}

#[derive(Serialize)]
struct OptionLine {
    value: toml::Value,
    origin: Location,
}

#[derive(Clone, Serialize)]
#[serde(into = "SerializedLocation")]
pub(super) struct Location(pub Place);

#[derive(Serialize)]
#[serde(untagged)]
enum SerializedLocation {
    File {
        file: PathBuf,
        line: usize,
        column: usize,
    },
    Variable {
        variable: String,
    },
    Argument {
        argument: String,
    },
}

pub fn show(ws: &Workspace<'_>, packages: &[&Package], options: &ShowOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
    if let Some(tool) = &options.tool
        && !packages
            .iter()
            .any(|package| tools_in(stack_of(package)).contains(tool))
    {
        bail!(
            "unknown lint tool `{tool}`\nhelp: use `rust`, `rustdoc`, `clippy`, `cargo` or a tool in the table"
        );
    }
    if options.format == Format::Toml {
        return show_plain_table(ws, packages, options.scope, options.tool.as_ref(), &toolbox);
    }

    let reports = packages
        .iter()
        .map(|package| PackageReport::new(package, options, &toolbox, ws));
    let reports = reports.collect::<CargoResult<Vec<_>>>()?;
    if options.format == Format::Json {
        return gctx.shell().print_json(&Report {
            version: JSON_VERSION,
            packages: reports,
        });
    }
    let tables = packages.iter().zip(&reports).map(|(package, report)| {
        (
            report.name.as_str(),
            report.items(package, options, &toolbox),
        )
    });
    let tables = tables.collect();
    Ok(show_human::write(gctx.shell().out(), tables, gctx.cwd())?)
}

impl PackageReport {
    fn new(
        package: &Package,
        options: &ShowOptions,
        toolbox: &Toolbox<'_>,
        ws: &Workspace<'_>,
    ) -> CargoResult<PackageReport> {
        let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
        let table = stack.resolve(shape_for(options.scope), compiler);
        let is_wanted = |tool: &Tool| options.tool.as_ref().is_none_or(|wanted| wanted == tool);

        let mut lints = match options.all {
            true => {
                let catalog =
                    full_catalog(toolbox, package, &names_in(stack, compiler), ws.gctx())?;
                every_lint(&table, tools_in(stack), &catalog)
            }
            false => table.settings.values().map(Line::of).collect(),
        };
        lints.retain(|line| is_wanted(&line.lint.tool));

        let mut tool_options: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (tool, values) in table
            .options
            .iter()
            .filter(|(tool, _)| is_wanted(tool) && tool.takes_options())
        {
            for (name, option) in values {
                let line = OptionLine {
                    value: option.value.clone(),
                    origin: Location(option.place.clone()),
                };
                tool_options
                    .entry(tool.clone())
                    .or_default()
                    .insert(name.clone(), line);
            }
        }
        Ok(PackageReport {
            name: package.name().to_string(),
            id: package.package_id().to_spec(),
            scope: options.scope,
            profile: ws.gctx().lints().selected_profile().map(str::to_owned),
            lints,
            options: tool_options,
        })
    }

    /// What a person is shown. Unless asked for one table, that includes the entries outside it.
    fn items(&self, package: &Package, options: &ShowOptions, toolbox: &Toolbox<'_>) -> Vec<Item> {
        let mut items: Vec<_> = self.lints.iter().map(|line| line.item(None)).collect();
        for (tool, values) in &self.options {
            items.extend(values.iter().map(|(name, option)| {
                Item::option(tool, name, &option.value, &option.origin.0, None)
            }));
        }
        if options.all {
            return items;
        }
        let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
        let is_wanted = |tool: &Tool| options.tool.as_ref().is_none_or(|wanted| wanted == tool);
        for kind in Kind::ALL.into_iter().filter(|_| options.scope.is_none()) {
            let table = stack.merge([Some(kind)], compiler);
            let settings = table
                .settings
                .values()
                .filter(|setting| is_wanted(&setting.id().tool));
            items.extend(settings.map(|setting| Line::of(setting).item(Some(kind))));
            for (tool, values) in table
                .options
                .iter()
                .filter(|(tool, _)| is_wanted(tool) && tool.takes_options())
            {
                items.extend(values.iter().map(|(name, option)| {
                    Item::option(tool, name, &option.value, &option.place, Some(kind))
                }));
            }
        }
        for name in stack
            .profiles()
            .into_iter()
            .filter(|_| self.profile.is_none())
        {
            let part = stack
                .layers
                .iter()
                .rev()
                .find_map(|layer| layer.profiles.get(name));
            let origin = part.map(|part| part.layer.place.clone());
            let details = vec![format!("see `--lints {name}`")];
            items.push(Item {
                name: format!("profile {name}"),
                option: None,
                level: None,
                details,
                origin,
            });
        }
        let entries = stack.layers.iter().flat_map(|layer| layer.entries());
        for entry in
            entries.filter(|entry| is_wanted(&entry.id.tool) && !entry.applies_to(compiler))
        {
            let scope = entry.address.scope;
            let gate = entry.gate.as_ref().map_or("", |gate| gate.value.as_str());
            items.extend(
                (options.scope.is_none() || shape_for(options.scope).takes(scope)).then(|| Item {
                    name: format!("{} (needs {gate})", scoped(&entry.id, scope)),
                    option: None,
                    level: entry.level(),
                    details: Vec::new(),
                    origin: Some(entry.place().clone()),
                }),
            );
        }
        items
    }
}

impl Line {
    fn item(&self, scope: Option<Kind>) -> Item {
        let priority = self
            .priority
            .filter(|priority| *priority != 0 && self.via.is_none());
        let details = (self.via.iter().map(|via| format!("through `{via}`")))
            .chain(self.profile.map(|name| format!("profile: {name}")))
            .chain(priority.map(|priority| format!("priority: {priority}")))
            .chain(self.reason.iter().map(|reason| format!("reason: {reason}")))
            .chain(
                self.check_cfg
                    .iter()
                    .map(|spec| format!("check-cfg: {spec}")),
            );
        Item {
            name: scoped(&self.lint, scope),
            option: None,
            level: self.level,
            details: details.collect(),
            origin: self.origin.as_ref().map(|origin| origin.0.clone()),
        }
    }

    fn of(setting: &Setting) -> Line {
        Line {
            lint: setting.id().clone(),
            level: setting.level(),
            priority: Some(setting.priority()),
            via: None,
            profile: setting.origin.address.root.profile(),
            origin: Some(Location(setting.place().clone())),
            reason: setting.reason.clone(),
            check_cfg: setting.check_cfg.clone(),
        }
    }
}

/// Each lint with the level that its diagnostics have.
fn every_lint(table: &Table, tools: BTreeSet<Tool>, catalog: &Catalog) -> Vec<Line> {
    let mut lines = Vec::new();
    for tool in tools.into_iter().chain(catalog.tools()).sorted().dedup() {
        let plan = Plan::new(table, &tools_with(&tool), catalog);
        let command_line = CommandLine::new(&plan, &UserFlags::default(), catalog);
        let set = plan.levels.iter().map(|(lint, _)| lint);
        let mut lints: BTreeSet<_> = catalog.lints.keys().chain(set).collect();
        lints.retain(|lint| lint.tool == tool && !catalog.unstable.contains(lint));
        for lint in lints {
            let outcome = command_line.outcome(lint);
            let step = outcome.as_ref().and_then(|outcome| outcome.cause()?.step());
            let setting = step.map(|step| &step.setting);
            let own = table.settings.get(lint);
            lines.push(Line {
                lint: lint.clone(),
                level: outcome.map(|outcome| outcome.level),
                priority: setting.map(Setting::priority),
                via: setting.map(Setting::id).filter(|id| *id != lint).cloned(),
                origin: setting.map(|setting| Location(setting.place().clone())),
                reason: setting.and_then(|setting| setting.reason.clone()),
                check_cfg: own.map(|own| own.check_cfg.clone()).unwrap_or_default(),
                profile: setting.and_then(|setting| setting.origin.address.root.profile()),
            });
        }
    }
    lines
}

impl From<Location> for SerializedLocation {
    fn from(Location(place): Location) -> SerializedLocation {
        let (line, column) = place.source.position(place.span.start);
        match place.source.origin.clone() {
            Origin::File(file) => SerializedLocation::File { file, line, column },
            Origin::Variable(variable) => SerializedLocation::Variable { variable },
            Origin::Argument(argument) => SerializedLocation::Argument { argument },
        }
    }
}
