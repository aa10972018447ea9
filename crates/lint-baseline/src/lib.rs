//! The baseline of `cargo lints run`.
