//! The model of a command line, on a small catalog.

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::command_line::{CommandLine, bad_name_level};
use cargo_lint_table::flags::{Flag, UserFlags};
use cargo_lint_table::merge::MergedTable;
use cargo_lint_table::name::Level;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::version::Compiler;

use crate::support::{check, id, join, stack};

const HELP: &str = "
Lint checks provided by rustc:
    warnings  warn  all that warns
    unknown-lints  warn  a name that is no lint
    dead-code  warn  unused items
    unsafe-code  allow  `unsafe`
    deaf  warn  does not heed `warnings`
    cargo::own  warn  Cargo's, not the compiler's
    clippy::lint-groups-priority  deny  ties
Lint groups provided by rustc:
    unused  dead-code
    clippy::all  clippy::lint-groups-priority
";

fn with_line<T>(
    entries: &str,
    flags: &str,
    ask: impl Fn(&CommandLine<'_>, &MergedTable) -> T,
) -> T {
    let mut catalog = Catalog::from_help(HELP).unwrap();
    catalog.exempt.insert(id("deaf"));
    for name in ["aaa", "zzz"] {
        catalog.unlisted.insert(id(name), Unlisted::Unknown);
    }
    let table = stack(entries).merge([None], Compiler::ANY);
    let plan = Plan::new(&table, &catalog.tools(), &catalog);
    let user = UserFlags::parse(&flags.split(' ').collect::<Vec<_>>());
    ask(&CommandLine::new(&plan, &user, &catalog), &table)
}

#[test]
#[rustfmt::skip]
fn levels() {
    const TIES: &str = "clippy::lint_groups_priority";
    let level = |(entries, flags, lint)| with_line(entries, flags, |line, _| line.outcome(&id(lint)).unwrap().level.to_string());
    check(level, &[
        (("", "", "dead_code"), "warn"),
        (("rust.unused = 'deny'", "", "dead_code"), "deny"),
        (("rust.unused = 'deny'", "-A dead-code", "dead_code"), "allow"),
        (("rust.unused = 'forbid'", "-Adead_code", "dead_code"), "forbid"),
        (("rust.unused = 'forbid'", "--force-warn dead_code", "dead_code"), "forbid"),
        (("", "--force-warn=unused -Fdead_code -Dwarnings", "dead_code"), "warn"),
        (("", "--force-warn=unused --cap-lints allow -Awarnings", "dead_code"), "warn"),
        (("rust.warnings = 'deny'", "", "dead_code"), "deny"),
        (("rust.warnings = 'deny'", "", "unsafe_code"), "allow"),
        (("rust.warnings = 'deny'", "-Wwarnings", "dead_code"), "warn"),
        (("rust.warnings = 'forbid'", "-Awarnings", "dead_code"), "forbid"),
        (("rust.warnings = 'deny'", "", "deaf"), "warn"),
        (("rust.warnings = 'allow'", "", "deaf"), "allow"),
        (("rust.warnings = 'deny'", "--cap-lints=allow", "cargo::own"), "warn"),
        (("rust.dead_code = 'forbid'", "--cap-lints warn", "dead_code"), "warn"),
        (("rust.dead_code = 'forbid'", "--cap-lints=deny --cap-lints=allow", "dead_code"), "deny"),
        (("rust.dead_code = 'deny'", "--cap-lints=warn -Awarnings", "dead_code"), "allow"),
        (("clippy.all = 'forbid'", "-Dclippy::all", TIES), "allow"),
        (("clippy.lint_groups_priority = 'warn'", "", TIES), "warn"),
        (("", "-Dclippy::lint_groups_priority", TIES), "deny"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_bad_name_depends_only_on_the_flags_that_stock_cargo_puts_first() {
    let level = |(name, others, flags)| with_line(&format!("rust.{name} = 'warn'\n{others}"), flags, |line, table| {
        let setting = &table.settings[&id(name)];
        line.bad_name_outcome(&id("unknown_lints"), setting, Level::Warn).level.to_string()
    });
    check(level, &[
        (("aaa", "", ""), "warn"),
        (("aaa", "rust.warnings = 'deny'", ""), "deny"),
        (("zzz", "rust.warnings = 'deny'", ""), "warn"),
        (("zzz", "rust.warnings = { level = 'deny', priority = -1 }", ""), "deny"),
        (("aaa", "rust.unknown_lints = { level = 'deny', priority = 1 }", ""), "warn"),
        (("aaa", "rust.unknown_lints = 'allow'\nrust.warnings = 'deny'", ""), "allow"),
        (("zzz", "rust.warnings = 'allow'", ""), "allow"),
        (("aaa", "", "-Dwarnings -Dunknown_lints"), "warn"),
        (("aaa", "", "-Awarnings"), "allow"),
        (("aaa", "rust.unknown_lints = 'deny'", "-Aunknown_lints -Awarnings"), "deny"),
        (("aaa", "rust.unknown_lints = 'deny'", "--cap-lints=warn"), "warn"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_bad_name_after_any_flags() {
    let level = |(earlier, name): (&str, &str)| {
        let earlier: Vec<_> = earlier.split(' ').filter_map(Flag::parse).collect();
        join(bad_name_level(&id(name), &earlier, &crate::catalog::catalog()), "")
    };
    check(level, &[
        (("", "dead_cod"), "warn"),
        (("-Dwarnings", "dead_code"), ""),
        (("-Dwarnings", "dead_cod"), "deny"),
        (("-Dwarnings -Aunknown_lints", "dead_cod"), "allow"),
        (("-Dwarnings -Aunknown_lints", "gone"), "deny"),
        (("-Funknown_lints -Aunknown_lints", "dead_cod"), "forbid"),
    ]);
}
