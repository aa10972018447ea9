//! Lowering a table whose levels depend on the compiler.

use crate::lower::lowered;
use crate::support::check;

#[test]
#[rustfmt::skip]
fn no_supported_compiler_gets_a_stricter_level() {
    check(lowered, &[
        ("rust.unsafe_code = { level = 'deny', rust-version = '1.80' }", "unsafe_code=deny@0"),
        ("rust.unsafe_code = { level = 'deny', rust-version = '1.81' }", ""),
        ("rust.dead_code = { level = 'allow', rust-version = '1.81' }", "dead_code=allow@0 unknown_lints=allow@-1"),
        ("rust.future = { level = 'warn', rust-version = '1.999' }", "future=allow@1 unknown_lints=allow@0"),
    ]);
}
