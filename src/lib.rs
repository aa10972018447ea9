//! Upstream Cargo, as `build.rs` unpacked and patched it, with our [`lints`] module.

include!(concat!(env!("OUT_DIR"), "/upstream/src/cargo/lib.rs"));

pub mod lints;
