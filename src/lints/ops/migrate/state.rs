//! The state of the workspace after the steps so far.

use std::collections::BTreeSet;
use std::rc::Rc;

use cargo_lint_table::flags::Flag;
use itertools::Itertools as _;

use super::roots::Mention;
use super::{config, tool_files};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::edit::draft::Draft;

#[derive(Clone)]
pub struct State<'a> {
    pub draft: Draft<'a>,
    pub external: Rc<ExternalSettings>,
    /// Source files are edited last, so that none is read twice.
    pub removed: BTreeSet<Mention>,
    /// Those of `removed` that got no entry, since they had no effect.
    pub ineffective: BTreeSet<Mention>,
}

/// The settings that are in neither a manifest nor a source file.
pub struct ExternalSettings {
    /// The targets that have flags of their own.
    platforms: Vec<String>,
    pub rustflags: Vec<Vec<Flag>>,
    /// By member.
    pub cranky: Vec<Vec<Flag>>,
    pub options: Vec<toml::Table>,
}

impl ExternalSettings {
    /// The platforms stay those of `earlier`, so that the two can be compared.
    pub fn read(
        draft: &Draft<'_>,
        members: &[&Package],
        earlier: Option<&ExternalSettings>,
    ) -> CargoResult<Rc<ExternalSettings>> {
        let platforms = earlier.map_or_else(
            || config::platforms(draft),
            |earlier| Ok(earlier.platforms.clone()),
        )?;
        Ok(Rc::new(ExternalSettings {
            rustflags: config::flags_by_platform(draft, &platforms)?,
            cranky: members
                .iter()
                .map(|member| tool_files::cranky_flags(draft, member))
                .try_collect()?,
            options: members
                .iter()
                .map(|member| tool_files::clippy_options(draft, member))
                .try_collect()?,
            platforms,
        }))
    }
}
