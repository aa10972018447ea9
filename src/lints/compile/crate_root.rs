//! Reads the root source file of a unit.

use cargo_util::paths;

use crate::core::compiler::Unit;

/// Empty if there is no such file, which the compiler will report.
pub fn text(unit: &Unit) -> String {
    let path = unit.target.src_path().path();
    path.and_then(|path| paths::read(path).ok())
        .unwrap_or_default()
}
