#!/usr/bin/env bash
# What is slow and seldom fails. Run it before a release, and after a change to `series.toml`.
set -euo pipefail
cd "$(dirname "$0")/.."

bash ci/setup.sh
bash ci/cross.sh aarch64-apple-darwin
bash ci/api.sh
cargo xtask series --test

for toolchain in $(rustup toolchain list --quiet); do
    if [ "$(rustc "+$toolchain" -V | cut -d. -f2)" -ge 97 ]; then
        exec env -u CARGO RUSTUP_TOOLCHAIN="$toolchain" target/debug/xtask series --onto 0.100.0 --verify --only 0
    fi
done
echo "error: the series on 0.100.0 needs a toolchain of Rust 1.97 or later" >&2
exit 1
