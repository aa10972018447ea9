//! Selects what the human format lists for one package.

use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::Tool;
use cargo_lint_table::scope::Kind;
use cargo_lint_table::source::{Place, printable};
use cargo_lint_table::version::Compiler;

use super::ShowOptions;
use super::human::Item;
use super::report::{Line, PackageReport};
use crate::core::Package;
use crate::lints::ops::{shape_for, stack_of};
use crate::lints::tools::Toolbox;

/// The report's lints and options, then the scopes, profiles and entries that are not active.
pub fn collect(
    report: &PackageReport,
    package: &Package,
    options: &ShowOptions,
    toolbox: &Toolbox<'_>,
) -> Vec<Item> {
    let mut items: Vec<_> = report
        .lints
        .iter()
        .map(|line| lint_item(line, None))
        .collect();
    for (tool, values) in &report.options {
        items.extend(
            values.iter().map(|(name, option)| {
                option_item(tool, name, &option.value, &option.origin.0, None)
            }),
        );
    }
    if options.all {
        return items;
    }
    let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
    if options.scope.is_none() {
        for kind in Kind::ALL {
            items.extend(scope_items(stack, kind, compiler, options));
        }
    }
    if report.profile.is_none() {
        items.extend(
            stack
                .profiles()
                .into_iter()
                .map(|name| profile_item(stack, name)),
        );
    }
    items.extend(skipped_items(stack, compiler, options));
    items
}

fn scope_items(stack: &Stack, kind: Kind, compiler: Compiler, options: &ShowOptions) -> Vec<Item> {
    let table = stack.merge([Some(kind)], compiler);
    let mut items: Vec<_> = table
        .settings
        .values()
        .filter(|setting| options.includes(&setting.id().tool))
        .map(|setting| lint_item(&Line::of(setting), Some(kind)))
        .collect();
    for (tool, values) in &table.options {
        if options.includes(tool) && tool.takes_options() {
            items.extend(values.iter().map(|(name, option)| {
                option_item(tool, name, &option.value, &option.place, Some(kind))
            }));
        }
    }
    items
}

fn profile_item(stack: &Stack, name: &str) -> Item {
    let last_definition = stack
        .layers
        .iter()
        .rev()
        .find_map(|layer| layer.profiles.get(name));
    Item {
        name: format!("profile {name}"),
        option: None,
        level: None,
        details: vec![format!("see `--lints {name}`")],
        origin: last_definition.map(|profile| profile.layer.place.clone()),
    }
}

/// The entries whose `rust-version` the compiler does not meet.
fn skipped_items(stack: &Stack, compiler: Compiler, options: &ShowOptions) -> Vec<Item> {
    let entries = stack.layers.iter().flat_map(|layer| layer.entries());
    entries
        .filter(|entry| options.includes(&entry.id.tool) && !entry.applies_to(compiler))
        .filter(|entry| {
            options.scope.is_none() || shape_for(options.scope).takes(entry.address.scope)
        })
        .map(|entry| {
            let version = entry
                .gate
                .as_ref()
                .map_or("", |version| version.value.as_str());
            Item {
                name: format!(
                    "{} (needs {version})",
                    scoped(&entry.id, entry.address.scope)
                ),
                option: None,
                level: entry.level(),
                details: Vec::new(),
                origin: Some(entry.place().clone()),
            }
        })
        .collect()
}

fn lint_item(line: &Line, scope: Option<Kind>) -> Item {
    let priority = line
        .priority
        .filter(|priority| *priority != 0 && line.via.is_none());
    let details = (line.via.iter().map(|via| format!("through `{via}`")))
        .chain(line.profile.map(|name| format!("profile: {name}")))
        .chain(priority.map(|priority| format!("priority: {priority}")))
        .chain(line.reason.iter().map(|reason| format!("reason: {reason}")))
        .chain(
            line.check_cfg
                .iter()
                .map(|spec| format!("check-cfg: {spec}")),
        );
    Item {
        name: scoped(&line.lint, scope),
        option: None,
        level: line.level,
        details: details.collect(),
        origin: line.origin.as_ref().map(|origin| origin.0.clone()),
    }
}

fn option_item(
    tool: &Tool,
    name: &str,
    value: &toml::Value,
    place: &Place,
    scope: Option<Kind>,
) -> Item {
    Item {
        name: scoped(format!("{tool} option"), scope),
        option: Some(name.to_owned()),
        level: None,
        details: vec![printable(&format!("{name} = {value}"))],
        origin: Some(place.clone()),
    }
}

fn scoped(name: impl ToString, scope: Option<Kind>) -> String {
    name.to_string()
        + &scope
            .map(|kind| format!(" (for {kind})"))
            .unwrap_or_default()
}
