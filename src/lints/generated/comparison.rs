//! What a comparison of generated files with their sources found.

use std::collections::BTreeSet;
use std::path::PathBuf;

use cargo_lint_table::checks::Stale;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::plain::Plain;
use cargo_lint_table::version::Compiler;

/// How far stock Cargo's view of a workspace is from the gate's.
#[derive(Default)]
pub struct Comparison {
    pub outdated: Vec<Outdated>,
    /// Whether to fill the two below, which only `sync` itself shows.
    pub wants_remarks: bool,
    /// What stock Cargo enforces less, however fresh its tables are.
    pub notes: Vec<String>,
    /// Where stock Cargo may fail although the gate passes.
    pub warnings: BTreeSet<String>,
}

pub struct Outdated {
    pub stale: Stale,
    /// Gives the check its level.
    pub stack: Stack,
    pub compiler: Compiler,
    pub file: PathBuf,
    pub remedy: Remedy,
}

pub enum Remedy {
    Table(Plain),
    /// `None` deletes the file.
    File(Option<String>),
    /// The plain table is not ours to overwrite.
    ByHand,
}
