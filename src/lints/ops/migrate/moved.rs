//! A setting on its way into the table.

use cargo_lint_table::comments::Comments;
use cargo_lint_table::flags::Flag;

#[derive(Clone)]
pub struct Moved {
    pub flag: Flag,
    pub reason: Option<String>,
    pub comments: Comments,
}

impl Moved {
    pub fn bare(flag: Flag) -> Moved {
        Moved {
            flag,
            reason: None,
            comments: Comments::default(),
        }
    }
}

/// Whether a flag from elsewhere does in the table what it did there.
pub fn is_movable(flag: &Flag) -> bool {
    crate::lints::export::package::PLAIN_TOOLS.contains(&flag.id.tool)
}
