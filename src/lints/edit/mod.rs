//! Edits to the user's files: resolved in memory first, and then written together.

pub mod changes;
pub(crate) mod draft;
pub(crate) mod tree;
pub(crate) mod vcs;
