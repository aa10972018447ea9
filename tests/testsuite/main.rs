//! Drives the real binary, with the real rustc, clippy and rustdoc.
//!
//! `zlints` goes upstream with the series. The rest is about this repository.

mod corpus;
mod fork;
mod rust_analyzer;
mod tombi;
mod tutorial;
mod zlints;
