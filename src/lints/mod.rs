//! The `[lints]` table under `-Zlints`.
//!
//! [`cargo_lint_table`] has the rules. This module reads its inputs from manifests, config and
//! tools, and applies its results. No hook changes a build without `-Zlints`.

pub mod checks;
pub mod gate;
pub mod layers;
pub mod load;
pub mod ops;
pub mod report;
pub mod rerun;
pub mod tools;

pub(crate) mod compile;
mod deprecated;
mod edit;
pub(crate) mod export;
mod generated;
mod interop;
pub(crate) mod mode;
mod paths;
mod state;

pub use self::deprecated::modules::*;
pub use self::state::LintState;
