#!/usr/bin/env bash
# Type-checks all our code for the platform $1, with clippy and with warnings denied. Nothing is linked.
set -euo pipefail
cd "$(dirname "$0")/.."

target=$1
if [ ! -d "$(rustc --print target-libdir --target "$target")" ] && ! rustup target add "$target"; then
    # Where rustup can't download, conda-forge has the same standard library.
    sysroot=$PWD/target/sysroot-$target
    [ -d "$sysroot" ] || micromamba create --yes --prefix "$sysroot" --channel conda-forge \
        --no-deps "rust-std-$target=$(rustc -V | cut -d' ' -f2)"
    export CARGO_ENCODED_RUSTFLAGS="--sysroot=$sysroot"
fi

# A type check needs no C, so the C compiler and the archiver only create their outputs, empty.
no_c=$PWD/target/no-c
mkdir -p target
cat >"$no_c" <<'END'
#!/bin/sh
for argument; do case $argument in *.a) touch "${argument#-out:}" ;; esac; done
END
chmod +x "$no_c"
overrides=(--config "target.$target.openssl.rustc-cfg=['openssl','ossl101','ossl102','ossl110','ossl111']")
for library in curl git2 nghttp2 ssh2 z; do
    overrides+=(--config "target.$target.$library.rustc-cfg=[]")
done

env "CC_${target//-/_}=$no_c" "AR_${target//-/_}=$no_c" \
    cargo clippy --workspace --all-targets --locked --target "$target" "${overrides[@]}" -- -D warnings
