//! The layers from Cargo's config: files, then `CARGO_LINTS_*`, then `--config`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context as _, anyhow};
use cargo_lint_table::layer::Layer;
use cargo_lint_table::parse::{self, Holder, VARIABLE_PREFIX};
use cargo_lint_table::source::{Origin, SourceText};
use cargo_util::{ProcessBuilder, paths};
use itertools::Itertools as _;
use serde::{Deserialize, Serialize};

use super::files::Disk;
use crate::core::SourceId;
use crate::lints::gate;
use crate::lints::report;
use crate::{CargoResult, GlobalContext};

use super::profile;

/// Holds the lints in the `--config` arguments of a parent Cargo, as a JSON list of [`Forwarded`].
const FORWARDED_ARGUMENTS: &str = "__CARGO_LINTS_CONFIG";

#[derive(Serialize, Deserialize)]
enum Forwarded {
    File(PathBuf),
    /// The lints of a file that can't be read twice.
    Pipe(PathBuf, String),
    Argument(String),
}

/// Reads the config layers, once, before the first local manifest.
pub fn load(source_id: SourceId, gctx: &GlobalContext) -> CargoResult<()> {
    // `install --path` and scripts load config again, after the first check for `-Zlints`.
    require_gate(gctx)?;
    if !gate::is_open(gctx) || !source_id.is_path() || gctx.lints().config.get().is_some() {
        return Ok(());
    }
    profile::load(gctx)?;
    let mut problems = Vec::new();
    let mut tables = Vec::new();
    for source in gctx.lints().config_log.discovered() {
        tables.extend(parse::text(&source, Holder::Config, &mut problems));
    }
    for (name, value) in gctx
        .env()
        .filter(|(name, _)| name.starts_with(VARIABLE_PREFIX))
        .sorted()
    {
        tables.extend(parse::variable(name, value, &mut problems));
    }
    for source in arguments(gctx)? {
        tables.extend(parse::text(&source, Holder::Config, &mut problems));
    }

    let disk = Disk {
        gctx,
        confined_to: None,
    };
    let expand = |table: Layer| disk.expand(&Arc::new(table), &mut problems);
    let layers = tables.into_iter().flat_map(expand).collect();
    report::fail_on(problems, gctx)?;
    gctx.lints().config.get_or_init(|| layers);
    Ok(())
}

/// Lets `cargo --config lints... clippy` keep its lints. Cargo forwards no `--config`.
///
/// `-Zlints` is not checked, since it may be among the subcommand's own arguments.
pub fn pass_to(subcommand: &mut ProcessBuilder, gctx: &GlobalContext) -> CargoResult<()> {
    profile::pass_to(subcommand, gctx);
    let own = gctx.lints().config_log.arguments();
    let own = own
        .iter()
        .filter_map(|source| forwarded(source))
        .collect_vec();
    if !own.is_empty() {
        let all = from_parents(gctx)?.into_iter().chain(own).collect_vec();
        subcommand.env(FORWARDED_ARGUMENTS, serde_json::to_string(&all)?);
    }
    Ok(())
}

/// Reports the merge error that was deferred while config was loaded, unless `-Zlints` is on.
pub fn require_gate(gctx: &GlobalContext) -> CargoResult<()> {
    match gctx.lints().config_log.merge_error.get() {
        Some(error) if !gate::is_open(gctx) => {
            Err(anyhow!("{error}").context("could not load Cargo configuration"))
        }
        _ => Ok(()),
    }
}

/// The `--config` arguments of the parent Cargo processes, and then this one's.
fn arguments(gctx: &GlobalContext) -> CargoResult<Vec<Arc<SourceText>>> {
    let inherited = from_parents(gctx)?.into_iter().map(|forwarded| {
        Ok(match forwarded {
            Forwarded::File(path) => SourceText::file(&path, paths::read(&path)?),
            Forwarded::Pipe(path, text) => SourceText::file(path, text),
            Forwarded::Argument(text) => SourceText::new(Origin::Argument(text.clone()), text),
        })
    });
    let own = gctx.lints().config_log.arguments();
    inherited.chain(own.into_iter().map(Ok)).collect()
}

fn from_parents(gctx: &GlobalContext) -> CargoResult<Vec<Forwarded>> {
    serde_json::from_str(gctx.get_env(FORWARDED_ARGUMENTS).unwrap_or("[]"))
        .with_context(|| format!("`{FORWARDED_ARGUMENTS}` is Cargo's own; unset it"))
}

/// Only lints are passed on, because other config may hold secrets.
fn forwarded(source: &SourceText) -> Option<Forwarded> {
    let mut document: toml_edit::DocumentMut = source.text.parse().ok()?;
    document.get("lints")?;
    document.retain(|key, _| key == "lints");
    Some(match source.path() {
        Some(path) if path.is_file() => Forwarded::File(path.to_owned()),
        Some(path) => Forwarded::Pipe(path.to_owned(), document.to_string()),
        None => Forwarded::Argument(source.text.clone()),
    })
}
