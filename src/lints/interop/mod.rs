//! Translates between the table and the parts of Cargo that know only a plain one.

pub(crate) mod cargo_lints;
pub(crate) mod native;
pub(crate) mod plain;
pub(crate) mod schema;
