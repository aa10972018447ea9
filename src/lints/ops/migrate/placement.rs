//! Chooses the scopes in which an entry takes the place of attributes.

use std::cmp::Reverse;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::scope::{Kind, Shape};
use itertools::Itertools as _;

use super::roots::Mention;

/// How one member's targets come by one flag.
pub struct Usage {
    pub member: usize,
    /// The compilations that do not have it.
    pub lacking: Vec<Shape>,
    /// The attributes that could go.
    pub uses: Vec<Use>,
}

pub struct Use {
    pub mention: Mention,
    /// The compilations in which it is in force.
    pub shapes: Vec<Shape>,
    /// Whether the table says the same already, and it has nothing to add.
    pub is_redundant: bool,
}

/// The entries for one flag.
#[derive(Clone, Default)]
pub struct Pattern {
    pub scopes: Vec<Option<Kind>>,
    /// Whether `for.test` sets the lint back, which is how the table says `not(test)`.
    pub spares_tests: bool,
}

pub struct Placement {
    pub flag: Flag,
    pub pattern: Pattern,
    pub usages: Vec<Usage>,
}

impl Pattern {
    /// The scope whose entry gives the flag to `shape`, if one does.
    pub fn setter(&self, shape: Shape) -> Option<Option<Kind>> {
        let undoes = |scope: &Option<Kind>| self.spares_tests && *scope == Some(Kind::Test);
        let last = shape
            .scopes()
            .filter(|scope| self.scopes.contains(scope) || undoes(scope))
            .last();
        last.filter(|scope| !undoes(scope))
    }

    pub fn fits(&self, usage: &Usage) -> bool {
        usage
            .lacking
            .iter()
            .all(|shape| self.setter(*shape).is_none())
    }

    /// The attributes that this makes needless, in a member that it fits.
    pub fn frees<'u>(&'u self, usage: &'u Usage) -> impl Iterator<Item = &'u Use> {
        let covers = |shapes: &[Shape]| {
            self.fits(usage) && shapes.iter().all(|shape| self.setter(*shape).is_some())
        };
        usage
            .uses
            .iter()
            .filter(move |used| used.is_redundant || covers(&used.shapes))
    }

    pub fn helps(&self, usage: &Usage) -> bool {
        self.frees(usage).any(|used| !used.is_redundant)
    }

    fn entries(&self) -> usize {
        self.scopes.len() + usize::from(self.spares_tests)
    }

    /// Every pattern that could serve `usages`, the plainest first.
    fn candidates(usages: &[Usage], with_scopes: bool) -> Vec<Pattern> {
        let shapes = usages
            .iter()
            .flat_map(|usage| &usage.uses)
            .flat_map(|used| &used.shapes);
        let kinds = shapes
            .flat_map(|shape| shape.scopes())
            .filter(|scope| with_scopes && scope.is_some());
        // Of two that do the same, the narrower comes first.
        let kinds = kinds
            .unique()
            .sorted_by_key(|scope| (*scope == Some(Kind::Test), *scope));
        let sets = [vec![None]]
            .into_iter()
            .chain(kinds.powerset())
            .collect_vec();
        let patterns = [false, true].into_iter().cartesian_product(sets);
        let patterns = patterns.map(|(spares_tests, scopes)| Pattern {
            scopes,
            spares_tests,
        });
        patterns
            .filter(|pattern| {
                !pattern.spares_tests
                    || (with_scopes && !pattern.scopes.contains(&Some(Kind::Test)))
            })
            .collect()
    }
}

impl Placement {
    /// For one member's table. The flag never comes to stand in more places than it did.
    pub fn in_member(flag: &Flag, usage: Usage, with_scopes: bool) -> Option<Placement> {
        let usages = vec![usage];
        let freed = |pattern: &Pattern| pattern.frees(&usages[0]).count();
        let patterns = Pattern::candidates(&usages, with_scopes).into_iter();
        let patterns = patterns.filter(|pattern| {
            pattern.fits(&usages[0]) && freed(pattern) >= pattern.scopes.len().max(1)
        });
        let pattern =
            patterns.min_by_key(|pattern| (Reverse(freed(pattern)), pattern.entries()))?;
        Some(Placement {
            flag: flag.clone(),
            pattern,
            usages,
        })
    }

    /// For the table that all of `usages` inherit. A clear minority may be set back in their own.
    pub fn in_workspace(flag: &Flag, usages: Vec<Usage>, with_scopes: bool) -> Option<Placement> {
        let gain = |pattern: &Pattern| {
            let exceptions = usages.iter().filter(|usage| !pattern.fits(usage)).count();
            let helped = usages.iter().filter(|usage| pattern.helps(usage)).count();
            let freed: usize = usages
                .iter()
                .map(|usage| pattern.frees(usage).count())
                .sum();
            let is_worthwhile = helped > 1 + 2 * exceptions && (with_scopes || exceptions == 0);
            freed
                .checked_sub(pattern.entries() + 2 * exceptions * pattern.scopes.len())
                .filter(|_| is_worthwhile)
        };
        let patterns = Pattern::candidates(&usages, with_scopes).into_iter();
        let patterns = patterns.filter_map(|pattern| Some((gain(&pattern)?, pattern)));
        let (_, pattern) = patterns.min_by_key(|(gain, _)| Reverse(*gain))?;
        Some(Placement {
            flag: flag.clone(),
            pattern,
            usages,
        })
    }
}
