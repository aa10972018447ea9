//! The merged table in the manifest's own types, for the rest of Cargo and for users of the library.

use cargo_lint_table::merge::{MergedTable, Setting};
use cargo_lint_table::name::Level;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::{Compiler, RustVersionReq};
use cargo_util_schemas::manifest::TomlLints;

use super::{cargo_lints, schema};
use crate::GlobalContext;
use crate::lints::layers::PackageLints;

/// The table without its scopes.
pub fn merged_table(package: &PackageLints, gctx: &GlobalContext) -> TomlLints {
    let merge = || {
        let table = package.stack.resolve(Shape::default(), own_compiler(gctx));
        let mut lints = as_written(&table);
        cargo_lints::lower_cargo_table(&mut lints, table);
        lints
    };
    package.native.get_or_init(merge).clone()
}

fn as_written(table: &MergedTable) -> TomlLints {
    let mut lints = TomlLints::new();
    for (id, setting) in &table.settings {
        // A `TomlLint` always has a level, and `check-cfg` must not be lost if the entry has none.
        let fallback = (!setting.check_cfg.is_empty()).then_some(Level::Warn);
        if let Some(level) = setting.level().or(fallback) {
            let entry = schema::to_entry(level, setting.priority(), fields(setting));
            lints
                .entry(id.tool.to_string())
                .or_default()
                .insert(id.name.clone(), entry);
        }
    }
    lints
}

fn fields(setting: &Setting) -> toml::Table {
    let options = setting
        .options
        .iter()
        .map(|(name, option)| (name.clone(), option.value.clone()));
    let reason = setting
        .reason
        .clone()
        .map(|reason| ("reason".to_owned(), reason.into()));
    let check_cfg = (!setting.check_cfg.is_empty())
        .then(|| ("check-cfg".to_owned(), setting.check_cfg.clone().into()));
    options.chain(reason).chain(check_cfg).collect()
}

/// The compiler that this Cargo was released with. No rustc has run yet when manifests are read.
fn own_compiler(gctx: &GlobalContext) -> Compiler {
    let version = match RustVersionReq::parse(
        crate::version()
            .version
            .split('-')
            .next()
            .unwrap_or_default(),
    ) {
        Some(RustVersionReq::AtLeast { version, .. }) => version,
        Some(RustVersionReq::Nightly) | None => Compiler::ANY.version,
    };
    Compiler {
        version,
        accepts_unstable: gctx.nightly_features_allowed,
    }
}
