//! The `include` key, on files in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_lint_table::include::{self, Files, Includes, MAX_DEPTH, MAX_FILE_BYTES, Refusal};
use cargo_lint_table::layer::Include;

use crate::support::{check, join, layer, problems};

/// Gives the text of a file, by name.
struct Memory<F>(F);

impl<F: Fn(&str) -> Option<String>> Files for Memory<F> {
    fn locate(&self, include: &Include) -> Result<Option<PathBuf>, Refusal> {
        Ok(Some(include.path.value.clone().into()))
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Refusal> {
        let text = self.0(path.to_str().unwrap());
        text.map(String::into_bytes).ok_or(Refusal::Missing)
    }
}

/// The included files in merge order or, if there are any, the problems.
fn expand(includes: &str, files: impl Fn(&str) -> Option<String>) -> String {
    let root = Arc::new(layer(&format!("include = [{includes}]")));
    let mut problems = Vec::new();
    let mut layers = Includes::default().expand(&root, &Memory(files), &mut problems);
    assert!(Arc::ptr_eq(&layers.pop().unwrap(), &root));
    if !problems.is_empty() {
        return join(problems.iter().map(|problem| &problem.title), "\n");
    }
    join(
        layers
            .iter()
            .map(|layer| layer.place.source.path().unwrap().display()),
        " ",
    )
}

#[test]
#[rustfmt::skip]
fn a_file_comes_once_and_before_what_includes_it() {
    let files = |name: &str| Some(match name {
        "base" => "[lints]",
        "left" | "right" => "lints.include = ['base']",
        "ping" => "lints.include = ['pong']",
        "pong" => "lints.include = ['ping']",
        "bad" => "lints.rust.a = 'wran'",
        _ => return None,
    }.to_owned());
    check(|includes| expand(includes, files), &[
        ("'left'", "base left"),
        ("'left', 'right'", "left base right"),
        ("'left', 'base'", "left base"),
        ("'ping'", "lint includes form a cycle"),
        ("'absent'", "included file `absent` does not exist"),
        ("'bad', 'bad'", "unknown lint level `wran`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn depth_is_limited() {
    let countdown = |name: &str| Some(match name.parse::<usize>().unwrap() {
        1 => "[lints]".to_owned(),
        depth => format!("lints.include = ['{}']", depth - 1),
    });
    check(|depth| expand(&format!("'{depth}'"), countdown), &[
        (MAX_DEPTH, &join(1..=MAX_DEPTH, " ")),
        (MAX_DEPTH + 1, "lint includes nest more than 32 levels deep"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_file_must_be_small_utf8_with_a_table() {
    let parse = |(name, bytes): (&str, &[u8])| match include::parse_file(Path::new(name), bytes.to_vec(), &mut Vec::new()) {
        Ok(layer) => layer.unwrap().root.dotted(),
        Err(refusal) => format!("{refusal:?}"),
    };
    check(parse, &[
        (("a.toml", b"[lints]"), "lints"),
        (("a.toml", b"[workspace.lints]"), "NoTable"),
        (("a.toml", b"[lints]\n\xff"), "NotUtf8 { line: 2 }"),
        (("a.toml", b"[\0l\0"), "NotUtf8 { line: 1 }"),
        (("a.toml", &vec![b' '; MAX_FILE_BYTES + 1]), "TooLarge"),
        (("Cargo.toml", b"[lints]\n[workspace.lints]"), "lints"),
        (("Cargo.toml", b"lints.workspace = true\n[workspace.lints]"), "workspace.lints"),
        (("Cargo.toml", b"lints.workspace = true"), "Member"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_git_include_takes_one_revision() {
    check(problems, &[
        ("include = [{ path = 'a', git = 'u', file = 'f', tag = 't' }]", ""),
        ("include = [{ path = 'a', git = 'u', file = 'f', tag = 't', rev = 'r' }]", "<rev> an include takes only one of `branch`, `tag` and `rev`; remove all but one"),
    ]);
}
