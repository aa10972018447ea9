//! `extend-<option>`, which adds to a list.

use cargo_lint_table::options::DEFAULTS;
use cargo_test_support::prelude::*;
use cargo_test_support::{Execs, Project, str};

use super::support::*;

const CALLS: &str = "pub fn f() {\n    let _ = (std::env::args(), std::env::vars(), std::env::temp_dir(), std::process::id());\n}\n";

fn banned(execs: &mut Execs) -> String {
    let report = stderr(execs);
    let methods = report.lines().filter_map(|line| {
        line.strip_prefix("warning: use of a disallowed method `")?
            .rsplit("::")
            .next()
    });
    methods
        .map(|method| method.trim_end_matches('`'))
        .collect::<Vec<_>>()
        .join(" ")
}

fn layered(member: &str) -> Project {
    let root = "
        [workspace.lints.clippy.metadata]
        extend-disallowed-methods = ['std::env::vars']
        [workspace.lints.profile.wasm]
        clippy.metadata.extend-disallowed-methods = ['std::process::id']
    ";
    workspace(root, &[("a", &format!("{INHERIT}{member}"), CALLS)])
        .file("clippy.toml", "disallowed-methods = ['std::env::args']")
        .build()
}

#[cargo_test]
fn it_adds_to_earlier_layers_and_to_clippy_toml() {
    let p = layered(
        "clippy.disallowed_methods.extend-disallowed-methods = [{ path = 'std::env::temp_dir' }]",
    );
    assert_eq!(banned(&mut p.gated("clippy")), "args vars temp_dir");
    assert_eq!(
        banned(&mut p.gated("clippy --lints wasm")),
        "args vars temp_dir id"
    );
    p.gated("lints explain clippy::disallowed_methods --lints wasm")
        .with_stdout_data(str![[r#"
clippy::disallowed_methods
  use of a disallowed method call
  default: warn
  groups: clippy::all, clippy::style

a (profile wasm): warn
  ->  warn  clippy::disallowed_methods  default
      -     clippy::disallowed_methods  crates/a/Cargo.toml:7
        sets no level
  option `disallowed-methods`: ["std::env::args", "std::env::vars",
  "std::process::id", { path = "std::env::temp_dir" }]
    sets     clippy.toml:1
        ["std::env::args"]
    extends  Cargo.toml:5
        ["std::env::vars"]
    extends  Cargo.toml:7
        ["std::process::id"]
        profile: wasm
    extends  crates/a/Cargo.toml:7
        [{ path = "std::env::temp_dir" }]

"#]])
        .run();
    p.change_file("clippy.toml", "");
    assert_eq!(banned(&mut p.gated("clippy")), "vars temp_dir");
}

#[cargo_test]
fn a_later_list_replaces_earlier_extensions() {
    let p = layered(
        "clippy.metadata = { extend-disallowed-methods = ['std::process::id'], disallowed-methods = ['std::env::temp_dir'] }",
    );
    assert_eq!(banned(&mut p.gated("clippy")), "temp_dir id");
    p.gated("lints explain clippy::disallowed_methods")
        .with_stdout_contains("    replaces  crates/a/Cargo.toml:7")
        .run();
}

#[cargo_test]
fn stock_clippy_gets_the_whole_list() {
    let p = layered("clippy.metadata.extend-disallowed-methods = ['std::env::temp_dir']");
    p.gated("lints sync --allow-no-vcs").run();
    assert_eq!(banned(&mut p.stock("clippy")), "args vars temp_dir");
    assert_eq!(banned(&mut p.gated("clippy")), "args vars temp_dir");
}

#[cargo_test]
fn clippys_defaults_stay() {
    let p = package(
        "[lints.clippy.metadata]\nextend-disallowed-names = ['thing']",
        "pub fn f(foo: u8, thing: u8) -> u8 { foo + thing }",
    )
    .build();
    p.gated("clippy")
        .with_stderr_contains("[..]name `foo`")
        .with_stderr_contains("[..]name `thing`")
        .run();
    let lints = [
        "renamed_function_params",
        "min_ident_chars",
        "module_name_repetitions",
        "disallowed_script_idents",
        "disallowed_names",
        "doc_markdown",
        "mutable_key_type",
        "arbitrary_source_item_ordering",
    ];
    for ((list, default), lint) in DEFAULTS.into_iter().zip(lints) {
        let docs = stdout(&mut p.stock(&format!("clippy --explain {lint}")));
        let own = docs.split_once(&format!("- `{list}`:")).unwrap().1;
        let (prose, listed) = own.split_once("(default: `").unwrap();
        let is_told = match default {
            [".."] => prose.contains("\"..\""),
            items => listed.starts_with(&format!("{items:?}")),
        };
        assert!(is_told, "{list}");
    }
}

#[cargo_test]
fn a_refused_extension_leaves_the_list_as_it_was() {
    let p = layered(
        "cargo.invalid_lint_options = 'warn'\nclippy.metadata.extend-disallowed-methods = [1]",
    );
    assert_eq!(banned(&mut p.gated("clippy")), "args vars");
}

#[cargo_test]
fn a_bad_extension_is_reported() {
    let p = package(
        "[lints.clippy.metadata]\ndisallowed-method = ['a']\nextend-disallowed-method = ['b']",
        "",
    )
    .build();
    p.gated("clippy")
        .with_stderr_contains("[HELP] did you mean `extend-disallowed-methods`?")
        .run();
    p.set_lints("[lints.clippy.metadata]\nextend-msrv = ['1.80']");
    p.gated("clippy")
        .fails_with("clippy refuses this value for `extend-msrv`")
        .run();
    p.set_lints("[lints.clippy.metadata]\nextend-disallowed-methods = 'a'");
    p.gated("check")
        .fails_with("expected an array for `extend-disallowed-methods`")
        .run();
}
