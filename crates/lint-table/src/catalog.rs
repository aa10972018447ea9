//! A tool's lints and groups, as the tool reports them. No lint is hard-coded here.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use serde::{Deserialize, Serialize};

use crate::name::{Level, LintId, Tool};
use crate::options::Verdicts;
use crate::problem::closest;

/// What is known about the lints of one or more tools.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Catalog {
    /// The lints that `-W help` lists.
    pub lints: BTreeMap<LintId, Lint>,
    /// Each group's lints, sorted. `warnings` is a lint here, since it has no fixed members.
    pub groups: BTreeMap<LintId, Vec<LintId>>,
    /// The results of probing the tool with names that `-W help` omits.
    pub unlisted: BTreeMap<LintId, Unlisted>,
    /// Listed lints that this compiler rejects as unstable.
    pub unstable: BTreeSet<LintId>,
    /// Feature-gated lints: this compiler accepts them only if the crate enables their feature.
    pub gated: BTreeSet<LintId>,
    /// Lints that `warnings` does not turn into errors.
    pub exempt: BTreeSet<LintId>,
    /// Whether the compiler accepts flags for a tool that has no listed lints, such as `rustc::`.
    pub accepts_tool: BTreeMap<Tool, bool>,
    /// Which of its options clippy accepts.
    pub options: Verdicts,
}

/// One lint in the output of `-W help`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lint {
    /// Its level when no flag sets one.
    pub default: Level,
    /// The tool's one-line description.
    pub description: String,
}

/// The status of a name that `-W help` omits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Unlisted {
    /// Another name for these lints, sorted.
    Alias(Vec<LintId>),
    /// The old name of this lint or group.
    Renamed(LintId),
    /// The name of this lint or group without its tool prefix, which is deprecated and has no
    /// effect.
    Unprefixed(LintId),
    /// Removed, with the tool's explanation.
    Removed(String),
    /// The tool has no such lint.
    Unknown,
    /// The tool's output was not recognized, so the name is passed as written.
    Opaque,
}

impl Unlisted {
    /// If tools disagree about a name, the status with more effect is kept.
    fn effect(&self) -> u8 {
        match self {
            Unlisted::Unknown => 0,
            Unlisted::Opaque => 1,
            Unlisted::Unprefixed(_) | Unlisted::Removed(_) => 2,
            Unlisted::Renamed(_) | Unlisted::Alias(_) => 3,
        }
    }
}

impl Catalog {
    /// Parses the output of `-W help`. Returns `None` for anything else.
    pub fn from_help(help: &str) -> Option<Catalog> {
        let mut catalog = Catalog::default();
        let mut in_groups = None;
        for line in help.lines() {
            if line.starts_with("Lint ") && line.ends_with(':') {
                in_groups = Some(line.starts_with("Lint groups"));
                continue;
            }
            let Some((name, rest)) = line.trim().split_once("  ") else {
                continue;
            };
            let (Ok(id), Some(in_groups)) = (name.parse::<LintId>(), in_groups) else {
                continue;
            };
            if in_groups {
                let members = rest.trim().split(", ").map(str::parse);
                let is_heading = name == "name" || name == "----";
                if let (Ok(members), false) =
                    (members.collect::<Result<BTreeSet<_>, _>>(), is_heading)
                {
                    catalog.groups.insert(id, members.into_iter().collect());
                }
            } else {
                let rest = rest.trim();
                let (default, description) = rest.split_once(' ').unwrap_or((rest, ""));
                if let Some(default) = Level::parse(default) {
                    let description = description.trim().to_owned();
                    catalog.lints.insert(
                        id,
                        Lint {
                            default,
                            description,
                        },
                    );
                }
            }
        }
        (!catalog.lints.is_empty()).then_some(catalog)
    }

    /// The tools whose lints are listed.
    pub fn tools(&self) -> BTreeSet<Tool> {
        let tools: BTreeSet<_> = self.lints.keys().map(|id| &id.tool).collect();
        tools.into_iter().cloned().collect()
    }

    /// Whether `-W help` lists `id`, as a lint or as a group.
    pub fn lists(&self, id: &LintId) -> bool {
        self.lints.contains_key(id) || self.groups.contains_key(id)
    }

    /// The name to pass for `id`, or `None` if the tool would only warn about it.
    pub fn accepted_name<'a>(&'a self, id: &'a LintId) -> Option<&'a LintId> {
        let name = match self.unlisted.get(id) {
            Some(Unlisted::Removed(_) | Unlisted::Unprefixed(_) | Unlisted::Unknown) => {
                return None;
            }
            Some(Unlisted::Renamed(new)) if self.lists(new) => new,
            Some(Unlisted::Renamed(_) | Unlisted::Alias(_) | Unlisted::Opaque) | None => id,
        };
        (!self.unstable.contains(name)).then_some(name)
    }

    /// The lint that the tool would emit for a flag that names `id`, such as `unknown_lints`.
    pub fn reporter(&self, id: &LintId) -> Option<LintId> {
        let reporter = match self.unlisted.get(id) {
            Some(Unlisted::Renamed(new)) if !self.lists(new) => None,
            Some(Unlisted::Renamed(_) | Unlisted::Removed(_) | Unlisted::Unprefixed(_)) => {
                Some(LintId::renamed_and_removed_lints())
            }
            Some(Unlisted::Unknown) => Some(LintId::unknown_lints()),
            Some(Unlisted::Alias(_) | Unlisted::Opaque) => None,
            None => self.unstable.contains(id).then(LintId::unknown_lints),
        };
        reporter.filter(|_| self.is_compiler_lint(id))
    }

    /// The lints that a flag for `id` sets, sorted. For a single lint, that is the lint itself.
    pub fn members<'a>(&'a self, id: &'a LintId) -> &'a [LintId] {
        match self.accepted_name(id) {
            Some(name) => self.group(name).unwrap_or(slice::from_ref(name)),
            None => &[],
        }
    }

    /// Whether `id` is a group, or an alias or old name of one.
    pub fn is_group(&self, id: &LintId) -> bool {
        self.accepted_name(id)
            .and_then(|name| self.group(name))
            .is_some()
    }

    /// Whether `outer` sets every lint that `inner` sets.
    pub fn contains(&self, outer: &LintId, inner: &LintId) -> bool {
        self.sets_all(outer, self.members(inner))
    }

    fn sets_all(&self, name: &LintId, lints: &[LintId]) -> bool {
        let members = self.members(name);
        lints.iter().all(|lint| members.binary_search(lint).is_ok())
    }

    /// Whether a flag for `name` applies to `lint`, which may be a group or unknown.
    pub fn covers(&self, name: &LintId, lint: &LintId) -> bool {
        self.covering(lint)(name)
    }

    /// Like [`Catalog::covers`], for many names.
    pub(crate) fn covering<'a>(&'a self, lint: &'a LintId) -> impl Fn(&LintId) -> bool + 'a {
        let inner = self.members(lint);
        move |name| name == lint || (!inner.is_empty() && self.sets_all(name, inner))
    }

    /// Whether compiler flags apply to `lint`. They don't to Cargo's own lints.
    pub fn is_compiler_lint(&self, lint: &LintId) -> bool {
        lint.tool != Tool::Cargo
    }

    /// What `level` becomes for `lint` when `warnings` is set to `warnings`.
    pub fn under_warnings(&self, lint: &LintId, level: Level, warnings: Level) -> Level {
        let is_exempt = warnings > Level::Warn && self.exempt.contains(lint);
        if is_exempt || !self.is_compiler_lint(lint) {
            level
        } else {
            level.under(warnings)
        }
    }

    /// The lints that both names set.
    pub fn shared<'a>(&'a self, a: &'a LintId, b: &'a LintId) -> impl Iterator<Item = &'a LintId> {
        let (a, b) = (self.members(a), self.members(b));
        let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        few.iter().filter(|lint| many.binary_search(lint).is_ok())
    }

    /// The listed groups that contain `lint`.
    pub fn groups_of<'a>(&'a self, lint: &'a LintId) -> impl Iterator<Item = &'a LintId> {
        let groups = self.groups.iter();
        groups
            .filter(|(_, members)| members.contains(lint))
            .map(|(id, _)| id)
    }

    /// The default level of `lint`, if it is listed.
    pub fn default_level(&self, lint: &LintId) -> Option<Level> {
        self.lints.get(lint).map(|lint| lint.default)
    }

    /// The listed name that the unknown `id` most likely meant, under any tool.
    pub fn suggest(&self, id: &LintId) -> Option<&LintId> {
        let mut names: Vec<_> = self.lints.keys().chain(self.groups.keys()).collect();
        // Of two that are equally near, the first wins.
        names.sort_by_key(|name| name.tool != id.tool);
        closest(&id.name, names.into_iter().map(|name| (&name.name, name)))
    }

    /// Merges in another tool's catalog, which wins for the names that it lists.
    pub fn absorb(&mut self, other: &Catalog) {
        self.lints.extend(other.lints.clone());
        self.groups.extend(other.groups.clone());
        self.unstable.extend(other.unstable.clone());
        self.gated.extend(other.gated.clone());
        self.exempt.extend(other.exempt.clone());
        self.options.0.extend(other.options.0.clone());
        for (id, status) in &other.unlisted {
            let known = self.unlisted.entry(id.clone()).or_insert(Unlisted::Unknown);
            if status.effect() > known.effect() {
                *known = status.clone();
            }
        }
        let listed = |id: &LintId| self.lints.contains_key(id) || self.groups.contains_key(id);
        self.unlisted.retain(|id, _| !listed(id));
    }

    /// A copy that still orders names, but passes each one as written.
    pub fn for_order_only(&self) -> Catalog {
        let mut catalog = self.clone();
        catalog.gated.append(&mut catalog.unstable);
        let unlisted = &mut catalog.unlisted;
        unlisted.retain(|_, status| matches!(status, Unlisted::Alias(_)));
        catalog
    }

    /// A copy that keeps the names this compiler rejects, since another may accept them.
    pub fn for_any_compiler(&self) -> Cow<'_, Catalog> {
        let is_working =
            |status: &Unlisted| matches!(status, Unlisted::Alias(_) | Unlisted::Renamed(_));
        if self.unstable.is_empty() && self.unlisted.values().all(is_working) {
            return Cow::Borrowed(self);
        }
        let mut catalog = self.clone();
        catalog.gated.append(&mut catalog.unstable);
        catalog.unlisted.retain(|_, status| is_working(status));
        Cow::Owned(catalog)
    }

    fn group(&self, name: &LintId) -> Option<&[LintId]> {
        match self.unlisted.get(name) {
            Some(Unlisted::Alias(members)) => Some(members),
            _ => self.groups.get(name).map(Vec::as_slice),
        }
    }
}
