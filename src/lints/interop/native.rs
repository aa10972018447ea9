//! The merged table in the manifest's own types, for the rest of Cargo and for users of the library.

use cargo_lint_table::merge::{Setting, Stack};
use cargo_lint_table::name::Level;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::{Compiler, Gate};
use cargo_util_schemas::manifest::{InheritableLints, TomlLints, TomlManifest};

use super::schema;
use crate::GlobalContext;
use crate::lints::gate;
use crate::lints::load::layers::PackageLints;
use crate::lints::load::manifest::ManifestLints;

impl ManifestLints<'_> {
    /// Puts the merged, unscoped tables where the manifest schema saw empty ones.
    pub fn expose_in(&self, normalized: &mut TomlManifest) {
        let gctx = self.gctx();
        if !gate::is_open(gctx) {
            return;
        }
        // `-Zcargo-lints` would report a missing table a second time.
        let hides_absence = gctx.cli_unstable().cargo_lints;
        // The schema's own reading of a dependency stands, since its fingerprint is made of it.
        if let Some(package) = self
            .resolved
            .as_ref()
            .filter(|package| package.is_local || self.hides_tables)
            && (normalized.lints.is_some() || !package.stack.layers.is_empty() || hides_absence)
        {
            let lints = merged_table(package, gctx);
            normalized.lints = Some(InheritableLints {
                workspace: false,
                lints,
            });
        }
        if let Some(workspace) = &mut normalized.workspace {
            let shared = self
                .path()
                .parent()
                .and_then(|root| gctx.lints().workspace(root));
            let shared = shared.map_or_else(
                || PackageLints::new(Stack::default(), self.is_local, gctx),
                |shared| shared.inherited,
            );
            workspace.lints =
                (!shared.stack.layers.is_empty()).then(|| merged_table(&shared, gctx));
        }
    }
}

fn merged_table(lints: &PackageLints, gctx: &GlobalContext) -> TomlLints {
    let merge = || {
        let mut table = as_written(&lints.stack, gctx);
        super::cargo_lints::lower_cargo_table(&mut table, &lints.stack, gctx);
        table
    };
    lints.native.get_or_init(merge).clone()
}

fn as_written(stack: &Stack, gctx: &GlobalContext) -> TomlLints {
    let mut lints = TomlLints::new();
    for (id, setting) in &stack.resolve(Shape::default(), own_compiler(gctx)).settings {
        // A `TomlLint` always has a level, and `check-cfg` must not be lost for want of one.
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

/// The compiler that this Cargo was released with. While manifests are read, none has been asked.
pub(in crate::lints) fn own_compiler(gctx: &GlobalContext) -> Compiler {
    let version = match Gate::parse(
        crate::version()
            .version
            .split('-')
            .next()
            .unwrap_or_default(),
    ) {
        Some(Gate::AtLeast { version, .. }) => version,
        Some(Gate::Nightly) | None => Compiler::ANY.version,
    };
    Compiler {
        version,
        accepts_unstable: gctx.nightly_features_allowed,
    }
}
