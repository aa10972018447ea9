//! The checks on the order of entries.

use crate::checks::findings;
use crate::support::check;

#[test]
#[rustfmt::skip]
fn masked_lints() {
    check(|layers| findings("masked_lints", layers), &[
        ("rust = { unused = 'deny', dead_code = 'allow' }", ""),
        ("rust = { unused = 'forbid', dead_code = 'allow' }", "<dead_code> set `unused` to `deny`, which allows exceptions"),
        ("rust.unused = { level = 'deny', priority = 1 } | rust.dead_code = 'allow'", "<dead_code> give `dead_code` `priority = 1`, or lower the priority of `unused`"),
        ("rust.unused = { level = 'deny', priority = 1 } | rust.dead_code = 'deny'", ""),
        ("rust.dead_code = 'allow' | rust.unused = { level = 'deny', priority = 1 }", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn overlapping_lint_groups() {
    check(|layers| findings("overlapping_lint_groups", layers), &[
        ("rust = { unused = 'deny', idioms = 'allow' }", "<idioms> give the group that should win a higher `priority`"),
        ("rust = { unused = 'forbid', idioms = 'allow' }", "<idioms> nothing overrides `forbid`: use `deny` for `unused`"),
        ("rust = { unused = 'deny', idioms = 'deny' }", ""),
        ("rust = { unused = 'deny', idioms = 'allow', unused_mut = 'warn' }", ""),
        ("rust = { unused = 'deny', idioms = { level = 'allow', priority = 1 } }", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn unportable_lint_order() {
    check(|layers| findings("unportable_lint_order", layers), &[
        ("rust = { unused = 'deny', dead_code = 'allow' }", ""),
        ("rust = { unused = 'deny', unused_mut = 'allow' }", "<unused> give `unused` `priority = -1` [priority -1]"),
        ("rust = { unused = { level = 'deny', priority = -128 }, unused_mut = { level = 'allow', priority = -128 } }", "<unused> give those entries a higher `priority`"),
    ]);
}
