#!/usr/bin/env bash
# Formatting, the type check, clippy, and generated files.
set -euo pipefail

cargo fmt --all --check
cargo check --workspace --all-targets --locked
cargo clippy --workspace --all-targets --locked -- -D warnings
cargo xtask docs --check
cargo xtask export --check
