//! A lint setting that is being moved into a `[lints]` table.

use cargo_lint_table::comments::Comments;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::lower::PLAIN_TOOLS;

/// A lint level from an attribute or a list of flags, with the text that moves with it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Moved {
    /// The lint and its level.
    pub flag: Flag,
    /// The attribute's `reason`.
    pub reason: Option<String>,
    /// The comments that describe it.
    pub comments: Comments,
}

impl Moved {
    /// A setting with no reason.
    pub fn new(flag: Flag, comments: Comments) -> Moved {
        Moved {
            flag,
            reason: None,
            comments,
        }
    }

    /// A setting with no reason and no comments.
    pub fn bare(flag: Flag) -> Moved {
        Moved::new(flag, Comments::default())
    }
}

/// Whether `flag` has the same effect as a table entry.
pub fn is_movable(flag: &Flag) -> bool {
    PLAIN_TOOLS.contains(&flag.id.tool)
}
