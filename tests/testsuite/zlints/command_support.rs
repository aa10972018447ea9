//! Ways to run the subcommands that write.

use cargo_test_support::{Project, paths};

use super::support::*;

/// The tests' scratch directory may be inside a repository that has a `clippy.toml`.
pub fn hide_outer_clippy_toml() {
    std::fs::write(paths::root().join("clippy.toml"), "").unwrap();
}

pub fn migrate(p: &Project) -> String {
    migrate_with(p, "")
}

/// Runs a migration, checks that it is complete, and returns its status output and diff.
pub fn migrate_with(p: &Project, options: &str) -> String {
    hide_outer_clippy_toml();
    let command = format!("lints migrate {options}");
    let preview = p.gated(&command).arg("--dry-run").run();
    p.gated(&command).arg("--allow-no-vcs").run();
    p.gated(&command)
        .with_stderr_contains("[FINISHED] nothing to migrate")
        .run();
    with_slashes([preview.stderr, preview.stdout].concat())
}
