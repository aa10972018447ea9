//! From layers to a table for stock Cargo.

use std::collections::BTreeSet;

use cargo_lint_table::lower::{PLAIN_TOOLS, lower_for_every_compiler};
use cargo_lint_table::version::{Compiler, Version};

use crate::catalog::catalog;
use crate::support::{check, join, stack};

/// The plain table for Rust 1.80 and later, as `name=level@priority`.
pub fn lowered(layers: &str) -> String {
    let oldest = Compiler {
        version: Version(1, 80, 0),
        accepts_unstable: false,
    };
    let plain = lower_for_every_compiler(
        &stack(layers),
        oldest,
        &BTreeSet::from(PLAIN_TOOLS),
        &catalog(),
    );
    let entries = plain.iter().map(|(id, entry)| {
        format!(
            "{id}={}@{}{}",
            entry.level,
            entry.priority,
            entry.check_cfg.concat()
        )
    });
    join(entries, " ")
}

#[test]
#[rustfmt::skip]
fn ties_get_the_priorities_that_stock_cargo_needs() {
    check(lowered, &[
        ("rust = { unused = { level = 'deny', priority = -5 }, dead_code = 'allow' }", "dead_code=allow@0 unused=deny@-5"),
        ("rust = { unused = 'deny', dead_code = 'deny' }", "dead_code=deny@0 unused=deny@0"),
        ("rust = { unused = 'deny', dead_code = 'allow' }", "dead_code=allow@0 unused=deny@-1"),
        ("rust = { unused = 'deny', idioms = 'warn', unused_mut = 'allow' }", "idioms=warn@-1 unused=deny@-2 unused_mut=allow@0"),
        // Stock clippy rejects this tie, although the lint is not in the group.
        ("rust = { unused = 'deny', unsafe_code = 'warn' }", "unsafe_code=warn@0 unused=deny@-1"),
        // A bad name must not come to follow the denial.
        ("rust = { unused = 'deny', dead_code = 'allow', warnings = 'deny' }", "dead_code=allow@0 unused=deny@-1 warnings=deny@1"),
    ]);
}

#[test]
#[rustfmt::skip]
fn only_what_stock_cargo_reads_is_kept() {
    check(lowered, &[
        ("cargo.a = 'deny' | other.a = 'deny' | rust.help = 'warn' | rust.dead_cod = 'warn'", "dead_cod=warn@0"),
        ("rust.unexpected_cfgs.check-cfg = ['cfg(a)']", "unexpected_cfgs=warn@0cfg(a)"),
    ]);
}
