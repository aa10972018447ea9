//! Registers a tool's attribute namespace with the compiler, for `attributes = true`.

pub use cargo_lint_source::register::register;
