//! The result of comparing generated files with their sources.

use std::collections::BTreeSet;
use std::path::PathBuf;

use cargo_lint_table::checks::Stale;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::plain::Plain;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::tool_table::Entries;
use cargo_lint_table::version::Compiler;

use super::losses::Losses;

/// How a workspace's lints differ between stock Cargo and `-Zlints`.
#[derive(Default)]
pub struct Comparison {
    pub outdated: Vec<Outdated>,
    /// Whether to collect the fields below, which only `cargo lints` prints.
    pub wants_notes: bool,
    pub losses: Losses,
    /// What a third-party tool's own table can't express.
    pub notes: BTreeSet<String>,
    /// Where stock Cargo may fail although a build with `-Zlints` passes.
    pub warnings: BTreeSet<String>,
}

pub struct Outdated {
    pub stale: Stale,
    /// Shown in place of the check's own words, which are about plain tables.
    pub problem: Option<Problem>,
    /// Determines the level of `stale_plain_lints`.
    pub stack: Stack,
    pub compiler: Compiler,
    pub file: PathBuf,
    pub update: Update,
}

/// How to bring the file up to date.
pub enum Update {
    Table(Plain),
    /// `None` deletes the file.
    File(Option<String>),
    /// The `[lints]` table is hand-written, so the user must merge it into the source table.
    ByHand,
    ToolTable(ToolTableUpdate),
}

/// The table in `package.metadata` that a third-party tool reads.
pub struct ToolTableUpdate {
    pub keys: Vec<String>,
    /// With none, the table is removed.
    pub entries: Entries,
    pub remark: String,
    /// Whether writing it would lose what the user wrote.
    pub is_hand_written: bool,
}
