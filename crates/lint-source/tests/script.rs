//! Lint flags in scripts.

use std::path::Path;

use cargo_lint_source::script::{is_script, lint_flags};
use itertools::Itertools as _;

#[test]
#[rustfmt::skip]
fn flags_are_grouped_by_command() {
    for (text, expected) in [
        ("- run: cargo clippy -- -D clippy::all -Aunused # -Dx\n# cargo clippy -- -Dy", "1: --deny=clippy::all --allow=unused"),
        ("cargo clippy -- -Da && cargo doc; cargo clippy -- --warn=b", "1: --deny=a | 1: --warn=b"),
        ("lint:\r\n\tcargo clippy -- \\\r\n\t  -D a \\\r\n\t  $(MORE) -A b\r\n", "3: --deny=a --allow=b"),
        ("run: >\n  cargo clippy --\n  -D a\n  -A b\nrun: x -D c", "3: --deny=a --allow=b | 5: --deny=c"),
        ("command = 'cargo'\nargs = [\n  '-D',\n  'a',\n  '-Ab',\n]", "3: --deny=a --allow=b"),
        ("entry: cargo\nargs:\n  - --deny\n  - a\n", "3: --deny=a"),
        ("env:\n  RUSTFLAGS: -D a\n  RUSTDOCFLAGS: \"-Db\"", "2 RUSTFLAGS: --deny=a | 3: --deny=b"),
        ("RUSTFLAGS=-Da cargo clippy -- -Db", "1 RUSTFLAGS: --deny=a | 1: --deny=b"),
        ("RUSTFLAGS='-C debuginfo=0' cargo clippy -- -Db", "1 RUSTFLAGS:  | 1: --deny=b"),
        ("cargo clippy -- -D a|tee x\ncargo clippy -- -D b>x; ./x -A b", "1: --deny=a | 2: --deny=b | 2: --allow=b"),
        ("echo \"step #1\" && cargo clippy -- -Da # -Db", "1: --deny=a"),
        ("flags:\n  - -D a\n  - -A a\nrun: cargo clippy -- $flags", "2: --deny=a | 3: --allow=a"),
        ("cc -Wunused", ""),
    ] {
        let found = lint_flags(text).into_iter().map(|found| {
            format!("{}{}: {}", found.line, if found.is_rustflags { " RUSTFLAGS" } else { "" }, found.flags.iter().format(" "))
        });
        assert_eq!(found.format(" | ").to_string(), expected, "{text}");
    }
}

#[test]
fn scripts_are_known_by_name() {
    for name in [
        ".github/workflows/ci.yml",
        "justfile",
        ".justfile",
        "Makefile",
        "a/Makefile.toml",
        "ci/lint.sh",
        "Dockerfile.ci",
        "package.json",
        "crates/xtask/src/main.rs",
    ] {
        assert!(is_script(Path::new(name)), "{name}");
    }
    for name in [
        "README.md",
        "src/main.rs",
        "Cargo.toml",
        ".cargo/config.toml",
    ] {
        assert!(!is_script(Path::new(name)), "{name}");
    }
}
