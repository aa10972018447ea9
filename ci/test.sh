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

# Elsewhere a test is ignored if its tool is missing. Here it fails, unless `ci/setup.sh` can't
# install that tool, or the corpus is its input.
skipped=(--skip corpus::)
if ! rustup which --toolchain nightly rustc >/dev/null 2>&1; then
    echo "warning: no nightly toolchain is installed, so one test is skipped" >&2
    skipped+=(--skip the_catalog_follows_the_toolchain)
fi
PATH=$PATH:$PWD/target/python/bin cargo test --workspace -- --include-ignored "${skipped[@]}"

bash ci/sarif.sh

corpus=${LINT_CORPUS:-../shared/corpus}
if [ -d "$corpus/tables" ]; then
    cargo xtask oracle "$corpus/tables" --legacy "$corpus/legacy"
fi
