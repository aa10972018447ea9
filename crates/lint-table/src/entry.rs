//! One lint's entry, as written.

use crate::address::Address;
use crate::name::{Level, LintId};
use crate::options::Options;
use crate::source::{Located, Place};
use crate::version::{Compiler, RustVersionReq};

#[derive(Clone, Debug)]
pub struct Entry {
    pub id: LintId,
    pub address: Address,
    /// The name as written.
    pub key: Located<String>,
    pub level: Option<Located<Level>>,
    pub priority: Option<Located<i8>>,
    pub reason: Option<Located<String>>,
    pub gate: Option<Located<RustVersionReq>>,
    pub check_cfg: Vec<Located<String>>,
    pub options: Options,
}

impl Entry {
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

    pub fn place(&self) -> &Place {
        &self.key.place
    }

    pub fn level(&self) -> Option<Level> {
        self.level.as_ref().map(|level| level.value)
    }

    pub fn priority(&self) -> Option<i8> {
        self.priority.as_ref().map(|priority| priority.value)
    }

    pub fn applies_to(&self, compiler: Compiler) -> bool {
        self.gate.iter().all(|req| req.value.admits(compiler))
    }
}
