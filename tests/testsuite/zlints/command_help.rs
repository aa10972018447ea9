//! The help of `cargo lints`.

use cargo_test_support::prelude::*;

use super::support::*;

#[cargo_test]
fn help_fits_80_columns() {
    let p = package("", "").build();
    let help = |command: &str| {
        stdout(
            p.gated(&format!("lints {command} --help"))
                .env("COLUMNS", "80"),
        )
    };
    let pages = [
        "", "show", "explain", "check", "set", "unset", "migrate", "sync", "update",
    ]
    .map(help);
    assert_eq!(
        pages
            .iter()
            .flat_map(|page| page.lines())
            .find(|line| line.len() > 80),
        None
    );
    snapbox::assert_data_eq!(
        pages.join("\n---\n\n").replace("cargo.exe", "cargo"),
        snapbox::file!["command_help.txt"]
    );
}
