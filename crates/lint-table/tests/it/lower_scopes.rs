//! Lowering a table whose levels depend on the target.

use crate::lower::lowered;
use crate::support::check;

#[test]
#[rustfmt::skip]
fn a_lint_gets_its_most_lenient_level() {
    check(lowered, &[
        ("rust.unsafe_code = 'deny' | for.test.rust.unsafe_code = 'warn'", "unsafe_code=warn@0"),
        ("for.lib.rust.unsafe_code = 'deny'", ""),
        ("rust.unused = 'deny' | for.test.rust.dead_code = 'warn'", "dead_code=warn@0 unused=deny@-1"),
    ]);
}
