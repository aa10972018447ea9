#!/usr/bin/env bash
# Formatting, the type check, clippy, generated files, and `cargo lints`.
set -euo pipefail

cargo fmt --all --check
cargo check --workspace --all-targets --locked
cargo clippy --workspace --all-targets --locked -- -D warnings
cargo xtask docs --check
cargo xtask export --check

# Our own product, on our own code.
lints() { CARGO_TARGET_DIR=target/dogfood target/debug/cargo -Zlints lints "$@"; }
cargo build --locked
# Or rustup would honour the `rust-toolchain` files that some dependencies ship.
RUSTUP_TOOLCHAIN=$(rustc --print sysroot)
export RUSTUP_TOOLCHAIN
lints sync --check
lints check --workspace
lints run --lints ci --workspace --all-targets --locked
