//! The lint flags of one command: the table's, those that `-Zlints` adds, and the user's.
//!
//! This mirrors how rustc resolves levels. Cargo's test suite compares the two.

use crate::catalog::Catalog;
pub use crate::deprecated::command_line::*;
use crate::flags::{Action, Flag, UserFlags};
use crate::merge::Setting;
use crate::name::{Level, LintId};
use crate::plan::{Plan, Step};

/// All lint flags of one command. It tells each lint's final level, and why.
pub struct CommandLine<'a> {
    /// In the order that the tool reads them.
    flags: Vec<LintFlag<'a>>,
    cap: Option<Level>,
    catalog: &'a Catalog,
}

/// One flag that names a lint or a group.
#[derive(Clone, Debug)]
pub struct LintFlag<'a> {
    /// The lint or group.
    pub id: LintId,
    /// What the flag does to it.
    pub demand: Action,
    /// Where the flag comes from.
    pub author: FlagSource<'a>,
}

/// Where a flag comes from.
#[derive(Clone, Copy, Debug)]
pub enum FlagSource<'a> {
    /// An entry of the table.
    Table(&'a Step),
    /// Added by `-Zlints` itself, to turn off [`LintId::lint_groups_priority`].
    Gate,
    /// The arguments after the table's, such as `RUSTFLAGS`.
    User,
}

/// A lint's final level, and the flags that caused it.
#[derive(Clone, Debug)]
pub struct Outcome<'a> {
    /// The level that a diagnostic has.
    pub level: Level,
    /// The flag that sets the lint's own level, or `None` if it has its default.
    pub set_by: Option<&'a LintFlag<'a>>,
    /// The flag for `warnings`, if it turned `warn` into something else.
    pub warnings: Option<&'a LintFlag<'a>>,
    /// Whether `--cap-lints` then lowered the level.
    pub is_capped: bool,
}

impl<'a> CommandLine<'a> {
    /// The flags of `plan`, followed by the user's.
    pub fn new(plan: &'a Plan, user: &UserFlags, catalog: &'a Catalog) -> CommandLine<'a> {
        let flag = |id: &LintId, demand, author| LintFlag {
            id: id.clone(),
            demand,
            author,
        };
        let ties = LintId::lint_groups_priority();
        let mut flags = Vec::new();
        if plan.mutes_ties(user) {
            flags.push(flag(&ties, Action::Mute, FlagSource::Gate));
        }
        for step in &plan.steps {
            let action = Action::Level(step.flag.level);
            flags.push(flag(&step.flag.id, action, FlagSource::Table(step)));
        }
        if plan.allows_ties && !plan.mutes_ties(user) {
            flags.push(flag(&ties, Action::Level(Level::Allow), FlagSource::Gate));
        }
        for (id, action) in &user.demands {
            flags.push(flag(id, *action, FlagSource::User));
        }
        CommandLine {
            flags,
            cap: user.cap,
            catalog,
        }
    }

    /// The level of `--cap-lints`, if it is passed.
    pub fn cap(&self) -> Option<Level> {
        self.cap
    }

    /// `None` for a name that has neither a default nor a flag.
    pub fn outcome(&self, lint: &LintId) -> Option<Outcome<'_>> {
        let default = self.catalog.default_level(lint);
        self.resolve(self.flags.iter(), lint, default)
    }

    /// Like [`Self::outcome`], for a check that replaces `lint` and has its own `default`.
    pub fn outcome_from(&self, lint: &LintId, default: Level) -> Outcome<'_> {
        self.resolve(self.flags.iter(), lint, Some(default))
            .expect("it has a default")
    }

    /// The level of `reporter` when rustc, run by stock Cargo, reaches the flag of `setting`.
    ///
    /// rustc reports a bad name as it reads it, so later flags don't affect the level. That is why
    /// `RUSTFLAGS=-Dwarnings` doesn't fail on a misspelt name in the table.
    pub fn bad_name_outcome(
        &self,
        reporter: &LintId,
        setting: &Setting,
        default: Level,
    ) -> Outcome<'_> {
        let position = |flag: &LintFlag<'a>| match flag.author {
            FlagSource::Table(step) => Some(step.setting.stock_position()),
            FlagSource::Gate | FlagSource::User => None,
        };
        let mut earlier: Vec<_> = self.flags.iter().collect();
        earlier.retain(|flag| position(flag).is_some_and(|at| at < setting.stock_position()));
        earlier.sort_by_key(|flag| position(flag));
        self.resolve(earlier.into_iter(), reporter, Some(default))
            .expect("it has a default")
    }

    /// The flags that apply to `lint`, or to the whole of it if it is a group, in order.
    pub fn flags_for(&self, lint: &LintId) -> impl Iterator<Item = &LintFlag<'a>> {
        let flags = self.flags.iter();
        flags.filter(|flag| self.catalog.covers(&flag.id, lint))
    }

    fn resolve<'s>(
        &'s self,
        flags: impl Iterator<Item = &'s LintFlag<'a>> + Clone,
        lint: &LintId,
        default: Option<Level>,
    ) -> Option<Outcome<'s>> {
        let deciding_flag = |lint: &LintId| {
            let (flags, covers) = (flags.clone(), self.catalog.covering(lint));
            flags
                .filter(|flag| covers(&flag.id))
                .reduce(|old, new| if old.demand.is_final() { old } else { new })
        };
        let set_by = deciding_flag(lint);
        let own = set_by.map(|flag| flag.demand.level()).or(default)?;
        let mut outcome = Outcome {
            level: own,
            set_by,
            warnings: None,
            is_capped: false,
        };
        let is_forced = set_by.is_some_and(|flag| !matches!(flag.demand, Action::Level(_)));
        if is_forced || !self.catalog.is_compiler_lint(lint) {
            return Some(outcome);
        }

        if let Some(flag) = deciding_flag(&LintId::warnings()) {
            outcome.level = self.catalog.under_warnings(lint, own, flag.demand.level());
            outcome.warnings = (outcome.level != own).then_some(flag);
        }
        if let Some(cap) = self.cap.filter(|cap| *cap < outcome.level) {
            outcome.level = cap;
            outcome.is_capped = true;
        }
        // After a last `-A warnings` the compiler prints no warning at all, whatever its level.
        let mut flags = self.flags.iter();
        if let Some(flag) = flags.rfind(|flag| flag.id == LintId::warnings())
            && flag.demand == Action::Level(Level::Allow)
            && outcome.level == Level::Warn
        {
            outcome.level = Level::Allow;
            outcome.warnings = Some(flag);
        }
        Some(outcome)
    }
}

/// The level at which rustc reports `name` when it follows `earlier`, or `None` for a good name.
///
/// This is [`CommandLine::bad_name_outcome`] for flags that need not come from a plan.
pub fn bad_name_level<'f>(
    name: &LintId,
    earlier: impl IntoIterator<Item = &'f Flag>,
    catalog: &Catalog,
) -> Option<Level> {
    let reporter = catalog.reporter(name)?;
    let flags = earlier
        .into_iter()
        .filter(|flag| flag.id.affects_bad_names())
        .map(|flag| LintFlag {
            id: flag.id.clone(),
            demand: Action::Level(flag.level),
            author: FlagSource::User,
        });
    let line = CommandLine {
        flags: flags.collect(),
        cap: None,
        catalog,
    };
    Some(line.outcome(&reporter)?.level)
}

impl<'a> Outcome<'a> {
    /// The flag that caused the level, ignoring `--cap-lints`.
    pub fn cause(&self) -> Option<&'a LintFlag<'a>> {
        self.warnings.or(self.set_by)
    }
}

impl<'a> LintFlag<'a> {
    /// The plan's step, if the flag comes from the table.
    pub fn step(&self) -> Option<&'a Step> {
        match self.author {
            FlagSource::Table(step) => Some(step),
            FlagSource::Gate | FlagSource::User => None,
        }
    }
}
