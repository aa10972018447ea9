#!/usr/bin/env bash
# The README's two commands, and the corpus if it is there.
set -euo pipefail

cargo build --locked
second_build=$(cargo build --verbose 2>&1)
if grep -E '^ *(Compiling|Dirty|Running) |^warning' <<<"$second_build"; then
    echo "error: a second build must do nothing, and warn of nothing" >&2
    exit 1
fi

example=$(cargo run -- -Zlints build --manifest-path examples/workspace/Cargo.toml 2>&1)
grep 'reason: these crates are a public API' <<<"$example"

TOMBI=$PWD/target/python/bin/tombi cargo test --workspace

bash ci/sarif.sh

corpus=${LINT_CORPUS:-../shared/corpus}
if [ -d "$corpus/tables" ]; then
    cargo xtask oracle "$corpus/tables" --legacy "$corpus/legacy"
fi
