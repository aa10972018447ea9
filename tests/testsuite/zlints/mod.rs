//! Tests for `-Zlints`.

pub mod oracle;
pub mod support;

mod checks;
mod clippy_extend;
mod clippy_options;
mod command;
mod command_check;
mod command_migrate;
mod command_migrate_attributes;
mod command_migrate_files;
mod command_profiles;
mod command_set;
mod command_show;
mod command_support;
mod command_sync;
mod command_sync_clippy;
mod command_update;
mod config;
mod flags;
mod gate;
mod includes;
mod layers;
mod manifest;
mod metadata;
mod order;
mod origin;
mod packaging;
mod parity;
mod parity_random;
mod probes;
mod profiles;
mod rerun;
mod rerun_flags;
mod rerun_soundness;
mod rerun_wrappers;
mod source_tables;
