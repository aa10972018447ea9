//! Upstream Cargo, as `build.rs` unpacked and patched it, with our [`lints`] module.

// Upstream's code is not ours to lint.
#![allow(clippy::all, clippy::restriction, unfulfilled_lint_expectations)]

include!(concat!(env!("OUT_DIR"), "/upstream/src/cargo/lib.rs"));

#[warn(clippy::all, clippy::dbg_macro, clippy::todo)]
#[warn(unfulfilled_lint_expectations)]
pub mod lints;
