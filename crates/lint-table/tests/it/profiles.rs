//! The `profile` key, and selecting a profile.

use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;

use crate::support::{check, describe, problems, settings, stack};

#[test]
#[rustfmt::skip]
fn each_layer_is_followed_by_its_part_of_the_profile() {
    let selected = |(name, layers)| settings(&stack(layers).with_profile(name).resolve(Shape::default(), Compiler::ANY));
    check(selected, &[
        ((None, "rust.a = 'warn'\nprofile.ci.rust.a = 'deny'"), "a=warn"),
        ((Some("ci"), "rust.a = 'warn'\nprofile.ci.rust.a = 'deny'"), "a=deny"),
        ((Some("ci"), "profile.ci.rust.a = 'deny' | rust.a = 'allow'"), "a=allow"),
        ((Some("ci"), "profile.ci = { inherits = 'x', rust.a = 'deny' }\nprofile.x.rust = { a = 'warn', b = 'warn' }"), "a=deny b=warn"),
        ((Some("ci"), "profile = { ci.inherits = 'x', x.rust.a = 'warn', y.rust.b = 'warn' } | profile.ci.inherits = 'y'"), "b=warn"),
        // A table of entries is that of a tool named `profile`.
        ((None, "profile.a = 'warn'"), "profile::a=warn"),
    ]);
}

#[test]
#[rustfmt::skip]
fn inheritance_must_end_at_a_known_profile() {
    let problem = |layers| {
        let stack = stack(layers);
        describe(stack.inheritance_problem("ci", &stack.profiles()).as_slice())
    };
    check(problem, &[
        ("profile = { ci.inherits = 'base', base = {} }", ""),
        ("profile = { ci.inherits = 'bsae', base = {} }", "<'bsae'> unknown lint profile `bsae`; did you mean `base`?"),
        ("profile = { ci.inherits = 'x', x.inherits = 'ci' }", "<'ci'> lint profiles inherit in a cycle; remove one `inherits`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn bad_profiles_are_reported() {
    check(problems, &[
        ("profile.ci.workspace = true", "<workspace> `workspace` does not belong in a profile; move it to `[lints]`"),
        ("profile.ci.inherit = 'x'", "<inherit> unknown field `inherit`; did you mean `inherits`?"),
        ("profile.rust.a = 'deny'", "<a> the profile of `a` has no name; write `[lints.profile.<name>.rust]`"),
        ("profile.'c i' = {}", "<'c i'> `c i` is not a valid profile name; a profile's name has only letters, digits, `_` and `-`"),
    ]);
}
