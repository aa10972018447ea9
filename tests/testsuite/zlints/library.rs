//! What users of Cargo as a library see.

use cargo::GlobalContext;
use cargo::core::Workspace;
use cargo_test_support::prelude::*;
use cargo_test_support::{paths, str};
use cargo_util_terminal::Shell;

use super::support::*;

#[cargo_test]
fn the_normalized_manifest_has_the_merged_table() {
    let root = "[workspace.lints.rust]\nunsafe-code = 'forbid'\nunused = { level = 'deny', priority = -1 }";
    let member = "[lints]\nworkspace = true\nrust.unsafe_code = { level = 'allow', reason = 'FFI' }\nclippy.todo = 'warn'";
    let p = workspace(root, &[("a", member, "")]).build();
    let mut gctx = GlobalContext::new(
        Shell::from_write(Box::new(Vec::new())),
        p.root(),
        paths::cargo_home(),
    );
    gctx.set_search_stop_path(paths::root());
    gctx.nightly_features_allowed = true;
    gctx.configure(
        0,
        false,
        None,
        false,
        false,
        true,
        &None,
        &["lints".to_owned()],
        &[],
    )
    .unwrap();
    let ws = Workspace::new(&p.root().join("Cargo.toml"), &gctx).unwrap();

    let own = ws
        .members()
        .next()
        .unwrap()
        .manifest()
        .normalized_toml()
        .lints
        .as_ref()
        .unwrap();
    snapbox::assert_data_eq!(
        toml::to_string(&own.lints).unwrap(),
        str![[r#"
[clippy]
todo = "warn"

[rust.unsafe_code]
level = "allow"
priority = 0
reason = "FFI"

[rust.unused]
level = "deny"
priority = -1

"#]]
    );
    let shared = ws
        .root_maybe()
        .normalized_toml()
        .workspace
        .as_ref()
        .unwrap()
        .lints
        .as_ref()
        .unwrap();
    assert_eq!(
        Vec::from_iter(shared["rust"].keys()),
        ["unsafe_code", "unused"]
    );
}
