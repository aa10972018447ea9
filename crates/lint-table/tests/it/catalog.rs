//! What a catalog says about names, and the catalog of the later topics.

use cargo_lint_table::catalog::{Catalog, Unlisted};

use crate::support::{check, id, join};

const HELP: &str = "
Lint checks provided by rustc:
    name  default  meaning
    ----  -------  -------
    warnings  warn  all that warns
    unknown-lints  warn  a name that is no lint
    renamed-and-removed-lints  warn  an old name
    unexpected-cfgs  warn  an unknown `cfg`
    bare-dyn  warn  a missing `dyn`
    dead-code  warn  unused items
    unused-mut  warn  needless `mut`
    unused-variables  warn  unused bindings
    unsafe-code  allow  `unsafe`
    shiny  allow  an unstable lint
    clippy::dbg-macro  allow  `dbg!`
    clippy::todo  allow  `todo!`
Lint groups provided by rustc:
    name  sub-lints
    ----  ---------
    unused  dead-code, unused-mut, unused-variables
    idioms  unused-mut, bare-dyn
    clippy::restriction  clippy::dbg-macro, clippy::todo
";

pub fn catalog() -> Catalog {
    let mut catalog = Catalog::from_help(HELP).unwrap();
    catalog.unstable.insert(id("shiny"));
    catalog.unlisted.extend([
        (
            id("alias"),
            Unlisted::Alias(vec![id("bare_dyn"), id("dead_code")]),
        ),
        (id("dead_cod"), Unlisted::Unknown),
        (id("clippy::unsafe_code"), Unlisted::Unknown),
        (id("gone"), Unlisted::Removed("no longer needed".to_owned())),
        (id("old_name"), Unlisted::Renamed(id("dead_code"))),
    ]);
    catalog
}

#[test]
#[rustfmt::skip]
fn a_name_sets_its_members_or_is_reported() {
    let catalog = catalog();
    let meaning = |name| format!("[{}] {}", join(catalog.members(&id(name)), " "), join(catalog.reporter(&id(name)), ""));
    check(meaning, &[
        ("dead_code", "[dead_code] "),
        ("idioms", "[bare_dyn unused_mut] "),
        ("alias", "[bare_dyn dead_code] "),
        ("old_name", "[dead_code] renamed_and_removed_lints"),
        ("gone", "[] renamed_and_removed_lints"),
        ("dead_cod", "[] unknown_lints"),
        ("shiny", "[] unknown_lints"),
        ("never_probed", "[never_probed] "),
    ]);
}

#[test]
#[rustfmt::skip]
fn of_two_tools_the_status_with_more_effect_is_kept() {
    let merged = |(name, status): (&str, &Unlisted)| {
        let (mut first, mut second) = (catalog(), Catalog::default());
        second.unlisted.insert(id(name), status.clone());
        first.absorb(&second);
        format!("{:?}", first.unlisted.get(&id(name)))
    };
    check(merged, &[
        (("dead_cod", &Unlisted::Opaque), "Some(Opaque)"),
        (("gone", &Unlisted::Unknown), "Some(Removed(\"no longer needed\"))"),
        (("dead_code", &Unlisted::Unknown), "None"),
    ]);
}
