//! Writes the merged table for other programs: as JSON, and as a plain table in a package.

pub(crate) mod metadata;
pub(crate) mod package;
