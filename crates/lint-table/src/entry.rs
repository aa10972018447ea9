//! One lint's entry, as written.

use crate::address::Address;
use crate::name::{Level, LintId};
use crate::options::Options;
use crate::source::{Located, Place};
use crate::version::{Compiler, RustVersionReq};

/// One key of a tool's table. A field that is omitted or invalid is `None` or empty.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The normalized name.
    pub id: LintId,
    /// The table that contains it.
    pub address: Address,
    /// The name as written.
    pub key: Located<String>,
    /// The `level` field, or the whole value in the short form.
    pub level: Option<Located<Level>>,
    /// The `priority` field.
    pub priority: Option<Located<i8>>,
    /// The `reason` field, made safe to print.
    pub reason: Option<Located<String>>,
    /// The `rust-version` field.
    pub gate: Option<Located<RustVersionReq>>,
    /// The items of `check-cfg`, which only `unexpected_cfgs` has.
    pub check_cfg: Vec<Located<String>>,
    /// Every other field, as an option of the tool.
    pub options: Options,
}

impl Entry {
    /// An entry with no fields.
    pub fn new(id: LintId, address: Address, key: Located<String>) -> Entry {
        Entry {
            id,
            address,
            key,
            level: None,
            priority: None,
            reason: None,
            gate: None,
            check_cfg: Vec::new(),
            options: Options::new(),
        }
    }

    /// The place of its key.
    pub fn place(&self) -> &Place {
        &self.key.place
    }

    /// The level, without its place.
    pub fn level(&self) -> Option<Level> {
        self.level.as_ref().map(|level| level.value)
    }

    /// The priority, without its place.
    pub fn priority(&self) -> Option<i8> {
        self.priority.as_ref().map(|priority| priority.value)
    }

    /// Whether `compiler` satisfies its `rust-version`, if it has one.
    pub fn applies_to(&self, compiler: Compiler) -> bool {
        self.gate.iter().all(|req| req.value.admits(compiler))
    }
}
