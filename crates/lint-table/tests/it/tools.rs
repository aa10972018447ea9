//! The `tools` key.

use crate::support::{check, join, problems, stack};

#[test]
#[rustfmt::skip]
fn declarations_accumulate() {
    let tools = |layers| join(stack(layers).tools().iter().map(|(name, tool)| format!("{name}:{}", tool.value.attributes)), " ");
    check(tools, &[
        ("tools = ['b-c'] | tools = [{ name = 'a' }]", "a:false b_c:false"),
        ("tools = [{ name = 'a', attributes = true }] | tools = ['a']", "a:true"),
        ("tools = ['a'] | tools = [{ name = 'a', attributes = true }]", "a:true"),
    ]);
}

#[test]
#[rustfmt::skip]
fn bad_declarations_are_reported() {
    check(problems, &[
        ("tools = ['clippy']", "<'clippy'> `clippy` is built in; remove it: only third-party tools are declared"),
        ("tools = ['1a']", "<'1a'> `1a` is not a valid tool name; use the namespace of the tool's lints, such as `bevy`"),
        ("tools = [{ name = 'a', x = 1 }]", "<x> unknown field `x`; use `name` or `attributes`"),
    ]);
}
