//! The model of a command line, on a small catalog.

use std::sync::Arc;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::command_line::CommandLine;
use cargo_lint_table::flags::UserFlags;
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::Level::{self, Allow, Deny, Forbid, Warn};
use cargo_lint_table::name::LintId;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::source::SourceText;
use cargo_lint_table::version::Compiler;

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

fn id(name: &str) -> LintId {
    name.parse().unwrap()
}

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
    let source = SourceText::file("Cargo.toml", format!("lints = {{ {entries} }}"));
    let mut problems = Vec::new();
    let layer = parse::text(&source, Holder::Package, &mut problems).unwrap();
    assert!(problems.is_empty(), "{problems:#?}");
    let layers = vec![Arc::new(layer)];
    let table = Stack { layers }.merge([None], Compiler::ANY);
    let plan = Plan::new(&table, &catalog.tools(), &catalog);
    let user = UserFlags::parse(&flags.split(' ').collect::<Vec<_>>());
    ask(&CommandLine::new(&plan, &user, &catalog), &table)
}

#[test]
fn levels() {
    const TIES: &str = "clippy::lint_groups_priority";
    #[rustfmt::skip]
    let cases: &[(&str, &str, &str, Level)] = &[
        ("", "", "dead_code", Warn),
        ("rust.unused = 'deny'", "", "dead_code", Deny),
        ("rust.unused = 'deny'", "-A dead-code", "dead_code", Allow),
        ("rust.unused = 'forbid'", "-Adead_code", "dead_code", Forbid),
        ("rust.unused = 'forbid'", "--force-warn dead_code", "dead_code", Forbid),
        ("", "--force-warn=unused -Fdead_code -Dwarnings", "dead_code", Warn),
        ("", "--force-warn=unused --cap-lints allow -Awarnings", "dead_code", Warn),
        ("rust.warnings = 'deny'", "", "dead_code", Deny),
        ("rust.warnings = 'deny'", "", "unsafe_code", Allow),
        ("rust.warnings = 'deny'", "-Wwarnings", "dead_code", Warn),
        ("rust.warnings = 'forbid'", "-Awarnings", "dead_code", Forbid),
        ("rust.warnings = 'deny'", "", "deaf", Warn),
        ("rust.warnings = 'allow'", "", "deaf", Allow),
        ("rust.warnings = 'deny'", "--cap-lints=allow", "cargo::own", Warn),
        ("rust.dead_code = 'forbid'", "--cap-lints warn", "dead_code", Warn),
        ("rust.dead_code = 'forbid'", "--cap-lints=deny --cap-lints=allow", "dead_code", Deny),
        ("rust.dead_code = 'deny'", "--cap-lints=warn -Awarnings", "dead_code", Allow),
        ("clippy.all = 'forbid'", "-Dclippy::all", TIES, Allow),
        ("clippy.lint_groups_priority = 'warn'", "", TIES, Warn),
        ("", "-Dclippy::lint_groups_priority", TIES, Deny),
    ];
    for &(entries, flags, lint, expected) in cases {
        let level = with_line(entries, flags, |line, _| {
            line.outcome(&id(lint)).unwrap().level
        });
        assert_eq!(level, expected, "`{lint}` under `{entries}` and `{flags}`");
    }
}

#[test]
fn complaints_heed_only_the_flags_that_stock_cargo_puts_first() {
    #[rustfmt::skip]
    let cases: &[(&str, &str, &str, Level)] = &[
        ("aaa", "", "", Warn),
        ("aaa", "rust.warnings = 'deny'", "", Deny),
        ("zzz", "rust.warnings = 'deny'", "", Warn),
        ("zzz", "rust.warnings = { level = 'deny', priority = -1 }", "", Deny),
        ("aaa", "rust.unknown_lints = { level = 'deny', priority = 1 }", "", Warn),
        ("aaa", "rust.unknown_lints = 'allow', rust.warnings = 'deny'", "", Allow),
        ("zzz", "rust.warnings = 'allow'", "", Allow),
        ("aaa", "", "-Dwarnings -Dunknown_lints", Warn),
        ("aaa", "", "-Awarnings", Allow),
        ("aaa", "rust.unknown_lints = 'deny'", "-Aunknown_lints -Awarnings", Deny),
        ("aaa", "rust.unknown_lints = 'deny'", "--cap-lints=warn", Warn),
    ];
    for &(name, others, flags, expected) in cases {
        let entries = format!("rust.{name} = 'warn', {others}");
        let level = with_line(&entries, flags, |line, table| {
            let setting = &table.settings[&id(name)];
            line.bad_name_outcome(&id("unknown_lints"), setting, Warn)
                .level
        });
        assert_eq!(level, expected, "`{entries}` and `{flags}`");
    }
}
