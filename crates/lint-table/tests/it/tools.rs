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
        ("tools = [{ name = 'a', x = 1 }]", "<x> unknown field `x`; use `name`, `attributes`, `prefix` or `metadata`"),
        ("tools = [{ name = 'a', metadata = 'b..c' }]", "<'b..c'> `b..c` can't be a tool's table; use the keys that follow `package.metadata`, such as `cargo-semver-checks.lints`"),
        ("tools = [{ name = 'a', metadata = 'zlints' }]", "<'zlints'> `zlints` can't be a tool's table; use the keys that follow `package.metadata`, such as `cargo-semver-checks.lints`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_latest_declaration_of_a_field_decides_it() {
    let delivery = |layers| {
        let delivery = stack(layers).deliveries().into_values().next().unwrap();
        format!("{} {}", delivery.is_unprefixed, delivery.metadata.map(|keys| keys.value.join("/")).unwrap_or_default())
    };
    check(delivery, &[
        ("tools = ['a']", "false "),
        ("tools = [{ name = 'a', prefix = false }] | tools = [{ name = 'a', metadata = 'b-c.d' }]", "true b-c/d"),
        ("tools = [{ name = 'a', prefix = false }] | tools = [{ name = 'a', prefix = true }]", "false "),
        ("[[lints.tools]]\nname = 'a'\nprefix = false\n[[lints.tools]]\nname = 'b'", "true "),
    ]);
}
