//! Old names and paths, which keep users of earlier releases compiling.
//!
//! The crate builds without this file and the lines that name it. rustc does not warn about a
//! deprecated re-export, so only the functions here give a warning.

use std::collections::BTreeMap;

use crate::catalog::Catalog;
use crate::command_line::{CommandLine, LintFlag, Outcome};
use crate::edit::Editor;
use crate::layer::Root;
use crate::merge::Setting;
use crate::name::{Level, LintId};
use crate::options::Verdicts;

pub mod command_line {
    #[deprecated = "renamed to `FlagSource`"]
    pub use crate::command_line::FlagSource as Author;
    #[deprecated = "renamed to `LintFlag`"]
    pub use crate::command_line::LintFlag as Word;
}

pub mod flags {
    #[deprecated = "renamed to `Action`"]
    pub use crate::flags::Action as Demand;
}

pub mod layer {
    #[deprecated = "moved to `options::Options`"]
    pub use crate::options::Options;
}

pub mod merge {
    #[deprecated = "renamed to `MergedTable`"]
    pub use crate::merge::MergedTable as Table;
}

pub mod options {
    #[deprecated = "renamed to `merge`"]
    pub use crate::options::merge as lay;
}

pub mod parse {
    #[deprecated = "renamed to `effective_table`"]
    pub use crate::parse::effective_table as table_in_force;
    #[deprecated = "renamed to `effective_text`"]
    pub use crate::parse::effective_text as text_in_force;
    #[deprecated = "renamed to `uses_source_tables`"]
    pub use crate::parse::uses_source_tables as heeds_source_tables;
}

pub mod plain {
    use crate::catalog::Catalog;
    use crate::lower::PlainTable;
    use crate::merge::MergedTable;
    use crate::plain::Weakened;
    use crate::weakening::{Weakening, weakenings};

    /// The entries of `tables` that are more lenient in `plain`, sorted by place.
    #[deprecated = "use `weakening::weakenings`, which names the lints too"]
    pub fn weakened(
        tables: &[MergedTable],
        plain: &PlainTable,
        catalog: &Catalog,
    ) -> Vec<Weakened> {
        let found = weakenings(tables, plain, catalog);
        let by_entry = found.chunk_by(|a, b| a.setting.place() == b.setting.place());
        let merge = |parts: &[Weakening]| Weakened {
            setting: parts[0].setting.clone(),
            level: parts.iter().filter_map(|part| part.level).max(),
        };
        by_entry.map(merge).collect()
    }
}

pub mod profile {
    #[deprecated = "moved to `layer::Profile`"]
    pub use crate::layer::Profile;
}

pub mod source {
    #[deprecated = "renamed to `SourceText`"]
    pub use crate::source::SourceText as Source;
}

pub mod version {
    #[deprecated = "renamed to `RustVersionReq`"]
    pub use crate::version::RustVersionReq as Gate;
}

impl Catalog {
    /// The old name of [`Self::is_compiler_lint`].
    #[deprecated = "renamed to `is_compiler_lint`"]
    pub fn is_the_compilers(&self, lint: &LintId) -> bool {
        self.is_compiler_lint(lint)
    }
}

impl<'a> CommandLine<'a> {
    /// The old name of [`Self::bad_name_outcome`].
    #[deprecated = "renamed to `bad_name_outcome`"]
    pub fn complaint(&self, reporter: &LintId, setting: &Setting, default: Level) -> Outcome<'_> {
        self.bad_name_outcome(reporter, setting, default)
    }

    /// The old name of [`Self::flags_for`].
    #[deprecated = "renamed to `flags_for`"]
    pub fn words_for(&self, lint: &LintId) -> impl Iterator<Item = &LintFlag<'a>> {
        self.flags_for(lint)
    }
}

impl Editor {
    /// The old name of [`Self::effective_root`].
    #[deprecated = "renamed to `effective_root`"]
    pub fn in_force(&self, root: Root) -> Root {
        self.effective_root(root)
    }
}

impl LintId {
    /// The old name of [`Self::affects_bad_names`].
    #[deprecated = "renamed to `affects_bad_names`"]
    pub fn governs_complaints(&self) -> bool {
        self.affects_bad_names()
    }
}

impl Verdicts {
    /// The old name of [`Self::merge_into`].
    #[deprecated = "renamed to `merge_into`"]
    pub fn lay_over(
        &self,
        file: &mut BTreeMap<String, toml::Value>,
        name: &str,
        value: &toml::Value,
    ) -> (String, Option<String>) {
        self.merge_into(file, name, value)
    }
}
