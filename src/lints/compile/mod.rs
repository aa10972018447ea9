//! Gives each unit its lint flags and clippy's options, and annotates its diagnostics.
//!
//! Nothing here knows how jobs run.

pub(crate) mod capture;
pub(crate) mod clippy;
pub(crate) mod crate_root;
pub(crate) mod hook;
pub(crate) mod origin;
pub(crate) mod overrides;
pub(crate) mod retry;
pub(crate) mod units;
pub(crate) mod user_flags;
