//! The one model of a command's lint flags: the table's, the gate's own, and the user's.
//!
//! It mirrors the compiler, and a test holds it against the compiler's own account.

use crate::catalog::Catalog;
use crate::flags::{Demand, Flag, UserFlags};
use crate::merge::Setting;
use crate::name::{Level, LintId};
use crate::plan::{Plan, Step};

pub struct CommandLine<'a> {
    /// In the order that the tool reads them.
    words: Vec<Word<'a>>,
    cap: Option<Level>,
    catalog: &'a Catalog,
}

/// One flag that names a lint or a group.
#[derive(Clone, Debug)]
pub struct Word<'a> {
    pub id: LintId,
    pub demand: Demand,
    pub author: Author<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Author<'a> {
    Table(&'a Step),
    Gate,
    User,
}

/// How a lint comes by its level.
#[derive(Clone, Debug)]
pub struct Outcome<'a> {
    /// The level that a diagnostic has.
    pub level: Level,
    /// The flag that has the last word on the lint itself. `None` leaves it at its default.
    pub set_by: Option<&'a Word<'a>>,
    /// The flag for `warnings`, if it turned `warn` into something else.
    pub warnings: Option<&'a Word<'a>>,
    /// Whether `--cap-lints` then lowered the level.
    pub is_capped: bool,
}

impl<'a> CommandLine<'a> {
    pub fn new(plan: &'a Plan, user: &UserFlags, catalog: &'a Catalog) -> CommandLine<'a> {
        let word = |id: &LintId, demand, author| Word {
            id: id.clone(),
            demand,
            author,
        };
        let ties = LintId::lint_groups_priority();
        let mut words = Vec::new();
        if plan.mutes_ties(user) {
            words.push(word(&ties, Demand::Mute, Author::Gate));
        }
        for step in &plan.steps {
            let demand = Demand::Level(step.flag.level);
            words.push(word(&step.flag.id, demand, Author::Table(step)));
        }
        if plan.allows_ties && !plan.mutes_ties(user) {
            words.push(word(&ties, Demand::Level(Level::Allow), Author::Gate));
        }
        for (id, demand) in &user.demands {
            words.push(word(id, *demand, Author::User));
        }
        CommandLine {
            words,
            cap: user.cap,
            catalog,
        }
    }

    pub fn cap(&self) -> Option<Level> {
        self.cap
    }

    /// `None` for a name that has neither a default nor a flag.
    pub fn outcome(&self, lint: &LintId) -> Option<Outcome<'_>> {
        let default = self.catalog.default_level(lint);
        self.resolve(self.words.iter(), lint, default)
    }

    /// Like [`Self::outcome`], for a check that stands in for `lint` and has its own `default`.
    pub fn outcome_from(&self, lint: &LintId, default: Level) -> Outcome<'_> {
        self.resolve(self.words.iter(), lint, Some(default))
            .expect("it has a default")
    }

    /// The level of `reporter` when the tool, run by stock Cargo, comes to the flag of `setting`.
    ///
    /// The compiler complains about a name as it reads it, so later flags have no say: that is why
    /// `RUSTFLAGS=-Dwarnings` passes a misspelt table.
    pub fn complaint(&self, reporter: &LintId, setting: &Setting, default: Level) -> Outcome<'_> {
        let position = |word: &Word<'a>| match word.author {
            Author::Table(step) => Some(step.setting.stock_position()),
            Author::Gate | Author::User => None,
        };
        let mut earlier: Vec<_> = self.words.iter().collect();
        earlier.retain(|word| position(word).is_some_and(|at| at < setting.stock_position()));
        earlier.sort_by_key(|word| position(word));
        self.resolve(earlier.into_iter(), reporter, Some(default))
            .expect("it has a default")
    }

    /// The flags that set all that `lint` stands for, in order.
    pub fn words_for(&self, lint: &LintId) -> impl Iterator<Item = &Word<'a>> {
        let words = self.words.iter();
        words.filter(|word| self.catalog.covers(&word.id, lint))
    }

    fn resolve<'s>(
        &'s self,
        words: impl Iterator<Item = &'s Word<'a>> + Clone,
        lint: &LintId,
        default: Option<Level>,
    ) -> Option<Outcome<'s>> {
        let last_word = |lint: &LintId| {
            let (words, covers) = (words.clone(), self.catalog.covering(lint));
            words
                .filter(|word| covers(&word.id))
                .reduce(|old, new| if old.demand.is_final() { old } else { new })
        };
        let set_by = last_word(lint);
        let own = set_by.map(|word| word.demand.level()).or(default)?;
        let mut outcome = Outcome {
            level: own,
            set_by,
            warnings: None,
            is_capped: false,
        };
        let is_forced = set_by.is_some_and(|word| !matches!(word.demand, Demand::Level(_)));
        if is_forced || !self.catalog.is_the_compilers(lint) {
            return Some(outcome);
        }

        if let Some(word) = last_word(&LintId::warnings()) {
            outcome.level = self.catalog.under_warnings(lint, own, word.demand.level());
            outcome.warnings = (outcome.level != own).then_some(word);
        }
        if let Some(cap) = self.cap.filter(|cap| *cap < outcome.level) {
            outcome.level = cap;
            outcome.is_capped = true;
        }
        // After a last `-A warnings` the compiler prints no warning at all, whatever its level.
        let mut words = self.words.iter();
        if let Some(word) = words.rfind(|word| word.id == LintId::warnings())
            && word.demand == Demand::Level(Level::Allow)
            && outcome.level == Level::Warn
        {
            outcome.level = Level::Allow;
            outcome.warnings = Some(word);
        }
        Some(outcome)
    }
}

/// The level at which rustc reports `name` when it follows `earlier`, or `None` for a good name.
///
/// This is [`CommandLine::complaint`] for flags that need not come from a plan.
pub fn bad_name_level<'f>(
    name: &LintId,
    earlier: impl IntoIterator<Item = &'f Flag>,
    catalog: &Catalog,
) -> Option<Level> {
    let reporter = catalog.reporter(name)?;
    let words = earlier
        .into_iter()
        .filter(|flag| flag.id.governs_complaints())
        .map(|flag| Word {
            id: flag.id.clone(),
            demand: Demand::Level(flag.level),
            author: Author::User,
        });
    let line = CommandLine {
        words: words.collect(),
        cap: None,
        catalog,
    };
    Some(line.outcome(&reporter)?.level)
}

impl<'a> Outcome<'a> {
    /// The flag to name as the cause of the level, the cap aside.
    pub fn cause(&self) -> Option<&'a Word<'a>> {
        self.warnings.or(self.set_by)
    }
}

impl<'a> Word<'a> {
    pub fn step(&self) -> Option<&'a Step> {
        match self.author {
            Author::Table(step) => Some(step),
            Author::Gate | Author::User => None,
        }
    }
}
