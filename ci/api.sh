#!/usr/bin/env bash
# Fails if the working tree breaks a public Rust item of the last release, or of the given commit.
set -euo pipefail
cd "$(dirname "$0")/.."

LAST_RELEASE=a852dd2

release=$(git rev-parse "${1:-$LAST_RELEASE}^{commit}")
work=$PWD/target/api
mkdir -p "$work"
PATH=$PATH:$work/bin
command -v cargo-semver-checks >/dev/null ||
    cargo install --locked --root "$work" cargo-semver-checks@0.51.0

# The JSON is made here because the tool would ignore `Cargo.lock`. Only rustdoc gets
# `RUSTC_BOOTSTRAP`, which some build scripts react to.
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n' >"$work/rustdoc"
chmod +x "$work/rustdoc"

# Documents each library in the tar archive on stdin, into the directory $1.
document() (
    rm -rf "$work/tree" "$work/target/doc" "$1"
    mkdir "$work/tree"
    # Both trees share a target directory, so their files must look new.
    tar --extract --touch --directory "$work/tree"
    cd "$work/tree"
    RUSTDOC=$work/rustdoc \
        RUSTDOCFLAGS='-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow' \
        cargo doc --locked --workspace --lib --no-deps --target-dir "$work/target"
    mv "$work/target/doc" "$1"
)

[ -d "$work/$release" ] || git archive "$release" | document "$work/$release"
git ls-files -z --cached --others --exclude-standard |
    tar --create --null --ignore-failed-read --files-from - | document "$work/current"

status=0
for old in "$work/$release"/*.json; do
    echo "--> ${old##*/}"
    cargo-semver-checks semver-checks --release-type minor \
        --baseline-rustdoc "$old" --current-rustdoc "$work/current/${old##*/}" || status=1
done
exit "$status"
