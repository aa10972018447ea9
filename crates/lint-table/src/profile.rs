//! Profiles: named tables that override the base table when selected.

use std::collections::BTreeSet;

pub use crate::address::{PROFILE_KEY as KEY, ProfileRoot};
pub use crate::deprecated::profile::*;
use crate::merge::Stack;
use crate::problem::{Problem, closest};
use crate::source::Located;

/// Whether `name` is non-empty, and has only ASCII letters, digits, `_` and `-`.
pub fn is_valid_name(name: &str) -> bool {
    !name.is_empty()
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
}

/// The help message for `name`, which is not among `known`.
pub fn suggestion(name: &str, known: &BTreeSet<&str>) -> String {
    match closest(
        name,
        known.iter().map(|known| (known.to_lowercase(), known)),
    ) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if known.is_empty() => {
            "define it, with a table such as `[lints.profile.ci.rust]`".to_owned()
        }
        None => format!(
            "use one of `{}`",
            Vec::from_iter(known.iter().copied()).join("`, `")
        ),
    }
}

impl Stack {
    /// The names of the profiles that any layer defines.
    pub fn profiles(&self) -> BTreeSet<&str> {
        self.layers
            .iter()
            .flat_map(|layer| layer.profiles.keys())
            .map(String::as_str)
            .collect()
    }

    /// The profile that `name` inherits. As for any key, the last layer that sets it wins.
    pub fn parent_of(&self, name: &str) -> Option<&Located<String>> {
        self.layers
            .iter()
            .rev()
            .find_map(|layer| layer.profiles.get(name)?.inherits.as_ref())
    }

    /// `name` and its ancestors, nearest first. A cycle is followed only once.
    pub fn lineage<'a>(&'a self, name: &'a str) -> Vec<&'a str> {
        let mut lineage = vec![name];
        while let Some(parent) = self.parent_of(lineage[lineage.len() - 1])
            && !lineage.contains(&parent.value.as_str())
        {
            lineage.push(&parent.value);
        }
        lineage
    }

    /// Each layer, followed by its own part of the profile. `None` gives the base table.
    pub fn with_profile(&self, name: Option<&str>) -> Stack {
        let lineage = name.map(|name| self.lineage(name)).unwrap_or_default();
        let mut layers = Vec::new();
        for layer in self
            .layers
            .iter()
            .filter(|layer| layer.root.profile().is_none())
        {
            let parts = lineage
                .iter()
                .rev()
                .filter_map(|name| layer.profiles.get(*name));
            layers.extend(
                [layer]
                    .into_iter()
                    .chain(parts.map(|part| &part.layer))
                    .cloned(),
            );
        }
        Stack { layers }
    }

    /// The base stack, and then the stack with each profile selected.
    pub fn with_each_profile(&self) -> Vec<Stack> {
        let names = [None]
            .into_iter()
            .chain(self.profiles().into_iter().map(Some));
        names.map(|name| self.with_profile(name)).collect()
    }

    /// Finds a cycle or an unknown profile among the ancestors of `name`. `known` includes the
    /// profiles of other packages.
    pub fn inheritance_problem(&self, name: &str, known: &BTreeSet<&str>) -> Option<Problem> {
        let lineage = self.lineage(name);
        if let Some(back) = self.parent_of(lineage.last()?) {
            let chain = format!(
                "the chain is `{}` -> `{}`",
                lineage.join("` -> `"),
                back.value
            );
            return Some(
                Problem::new(
                    &back.place,
                    "lint profiles inherit in a cycle",
                    "remove one `inherits`",
                )
                .note(chain),
            );
        }
        let mut parents = lineage.iter().filter_map(|name| self.parent_of(name));
        let unknown = parents.find(|parent| !known.contains(parent.value.as_str()))?;
        let others = known
            .iter()
            .copied()
            .filter(|known| !lineage.contains(known))
            .collect();
        let title = format!("unknown lint profile `{}`", unknown.value);
        Some(Problem::new(
            &unknown.place,
            title,
            suggestion(&unknown.value, &others),
        ))
    }
}
