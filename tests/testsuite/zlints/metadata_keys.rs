//! `cargo metadata` with every kind of key.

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
