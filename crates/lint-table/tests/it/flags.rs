//! Lint flags among a compiler's arguments.

use cargo_lint_table::flags::{self, UserFlags};

use crate::support::{check, join};

#[test]
#[rustfmt::skip]
fn every_form_of_a_flag_is_found() {
    let split = |arguments: &str| {
        let arguments: Vec<_> = arguments.split(' ').collect();
        let found = flags::find(&arguments).into_iter().map(|(flag, _)| flag);
        format!("{} / {}", join(found, " "), flags::without_levels(&arguments).join(" "))
    };
    check(split, &[
        ("-Da -O -A b-c", "--deny=a --allow=b_c / -O"),
        ("--warn=clippy::a --forbid b -g", "--warn=clippy::a --forbid=b / -g"),
        ("-W help", " / -W help"),
        ("--force-warn a -D", " / --force-warn a -D"),
    ]);
}

#[test]
#[rustfmt::skip]
fn user_flags_keep_their_order_and_the_first_cap() {
    let parse = |arguments: &str| {
        let user = UserFlags::parse(&arguments.split(' ').collect::<Vec<_>>());
        let actions = user.demands.iter().map(|(id, action)| format!("{id}:{action:?}"));
        format!("{} {:?}", join(actions, " "), user.cap)
    };
    check(parse, &[
        ("-Da --force-warn b -Ac", "a:Level(Deny) b:ForceWarn c:Level(Allow) None"),
        ("--force-warn=a --cap-lints warn --cap-lints=allow", "a:ForceWarn Some(Warn)"),
    ]);
}

#[test]
fn only_warn_and_deny_of_warnings_are_taken_out() {
    for (arguments, expected) in [
        ("-D warnings --cfg x -Wwarnings", Some("--cfg x")),
        ("--deny=warnings -Dunused", Some("-Dunused")),
        ("-Awarnings -Dwarnings", None),
        ("--forbid warnings", None),
    ] {
        let arguments: Vec<_> = arguments.split(' ').collect();
        let rest = cargo_lint_table::flags::without_warnings(&arguments);
        assert_eq!(rest.map(|rest| rest.join(" ")).as_deref(), expected);
    }
}
