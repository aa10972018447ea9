#!/usr/bin/env bash
# Upstream's test suite on the tree that the series produces. Arguments go to the xtask.
set -euo pipefail

if unshare --net true 2>/dev/null; then
    export UPSTREAM_TEST_RUNNER="bash $PWD/ci/loopback-only.sh"
fi
cargo xtask series
cargo xtask upstream-tests "$@"

for toolchain in $(rustup toolchain list --quiet 2>/dev/null); do
    if [ $# -eq 0 ] && [ "$(rustc "+$toolchain" -V | cut -d. -f2)" -ge 97 ]; then
        env -u CARGO RUSTUP_TOOLCHAIN="$toolchain" target/debug/xtask series --onto 0.100.0 --verify --only 0
        break
    fi
done
