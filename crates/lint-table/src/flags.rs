//! Parses lint flags, and computes the levels that a list of them sets.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use crate::catalog::Catalog;
pub use crate::deprecated::flags::*;
use crate::name::{Level, LintId};

/// A flag that sets a level. It displays as an argument: `--deny=dead_code`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Flag {
    /// The level that it sets.
    pub level: Level,
    /// The lint or group.
    pub id: LintId,
}

impl fmt::Display for Flag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}={}", self.level, self.id)
    }
}

impl Flag {
    /// Reads one flag as the compiler prints it: `-D dead-code`.
    pub fn parse(text: &str) -> Option<Flag> {
        let arguments: Vec<_> = text.split(' ').collect();
        find(&arguments).pop().map(|(flag, _)| flag)
    }
}

/// The lint flags among a compiler's arguments, each with its range in `arguments`.
pub fn find(arguments: &[impl AsRef<str>]) -> Vec<(Flag, Range<usize>)> {
    let mut found = Vec::new();
    let mut start = 0;
    while let Some(argument) = arguments.get(start) {
        let mut end = start + 1;
        if let Some((level, attached)) = level_option(argument.as_ref()) {
            let name = attached.or_else(|| {
                end += 1;
                arguments.get(start + 1).map(AsRef::as_ref)
            });
            if let Some(Ok(id)) = name.filter(|name| *name != "help").map(str::parse) {
                found.push((Flag { level, id }, start..end));
            }
        }
        start = end;
    }
    found
}

/// A compiler's arguments without those that [`find`] finds.
pub fn without_levels(arguments: &[impl AsRef<str>]) -> Vec<&str> {
    let mut rest: Vec<_> = arguments.iter().map(AsRef::as_ref).collect();
    for (_, range) in find(arguments).into_iter().rev() {
        rest.drain(range);
    }
    rest
}

/// A compiler's arguments without those that set `warnings` to `warn` or `deny`.
///
/// `None` if one sets it to another level.
pub fn without_warnings(arguments: &[impl AsRef<str>]) -> Option<Vec<&str>> {
    let mut rest: Vec<_> = arguments.iter().map(AsRef::as_ref).collect();
    for (flag, range) in find(arguments).into_iter().rev() {
        match flag.level {
            _ if flag.id != LintId::warnings() => {}
            Level::Warn | Level::Deny => drop(rest.drain(range)),
            Level::Allow | Level::Forbid => return None,
        }
    }
    Some(rest)
}

/// What a flag does to a lint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// `--allow`, `--warn`, `--deny` or `--forbid`.
    Level(Level),
    /// `--force-warn`.
    ForceWarn,
    /// `--force-warn`, with the diagnostics then dropped. Only this overrides every other flag and
    /// attribute.
    Mute,
}

impl Action {
    /// The level that the lint's diagnostics end up with.
    pub fn level(self) -> Level {
        match self {
            Action::Level(level) => level,
            Action::ForceWarn => Level::Warn,
            Action::Mute => Level::Allow,
        }
    }

    /// Whether later flags for the lint are ignored.
    pub fn is_final(self) -> bool {
        !matches!(self, Action::Level(level) if level != Level::Forbid)
    }
}

/// The lint flags that follow the table's, such as those in `RUSTFLAGS`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct UserFlags {
    /// Each flag's lint and action, in order.
    pub demands: Vec<(LintId, Action)>,
    /// The first `--cap-lints`, which is the one that counts.
    pub cap: Option<Level>,
}

impl UserFlags {
    /// Picks the lint flags out of a compiler's arguments.
    pub fn parse(arguments: &[impl AsRef<str>]) -> UserFlags {
        let levels = find(arguments)
            .into_iter()
            .map(|(flag, range)| (range.start, flag.id, Action::Level(flag.level)));
        let forced = values_of("--force-warn", arguments)
            .filter_map(|(at, name)| Some((at, name.parse().ok()?, Action::ForceWarn)));
        let mut demands: Vec<_> = levels.chain(forced).collect();
        demands.sort_by_key(|(at, ..)| *at);
        UserFlags {
            demands: demands
                .into_iter()
                .map(|(_, id, demand)| (id, demand))
                .collect(),
            cap: values_of("--cap-lints", arguments).find_map(|(_, level)| Level::parse(level)),
        }
    }

    /// Whether `flag` is among them.
    pub fn has(&self, flag: &Flag) -> bool {
        self.demands
            .contains(&(flag.id.clone(), Action::Level(flag.level)))
    }

    /// Whether a flag names `lint` itself, not just a group of it.
    pub fn names(&self, lint: &LintId) -> bool {
        self.demands.iter().any(|(id, _)| id == lint)
    }
}

/// The values of a long option, each with the option's position.
fn values_of<'a>(
    option: &'a str,
    arguments: &'a [impl AsRef<str>],
) -> impl Iterator<Item = (usize, &'a str)> {
    let value = move |(at, argument): (usize, &'a _)| {
        let value = match AsRef::<str>::as_ref(argument).strip_prefix(option)? {
            "" => arguments.get(at + 1)?.as_ref(),
            attached => attached.strip_prefix('=')?,
        };
        Some((at, value))
    };
    arguments.iter().enumerate().filter_map(value)
}

/// The level that an argument sets, and the lint's name if the same argument holds it.
fn level_option(argument: &str) -> Option<(Level, Option<&str>)> {
    if let Some(long) = argument.strip_prefix("--") {
        return match long.split_once('=') {
            Some((option, name)) => Some((Level::parse(option)?, Some(name))),
            None => Some((Level::parse(long)?, None)),
        };
    }
    let (option, name) = argument.split_at_checked(2)?;
    let level = match option {
        "-A" => Level::Allow,
        "-W" => Level::Warn,
        "-D" => Level::Deny,
        "-F" => Level::Forbid,
        _ => return None,
    };
    Some((level, (!name.is_empty()).then_some(name)))
}

/// The level of each lint that a list of flags sets, before `warnings` is applied.
///
/// Use it to compare lists of flags. For the level of a diagnostic, use
/// [`CommandLine`](crate::command_line::CommandLine).
#[derive(Clone, Debug, Default)]
pub struct Levels {
    decided: BTreeMap<LintId, Decision>,
}

/// A lint's level, and the flag that set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    /// The level, before `warnings` is applied.
    pub level: Level,
    /// The index of the flag that set the level.
    pub by: usize,
}

impl Levels {
    /// The later flag wins, except that nothing overrides `forbid`.
    pub fn of<'a>(flags: impl IntoIterator<Item = &'a Flag>, catalog: &Catalog) -> Levels {
        let mut levels = Levels::default();
        for (by, Flag { level, id }) in flags.into_iter().enumerate() {
            for lint in catalog.members(id) {
                let old = levels.set_for(lint).map(Action::Level);
                if !old.is_some_and(Action::is_final) {
                    levels
                        .decided
                        .insert(lint.clone(), Decision { level: *level, by });
                }
            }
        }
        levels
    }

    /// Each lint that a flag sets, sorted.
    pub fn iter(&self) -> impl Iterator<Item = (&LintId, Decision)> {
        self.decided
            .iter()
            .map(|(lint, decision)| (lint, *decision))
    }

    /// The level of `lint` and its flag, if a flag sets it.
    pub fn decision(&self, lint: &LintId) -> Option<Decision> {
        self.decided.get(lint).copied()
    }

    /// The level of `lint`, if a flag sets it.
    pub fn set_for(&self, lint: &LintId) -> Option<Level> {
        self.decision(lint).map(|decision| decision.level)
    }

    /// The level that the flags set, or else the tool's default.
    pub fn or_default(&self, lint: &LintId, catalog: &Catalog) -> Option<Level> {
        self.set_for(lint).or_else(|| catalog.default_level(lint))
    }

    /// The level of `warnings`.
    pub fn warnings(&self) -> Level {
        self.set_for(&LintId::warnings()).unwrap_or(Level::Warn)
    }

    /// The level that a diagnostic of `lint` would have.
    pub fn effective(&self, lint: &LintId, catalog: &Catalog) -> Option<Level> {
        let level = self.or_default(lint, catalog)?;
        Some(catalog.under_warnings(lint, level, self.warnings()))
    }

    /// The lints whose level differs in `other`. Setting a lint to its default is no difference.
    pub fn differences<'a>(&'a self, other: &'a Levels, catalog: &Catalog) -> Vec<&'a LintId> {
        let mut lints: Vec<_> = self.decided.keys().chain(other.decided.keys()).collect();
        lints.sort();
        lints.dedup();
        lints.retain(|lint| self.or_default(lint, catalog) != other.or_default(lint, catalog));
        lints
    }
}
