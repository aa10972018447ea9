//! `cargo lints show`: the merged table.

mod human;
mod items;
mod plain;
mod report;

use anyhow::bail;
use cargo_lint_table::name::Tool;
use cargo_lint_table::scope::Kind;

pub(super) use self::report::Location;
use self::report::{PackageReport, Report};
use super::rustflags::Rustflags;
use super::{stack_of, tools_in};
use crate::CargoResult;
use crate::core::compiler::{CompileKind, RustcTargetData};
use crate::core::{Package, Workspace};
use crate::lints::checks::counted;
use crate::lints::tools::Toolbox;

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
        return plain::show(ws, packages, options, &toolbox);
    }

    let reports = packages
        .iter()
        .map(|package| PackageReport::new(package, options, &toolbox, ws));
    let reports = reports.collect::<CargoResult<Vec<_>>>()?;
    if options.format == Format::Json {
        return gctx.shell().print_json(&Report::new(reports));
    }
    let tables = packages.iter().zip(&reports).map(|(package, report)| {
        (
            report.name.as_str(),
            items::collect(report, package, options, &toolbox),
        )
    });
    let tables = tables.collect();
    human::write(gctx.shell().out(), tables, gctx.cwd())?;
    note_rustflags(ws)
}

fn note_rustflags(ws: &Workspace<'_>) -> CargoResult<()> {
    let target_data = RustcTargetData::new(ws, &[CompileKind::Host])?;
    for tool in [Tool::Rust, Tool::Rustdoc] {
        let Rustflags { flags, source } = Rustflags::load(&tool, &target_data, ws.gctx())?;
        if !flags.demands.is_empty() {
            ws.gctx().shell().note(format!(
                "`{source}` has {}, not shown here; `cargo lints explain` takes flags into account",
                counted(flags.demands.len(), "lint flag")
            ))?;
        }
    }
    Ok(())
}

impl ShowOptions {
    fn includes(&self, tool: &Tool) -> bool {
        self.tool.as_ref().is_none_or(|selected| selected == tool)
    }
}
