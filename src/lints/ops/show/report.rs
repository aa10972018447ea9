//! The data that `cargo lints show` prints, in the shape of its JSON format.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::command_line::CommandLine;
use cargo_lint_table::flags::UserFlags;
use cargo_lint_table::merge::{MergedTable, Setting};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::Kind;
use cargo_lint_table::source::{Origin, Place};
use itertools::Itertools as _;
use serde::Serialize;

use super::ShowOptions;
use crate::CargoResult;
use crate::core::{Package, PackageIdSpec, Workspace};
use crate::lints::ops::{full_catalog, shape_for, stack_of, tools_in, tools_with};
use crate::lints::tools::{Toolbox, names_in};

/// Fields are only ever added within a version.
const JSON_VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Report {
    version: u32,
    packages: Vec<PackageReport>,
}

#[derive(Serialize)]
pub struct PackageReport {
    pub name: String,
    id: PackageIdSpec,
    scope: Option<Kind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
    pub lints: Vec<Line>,
    pub options: BTreeMap<Tool, BTreeMap<String, OptionLine>>,
}

#[derive(Serialize)]
pub struct Line {
    pub lint: LintId,
    pub level: Option<Level>,
    pub priority: Option<i8>,
    /// The group whose entry set the level, or `warnings`.
    pub via: Option<LintId>,
    pub origin: Option<Location>,
    /// The profile that contains the entry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<&'static str>,
    pub reason: Option<String>,
    pub check_cfg: Vec<String>,
}

#[derive(Serialize)]
pub struct OptionLine {
    pub value: toml::Value,
    pub origin: Location,
}

#[derive(Clone, Serialize)]
#[serde(into = "SerializedLocation")]
pub struct Location(pub Place);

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

impl Report {
    pub fn new(packages: Vec<PackageReport>) -> Report {
        Report {
            version: JSON_VERSION,
            packages,
        }
    }
}

impl PackageReport {
    pub fn new(
        package: &Package,
        options: &ShowOptions,
        toolbox: &Toolbox<'_>,
        ws: &Workspace<'_>,
    ) -> CargoResult<PackageReport> {
        let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
        let table = stack.resolve(shape_for(options.scope), compiler);

        let mut lints = match options.all {
            true => {
                let catalog =
                    full_catalog(toolbox, package, &names_in(stack, compiler), ws.gctx())?;
                every_lint(&table, tools_in(stack), &catalog)
            }
            false => table.settings.values().map(Line::of).collect(),
        };
        lints.retain(|line| options.includes(&line.lint.tool));

        let mut tool_options: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (tool, values) in table
            .options
            .iter()
            .filter(|(tool, _)| options.includes(tool) && tool.takes_options())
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
}

impl Line {
    pub fn of(setting: &Setting) -> Line {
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

/// Every known lint, with its effective level.
fn every_lint(table: &MergedTable, tools: BTreeSet<Tool>, catalog: &Catalog) -> Vec<Line> {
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
