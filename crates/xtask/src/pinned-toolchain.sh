# rustup ignores a toolchain file once this toolchain is selected, so warn if it pins another compiler.
dir=$(pwd -P)
until [ -z "$dir" ] || [ -f "$dir/rust-toolchain" ] || [ -f "$dir/rust-toolchain.toml" ]; do
    dir=${dir%/*}
done
for file in "$dir/rust-toolchain" "$dir/rust-toolchain.toml"; do
    [ -f "$file" ] || continue
    # The older form of the file is a single word.
    pin=$(tr -d "\\r\\t \"'" <"$file" | sed -nE -e 's/^[^#]*(channel|path)=([^#,}]*).*/\2/p' -e '1s/^([[:alnum:]][[:alnum:]._-]*)$/\1/p')
    case $pin in '' | zlints) break ;; esac
    ours=$("$rustc" -V)
    if [ "$(RUSTUP_AUTO_INSTALL=0 rustup run "$pin" rustc -V 2>/dev/null)" != "$ours" ]; then
        echo "warning: \`$file\` pins \`$pin\`, but the toolchain \`zlints\` has $ours" >&2
        echo "help: in the checkout of cargo-zlints, run \`cargo xtask toolchain install --toolchain $pin\`" >&2
    fi
    break
done
