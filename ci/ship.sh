#!/usr/bin/env bash
# Each way of getting the fork must run the example, outside the checkout.
# Debug builds that reuse `target/` stand in for release builds, which differ only in taking longer.
set -euo pipefail

repository=$PWD
target=$repository/target
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

runs_the_example() {
    rm -rf "$scratch/example"
    cp -R "$repository/examples/workspace" "$scratch/example"
    rm -rf "$scratch/example/target"
    (cd "$scratch/example" && "$@" -Zlints) 2>&1 | tee "$scratch/log"
    grep -q 'reason: these crates are a public API' "$scratch/log"
}

# Debian's, since rustup's proxy of that name comes first in PATH. Without the standard library's
# source it finds errors in any code, so only its reading of the workspace counts.
analyzer_loads_the_example() {
    { /usr/bin/rust-analyzer diagnostics . 2>&1 || true; } | tee "$scratch/log"
    grep -q 'processing .*ffi/src/lib.rs' "$scratch/log"
    grep -q 'diagnostic scan complete' "$scratch/log"
    if grep -q 'cargo metadata' "$scratch/log"; then exit 1; fi
}

# Cargo would otherwise take our own crates from the checkout's build, and prove nothing.
install_anew() {
    (cd "$repository" && cargo clean --package cargo-zlints --package cargo-zlints-vendor \
        --package cargo-lint-table --package cargo-lint-source --package cargo-lint-baseline)
    cargo install --locked --debug --target-dir "$target" "$@" 2>&1 | tee "$scratch/install.log"
    grep -q 'Compiling cargo-zlints v' "$scratch/install.log"
    if grep -E '^error|examples' "$scratch/install.log"; then exit 1; fi
}

cargo build --locked
cargo build --locked --package xtask
cp "$target/debug/cargo" "$scratch/cargo"

echo "--> toolchain"
(
    sysroot=$(rustc --print sysroot)
    export RUSTUP_HOME=$scratch/rustup
    unset RUSTUP_TOOLCHAIN
    # A toolchain of links, whose compiler can be replaced as `rustup update` would.
    own=$scratch/own
    mkdir -p "$own/bin"
    ln -s "$sysroot"/bin/* "$own/bin"
    for entry in "$sysroot"/*; do [ -e "$own/${entry##*/}" ] || ln -s "$entry" "$own"; done
    write_compiler() {
        rm "$own/bin/rustc"
        cat >"$own/bin/rustc" <<END
#!/bin/sh
case "\$*" in
'--print sysroot') echo "$own" ;;
-vV) "$sysroot/bin/rustc" -vV && echo "update: $1" ;;
*) exec "$sysroot/bin/rustc" "\$@" ;;
esac
END
        chmod +x "$own/bin/rustc"
    }
    write_compiler before
    rustup toolchain link own "$own"
    rustup default own
    "$target/debug/xtask" toolchain install --binary "$scratch/cargo"
    "$target/debug/xtask" toolchain install --binary "$scratch/cargo" --toolchain own
    if "$target/debug/xtask" toolchain install --binary "$scratch/cargo" --toolchain absent; then exit 1; fi
    cargo +zlints -V | grep zlints
    runs_the_example cargo +zlints clippy
    (cd "$scratch/example" && cargo +zlints -Zlints fmt --check && cargo +zlints doc -Zlints --quiet)
    (
        cd "$scratch/example"
        git init --quiet && git add Cargo.toml parser/src/lib.rs
        hooks() { PRE_COMMIT_HOME=$scratch/hooks "$target/python/bin/pre-commit" try-repo "$repository" --all-files; }
        # The example has one finding, on purpose.
        if hooks >"$scratch/log"; then exit 1; fi
        cat "$scratch/log"
        [ "$(grep -c '^cargo lints .*Passed' "$scratch/log")" -eq 2 ]
        grep -q 'missing documentation' "$scratch/log"
        rm -rf .git
    )
    (
        cd "$scratch/example/ffi"
        printf '[toolchain]\nchannel = "own"\n' >../rust-toolchain.toml
        [ "$(cargo +zlints -V 2>&1 | wc -l)" -eq 1 ]
        printf '[toolchain]\nchannel = "1.70"\n' >../rust-toolchain.toml
        cargo +zlints -V 2>&1 | grep 'pins `1.70`'
        rm ../rust-toolchain.toml
    )
    (
        cd "$scratch/example"
        rustup override set zlints
        mkdir .cargo && printf '[unstable]\nlints = true\n' >.cargo/config.toml
        analyzer_loads_the_example
        cargo check
        write_compiler after
        cargo check --verbose 2>&1 | tee "$scratch/log"
        grep -q 'Checking parser' "$scratch/log"
        analyzer_loads_the_example
        rustup override unset
    )
    "$target/debug/xtask" toolchain remove
    [ "$(rustup toolchain list --quiet)" = own ]
    [ "$(rustup default)" = "own (default)" ]
    [ ! -e "$RUSTUP_HOME/zlints-toolchain" ]
    [ -x "$sysroot/bin/rustc" ]
)

echo "--> tarball"
tarball=$("$target/debug/xtask" dist --binary "$scratch/cargo")
(cd "$(dirname "$tarball")" && sha256sum --check "$tarball.sha256")
mkdir "$scratch/dist"
tar --extract --file "$tarball" --directory "$scratch/dist" --strip-components 1
ls "$scratch"/dist/share/{man/man1/cargo{,-lints}.1,doc/cargo/LICENSE-{MIT,APACHE,THIRD-PARTY}}
runs_the_example "$scratch/dist/bin/cargo" build

echo "--> install from git"
(cd "$scratch" && install_anew --root from-git --git "file://$repository" cargo-zlints)
runs_the_example "$scratch/from-git/bin/cargo" build

echo "--> install from packages, offline, with a local copy of upstream"
cargo package --workspace --no-verify --allow-dirty
mkdir "$scratch/crates"
for crate in "$target"/package/cargo-{zlints,lint}-*.crate; do
    tar --extract --file "$crate" --directory "$scratch/crates"
done
pinned=$(sed -n 's/^upstream = .*version = "=\([^"]*\)".*/\1/p' Cargo.toml)
cp "$(ls "${CARGO_HOME:-$HOME/.cargo}"/registry/cache/*/"cargo-$pinned.crate" | head -n 1)" "$scratch/upstream.crate"
(
    cd "$scratch/crates"
    # Our libraries are on no registry, so they are patched in.
    patches=()
    for name in cargo-lint-{table,source,baseline} cargo-zlints-vendor; do
        patches+=(--config "patch.crates-io.$name.path='$(echo "$PWD/$name"-*)'")
    done
    CARGO_ZLINTS_UPSTREAM=$scratch/upstream.crate install_anew --offline \
        --root ../from-crates --path cargo-zlints-[0-9]* "${patches[@]}"
)
runs_the_example "$scratch/from-crates/bin/cargo" build
