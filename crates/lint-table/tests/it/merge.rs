//! From text to a merged table.

use std::sync::Arc;

use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::Level;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::scope::Shape;
use cargo_lint_table::source::SourceText;
use cargo_lint_table::version::Compiler;

#[test]
fn a_later_layer_keeps_the_fields_that_it_leaves_out() {
    let mut problems = Vec::new();
    let texts = [
        "lints.rust.unused = { level = 'forbid', priority = -1 }",
        "lints.rust = { unused = 'warn', bad = 'wran' }",
    ];
    let layers = texts.map(|text| {
        Arc::new(
            parse::text(
                &SourceText::file("Cargo.toml", text),
                Holder::Package,
                &mut problems,
            )
            .unwrap(),
        )
    });
    let table = Stack {
        layers: layers.into(),
    }
    .resolve(Shape::default(), Compiler::ANY);
    let unused = &table.settings[&"unused".parse().unwrap()];
    assert_eq!((unused.level(), unused.priority()), (Some(Level::Warn), -1));
    assert_eq!(
        Vec::from_iter(problems.iter().map(|problem| &*problem.help)),
        ["did you mean `warn`?"]
    );
}
