//! The engine behind Cargo's `[lints]` table.
//!
//! ```text
//! TOML with spans -> layers -> merged table -> plan -> flags | findings | plain table
//! ```
//!
//! The engine knows no Cargo type, does no I/O and prints nothing. Bad input gives a value and a
//! list of [problems](problem::Problem).
//!
//! # From TOML to flags
//!
//! ```
//! use std::sync::Arc;
//!
//! use cargo_lint_table::catalog::Catalog;
//! use cargo_lint_table::merge::Stack;
//! use cargo_lint_table::parse::{self, Holder};
//! use cargo_lint_table::plan::Plan;
//! use cargo_lint_table::scope::Shape;
//! use cargo_lint_table::source::SourceText;
//! use cargo_lint_table::version::Compiler;
//!
//! let manifest = r#"
//! [workspace.lints.rust]
//! unused = "deny"
//! unused_mut = "warn"
//!
//! [lints]
//! workspace = true
//! rust.unused_mut = "allow"
//! "#;
//! let source = SourceText::file("Cargo.toml", manifest);
//! let mut problems = Vec::new();
//! let layers = [Holder::Workspace, Holder::Package]
//!     .into_iter()
//!     .filter_map(|holder| parse::text(&source, holder, &mut problems))
//!     .map(Arc::new)
//!     .collect();
//! assert!(problems.is_empty());
//! let table = Stack { layers }.resolve(Shape::default(), Compiler::ANY);
//!
//! // The caller runs `rustc -W help`.
//! let help = "
//! Lint checks provided by rustc:
//!     dead-code   warn  items that are never used
//!     unused-mut  warn  needless `mut`
//! Lint groups provided by rustc:
//!     unused  dead-code, unused-mut
//! ";
//! let catalog = Catalog::from_help(help).unwrap();
//!
//! // The package overrides the workspace, and a group comes before its lints.
//! let plan = Plan::new(&table, &catalog.tools(), &catalog);
//! assert_eq!(plan.arguments(), ["--deny=unused", "--allow=unused_mut"]);
//! ```

#![warn(missing_docs)]

mod address;
pub mod catalog;
pub mod checks;
pub mod command_line;
pub mod comments;
pub mod declaration;
mod deprecated;
pub mod edit;
mod entry;
pub mod flags;
pub mod generate;
pub mod include;
pub mod json_schema;
pub mod layer;
mod layout;
pub mod lower;
pub mod merge;
pub mod migrate;
pub mod name;
pub mod options;
pub mod parse;
pub mod plain;
pub mod plan;
pub mod problem;
pub mod profile;
pub mod scope;
pub mod source;
pub mod tool_table;
pub mod version;
pub mod weakening;
