#!/usr/bin/env bash
# Formatting, clippy with the type check that it includes, and generated files.
set -euo pipefail

cargo fmt --all --check
cargo clippy --workspace --all-targets --locked -- -D warnings
cargo xtask docs --check
cargo xtask export --check
