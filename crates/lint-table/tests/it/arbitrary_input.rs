//! Whatever the TOML, the engine gives a value and problems, and an edit does what it says.

use std::sync::Arc;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::checks::{self, Early, Late, Subject};
use cargo_lint_table::edit::{Editor, Fields};
use cargo_lint_table::layer::{Address, Layer, Root};
use cargo_lint_table::lower::lower;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::parse::Holder;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::{Kind, Shape};
use cargo_lint_table::version::Compiler;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom as _;
use rand::{RngExt as _, SeedableRng as _};

use crate::support::read;

const HELP: &str = "
Lint checks provided by rustc:
    dead-code  warn  unused items
    unused-mut  warn  needless `mut`
    clippy::todo  allow  unfinished code
Lint groups provided by rustc:
    unused  dead-code, unused-mut
";

const KEYS: &str = r#"lints workspace include tools profile ci inherits extend-todo for test lib rust clippy bevy metadata level priority reason
    rust-version check-cfg path git file tag name attributes unused dead_code dead-code unexpected_cfgs todo
    "" "a::b" "clippy::todo" "é" "\u001b" "::""#;

const VALUES: &str = r#""deny" "allow" "forbid" "warn" "ci" "nightly" "1.79" "1..2" "cfg(a)" "" "\u0000" "ü" 0 -1 127 -128 128
    0x7f 99999999999999999999 1.5 nan true false 1979-05-27 [] {}"#;

fn word(words: &'static str, rng: &mut StdRng) -> &'static str {
    let words: Vec<_> = words.split_ascii_whitespace().collect();
    words.choose(rng).unwrap()
}

fn value(depth: usize, rng: &mut StdRng) -> String {
    let count = rng.random_range(1..4);
    let several = |item: fn(usize, &mut StdRng) -> String, rng: &mut StdRng| {
        (0..count)
            .map(|_| item(depth + 1, rng))
            .collect::<Vec<_>>()
            .join(", ")
    };
    match rng.random_range(0..4 + 2 * depth) {
        0 => format!("[{}]", several(value, rng)),
        1 | 2 => format!(
            "{{ {} }}",
            several(
                |depth, rng| format!("{} = {}", word(KEYS, rng), value(depth, rng)),
                rng
            )
        ),
        _ => word(VALUES, rng).to_owned(),
    }
}

fn arbitrary_toml(rng: &mut StdRng) -> String {
    let headers = "[lints] [lints.rust] [lints.clippy] [lints.for.test.rust] [lints.profile] [lints.profile.ci] [lints.profile.ci.rust] [workspace.lints] [[lints.include]] [[lints]]";
    let mut text = format!("{}\n", word(headers, rng));
    for _ in 0..rng.random_range(0..4) {
        let dotted = if rng.random_bool(0.3) {
            format!("{}.", word(KEYS, rng))
        } else {
            String::new()
        };
        text += &format!("{dotted}{} = {}\n", word(KEYS, rng), value(0, rng));
    }
    if rng.random_bool(0.1) {
        text.insert(
            text.floor_char_boundary(rng.random_range(..text.len())),
            *['"', '[', '\r', '\u{feff}', '\0'].choose(rng).unwrap(),
        );
    }
    text
}

#[test]
fn nothing_panics_and_every_problem_has_a_place_and_a_fix() {
    let mut rng = StdRng::seed_from_u64(3389);
    let catalog = &Catalog::from_help(HELP).unwrap();
    let tools = &catalog.tools();
    let (mut accepted, mut refused, mut with_profile) = (0, 0, 0);
    for _ in 0..10_000 {
        let text = arbitrary_toml(&mut rng);
        let holder = *[Holder::Package, Holder::Workspace, Holder::IncludedFile]
            .choose(&mut rng)
            .unwrap();
        let (layer, mut problems) = read(&text, holder);
        refused += usize::from(!problems.is_empty());
        accepted += usize::from(
            problems.is_empty() && layer.as_ref().is_some_and(|layer| !layer.is_blank()),
        );

        // A dependency's table is used in spite of its problems.
        let stack = Stack {
            layers: layer.into_iter().map(Arc::new).collect(),
        };
        let known = stack.profiles();
        with_profile += usize::from(known.contains("ci"));
        problems.extend(
            known
                .iter()
                .filter_map(|name| stack.inheritance_problem(name, &known)),
        );
        let stack = &stack.with_profile(Some("ci"));
        let (shape, compiler) = (Shape::new(Kind::Lib, true), Compiler::ANY);
        let tables = [
            stack.resolve(shape, compiler),
            stack.resolve(Shape::default(), compiler),
        ];
        lower(&tables, tools, catalog);
        let (early, plan) = (
            &Early { stack, tools },
            &Plan::new(&tables[0], tools, catalog),
        );
        let late = &Late {
            early,
            shape,
            compiler,
            plan,
            catalog,
            all_tools: &Arc::default,
        };
        let findings = [Subject::Early(early), Subject::Late(late)]
            .map(|subject| checks::run(subject, |_| true));
        problems.extend(findings.into_iter().flatten().map(|(_, problem)| problem));

        for problem in problems {
            assert!(
                text.get(problem.place.span.clone()).is_some(),
                "{text}\n{problem:?}"
            );
            assert!(
                !problem.help.is_empty() && !problem.title.contains(char::is_control),
                "{text}\n{problem:?}"
            );
        }
    }
    assert!(
        accepted > 80 && refused > 80 && with_profile > 80,
        "{accepted} accepted, {refused} refused"
    );
}

#[test]
fn an_edit_to_any_valid_table_sets_its_entry_and_keeps_the_rest() {
    let mut rng = StdRng::seed_from_u64(6);
    let mut edited = 0;
    for _ in 0..10_000 {
        let text = arbitrary_toml(&mut rng);
        let ((Some(before), problems), Ok(mut editor)) =
            (read(&text, Holder::Package), Editor::parse(&text))
        else {
            continue;
        };
        if !problems.is_empty() {
            continue;
        }
        let scope = *[None, Some(Kind::Test)].choose(&mut rng).unwrap();
        let address = Address {
            root: Root::Lints,
            scope,
            tool: Tool::Rust,
        };
        editor.set(
            &address,
            "dead_code",
            &Fields {
                level: Some(Level::Deny),
                priority: Some(3),
                reason: None,
            },
        );

        let (after, problems) = read(&editor.text(), Holder::Package);
        assert!(
            problems.is_empty(),
            "{text}\n{}\n{problems:?}",
            editor.text()
        );
        let split = |layer: &Layer| -> (Vec<_>, Vec<_>) {
            let entries = layer.entries().map(|entry| {
                (
                    entry.address.clone(),
                    entry.id.name.clone(),
                    entry.level(),
                    entry.priority(),
                )
            });
            entries.partition(|(at, name, ..)| *at == address && name == "dead_code")
        };
        let ((_, kept_before), (set, kept_after)) = (split(&before), split(&after.unwrap()));
        assert_eq!(kept_before, kept_after, "{text}");
        assert!(
            !set.is_empty()
                && set.iter().all(
                    |(.., level, priority)| (*level, *priority) == (Some(Level::Deny), Some(3))
                ),
            "{text}"
        );
        edited += 1;
    }
    assert!(edited > 80, "{edited}");
}
