//! The paths and names of earlier releases, for users of the library.
//!
//! Items are listed one by one, so that a new one does not become public by accident.

pub mod modules {
    #[deprecated(note = "moved to `lints::load::arguments`")]
    pub mod arguments {
        pub use crate::lints::load::arguments::{
            Arguments, is_gate_configured, note_alias, restore,
        };
    }

    #[deprecated(note = "use `lints::LintState` and `lints::layers::WorkspaceLints`")]
    pub mod cache {
        pub use crate::lints::LintState as Cache;
        pub use crate::lints::layers::WorkspaceLints;
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod clippy {
        pub use crate::lints::compile::clippy::{Redirection, candidates, configure, users_file};
    }

    #[deprecated(note = "moved to `lints::load::config`")]
    pub mod config {
        pub use crate::lints::load::config::{load, pass_to};
        use crate::lints::load::config_log::ConfigLog;
        use crate::util::context::ConfigValue;
        use crate::{CargoResult, GlobalContext};
        use std::sync::LazyLock;

        /// Holds the error of `reconcile`, which is given no context.
        static LOG: LazyLock<ConfigLog> = LazyLock::new(ConfigLog::default);

        pub fn require_gate(gctx: &GlobalContext) -> CargoResult<()> {
            if let Some(error) = LOG.merge_error.get() {
                gctx.lints()
                    .config_log
                    .merge_error
                    .get_or_init(|| error.clone());
            }
            crate::lints::load::config::require_gate(gctx)
        }

        pub fn reconcile(into: &mut ConfigValue, from: &mut ConfigValue, from_wins: bool) {
            LOG.reconcile_key(into, from, "lints", from_wins);
        }
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod config_log {
        pub use crate::lints::load::config_log::ConfigLog;
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod crate_root {
        use cargo_lint_source::attributes;
        use syn::{Attribute, Meta, MetaList};

        pub use crate::lints::compile::crate_root::text;

        pub fn inner_attributes(text: &str) -> syn::Result<Vec<Attribute>> {
            attributes::inner_attributes(text)
        }

        pub fn split_cfg_attr<'a>(list: &MetaList, text: &'a str) -> Option<(&'a str, Vec<Meta>)> {
            attributes::split_cfg_attr(list, text)
        }
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod files {
        pub use crate::lints::load::files::{Disk, included_path};
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod hook {
        use std::sync::Arc;

        use crate::GlobalContext;
        pub use crate::lints::compile::hook::UnitHook;
        pub use crate::lints::compile::overrides::{DiagnosticSink, UnitOverrides};
        use crate::lints::mode::Mode;

        pub fn during<T>(
            hook: Arc<dyn UnitHook>,
            gctx: &GlobalContext,
            build: impl FnOnce() -> T,
        ) -> T {
            gctx.lints().mode.during(Mode::Fix(hook), build)
        }
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod manifest {
        pub use crate::lints::layers::PackageLints;
        pub use crate::lints::load::manifest::ManifestLints;
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod metadata {
        pub use crate::lints::export::metadata::SerializedLints;
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod native {}

    #[deprecated(note = "internal to Cargo")]
    pub mod origin {
        pub use crate::lints::compile::origin::Origins;
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod package {
        pub use crate::lints::export::package::{PLAIN_TOOLS, plain_table, with_plain_lints};

        use cargo_lint_table::plain::Weakened;

        use crate::GlobalContext;
        use crate::lints::export::package::describe;

        pub fn describe_weakened(
            Weakened { setting, level }: &Weakened,
            gctx: &GlobalContext,
        ) -> String {
            describe(setting, *level, &format!("`{}`", setting.id()), gctx)
        }
    }

    #[deprecated(note = "moved to `lints::load::profile`")]
    pub mod profile {
        pub use crate::lints::load::profile::{
            as_argument, defined, pass_to, verify_all, verify_selected,
        };

        use cargo_lint_table::merge::Stack;

        use crate::GlobalContext;

        pub fn selected(gctx: &GlobalContext) -> Option<&str> {
            gctx.lints().selected_profile()
        }

        pub fn in_force(written: &Stack, gctx: &GlobalContext) -> Stack {
            gctx.lints().with_config(written)
        }
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod register {
        use cargo_lint_table::name::{LintId, Tool};

        pub fn register(
            tools: &[Tool],
            source: &str,
            user_arguments: &[&str],
            arguments: &mut Vec<String>,
            muted: &mut Vec<LintId>,
        ) {
            cargo_lint_source::register::register(tools, source, user_arguments, arguments, muted);
        }
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod schema {
        pub use crate::lints::interop::plain::to_toml;
        pub use crate::lints::interop::schema::{
            Document, add_empty_table, stock_accepts, with_empty_tables, workspace_table,
        };
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod units {
        pub use crate::lints::compile::units::{
            BuildLints, Planned, UnitLints, kind_of, user_arguments,
        };
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod upstream_lints {
        pub use crate::lints::interop::cargo_lints::{add, catalog};
    }

    #[deprecated(note = "internal to Cargo")]
    pub mod user_flags {
        pub use crate::lints::compile::user_flags::{
            all_arguments, are_opaque, clippy_arguments, heeds_clippy_arguments, is_primary,
            is_skipped_by_clippy, of, other_clippy_arguments, user_arguments,
        };
    }
}

pub mod sync {
    #[deprecated(note = "internal to Cargo")]
    pub use crate::lints::checks::stale::check_cached as check_build;
}

pub mod checks {
    #[deprecated(note = "renamed to `CheckFinding`")]
    pub use crate::lints::checks::CheckFinding as Finding;
    #[deprecated(note = "renamed to `Checker`")]
    pub use crate::lints::checks::Checker as Findings;

    #[deprecated(note = "renamed to `CheckContext`")]
    pub type Situation<'a> = crate::lints::checks::CheckContext<'a>;
}

pub mod migrate {
    #[deprecated(note = "renamed to `SettingSource`")]
    pub use crate::lints::ops::migrate::SettingSource as Source;
}

pub mod rerun {
    use std::borrow::Cow;

    use crate::CargoResult;
    use crate::core::compiler::{BuildContext, Unit};

    #[deprecated(note = "internal to Cargo")]
    pub fn fingerprint<'a>(bcx: &'a BuildContext<'_, '_>, unit: &'a Unit) -> Cow<'a, [String]> {
        bcx.lints.fingerprint(unit)
    }

    /// Always `None`, which leaves the fingerprint of documentation to Cargo.
    #[deprecated(note = "documentation has Cargo's own fingerprint")]
    pub fn doc_fingerprint(_: &BuildContext<'_, '_>, _: &Unit) -> Option<CargoResult<String>> {
        None
    }
}
