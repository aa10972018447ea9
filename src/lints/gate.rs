//! The `-Zlints` feature gate. It is passed on to child Cargos, such as those that `cargo clippy` and `cargo fmt` run.

use cargo_util::ProcessBuilder;

use crate::GlobalContext;

pub fn is_open(gctx: &GlobalContext) -> bool {
    gctx.cli_unstable().lints
}

pub fn pass_to(child: &mut ProcessBuilder, gctx: &GlobalContext) {
    if is_open(gctx) {
        child.env("CARGO_UNSTABLE_LINTS", "true");
    }
}
