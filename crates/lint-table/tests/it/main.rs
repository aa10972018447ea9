//! The engine's tests, one module for each topic.

mod arbitrary_input;
mod command_line;
mod edit;
mod imports;
mod merge;
mod names;
