//! Reads and edits the lint attributes in Rust source.
