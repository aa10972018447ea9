//! `cargo lints schema`.

use cargo_test_support::prelude::*;
use cargo_test_support::project;
use serde_json::Value;

use super::support::*;

#[cargo_test]
fn it_lists_the_installed_lints_and_refers_only_to_itself() {
    let outside = project().no_manifest().file("unrelated", "").build();
    let text = stdout(&mut outside.gated("lints schema"));
    let schema: Value = serde_json::from_str(&text).unwrap();
    let lint =
        |tool: &str, name: &str| &schema["definitions"][format!("tool-{tool}")]["properties"][name];
    assert_eq!(lint("clippy", "eq_op")["default"], "deny");
    assert_eq!(lint("cargo", "masked_lints")["default"], "warn");
    assert!(
        lint("rust", "unsafe_code")["description"]
            .as_str()
            .unwrap()
            .starts_with("usage of `unsafe` code")
    );
    assert!(lint("rustdoc", "all").is_object());
    for target in text
        .split("\"$ref\": \"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
    {
        assert!(
            schema.pointer(target.strip_prefix('#').unwrap()).is_some(),
            "{target}"
        );
    }
}
