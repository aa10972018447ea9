//! The checks on the order of entries.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::checks::assert_silent;
use super::support::*;

#[cargo_test]
fn a_tie_that_stock_cargo_breaks_otherwise_is_reported_on_request() {
    let tie = "[lints.rust]\nunused = 'deny'\nunused_variables = 'allow'";
    assert_silent(tie);
    let p = package(
        &format!("{tie}\n[lints.cargo]\nunportable_lint_order = 'warn'"),
        "",
    )
    .build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] without `-Zlints`, `unused` overrides the entries that it ties with
 --> Cargo.toml:6:1
  |
6 | unused = 'deny'
  | ^^^^^^
  |
  = [NOTE] stock Cargo sets `unused_variables` to `deny`
  = [NOTE] `cargo::unportable_lint_order` is set to `warn` at Cargo.toml:9
  = [HELP] give `unused` `priority = -1`

"#]])
        .run();
}

#[cargo_test]
fn an_entry_below_an_inherited_group() {
    let root = "[workspace.lints.rust]\nunused = { level = 'warn', priority = 1 }";
    let p = workspace(
        root,
        &[(
            "a",
            "[lints]\nworkspace = true\nrust.dead_code = 'deny'",
            "",
        )],
    )
    .build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] setting `dead_code` to `deny` has no effect
 --> crates/a/Cargo.toml:7:6
  |
7 | rust.dead_code = 'deny'
  |      ^^^^^^^^^
  |
 ::: Cargo.toml:5:1
  |
5 | unused = { level = 'warn', priority = 1 }
  | ------ this sets it to `warn`
  |
  = [NOTE] `dead_code` is part of `unused`, whose priority 1 is above 0
  = [NOTE] `cargo::masked_lints` is set to `warn` by default
  = [HELP] give `dead_code` `priority = 1`, or lower the priority of `unused`

"#]])
        .run();
}

#[cargo_test]
fn an_entry_inside_a_forbidden_group() {
    let p = package(
        "[lints.rust]\nunused = { level = 'forbid', priority = -1 }\ndead_code = 'allow'",
        "",
    )
    .build();
    p.gated("check -q")
        .with_stderr_data(str![[r#"
[WARNING] setting `dead_code` to `allow` has no effect
 --> Cargo.toml:7:1
  |
6 | unused = { level = 'forbid', priority = -1 }
  | ------ `unused` is forbidden here
7 | dead_code = 'allow'
  | ^^^^^^^^^
  |
  = [NOTE] `dead_code` is part of `unused`, and nothing overrides `forbid`
  = [NOTE] `cargo::masked_lints` is set to `warn` by default
[HELP] set `unused` to `deny`, which allows exceptions
  |
6 - unused = { level = 'forbid', priority = -1 }
6 + unused = { level = "deny", priority = -1 }
  |

"#]])
        .run();
}

#[cargo_test]
fn overlapping_groups() {
    let p = package(
        "[lints.rust]\nrust_2018_idioms = 'deny'\nrust_2021_compatibility = 'allow'",
        "",
    )
    .build();
    p.gated("check -q").with_stderr_data(str![[r#"
[WARNING] `rust_2021_compatibility` and `rust_2018_idioms` overlap, with different levels at one priority
 --> Cargo.toml:6:1
  |
6 | rust_2018_idioms = 'deny'
  | ^^^^^^^^^^^^^^^^
7 | rust_2021_compatibility = 'allow'
  | ----------------------- the other group
  |
  = [NOTE] both set `bare_trait_objects`, `ellipsis_inclusive_range_patterns`; `deny` wins
  = [NOTE] `cargo::overlapping_lint_groups` is set to `warn` by default
  = [HELP] give the group that should win a higher `priority`

"#]]).run();
}
