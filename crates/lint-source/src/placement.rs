//! Chooses the scopes in which an entry replaces attributes.
//!
//! `Id` is how the caller identifies one lint in one attribute.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::scope::{Kind, Shape};
use itertools::Itertools as _;

/// Which targets of one member have one flag, and from which attributes.
#[non_exhaustive]
pub struct Usage<Id> {
    member: usize,
    /// The compilations that do not have the flag.
    lacking: Vec<Shape>,
    /// The attributes that could be removed.
    uses: BTreeMap<Id, Use>,
}

/// The edits that move one flag from attributes into a table.
#[non_exhaustive]
pub struct Placement<Id> {
    /// The flag that moves.
    pub flag: Flag,
    /// The attributes that lose it.
    pub moves: Vec<Move<Id>>,
    /// The entries that keep it from targets that did not have it.
    pub resets: Vec<Reset>,
}

/// A lint that leaves its attribute.
#[non_exhaustive]
pub struct Move<Id> {
    /// The member that has the attribute.
    pub member: usize,
    /// The lint in the attribute.
    pub id: Id,
    /// The scopes that get an entry for it. Empty if the table already sets it.
    pub scopes: Vec<Option<Kind>>,
}

/// An entry that restores the level that a lint had before the move.
#[non_exhaustive]
pub struct Reset {
    /// The member whose level is restored.
    pub member: usize,
    /// The compilation whose level is restored.
    pub shape: Shape,
    /// The scope of the entry.
    pub scope: Option<Kind>,
    /// Whether it goes into the member's table, to override the workspace's. Otherwise it goes into
    /// the same table as the flag.
    pub is_override: bool,
}

struct Use {
    /// The compilations to which the attribute applies.
    shapes: Vec<Shape>,
    is_redundant: bool,
}

/// The entries for one flag.
struct Pattern {
    scopes: Vec<Option<Kind>>,
    /// Whether `for.test` resets the lint, which is how a table expresses `not(test)`.
    excludes_tests: bool,
}

impl<Id: Copy + Ord> Usage<Id> {
    /// A usage with no compilations yet.
    pub fn new(member: usize) -> Self {
        Usage {
            member,
            lacking: Vec::new(),
            uses: BTreeMap::new(),
        }
    }

    /// Records a compilation that gets the flag from neither an attribute nor the table.
    pub fn add_lacking(&mut self, shape: Shape) {
        if !self.lacking.contains(&shape) {
            self.lacking.push(shape);
        }
    }

    /// Records a compilation that gets the flag from a removable attribute.
    ///
    /// `is_redundant` means that the table sets the flag too, and there is no comment or reason to keep.
    pub fn add_attribute(&mut self, id: Id, shape: Shape, is_redundant: bool) {
        let used = self.uses.entry(id).or_insert(Use {
            shapes: Vec::new(),
            is_redundant,
        });
        used.shapes.push(shape);
        used.is_redundant &= is_redundant;
    }
}

impl<Id: Copy> Placement<Id> {
    /// Places `flag` in one member's table, never in more scopes than it had attributes.
    ///
    /// `None` if no attribute can be removed.
    pub fn in_member(flag: &Flag, usage: &Usage<Id>, with_scopes: bool) -> Option<Self> {
        let usages = std::slice::from_ref(usage);
        let replaced = |pattern: &Pattern| pattern.replaces(usage).count();
        let pattern = Pattern::candidates(usages, with_scopes)
            .into_iter()
            .filter(|pattern| {
                pattern.fits(usage) && replaced(pattern) >= pattern.scopes.len().max(1)
            })
            .min_by_key(|pattern| (Reverse(replaced(pattern)), pattern.entries()))?;
        Some(Placement::new(flag, &pattern, usages))
    }

    /// Places `flag` in the table that all of `usages` inherit. A small minority may override it.
    ///
    /// `None` if too few members share the flag.
    pub fn in_workspace(flag: &Flag, usages: &[Usage<Id>], with_scopes: bool) -> Option<Self> {
        let gain = |pattern: &Pattern| {
            let exceptions = usages.iter().filter(|usage| !pattern.fits(usage)).count();
            let helped = usages.iter().filter(|usage| pattern.helps(usage)).count();
            let replaced: usize = usages
                .iter()
                .map(|usage| pattern.replaces(usage).count())
                .sum();
            let is_worthwhile = helped > 1 + 2 * exceptions && (with_scopes || exceptions == 0);
            replaced
                .checked_sub(pattern.entries() + 2 * exceptions * pattern.scopes.len())
                .filter(|_| is_worthwhile)
        };
        let patterns = Pattern::candidates(usages, with_scopes).into_iter();
        let patterns = patterns.filter_map(|pattern| Some((gain(&pattern)?, pattern)));
        let (_, pattern) = patterns.min_by_key(|(gain, _)| Reverse(*gain))?;
        Some(Placement::new(flag, &pattern, usages))
    }

    fn new(flag: &Flag, pattern: &Pattern, usages: &[Usage<Id>]) -> Self {
        let (mut moves, mut resets) = (Vec::new(), Vec::new());
        for usage in usages {
            let member = usage.member;
            for (&id, used) in pattern.replaces(usage) {
                let shapes = used.shapes.iter().filter(|_| !used.is_redundant);
                let scopes = shapes.filter_map(|shape| pattern.setter(*shape));
                moves.push(Move {
                    member,
                    id,
                    scopes: scopes.unique().collect(),
                });
            }
            for &shape in &usage.lacking {
                let setter = pattern.setter(shape);
                let is_excluded = pattern.excludes_tests && shape.takes(Some(Kind::Test));
                if setter.is_some() || (is_excluded && pattern.helps(usage)) {
                    resets.push(Reset {
                        member,
                        shape,
                        scope: setter.unwrap_or(Some(Kind::Test)),
                        is_override: setter.is_some(),
                    });
                }
            }
        }
        Placement {
            flag: flag.clone(),
            moves,
            resets,
        }
    }
}

impl Pattern {
    /// The scope whose entry gives the flag to `shape`, if one does.
    fn setter(&self, shape: Shape) -> Option<Option<Kind>> {
        let undoes = |scope: &Option<Kind>| self.excludes_tests && *scope == Some(Kind::Test);
        let last = shape
            .scopes()
            .filter(|scope| self.scopes.contains(scope) || undoes(scope))
            .last();
        last.filter(|scope| !undoes(scope))
    }

    /// Whether no compilation gains the flag.
    fn fits<Id>(&self, usage: &Usage<Id>) -> bool {
        usage
            .lacking
            .iter()
            .all(|shape| self.setter(*shape).is_none())
    }

    /// The attributes that this makes unnecessary.
    fn replaces<'u, Id>(&'u self, usage: &'u Usage<Id>) -> impl Iterator<Item = (&'u Id, &'u Use)> {
        let covers = |shapes: &[Shape]| {
            self.fits(usage) && shapes.iter().all(|shape| self.setter(*shape).is_some())
        };
        usage
            .uses
            .iter()
            .filter(move |(_, used)| used.is_redundant || covers(&used.shapes))
    }

    fn helps<Id>(&self, usage: &Usage<Id>) -> bool {
        self.replaces(usage).any(|(_, used)| !used.is_redundant)
    }

    fn entries(&self) -> usize {
        self.scopes.len() + usize::from(self.excludes_tests)
    }

    /// Every pattern that could serve `usages`, the simplest first.
    fn candidates<Id>(usages: &[Usage<Id>], with_scopes: bool) -> Vec<Pattern> {
        let shapes = usages
            .iter()
            .flat_map(|usage| usage.uses.values())
            .flat_map(|used| &used.shapes);
        let kinds = shapes
            .flat_map(|shape| shape.scopes())
            .filter(|scope| with_scopes && scope.is_some());
        // Of two equivalent scopes, the narrower comes first.
        let kinds = kinds
            .unique()
            .sorted_by_key(|scope| (*scope == Some(Kind::Test), *scope));
        let sets = [vec![None]]
            .into_iter()
            .chain(kinds.powerset())
            .collect_vec();
        let patterns = [false, true].into_iter().cartesian_product(sets);
        let patterns = patterns.map(|(excludes_tests, scopes)| Pattern {
            scopes,
            excludes_tests,
        });
        patterns
            .filter(|pattern| {
                !pattern.excludes_tests
                    || (with_scopes && !pattern.scopes.contains(&Some(Kind::Test)))
            })
            .collect()
    }
}
