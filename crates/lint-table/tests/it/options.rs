//! How tool options merge, with each other and with `clippy.toml`.

use std::collections::BTreeMap;

use cargo_lint_table::name::Tool;
use cargo_lint_table::options::{Options, Verdict, Verdicts, line};
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;

use crate::support::{check, join, problems, stack};

fn lines(options: &Options) -> String {
    join(
        options
            .iter()
            .map(|(name, option)| line(name, &option.value)),
        "; ",
    )
}

fn verdicts() -> Verdicts {
    Verdicts(BTreeMap::from([
        (
            "a = false".to_owned(),
            Verdict::Invalid("not a number".to_owned()),
        ),
        ("old = [1]".to_owned(), Verdict::Renamed("new".to_owned())),
    ]))
}

#[test]
#[rustfmt::skip]
fn a_value_replaces_and_an_extension_adds() {
    check(|layers| lines(&stack(layers).resolve(Shape::default(), Compiler::ANY).options[&Tool::Clippy]), &[
        ("clippy.metadata = { a = 1, b = 1 } | clippy.todo.a = 2", "a = 2; b = 1"),
        ("clippy.metadata.a = [1] | clippy.metadata.a = [2]", "a = [2]"),
        ("clippy.metadata.a = [1] | clippy.metadata.extend-a = [2, 1]", "a = [1, 2]"),
        ("clippy.metadata = { extend-a = [2], a = [1] }", "a = [1, 2]"),
        ("clippy.metadata.extend-a = [1] | clippy.metadata.extend-a = [2]", "extend-a = [1, 2]"),
        ("clippy.metadata.extend-a = [1] | clippy.metadata.a = [2]", "a = [2]"),
    ]);
}

#[test]
#[rustfmt::skip]
fn only_clippy_needs_an_extension_to_be_an_array() {
    check(problems, &[
        ("clippy.metadata.extend-a = 1", "<1> expected an array for `extend-a`, found integer; write it like `extend-a = [..]`"),
        ("other.metadata.extend-a = 1", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_rejected_option_overrides_nothing() {
    check(|layers| lines(&verdicts().accepted(&stack(layers), Shape::default(), Compiler::ANY)), &[
        ("clippy.metadata.a = 1 | clippy.metadata = { a = false, b = 2 }", "a = 1; b = 2"),
        ("clippy.metadata.a = false", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_option_merges_into_clippy_toml() {
    let merged = |(file, option)| {
        let mut file: BTreeMap<String, toml::Value> = toml::from_str(file).unwrap();
        for (name, value) in toml::from_str::<toml::Table>(option).unwrap() {
            verdicts().merge_into(&mut file, &name, &value);
        }
        join(file.iter().map(|(name, value)| line(name, value)), "; ")
    };
    check(merged, &[
        (("a = 1\nb = 1", "a = 2"), "a = 2; b = 1"),
        (("a = [1]", "extend-a = [2]"), "a = [1, 2]"),
        (("", "extend-a = [2]"), "a = [2]"),
        (("", "extend-disallowed-names = ['x']"), r#"disallowed-names = ["..", "x"]"#),
        (("old = [1]", "extend-new = [2]"), "new = [1, 2]"),
    ]);
}
