//! `cargo lints` and a tool that is declared with `prefix = false`.
#![cfg(unix)]

use cargo_test_support::prelude::*;

use super::support::*;

const DRIVER: &str = "#!/bin/sh\n\"$@\" || exit\n\
                      case \"$*\" in *'-W help'*) printf 'Lint checks:\\nodd-code  allow  be even\\n';; esac";

#[cargo_test]
fn either_name_leads_to_the_tools_entry() {
    let tools = "[lints]\ntools = [{ name = 'dylint', prefix = false }]";
    let p = package(&format!("{tools}\ndylint.odd_code = 'deny'"), "")
        .executable("driver", DRIVER)
        .file(
            ".cargo/config.toml",
            "build.rustc-workspace-wrapper = './driver'",
        )
        .build();
    for name in ["odd_code", "dylint::odd_code"] {
        p.gated(&format!("lints explain {name}"))
            .with_stdout_contains("  be even")
            .with_stdout_contains("foo: deny")
            .run();
    }
    p.gated("lints set odd_code=allow")
        .fails_with("did you mean `dylint::odd_code`?")
        .run();
    p.gated("lints set dylint::odd_code=warn")
        .with_stderr_does_not_contain("[WARNING][..]")
        .run();

    p.set_lints(&format!("{tools}\ndylint.od_code = 'deny'"));
    p.gated("lints check")
        .fails_with("unknown lint `dylint::od_code`")
        .run();
    p.gated("check")
        .with_stderr_contains("[WARNING] unknown lint `dylint::od_code`")
        .run();
    p.change_file("driver", "#!/bin/sh\nexec \"$@\"");
    p.gated("check")
        .with_stderr_contains("[WARNING] `[lints.dylint]` is not applied[..]")
        .run();
}
