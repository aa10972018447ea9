#!/usr/bin/env bash
# Installs what the other scripts need, on Debian or Ubuntu, unless it is there.
set -euo pipefail

missing=()
for package in build-essential pkg-config libssl-dev git iproute2 sccache rust-web-analyzer rust-web-src python3-venv; do
    dpkg-query --show --showformat '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing+=("$package")
done
if [ "${#missing[@]}" -gt 0 ]; then
    as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update
    "${as_root[@]}" apt-get install --yes --no-install-recommends "${missing[@]}"
fi

if [ ! -x target/python/bin/pre-commit ]; then
    python3 -m venv target/python
    target/python/bin/pip install --quiet tombi==1.11.3 jsonschema pre-commit
fi

cargo clippy --version || rustup component add clippy
cargo fmt --version || rustup component add rustfmt
