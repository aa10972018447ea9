//! The `lints` field of `cargo metadata`.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::support::*;

#[cargo_test]
fn reports_the_merged_table_and_runs_no_tool() {
    let root = "
        [workspace.lints.clippy]
        pedantic = { level = 'warn', priority = -1, reason = 'tidy' }
        too-many-lines = { level = 'warn', too-many-lines-threshold = 80, reason = 'short' }
        metadata.avoid-breaking-exported-api = false
    ";
    let member = "
        [lints]
        workspace = true
        tools = ['bevy']
        clippy.pedantic = 'deny'
        clippy.too_many_lines = 'warn'
        rust.unexpected_cfgs.check-cfg = ['cfg(loom)']
        rust.later = { level = 'warn', rust-version = '1.999' }
        for.test.clippy.pedantic = 'allow'
    ";
    let p = workspace(root, &[("a", member, ""), ("b", "", "")]).build();
    let metadata = p
        .gated("metadata --no-deps --format-version 1")
        .env("RUSTC", "no-such-rustc")
        .run_json();
    snapbox::assert_data_eq!(
        format!("{:#}", metadata["packages"][0]["lints"]),
        str![[r#"
{
  "clippy": {
    "metadata": {
      "avoid-breaking-exported-api": false
    },
    "pedantic": {
      "level": "deny",
      "priority": -1
    },
    "too_many_lines": {
      "level": "warn",
      "priority": 0,
      "reason": "short",
      "too-many-lines-threshold": 80
    }
  },
  "for": {
    "test": {
      "clippy": {
        "pedantic": {
          "level": "allow",
          "priority": -1
        }
      }
    }
  },
  "rust": {
    "later": {
      "level": "warn",
      "priority": 0,
      "rust-version": "1.999"
    },
    "unexpected_cfgs": {
      "check-cfg": [
        "cfg(loom)"
      ],
      "priority": 0
    }
  },
  "tools": [
    {
      "attributes": false,
      "name": "bevy"
    }
  ]
}
"#]]
    );
    assert_eq!(metadata["packages"][1]["lints"], serde_json::json!({}));
}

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
