//! Entries from environment variables.

use cargo_lint_table::parse::variable;

use crate::support::{check, describe, join};

#[test]
#[rustfmt::skip]
fn a_variable_names_a_tool_and_a_lint() {
    let read = |(name, value)| {
        let mut problems = Vec::new();
        let layer = variable(name, value, &mut problems);
        let entries = layer.iter().flat_map(|layer| layer.entries());
        join(entries.map(|entry| format!("{}={}", entry.id, entry.level().unwrap())), " ") + &describe(&problems)
    };
    check(read, &[
        (("CARGO_LINTS_RUST_DEAD_CODE", "deny"), "dead_code=deny"),
        (("CARGO_LINTS_CLIPPY_DBG_MACRO", "allow"), "clippy::dbg_macro=allow"),
        (("CARGO_HOME", "deny"), ""),
        (("CARGO_LINTS_RUST_A", "dney"), "<dney> unknown lint level `dney`; did you mean `deny`?"),
        (("CARGO_LINTS_RUST", "deny"), "<CARGO_LINTS_RUST> this variable does not name a tool and a lint; write `CARGO_LINTS_<TOOL>_<LINT>`, as in `CARGO_LINTS_RUST_UNSAFE_CODE`"),
    ]);
}
