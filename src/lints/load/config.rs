//! The layers from Cargo's config: files, then `CARGO_LINTS_*`, then `--config`.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use anyhow::{Context as _, anyhow};
use cargo_lint_table::layer::Layer;
use cargo_lint_table::parse::{self, Holder, VARIABLE_PREFIX};
use cargo_lint_table::source::{Origin, Source};
use cargo_util::{ProcessBuilder, paths};
use itertools::Itertools as _;
use serde::{Deserialize, Serialize};

use super::files::Disk;
use crate::core::SourceId;
use crate::lints::gate;
use crate::lints::report;
use crate::util::context::ConfigValue;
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

/// The merge's error for the first two forms that [`reconcile`] had to choose between.
static MIXED_FORMS: OnceLock<String> = OnceLock::new();

/// Reads the config layers, once, before the first local manifest.
pub fn load(source_id: SourceId, gctx: &GlobalContext) -> CargoResult<()> {
    // `install --path` and scripts load config again, after the first look at the gate.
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
/// The gate is not asked, since it may be among the subcommand's own arguments.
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

/// Keeps the config merge from refusing `x = "deny"` in one config and `x = { .. }` in another.
///
/// Config is loaded before the gate is known, so the refusal is put off: see [`require_gate`].
pub fn reconcile(into: &mut ConfigValue, from: &mut ConfigValue, from_wins: bool) {
    if let (ConfigValue::Table(into, _), ConfigValue::Table(from, _)) = (into, from) {
        reconcile_key(into, from, "lints", from_wins);
    }
}

/// Raises the error that [`reconcile`] put off, unless the gate turned out to be open.
pub fn require_gate(gctx: &GlobalContext) -> CargoResult<()> {
    match MIXED_FORMS.get() {
        Some(error) if !gate::is_open(gctx) => {
            Err(anyhow!("{error}").context("could not load Cargo configuration"))
        }
        _ => Ok(()),
    }
}

type ConfigTable = HashMap<String, ConfigValue>;

fn reconcile_key(into: &mut ConfigTable, from: &mut ConfigTable, key: &str, from_wins: bool) {
    use ConfigValue::{String, Table};
    match (into.get_mut(key), from.get_mut(key)) {
        (Some(Table(into, _)), Some(Table(from, _))) => {
            for key in from.keys().cloned().collect_vec() {
                reconcile_key(into, from, &key, from_wins);
            }
        }
        (Some(old @ Table(..)), Some(new @ String(..)))
        | (Some(old @ String(..)), Some(new @ Table(..))) => {
            MIXED_FORMS.get_or_init(|| {
                format!(
                    "failed to merge config value from `{}` into `{}`: expected {}, but found {}",
                    new.definition(),
                    old.definition(),
                    old.desc(),
                    new.desc(),
                )
            });
            if from_wins { into } else { from }.remove(key);
        }
        _ => {}
    }
}

/// What the `--config` arguments of this Cargo's parents, and then its own, brought in.
fn arguments(gctx: &GlobalContext) -> CargoResult<Vec<Arc<Source>>> {
    let inherited = from_parents(gctx)?.into_iter().map(|forwarded| {
        Ok(match forwarded {
            Forwarded::File(path) => Source::file(&path, paths::read(&path)?),
            Forwarded::Pipe(path, text) => Source::file(path, text),
            Forwarded::Argument(text) => Source::new(Origin::Argument(text.clone()), text),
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
fn forwarded(source: &Source) -> Option<Forwarded> {
    let mut document: toml_edit::DocumentMut = source.text.parse().ok()?;
    document.get("lints")?;
    document.retain(|key, _| key == "lints");
    Some(match source.path() {
        Some(path) if path.is_file() => Forwarded::File(path.to_owned()),
        Some(path) => Forwarded::Pipe(path.to_owned(), document.to_string()),
        None => Forwarded::Argument(source.text.clone()),
    })
}
