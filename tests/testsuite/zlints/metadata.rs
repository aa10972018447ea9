//! The `lints` field of `cargo metadata`.

use cargo_test_support::prelude::*;

use super::support::*;

#[cargo_test]
fn reports_inherited_lints_with_a_members_override() {
    let root = "[workspace.lints.rust]\nunsafe-code = 'forbid'\nunused = 'warn'";
    let member = "[lints]\nworkspace = true\nrust.unsafe_code = 'allow'";
    let p = workspace(root, &[("a", member, "")]).build();
    let metadata = p.gated("metadata --no-deps --format-version 1").run_json();
    let expected = serde_json::json!({ "rust": {
        "unsafe_code": { "level": "allow", "priority": 0 },
        "unused": { "level": "warn", "priority": 0 },
    }});
    assert_eq!(metadata["packages"][0]["lints"], expected);
}

#[cargo_test]
fn has_no_such_field_without_zlints() {
    let p = package("[lints.rust]\nunsafe_code = 'deny'", "").build();
    let metadata = p.ungated("metadata --format-version 1").run_json();
    assert_eq!(metadata["packages"][0].get("lints"), None);
}
