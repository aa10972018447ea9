//! What a finding depends on, besides the source: the target, and how it was built.

use std::collections::BTreeSet;

use cargo_lint_table::scope::Kind;
use itertools::Itertools as _;
use serde::{Deserialize, Serialize};

use crate::core::Package;
use crate::core::compiler::{BuildContext, Unit};
use crate::lints::compile::units::{UnitLints, kind_of, user_arguments};

/// Of several that report one finding, the least is the one that a plain run is likeliest to have.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Configuration {
    #[serde(default, skip_serializing_if = "is_default")]
    pub doc: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub test: bool,
    pub kind: Kind,
    pub name: String,
    platform: String,
    /// Whether debug assertions were off.
    #[serde(default, skip_serializing_if = "is_default")]
    release: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    features: BTreeSet<String>,
    /// A feature that is in neither list is younger than the finding, and says nothing about it.
    #[serde(default, skip_serializing_if = "is_default")]
    without_features: BTreeSet<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    cfg: BTreeSet<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    lint_profile: Option<String>,
    /// Whether the lint was on only because the command line named it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub with: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Configuration {
    pub fn of(unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> Configuration {
        let declared = unit.pkg.summary().features().keys();
        let (features, without_features) = declared
            .map(|name| name.to_string())
            .partition(|name| unit.features.iter().any(|on| on.as_str() == name));
        let arguments = [vec![""], user_arguments(unit, lints.role, bcx)].concat();
        let cfg = arguments
            .into_iter()
            .tuple_windows()
            .filter_map(|(before, word)| {
                word.strip_prefix("--cfg=")
                    .or((before == "--cfg").then_some(word))
            });
        Configuration {
            doc: unit.mode.is_doc(),
            test: unit.mode.is_any_test(),
            kind: kind_of(&unit.target),
            name: unit.target.name().to_owned(),
            platform: bcx.target_data.short_name(&unit.kind).to_owned(),
            release: !unit.profile.debug_assertions,
            features,
            without_features,
            cfg: cfg.map(str::to_owned).collect(),
            lint_profile: bcx.gctx.lints().selected_profile().map(str::to_owned),
            with: false,
        }
    }

    /// Whether this build of `package` saw all that `earlier` did.
    pub fn repeats(&self, earlier: &Configuration, package: &Package) -> bool {
        let still_exists = || {
            package
                .targets()
                .iter()
                .any(|target| kind_of(target) == earlier.kind && target.name() == earlier.name)
        };
        let setting = |of: &Configuration| (of.doc, of.test, of.kind, of.release);
        setting(self) == setting(earlier)
            && (&self.platform, &self.cfg, &self.lint_profile)
                == (&earlier.platform, &earlier.cfg, &earlier.lint_profile)
            && self.features.is_disjoint(&earlier.without_features)
            && self.without_features.is_disjoint(&earlier.features)
            && (self.name == earlier.name || !still_exists())
    }
}
