#!/usr/bin/env bash
# Upstream's test suite on the tree that the series produces. Arguments go to the xtask.
set -euo pipefail

if unshare --net true 2>/dev/null; then
    export UPSTREAM_TEST_RUNNER="bash $PWD/ci/loopback-only.sh"
fi
cargo xtask series
cargo xtask upstream-tests "$@"
