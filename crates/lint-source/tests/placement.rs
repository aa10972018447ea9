//! Choosing the table and the scopes for a flag that is in attributes.

use cargo_lint_source::placement::{Placement, Usage};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::scope::{Kind, Shape};
use itertools::Itertools as _;

enum To {
    Member,
    Workspace,
    PortableMember,
    PortableWorkspace,
}

/// A member lists its compilations as `kind=attribute`, where `lib+` is a library's unit tests.
/// `-` stands for no attribute, and `!` follows one that the table makes redundant.
#[track_caller]
fn check(into: To, members: &[&str], expected: &[&str]) {
    let flag = Flag::parse("-W x").unwrap();
    let usages = members.iter().enumerate().map(usage).collect_vec();
    let placement = match into {
        To::Member => Placement::in_member(&flag, &usages[0], true),
        To::Workspace => Placement::in_workspace(&flag, &usages, true),
        To::PortableMember => Placement::in_member(&flag, &usages[0], false),
        To::PortableWorkspace => Placement::in_workspace(&flag, &usages, false),
    };
    let name = |scope: &Option<Kind>| scope.map_or("all", Kind::as_str);
    let moves = placement.iter().flat_map(|placement| &placement.moves);
    let moves = moves.map(|moved| {
        format!(
            "{} -> [{}]",
            moved.id,
            moved.scopes.iter().map(name).format(" ")
        )
    });
    let resets = placement.iter().flat_map(|placement| &placement.resets);
    let resets = resets.map(|reset| match reset.is_override {
        true => format!("member {} overrides {}", reset.member, name(&reset.scope)),
        false => format!("reset {}", name(&reset.scope)),
    });
    assert_eq!(moves.chain(resets).collect_vec(), expected);
}

fn usage<'a>((member, compilations): (usize, &&'a str)) -> Usage<&'a str> {
    let mut usage = Usage::new(member);
    for compilation in compilations.split(' ') {
        let (target, attribute) = compilation.split_once('=').unwrap();
        let kind = Kind::parse(target.trim_end_matches('+')).unwrap();
        let shape = Shape::new(kind, target.ends_with('+'));
        match attribute {
            "-" => usage.add_lacking(shape),
            _ => usage.add_attribute(
                attribute.trim_end_matches('!'),
                shape,
                attribute.ends_with('!'),
            ),
        }
    }
    usage
}

#[test]
fn what_every_target_has_needs_no_scope() {
    check(
        To::Member,
        &["lib=a lib+=a bin=b"],
        &["a -> [all]", "b -> [all]"],
    );
    check(To::PortableMember, &["lib=a lib+=a"], &["a -> [all]"]);
}

#[test]
fn what_one_kind_has_goes_to_its_scope() {
    check(To::Member, &["lib=a lib+=a bin=-"], &["a -> [lib]"]);
    check(
        To::Member,
        &["lib=- lib+=a integration-test=b"],
        &["a -> [test]", "b -> [test]"],
    );
    check(
        To::Member,
        &["lib=- integration-test=a"],
        &["a -> [integration-test]"],
    );
    check(To::PortableMember, &["lib=a lib+=a bin=-"], &[]);
}

#[test]
fn an_attribute_stays_if_another_target_would_gain_it() {
    check(To::Member, &["bin=a bin=-"], &[]);
    check(To::Member, &["lib=a bin=b bin=-"], &["a -> [lib]"]);
}

#[test]
fn not_test_is_an_entry_and_a_reset() {
    check(To::Member, &["lib=a lib+=-"], &["a -> [all]", "reset test"]);
    check(To::PortableMember, &["lib=a lib+=-"], &[]);
}

#[test]
fn a_redundant_attribute_needs_no_entry() {
    check(To::Member, &["lib=a! bin=-"], &["a -> []"]);
    check(To::Member, &["lib=a! lib+=a"], &["a -> [all]"]);
}

#[test]
fn the_workspace_gets_only_what_members_share() {
    check(
        To::Workspace,
        &["lib=a", "bin=b"],
        &["a -> [all]", "b -> [all]"],
    );
    check(
        To::Workspace,
        &["lib=a bin=-", "lib=b"],
        &["a -> [lib]", "b -> [lib]"],
    );
    check(To::Workspace, &["lib=a", "bin=-"], &[]);
}

#[test]
fn only_a_small_minority_overrides_the_workspace() {
    let members = ["lib=a", "lib=b", "lib=c", "lib=d", "lib=-"];
    let expected = [
        "a -> [all]",
        "b -> [all]",
        "c -> [all]",
        "d -> [all]",
        "member 4 overrides all",
    ];
    check(To::Workspace, &members, &expected);
    check(To::Workspace, &members[1..], &[]);
    check(To::PortableWorkspace, &members, &[]);
}
