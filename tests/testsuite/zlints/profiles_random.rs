//! Random profiles, against the compiler.

use cargo_test_support::prelude::*;
use rand::SeedableRng as _;
use rand::rngs::StdRng;
use rand::seq::SliceRandom as _;

use super::oracle::{Oracle, random_entries};
use super::support::*;

#[cargo_test]
fn random_profiles_give_the_levels_of_the_table_that_they_merge_to() {
    let mut rng = StdRng::seed_from_u64(3926);
    let parts = ["", "profile.base.", "profile.ci.", "profile.other."];
    let mut members = Vec::new();
    for number in 0..15 {
        // With no priorities to keep, the later entry of a name simply replaces the earlier.
        let level_only = |line: &String| !line.contains("priority");
        let drawn = parts.map(|_| {
            random_entries(&mut rng, 8)
                .into_iter()
                .filter(level_only)
                .collect::<Vec<_>>()
        });
        let mut lines = vec![
            "profile.ci.inherits = 'base'".to_owned(),
            "profile.base.rust.unused_mut = 'warn'".to_owned(),
        ];
        let mut merged = std::collections::BTreeMap::from([(
            "rust.unused_mut".to_owned(),
            " 'warn'".to_owned(),
        )]);
        for (part, entries) in parts.iter().zip(&drawn) {
            lines.extend(entries.iter().map(|entry| format!("{part}{entry}")));
            let pairs = entries
                .iter()
                .filter(|_| *part != "profile.other.")
                .filter_map(|entry| entry.split_once(" ="));
            merged.extend(pairs.map(|(name, level)| (name.to_owned(), level.to_owned())));
        }
        lines.shuffle(&mut rng);
        let merged: Vec<_> = merged
            .iter()
            .map(|(name, level)| format!("{name} ={level}"))
            .collect();
        members.push((
            format!("a{number}"),
            format!("[lints]\n{}", lines.join("\n")),
            merged.join("\n"),
        ));
    }
    let p = workspace(
        "",
        &members
            .iter()
            .map(|(name, table, _)| (&**name, &**table, ""))
            .collect::<Vec<_>>(),
    )
    .build();
    let flags = flags_for_clippy(p.gated("check --lints ci"));
    let mut oracle = Oracle::ask();
    for (name, text, merged) in &members {
        let faults = oracle.faults(&merged.parse().unwrap(), &flags[name]);
        assert!(faults.is_empty(), "{text}\n{}\n{faults:#?}", flags[name]);
    }
}
