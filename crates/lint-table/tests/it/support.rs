//! Helpers that need only the parser and the merge.

use std::fmt::{Debug, Display};
use std::sync::Arc;

use cargo_lint_table::layer::Layer;
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::LintId;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::{Place, SourceText};

/// Runs each input, and reports every case whose output is not the expected one.
#[track_caller]
pub fn check<I: Copy + Debug>(run: impl Fn(I) -> String, cases: &[(I, &str)]) {
    let mut failures = String::new();
    for &(input, expected) in cases {
        let actual = run(input);
        if actual != expected {
            failures +=
                &format!("\n   input: {input:?}\nexpected: {expected:?}\n  actual: {actual:?}\n");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

pub fn id(name: &str) -> LintId {
    name.parse().unwrap()
}

pub fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}

pub fn read(text: &str, holder: Holder) -> (Option<Layer>, Vec<Problem>) {
    let mut problems = Vec::new();
    let layer = parse::text(&SourceText::file("Cargo.toml", text), holder, &mut problems);
    (layer, problems)
}

/// The layer of a valid `[lints]` with these keys.
pub fn layer(keys: &str) -> Layer {
    let (layer, problems) = read(&format!("[lints]\n{keys}"), Holder::Package);
    assert_eq!(describe(&problems), "");
    layer.unwrap()
}

/// A stack of layers, whose keys are separated by ` | `.
pub fn stack(layers: &str) -> Stack {
    let layers = layers.split(" | ").map(layer).map(Arc::new).collect();
    Stack { layers }
}

/// The problems of a `[lints]` with these keys.
pub fn problems(keys: &str) -> String {
    describe(&read(&format!("[lints]\n{keys}"), Holder::Package).1)
}

pub fn text_at(place: &Place) -> &str {
    &place.source.text[place.span.clone()]
}

/// One `<span> title; help` line for each problem.
pub fn describe(problems: &[Problem]) -> String {
    let line = |problem: &Problem| {
        format!(
            "<{}> {}; {}",
            text_at(&problem.place),
            problem.title,
            problem.help
        )
    };
    join(problems.iter().map(line), "\n")
}

/// `name=level` for each setting, with `@priority` if one is written.
pub fn settings(table: &MergedTable) -> String {
    let settings = table.settings.iter().map(|(id, setting)| {
        let level = setting.level().map_or("none", |level| level.as_str());
        let priority = setting
            .written_priority()
            .map(|priority| format!("@{priority}"));
        format!("{id}={level}{}", priority.unwrap_or_default())
    });
    join(settings, " ")
}
