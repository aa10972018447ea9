//! With no baseline, `run --fail-on deny` ends as `cargo clippy` does, and `run` is no laxer.

use cargo_test_support::prelude::*;
use cargo_test_support::project;
use rand::SeedableRng as _;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom as _;

use super::support::*;

const LINTS: [&str; 4] = [
    "unsafe_code",
    "clippy::unwrap_used",
    "unsafe_op_in_unsafe_fn",
    "warnings",
];
const LEVELS: [&str; 5] = ["allow", "allow", "warn", "deny", "forbid"];
const ITEMS: [&str; 7] = [
    "pub fn clean() {}",
    "pub fn clean() {}",
    "pub fn clean() {}",
    UNSAFE,
    UNWRAP,
    "/// # Safety\npub unsafe fn g(p: *const u8) -> u8 { *p }",
    "mac::m!();",
];
const MACRO: &str =
    "#[macro_export] macro_rules! m { () => { #[allow(unsafe_code)] unsafe fn h() {} } }";

#[cargo_test]
fn random_tables_flags_and_attributes() {
    // A longer search: `LINTS_SEED=7 cargo test run_versus_clippy`.
    let seed = std::env::var("LINTS_SEED").map_or(1, |seed| seed.parse().unwrap());
    let rng = &mut StdRng::seed_from_u64(seed);
    let p = project()
        .file("mac/Cargo.toml", &manifest("mac", ""))
        .file("mac/src/lib.rs", MACRO)
        .file("Cargo.toml", &root_manifest("exclude = ['mac', 'outside']"))
        .build();
    let packages = [
        (
            "crates/app",
            "base.path = '../base'\nmac.path = '../../mac'",
        ),
        (
            "crates/base",
            "outside.path = '../../outside'\nmac.path = '../../mac'",
        ),
        ("outside", "mac.path = '../mac'"),
    ];
    let mut verdicts = [0, 0];
    for _ in 0..30 {
        let mut case = String::new();
        let (busy, _) = packages.choose(rng).unwrap();
        for (dir, dependencies) in packages {
            let (table, source) = if dir == *busy {
                draw(rng)
            } else {
                Default::default()
            };
            let rest = format!("[dependencies]\n{dependencies}\n[lints]\n{table}");
            let name = dir.rsplit('/').next().unwrap();
            p.change_file(format!("{dir}/Cargo.toml"), &manifest(name, &rest));
            p.change_file(format!("{dir}/src/lib.rs"), &source);
            case += &format!("{dir}: {table}\n{source}\n");
        }
        let flags = [
            "",
            "",
            "-Dwarnings",
            "-Awarnings",
            "-Funsafe_code",
            "--cap-lints=deny",
        ];
        let flags = flags.choose(rng).unwrap();
        let options = ["--workspace", "-p app"].choose(rng).unwrap();
        let passes = |command: &str| {
            let mut execs = p.gated(&format!("{command} {options}"));
            let output = execs.env("RUSTFLAGS", flags).build_command().output();
            output.unwrap().status.success()
        };
        let case = format!("{case}RUSTFLAGS={flags} {options}");
        let (strict, lax) = (passes("lints run"), passes("lints run --fail-on deny"));
        let expected = passes("clippy");
        assert_eq!(lax, expected, "{case}");
        assert!(expected || !strict, "{case}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count >= 3), "{verdicts:?}");
}

/// A table and a source.
fn draw(rng: &mut StdRng) -> (String, String) {
    let mut setting = || {
        let is_set = *[true, true, false].choose(rng).unwrap();
        is_set.then(|| (*LINTS.choose(rng).unwrap(), *LEVELS.choose(rng).unwrap()))
    };
    let table = setting().map(|(lint, level)| match lint.split_once("::") {
        Some((tool, name)) => format!("{tool}.{name} = '{level}'"),
        None => format!("rust.{lint} = '{level}'"),
    });
    let attributes = ["#!", "#"].map(|start| {
        let attribute = setting().map(|(lint, level)| format!("{start}[{level}({lint})]\n"));
        attribute.unwrap_or_default()
    });
    let item = ITEMS.choose(rng).unwrap();
    (
        table.unwrap_or_default(),
        format!("{}pub mod m {{ {item} }}", attributes.concat()),
    )
}
