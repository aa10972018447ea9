//! The layers from Cargo's config: files, then `CARGO_LINTS_*`, then `--config`.
//!
//! The files are parsed again here, because Cargo's own config values have no spans.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context as _, anyhow};
use cargo_lint_table::layer::Layer;
use cargo_lint_table::parse::{self, Holder, VARIABLE_PREFIX};
use cargo_lint_table::source::{Origin, Source};
use cargo_util::{ProcessBuilder, paths};
use itertools::Itertools as _;

use super::files::Disk;
use super::{gate, report};
use crate::core::SourceId;
use crate::util::context::ConfigValue;
use crate::{CargoResult, GlobalContext};

/// Holds the `--config` arguments of a parent Cargo, as JSON.
const FORWARDED_ARGUMENTS: &str = "__CARGO_LINTS_CONFIG";

/// Upstream's error for the first two forms that [`reconcile`] had to choose between.
static MIXED_FORMS: OnceLock<String> = OnceLock::new();

/// Reads the config layers, once, before the first local manifest.
pub fn load(source_id: SourceId, gctx: &GlobalContext) -> CargoResult<()> {
    if !gate::is_open(gctx) || !source_id.is_path() || gctx.lints().config.get().is_some() {
        return Ok(());
    }
    let mut problems = Vec::new();
    let mut tables = Vec::new();
    let has_table = gctx.values()?.contains_key("lints");
    if has_table {
        for file in gctx.discovered_config_files()?.iter().rev() {
            let sources = with_config_includes(file, gctx)?;
            tables.extend(
                sources
                    .iter()
                    .filter_map(|source| parse::text(source, Holder::Config, &mut problems)),
            );
        }
    }
    for (name, value) in gctx
        .env()
        .filter(|(name, _)| name.starts_with(VARIABLE_PREFIX))
        .sorted()
    {
        tables.extend(parse::variable(name, value, &mut problems));
    }
    for argument in arguments(gctx)? {
        let sources = match Path::new(&argument) {
            file if file.is_absolute() => with_config_includes(file, gctx)?,
            _ => vec![Source::new(Origin::Argument(argument.clone()), argument)],
        };
        tables.extend(
            sources
                .iter()
                .filter_map(|source| parse::text(source, Holder::Config, &mut problems)),
        );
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

/// Lets `cargo --config lints... clippy` keep its lints. Upstream forwards no `--config`.
pub fn pass_to(subcommand: &mut ProcessBuilder, gctx: &GlobalContext) -> CargoResult<()> {
    if gate::is_open(gctx) {
        let mut arguments = arguments(gctx)?;
        // Other arguments may hold secrets.
        let sets_lints = |argument: &str| {
            argument
                .parse::<toml::Table>()
                .is_ok_and(|table| table.contains_key("lints"))
        };
        arguments.retain(|argument| Path::new(argument).is_absolute() || sets_lints(argument));
        if !arguments.is_empty() {
            subcommand.env(FORWARDED_ARGUMENTS, serde_json::to_string(&arguments)?);
        }
    }
    Ok(())
}

/// Keeps upstream's merge from refusing `x = "deny"` in one config and `x = { .. }` in another.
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

/// The `--config` arguments of this Cargo and of its parents, each file by its absolute path.
fn arguments(gctx: &GlobalContext) -> CargoResult<Vec<String>> {
    let forwarded = gctx.get_env(FORWARDED_ARGUMENTS).unwrap_or("[]");
    let mut arguments: Vec<String> = serde_json::from_str(forwarded)
        .with_context(|| format!("`{FORWARDED_ARGUMENTS}` is Cargo's own; unset it"))?;
    for argument in gctx.cli_config() {
        let file = gctx.cwd().join(argument);
        arguments.push(if file.is_file() {
            file.to_string_lossy().into_owned()
        } else {
            argument.clone()
        });
    }
    Ok(arguments)
}

/// The files that config's own top-level `include` brings in, then `file` itself.
fn with_config_includes(file: &Path, gctx: &GlobalContext) -> CargoResult<Vec<Arc<Source>>> {
    let files = gctx.config_file_with_includes(file)?;
    files
        .into_iter()
        .map(|file| Ok(Source::file(&file, paths::read(&file)?)))
        .collect()
}
